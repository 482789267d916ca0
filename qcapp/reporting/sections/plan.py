"""A life-test plan with its OC curve, and the decision on a lot."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qcapp.arrays import Array
from qcapp.lifetime.distribution import Distribution
from qcapp.reporting.chart import CHANCE_LIMITS, Axis, Chart, Mark, area, series
from qcapp.reporting.section import KeyFigure, Section, Style, Table
from qcapp.reporting.sections.staged import decision_charts, stage_tables
from qcapp.sampling.decision import Decision
from qcapp.sampling.plan import LifeTestPlan
from qcapp.sampling.planning import cheaper_rule
from qcapp.sampling.scheme import Verdict
from qcapp.wording import capitalised, counted, exact, labelled, number, percent

ACCEPTANCE = Axis("Chance of acceptance", percent=True, limits=CHANCE_LIMITS)
VERDICT_HEADLINES = {
    Verdict.ACCEPT: "Accept the lot.",
    Verdict.REJECT: "Reject the lot.",
    Verdict.CONTINUE: "Continue the test.",
}
# A plan this many times the size of the other rule's is warned of.
WASTEFUL = 10
_GUARDED = {
    "consumer": "the consumer's risk holds at the one-sided 95% bound of the fitted shape",
    "both": "both risks hold at the one-sided 95% bounds of the fitted shape",
}


def short_name(plan: LifeTestPlan) -> str:
    size = (
        f"{plan.groups:,} × {plan.group_size:,}"
        if plan.kind == "group"
        else f"{plan.sample_size:,}"
    )
    kind = f"{plan.rule} rule" if plan.kind == "group" else plan.kind
    return (
        f"{size}, c = {plan.acceptance_number:,}, {kind},"
        f" {plan.test.time_words(plan.test.test_time)}"
    )


def plan_section(plan: LifeTestPlan, others: Sequence[LifeTestPlan] = ()) -> Section:
    sentences, warnings = protection(plan), [*plan.warnings, *understated_risk(plan)]
    if cheaper := cheaper_rule(plan):
        if (waste := plan.sample_size // cheaper.sample_size) >= WASTEFUL:
            warnings.append(
                f"The {plan.rule} rule takes {waste:,} times the items of the {cheaper.rule} rule."
            )
        sentences.append(
            f"The {cheaper.rule} rule holds the risks you set with"
            f" {counted(cheaper.sample_size, 'item')} instead of {plan.sample_size:,}:"
            f" {cheaper.instructions}"
        )
        others = [*others, cheaper]
    others = list({short_name(o): o for o in others if short_name(o) != short_name(plan)}.values())
    staged = len(plan.scheme.stage_sizes) > 1
    figures = [KeyFigure("Items at most" if staged else "Items", plan.sample_size, Style.COUNT)]
    if staged:
        good, bad = plan.expected_sample([plan.targets.good_ratio, 1.0])
        figures.append(
            KeyFigure(
                "Items on average", round(good, 1), note=f"for a good lot; {bad:,.1f} for a bad one"
            )
        )
    figures += [_risk_figure(plan, "consumer"), _risk_figure(plan, "producer")]
    return Section(
        "Acceptance plan",
        plan.instructions,
        sentences,
        warnings,
        figures,
        [*oc_charts(plan, others), *decision_charts(plan.scheme, plan.words)],
        [*stage_tables(plan.scheme, plan.words), *_rivals(plan), _oc_table(plan)],
        method=_method(plan),
        data=[plan.request.fits[0].data] if plan.request and plan.request.fits else [],
        plan=plan,
    )


def protection(plan: LifeTestPlan) -> list[str]:
    return [_stated_risks(plan), *_real_risk(plan)]


def _stated_risks(plan: LifeTestPlan) -> str:
    test = plan.test
    return (
        f"A lot with a {test.quality.words} of only {test.time_words(test.specified_life)} is"
        f" accepted {percent(plan.consumer_risk)} of the time (consumer's risk); one with"
        f" {test.life_words(test.specified_life * plan.targets.good_ratio)} is rejected"
        f" {percent(plan.producer_risk)} of the time (producer's risk)."
    )


def _risk_figure(plan: LifeTestPlan, party: str) -> KeyFigure:
    note = f"{percent(getattr(plan.targets, f'{party}_risk'))} allowed"
    if (span := plan.risk_range(party)) and percent(span[0], 2) != percent(span[1], 2):
        note += f"; could be up to {percent(span[1], 2)}"
    return KeyFigure(
        f"{party.capitalize()}'s risk", getattr(plan, f"{party}_risk"), Style.PERCENT, note=note
    )


def understated_risk(plan: LifeTestPlan) -> list[str]:
    """A warning, where the real consumer's risk may be twice the stated one."""
    _, worst = plan.risk_range("consumer") or (0.0, 0.0)
    if worst <= 2 * max(plan.targets.consumer_risk, plan.consumer_risk):
        return []
    return [
        "The shape is uncertain, so the real consumer's risk could be as high as"
        f" {percent(worst, 2)}."
    ]


