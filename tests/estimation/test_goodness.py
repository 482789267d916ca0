import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

import qcapp
from qcapp import LifeData
from qcapp.estimation import goodness, resampling
from qcapp.estimation.description import describe, histogram, total_time_on_test
from qcapp.estimation.empirical import kaplan_meier, turnbull
from tests.support import life_data, model

approx = pytest.approx


def censored_sample(seed, size=30):
    rng = np.random.default_rng(seed)
    life, stop = np.ceil(20 * rng.weibull(1.5, size)), np.ceil(rng.uniform(5, 40, size))
    time, failed = np.minimum(life, stop), life <= stop
    return LifeData.from_times(time, failed), stats.ecdf(
        stats.CensoredData.right_censored(time, ~failed)
    )


@given(st.integers(0, 500))
def test_kaplan_meier_and_turnbull_match_scipy(seed):
    data, peer = censored_sample(seed)
    curve = kaplan_meier(data.sample)
    assert curve.survival == approx(peer.sf.evaluate(curve.time))
    assert turnbull(data.sample).survival == approx(curve.survival, abs=1e-7)


@pytest.mark.filterwarnings("ignore:The confidence interval is undefined")
def test_the_band_is_greenwoods():
    data, peer = censored_sample(1)
    curve, band = kaplan_meier(data.sample), peer.sf.confidence_interval(0.95, method="log-log")
    expected = [band.low.evaluate(curve.time[:-1]), band.high.evaluate(curve.time[:-1])]
    np.testing.assert_allclose(np.array(curve.band(0.95))[:, :-1], expected)


def test_turnbull_for_one_inspection_each_is_isotonic_regression():
    ages, failed, alive = np.array([1.0, 2, 3, 4]), np.array([2, 1, 6, 8]), np.array([8, 9, 4, 2])
    data = LifeData.from_intervals([0, 0, 0, 0, *ages], [*ages, *[np.inf] * 4], [*failed, *alive])
    assert 1 - turnbull(data.sample).survival == approx(
        np.unique(optimize.isotonic_regression(failed / 10).x)
    )


def test_late_entry_shrinks_the_risk_set():
    data = LifeData.from_times([2, 4, 6, 8], entry=[0, 0, 3, 3])
    assert kaplan_meier(data.sample).survival == approx([1 / 2, 1 / 3, 1 / 6, 0])
    assert turnbull(data.sample).survival == approx([1 / 2, 1 / 3, 1 / 6, 0], abs=1e-7)


def test_descriptions_match_numpy():
    data = life_data("data/wind_losses.csv")
    x = np.sort(data.lower)
    expected = [
        40,
        x.mean(),
        x.std(ddof=1),
        stats.skew(x),
        stats.kurtosis(x, fisher=False),
        *np.quantile(x, [0, 0.25, 0.5, 0.75, 1]),
    ]
    assert list(vars(describe(data.sample.exact)).values()) == approx(expected)
    edges, density = histogram(data.sample)
    assert density == approx(np.histogram(x, edges, density=True)[0])
    assert total_time_on_test(data.sample)[1][1:] == approx(
        [np.minimum(x, t).sum() / x.sum() for t in np.unique(x)]
    )


def test_censored_statistics_are_integrals_against_kaplan_meier():
    data, peer = censored_sample(2)
    fit = qcapp.fit(data, "weibull")
    law = stats.weibull_min(fit.parameters["shape"], scale=fit.parameters["scale"])
    end = 1 if peer.cdf.evaluate(1e9) == 1 else law.cdf(data.lower.max())
    u = np.linspace(1e-9, end - 1e-9, 400_001)
    gap = peer.cdf.evaluate(law.ppf(u)) - u
    expected = [
        np.abs(gap).max(),
        *(30 * integrate.trapezoid(gap**2 / w, u) for w in (1, u * (1 - u))),
    ]
    assert list(goodness.statistics(fit).values())[:3] == approx(expected, rel=1e-3)


def test_bootstrap_p_value_agrees_with_stephens_formula_for_the_normal():
    fit = qcapp.fit(life_data("data/carbon_fibre_10mm.csv"), "normal")
    a = goodness.statistics(fit)["a_star"]
    assert 0.34 < a < 0.6
    expected = np.exp(0.9177 - 4.279 * a - 1.38 * a**2)
    assert goodness.bootstrap_test(fit, 2000).p_values["a_star"] == approx(expected, abs=0.03)


def test_a_bathtub_is_rejected_and_a_true_model_is_not():
    assert goodness.bootstrap_test(qcapp.fit(life_data("data/aarset_devices.csv")), 199).rejects
    large = LifeData.from_times(np.random.default_rng(0).weibull(2, 5000))
    assert not goodness.bootstrap_test(qcapp.fit(large), 199).rejects


def test_simulated_samples_keep_the_censoring():
    data = LifeData.from_times([3, 6, 10], [1, 1, 0], [2, 2, 16])
    draw, rng = (
        resampling.simulated(model("exponential:scale=20"), data.sample),
        np.random.default_rng(0),
    )
    samples = [draw(rng) for _ in range(500)]
    assert {(s.units, s.last_alive) for s in samples} == {(20, 10)}
    assert np.mean([s.failed for s in samples]) == approx(20 * (1 - np.exp(-0.5)), abs=0.3)
