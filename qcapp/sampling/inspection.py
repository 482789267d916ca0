"""What plans for incoming inspection share: curves against the fraction nonconforming."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from qcapp import checks
from qcapp.arrays import Array, Numbers
from qcapp.sampling.request import checked_risk
from qcapp.sampling.roots import falling_root
from qcapp.sampling.scheme import Verdict

LARGEST_LOT = 10**9
OC_POINTS = 40


@dataclass(frozen=True)
class Levels:
    """The fractions nonconforming of a good and a bad lot, and the risks asked for there."""

    good: float
    bad: float
    consumer_risk: float = 0.10
    producer_risk: float = 0.05

    @classmethod
    def checked(
        cls, good: Any, bad: Any, consumer_risk: Any = 0.10, producer_risk: Any = 0.05
    ) -> "Levels":
        good, bad = checked_risk(good, "good_fraction"), checked_risk(bad, "bad_fraction")
        if bad <= good:
            raise checks.refuse("bad_fraction", f"greater than the good fraction, {good:g}", bad)
        return cls(
            good,
            bad,
            checked_risk(consumer_risk, "consumer_risk"),
            checked_risk(producer_risk, "producer_risk"),
        )


def checked_lot_size(lot_size: Any) -> int | None:
    return None if lot_size is None else checks.whole(lot_size, "lot_size", 2, LARGEST_LOT)


@dataclass(frozen=True, eq=False)
class InspectionPlan(ABC):
    levels: Levels
    lot_size: int | None

    @property
    @abstractmethod
    def kind(self) -> str: ...

    @property
    @abstractmethod
    def stage_ends(self) -> Sequence[int]:
        """The items inspected by the end of each stage."""

    @property
    @abstractmethod
    def instructions(self) -> str: ...

    @property
    @abstractmethod
    def warnings(self) -> tuple[str, ...]: ...

    @abstractmethod
    def acceptance_by_stage(self, p: Numbers) -> Numbers:
        """The chance of accepting at each stage, along a new last axis."""

    @abstractmethod
    def decide(self, results: Sequence[Any]) -> "Inspection": ...

    @property
    def sample_size(self) -> int:
        return self.stage_ends[-1]

    @property
    def worst_quality(self) -> float:
        return 1.0

    def accept_probability(self, p: Numbers) -> Numbers:
        return np.minimum(self.acceptance_by_stage(np.asarray(p, float)).sum(axis=-1), 1.0)

    def expected_sample(self, p: Numbers) -> Numbers:
        return np.full(np.shape(p), float(self.sample_size))

    @property
    def consumer_risk(self) -> float:
        return float(self.accept_probability(self.levels.bad))

    @property
    def producer_risk(self) -> float:
        return 1 - float(self.accept_probability(self.levels.good))

    def fraction_accepted(self, chance: float) -> float:
        """How bad a lot is that passes with this chance."""
        worst = self.worst_quality
        return worst * falling_root(
            lambda share: float(self.accept_probability(worst * share)), chance
        )

    def outgoing_quality(self, p: Numbers) -> Numbers:
        """When rejected lots are sorted in full, and every nonconforming item found is replaced."""
        unseen = 1 - np.array(self.stage_ends) / (self.lot_size or np.inf)
        return p * (self.acceptance_by_stage(np.asarray(p, float)) @ unseen)

    def total_inspection(self, p: Numbers) -> Numbers:
        """Items inspected per lot on average, sorting included; NaN without a lot size."""
        accepted = self.acceptance_by_stage(np.asarray(p, float))
        return accepted @ np.array(self.stage_ends) + (1 - accepted.sum(axis=-1)) * (
            self.lot_size or np.nan
        )

    def possible(self, fractions: Array) -> Array:
        """The nearest fractions that a lot can have."""
        return fractions

    @cached_property
    def outgoing_limit(self) -> tuple[float, float]:
        """The worst average outgoing quality, and the incoming quality that gives it."""
        grid = np.linspace(0, self.fraction_accepted(1e-4), 61)
        for _ in range(5):
            outgoing = self.outgoing_quality(self.possible(grid))
            best = int(outgoing.argmax())
            found = float(outgoing[best]), float(self.possible(grid)[best])
            grid = np.linspace(grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)], 21)
        return found

    @cached_property
    def oc_fractions(self) -> Array:
        """Round fractions that span the curve, with both risk points among them."""
        end = min(max(self.fraction_accepted(0.01), 1.1 * self.levels.bad), self.worst_quality)
        spread = np.array([float(f"{p:.3g}") for p in np.linspace(0, end, OC_POINTS + 1)])
        return np.unique([self.levels.good, self.levels.bad, *self.possible(spread)])


@dataclass(frozen=True, eq=False)
class Inspection:
    """The decision on an inspected lot."""

    plan: InspectionPlan = field(repr=False)
    verdict: Verdict
    reason: str
    # Counts, or measurements.
    results: tuple[float, ...]
    warnings: tuple[str, ...] = ()
    statistics: dict[str, float] = field(default_factory=dict)

    @property
    def observed(self) -> dict[str, Any]:
        return {"measurements" if self.plan.kind == "variables" else "failures": self.results}
