"""Inspection plans as JSON, and back."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from qcapp import checks
from qcapp.plain_json import records
from qcapp.sampling import standard
from qcapp.sampling.attributes import AttributePlan, StandardPlan, count_law
from qcapp.sampling.inspection import InspectionPlan, Levels, checked_lot_size
from qcapp.sampling.sequential import SequentialScheme
from qcapp.sampling.staged import SingleScheme, StagedScheme, TwoStageScheme
from qcapp.sampling.variables import MOST_MEASUREMENTS, VariablesPlan, checked_limits

Stored = dict[str, Any]
_SAMPLINGS: dict[str, Callable[[Stored], StagedScheme]] = {
    "single": lambda stored: SingleScheme(*_counts(stored, "sample_size", "acceptance_number")),
    "double": TwoStageScheme.from_json,
    "sequential": SequentialScheme.from_json,
}


def to_json(plan: InspectionPlan) -> Stored:
    own: Stored = {}
    if isinstance(plan, VariablesPlan):
        own = {name: getattr(plan, name) for name in ("k", "sigma", "lower_limit", "upper_limit")}
    elif isinstance(plan, AttributePlan):
        sampling = {"two-stage": "double", "aql": "single"}.get(plan.scheme.kind, plan.scheme.kind)
        own = {"sampling": sampling, "distribution": plan.scheme.law.name, **plan.scheme.to_json()}
    if isinstance(plan, StandardPlan):
        own |= {name: getattr(plan, name) for name in ("aql", "level", "inspection", "code_letter")}
    fractions = plan.oc_fractions
    columns = {
        "fraction_nonconforming": fractions,
        "accept_probability": plan.accept_probability(fractions),
        "outgoing_quality": plan.outgoing_quality(fractions),
        "total_inspection": plan.total_inspection(fractions),
        "expected_sample": plan.expected_sample(fractions),
    }
    return {
        "kind": plan.kind,
        "sample_size": plan.sample_size,
        **own,
        "instructions": plan.instructions,
        "consumer_risk": plan.consumer_risk,
        "producer_risk": plan.producer_risk,
        "limiting_quality": plan.fraction_accepted(0.1),
        "outgoing_quality_limit": plan.outgoing_limit[0],
        "lot_size": plan.lot_size,
        "good": plan.levels.good,
        "bad": plan.levels.bad,
        "target_consumer_risk": plan.levels.consumer_risk,
        "target_producer_risk": plan.levels.producer_risk,
        "warnings": plan.warnings,
        "oc": records(columns),
    }


def _counts(stored: Stored, size: str, *limits: str) -> list[int]:
    return [
        checks.whole(stored[size], size),
        *(checks.whole(stored[key], key, 0) for key in limits),
    ]


def _levels(stored: Stored) -> Levels:
    return Levels.checked(
        *(stored[key] for key in ("good", "bad", "target_consumer_risk", "target_producer_risk"))
    )


def _lot_size(stored: Stored) -> int | None:
    lot = checked_lot_size(stored["lot_size"])
    if lot is not None and lot < stored["sample_size"]:
        raise checks.refuse("lot_size", "at least the sample size", lot)
    return lot


def _attribute(stored: Stored) -> InspectionPlan:
    lot = _lot_size(stored)
    scheme = _SAMPLINGS[checks.one_of(stored["sampling"], _SAMPLINGS, "sampling")](stored)
    return AttributePlan(
        _levels(stored), lot, replace(scheme, law=count_law(stored["distribution"], lot))
    )


def _standard(stored: Stored) -> InspectionPlan:
    """With the numbers that were stored, even if a table is corrected later."""
    lot = _lot_size(stored)
    items, accept, reject = _counts(stored, "sample_size", "acceptance_number", "rejection_number")
    checks.above(reject, accept, "rejection_number")
    return StandardPlan(
        Levels(checks.positive(stored["good"], "good"), checks.positive(stored["bad"], "bad")),
        lot,
        standard.StandardScheme(items, accept, reject, law=count_law(stored["distribution"], lot)),
        standard.checked_aql(stored["aql"]),
        checks.one_of(stored["level"], standard.LEVELS, "level"),
        checks.one_of(stored["inspection"], standard.INSPECTIONS, "inspection"),
        checks.one_of(stored["code_letter"], tuple(standard.LETTERS), "code_letter"),
    )


def _variables(stored: Stored) -> InspectionPlan:
    return VariablesPlan(
        _levels(stored),
        _lot_size(stored),
        checks.whole(
            stored["sample_size"], "sample_size", 1 + (stored["sigma"] is None), MOST_MEASUREMENTS
        ),
        checks.finite(stored["k"], "k"),
        *checked_limits(stored["sigma"], stored["lower_limit"], stored["upper_limit"]),
    )


READERS = {"attribute": _attribute, "aql": _standard, "variables": _variables}
