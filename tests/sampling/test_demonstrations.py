import numpy as np
import pytest

from qcapp.sampling import demonstration
from tests.support import published

approx = pytest.approx


@published("success_run", "binomial_demonstration", "weibull_demonstration")
def test_published_demonstrations(given, exact):
    def run(failures=0, **settings):
        return demonstration.success_run(
            given["R"],
            given["C"],
            failures,
            shape=given.get("shape"),
            life=given.get("t_demo", 1),
            **settings,
        )

    times = np.ravel(
        given.get("lifetimes") or given.get("test_multiple") or given.get("t_test") or 1
    )
    found = [
        run(failures, test_time=time).items
        for failures in given.get("failures", [0])
        for time in times
    ]
    assert found == np.ravel(exact["n"]).tolist()
    assert "eta" not in exact or run().weibull_scale == approx(exact["eta"])
    assert "n_for_multiple" not in given or run(items=given["n_for_multiple"]).lifetimes == approx(
        exact["test_multiple_for_n"]
    )


@published("exponential_chi_square", "exponential_fixed_length")
def test_published_mtbf_tests(given, exact):
    if "theta0" in given:
        test = demonstration.mtbf_test(
            given["theta1"],
            1 - given["beta"],
            good_mtbf=given["theta0"],
            producer_risk=given["alpha"],
        )
        assert (test.total_time, test.failures) == approx((exact["T"], exact["c"]))
    elif "T" in given:
        one_sided = (1 + given["confidence_two_sided"]) / 2
        assert demonstration.mtbf_shown(given["T"], given["failures"], one_sided).mtbf == approx(
            exact["mtbf_lower"]
        )
    else:
        assert [
            demonstration.mtbf_test(given["mtbf"], given["C"], r).total_time
            for r in given["failures"]
        ] == approx(exact["T"])
