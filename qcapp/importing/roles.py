"""Guesses what each column holds, and asks where two readings are as likely."""

from dataclasses import dataclass
from statistics import median

from qcapp.errors import Remedy
from qcapp.importing import vocabulary
from qcapp.importing.assignment import TIMES, Assignment
from qcapp.importing.body import Body, Column
from qcapp.importing.contents import rough_number
from qcapp.importing.leftovers import check_leftovers
from qcapp.importing.options import ImportOptions, Question, Role
from qcapp.importing.vocabulary import folded

_AS_NAMED = (
    Role.COUNT,
    Role.ENTRY,
    Role.FAILURE_COUNT,
    Role.SURVIVOR_COUNT,
    Role.LOWER,
    Role.UPPER,
)
_END_WORDS = ("fail", "end", "remov", "return", "out", "stop", "ausfall")


@dataclass(frozen=True)
class Guess:
    """The best guess, and the question that must be answered before it can be trusted."""

    roles: dict[Column, Role]
    question: Question | None


def guess_roles(body: Body, options: ImportOptions) -> Guess:
    found, question = Assignment(body, options), None
    try:
        _named_columns(found)
        _failure_and_survivor_columns(found)
        _status_column(found)
        if not found.has(*TIMES - {Role.LOWER, Role.UPPER}) and not (
            found.has(Role.LOWER) and found.has(Role.UPPER)
        ):
            _time_columns(found)
        check_leftovers(found)
    except Question as asked:
        question = asked
    return Guess({c: found.roles.get(c, Role.IGNORE) for c in body.columns}, question)


def _named_columns(found: Assignment) -> None:
    groups = found.open(Role.GROUP)
    # "Supplier A" and "Supplier B" over the only numbers are lives, not names.
    if (
        groups
        and not found.has(Role.GROUP)
        and not (found.open_numbers() == groups and not found.timed)
    ):
        found.roles[groups[0]] = Role.GROUP
    for column in found.open_numbers("end time") if not found.timed else ():
        found.roles[column] = Role.UPPER if found.open_numbers(Role.LOWER) else Role.TIME
    paired = found.open(Role.LOWER) and (found.open(Role.UPPER) or found.has(Role.UPPER))
    for column in found.open(*_AS_NAMED):
        role, contents = Role(str(column.meaning)), found.contents[column]
        is_end = role in (Role.LOWER, Role.UPPER)
        if contents.dated or found.has(role) or (is_end and (found.timed or not paired)):
            continue
        if contents.numeric or (is_end and not contents.cells) or role is Role.COUNT:
            found.roles[column] = role


def _failure_and_survivor_columns(found: Assignment) -> None:
    """Headed "failed" or "suspended", they hold times, counts or flags."""
    failures, survivors = found.open_numbers("failures"), found.open_numbers("survivors")
    timed = [] if found.timed else found.open_numbers(Role.TIME)
    of_failures = [c for c in timed if vocabulary.FAILURE_TIME_HEADER.search(c.header)]
    other_times = found.has(*TIMES) or len(timed) > len(of_failures)
    if failures and survivors and (other_times or timed):
        found.roles |= {failures[0]: Role.FAILURE_COUNT, survivors[0]: Role.SURVIVOR_COUNT}
    elif not other_times:
        lived = [c for c in survivors if not found.contents[c].flag]
        failed = [c for c in failures + of_failures if not found.contents[c].flag]
        empty = [c for c in found.open("survivors") if not c.sampled]
        if (lived or empty) and len(failed) == 1:
            found.roles |= dict.fromkeys(lived + empty, Role.SURVIVOR_TIMES)
            found.roles[failed[0]] = Role.FAILURE_TIMES
        elif lived and not failed and not _status_candidates(found):
            # "Survival time" and "running hours" name a life, not a survivor.
            names_a_life = {"survival", "running"} & set(folded(lived[0].header).split())
            if not names_a_life:
                found.roles[lived[0]] = Role.SURVIVOR_TIMES


def _status_candidates(found: Assignment) -> list[Column]:
    """The columns of the most telling kind that there is."""
    filled = [found.contents[column] for column in found.open() if column.sampled]
    named = [c for c in filled if c.column.meaning in (Role.STATUS, "failures", "survivors")]
    unnamed = [c for c in filled if c.column.meaning in (None, "value")]
    worded = [
        c
        for c in filled
        if c.worded_status and c not in named and c.column.meaning != Role.GROUP and not c.remarks
    ]
    has_time = found.has(*TIMES) or len(found.open_numbers()) > 1
    coded = [c for c in filled if not c.numeric or (has_time and len(c.column.distinct) <= 4)]
    flags = [c for c in named if c.flag]
    code = folded(str(found.options.failed_code or ""))
    tiers = (
        [c for c in named if c.worded_status],
        [c for c in flags if vocabulary.failed_code_in(c.column.header)],
        flags + worded,
        [
            c
            for c in named
            if c in coded and not c.dated and not (c.numeric and c.column.meaning != Role.STATUS)
        ],
        [c for c in unnamed if c.flag and c in coded],
        [c for c in unnamed if c in coded and code in c.words],
    )
    # A status column that was left empty must be filled in, not read as all failures.
    empty = [c for c in found.open(Role.STATUS) if not c.sampled and not found.has(Role.UPPER)]
    return next(([c.column for c in tier] for tier in tiers if tier), empty)


