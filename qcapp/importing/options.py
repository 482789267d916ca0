"""How to read a table, and the questions that arise where a table is ambiguous."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from typing import Any

from qcapp import checks
from qcapp.errors import InputError, Remedy

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " ", "none": ""}
DECIMALS = ("point", "comma")
DATE_ORDERS = ("dmy", "mdy")


class Role(StrEnum):
    """What a column holds."""

    IGNORE = "ignore"
    TIME = "time"
    STATUS = "status"
    COUNT = "count"
    FAILURE_TIMES = "failure-times"
    SURVIVOR_TIMES = "survivor-times"
    FAILURE_COUNT = "failure-count"
    SURVIVOR_COUNT = "survivor-count"
    LOWER = "lower"
    UPPER = "upper"
    START_DATE = "start-date"
    END_DATE = "end-date"
    ENTRY = "entry"
    GROUP = "group"


ROLE_WORDS = {
    Role.IGNORE: "Not used",
    Role.TIME: "Time",
    Role.STATUS: "Failed or survived",
    Role.COUNT: "Number of units",
    Role.FAILURE_TIMES: "Times of failures",
    Role.SURVIVOR_TIMES: "Times of survivors",
    Role.FAILURE_COUNT: "Number failed",
    Role.SURVIVOR_COUNT: "Number survived",
    Role.LOWER: "Start of interval",
    Role.UPPER: "End of interval",
    Role.START_DATE: "In-service date",
    Role.END_DATE: "Failure date",
    Role.ENTRY: "Age at entry",
    Role.GROUP: "Supplier or lot",
}


@dataclass(frozen=True)
class ImportOptions:
    """Whatever is left as None is worked out from the table, or asked."""

    sheet: str | None = None
    failed_code: str | None = None
    time_column: str | None = None
    # From a column's header or letter to its role.
    columns: Mapping[str, str] = field(default_factory=dict)
    separator: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    cut_off: str | date | None = None
    group: str | None = None
    unit: str | None = None

    def __post_init__(self) -> None:
        for name, choices in (
            ("separator", SEPARATORS),
            ("decimal", DECIMALS),
            ("date_order", DATE_ORDERS),
        ):
            if getattr(self, name) is not None:
                checks.one_of(getattr(self, name), choices, name)
        for role in self.columns.values():
            if role not in set(Role):
                raise checks.refuse("column_role", "one of " + ", ".join(Role), role)


class Question(InputError):
    """A table that can be read in more than one way. Each answer is a change of options."""

    def __init__(self, question: str, option: str, answers: Sequence[Remedy] = ()) -> None:
        ways = "".join(f"\n  {_flags(answer.changes)}: {answer.description}" for answer in answers)
        flag = "--" + option.replace("_", "-")
        hint = f" Answer with one of:{ways}" if ways else f" Answer with {flag}."
        super().__init__(question + hint, field=option)
        self.question, self.answers = question, tuple(answers)


def _flags(changes: Mapping[str, Any]) -> str:
    def quote(value: str) -> str:
        return value if value.replace("-", "").isalnum() else f'"{value}"'

    flags = [f"--column {name}={role}" for name, role in changes.get("columns", {}).items()]
    flags += [
        f"--{name.replace('_', '-')} {quote(value)}"
        for name, value in changes.items()
        if name != "columns"
    ]
    return " ".join(flags)
