"""The commands `plan demonstration` and `plan mtbf`."""

from typing import Any

import click

from qcapp.cli.output import Answer, answering
from qcapp.errors import InputError


@click.command()
@click.option("--reliability", required=True, help="The reliability to be shown.")
@click.option("--confidence", default="0.95")
@click.option("--failures", default="0", help="The failures allowed.")
@click.option("--life", help="The life at which it is to be shown.")
@click.option("--shape", help="The Weibull shape, to trade items against time.")
@click.option("--test-time", help="How long each item runs.  [default: the life]")
@click.option("--items", help="The items there are; gives the test time.")
@click.option("--unit", default="", help="The unit of time, for labels.")
@answering
def demonstration(**given: Any) -> Answer:
    """A success run: the items, or the time, that show a reliability."""
    from qcapp.reporting.json_results import demonstration_json
    from qcapp.reporting.sections.demonstration import success_run_section
    from qcapp.sampling.demonstration import success_run

    run = success_run(**given)
    return Answer(lambda: demonstration_json(run), lambda: [success_run_section(run)])


@click.command()
@click.option("--mtbf", help="The MTBF to be shown.")
@click.option(
    "--total-time", help="Instead, the total time of a test; gives the MTBF that it shows."
)
@click.option("--confidence", default="0.90", help="One minus the consumer's risk.")
@click.option("--failures", help="The failures allowed.  [default: 0, or what --good-mtbf needs]")
@click.option("--good-mtbf", help="An MTBF that should pass.")
@click.option("--producer-risk", default="0.05", help="Of failing at the good MTBF.")
@click.option("--unit", default="", help="The unit of time, for labels.")
@answering
def mtbf(total_time: str | None, **given: Any) -> Answer:
    """An exponential MTBF test, with one risk or two."""
    from qcapp.reporting.json_results import demonstration_json
    from qcapp.reporting.sections.demonstration import mtbf_section
    from qcapp.sampling.demonstration import mtbf_shown, mtbf_test

    if (total_time is None) == (given["mtbf"] is None) or (total_time and given["good_mtbf"]):
        raise InputError("Give either --mtbf, with or without --good-mtbf, or --total-time.")
    if total_time is None:
        test = mtbf_test(**given)
    else:
        test = mtbf_shown(total_time, given["failures"], given["confidence"], given["unit"])
    return Answer(lambda: demonstration_json(test), lambda: [mtbf_section(test)])
