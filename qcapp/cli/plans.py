"""The `plan` commands for life tests."""

import functools
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import click

from qcapp.cli import inspection
from qcapp.cli.demonstration import demonstration, mtbf
from qcapp.cli.inputs import importing, life_model, model_options
from qcapp.cli.output import Answer, Command, answering, options, split
from qcapp.importing.options import ImportOptions

if TYPE_CHECKING:
    from qcapp.estimation.life_model import LifeModel
    from qcapp.reporting.section import Section
    from qcapp.sampling.plan import LifeTestPlan
    from qcapp.sampling.request import PlanRequest


@click.group(commands=[demonstration, mtbf, *inspection.COMMANDS])
def plan() -> None:
    """Design an acceptance plan. With --json, a plan for lots is printed as a plan file."""


GOOD_RATIO = click.option(
    "--good-ratio", required=True, help="A lot this many times as good should pass."
)
GROUP_SIZE = click.option("--group-size", required=True, help="The items that one tester holds.")
RULE = click.option("--rule", default="per-group", help="per-group or total.")
ACCEPTANCE_NUMBER = click.option("--acceptance-number", required=True, help="The failures allowed.")
QUALITY = click.option("--quality", default="median", help="median, mean, or a B-life such as b10.")
GUARD = click.option(
    "--guard",
    default="none",
    help="none, consumer or both: design against the fitted shape's bounds.",
)
LIMITS = options(
    click.option("--testers", help="The most testers there are."),
    click.option("--most-items", help="The most items that can be spent."),
    click.option("--most-time", help="The most clock time there is."),
)
_OF_A_REQUEST = (
    "specified_life",
    "test_time",
    "quality",
    "consumer_risk",
    "producer_risk",
    "guard",
    "acceleration",
    "good_ratio",
    "group_size",
    "rule",
)


def life_test_command(
    name: str, *own: Callable[[Command], Command], timed: bool = True
) -> Callable[[Command], Command]:
    """Registers a command that receives the model and a PlanRequest, then its own options."""

    def register(command: Command) -> Command:
        @plan.command(name)
        @options(
            model_options,
            click.option(
                "--specified-life", required=True, help="The life that the lot must have."
            ),
            *[click.option("--test-time", required=True, help="How long each item is tested.")]
            * timed,
            *own,
            QUALITY,
            click.option(
                "--consumer-risk", default="0.10", help="Of accepting a lot at the specified life."
            ),
            click.option(
                "--producer-risk", default="0.05", help="Of rejecting a lot at the good ratio."
            ),
            GUARD,
            click.option(
                "--acceleration", default="1", help="How many times faster items age on the bench."
            ),
            answering,
            importing,
        )
        @functools.wraps(command)
        def run(model: str | None, data: str | None, reading: ImportOptions, **given: Any) -> Any:
            from qcapp.sampling.request import PlanRequest

            life = life_model(model, data, reading, needs_scale=False)
            asked = {
                key: value for key in _OF_A_REQUEST if (value := given.pop(key, None)) is not None
            }
            # Stand-ins for what this command works out itself, or has no use for.
            unused = {"good_ratio": 2, "group_size": 1, "test_time": asked["specified_life"]}
            request = PlanRequest.of(life, **(unused | asked), unit=reading.unit or "")
            return command(life, request, **given)

        return run

    return register


def plan_answer(
    life: "LifeModel",
    designed: "LifeTestPlan",
    first: Callable[[], Sequence["Section"]] = list,
    **extra: Any,
) -> Answer:
    from qcapp.lifetime.distribution import Distribution
    from qcapp.project.plan_file import plan_to_json
    from qcapp.reporting.sections.plan import plan_section
    from qcapp.sampling.planning import cheaper_rule

    def json() -> dict[str, Any]:
        cheaper = cheaper_rule(designed)
        other = (
            {**cheaper.scheme.to_json(), "sample_size": cheaper.sample_size} if cheaper else None
        )
        return {**plan_to_json(designed), "cheaper_rule": other, **extra}

    def sections() -> list["Section"]:
        return [*first(), plan_section(designed)]

    return Answer(
        json, sections, lambda: [*sections(), *[life] * (not isinstance(life, Distribution))]
    )


def _designed(life: "LifeModel", request: "PlanRequest", kind: str) -> Answer:
    from qcapp.sampling.planning import design_plan

    return plan_answer(life, design_plan(request, kind))


@life_test_command("group", GOOD_RATIO, GROUP_SIZE, RULE)
def group(life: "LifeModel", request: "PlanRequest") -> Answer:
    """The group plan with the fewest groups that holds both risks."""
    return _designed(life, request, "group")


@life_test_command("single", GOOD_RATIO)
def single(life: "LifeModel", request: "PlanRequest") -> Answer:
    """The smallest single sample (n, c) that holds both risks."""
    return _designed(life, request, "single")


