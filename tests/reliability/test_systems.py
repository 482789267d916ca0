import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qcapp
from qcapp.reliability.systems import System
from tests.support import model

approx = pytest.approx


def at_least(need, failed, joint):
    """By inclusion and exclusion over the chances that sets of components have all failed."""
    fatal = len(failed) - need + 1
    sizes = range(fatal, len(failed) + 1)
    return 1 - sum(
        (-1) ** (size - fatal) * math.comb(size - 1, fatal - 1) * joint(np.array(chosen))
        for size in sizes
        for chosen in combinations(failed, size)
    )


@given(st.integers(1, 4), st.floats(0.001, 0.95), st.floats(0.05, 30))
def test_systems_follow_their_copulas(need, u, z):
    other = model("exponential:scale=3")
    failed = [u, u, u, other.cdf(1.0)]
    clayton = at_least(need, failed, lambda us: (np.sum(us**-z) - len(us) + 1) ** (-1 / z))
    assert System(need, 3, [other], "clayton", z).reliability([1.0], [u]) == approx(
        [clayton], abs=1e-8
    )
    assert System(need, 3, [other]).reliability([1.0], [u]) == approx(
        [at_least(need, failed, np.prod)]
    )


@given(st.integers(1, 2), st.floats(0, 1), st.floats(-1, 1))
def test_morgensterns_pair(need, u, phi):
    expected = at_least(
        need, [u, u], lambda us: np.prod(us) * (1 + phi * np.prod(1 - us) * (len(us) - 1))
    )
    assert System(need, 2, (), "morgenstern", phi).reliability([1.0], [u]) == approx(
        [expected], abs=1e-12
    )


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ((4, 3), "from 1 to 3"),
        ((1, 3, (), "morgenstern", 0.5), "exactly two"),
        ((1, 2, (), "clayton", -1), "dependence"),
    ],
)
def test_impossible_systems(settings, words):
    with pytest.raises(qcapp.InputError, match=words):
        System(*settings)
