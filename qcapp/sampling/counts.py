"""The law of the number of failures among n items, when a fraction p of the lot would fail."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy import special

from qcapp.arrays import Numbers


def log_choose(n: Numbers, k: Numbers) -> Numbers:
    """Minus infinity outside 0 <= k <= n."""
    return special.gammaln(n + 1) - special.gammaln(k + 1) - special.gammaln(n - k + 1)


class CountLaw(ABC):
    name: ClassVar[str]

    @abstractmethod
    def pmf(self, k: Numbers, n: Numbers, p: Numbers) -> Numbers: ...

    @abstractmethod
    def cdf(self, c: Numbers, n: Numbers, p: Numbers) -> Numbers: ...

    @abstractmethod
    def sf(self, c: Numbers, n: Numbers, p: Numbers) -> Numbers: ...

    def split(self, early: Numbers, total: Numbers, first: Numbers, n: Numbers) -> Numbers:
        """The chance that, of `total` failures among n items, `early` are among the `first`.

        It does not depend on p, which lets a staged plan be worked out once for every p.
        """
        with np.errstate(invalid="ignore"):
            ways = log_choose(first, early) + log_choose(n - first, total - early)
            return np.where(total <= n, np.exp(ways - log_choose(n, total)), 0.0)


@dataclass(frozen=True)
class Binomial(CountLaw):
    name = "binomial"

    def pmf(self, k: Numbers, n: Numbers, p: Numbers) -> Numbers:
        with np.errstate(invalid="ignore"):
            log_pmf = log_choose(n, k) + special.xlogy(k, p) + special.xlog1py(n - k, -p)
        return np.where((k < 0) | (k > n), 0.0, np.exp(log_pmf))

    def cdf(self, c: Numbers, n: Numbers, p: Numbers) -> Numbers:
        return np.where(c < 0, 0.0, np.where(c >= n, 1.0, special.betaincc(c + 1, n - c, p)))

    def sf(self, c: Numbers, n: Numbers, p: Numbers) -> Numbers:
        return np.where(c < 0, 1.0, np.where(c >= n, 0.0, special.betainc(c + 1, n - c, p)))


BINOMIAL = Binomial()


def first_true(holds: Callable[[Numbers], Numbers], low: Numbers, high: Numbers) -> Numbers:
    """The least whole numbers from low to high at which a rising condition holds, or high + 1."""
    low, high = np.asarray(low, dtype=np.int64), np.asarray(high, dtype=np.int64) + 1
    while np.any(searching := low < high):
        middle = (low + high) // 2
        found = holds(middle)
        low, high = np.where(searching & ~found, middle + 1, low), np.where(found, middle, high)
    return low
