"""The fraction failing at which a falling chance takes a given value."""

from collections.abc import Callable

from scipy import special

from qcapp.bisection import first_holding


def falling_root(chance: Callable[[float], float], target: float) -> float:

    if chance(1.0) > target:
        return 1.0
    log_odds = first_holding(lambda x: not chance(special.expit(x)) > target, -60.0, 40.0)
    return float(special.expit(log_odds))
