"""A column that could change the answer is not passed over in silence."""

from qcapp import checks
from qcapp.errors import Remedy
from qcapp.importing import vocabulary
from qcapp.importing.assignment import Assignment
from qcapp.importing.options import Question, Role

_COUNTS = (Role.COUNT, Role.FAILURE_COUNT, Role.SURVIVOR_COUNT)
_MARKING_SURVIVORS = (
    Role.STATUS,
    Role.UPPER,
    Role.END_DATE,
    Role.SURVIVOR_TIMES,
    Role.SURVIVOR_COUNT,
)


def check_leftovers(found: Assignment) -> None:
    _counts(found)
    for column in found.open_numbers("failures", "survivors"):
        if not found.contents[column].flag or not found.has(*_MARKING_SURVIVORS):
            role = Role.FAILURE_COUNT if column.meaning == "failures" else Role.SURVIVOR_COUNT
            raise found.use_or_ignore(column, f"a number of {column.meaning}", role)
    for column in found.open_numbers(Role.LOWER):
        raise found.use_or_ignore(column, "the age at which a unit entered the test", Role.ENTRY)
    _cells_beyond_the_header(found)
    if not found.has(*_MARKING_SURVIVORS):
        _remarks_on_survivors(found)


def _counts(found: Assignment) -> None:
    for column in found.open_numbers(Role.COUNT):
        raise Question(
            f"In {found.body.table.title}, column {column.label} is a second number of units. Put "
            "all units in one list, with a time, a status and a count in each row.",
            "column",
            [Remedy("Leave that column out", {"columns": {column.letter: "ignore"}})],
        )
    for column in found.open_numbers("count or serial", None) if not found.has(*_COUNTS) else ():
        contents = found.contents[column]
        numbering = contents.serial or len(set(contents.numbers)) == len(contents.numbers) > 7
        if column.header.strip().casefold() == "n" and not contents.serial:
            found.roles[column] = Role.COUNT
            return
        if contents.like_counts if column.meaning is None else contents.whole and not numbering:
            raise found.use_or_ignore(column, "a number of units", Role.COUNT)


def _cells_beyond_the_header(found: Assignment) -> None:
    headed = [column.index for column in found.body.columns if column.header]
    for column in found.open_numbers(None) if headed and found.body.table.separator == "," else ():
        if column.index > max(headed):
            raise found.use_or_ignore(
                column,
                "a number of units, though it has no header (a comma inside a number splits it "
                "in two, unless the cell is in quotation marks)",
                Role.COUNT,
            )


def _remarks_on_survivors(found: Assignment) -> None:
    for column in found.open():
        for cell in column.distinct:
            if isinstance(cell, str) and (cell in "+*" or vocabulary.SURVIVOR_REMARK.search(cell)):
                raise Question(
                    f"{found.body.place(column.cells.index(cell), column)} says "
                    f"{checks.quoted(cell)}, but no column marks survivors, so every row would "
                    "count as a failure. Add a status column, or write a survivor as 1200+.",
                    "column",
                    [Remedy("Read it without that column", {"columns": {column.letter: "ignore"}})],
                )
