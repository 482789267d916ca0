"""The fraction failing at which a falling chance takes a given value."""

from collections.abc import Callable

from scipy import special


def falling_root(chance: Callable[[float], float], target: float) -> float:
    """By bisection on the log odds. SciPy's root finders take longer to import than this to run."""
    low, high = -60.0, 40.0
    if chance(1.0) > target:
        return 1.0
    while high - low > 1e-11:
        middle = (low + high) / 2
        low, high = (middle, high) if chance(special.expit(middle)) > target else (low, middle)
    return float(special.expit(high))
