import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, special, stats

import qcapp
from qcapp.reliability.mission import Questions, answer
from qcapp.reliability.suppliers import compare_suppliers
from qcapp.reliability.systems import System
from tests.support import life_data, model

approx = pytest.approx


def test_a_weibull_against_closed_forms():
    asked = Questions([500], [0.1], mission=100, return_rate=0.02, fleet=200, rank=1, among=9)
    found, law = (
        answer(model("weibull:shape=2,scale=1000"), asked),
        stats.weibull_min(2, scale=1000),
    )
    further = law.sf(600) / law.sf(500)
    assert {name: value.estimate[0] for name, value in found.at_times.items()} == approx(
        {
            "reliability": law.sf(500),
            "failure_probability": law.cdf(500),
            "hazard": 0.001,
            "cumulative_hazard": 0.25,
            "mean_residual_life": 500 * math.pi**0.5 * special.erfcx(0.5),
            "mission_reliability": further,
            "fleet_failures": 200 * law.cdf(500),
            "mission_failures": 200 * (1 - further),
        }
    )
    assert [
        found.lives.estimate[0],
        found.warranty.estimate[0],
        found.mean.estimate[0],
        found.sd,
    ] == approx([*law.ppf([0.1, 0.02]), law.mean(), law.std()])
    assert found.rank_times.estimate == approx(law.ppf([0.05, 0.5, 0.95]) / 3)


def test_a_fit_carries_its_bounds_into_every_answer():
    """For the exponential each answer is a plain function of the mean."""
    fit = qcapp.fit(life_data("data/ball_bearings.csv"), "exponential")
    mean = fit.data.lower.mean()
    ends = np.array(
        [
            mean * optimize.brentq(lambda r: 46 * (np.log(r) + 1 / r - 1) - 3.841459, 1, far)
            for far in (0.1, 9)
        ]
    )
    found = answer(fit, Questions([0, 20], mission=5, system=System(None, 3)))
    expected = {
        "hazard": 1 / ends[::-1],
        "mean_residual_life": ends,
        "mission_reliability": np.exp(-5 / ends),
        "system_reliability": np.exp(-60 / ends),
        "cumulative_hazard": 20 / ends[::-1],
    }
    for name, bounds in expected.items():
        assert [found.at_times[name].low[1], found.at_times[name].high[1]] == approx(
            bounds, rel=1e-5
        ), name
    assert [found.mean.low[0], found.mean.high[0]] == approx(ends, rel=1e-5)
    assert found.at_times["failure_probability"].high[0] == 0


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


def test_supplier_tests_have_the_lognormals_closed_forms():
    rng = np.random.default_rng(0)
    logs = {
        "a": rng.normal(3, 0.4, 20),
        "b": rng.normal(3.6, 0.5, 30),
        "c": rng.normal(3.1, 0.3, 15),
    }
    found = compare_suppliers(
        {name: qcapp.LifeData.from_times(np.exp(x)) for name, x in logs.items()}, "lognormal"
    )
    apart = sum(len(x) * np.log(x.var()) for x in logs.values())
    shared = 65 * np.log(sum(len(x) * x.var() for x in logs.values()) / 65)
    pooled = 65 * np.log(np.concatenate(list(logs.values())).var())
    expected = {
        "same_distribution": (pooled - apart, 4),
        "common_shape": (shared - apart, 2),
        "common_life": (pooled - shared, 2),
    }
    assert {name: test.p_value for name, test in found.tests.items()} == approx(
        {name: stats.chi2.sf(*test) for name, test in expected.items()}, rel=1e-5
    )
    assert next(iter(found.fits)) == "b"
    gap = (logs["b"].mean() - logs["a"].mean()) / np.hypot(logs["a"].std(), logs["b"].std())
    assert found.outlasting["b", "a"].reliability == approx(stats.norm.cdf(gap))


def test_a_supplier_with_no_failures_is_named_not_dropped():
    bearings, unfailed = (
        life_data("data/ball_bearings.csv"),
        qcapp.LifeData.from_times([50], [0], [9]),
    )
    found = compare_suppliers({"a": bearings, "b": bearings, "c": unfailed})
    assert not found.rejects("same_distribution")
    assert found.warnings[0].startswith("c is left out. No unit has failed")
    with pytest.raises(qcapp.InputError, match="Fewer than two"):
        compare_suppliers({"a": bearings, "c": unfailed})
