"""The commands about lots: `oc`, `decide` and `lots`."""

from typing import TYPE_CHECKING, Any

import click

from qcapp.cli.inputs import importing
from qcapp.cli.output import Answer, answering, say, split
from qcapp.errors import InputError
from qcapp.importing.options import ImportOptions
from qcapp.reporting.section import Heading

if TYPE_CHECKING:
    from qcapp.project.plan_file import Plan
    from qcapp.sampling.decision import Decision
    from qcapp.sampling.inspection import Inspection

PLAN_FILE = click.argument("plan_file", metavar="PLAN.json")


@click.command()
@PLAN_FILE
@answering
def oc(plan_file: str) -> Answer:
    """Print a plan's OC curve: its chance of accepting a lot of each quality."""
    from qcapp.project.plan_file import plan_to_json, read_plan
    from qcapp.reporting.sections.any_plan import section_of_plan

    plan = read_plan(plan_file)
    return Answer(
        lambda: {"oc": plan_to_json(plan)["oc"]}, lambda: [section_of_plan(plan)], detail=True
    )


@click.command()
@PLAN_FILE
@click.option(
    "--failures",
    metavar="LIST",
    help="One count for each group, stage or sample that has finished.",
)
@click.option(
    "--failure-times", metavar="LIST", help='Instead, their times: "120,340;;95" is three groups.'
)
@click.option(
    "--elapsed", metavar="TIME", help="The time on test so far, if the test is still running."
)
@click.option("--measurements", metavar="FILE", help="For a variables plan.")
@click.option(
    "--record",
    metavar="PROJECT",
    help="Add the verdict to this lot log, under --supplier, --part and --lot.",
)
@click.option("--date", help="Of the record.  [default: today]")
@click.option("--inspector", default="")
@click.option("--note", default="")
@click.option("--resubmitted", is_flag=True, help="The lot was rejected before, and has come back.")
@click.option("--corrects", type=int, metavar="ENTRY", help="The entry that this record replaces.")
@answering
@importing
def decide(
    plan_file: str, heading: Heading, reading: ImportOptions, record: str | None, **given: Any
) -> Answer:
    """Accept or reject a lot by a plan, or say that the test must go on."""
    from qcapp.project.plan_file import read_plan
    from qcapp.reporting.json_results import decision_json
    from qcapp.reporting.sections.any_plan import section_of_decision

    results = {
        key: given.pop(key) for key in ("failures", "failure_times", "elapsed", "measurements")
    }
    decision = _decision(
        read_plan(plan_file), {k: v for k, v in results.items() if v is not None}, reading
    )
    recorded = {}
    if record is not None:
        recorded["entry"] = _record(record, decision, {**vars(heading), **given})
        say(f"Recorded as entry {recorded['entry']} in {record}.")
    elif any(given.values()):
        raise InputError(
            f"--{next(key for key in given if given[key])} belongs to a record: add --record"
            " PROJECT."
        )
    return Answer(
        lambda: decision_json(decision) | recorded,
        lambda: [section_of_decision(decision)],
        lambda: [decision],
    )


def _decision(
    plan: "Plan", results: dict[str, Any], reading: ImportOptions
) -> "Decision | Inspection":
    from qcapp.importing.reading import Reading
    from qcapp.sampling.plan import LifeTestPlan

    wanted = "measurements" if plan.kind == "variables" else "failures"
    allowed = {wanted, "failure_times", "elapsed"} if isinstance(plan, LifeTestPlan) else {wanted}
    if not results or results.keys() - allowed:
        raise InputError(f"This plan is decided by --{wanted}: {plan.instructions}")
    counts = split(results["failures"]) if "failures" in results else None
    if isinstance(plan, LifeTestPlan):
        times = (
            [split(part) for part in results["failure_times"].split(";")]
            if "failure_times" in results
            else None
        )
        return plan.decide(counts, results.get("elapsed"), failure_times=times)
    if counts is not None:
        return plan.decide(counts)
    extraction = Reading.of_file(results["measurements"], reading).extraction()
    values = extraction.measurements()
    for note in extraction.notes:
        say(f"Note: {note}")
    return plan.decide(values)


def _record(path: str, decision: "Decision | Inspection", details: dict[str, Any]) -> int:
    from qcapp.project.database import Project
    from qcapp.project.lot_log import LotDetails, check, objections, record

    lot = LotDetails(**details)
    check(decision, lot)
    # A correction needs its original, so it never starts a new project.
    project = Project.open_or_create(path) if lot.corrects is None else Project(path)
    for objection in objections(project, decision.plan, lot):
        say(f"Warning: {objection}")
    return record(project, decision, lot)


@click.command()
@click.argument("project")
@click.option("--from", "since", default="", metavar="DATE")
@click.option("--to", "until", default="", metavar="DATE")
@answering
def lots(project: str, heading: Heading, since: str, until: str) -> Answer:
    """List a PROJECT's lot log, filtered by --supplier, --part, --lot and date."""
    from qcapp.project import lot_log
    from qcapp.project.database import Project
    from qcapp.reporting.json_calculators import log_json
    from qcapp.reporting.sections.lots import log_section

    opened = Project(project)
    log = lot_log.extract(opened, lot_log.LotFilter(**vars(heading), since=since, until=until))
    due = lot_log.switching(opened, heading.supplier, heading.part)
    return Answer(
        lambda: log_json(log, due),
        lambda: [log_section(log, due)],
        lambda: [log_section(log, due, full=True)],
    )


COMMANDS = (oc, decide, lots)
