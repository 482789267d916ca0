"""Array types and log-space arithmetic that keeps its digits in both tails."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
# A float or an array of floats; NumPy's own types cannot follow broadcasting.
Numbers = Any

# Below this, log(1 + e^x) and 1 - exp(-e^x) both equal e^x in double precision.
NEGLIGIBLE_LOG = -40.0


def softplus(x: Numbers) -> Numbers:
    """log(1 + e^x)."""
    return np.maximum(x, 0.0) + np.log1p(np.exp(-np.abs(x)))


def log_softplus(x: Numbers) -> Numbers:
    """log(log(1 + e^x))."""
    return np.where(x < NEGLIGIBLE_LOG, x, np.log(softplus(x)))


def log1mexp(x: Numbers) -> Numbers:
    """log(1 - e^x) for x <= 0."""
    return np.where(x > -0.693, np.log(-np.expm1(x)), np.log1p(-np.exp(x)))


def log_cdf(log_odds: Numbers) -> Numbers:
    return -softplus(-log_odds)


def log_sf(log_odds: Numbers) -> Numbers:
    return -softplus(log_odds)
