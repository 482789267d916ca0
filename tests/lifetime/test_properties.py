import math

import numpy as np
import pytest
from scipy import special, stats

from qcapp.lifetime.catalogue import MODELS
from qcapp.lifetime.exploration import Exploration
from qcapp.lifetime.properties import Properties
from tests.support import model, reference, typical


@pytest.mark.parametrize("case", reference("properties.json"), ids=lambda case: case["model"])
def test_reference_properties(case):
    found = Exploration.checked(model(case["model"]), time=case["age"]).properties()
    found["renyi_entropy_2"] = found["renyi_entropy"]
    for key in case.keys() - {"model", "age"}:
        assert found[key][1] == pytest.approx(case[key], rel=1e-6), key


def test_gamma_against_closed_forms():
    k, scale, t = 2.5, 3.0, 4.0
    of, peer = Properties(model("gamma:shape=2.5,scale=3")), stats.gamma(k, scale=scale)
    mean, p = k * scale, np.array([0.1, 0.6])
    second = peer.moment(2) * special.gammainc(k + 2, t / scale)
    expected = [
        (of.raw_moment(3), peer.moment(3)),
        (of.cumulant(4), 6 * k * scale**4),
        (of.mode, (k - 1) * scale),
        (of.mgf(0.2), (1 - 0.2 * scale) ** -k),
        (of.mgf(-2), (1 + 2 * scale) ** -k),
        (of.incomplete_moment(2, t), second),
        (of.conditional_moment(2, t), (peer.moment(2) - second) / peer.sf(t)),
        (of.mean_deviation(mean), 2 * scale * k**k * math.exp(-k) / math.gamma(k)),
        (of.mean_inactivity_time(t), t - mean * special.gammainc(k + 1, t / scale) / peer.cdf(t)),
        (of.reversed_hazard(t), peer.pdf(t) / peer.cdf(t)),
        (of.mills_ratio(t), peer.sf(t) / peer.pdf(t)),
        (of.shannon_entropy, peer.entropy()),
        (of.lorenz(p), special.gammainc(k + 1, peer.ppf(p) / scale)),
    ]
    for found, exact in expected:
        assert found == pytest.approx(exact, rel=1e-5)


@pytest.mark.parametrize(
    ("spec", "quantity"),
    [
        ("loglogistic:shape=1,scale=1", lambda of: of.mean),
        ("burr12:c=2,k=1,scale=1", lambda of: of.sd),
        ("tihtbxii:theta=0.5,c=2,k=4,scale=1", lambda of: of.kurtosis),
        ("gen-gamma:mu=0,sigma=1,q=-1.5", lambda of: of.mean_residual_life(1)),
        ("weibull-lfp:shape=2,scale=1,fraction=0.9", lambda of: of.mean),
        ("weibull:shape=0.5,scale=1", lambda of: of.extropy),
        ("lomax:shape=1,scale=1", lambda of: of.renyi_entropy(0.5)),
        ("kum-pf:c=0.4,shape=2,upper=1", lambda of: of.renyi_entropy(2)),
        ("lognormal:mu=0,sigma=0.01", lambda of: of.mgf(0.1)),
        ("weibull:shape=0.99,scale=1", lambda of: of.mgf(0.01)),
        ("exponential:scale=2", lambda of: of.mgf(0.5)),
        ("power:shape=2,upper=1", lambda of: of.mean_residual_life(2)),
    ],
)
def test_what_does_not_exist_is_no_number(spec, quantity):
    assert not math.isfinite(quantity(Properties(model(spec))))


def test_a_mean_that_does_not_exist_is_infinite():
    assert model("lomax:shape=1,scale=1").mean() == math.inf


def test_residual_life_far_in_the_tail():
    assert Properties(model("exponential:scale=2")).mean_residual_life(1e5) == pytest.approx(2)


@pytest.mark.parametrize(
    ("spec", "mode"),
    [
        ("weibull3:shape=0.7,scale=1,threshold=5", 5),
        ("exponential:scale=3", 0),
        ("power:shape=2,upper=7", 7),
    ],
)
def test_a_mode_at_an_end_is_that_end(spec, mode):
    assert Properties(model(spec)).mode == mode


@pytest.mark.parametrize("definition", MODELS.values(), ids=MODELS)
def test_every_model_splits_its_mean_at_any_time(definition):
    asked = Exploration.checked(typical(definition))
    first = asked.moments()[0]
    whole = first["incomplete"] + asked.life.sf(asked.time) * first["conditional"]
    assert whole == pytest.approx(asked.properties()["mean"][1], rel=1e-8)
