"""The sections for a plan or a decision of either family: life test or inspection."""

from collections.abc import Sequence
from typing import Any

from qcapp.project.plan_file import Plan
from qcapp.reporting.section import Section
from qcapp.reporting.sections.inspection import (
    inspected_section,
    inspection_name,
    inspection_section,
)
from qcapp.reporting.sections.plan import decision_section, plan_section, short_name
from qcapp.sampling.decision import Decision
from qcapp.sampling.inspection import Inspection
from qcapp.sampling.plan import LifeTestPlan


def name_of(plan: Plan) -> str:
    return short_name(plan) if isinstance(plan, LifeTestPlan) else inspection_name(plan)


def section_of_plan(plan: Plan, others: Sequence[Any] = ()) -> Section:
    return (
        plan_section(plan, others)
        if isinstance(plan, LifeTestPlan)
        else inspection_section(plan, others)
    )


def section_of_decision(decision: Decision | Inspection, others: Sequence[Any] = ()) -> Section:
    if isinstance(decision, Decision):
        return decision_section(decision, others)
    return inspected_section(decision, others)
