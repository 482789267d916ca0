"""The plain data that the window, the workbook and the terminal all render."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TYPE_CHECKING, Any

from qcapp import wording

if TYPE_CHECKING:
    from qcapp.reporting.chart import Chart


NOT_EXISTING = "does not exist"


class Style(Enum):
    TEXT = auto()
    NUMBER = auto()  # four significant digits
    EXACT = auto()
    COUNT = auto()
    PERCENT = auto()
    SCORE = auto()  # two decimals, for values that are compared by their difference

    def show(self, value: Any) -> str:
        if isinstance(value, str):
            return value
        if isinstance(value, Styled):
            return value.style.show(float(value))
        if value is None or value != value:
            return wording.MISSING
        if self is Style.PERCENT:
            return wording.percent(value)
        if self is Style.SCORE and abs(value) < 1e12:
            return f"{value:,.2f}"
        return wording.number(value, 4 if self in (Style.NUMBER, Style.SCORE) else 10)


class Styled(float):
    """A number with a style of its own, for a column that mixes kinds."""

    style: Style

    def __new__(cls, value: float, style: Style) -> "Styled":
        styled = super().__new__(cls, value)
        styled.style = style
        return styled


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: Any
    style: Style = Style.NUMBER
    unit: str = ""
    note: str = ""

    @property
    def text(self) -> str:
        unit = "" if isinstance(self.value, str) else self.unit
        return wording.with_unit(self.style.show(self.value), unit)


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[tuple[str, Style]]
    rows: Sequence[Sequence[Any]]
    note: str = ""
    # The row that the section is about.
    marked: int | None = None
    # Detail is for the window and the workbook, not the terminal.
    detail: bool = False

    @property
    def headers(self) -> list[str]:
        return [header for header, _ in self.columns]

    def text(self, row: int, column: int) -> str:
        return self.columns[column][1].show(self.rows[row][column])


@dataclass(frozen=True)
class Section:
    title: str
    # The answer, in one plain sentence.
    headline: str
    sentences: Sequence[str] = ()
    warnings: Sequence[str] = ()
    figures: Sequence[KeyFigure] = ()
    charts: Sequence["Chart"] = ()
    tables: Sequence[Table] = ()
    verdict: str | None = None
    # How the answer was reached, and what it assumes.
    method: Sequence[str] = ()
    # The life data and the plan behind it, which get sheets of their own in a workbook.
    data: Sequence[Any] = field(default=(), repr=False)
    plan: Any = field(default=None, repr=False)


@dataclass(frozen=True)
class Heading:
    """What a report is about; whatever is left empty can be filled in by hand."""

    supplier: str = ""
    part: str = ""
    lot: str = ""
