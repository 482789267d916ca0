"""Guesses what each column holds, and asks where two readings are as likely."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from itertools import pairwise
from statistics import median

from qcapp import checks
from qcapp.errors import Remedy
from qcapp.importing import dates, numbers, vocabulary
from qcapp.importing.body import Body, Column
from qcapp.importing.options import ImportOptions, Question, Role
from qcapp.importing.table import Cell, Unreadable, shown
from qcapp.importing.vocabulary import FAILED, NO, OPEN_END, SURVIVED, YES, folded

TIMES = {Role.TIME, Role.FAILURE_TIMES, Role.SURVIVOR_TIMES, Role.LOWER, Role.UPPER, Role.END_DATE}
_AS_NAMED = {
    Role.COUNT,
    Role.ENTRY,
    Role.FAILURE_COUNT,
    Role.SURVIVOR_COUNT,
    Role.LOWER,
    Role.UPPER,
}


@dataclass(frozen=True)
class Guess:
    """The best guess, and the question that must be answered before it can be trusted."""

    roles: dict[Column, Role]
    question: Question | None


def _rough_number(cell: Cell) -> float | None:
    if isinstance(cell, timedelta):
        return cell.total_seconds() / 3600
    if not isinstance(cell, str):
        return cell if isinstance(cell, float) else None
    written = numbers.parse(cell)
    return None if written is None else written.comma if written.point is None else written.point


class _Contents:
    """What the cells of a column look like."""

    def __init__(self, column: Column) -> None:
        self.column = column
        self.cells = [cell for cell in column.sampled if shown(cell).casefold() not in OPEN_END]
        self.numbers = [n for n in map(_rough_number, self.cells) if n is not None]

    def _mostly(self, count: int) -> bool:
        return count > 0 and count >= len(self.cells) / 2

    @cached_property
    def dated(self) -> bool:
        if self.numbers and vocabulary.DATE_HEADER.search(self.column.header):
            return all(map(dates.from_serial, self.numbers))
        dated = (
            isinstance(c, datetime) or (isinstance(c, str) and dates.readings(c))
            for c in self.cells
        )
        return self._mostly(sum(map(bool, dated))) and not self._mostly(len(self.numbers))

    @property
    def numeric(self) -> bool:
        return self._mostly(len(self.numbers) + sum(isinstance(c, Unreadable) for c in self.cells))

    @cached_property
    def worded_status(self) -> bool:
        known = [word for cell in self.cells if (word := folded(shown(cell))) in FAILED | SURVIVED]
        # Lots A, B and C are no statuses; a column of S alone may be.
        return self._mostly(len(known)) and (
            len(known) == len(self.cells) or any(len(word) > 1 or word == "f" for word in known)
        )

    @cached_property
    def flag(self) -> bool:
        """Zeros and ones, or yes and no, apart from the odd slip."""
        flags = sum(folded(shown(cell)) in YES | NO for cell in self.cells)
        flags = max(flags, sum(number in (0, 1) for number in self.numbers))
        return flags > 0 and flags >= 0.9 * len(self.cells)

    @property
    def serial(self) -> bool:
        steps = {later - earlier for earlier, later in pairwise(self.numbers)}
        return len(self.numbers) > 2 and steps == {1} and self.whole

    @property
    def whole(self) -> bool:
        return all(number.is_integer() for number in self.numbers)


def guess_roles(body: Body, options: ImportOptions) -> Guess:
    guesser = _Guesser(body, options)
    try:
        guesser.run()
    except Question as question:
        return Guess(guesser.all_roles(), question)
    return Guess(guesser.all_roles(), None)


class _Guesser:
    def __init__(self, body: Body, options: ImportOptions) -> None:
        self.body, self.options = body, options
        self.contents = {column: _Contents(column) for column in body.columns}
        self.roles = {body.named(name): Role(role) for name, role in options.columns.items()}
        if options.time_column is not None:
            self.roles[body.named(options.time_column)] = Role.TIME
        self.times_chosen = self.has(*TIMES)

    def all_roles(self) -> dict[Column, Role]:
        return {column: self.roles.get(column, Role.IGNORE) for column in self.body.columns}

    def has(self, *roles: Role) -> bool:
        return any(role in roles for role in self.roles.values())

    def open(self, *meanings: str | None) -> list[Column]:
        """Columns with no role yet; with these meanings, if any are given."""
        free = [column for column in self.body.columns if column not in self.roles]
        return [column for column in free if not meanings or column.meaning in meanings]

    def open_numbers(self, *meanings: str | None) -> list[Column]:
        contents = (self.contents[column] for column in self.open(*meanings))
        return [found.column for found in contents if found.numeric and not found.dated]

    def run(self) -> None:
        self._named_columns()
        self._failure_and_survivor_columns()
        self._status_column()
        if not self.has(Role.TIME, Role.FAILURE_TIMES, Role.SURVIVOR_TIMES, Role.END_DATE):
            self._time_columns()
        self._leftovers()

    def _named_columns(self) -> None:
        for column in self.open(Role.GROUP)[:1] if not self.has(Role.GROUP) else ():
            self.roles[column] = Role.GROUP
        for column in self.open("end time"):
            if not self.times_chosen and not self.contents[column].dated:
                self.roles[column] = Role.UPPER if self.open_numbers(Role.LOWER) else Role.TIME
        paired = bool(self.open(Role.LOWER)) and (
            bool(self.open(Role.UPPER)) or self.has(Role.UPPER)
        )
        for column in self.open(*_AS_NAMED):
            role, contents = Role(str(column.meaning)), self.contents[column]
            is_end = role in (Role.LOWER, Role.UPPER)
            if contents.dated or self.has(role) or (is_end and (self.times_chosen or not paired)):
                continue
            if contents.numeric or (is_end and not contents.cells) or role is Role.COUNT:
                self.roles[column] = role

    def _failure_and_survivor_columns(self) -> None:
        """Headed "failed" or "suspended", they hold times, counts or flags."""
        failures, survivors = self.open_numbers("failures"), self.open_numbers("survivors")
        timed = self.open_numbers(Role.TIME)
        of_failures = [c for c in timed if "fail" in c.header.casefold()]
        if self.times_chosen:
            timed = of_failures = []
        other_times = self.has(*TIMES) or len(timed) > len(of_failures)
        if failures and survivors and (other_times or timed):
            self.roles |= {failures[0]: Role.FAILURE_COUNT, survivors[0]: Role.SURVIVOR_COUNT}
        elif not other_times:
            lived = [c for c in survivors if not self.contents[c].flag]
            failed = [c for c in failures + of_failures if not self.contents[c].flag]
            empty = [c for c in self.open("survivors") if not c.sampled]
            if (lived or empty) and len(failed) == 1:
                self.roles |= dict.fromkeys(lived + empty, Role.SURVIVOR_TIMES)
                self.roles[failed[0]] = Role.FAILURE_TIMES
            elif lived and not failed and not self._status_candidates() and _all_survived(lived[0]):
                self.roles[lived[0]] = Role.SURVIVOR_TIMES

    def _status_candidates(self) -> list[Column]:
        filled = [column for column in self.open() if column.sampled]
        named = [c for c in filled if c.meaning in (Role.STATUS, "failures", "survivors")]
        unnamed = [c for c in filled if c.meaning in (None, "value")]
        has_time = self.has(*TIMES) or len(self.open_numbers()) > 1
        code = folded(str(self.options.failed_code or ""))
        tiers = (
            [c for c in named if self.contents[c].worded_status],
            [c for c in named if self.contents[c].flag and vocabulary.failed_code_in(c.header)],
            [c for c in filled if self.contents[c].worded_status and c.meaning != Role.GROUP],
            [c for c in named if self.contents[c].flag],
            [
                c
                for c in named
                if not self.contents[c].dated
                and (not self.contents[c].numeric or (has_time and len(c.distinct) <= 4))
            ],
            [
                c
                for c in unnamed
                if self.contents[c].flag and (has_time or not self.contents[c].numeric)
            ],
            [
                c
                for c in unnamed
                if code and len(c.distinct) <= 4 and code in map(folded, map(shown, c.distinct))
            ],
        )
        # A status column that was left empty must be filled in, not read as all failures.
        empty = [c for c in self.open(Role.STATUS) if not c.sampled and not self.has(Role.UPPER)]
        return next((tier for tier in tiers if tier), empty)

    def _status_column(self) -> None:
        if self.has(Role.STATUS, Role.FAILURE_COUNT, Role.SURVIVOR_COUNT, Role.SURVIVOR_TIMES):
            return
        candidates = self._status_candidates()
        # Of two unnamed columns of flags, one that is all ones is the count.
        varied = [column for column in candidates if len(column.distinct) > 1] or candidates
        if varied:
            self.roles[varied[0]] = Role.STATUS
        if len(varied) > 1:
            raise self._which(varied, "says whether a unit failed", Role.STATUS)

    def _time_columns(self) -> None:
        if self.has(Role.LOWER) and self.has(Role.UPPER):
            return None
        dated = [column for column in self.open() if self.contents[column].dated]
        for meanings in ((Role.TIME, "failures", "survivors"), ("value",)):
            named = [c for c in self.open(*meanings) if c not in dated and c.sampled]
            named = [c for c in named if self.contents[c].numeric] or named * (
                len(self.open_numbers()) == 0 == len(dated)
            )
            if named:
                return self._one_time_column(named)
        if self._date_columns(dated):
            return None
        unnamed = self.open_numbers(None, Role.LOWER, Role.UPPER, Role.STATUS)
        # A column named as something else, such as a serial number, is a time only when alone.
        unnamed = unnamed or self.open() * (len(self.body.columns) == 1)
        unnamed = [c for c in unnamed if not self.contents[c].serial] or unnamed * (not dated)
        if len(unnamed) > 1 and not any(column.header for column in unnamed):
            return self._unheaded_numbers(unnamed)
        return self._one_time_column(unnamed) if unnamed else None

    def _one_time_column(self, candidates: list[Column]) -> None:
        self.roles[candidates[0]] = Role.TIME
        if len(candidates) > 1:
            answers = [
                Remedy(f"Column {c.label}", {"time_column": c.letter}) for c in candidates[:8]
            ]
            together = {"columns": {column.letter: Role.TIME.value for column in candidates}}
            raise Question(
                f"In {self.body.table.title}, which column holds the lives?",
                "time_column",
                [*answers, Remedy("All of them, as one sample", together)],
            )

    def _date_columns(self, dated: list[Column]) -> bool:
        def is_end(column: Column) -> bool:
            words = ("fail", "end", "remov", "return", "out", "stop", "ausfall")
            return any(word.startswith(words) for word in folded(column.header).split())

        ends = [c for c in self.open() if is_end(c) and (c in dated or not c.sampled)]
        starts = [column for column in dated if column not in ends]
        if not ends and len(starts) == 2 and not any(column.header for column in starts):
            starts, ends = starts[:1], starts[1:]
        if not (starts and ends):
            return False
        self.roles |= {starts[0]: Role.START_DATE, ends[0]: Role.END_DATE}
        for found, what, role in (
            (starts, "in-service", Role.START_DATE),
            (ends, "failure", Role.END_DATE),
        ):
            if len(found) > 1:
                raise self._which(found, f"holds the {what} date", role)
        return True

    def _unheaded_numbers(self, columns: list[Column]) -> None:
        contents = [self.contents[column] for column in columns]
        sizes = [median(map(abs, c.numbers)) if c.numbers else 0.0 for c in contents]
        counts = [
            column
            for column, c, size in zip(columns, contents, sizes, strict=True)
            if c.whole and size <= min(20, max(sizes) / 3)
        ]
        rest = [column for column in columns if column not in counts]
        if len(rest) == len(counts) == 1 and self.has(Role.STATUS):
            self.roles |= {rest[0]: Role.TIME, counts[0]: Role.COUNT}
            return
        self.roles |= dict.fromkeys(columns, Role.TIME)
        # A block of times has several columns that look alike, or no whole numbers at all.
        alike = len(columns) > 3 and not self.has(Role.STATUS)
        fractional = not any(c.whole for c in contents) and not self.has(Role.STATUS)
        ordered = all(
            a <= b for a, b in zip(contents[0].numbers, contents[1].numbers, strict=False)
        )
        if alike or (fractional and (len(columns) > 2 or not ordered)):
            return
        first, second, *others = (column.letter for column in columns)
        readings = {
            "All are times of one sample": dict.fromkeys((first, second, *others), "time"),
            "Start and end of an interval": {first: "lower", second: "upper"}
            | dict.fromkeys(others[:1], "count"),
            "A time, then a number of units": {first: "time", second: "count"},
            "A number of units, then a time": {first: "count", second: "time"},
            "Failures, then survivors": {first: "failure-times", second: "survivor-times"},
        }
        raise Question(
            f"{self.body.table.title} has {len(columns)} columns of numbers and no header. "
            "What are they?",
            "column",
            [Remedy(words, {"columns": roles}) for words, roles in readings.items()],
        )

    def _leftovers(self) -> None:
        """A column that could change the answer is not passed over in silence."""
        for column in self.open_numbers("count or serial") if not self.has(Role.COUNT) else ():
            contents = self.contents[column]
            if not contents.serial:
                self.roles[column] = Role.COUNT
                if len(set(contents.numbers)) == len(contents.numbers) > 3:
                    raise self._use_or_ignore(column, "a number of units", Role.COUNT)
        for column in self.open_numbers("failures", "survivors"):
            if not self.contents[column].flag:
                role = Role.FAILURE_COUNT if column.meaning == "failures" else Role.SURVIVOR_COUNT
                raise self._use_or_ignore(column, f"a number of {column.meaning}", role)
        for column in self.open_numbers(Role.LOWER):
            raise self._use_or_ignore(
                column, "the age at which a unit entered the test", Role.ENTRY
            )
        for column in self.open_numbers(None):
            beyond = all(c.index < column.index for c in self.body.columns if c.header)
            if (
                not column.header
                and self.body.table.separator == ","
                and beyond
                and any(c.header for c in self.body.columns)
            ):
                raise self._use_or_ignore(
                    column,
                    "a number of units, though it has no header (a comma inside a number "
                    "splits it in two, unless the cell is in quotation marks)",
                    Role.COUNT,
                )
        if not self.has(
            Role.STATUS, Role.UPPER, Role.END_DATE, Role.SURVIVOR_TIMES, Role.SURVIVOR_COUNT
        ):
            self._remarks_on_survivors()

    def _remarks_on_survivors(self) -> None:
        for column in self.open():
            for cell in column.distinct:
                if isinstance(cell, str) and (
                    vocabulary.SURVIVOR_REMARK.search(cell) or cell == "+"
                ):
                    raise Question(
                        f"{self.body.place(column.cells.index(cell), column)} says "
                        f"{checks.quoted(cell)}, but no column marks survivors, so every row would "
                        "count as a failure. Add a status column, or write a survivor as 1200+.",
                        "column",
                        [
                            Remedy(
                                "Read it without that column",
                                {"columns": {column.letter: "ignore"}},
                            )
                        ],
                    )

    def _which(self, columns: list[Column], what: str, role: Role) -> Question:
        def answer(chosen: Column) -> Remedy:
            roles = {c.letter: role.value if c is chosen else "ignore" for c in columns}
            return Remedy(f"Column {chosen.label}", {"columns": roles})

        question = f"In {self.body.table.title}, which column {what}?"
        return Question(question, "column", [answer(column) for column in columns[:8]])

    def _use_or_ignore(self, column: Column, what: str, role: Role) -> Question:
        return Question(
            f"In {self.body.table.title}, is column {column.label} {what}?",
            "column",
            [
                Remedy("Yes", {"columns": {column.letter: role.value}}),
                Remedy("No, leave it out", {"columns": {column.letter: "ignore"}}),
            ],
        )


def _all_survived(column: Column) -> bool:
    """ "Survival time" and "running hours" name a life, not a survivor."""
    return not any(word in folded(column.header).split() for word in ("survival", "running"))
