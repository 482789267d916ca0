"""Finds a table's header and its rows of data, and lists every row that is left out."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

import numpy as np

from qcapp import checks
from qcapp.arrays import Indices
from qcapp.errors import InputError
from qcapp.importing import dates, numbers, vocabulary
from qcapp.importing.options import Role
from qcapp.importing.table import Cell, Table, letter, shown
from qcapp.importing.vocabulary import REMARK_ROW, SUMMARY_ROW, TOTAL_ROW

# The header is sought among this many rows that are not empty.
HEAD_ROWS = 60
MOST_SPANS = 200
SAMPLED_CELLS = 2000
_TIME_LIKE = {Role.TIME, Role.LOWER, Role.UPPER, "end time", "failures", "survivors", "value"}
_MISTYPED_NUMBER = re.compile(r"[-+<>]?[0-9][0-9.,]*[^\s]{0,2}[0-9.,]*|#[A-Z/0]+[!?]?")


class CellError(InputError):
    def __init__(self, message: str, cell: tuple[int, int]) -> None:
        super().__init__(message)
        # The row and the column, so that a grid can show it.
        self.cell = cell


def is_value(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return True
    return bool(cell and (numbers.parse(cell) or dates.readings(cell)))


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    header: str
    cells: Sequence[Cell] = field(repr=False)

    @property
    def letter(self) -> str:
        return letter(self.index)

    @property
    def label(self) -> str:
        return f"{self.letter} ({checks.quoted(self.header)})" if self.header else self.letter

    @cached_property
    def meaning(self) -> str | None:
        return vocabulary.meaning(self.header)

    @cached_property
    def distinct(self) -> list[Cell]:
        """In order of first appearance, the blank left out."""
        return [cell for cell in dict.fromkeys(self.cells) if cell != ""]

    @cached_property
    def sampled(self) -> list[Cell]:
        """The first cells that are not blank."""
        return list(islice((cell for cell in self.cells if cell != ""), SAMPLED_CELLS))


@dataclass(frozen=True, eq=False)
class Body:
    table: Table
    rows: Indices  # of the table, for each cell of a column
    columns: list[Column]  # those with a header or a value
    titles: list[list[Cell]]
    notes: list[str]

    def place(self, position: int, column: Column) -> str:
        return self.table.place(int(self.rows[position]), column.index)

    def error(self, position: int, column: Column, problem: str) -> CellError:
        return CellError(
            self.place(position, column) + problem, (int(self.rows[position]), column.index)
        )

    def named(self, name: str) -> Column:
        wanted = str(name).strip().casefold()
        for key in ("header", "letter"):
            found = [column for column in self.columns if getattr(column, key).casefold() == wanted]
            if len(found) == 1:
                return found[0]
        raise InputError(
            f"{self.table.title} has no single column {checks.quoted(name)}. Its columns are "
            f"{', '.join(column.label for column in self.columns[:20])}.",
            field="columns",
        )


def find_body(table: Table) -> Body:
    filled = np.zeros(table.height, bool)
    for cells in table.columns:
        filled |= np.fromiter((cell != "" for cell in cells), bool, table.height)
    used = np.flatnonzero(filled)
    if not len(used):
        raise InputError(f"{table.title} is empty.")
    head = [table.row(index) for index in used[:HEAD_ROWS]]
    header_at, start = _header_and_start(head)
    if start is None:
        raise InputError(f"{table.title} holds no numbers. Put one time in each row.")
    headers = (
        _headers(head[header_at:start]) if header_at is not None else [""] * len(table.columns)
    )
    top = start if header_at is None else header_at
    left_out = dict.fromkeys(used[:top].tolist(), "above the table")
    left_out |= _rows_without_data(table, used[start:], head[top] if top < start else None)
    rows = used[start:][~np.isin(used[start:], list(left_out))]
    if not len(rows):
        raise InputError(f"{table.title} holds no rows of data.")
    whole = rows[-1] - rows[0] + 1 == len(rows)
    columns = [
        Column(index, header, cells[rows[0] : rows[-1] + 1] if whole else [cells[i] for i in rows])
        for index, (header, cells) in enumerate(zip(headers, table.columns, strict=True))
    ]
    columns = [column for column in columns if column.header or column.sampled]
    notes = _notes(table, left_out)
    if gaps := (rows[0] + np.flatnonzero(~filled[rows[0] : rows[-1]])).tolist():
        notes.append(f"Empty, and passed over: {row_list(gaps)}.")
    return Body(table, rows, columns, head[:top], notes)


def _has_values(row: list[Cell]) -> bool:
    cells = [cell for cell in row if cell != ""]
    if isinstance(cells[0], str) and REMARK_ROW.match(cells[0]) and len(cells[0]) > 1:
        return False
    if all(shown(cell).casefold() in ("nan", "n/a", "na", "inf", "null") for cell in cells):
        return True
    return any(map(is_value, cells)) or bool(_MISTYPED_NUMBER.fullmatch(shown(cells[0])))


def _is_caption(row: list[Cell]) -> bool:
    """Such as "Lot: | 1234", or a date with no other value."""
    cells = [cell for cell in row if cell != ""]
    values = [cell for cell in cells if is_value(cell)]
    lone_date = len(values) == 1 and bool(dates.readings(shown(values[0])))
    return lone_date or not is_value(cells[0])


def _header_and_start(head: list[list[Cell]]) -> tuple[int | None, int | None]:
    """Of the text rows that lead into values, the one that best names a table of lives."""
    valued = [_has_values(row) for row in head]
    candidates: list[tuple[int, int, int]] = []
    for start in (index for index, has in enumerate(valued) if has):
        if start and not valued[start - 1]:
            at = start - 1
            if at and not valued[at - 1] and _is_units_row(head[at], head[at - 1]):
                at -= 1
            candidates.append((_header_score(head[at], head[start : start + 5]), -start, at))
        if not _is_caption(head[start]):
            break
    if not any(valued):
        return None, None
    first = valued.index(True)
    if not candidates:
        return None, first
    score, start, at = max(candidates)
    # A word in place of the first value is no header, where a real one stands above it.
    for above in range(at - 1, max(at - 4, -1), -1) if not score else ():
        if not valued[above] and _is_plain_header(head[above], head[-start:]):
            return above, above + 1
    if not score and -start != first and not _is_wider(head[at], head[first]):
        return None, first
    named = sum(cell != "" for cell in head[at])
    valued_columns = sum(
        any(is_value(row[i]) for row in head[-start:]) for i in range(len(head[at]))
    )
    width = sum(cell != "" for cell in head[-start])
    # One cell of text over several columns is a title, not a header.
    is_title = (
        named == 1
        and (valued_columns > 1 or width > 1)
        and not (score and _is_sparse(head[-start:]))
    )
    return (None, -start) if is_title else (at, -start)


def _is_plain_header(row: list[Cell], below: list[list[Cell]]) -> bool:
    brief = all(len(re.sub(r"\(.*\)", "", shown(cell)).split()) <= 2 for cell in row)
    return brief and _header_score(row, below) > 0


def _is_wider(header: list[Cell], caption: list[Cell]) -> bool:
    return sum(cell != "" for cell in header) > sum(cell != "" for cell in caption)


def _is_sparse(rows: list[list[Cell]]) -> bool:
    """Mostly one cell in a row, with the odd remark or calculation beside it."""
    return sum(sum(cell != "" for cell in row) > 1 for row in rows) < len(rows) / 2


def _is_units_row(row: list[Cell], above: list[Cell]) -> bool:
    cells = [shown(cell) for cell in row if cell != ""]
    bracketed = all(re.fullmatch(r"[(\[].*[)\]]|-+", cell) for cell in cells)
    bare = all(cell.casefold() in vocabulary.UNITS or cell == "-" for cell in cells)
    under_times = all(
        vocabulary.meaning(shown(name)) in _TIME_LIKE and len(shown(name).split()) < 4
        for name, cell in zip(above, row, strict=True)
        if cell not in ("", "-")
    )
    return bracketed or (bare and under_times)


def _headers(rows: list[list[Cell]]) -> list[str]:
    names = [" ".join(shown(cell).split()) for cell in rows[0]]
    units = (
        [shown(cell).strip("()[]- ") for cell in rows[1]] if len(rows) > 1 else [""] * len(names)
    )
    return [f"{name} ({unit})" if unit else name for name, unit in zip(names, units, strict=True)]


def _header_score(row: list[Cell], below: list[list[Cell]]) -> int:
    """How many of its cells are known headers, if one of them stands over times or dates."""
    meanings = [vocabulary.meaning(shown(cell)) for cell in row]
    timed = any(
        (meaning in _TIME_LIKE or "date" in shown(row[i]).casefold())
        and any(is_value(line[i]) for line in below[:2])
        for i, meaning in enumerate(meanings)
    )
    return timed * (1 + sum(meaning is not None for meaning in meanings))


def _rows_without_data(table: Table, rows: Indices, header: list[Cell] | None) -> dict[int, str]:
    """Totals, repeats of the header, remarks, and text under the table."""
    found: dict[int, str] = {}
    opening = next((cell for cell in header or () if cell != ""), None)
    for cells in table.columns:
        words = {c for c in set(cells) if isinstance(c, str) and c and not c[0].isdigit()}
        suspects = {w for w in words if w == opening or TOTAL_ROW.match(w) or REMARK_ROW.match(w)}
        for index in (i for i in rows.tolist() if cells[i] in suspects) if suspects else ():
            row = table.row(index)
            first, *rest = (cell for cell in row if cell != "")
            # A label that many rows have is a name, such as a supplier's.
            label = first == cells[index] and (len(rows) < 4 or cells.count(first) < len(rows) / 3)
            if row == header:
                found[index] = "the header again"
            elif label and TOTAL_ROW.match(shown(first)):
                found[index] = "a summary"
            elif REMARK_ROW.match(shown(first)) and not any(map(is_value, rest)):
                found[index] = "a remark"
    return found | _foot(table, rows, found)


def _foot(table: Table, rows: Indices, known: dict[int, str]) -> dict[int, str]:
    """Closing summaries, and rows of text that are set apart by a gap or read as a sentence."""
    found: dict[int, str] = {}
    pending: list[int] = []
    for position in range(len(rows) - 1, max(len(rows) - 30, 0), -1):
        index = int(rows[position])
        row = table.row(index)
        cells = [cell for cell in row if cell != ""]
        if index in known:
            pass
        elif _is_summary(table, row):
            found[index] = "a summary"
        else:
            text = shown(cells[0])
            labelled = text.endswith(":")
            # "500 still running" is a unit, not a footnote.
            if (any(map(is_value, cells)) or text[0].isdigit()) and not labelled:
                break
            pending.append(index)
            sentence = len(cells) == 1 and len(text.split()) > 2
            if not (labelled or sentence or rows[position - 1] < index - 1):
                continue
        found |= dict.fromkeys(pending, "text under the table")
        pending = []
    return found


def _is_summary(table: Table, row: list[Cell]) -> bool:
    """It has a label that stands nowhere else in its column, and no other text."""
    texts = [(i, cell) for i, cell in enumerate(row) if cell != "" and not is_value(cell)]
    labels = [(i, c) for i, c in texts if SUMMARY_ROW.match(shown(c)) or TOTAL_ROW.match(shown(c))]
    return bool(labels) and labels == texts and table.columns[labels[0][0]].count(labels[0][1]) == 1


def _notes(table: Table, left_out: dict[int, str]) -> list[str]:
    notes = []
    for index, reason in sorted(left_out.items())[:20]:
        text = " | ".join(shown(cell) for cell in table.row(index) if cell != "")
        notes.append(f"Row {index + 1} is left out ({reason}): {checks.quoted(text)}.")
    if len(left_out) > 20:
        notes.append(f"Also left out, for such reasons: {row_list(sorted(left_out)[20:])}.")
    return notes


def row_list(rows: Sequence[int]) -> str:
    """Zero-based rows in order, as "rows 3, 7-9"."""
    spans: list[list[int]] = []
    for row in rows:
        if spans and spans[-1][1] == row:
            spans[-1][1] = row + 1
        else:
            spans.append([row + 1, row + 1])
    text = ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in spans[:MOST_SPANS])
    more = f" and others up to {spans[-1][1]}, {len(rows):,} in all" * (len(spans) > MOST_SPANS)
    return f"row{'s' * (len(rows) > 1)} {text}{more}"
