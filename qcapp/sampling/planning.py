"""From a request to a life-test plan of any kind."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from qcapp import checks
from qcapp.errors import InputError, NoPlanError
from qcapp.estimation.description import quantiles
from qcapp.estimation.life_data import LifeData
from qcapp.estimation.life_model import LifeModel
from qcapp.sampling import remedies
from qcapp.sampling.cautions import cautions
from qcapp.sampling.design import RiskPoints, design_group, design_single, groups_for_consumer
from qcapp.sampling.group import GroupScheme
from qcapp.sampling.plan import LifeTestPlan, Targets
from qcapp.sampling.request import LARGEST_RATIO, PlanRequest
from qcapp.sampling.scheme import MOST_ITEMS, Scheme
from qcapp.sampling.sequential import design_sequential
from qcapp.sampling.two_stage import design_two_stage
from qcapp.wording import rounded

DESIGNERS: dict[str, Callable[[RiskPoints, PlanRequest], Scheme | None]] = {
    "group": lambda points, request: design_group(points, request.group_size, request.rule),
    "single": lambda points, request: design_single(points),
    "two-stage": lambda points, request: design_two_stage(points, request.group_size),
    "sequential": lambda points, request: design_sequential(points, request.group_size),
}


def design_group_plan(
    life: LifeModel,
    *,
    specified_life: float,
    test_time: float,
    good_ratio: float,
    group_size: int,
    quality: str = "median",
    consumer_risk: float = 0.10,
    producer_risk: float = 0.05,
    rule: str = "per-group",
    guard: str = "none",
    unit: str = "",
) -> LifeTestPlan:
    """The plan with the fewest groups that holds both risks, from a model, a fit or a ranking."""
    request = PlanRequest.of(
        life,
        specified_life=specified_life,
        test_time=test_time,
        good_ratio=good_ratio,
        group_size=group_size,
        quality=quality,
        consumer_risk=consumer_risk,
        producer_risk=producer_risk,
        rule=rule,
        guard=guard,
        unit=unit,
    )
    return design_plan(request)


def design_plan(request: PlanRequest, kind: str = "group") -> LifeTestPlan:
    scheme = DESIGNERS[checks.one_of(kind, DESIGNERS, "kind")](request.points, request)
    if scheme is None:
        # Every other kind has a plan just when the total rule has.
        as_group = request if kind == "group" else request.changed(rule="total")
        as_group = as_group.changed(group_size=1) if kind == "single" else as_group
        raise NoPlanError(remedies.why_no_plan(as_group), remedies.nearest(as_group))
    return plan_for(request, scheme)


def plan_for(request: PlanRequest, scheme: Scheme) -> LifeTestPlan:
    targets = Targets(
        request.good_ratio, request.consumer_risk, request.producer_risk, request.guard
    )
    plan = LifeTestPlan(request.test, scheme, targets, request=request)
    return replace(plan, warnings=cautions(plan, request))


def suggested_life(data: LifeData) -> float:
    """A round specified life that a supplier with these data would usually meet, to start from."""
    failures = data.sample.nominal_failures
    typical = float(quantiles(failures, 0.5)) if len(failures) else data.sample.last_alive or 2.0
    return rounded(typical / 2, 1, up=False)


def cheaper_rule(plan: LifeTestPlan) -> LifeTestPlan | None:
    """The group plan under the other rule, where it holds the same risks with fewer items."""
    if plan.request is None or not isinstance(plan.scheme, GroupScheme):
        return None
    other = plan.request.changed(rule="total" if plan.rule == "per-group" else "per-group")
    scheme = design_group(plan.request.points, plan.group_size, other.rule)
    return plan_for(other, scheme) if scheme and scheme.groups < plan.groups else None


def consumer_plan(request: PlanRequest, acceptance_number: Any) -> LifeTestPlan:
    """The older design: the fewest groups that hold the consumer's risk with this c.

    The good ratio becomes the smallest that passes with the producer's risk.
    """
    size, rule = request.group_size, request.rule
    most = (size if rule == "per-group" else MOST_ITEMS) - 1
    c = checks.whole(acceptance_number, "acceptance_number", 0, most)
    if request.guard == "both":
        raise InputError(
            "This design holds only the consumer's risk, so only that can be guarded.",
            field="guard",
        )
    groups = int(groups_for_consumer(request.points, size, np.asarray(c), rule))
    if groups * size > MOST_ITEMS:
        raise NoPlanError(
            f"No plan of up to {MOST_ITEMS:,} items holds the consumer's risk with an acceptance "
            f"number of {c:,}. Test for longer, or allow fewer failures."
        )
    return _with_passing_ratio(request, GroupScheme(groups, size, c, rule))


def typed_plan(
    request: PlanRequest, groups: Any, acceptance_number: Any, good_ratio: Any = None
) -> LifeTestPlan:
    """The user's own plan, with the risks that it happens to have."""
    scheme = GroupScheme.checked(groups, request.group_size, acceptance_number, request.rule)
    request = request.changed(guard="none")
    if good_ratio is None:
        return _with_passing_ratio(request, scheme)
    return plan_for(request.changed(good_ratio=good_ratio), scheme)


def _with_passing_ratio(request: PlanRequest, scheme: Scheme) -> LifeTestPlan:
    """The plan, with the smallest ratio that passes as its good ratio."""
    ratio = plan_for(request, scheme).ratio_accepted(1 - request.producer_risk)
    ratio = float(np.clip(rounded(ratio, 4, up=True), 1.001, LARGEST_RATIO))
    return plan_for(request.changed(good_ratio=ratio), scheme)
