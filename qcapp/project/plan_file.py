"""The plan file: the JSON that a plan command prints, and that `oc` and `decide` read."""

import json
import os
from collections.abc import Callable
from typing import Any

from qcapp import checks
from qcapp.errors import InputError
from qcapp.files import read_bytes, replacing
from qcapp.importing.text_files import decode
from qcapp.plain_json import dumps
from qcapp.project import inspection_json, life_test_json
from qcapp.sampling.inspection import InspectionPlan
from qcapp.sampling.plan import LifeTestPlan

FORMAT = 1
MOST_BYTES = 5 * 2**20
Plan = LifeTestPlan | InspectionPlan
_READERS: dict[str, Callable[[Any], Plan]] = {
    **dict.fromkeys(life_test_json.SCHEMES, life_test_json.from_json),
    **inspection_json.READERS,
}


def plan_to_json(plan: Plan) -> dict[str, Any]:
    if isinstance(plan, LifeTestPlan):
        return {"format": FORMAT, **life_test_json.to_json(plan)}
    return {"format": FORMAT, **inspection_json.to_json(plan)}


def plan_from_json(stored: Any, name: str) -> Plan:
    """The risks and the OC curve are worked out afresh, never taken from the file."""
    if not isinstance(stored, dict) or "format" not in stored or "kind" not in stored:
        raise InputError(
            f"{name} is not a plan file. Save one with --json from a plan command other than"
            " table, demonstration and mtbf."
        )
    if isinstance(stored["format"], int) and stored["format"] > FORMAT:
        raise InputError(
            f"{name} was written by a newer version of qcapp. Update qcapp to open it."
        )
    try:
        checks.whole(stored["format"], "format", 1, FORMAT)
        plan: Plan = _READERS[checks.one_of(stored["kind"], _READERS, "kind")](stored)
        if plan.sample_size != stored["sample_size"]:
            raise checks.refuse("sample_size", f"{plan.sample_size:,}", stored["sample_size"])
    except InputError as error:
        raise InputError(f"The plan in {name} cannot be used. {error}") from None
    except KeyError as error:
        raise InputError(f"The plan in {name} is damaged: it lacks {error}.") from None
    except (TypeError, ValueError, AttributeError, IndexError) as error:
        raise InputError(f"The plan in {name} is damaged: a value is of the wrong kind.") from error
    return plan


def read_plan(path: str | os.PathLike[str]) -> Plan:
    # Windows PowerShell redirects output as UTF-16.
    text, _ = decode(read_bytes(path, MOST_BYTES), str(path))
    try:
        stored = json.loads(text.lstrip("\ufeff"))
    except (ValueError, RecursionError) as error:
        place = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(
            f"{path} is not a plan file: it is not valid JSON{place}. "
            "Save one with a plan command and --json."
        ) from None
    return plan_from_json(stored, str(path))


def write_plan(path: str | os.PathLike[str], plan: Plan) -> None:
    with replacing(path) as scratch:
        scratch.write_text(dumps(plan_to_json(plan)) + "\n", encoding="utf-8")
