"""Turns columns with known roles into life data."""

from dataclasses import dataclass, replace

import numpy as np

from qcapp import checks
from qcapp.arrays import Array, Indices, Mask
from qcapp.errors import InputError, Remedy
from qcapp.estimation.life_data import LifeData, RowError
from qcapp.importing import durations, vocabulary
from qcapp.importing.body import Body, Column, row_list
from qcapp.importing.cells import LONGER, SHORTER, CellReader, day_number
from qcapp.importing.options import ROLE_WORDS, ImportOptions, Question, Role
from qcapp.importing.table import shown
from qcapp.wording import listed

_REPEATABLE = {Role.IGNORE, Role.TIME, Role.FAILURE_TIMES, Role.SURVIVOR_TIMES}
_IN_TIME_UNITS = (
    Role.TIME,
    Role.FAILURE_TIMES,
    Role.SURVIVOR_TIMES,
    Role.LOWER,
    Role.UPPER,
    Role.ENTRY,
)


@dataclass(frozen=True)
class _Records:
    """Observations, each with its position in the body, and the columns that gave their ends."""

    position: Indices
    lower: Array
    upper: Array
    sources: dict[str, Column]
    count: Array | None = None


class Extraction:
    def __init__(self, body: Body, roles: dict[Column, Role], options: ImportOptions) -> None:
        self.body, self.roles, self.options = body, roles, options
        self.reader = CellReader(body, options)
        self.notes = [*body.table.notes, *body.notes]
        for role in set(roles.values()) - _REPEATABLE:
            if len(self.all(role)) > 1:
                raise InputError(f"Only one column can be '{ROLE_WORDS[role]}'.", field="columns")

    def all(self, *roles: Role) -> list[Column]:
        return [column for column, role in self.roles.items() if role in roles]

    def one(self, role: Role) -> Column | None:
        return next(iter(self.all(role)), None)

    def refuse(self, bad: Mask, column: Column, problem: str) -> None:
        if bad.any():
            position = int(bad.argmax())
            cell = column.cells[position]
            value = f"{checks.quoted(shown(cell))} " if cell != "" else ""
            raise self.body.error(position, column, f": {value}{problem}.")

    def life_data(self) -> tuple[LifeData, Indices]:
        """The data, and the position in the body of each of their rows."""
        blocks = self._records()
        position = np.concatenate([block.position for block in blocks])
        if not len(position):
            raise InputError(f"{self.body.table.title} holds no times.")
        used = np.bincount(position, minlength=len(self.body.rows)) > 0
        count, entry = self._whole_column(Role.COUNT, used), self._whole_column(Role.ENTRY, used)
        if not used.all():
            self.notes.append(
                f"Left out, having no time: {row_list(self.body.rows[~used].tolist())}."
            )
        counts = [np.ones(len(b.position)) if b.count is None else b.count for b in blocks]
        unit, factor = self._wanted_unit()
        try:
            data = LifeData.from_intervals(
                np.concatenate([block.lower for block in blocks]) * factor,
                np.concatenate([block.upper for block in blocks]) * factor,
                np.concatenate(counts) * (1 if count is None else count[position]),
                entry=None if entry is None else entry[position] * factor,
            )
        except RowError as error:
            block = blocks[np.searchsorted(np.cumsum([len(c) for c in counts]), error.row, "right")]
            named = block.sources.get(error.column) or self.one(Role(error.column))
            at = int(position[error.row]), named or block.sources["lower"]
            raise self.body.error(*at, f": {error.problem}") from None
        self._note_reading(data)
        return replace(data, source=replace(data.source, unit=unit)), position

    def measurements(self) -> list[float]:
        columns = self.all(Role.TIME)
        if not columns or self.all(*set(Role) - {Role.TIME, Role.IGNORE, Role.GROUP, Role.STATUS}):
            raise InputError(
                f"{self.body.table.title} needs one measurement in each row. Name the column with"
                " --time-column."
            )
        values: list[float] = []
        for column in columns:
            read = self.reader.values(column)
            self.refuse(read.marks != 0, column, "is not a plain number")
            values += read.values[~np.isnan(read.values)].tolist()
        self.notes += [
            f"The measurements are column {listed(c.label for c in columns)}.",
            *self.reader.notes,
        ]
        return values

    def _whole_column(self, role: Role, used: Mask) -> Array | None:
        column = self.one(role)
        if column is None:
            return None
        read = self.reader.values(column, open_ends=role is Role.ENTRY)
        self.refuse(read.marks != 0, column, "is not a plain number")
        if role is Role.ENTRY:
            return np.nan_to_num(read.values)
        self.refuse(used & np.isnan(read.values), column, "the number of units is missing")
        self.refuse(~used & (read.values > 0), column, "units are counted, but have no time")
        return read.values

    def _records(self) -> list[_Records]:
        lower, upper = self.one(Role.LOWER), self.one(Role.UPPER)
        start, end = self.one(Role.START_DATE), self.one(Role.END_DATE)
        timed = self.all(Role.TIME, Role.FAILURE_TIMES, Role.SURVIVOR_TIMES)
        layouts = [bool(timed), bool(lower or upper), bool(start or end)]
        if sum(layouts) != 1 or bool(lower) != bool(upper) or bool(start) != bool(end):
            raise InputError(
                f"{self.body.table.title} needs one of: a column of times; the start and the end "
                "of an interval; or in-service and failure dates.",
                field="columns",
            )
        if lower and upper:
            blocks = [self._intervals(lower, upper)]
        elif start and end:
            blocks = [self._dates(start, end)]
        else:
            blocks = [self._times(column, len(timed) == 1) for column in timed]
        counted = self.all(Role.FAILURE_COUNT, Role.SURVIVOR_COUNT)
        if counted and (len(blocks) > 1 or self.all(Role.STATUS, Role.COUNT)):
            raise InputError(
                f"In {self.body.table.title}, column {counted[0].label} counts units, so there can "
                "be only one time column, and no other count or status. Say which to leave out "
                "(--column NAME=ignore).",
                field="columns",
            )
        return [self._counted(blocks[0], column) for column in counted] or blocks

    def _times(self, column: Column, alone: bool) -> _Records:
        read = self.reader.values(column)
        time, given = read.values, ~np.isnan(read.values)
        self.refuse(time < 0, column, "is a negative time")
        alive = (read.marks == LONGER) | (self.roles[column] is Role.SURVIVOR_TIMES)
        if status := self.one(Role.STATUS):
            failed = self.reader.failed(status)
            self.refuse(given & np.isnan(failed), status, "the status is missing")
            if alone:
                stated = np.array([cell != "" for cell in status.cells])
                self.refuse(~given & stated, column, "the time is missing")
            self.refuse(
                given & alive & (failed == 1), column, "marks a survivor, but its status is failed"
            )
            alive |= failed == 0
        self.refuse(
            alive & (read.marks == SHORTER), column, "marks a failure, but the unit survived"
        )
        self._refuse_bare_total(column, time[given])
        lower = np.where(read.marks == SHORTER, 0.0, time)
        upper = np.where(alive, np.inf, time)
        sources = {"lower": column, "upper": column}
        return _Records(np.flatnonzero(given), lower[given], upper[given], sources)

    def _refuse_bare_total(self, column: Column, times: Array) -> None:
        # With few values a sum can be chance, unless the row is otherwise empty.
        beside = [c for c in self.body.columns if c is not column and c.sampled]
        alone = bool(beside) and all(other.cells[-1] == "" for other in beside)
        if len(times) > 2 and not self.one(Role.STATUS) and times[-1] > 0:
            with np.errstate(all="ignore"):
                summed = abs(times[:-1].sum() / times[-1] - 1) < 1e-6
            if summed and len(times) <= 5 and not alone:
                self.notes.append(
                    f"The last time, {times[-1]:g}, is the sum of those above it. It is read as a"
                    " life; delete it if it is a total."
                )
                return
            last = np.arange(len(column.cells)) == len(column.cells) - 1
            self.refuse(
                last & summed & (column.cells[-1] != ""),
                column,
                "is the sum of the values above it. Delete it if it is a total; if it is a life, "
                "move it to another row",
            )

    def _intervals(self, lower: Column, upper: Column) -> _Records:
        low, high = (self.reader.values(column, open_ends=True) for column in (lower, upper))
        for column, read in ((lower, low), (upper, high)):
            self.refuse(read.marks != 0, column, "is not a plain number")
        self.refuse(
            np.array(
                [shown(cell).casefold() in ("inf", "+inf", "infinity", "∞") for cell in lower.cells]
            ),
            lower,
            "cannot be the start of an interval",
        )
        given = ~(np.isnan(low.values) & np.isnan(high.values))
        if status := self.one(Role.STATUS):
            self._check_status_of_intervals(
                status, lower, upper, given & np.isnan(high.values), given
            )
        return _Records(
            np.flatnonzero(given),
            np.nan_to_num(low.values[given], nan=0.0, posinf=np.inf),
            np.nan_to_num(high.values[given], nan=np.inf, posinf=np.inf),
            {"lower": lower, "upper": upper},
        )

    def _check_status_of_intervals(
        self, status: Column, lower: Column, upper: Column, open_ended: Mask, given: Mask
    ) -> None:
        """The ends already say who survived. A status may only repeat that."""
        codes = np.array([vocabulary.folded(shown(cell)) for cell in status.cells])
        alive, failed = set(codes[open_ended]), set(codes[given & ~open_ended])
        worded = not (alive & vocabulary.FAILED or failed & vocabulary.SURVIVED)
        if worded and not alive & failed and (alive or not failed & vocabulary.NO):
            return
        as_entry = {lower.letter: "entry", upper.letter: "time"}
        raise Question(
            f"In {self.body.table.title}, column {status.label} disagrees with the intervals, in "
            f"which only a survivor has no end. What is column {lower.label}?",
            "column",
            [
                Remedy("The age at which a unit entered the test", {"columns": as_entry}),
                Remedy(
                    "The start of an interval; leave out the status",
                    {"columns": {status.letter: "ignore"}},
                ),
            ],
        )

    def _dates(self, start: Column, end: Column) -> _Records:
        began, ended = self.reader.days([start, end])
        given, running = ~np.isnan(began), np.isnan(ended)
        self.refuse(~given & ~running, start, "the in-service date is missing")
        self.refuse(ended < began, end, "is before the in-service date")
        alive = running.copy()
        if status := self.one(Role.STATUS):
            failed = self.reader.failed(status)
            self.refuse(given & running & (failed == 1), end, "the failure date is missing")
            self.refuse(~running & np.isnan(failed), status, "the status is missing")
            alive |= failed == 0
        cut_off = self.reader.cut_off([start, end])
        if cut_off is not None:
            last = day_number(cut_off)
            self.refuse(began >= last + 1, start, "is after the cut-off date")
            self.refuse(ended >= last + 1, end, "is after the cut-off date")
            ended = np.where(running, np.maximum(last, began), ended)
            self.notes.append(f"Units with no end date count as running on {shown(cut_off)}.")
        elif (given & running).any():
            raise Question(
                f"In {self.body.table.title}, some units have no failure date. Up to which date "
                "are they known to have run (such as 2024-06-30)?",
                "cut_off",
            )
        self.reader.units["days"] = self.body.table.title
        age = (ended - began)[given]
        upper = np.where(alive[given], np.inf, age)
        return _Records(np.flatnonzero(given), age, upper, {"lower": start, "upper": end})

    def _counted(self, block: _Records, column: Column) -> _Records:
        """A life table: at each time, so many failed and so many left the test unfailed."""
        count = np.nan_to_num(self.reader.values(column, open_ends=True).values)
        timed = np.isin(np.arange(len(count)), block.position)
        self.refuse(~timed & (count != 0), column, "units are counted, but have no time")
        kept = count[block.position] != 0
        position, lower, upper = block.position[kept], block.lower[kept], block.upper[kept]
        if self.roles[column] is Role.SURVIVOR_COUNT:
            lower, upper = np.where(np.isinf(upper), lower, upper), np.full(len(upper), np.inf)
        return _Records(position, lower, upper, {**block.sources, "count": column}, count[position])

    def _stated_unit(self) -> str:
        units = dict(self.reader.units)
        for column in self.all(*_IN_TIME_UNITS):
            unit = vocabulary.unit_in(column.header)
            # Brackets may hold anything; beside another unit, only a known one can conflict.
            if unit and (not units or unit in vocabulary.UNITS.values()):
                units.setdefault(unit, f"the header of column {column.letter}")
        if len(units) > 1:
            (first, here), (second, there), *_ = units.items()
            raise InputError(
                f"The times are in two units: {first} ({here}) and {second} ({there}). "
                "Convert them to one."
            )
        return next(iter(units), "")

    def _wanted_unit(self) -> tuple[str, float]:
        """With the factor that turns the file's times into it."""
        stated, asked = self._stated_unit(), self.options.unit
        unit = "".join(filter(str.isprintable, stated if asked is None else asked))[:40].strip()
        factor = durations.factor(stated, unit) if stated and asked else 1.0
        if factor is None:
            self.notes.append(
                f"The file says {checks.quoted(stated)}, which cannot be turned into"
                f" {checks.quoted(unit)}. The values are only relabelled."
            )
        elif factor != 1:
            self.notes.append(f"The times are turned from {stated} into {unit} (× {factor:.6g}).")
        return unit, factor or 1.0

    def _note_reading(self, data: LifeData) -> None:
        self.notes += self.reader.notes
        if unused := [column.label for column in self.all(Role.IGNORE) if column.sampled]:
            more = f" and {len(unused) - 10} more" if len(unused) > 10 else ""
            self.notes.append(f"Not used: column {listed(unused[:10])}{more}.")
        if len(self.all(Role.TIME)) > 1:
            letters = listed(column.letter for column in self.all(Role.TIME)[:30])
            self.notes.append(f"Columns {letters} are read as one block of times.")
        if unused and data.failures == data.units and not self.one(Role.STATUS):
            self.notes.append("No column marks survivors, so every time is read as a failure.")