def _real_risk(plan: LifeTestPlan) -> list[str]:
    test, consumer, producer = plan.test, plan.risk_range("consumer"), plan.risk_range("producer")
    can_be_free = test.quality.probability is not None
    free = can_be_free and test.test_time == test.specified_life
    parts = []
    if free:
        parts.append(
            f"The test runs to the specified {test.quality.words}, so the consumer's risk holds"
            " whatever the model."
        )
    if consumer and producer:
        rivals = len(plan.risk_ranges) - 1
        spans = [
            f"the {party}'s risk may be {percent(low, 2) if low >= 1e-4 else '0%'} to"
            f" {percent(high, 2)}"
            for party, (low, high) in (("consumer", consumer), ("producer", producer))
            if not (free and party == "consumer")
        ]
        fitted = "The shape is fitted" + (
            f", and {counted(rivals, 'other model')} fit{'s' * (rivals == 1)} about as well"
            if rivals
            else ""
        )
        parts.append(f"{fitted}, so {' and '.join(spans)}.")
        if plan.targets.guard != "none":
            parts.append(f"The plan is guarded: {_GUARDED[plan.targets.guard]}.")
        elif not free:
            to_life = (
                f", or test for {test.time_words(test.specified_life)}," if can_be_free else ""
            )
            parts.append(f"Use a guard{to_life} to hold the consumer's risk.")
    return [" ".join(parts)] if parts else []


def oc_charts(plan: LifeTestPlan, others: Sequence[LifeTestPlan]) -> list[Chart]:
    """Against the quality ratio, the life, and the fraction failing."""
    test, good = plan.test, plan.targets.good_ratio
    ratios = np.union1d(np.linspace(plan.oc_ratios[0], plan.oc_ratios[-1], 80), [1, good])
    band = plan.oc_band(ratios)

    def chart(title: str, axis: Axis, view: str) -> Chart:
        def place(of: LifeTestPlan, at: Array) -> Array:
            if view == "fraction":
                return np.asarray(of.test.failure_probability(at))
            return at * (of.test.specified_life if view == "life" else 1.0)

        drawn = []
        # The band is the shape's doubt about the fraction failing, so that view has none.
        if band is not None and view != "fraction":
            x = place(plan, ratios)
            drawn.append(area("Range from the fitted shape", (x, band[0]), (x, band[1])))
        drawn.append(series(short_name(plan), place(plan, ratios), plan.accept_probability(ratios)))
        for colour, other in enumerate(others, 3):
            at = ratios * (test.specified_life / other.test.specified_life if view == "life" else 1)
            drawn.append(
                series(
                    short_name(other),
                    place(other, at),
                    other.accept_probability(at),
                    Mark.DASHES,
                    colour,
                )
            )
        for label, ratio, colour in (
            (f"Consumer's risk {percent(plan.consumer_risk)}", 1.0, 1),
            (f"Producer's risk {percent(plan.producer_risk)}", good, 2),
        ):
            at = np.array([ratio])
            drawn.append(
                series(label, place(plan, at), plan.accept_probability(at), Mark.HIGHLIGHT, colour)
            )
        return Chart(title, axis, ACCEPTANCE, drawn)

    words = test.quality.words
    charts = [
        chart(
            "OC curve by quality ratio", Axis(f"Quality ratio (true {words} / specified)"), "ratio"
        ),
        chart("OC curve by life", Axis(labelled(f"True {words} of the lot", test.unit)), "life"),
        chart(
            "OC curve by fraction failing",
            Axis("Items that fail within the test time", percent=True),
            "fraction",
        ),
    ]
    if len(plan.scheme.stage_sizes) > 1:
        expected = series("", ratios, plan.expected_sample(ratios))
        charts.append(
            Chart("Items on average", charts[0].x, Axis("Items tested, on average"), [expected])
        )
    return charts


def _oc_table(plan: LifeTestPlan) -> Table:
    test, ratios = plan.test, plan.oc_ratios
    columns = {
        ("Quality ratio", Style.EXACT): ratios,
        (labelled(capitalised(test.quality.words), test.unit), Style.NUMBER): (
            ratios * test.specified_life
        ),
        ("Items that fail", Style.PERCENT): test.failure_probability(ratios),
        ("Chance of acceptance", Style.PERCENT): plan.accept_probability(ratios),
    }
    if (band := plan.oc_band(ratios)) is not None:
        columns |= {("At least", Style.PERCENT): band[0], ("At most", Style.PERCENT): band[1]}
    if len(plan.scheme.stage_sizes) > 1:
        columns["Items on average", Style.NUMBER] = plan.expected_sample(ratios)
    return Table(
        "OC curve", list(columns), np.column_stack(list(columns.values())).tolist(), detail=True
    )


