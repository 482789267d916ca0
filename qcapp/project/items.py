"""Data sets, plans and calculations as the items of a project, and back."""

import json
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from qcapp import checks
from qcapp.errors import InputError
from qcapp.estimation.life_data import LifeData, Source
from qcapp.plain_json import plain
from qcapp.project.database import Item
from qcapp.project.plan_file import Plan, plan_from_json, plan_to_json

DATA, PLAN, CALCULATION = "data", "plan", "calculation"
_FLOAT = np.dtype("<f8")


def data_item(key: int, name: str, data: LifeData) -> Item:
    columns = np.array([data.lower, data.upper, data.count, data.entry], dtype=_FLOAT)
    return Item(key, DATA, name, json.dumps(asdict(data.source)), columns.tobytes())


def plan_item(key: int, name: str, plan: Plan) -> Item:
    return Item(key, PLAN, name, json.dumps(plain(plan_to_json(plan))))


def calculation_item(
    key: int, name: str, page: str, inputs: Mapping[str, Any], answer: str
) -> Item:
    """A fit or a calculation is stored as its inputs, with the answer that they then gave."""
    return Item(
        key, CALCULATION, name, json.dumps({"page": page, "inputs": inputs, "answer": answer})
    )


def read_item(item: Item) -> Any:
    """Life data, a plan, or a calculation's page, inputs and answer."""
    try:
        stored = json.loads(item.content)
        if item.kind == PLAN:
            return plan_from_json(stored, item.name)
        if item.kind == DATA:
            lower, upper, count, entry = np.frombuffer(item.numbers, _FLOAT).reshape(4, -1)
            data = LifeData.from_intervals(lower, upper, count, entry=entry)
            return replace(data, source=Source(**{**stored, "notes": tuple(stored["notes"])}))
        checks.one_of(item.kind, [CALCULATION], "kind")
        return str(stored["page"]), dict(stored["inputs"]), str(stored["answer"])
    except (ValueError, TypeError, KeyError) as error:
        raise InputError(f"The project's item {checks.quoted(item.name)} is damaged.") from error