@life_test_command("two-stage", GOOD_RATIO, GROUP_SIZE)
def two_stage(life: "LifeModel", request: "PlanRequest") -> Answer:
    """The two-stage group plan with the fewest items on average for a good lot."""
    return _designed(life, request, "two-stage")


@life_test_command(
    "sequential",
    GOOD_RATIO,
    click.option("--group-size", default="1", help="The items tested at each step."),
)
def sequential(life: "LifeModel", request: "PlanRequest") -> Answer:
    """Wald's sequential plan, cut off where it holds both risks."""
    return _designed(life, request, "sequential")


@life_test_command("consumer", GROUP_SIZE, ACCEPTANCE_NUMBER, RULE)
def consumer(life: "LifeModel", request: "PlanRequest", acceptance_number: str) -> Answer:
    """The fewest groups for a given acceptance number, and the smallest ratio that passes."""
    from qcapp.sampling.planning import consumer_plan

    return plan_answer(life, consumer_plan(request, acceptance_number))


@life_test_command(
    "custom",
    click.option("--groups", required=True),
    GROUP_SIZE,
    ACCEPTANCE_NUMBER,
    RULE,
    click.option(
        "--good-ratio",
        "judged_at",
        help="Where to give the producer's risk.  [default: the smallest that passes]",
    ),
)
def custom(
    life: "LifeModel",
    request: "PlanRequest",
    groups: str,
    acceptance_number: str,
    judged_at: str | None,
) -> Answer:
    """What a plan of your own protects."""
    from qcapp.errors import InputError
    from qcapp.sampling.planning import typed_plan

    if request.guard != "none":
        raise InputError("A guard shapes a design, and this plan is given. Leave out --guard.")
    return plan_answer(life, typed_plan(request, groups, acceptance_number, judged_at))


@life_test_command("compare", GOOD_RATIO, GROUP_SIZE, LIMITS)
def compare(life: "LifeModel", request: "PlanRequest", **limits: Any) -> Answer:
    """Every kind side by side. The plan file is the recommended plan's."""
    from qcapp.errors import NoPlanError
    from qcapp.reporting.json_results import comparison_json
    from qcapp.reporting.sections.planning import comparison_section
    from qcapp.sampling.comparison import Limits, compare_kinds
    from qcapp.sampling.planning import design_plan

    found = compare_kinds(
        request, Limits(limits["testers"], limits["most_items"], limits["most_time"])
    )
    if found.recommended is None or found.recommended.plan is None:
        design_plan(request.changed(rule="total"))  # Says why, where there is no plan at all.
        raise NoPlanError(f"{found.reason} `qcapp plan cheapest` tries others.")
    return plan_answer(
        life, found.recommended.plan, lambda: [comparison_section(found)], **comparison_json(found)
    )


@life_test_command(
    "cheapest",
    GOOD_RATIO,
    GROUP_SIZE,
    click.option("--item-cost", default="0"),
    click.option("--tester-cost", default="0"),
    click.option("--time-cost", default="0", help="Of one unit of clock time."),
    LIMITS,
    timed=False,
)
def cheapest(life: "LifeModel", request: "PlanRequest", **given: Any) -> Answer:
    """The cheapest group plan, over the rule, the group size and the test time."""
    from qcapp.reporting.sections.planning import cheapest_section
    from qcapp.sampling.comparison import Limits
    from qcapp.sampling.tradeoffs import Prices, cheapest_plan

    prices = Prices(given["item_cost"], given["tester_cost"], given["time_cost"])
    found = cheapest_plan(
        request, prices, Limits(given["testers"], given["most_items"], given["most_time"])
    )
    costs = {name: getattr(found.best, name) for name in ("cost", "testers", "duration")}
    return plan_answer(life, found.plan, lambda: [cheapest_section(found)], **costs)


@plan.command()
@model_options
@click.option("--consumer-risks", default="0.25,0.10,0.05,0.01", metavar="LIST")
@click.option("--producer-risks", default="0.05", metavar="LIST")
@click.option("--good-ratios", default="2,4,6,8", metavar="LIST")
@click.option("--group-sizes", default="5,10", metavar="LIST")
@click.option(
    "--time-ratios", default="0.5,1", metavar="LIST", help="Test time over specified life."
)
@options(QUALITY, RULE, GUARD)
@answering
@importing
def table(model: str | None, data: str | None, reading: ImportOptions, **given: Any) -> Answer:
    """A table of group plans over lists of risks, ratios, group sizes and times."""
    from qcapp.reporting.json_results import table_json
    from qcapp.reporting.sections.planning import table_section
    from qcapp.sampling.request import PlanRequest
    from qcapp.sampling.table import plan_table

    settings = {name: given.pop(name) for name in ("quality", "rule", "guard")}
    life = life_model(model, data, reading, needs_scale=False)
    base = PlanRequest.per_unit_life(life, **settings)
    found = plan_table(base, **{name: split(text) for name, text in given.items()})
    return Answer(lambda: table_json(found), lambda: [table_section(found)])
