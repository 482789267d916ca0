"""Sheets of xlsx, xls and ods workbooks.

Each reader must tell an error cell from a blank one: in a column of end times, a blank would
turn a failure into a survivor. That rules out calamine, which is faster.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from qcapp.errors import InputError
from qcapp.importing.table import MOST_CELLS, MOST_ROWS, Cell, Table, Unreadable, too_large

ZIP_START, OLE_START = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
MOST_UNPACKED_BYTES = 400 * 2**20
# Parts other than sheets are held in memory whole, at many times their size.
MOST_PART_BYTES = 60 * 2**20
NO_RESULT = Unreadable("a formula with no saved value; open the file in Excel and save it")


def workbook_tables(content: bytes, name: str, sheet: str | None) -> tuple[list[str], list[Table]]:
    """The names of all sheets, and the wanted one or else all that are not hidden."""
    try:
        with warnings.catch_warnings(action="ignore"):
            if content.startswith(OLE_START):
                sheets = _xls(content)
            else:
                sheets = _ods(content) if _is_ods(content, name) else _xlsx(content)
            names, tables, cells = [], [], 0
            for title, hidden, rows in sheets:
                names.append(title)
                if _same(title, sheet) if sheet is not None else not hidden:
                    tables.append(Table.of_rows(name, rows, sheet=title))
                    cells += tables[-1].height * len(tables[-1].columns)
                if cells > MOST_CELLS:
                    raise too_large(name)
            return names, tables
    except InputError:
        raise
    except Exception as error:  # The readers raise all kinds of errors on a damaged file.
        raise InputError(
            f"{name} cannot be opened as a workbook. It may be damaged, protected by a password, "
            "or of another kind. Save it again as xlsx or CSV."
        ) from error


def _same(title: str, wanted: str) -> bool:
    return title.strip().casefold() == wanted.strip().casefold()


def _is_ods(content: bytes, name: str) -> bool:
    """Also refuses an archive that would unpack past the limits."""
    parts = zipfile.ZipFile(io.BytesIO(content)).infolist()
    streamed = re.compile(r"worksheets/|^content\.xml$|media/|Pictures/|calcChain")
    held = max((part.file_size for part in parts if not streamed.search(part.filename)), default=0)
    if sum(part.file_size for part in parts) > MOST_UNPACKED_BYTES or held > MOST_PART_BYTES:
        raise InputError(
            f"{name} is too large: it unpacks to more than {MOST_UNPACKED_BYTES // 2**20} MB, or "
            f"{MOST_PART_BYTES // 2**20} MB of text and styles. Save the data sheet as CSV."
        )
    return any(part.filename == "content.xml" for part in parts)


Sheets = Iterator[tuple[str, bool, Iterator[list[Cell]]]]


def _cell(value: Any) -> Cell:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime | timedelta):
        return value
    if isinstance(value, date):
        return datetime.combine(value, time())
    if isinstance(value, time):
        return datetime.combine(date.min, value) - datetime.min
    return str(value).strip()


def _error(text: object) -> Unreadable:
    return Unreadable(f"the error {text}")


def _xlsx(content: bytes) -> Sheets:
    from openpyxl import load_workbook

    values = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)

    def rows(title: str) -> Iterator[list[Cell]]:
        sheet = values[title]
        # The size that a sheet declares is often wrong, and would cut rows off.
        sheet.reset_dimensions()
        formulas = _formula_rows(content, title) if _lacks_results(sheet) else None
        seen = 0
        for row in sheet.rows:
            cells = [_error(c.value) if c.data_type == "e" else _cell(c.value) for c in row]
            for index, written in enumerate(next(formulas) if formulas else ()):
                if (
                    written.data_type == "f"
                    and row[index].value is None
                    and row[index].data_type != "str"
                ):
                    cells[index] = NO_RESULT
            seen += len(cells)
            if seen > 2 * MOST_CELLS:
                raise too_large(f"The sheet '{title}'")
            yield cells

    for sheet in values.worksheets:
        yield sheet.title, sheet.sheet_state != "visible", rows(sheet.title)


def _lacks_results(sheet: Any) -> bool:
    """Whether some formula may have no saved value. Finding which takes a second reading."""
    unsaved = re.compile(rb"(</(\w+:)?f>|<(\w+:)?f\b[^>]{0,200}/>)(?!\s*<(\w+:)?v>[^<])")
    with sheet._get_source() as source:
        tail = b""
        while block := source.read(2**22):
            if unsaved.search(tail + block):
                return True
            tail = block[-256:]
    return False


def _formula_rows(content: bytes, title: str) -> Iterator[tuple[Any, ...]]:
    from openpyxl import load_workbook

    sheet = load_workbook(io.BytesIO(content), read_only=True, keep_links=False)[title]
    sheet.reset_dimensions()
    return iter(sheet.rows)


def _xls(content: bytes) -> Sheets:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)

    def convert(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return _error(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        if cell.ctype == xlrd.XL_CELL_DATE:
            # Before 1930 it is no date but a duration, such as 1200:30 hours.
            if cell.value < 11_000:
                return timedelta(days=cell.value)
            return _cell(xlrd.xldate_as_datetime(cell.value, book.datemode))
        return _cell(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    for sheet in book.sheets():
        rows = ([convert(cell) for cell in row] for row in sheet.get_rows())
        yield sheet.name, bool(sheet.visibility), rows


_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_PARAGRAPH = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}p"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def _ods(content: bytes) -> Sheets:
    from defusedxml.ElementTree import iterparse

    archive = zipfile.ZipFile(io.BytesIO(content))
    events = iterparse(archive.open("content.xml"), ("start", "end"))

    def rows() -> Iterator[list[Cell]]:
        # A sheet ends with a million repeats of an empty row, which are not unrolled.
        blank = 0
        for event, element in events:
            if event == "end" and element.tag == f"{_TABLE}table":
                return
            if event == "end" and element.tag == f"{_TABLE}table-row":
                cells = _ods_row(element)
                repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
                element.clear()
                if cells:
                    yield from [[]] * min(blank, MOST_ROWS) + [cells] * min(repeats, MOST_ROWS + 1)
                blank = 0 if cells else blank + repeats

    for event, element in events:
        if event == "start" and element.tag == f"{_TABLE}table":
            yield element.get(f"{_TABLE}name", ""), False, rows()


def _ods_row(row: Any) -> list[Cell]:
    cells: list[Cell] = []
    blank = 0
    for element in row:
        cell = _ods_cell(element)
        repeats = min(int(element.get(f"{_TABLE}number-columns-repeated", 1)), 20_000)
        if cell != "" and len(cells) < 20_000:
            cells += [""] * min(blank, 20_000) + [cell] * repeats
        blank = blank + repeats if cell == "" else 0
    return cells


def _ods_cell(element: Any) -> Cell:
    kind = element.get(f"{_OFFICE}value-type")
    text = " ".join("".join(part.itertext()) for part in element.findall(_PARAGRAPH)).strip()
    formula = element.get(f"{_TABLE}formula")
    if element.get(_CALC_TYPE) == "error" or (formula and text.startswith(("#", "Err:"))):
        return _error(text)
    if kind in ("float", "percentage", "currency"):
        return float(element.get(f"{_OFFICE}value"))
    if kind == "date":
        return datetime.fromisoformat(element.get(f"{_OFFICE}date-value")).replace(tzinfo=None)
    if kind == "boolean":
        return str(element.get(f"{_OFFICE}boolean-value")).upper()
    if kind == "time" and (
        span := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", element.get(f"{_OFFICE}time-value"))
    ):
        return timedelta(hours=int(span[1]), minutes=int(span[2]), seconds=float(span[3]))
    return NO_RESULT if formula and kind is None and element.find(_PARAGRAPH) is None else text
