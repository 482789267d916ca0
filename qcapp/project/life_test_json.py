"""Life-test plans as JSON, and back."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from qcapp import checks
from qcapp.lifetime.catalogue import find_model
from qcapp.lifetime.distribution import Distribution
from qcapp.lifetime.quality import Quality
from qcapp.plain_json import records
from qcapp.sampling.group import GroupScheme
from qcapp.sampling.life_test import LifeTest
from qcapp.sampling.model_risk import Chances
from qcapp.sampling.plan import LifeTestPlan, Targets, Uncertainty
from qcapp.sampling.request import GUARDS, checked_risk
from qcapp.sampling.scheme import Scheme
from qcapp.sampling.sequential import SequentialScheme
from qcapp.sampling.staged import SingleScheme, TwoStageScheme

Stored = dict[str, Any]
SCHEMES: dict[str, Callable[[Stored], Scheme]] = {
    "group": lambda stored: GroupScheme.checked(
        stored["groups"], stored["group_size"], stored["acceptance_number"], stored["rule"]
    ),
    "single": lambda stored: SingleScheme.checked(
        stored["sample_size"], stored["acceptance_number"]
    ),
    "two-stage": TwoStageScheme.from_json,
    "sequential": SequentialScheme.from_json,
}


def to_json(plan: LifeTestPlan) -> Stored:
    test, targets = plan.test, plan.targets
    return {
        "kind": plan.kind,
        **plan.scheme.to_json(),
        "sample_size": plan.sample_size,
        "instructions": plan.instructions,
        "consumer_risk": plan.consumer_risk,
        "producer_risk": plan.producer_risk,
        "consumer_risk_range": plan.risk_range("consumer"),
        "producer_risk_range": plan.risk_range("producer"),
        "model": test.life.model,
        "parameters": test.life.parameters,
        "quality": test.quality.name,
        "specified_life": test.specified_life,
        "test_time": test.test_time,
        "unit": test.unit,
        "acceleration": test.acceleration,
        "good_ratio": targets.good_ratio,
        "target_consumer_risk": targets.consumer_risk,
        "target_producer_risk": targets.producer_risk,
        "guard": targets.guard,
        "warnings": plan.warnings,
        "oc": oc_to_json(plan),
        "uncertainty": asdict(plan.uncertainty) if plan.uncertainty else None,
    }


def oc_to_json(plan: LifeTestPlan) -> list[Stored]:
    ratios = plan.oc_ratios
    columns = {
        "ratio": ratios,
        "failure_probability": plan.test.failure_probability(ratios),
        "accept_probability": plan.accept_probability(ratios),
        "expected_sample": plan.expected_sample(ratios),
    }
    return records(columns)


def from_json(stored: Stored) -> LifeTestPlan:
    test = LifeTest(
        Distribution(find_model(stored["model"]), stored["parameters"]),
        Quality.parse(stored["quality"]),
        stored["specified_life"],
        stored["test_time"],
        stored["unit"],
        stored["acceleration"],
    )
    targets = Targets(
        checks.above(stored["good_ratio"], 1, "good_ratio"),
        checked_risk(stored["target_consumer_risk"], "target_consumer_risk"),
        checked_risk(stored["target_producer_risk"], "target_producer_risk"),
        checks.one_of(stored["guard"], GUARDS, "guard"),
    )
    scheme = SCHEMES[checks.one_of(stored["kind"], SCHEMES, "kind")](stored)
    uncertainty = None
    if stored["uncertainty"] is not None:
        models = tuple(_chances(model) for model in stored["uncertainty"]["models"])
        uncertainty = Uncertainty(models, _chances(stored["uncertainty"]["band"]))
    warnings = tuple(str(warning) for warning in stored["warnings"])
    return LifeTestPlan(test, scheme, targets, warnings, stored_uncertainty=uncertainty)


def _chances(stored: Stored) -> Chances:
    ratios = tuple(checks.positive(ratio, "ratio") for ratio in stored["ratios"])
    columns = [tuple(map(float, stored[key])) for key in ("estimate", "low", "high")]
    if len(ratios) < 2 or any(
        len(c) != len(ratios) or not all(0 <= p <= 1 for p in c) for c in columns
    ):
        raise ValueError
    return Chances(str(stored["model"]), ratios, *columns)