def _status_column(found: Assignment) -> None:
    if found.has(Role.STATUS, Role.SURVIVOR_COUNT, Role.SURVIVOR_TIMES):
        return
    candidates = _status_candidates(found)
    # Of two unnamed columns of flags, one that is all ones is the count.
    varied = [column for column in candidates if len(column.distinct) > 1] or candidates
    if not varied:
        return
    chosen = varied[0]
    found.roles[chosen] = Role.STATUS
    # Beside a status, a "failure count" is the number of units in the row.
    found.roles |= {c: Role.COUNT for c, role in found.roles.items() if role is Role.FAILURE_COUNT}
    if len(varied) > 1:
        raise found.which(varied, "says whether a unit failed", Role.STATUS)
    words = set(found.contents[chosen].words)
    if chosen.header and chosen.meaning is None and words <= vocabulary.GRADES:
        raise found.use_or_ignore(chosen, "the outcome of the life test", Role.STATUS)


def _time_columns(found: Assignment) -> None:
    contents = found.contents
    dated = [column for column in found.open() if contents[column].dated]
    named = found.open(Role.TIME, "failures", "survivors")
    if candidates := [c for c in named if contents[c].numeric]:
        return _one_time_column(found, candidates)
    if _date_columns(found, dated):
        return None
    # A unit or a word like "value" is a weak sign, so any other numbers are its rivals.
    weak = found.open_numbers("value")
    others = found.open_numbers(None, Role.LOWER, Role.UPPER, Role.STATUS, Role.GROUP)
    candidates = weak + [c for c in others if not contents[c].serial and (c.header or not weak)]
    if not candidates and not dated:
        # Text is taken for the times only so that the error can name the cell.
        worded = [c for c in (*named, *found.open("value")) if c.sampled]
        candidates = others or worded or found.open() * (len(found.body.columns) == 1)
    if len(candidates) > 1 and not any(column.header for column in candidates):
        return _unheaded_numbers(found, candidates)
    return _one_time_column(found, candidates) if candidates else None


def _one_time_column(found: Assignment, candidates: list[Column]) -> None:
    found.roles[candidates[0]] = Role.TIME
    if len(candidates) > 1:
        answers = [Remedy(f"Column {c.label}", {"time_column": c.letter}) for c in candidates[:8]]
        together = {"columns": {column.letter: Role.TIME.value for column in candidates}}
        raise Question(
            f"In {found.body.table.title}, which column holds the values to analyse?",
            "time_column",
            [*answers, Remedy("All of them, as one sample", together)],
        )


def _date_columns(found: Assignment, dated: list[Column]) -> bool:
    def is_end(column: Column) -> bool:
        return any(word.startswith(_END_WORDS) for word in folded(column.header).split())

    dated = [column for column in dated if not vocabulary.CUT_OFF.search(column.header)]
    ends = [c for c in found.open() if is_end(c) and (c in dated or not c.sampled)]
    starts = [column for column in dated if column not in ends]
    if not ends and len(starts) == 2 and not any(column.header for column in starts):
        starts, ends = starts[:1], starts[1:]
    if not (starts and ends):
        return False
    found.roles |= {starts[0]: Role.START_DATE, ends[0]: Role.END_DATE}
    for rivals, what, role in (
        (starts, "in-service", Role.START_DATE),
        (ends, "failure", Role.END_DATE),
    ):
        if len(rivals) > 1:
            raise found.which(rivals, f"holds the {what} date", role)
    return True


def _unheaded_numbers(found: Assignment, columns: list[Column]) -> None:
    contents = [found.contents[column] for column in columns]
    sizes = [median(map(abs, c.numbers or [0])) for c in contents]
    counts = [
        c.column
        for c, size in zip(contents, sizes, strict=True)
        if c.whole and size <= min(20, max(sizes) / 3)
    ]
    rest = [column for column in columns if column not in counts]
    if len(rest) == len(counts) == 1 and found.has(Role.STATUS):
        found.roles |= {rest[0]: Role.TIME, counts[0]: Role.COUNT}
        return
    found.roles |= dict.fromkeys(columns, Role.TIME)
    pairs = zip(*(map(rough_number, column.cells[:2000]) for column in columns[:2]), strict=True)
    ordered = all(a is None or b is None or a <= b for a, b in pairs)
    # A block of times has many columns, or one row, or no whole numbers and no order in its rows.
    fractional = not any(c.whole for c in contents) and (len(columns) > 2 or not ordered)
    if not found.has(Role.STATUS) and (len(columns) > 3 or fractional or len(found.body.rows) == 1):
        return
    first, second, *others = (column.letter for column in columns)
    readings = {
        "All are times of one sample": dict.fromkeys((first, second, *others), "time"),
        "Start and end of an interval": {
            first: "lower",
            second: "upper",
            **dict.fromkeys(others[:1], "count"),
        },
        "A time, then a number of units": {first: "time", second: "count"},
        "A number of units, then a time": {first: "count", second: "time"},
        "Failures, then survivors": {first: "failure-times", second: "survivor-times"},
    }
    raise Question(
        f"{found.body.table.title} has {len(columns)} columns of numbers and no header. What are"
        " they?",
        "column",
        [Remedy(words, {"columns": roles}) for words, roles in readings.items()],
    )
