"""From a file or pasted text to life data, in steps that a preview can show."""

import hashlib
import os
from dataclasses import dataclass, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from qcapp import checks
from qcapp.arrays import Indices
from qcapp.errors import InputError, Remedy
from qcapp.estimation.life_data import LifeData
from qcapp.files import read_bytes
from qcapp.importing import text_files, workbooks
from qcapp.importing.body import Body, find_body, is_value
from qcapp.importing.extraction import Extraction
from qcapp.importing.options import ImportOptions, Question, Role
from qcapp.importing.roles import Guess, guess_roles
from qcapp.importing.table import MOST_BYTES, Table, shown
from qcapp.wording import listed

# Our own reports hold many tables; their data are on the sheet Data, under these headers.
REPORT_DATA = ("Lower", "Upper", "Count")
_LIFE_HEADERS = (Role.TIME, Role.LOWER, Role.STATUS, "failures", "survivors", "value")


@dataclass(frozen=True)
class Document:
    name: str
    content: bytes

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> "Document":
        return cls(Path(path).name, read_bytes(path, MOST_BYTES))

    def tables(self, options: ImportOptions) -> list[Table]:
        """The wanted sheet, or else every sheet that has numbers."""
        if not self.content.startswith((workbooks.ZIP_START, workbooks.OLE_START)):
            if options.sheet is not None:
                raise InputError(f"{self.name} is a text file, and has no sheets.", field="sheet")
            text, notes = text_files.decode(self.content, self.name)
            if text.lstrip().startswith(("<?xml", "<html", "<!DOCTYPE", "<table", "%PDF", "{")):
                raise InputError(f"{self.name} is not a table. Use CSV, text, xlsx, xls or ods.")
            return [text_files.text_table(text, self.name, options, notes)]
        names, tables = workbooks.workbook_tables(self.content, self.name, options.sheet)
        if not tables:
            raise InputError(
                f"{self.name} has no sheet {checks.quoted(options.sheet or 'that is visible')}. "
                f"Its sheets are {', '.join(map(checks.quoted, names))}.",
                field="sheet",
            )
        return [table for table in tables if _has_numbers(table)] or tables[:1]


def _has_numbers(table: Table) -> bool:
    return any(is_value(cell) for column in table.columns for cell in column[:2000])


def choose_table(tables: list[Table]) -> Table:
    if len(tables) == 1:
        return tables[0]
    by_name = {table.sheet: table for table in tables}
    if "Data" in by_name and "Data 2" not in by_name:
        headers = tuple(shown(cell).partition(" ")[0] for cell in by_name["Data"].row(0)[:3])
        if headers == REPORT_DATA:
            return by_name["Data"]
    likeness = [_likeness(table) for table in tables]
    if sorted(likeness)[-2:] in ([0, 1], [0, 2]):
        chosen = tables[likeness.index(max(likeness))]
        others = listed(checks.quoted(table.sheet) for table in tables if table is not chosen)
        note = f"The sheet {checks.quoted(chosen.sheet)} is read, and not {others}."
        return replace(chosen, notes=(*chosen.notes, note))
    raise Question(
        f"{tables[0].name} has numbers on several sheets. Which holds the lives?",
        "sheet",
        [Remedy(f"The sheet {checks.quoted(t.sheet)}", {"sheet": t.sheet}) for t in tables[:12]],
    )


def _likeness(table: Table) -> int:
    """2 for a table with headers of life data, 1 for another table, 0 for a cover or notes."""
    try:
        body = find_body(replace(table, columns=[column[:200] for column in table.columns]))
    except InputError:
        return 0
    if any(column.meaning in _LIFE_HEADERS for column in body.columns):
        return 2
    longest = max(sum(map(is_value, column.sampled)) for column in body.columns)
    labelled = not any(map(is_value, body.columns[0].sampled))
    return int(longest > (6 if labelled else 2))


