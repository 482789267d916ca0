"""The `plan` commands for incoming inspection."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from qcapp.cli.output import Answer, answering, options
from qcapp.errors import InputError, NoPlanError
from qcapp.reporting.section import Heading

if TYPE_CHECKING:
    from qcapp.sampling.inspection import InspectionPlan, Levels

TWO_POINTS = options(
    click.option(
        "--good", required=True, help="The fraction nonconforming of a lot that should pass."
    ),
    click.option(
        "--bad", required=True, help="The fraction nonconforming of a lot that should fail."
    ),
    click.option("--consumer-risk", default="0.10", help="Of accepting a bad lot."),
    click.option("--producer-risk", default="0.05", help="Of rejecting a good lot."),
    click.option("--lot-size", help="The items in a lot."),
)


def _levels(given: dict[str, Any]) -> "Levels":
    from qcapp.sampling.inspection import Levels

    return Levels.checked(
        *(given.pop(key) for key in ("good", "bad", "consumer_risk", "producer_risk"))
    )


def _answer(plan: "InspectionPlan", advice: str = "", objections: Sequence[str] = ()) -> Answer:
    from qcapp.project.plan_file import plan_to_json
    from qcapp.reporting.section import Section
    from qcapp.reporting.sections.inspection import inspection_section

    def sections() -> list[Section]:
        section = inspection_section(plan)
        sentences = [advice] * bool(advice) + list(section.sentences)
        return [replace(section, sentences=sentences, warnings=[*section.warnings, *objections])]

    switching = {"switching": advice, "warnings": [*plan.warnings, *objections]} if advice else {}
    return Answer(lambda: plan_to_json(plan) | switching, sections)


@click.command()
@TWO_POINTS
@click.option("--distribution", default="binomial", help="binomial, poisson or hypergeometric.")
@click.option("--sampling", default="single", help="single, double, sequential or zero-acceptance.")
@answering
def attribute(**given: Any) -> Answer:
    """Inspection by counting nonconforming items, from two risk points."""
    from qcapp.sampling.attributes import design_attribute_plan

    return _answer(design_attribute_plan(_levels(given), **given))


@click.command()
@TWO_POINTS
@click.option("--sigma", help="The standard deviation, if it is known.")
@click.option("--lower-limit")
@click.option("--upper-limit")
@answering
def variables(**given: Any) -> Answer:
    """Inspection by measuring (the k method), from two risk points."""
    from qcapp.sampling.variables import design_variables_plan

    return _answer(design_variables_plan(_levels(given), **given))


@click.command()
@click.option("--lot-size", required=True)
@click.option("--aql", required=True, help="In percent, as the standard has it.")
@click.option("--level", default="II", help="I, II, III, or S-1 to S-4.")
@click.option(
    "--inspection", help="normal, tightened or reduced.  [default: normal, or what is due]"
)
@click.option(
    "--project",
    metavar="FILE",
    help="With --supplier and --part: apply the switching rules to its log.",
)
@click.option("--history", metavar="LETTERS", help="Earlier lots, oldest first, such as ARAR.")
@answering
def aql(
    heading: Heading, project: str | None, history: str | None, inspection: str | None, **given: Any
) -> Answer:
    """MIL-STD-105E single sampling."""
    from qcapp.project.database import Project
    from qcapp.project.lot_log import standard_history
    from qcapp.sampling.attributes import standard_plan
    from qcapp.sampling.switching import STOPPED, parse_history, switching_after

    if project is not None and not (heading.supplier and heading.part):
        raise InputError("The switching rules go by supplier and part: give --supplier and --part.")
    logged = standard_history(Project(project), heading.supplier, heading.part) if project else ()
    due = switching_after([*parse_history(history or ""), *logged])
    if inspection is None and due.inspection == STOPPED:
        raise NoPlanError(due.advice)
    plan = standard_plan(**given, inspection=inspection or due.inspection)
    if not (project or history):
        return _answer(plan)
    return _answer(plan, due.advice, due.objections(plan.inspection))


COMMANDS = (attribute, variables, aql)
