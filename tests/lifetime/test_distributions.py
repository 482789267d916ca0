import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import qcapp
from qcapp.lifetime.catalogue import MODELS
from qcapp.lifetime.model import Domain, Role
from qcapp.lifetime.spec import Spec
from tests.support import model, reference, typical

VALUES = reference("distribution_values.csv")
EVERY_MODEL = pytest.mark.parametrize("definition", MODELS.values(), ids=MODELS)


@pytest.mark.parametrize("spec", list(dict.fromkeys(row["model"] for row in VALUES)))
def test_values_match_300_digit_arithmetic(spec):
    life = model(spec)
    x, cdf, sf, pdf = np.array(
        [[float(r[k]) for k in ("x", "cdf", "sf", "pdf")] for r in VALUES if r["model"] == spec]
    ).T
    np.testing.assert_allclose([life.cdf(x), life.sf(x), life.pdf(x)], [cdf, sf, pdf], rtol=1e-9)
    np.testing.assert_allclose(life.hazard(x), pdf / sf, rtol=1e-9)
    np.testing.assert_allclose(np.where(cdf < 0.5, life.ppf(cdf), life.isf(sf)), x, rtol=1e-8)


@EVERY_MODEL
@pytest.mark.parametrize("seed", [0, 1])
def test_every_model_obeys_the_identities(definition, seed):
    rng = np.random.default_rng(seed)
    wobble = {Domain.POSITIVE: (0.5, 2)}
    life = Spec(
        definition,
        {
            p.name: p.typical * rng.uniform(*wobble.get(p.domain, (0.6, 1.2)))
            for p in definition.parameters
        },
    ).distribution()
    share = life.cdf(np.inf)
    u = share * np.array([0.001, 0.1, 0.5, 0.9, 0.99])
    x = life.ppf(u)
    np.testing.assert_allclose(life.cdf(x), u, rtol=1e-8)
    np.testing.assert_allclose(life.cdf(x) + life.sf(x), 1, rtol=1e-14)
    areas = [integrate.fixed_quad(life.pdf, a, b, n=200)[0] for a, b in pairwise(x[1:])]
    np.testing.assert_allclose(areas, np.diff(u[1:]), rtol=1e-6)
    drawn = life.rvs(2000, seed)
    assert stats.kstest(life.cdf(drawn[np.isfinite(drawn)]) / share, "uniform").pvalue > 1e-4
    np.testing.assert_allclose(life.stretched(60).cdf(60 * x), u, rtol=1e-8)


@EVERY_MODEL
def test_ends_of_the_support_give_no_nan(definition):
    life = typical(definition)
    x = np.array([-np.inf, -1, 0, 1e-300, 1e300, np.inf])
    assert np.all(np.diff(life.cdf(x)) >= 0)
    assert life.cdf(-np.inf) == 0
    assert np.all(life.pdf(x) >= 0)
    assert np.isnan(life.cdf(np.nan))


@EVERY_MODEL
def test_declared_tail_index_is_the_slope_of_the_tail(definition):
    life = typical(definition)
    index = float(definition.tail_index(life.parameters))
    near, far = life.log_odds([1e40, 1e50])
    slope = math.inf if far == math.inf else (far - near) / math.log(1e10)
    assert slope == pytest.approx(index, abs=1e-6) if index < math.inf else slope > 100


def test_the_limited_failure_weibull_is_a_share_of_the_weibull():
    life, peer = model("weibull-lfp:shape=2,scale=5,fraction=0.3"), stats.weibull_min(2, 0, 5)
    x = np.array([1e-3, 2, 9])
    np.testing.assert_allclose([life.cdf(x), life.pdf(x)], [0.3 * peer.cdf(x), 0.3 * peer.pdf(x)])
    assert life.ppf([0.15, 0.31]) == pytest.approx([peer.median(), math.inf])


@pytest.mark.parametrize(
    ("spec", "peer"),
    [
        ("lognormal3:mu=1,sigma=0.7,threshold=4", stats.lognorm(0.7, 4, math.e)),
        ("gamma3:shape=2.5,scale=3,threshold=4", stats.gamma(2.5, 4, 3)),
        ("burr12-4:c=2,k=3,scale=5,threshold=4", stats.burr12(2, 3, 4, 5)),
        ("gen-gamma:mu=1,sigma=0.5,q=0", stats.lognorm(0.5, 0, math.e)),
        ("gen-gamma:mu=1,sigma=0.5,q=-1", stats.invweibull(2, 0, math.e)),
        ("gamma:shape=200000,scale=1", stats.gamma(200000)),
        ("gamma:shape=0.02,scale=1", stats.gamma(0.02)),
    ],
)
def test_models_without_reference_rows_match_scipy(spec, peer):
    life, u = model(spec), np.array([1e-4, 0.2, 0.5, 0.999])
    x = peer.ppf(u)
    np.testing.assert_allclose(
        [life.cdf(x), life.pdf(x), life.ppf(u)], [u, peer.pdf(x), x], rtol=1e-7
    )
    assert life.mean() == pytest.approx(peer.mean(), rel=1e-7)


@pytest.mark.parametrize(("shape", "density"), [(0.5, math.inf), (1, 0.25), (2, 0)])
def test_density_at_the_start_is_its_limit(shape, density):
    assert qcapp.distribution("weibull", shape=shape, scale=4).pdf(0) == pytest.approx(density)


@given(st.floats(1.001, 20))
def test_a_mean_that_barely_exists_is_exact(shape):
    angle = math.pi / shape
    life = qcapp.distribution("loglogistic", shape=shape, scale=1)
    assert life.mean() == pytest.approx(angle / math.sin(angle), rel=1e-8)


def test_every_model_has_a_parameter_in_the_unit_of_time():
    assert all(set(m.names) - set(m.having(Role.SLOPE, Role.SHAPE)) for m in MODELS.values())


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("weibul", "Did you mean weibull"),
        ("weibull:shape=-1,scale=2", "shape must be greater than 0, not -1"),
        ("weibull:shape=2", "needs a value for scale"),
        ("weibull:beta=2", "no parameter 'beta'"),
        ("weibull:shape=two", "'two'"),
        ("weibull:shape=2,5", "'5' is not name=value"),
        ("weibull:shape=2,shape=3", "twice"),
        ("gen-pf:a=1,threshold=5,upper=2", "above the threshold"),
    ],
)
def test_a_bad_model_is_refused_by_name(spec, words):
    with pytest.raises(qcapp.InputError, match=words):
        model(spec)