def _rivals(plan: LifeTestPlan) -> list[Table]:
    rows = [[model.model, *model.consumer, *model.producer] for model in plan.risk_ranges]
    names = ("Consumer's risk", "at least", "at most", "Producer's risk", "at least", "at most")
    columns = [("Model", Style.TEXT), *((name, Style.PERCENT) for name in names)]
    note = "Each end is a one-sided 95% likelihood-ratio bound. The plan's own model comes first."
    return [Table("Real risk", columns, rows, note)] if rows else []


def model_words(life: Distribution) -> str:
    """Names the model and its shape. A plan does not depend on a pure scale."""
    scale = life.definition.pure_scale
    shape = [
        f"{k} {number(v, 6)}" for k, v in life.parameters.items() if not scale or k != scale.name
    ]
    return (
        f"Lives follow the {life.definition.title} model{' with ' * bool(shape)}{', '.join(shape)}."
    )


def _method(plan: LifeTestPlan) -> list[str]:
    test, targets = plan.test, plan.targets
    bad, good = test.failure_probability([1.0, targets.good_ratio])
    return [
        (
            f"{model_words(test.life)} A lot of quality ratio r has that shape, stretched until its"
            f" {test.quality.words} is r times the specified"
            f" {test.time_words(test.specified_life)}."
        ),
        (
            f"Why this sample size: within {test.time_words(test.test_time)}, {percent(bad, 4)} of"
            f" the items of a lot at ratio 1 fail, and {percent(good, 4)} of one at ratio"
            f" {exact(targets.good_ratio)}. The plan was to accept the first at most"
            f" {percent(targets.consumer_risk)} of the time and reject the second at most"
            f" {percent(targets.producer_risk)} of the time. A designed plan is the smallest of its"
            " kind that does so."
        ),
        (
            "Items are drawn at random from a lot much larger than the sample, fail independently, "
            "and are not replaced. Probabilities are exact binomial ones."
        ),
    ]


def decision_section(decision: Decision, others: Sequence[LifeTestPlan] = ()) -> Section:
    plan, test = decision.plan, decision.plan.test
    scheme, counts = plan.scheme, decision.failures
    sentences = [decision.reason, f"The plan: {plan.instructions}"]
    tested = int(sum(scheme.part_sizes[: len(counts)]))
    so_far = "" if decision.elapsed is None else f", after {test.time_words(decision.elapsed)}"
    figures = [
        KeyFigure(
            "Failures", sum(counts), Style.COUNT, note=f"among {counted(tested, 'item')}{so_far}"
        )
    ]
    if (bound := decision.life_lower_bound) is not None:
        note = f"with {percent(decision.confidence)} confidence, given the shape"
        figures.append(
            KeyFigure(
                f"{capitalised(test.quality.words)} at least", bound, unit=test.unit, note=note
            )
        )
        if decision.verdict is Verdict.ACCEPT and bound < test.specified_life * (1 - 1e-9):
            sentences.append(
                "Counted all together, these failures do not show the specified life, though the "
                "plan's rule accepts the lot."
            )
    columns = [
        (scheme.part.capitalize(), Style.COUNT),
        ("Items", Style.COUNT),
        ("Failures", Style.COUNT),
    ]
    rows: list[list[object]] = [
        [i + 1, int(scheme.part_sizes[i]), count] for i, count in enumerate(counts)
    ]
    if decision.failure_times is not None:
        columns.append((labelled("Failure times", test.unit), Style.TEXT))
        rows = [
            [*row, "; ".join(map(exact, times))]
            for row, times in zip(rows, decision.failure_times, strict=True)
        ]
    about_plan = plan_section(plan, others)
    return replace(
        about_plan,
        title="Lot decision",
        headline=VERDICT_HEADLINES[decision.verdict],
        verdict=decision.verdict,
        sentences=sentences,
        warnings=[f"About the plan: {warning}" for warning in about_plan.warnings],
        figures=[*figures, *about_plan.figures[-2:]],
        charts=[
            *decision_charts(scheme, plan.words, counts),
            *(c for c in about_plan.charts if c.title != "Decision chart"),
        ],
        tables=[Table("Results", columns, rows, detail=True)],
        method=[
            "The lower bound on life is the exact binomial bound on the fraction failing, turned"
            " into a life by the model."
        ],
    )
