"""Bisection, of one bracket or many. SciPy takes longer to import its own than this to run."""

from collections.abc import Callable

import numpy as np

from qcapp.arrays import Numbers


def first_holding(holds: Callable[[Numbers], Numbers], low: Numbers, high: Numbers) -> Numbers:
    """Where a condition sets in, to 1e-13 of the bracket, and on the side where it holds."""
    for _ in range(44):
        middle = (low + high) / 2
        held = holds(middle)
        low, high = np.where(held, low, middle), np.where(held, middle, high)
    return high
