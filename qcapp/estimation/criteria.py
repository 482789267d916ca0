"""What each method minimises, for many parameter sets and many samples at once."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from qcapp import progress
from qcapp.arrays import Array, Indices, Numbers, log_cdf, log_sf
from qcapp.estimation.sample import NO_TIMES, Intervals, Sample, Times
from qcapp.lifetime.law import Law, Values, log_odds_and_slope

# Working arrays of this many values stay in the processor's cache.
BLOCK = 16_000
# Closer than this in log odds, an interval's ends cancel and its slope is the better guide.
NARROW = 1e-4
# Past this cumulative hazard at entry, conditioning on survival leaves only rounding error.
LARGEST_ENTRY_HAZARD = 1e5


class Criterion(ABC):
    """A loss on about the scale of a negative log-likelihood, so one optimiser suits all."""

    times: Array  # one row for each sample

    def __call__(self, law: Law, values: Values, samples: Indices) -> Array:
        """The loss of parameter set i on sample samples[i]; infinite where it is impossible."""
        loss = np.empty(len(samples))
        rows = max(1, BLOCK // self.times.shape[1])
        for start in range(0, len(samples), rows):
            progress.checkpoint()
            part = slice(start, start + rows)
            columns = {
                name: value[part, None] if np.ndim(value) else value
                for name, value in values.items()
            }
            chosen = samples[part] if len(self.times) > 1 else slice(None)
            log_odds, log_slope = log_odds_and_slope(law, self.times[chosen], columns)
            with np.errstate(all="ignore"):
                loss[part] = self.loss(log_odds, np.broadcast_to(log_slope, log_odds.shape), chosen)
        return np.where(np.isfinite(loss), loss, np.inf)

    @abstractmethod
    def loss(self, log_odds: Array, log_slope: Array, rows: Indices | slice) -> Numbers: ...


def _stack(rows: Sequence[Array], filler: Sequence[float] | None = None) -> Array:
    """Rows as one table. Short rows are filled with a harmless time, or with a weight of 0."""
    table = np.zeros((len(rows), max(len(row) for row in rows)))
    if filler is not None:
        table += np.asarray(filler)[:, None]
    for line, row in zip(table, rows, strict=True):
        line[: len(row)] = row
    return table


def _total(terms: Array, weights: Array) -> Numbers:
    return (terms * weights).sum(axis=-1)


class Likelihood(Criterion):
    def __init__(self, samples: Sequence[Sample]) -> None:
        early = [min(s.first_failure, s.last_alive or np.inf) for s in samples]
        late = [s.first_failure if s.failed else s.last_alive for s in samples]
        kinds = {
            "exact": ([s.exact for s in samples], late),
            "survivors": ([s.survivors for s in samples], early),
            "found": ([s.found for s in samples], late),
            "lower": ([Times(s.between.lower, s.between.count) for s in samples], [0.0]),
            "upper": ([Times(s.between.upper, s.between.count) for s in samples], late),
            "entries": ([s.entries for s in samples], early),
        }
        tables, start = [], 0
        self._parts: dict[str, tuple[slice, Array]] = {}
        for kind, (groups, filler) in kinds.items():
            if any(groups):
                tables.append(_stack([group.time for group in groups], filler))
                columns = slice(start, start + tables[-1].shape[1])
                self._parts[kind] = (columns, _stack([group.count for group in groups]))
                start = columns.stop
        self.times = np.hstack(tables)

    def loss(self, log_odds: Array, log_slope: Array, rows: Indices | slice) -> Numbers:
        total: Numbers = 0.0
        for kind, (columns, weights) in self._parts.items():
            odds = log_odds[:, columns]
            if kind == "exact":
                size = np.abs(odds)
                terms = log_slope[:, columns] - size - 2 * np.log1p(np.exp(-size))
            elif kind in ("survivors", "lower"):
                terms = log_sf(odds)
            elif kind == "found":
                terms = log_cdf(odds)
            elif kind == "upper":
                terms = log_cdf(odds) + self._log_share(log_odds, log_slope, rows)
            else:
                terms = np.where(odds < LARGEST_ENTRY_HAZARD, -log_sf(odds), np.nan)
            total = total - _total(terms, weights[rows])
        return total

    def _log_share(self, log_odds: Array, log_slope: Array, rows: Indices | slice) -> Numbers:
        """The last factor of F(b) - F(a) = F(b) S(a) (1 - odds(a) / odds(b))."""
        lower, upper = self._parts["lower"][0], self._parts["upper"][0]
        rise = log_odds[:, upper] - log_odds[:, lower]
        narrow = rise < NARROW
        if narrow.any():
            width = self.times[rows, upper] - self.times[rows, lower]
            bend = np.abs(log_slope[:, upper] - log_slope[:, lower])
            by_slope = width * np.exp((log_slope[:, upper] + log_slope[:, lower]) / 2)
            rise = np.where(narrow & (bend < 10 * NARROW), by_slope, rise)
        return np.log(-np.expm1(-rise))


def spacings(samples: Sequence[Sample]) -> Likelihood:
    return Likelihood([_as_spacings(sample) for sample in samples])


def _as_spacings(sample: Sample) -> Sample:
    """The product of spacings is the likelihood of each failure lying after the one before."""
    time, count = sample.exact.time, sample.exact.count
    if not len(time):
        return sample

    def joined(group: Times, extra_time: float, extra_count: float) -> Times:
        return Times.merged(np.append(group.time, extra_time), np.append(group.count, extra_count))

    between, entries = sample.between, sample.entries
    if len(entries):
        # The extra spacing stands for one more unit, which entered like the last to do so.
        entries = joined(entries, min(entries.time[-1], time[-1]), 1)
    return replace(
        sample,
        exact=NO_TIMES,
        survivors=joined(sample.survivors, time[-1], 1),
        found=joined(sample.found, time[0], count[0]),
        between=Intervals(
            np.append(between.lower, time[:-1]),
            np.append(between.upper, time[1:]),
            np.append(between.count, count[1:]),
        ),
        entries=entries,
    )


# From the units before and through each tied value, and all units: two numbers per value.
RankSums = Callable[[Array, Array, float], tuple[Array, Array]]


class _OnRanks(Criterion):
    """A criterion for complete samples. Sums over tied ranks are in closed form."""

    def __init__(self, samples: Sequence[Sample], sums: RankSums) -> None:
        self.times = _stack([s.exact.time for s in samples], [s.first_failure for s in samples])
        pairs = []
        for sample in samples:
            through = np.cumsum(sample.exact.count)
            pairs.append(sums(through - sample.exact.count, through, sample.units))
        self.first, self.second = (_stack(side) for side in zip(*pairs, strict=True))


class SquaredDistance(_OnRanks):
    def loss(self, log_odds: Array, log_slope: Array, rows: Indices | slice) -> Numbers:
        return _total((special.expit(log_odds) - self.second[rows]) ** 2, self.first[rows])


class AndersonDarling(_OnRanks):
    def __init__(self, samples: Sequence[Sample]) -> None:
        super().__init__(samples, anderson_darling_weights)

    def loss(self, log_odds: Array, log_slope: Array, rows: Indices | slice) -> Numbers:
        early, late = self.first[rows], self.second[rows]
        return -_total(log_cdf(log_odds), early) - _total(log_sf(log_odds), late)


def anderson_darling_weights(before: Array, through: Array, n: float) -> tuple[Array, Array]:
    """The weights of -log F and of -log S."""
    tied = through - before
    return tied * (through + before) / n, tied * (2 * n - through - before) / n


def _least_squares(before: Array, through: Array, n: float) -> tuple[Array, Array]:
    return 6 * (through - before), (before + through + 1) / (2 * (n + 1))


def _cramer_von_mises(before: Array, through: Array, n: float) -> tuple[Array, Array]:
    return 6 * (through - before), (before + through) / (2 * n)


def _weighted_least_squares(before: Array, through: Array, n: float) -> tuple[Array, Array]:
    # The weights are proportional to 1 / i + 1 / (n + 1 - i): two harmonic sums.
    rising = special.digamma(through + 1) - special.digamma(before + 1)
    falling = special.digamma(n + 1 - before) - special.digamma(n + 1 - through)
    return n * (rising + falling), falling / (rising + falling)


CRITERIA: dict[str, Callable[[Sequence[Sample]], Criterion]] = {
    "mle": Likelihood,
    "mps": spacings,
    "ls": lambda samples: SquaredDistance(samples, _least_squares),
    "wls": lambda samples: SquaredDistance(samples, _weighted_least_squares),
    "cvm": lambda samples: SquaredDistance(samples, _cramer_von_mises),
    "ad": AndersonDarling,
}