@dataclass(frozen=True)
class Reading:
    """One table with its guessed roles."""

    body: Body
    guess: Guess
    options: ImportOptions
    sha256: str = ""

    @classmethod
    def of_table(cls, table: Table, options: ImportOptions, content: bytes = b"") -> "Reading":
        body = find_body(table)
        checksum = hashlib.sha256(content).hexdigest() if content else ""
        return cls(body, guess_roles(body, options), options, checksum)

    @classmethod
    def of_file(cls, path: str | os.PathLike[str], options: ImportOptions) -> "Reading":
        document = Document.open(path)
        return cls.of_table(choose_table(document.tables(options)), options, document.content)

    def extraction(self) -> Extraction:
        if self.guess.question is not None:
            raise self.guess.question
        return Extraction(self.body, self.guess.roles, self.options)

    @cached_property
    def _extracted(self) -> tuple[LifeData, dict[str, Indices]]:
        """All the data, and the rows of each supplier or lot."""
        extraction = self.extraction()
        data, position = extraction.life_data()
        source = replace(
            data.source,
            name=self.body.table.title,
            sha256=self.sha256,
            notes=tuple(extraction.notes),
        )
        groups: dict[str, Indices] = {}
        if column := extraction.one(Role.GROUP):
            # Names that differ only in case or spacing are one supplier.
            keys = {
                cell: " ".join(shown(cell).casefold().split()) for cell in ("", *column.distinct)
            }
            names = {keys[cell]: shown(cell) or "(blank)" for cell in reversed(keys)}
            if "" in column.cells and column.distinct:
                blank = (
                    f"Column {column.label} is empty in {column.cells.count(''):,} rows, as under"
                    " merged cells. Those rows form the group (blank)."
                )
                source = replace(source, notes=(*source.notes, blank))
            numbered = {key: number for number, key in enumerate(dict.fromkeys(keys.values()))}
            labels = np.array([numbered[keys[cell]] for cell in column.cells])[position]
            order = np.argsort(labels, kind="stable")
            present, first = np.unique(labels[order], return_index=True)
            ordered = list(numbered)
            parts = zip(present, np.split(order, first[1:]), strict=True)
            groups = {names[ordered[number]]: rows for number, rows in parts}
        return replace(data, source=source), groups

    def life_data(self) -> LifeData:
        data, groups = self._extracted
        wanted = self.options.group
        if wanted is not None:
            for name, rows in groups.items():
                if name.casefold() == str(wanted).strip().casefold():
                    return _part(data, name, rows)
            known = f"It has {_some(list(groups))}." if groups else "It has no such column."
            raise InputError(
                f"{self.body.table.title} has no supplier or lot {checks.quoted(wanted)}. {known}",
                field="group",
            )
        if len(groups) > 1:
            pooled = f"{len(groups):,} suppliers or lots are pooled: {_some(list(groups))}."
            return replace(data, source=replace(data.source, notes=(*data.source.notes, pooled)))
        return data

    def groups(self) -> dict[str, LifeData]:
        """The data of each supplier or lot; empty where no column names them."""
        data, groups = self._extracted
        return {
            name: _part(data, name, rows) for name, rows in groups.items() if data.count[rows].any()
        }


def _some(names: list[str]) -> str:
    return listed([*map(checks.quoted, names[:6]), *["others"] * (len(names) > 6)])


def _part(data: LifeData, name: str, rows: Indices) -> LifeData:
    part = LifeData.from_intervals(
        data.lower[rows], data.upper[rows], data.count[rows], entry=data.entry[rows]
    )
    return replace(part, source=replace(data.source, name=f"{name} in {data.source.name}"))


def read_life_data(path: str | os.PathLike[str], **options: Any) -> LifeData:
    """Read a CSV, text, xlsx, xls or ods file. `data.source.notes` says how it was read.

    The options are those of the commands: sheet, failed_code, time_column, columns, separator,
    decimal, date_order, cut_off, group and unit.
    """
    for name in options:
        checks.one_of(name, [option.name for option in fields(ImportOptions)], "option")
    return Reading.of_file(path, ImportOptions(**options)).life_data()
