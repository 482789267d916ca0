"""How far a plan's failure probabilities may be off, because its model was fitted."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from qcapp.arrays import Array
from qcapp.estimation import quantities
from qcapp.estimation.fitting import Fit
from qcapp.estimation.intervals import Confidence, bounds, method_for
from qcapp.lifetime.model import Role
from qcapp.lifetime.quality import Quality
from qcapp.sampling.life_test import LifeTest, quality_life

# Each end of this interval is a one-sided 95% bound.
BOUND = Confidence(0.90)


@dataclass(frozen=True)
class Chances:
    """An item's chance of failing under one model, at each of some ratios, with its bounds."""

    model: str
    ratios: tuple[float, ...]
    estimate: tuple[float, ...]
    low: tuple[float, ...]
    high: tuple[float, ...]


def why_unbounded(fit: Fit) -> str | None:
    """Why the fit says nothing of how uncertain its shape is."""
    slopes = fit.definition.having(Role.SLOPE, Role.SPREAD)
    if not fit.has_free_shape or fit.held.keys() & set(slopes):
        state = "is held" if fit.held else "is set by the model"
        return f"the shape of the {fit.model} fit {state}, not estimated"
    if fit.peak is None or method_for(fit, BOUND) is None:
        cause = f"has the status {fit.status}" if fit.method == "mle" else "is not by likelihood"
        return f"the {fit.model} fit {cause}"
    return None


def usable_for(fit: Fit, quality: Quality) -> bool:
    return (
        why_unbounded(fit) is None and 0 < quality_life(fit.usable_distribution(), quality) < np.inf
    )


def chances(fit: Fit, test: LifeTest, ratios: Sequence[float]) -> Chances:
    table = chance_table(fit, test.quality, tuple(test.reach(ratios).tolist()))
    return Chances(fit.title, tuple(ratios), *(tuple(row) for row in table.tolist()))


@lru_cache(maxsize=256)
def chance_table(fit: Fit, quality: Quality, reach: tuple[float, ...]) -> Array:
    """Rows of estimates, lower and upper bounds of F at multiples of the quality measure."""
    model = fit.definition
    quantity = quantities.failure_chance(
        model, lambda values, multiple: multiple * quality.of(model, values), reach
    )
    found = bounds(fit, quantity, BOUND)
    # Where a bound could not be found, nothing is ruled out.
    low, high = np.nan_to_num(found.low, nan=0.0), np.nan_to_num(found.high, nan=1.0)
    table = np.array([found.estimate, np.fmin(low, found.estimate), np.fmax(high, found.estimate)])
    if quality.probability is not None:
        # F at the specified life is known under every model, which also bounds it on each side.
        multiple, known = np.array(reach), quality.probability
        table = np.where(multiple >= 1, np.maximum(table, known), table)
        table = np.where(multiple <= 1, np.minimum(table, known), table)
    return table
