"""The commands that read a plan file: `oc` and `decide`."""

import click

from qcapp.cli.output import Answer, answering, split


@click.command()
@click.argument("plan_file", metavar="PLAN.json")
@answering
def oc(plan_file: str) -> Answer:
    """Print a plan's OC curve: its chance of accepting a lot of each quality."""
    from qcapp.project.plan_file import oc_to_json, read_plan
    from qcapp.reporting.sections.plan import plan_section

    plan = read_plan(plan_file)
    return Answer(lambda: {"oc": oc_to_json(plan)}, lambda: [plan_section(plan)], detail=True)


@click.command()
@click.argument("plan_file", metavar="PLAN.json")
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
@answering
def decide(
    plan_file: str, failures: str | None, failure_times: str | None, elapsed: float | None
) -> Answer:
    """Accept or reject a lot by a plan, or say that the test must go on."""
    from qcapp.project.plan_file import read_plan
    from qcapp.reporting.json_results import decision_json
    from qcapp.reporting.sections.plan import decision_section

    counts = None if failures is None else split(failures)
    times = None if failure_times is None else [split(part) for part in failure_times.split(";")]
    decision = read_plan(plan_file).decide(counts, elapsed, failure_times=times)
    return Answer(
        lambda: decision_json(decision), lambda: [decision_section(decision)], lambda: [decision]
    )


COMMANDS = (oc, decide)
