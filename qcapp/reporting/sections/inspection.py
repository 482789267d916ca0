"""An inspection plan with its curves, and the decision on an inspected lot."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qcapp.reporting.chart import NEUTRAL, Axis, Chart, Mark, Series, series, sparse
from qcapp.reporting.section import KeyFigure, Section, Style, Table
from qcapp.reporting.sections.plan import ACCEPTANCE, VERDICT_HEADLINES
from qcapp.reporting.sections.staged import decision_charts, stage_tables
from qcapp.sampling.attributes import AttributePlan, StandardPlan
from qcapp.sampling.inspection import Inspection, InspectionPlan
from qcapp.sampling.scheme import Verdict
from qcapp.sampling.variables import VariablesPlan
from qcapp.wording import counted, exact, number, percent

_RECTIFYING = (
    "Outgoing quality and total inspection assume that rejected lots are sorted in full, and "
    "that nonconforming items are replaced."
)


def inspection_name(plan: InspectionPlan) -> str:
    if isinstance(plan, StandardPlan):
        return (
            f"AQL {plan.aql:g} {plan.inspection}, n = {plan.sample_size:,}, c ="
            f" {plan.scheme.stages[0].accept}"
        )
    if isinstance(plan, AttributePlan):
        kind = plan.scheme.kind.replace("two-stage", "double")
        return f"n = {plan.sample_size:,}, c = {plan.scheme.stages[-1].accept:,}, {kind}"
    return f"n = {plan.sample_size:,}, k = {number(getattr(plan, 'k', None))}, variables"


def _per_hundred(plan: InspectionPlan) -> bool:
    return plan.worst_quality > 1


def _quality(plan: InspectionPlan, fraction: float) -> str:
    if _per_hundred(plan):
        return f"{number(100 * fraction, 3)} nonconformities per 100 items"
    return f"{percent(fraction)} nonconforming"


def inspection_section(plan: InspectionPlan, others: Sequence[InspectionPlan] = ()) -> Section:
    levels, staged = plan.levels, len(plan.stage_ends) > 1
    figures = [KeyFigure("Items at most" if staged else "Items", plan.sample_size, Style.COUNT)]
    if staged:
        figures.append(
            KeyFigure(
                "Items on average",
                round(float(plan.expected_sample(levels.good)), 1),
                note="for a good lot",
            )
        )
    producer = KeyFigure(
        "Producer's risk",
        plan.producer_risk,
        Style.PERCENT,
        note=f"at {_quality(plan, levels.good)}",
    )
    if isinstance(plan, StandardPlan):
        sentences = _about_the_standard(plan)
        figures += [KeyFigure("Passes one time in ten", levels.bad, Style.PERCENT)] * (
            plan.consumer_risk > 0.09
        )
    else:
        sentences = [
            f"A lot with {_quality(plan, levels.bad)} is accepted {percent(plan.consumer_risk)} of"
            f" the time (consumer's risk); one with {_quality(plan, levels.good)} is rejected"
            f" {percent(plan.producer_risk)} of the time (producer's risk)."
        ]
        figures.append(
            KeyFigure(
                "Consumer's risk",
                plan.consumer_risk,
                Style.PERCENT,
                note=f"at {_quality(plan, levels.bad)}",
            )
        )
    limit = KeyFigure(
        "Outgoing quality limit",
        plan.outgoing_limit[0],
        Style.PERCENT,
        note="if rejected lots are sorted",
    )
    counting = isinstance(plan, AttributePlan)
    return Section(
        "Inspection plan",
        plan.instructions,
        sentences,
        plan.warnings,
        [*figures, producer, limit],
        [
            *_curves(plan, others),
            *(decision_charts(plan.scheme, plan.words) if isinstance(plan, AttributePlan) else ()),
        ],
        [
            *(stage_tables(plan.scheme, plan.words) if isinstance(plan, AttributePlan) else ()),
            _oc_table(plan),
        ],
        method=[
            *_method(plan),
            "Items are drawn at random from the lot."
            + " Measurements are normal." * (not counting),
            _RECTIFYING,
        ],
        plan=plan,
    )


def _about_the_standard(plan: StandardPlan) -> list[str]:
    origin = (
        f"MIL-STD-105E, {plan.inspection} inspection: a lot of {plan.lot_size:,} at level"
        f" {plan.level} has code letter {plan.code_letter}, and the AQL is {plan.aql:g}."
    )
    if plan.whole_lot:
        return [f"{origin} The table's sample reaches the lot size, so every item is inspected."]
    return [f"{origin} A lot with {_quality(plan, plan.levels.bad)} still passes one time in ten."]


def _method(plan: InspectionPlan) -> list[str]:
    if isinstance(plan, StandardPlan):
        return [
            f"Why this sample size: it is the standard's. {_about_the_standard(plan)[0]}"
            f" Probabilities are {plan.scheme.law.name}."
        ]
    levels = plan.levels
    aim = (
        f"Why this sample size: the plan was to accept a lot with {_quality(plan, levels.bad)} at"
        f" most {percent(levels.consumer_risk)} of the time, and to reject one with"
        f" {_quality(plan, levels.good)} at most {percent(levels.producer_risk)} of the time. It is"
        " the smallest of its kind that holds the risks stated for it."
    )
    if isinstance(plan, AttributePlan):
        return [f"{aim} Probabilities are exact {plan.scheme.law.name} ones."]
    law = "noncentral t" if getattr(plan, "sigma", None) is None else "normal"
    return [f"{aim} Its k holds the producer's risk exactly, by the {law} distribution."]


def _curves(plan: InspectionPlan, others: Sequence[InspectionPlan]) -> list[Chart]:
    levels = plan.levels
    p = np.union1d(
        plan.possible(np.linspace(0, plan.oc_fractions[-1], 90)), [levels.good, levels.bad]
    )
    what = "Nonconformities per item" if _per_hundred(plan) else "Nonconforming items in the lot"
    along = Axis(what, percent=True)

    def curves(name: str) -> list[Series]:
        drawn = [series(inspection_name(plan), p, getattr(plan, name)(p))]
        return drawn + [
            series(
                inspection_name(other),
                p,
                getattr(other, name)(np.minimum(p, other.worst_quality)),
                Mark.DASHES,
                colour,
            )
            for colour, other in enumerate(others, 3)
        ]

    risks = [
        series(
            f"Consumer's risk {percent(plan.consumer_risk)}",
            levels.bad,
            plan.consumer_risk,
            Mark.HIGHLIGHT,
            1,
        ),
        series(
            f"Producer's risk {percent(plan.producer_risk)}",
            levels.good,
            1 - plan.producer_risk,
            Mark.HIGHLIGHT,
            2,
        ),
    ]
    worst, at = plan.outgoing_limit
    limit = series(f"Limit {percent(worst)}", at, worst, Mark.HIGHLIGHT, 1)
    charts = [
        Chart("OC curve", along, ACCEPTANCE, curves("accept_probability") + risks),
        Chart(
            "Average outgoing quality",
            along,
            Axis("Nonconforming after inspection", percent=True),
            [*curves("outgoing_quality"), limit],
        ),
        Chart(
            "Average sample number",
            along,
            Axis("Items sampled, on average"),
            curves("expected_sample"),
        ),
    ]
    if plan.lot_size:
        charts.append(
            Chart(
                "Average total inspection",
                along,
                Axis("Items inspected, with sorting"),
                curves("total_inspection"),
            )
        )
    return charts


def _oc_table(plan: InspectionPlan) -> Table:
    p = plan.oc_fractions
    columns = {
        ("Nonconforming", Style.PERCENT): p,
        ("Chance of acceptance", Style.PERCENT): plan.accept_probability(p),
        ("Outgoing quality", Style.PERCENT): plan.outgoing_quality(p),
        ("Sample on average", Style.NUMBER): plan.expected_sample(p),
    }
    if plan.lot_size:
        columns["Total inspection", Style.NUMBER] = plan.total_inspection(p)
    return Table(
        "OC curve",
        list(columns),
        np.column_stack(list(columns.values())).tolist(),
        _RECTIFYING,
        detail=True,
    )


def inspected_section(decision: Inspection, others: Sequence[InspectionPlan] = ()) -> Section:
    plan, results = decision.plan, decision.results
    about_plan = inspection_section(plan, others)
    charts = [chart for chart in about_plan.charts if chart.title != "Decision chart"]
    if isinstance(plan, AttributePlan):
        counts = [int(count) for count in results]
        inspected = sum(plan.scheme.part_sizes[: len(counts)])
        found = plan.words.plural.capitalize()
        figures = [
            KeyFigure(found, sum(counts), Style.COUNT, note=f"among {counted(inspected, 'item')}")
        ]
        columns = [(name, Style.COUNT) for name in (plan.scheme.part.capitalize(), "Items", found)]
        rows = [[i + 1, plan.scheme.part_sizes[i], count] for i, count in enumerate(counts)]
        table = Table("Results", columns, rows, detail=True)
        charts = [*decision_charts(plan.scheme, plan.words, counts), *charts]
    else:
        assert isinstance(plan, VariablesPlan)
        names = {"mean": "Mean", "sd": "Standard deviation"}
        figures = [
            KeyFigure(label, number(decision.statistics[key], 6))
            for key, label in names.items()
            if decision.statistics
        ]
        table = Table(
            "Results",
            [("Item", Style.COUNT), ("Measurement", Style.EXACT)],
            list(enumerate(results, 1)),
            detail=True,
        )
        charts = [_measurement_chart(plan, results), *charts]
    undecided = decision.verdict is Verdict.CONTINUE
    return replace(
        about_plan,
        title="Lot decision",
        headline="Continue the inspection." if undecided else VERDICT_HEADLINES[decision.verdict],
        verdict=decision.verdict,
        sentences=[decision.reason, f"The plan: {plan.instructions}"],
        warnings=[*decision.warnings, *plan.warnings],
        figures=[*figures, *about_plan.figures[-3:-1]],
        charts=charts,
        tables=[table],
        method=(),
    )


def _measurement_chart(plan: VariablesPlan, values: Sequence[float]) -> Chart:
    shown = sparse(len(values), 1000)
    drawn = [series("Measurements", shown + 1, np.array(values)[shown], Mark.POINTS)]
    for name, limit in (("Lower", plan.lower_limit), ("Upper", plan.upper_limit)):
        if limit is not None:
            drawn.append(
                series(f"{name} limit {exact(limit)}", [0, plan.items + 1], limit, Mark.DASHES, 1)
            )
    if values:
        drawn.append(series("Mean", [0, plan.items + 1], np.mean(values), colour=NEUTRAL))
    return Chart("Measurements", Axis("Item", whole=True), Axis("Measurement"), drawn)
