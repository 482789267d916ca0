import numpy as np
import pytest
from scipy import stats

import qcapp
from qcapp.reliability.suppliers import compare_suppliers
from tests.support import life_data

approx = pytest.approx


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
