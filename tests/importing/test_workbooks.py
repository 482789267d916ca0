import math
import zipfile
from datetime import datetime, timedelta

import openpyxl
import pytest

import qcapp
from qcapp.importing import table, text_files, workbooks
from qcapp.reporting.workbook.template import write_template
from tests.support import convert, rows_of

LIVES = [["Hours", "Status"], [120.5, "F"], [900, "S"]]
EXPECTED = [(120.5, 120.5, 1), (900, math.inf, 1)]
COVER = [["Test report"], ["Order", 4711], ["Quantity", 50]]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_cover_sheet_is_passed_over_but_two_tables_are_asked_about(tmp_path):
    data = qcapp.read_life_data(workbook(tmp_path / "a.xlsx", Cover=COVER, Lives=LIVES))
    assert rows_of(data) == EXPECTED
    assert "and not 'Cover'" in data.source.notes[0]
    both = workbook(tmp_path / "b.xlsx", First=LIVES[:2], Second=LIVES)
    with pytest.raises(qcapp.InputError, match="--sheet Second"):
        qcapp.read_life_data(both)
    assert rows_of(qcapp.read_life_data(both, sheet="second")) == EXPECTED
    with pytest.raises(qcapp.InputError, match="Its sheets are 'First', 'Second'"):
        qcapp.read_life_data(both, sheet="Third")


@pytest.mark.parametrize(
    ("cell", "words"),
    [("#DIV/0!", "the error #DIV/0!"), ("=A3*2", "a formula with no saved value")],
)
def test_an_unreadable_end_time_is_never_a_survivor(tmp_path, cell, words):
    path = workbook(tmp_path / "a.xlsx", Lives=[["lower", "upper"], [1, 2], [3, cell]])
    with pytest.raises(qcapp.InputError, match=f"sheet 'Lives', row 3, column B holds {words}"):
        qcapp.read_life_data(path)


def test_durations_are_hours(tmp_path):
    data = qcapp.read_life_data(
        workbook(tmp_path / "a.xlsx", Lives=[["Run time"], [timedelta(hours=30, minutes=30)]])
    )
    assert (rows_of(data), data.source.unit) == ([(30.5, 30.5, 1)], "h")


@pytest.mark.parametrize("kind", ["xls", "ods", "xlsx"])
def test_files_saved_by_a_spreadsheet(tmp_path, kind):
    source = workbook(
        tmp_path / "a.xlsx",
        Lives=[*LIVES[:2], ["=450*2", "S"]],
        Broken=[["lower", "upper"], [1, 2], [3, "=1/0"]],
        Open=[["lower", "upper"], [120.5, 120.5], [900, '=""']],
        Dates=[["In service", "Failed"], [datetime(2024, 1, 1), datetime(2024, 2, 1)]],
    )
    (path,) = convert([source], kind)
    assert (
        rows_of(qcapp.read_life_data(path, sheet="Lives"))
        == rows_of(qcapp.read_life_data(path, sheet="Open"))
        == EXPECTED
    )
    assert rows_of(qcapp.read_life_data(path, sheet="Dates")) == [(31, 31, 1)]
    with pytest.raises(qcapp.InputError, match="row 3, column B holds the error #DIV/0!"):
        qcapp.read_life_data(path, sheet="Broken")


def test_the_template_reads_back_once_filled(tmp_path):
    write_template(tmp_path / "t.xlsx")
    book = openpyxl.load_workbook(tmp_path / "t.xlsx")
    book["Lives"].append(["A1", 120.5, "Failed"])
    book["Lives"].append(["A2", 900, "Survived"])
    book.save(tmp_path / "t.xlsx")
    assert rows_of(qcapp.read_life_data(tmp_path / "t.xlsx")) == EXPECTED


@pytest.mark.parametrize(
    "content",
    [b"PK\x03\x04broken", workbooks.OLE_START + bytes(600), b"%PDF-1.4 12 0", bytes(range(256))],
)
def test_a_file_that_is_no_table(tmp_path, content):
    (tmp_path / "a.xlsx").write_bytes(content)
    with pytest.raises(qcapp.InputError, match=r"a\.xlsx (cannot be opened|is not a table)"):
        qcapp.read_life_data(tmp_path / "a.xlsx")


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(qcapp.InputError, match=r"none\.csv does not exist"):
        qcapp.read_life_data(tmp_path / "none.csv")
    with pytest.raises(qcapp.InputError, match="is a folder"):
        qcapp.read_life_data(tmp_path)


def test_input_past_the_limits_is_refused(tmp_path):
    (tmp_path / "long.csv").write_bytes(b"1\n" * (text_files.MOST_ROWS + 1))
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(workbooks.MOST_PART_BYTES + 1))
    book = openpyxl.Workbook()
    book.active.cell(1, table.MOST_COLUMNS + 1, 5)
    book.save(tmp_path / "wide.xlsx")
    for name in ("long.csv", "packed.xlsx", "wide.xlsx"):
        with pytest.raises(qcapp.InputError, match="is too large"):
            qcapp.read_life_data(tmp_path / name)
