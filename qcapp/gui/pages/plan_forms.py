"""The fields of the life-test wizard's steps."""

from qcapp.gui.widgets.forms import Form
from qcapp.reporting.sections.planning import GUARD_WORDS

QUALITIES = {
    "median": "Median life",
    "mean": "Mean life",
    "b10": "B10 life (10% failed)",
    "b5": "B5 life (5% failed)",
    "b1": "B1 life (1% failed)",
    "other": "Another B-life",
}
RULES = {
    "per-group": "In each group (per-group rule)",
    "total": "In all groups together (total rule)",
}
KINDS = {
    "group": "Group plan",
    "single": "Single sample",
    "two-stage": "Two-stage plan",
    "sequential": "Sequential plan",
    "cheapest": "Cheapest group plan",
    "consumer": "Consumer's risk only",
    "custom": "A plan of my own",
}
# The fields of the last step that each kind needs.
KIND_FIELDS = {
    "consumer": ("acceptance_number",),
    "custom": ("groups", "acceptance_number"),
    "cheapest": ("item_cost", "tester_cost", "time_cost"),
}
# The fields of earlier steps that a kind does not read, and why.
_ALL_TOGETHER = {"rule": "This kind of plan (step 5) counts all failures together."}
UNUSED_FIELDS = {
    "single": _ALL_TOGETHER,
    "two-stage": _ALL_TOGETHER,
    "sequential": _ALL_TOGETHER,
    "cheapest": dict.fromkeys(("test_time", "rule"), "The cheapest plan (step 5) chooses this."),
    "custom": {"guard": "A plan of your own (step 5) is not designed, so it has no guard."},
}


def add_quality(form: Form) -> None:
    form.add_choice(
        "quality", "Kind of life", QUALITIES, tip="The measure by which the life is specified."
    )
    form.add_text("b_life", "Failed by the specified life", "2", unit="%")

    def follow() -> None:
        form.show_only(["b_life"] * (form.value("quality") == "other"), ["b_life"])

    form.changed.connect(follow)
    follow()


def read_quality(form: Form) -> str:
    chosen = form.value("quality")
    return f"b{form.number('b_life').rstrip('%')}" if chosen == "other" else str(chosen)


def add_rule(form: Form) -> None:
    tip = (
        "The per-group rule limits the failures of each group. The total rule usually needs far"
        " fewer items."
    )
    form.add_choice("rule", "Count failures", RULES, tip=tip)


def add_risks(form: Form) -> None:
    form.add_text(
        "consumer_risk",
        "Consumer's risk (β)",
        "10",
        unit="%",
        tip="The greatest chance of accepting a bad lot.",
    )
    form.add_text(
        "producer_risk",
        "Producer's risk (α)",
        "5",
        unit="%",
        tip="The greatest chance of rejecting a good lot.",
    )


def add_guard(form: Form) -> None:
    tip = (
        "A fitted shape may be off. A guard holds a risk even at the shape's one-sided 95% bound,"
        " for more items."
    )
    form.add_choice("guard", "Guard against the shape's uncertainty", GUARD_WORDS, tip=tip)


def requirement_form() -> Form:
    form = Form()
    add_quality(form)
    form.add_text(
        "specified_life",
        "Specified life",
        "1000",
        timed=True,
        tip="A lot with no more than this life should be rejected.",
    )
    form.add_text("unit", "Unit of time", "h", tip="Such as h, cycles or km. It is only a label.")
    form.add_text(
        "good_ratio",
        "A good lot lasts at least",
        "2",
        unit="× specified",
        tip="The good ratio. A lot this good should pass; the nearer to 1, the larger the test.",
    )
    return form


def risks_form() -> Form:
    form = Form()
    add_risks(form)
    add_guard(form)
    return form


def test_form() -> Form:
    form = Form()
    form.add_text(
        "group_size", "Group size", "5", unit="items", tip="The items that one tester holds."
    )
    form.add_text(
        "test_time",
        "Test time",
        "1000",
        timed=True,
        tip="How long each item runs, in time of normal use. A longer test needs fewer items.",
    )
    add_rule(form)
    form.add_text("most_testers", "Testers available", hint="as many as needed")
    form.add_text("most_time", "Clock time available", hint="no limit", timed=True)
    form.add_text("most_items", "Items available", hint="no limit")
    form.add_text(
        "acceleration",
        "Acceleration factor",
        "1",
        unit="×",
        tip="How many times faster items age on the bench than in use.",
    )
    return form


def kind_form() -> Form:
    form = Form()
    form.add_choice("kind", "Kind of plan", KINDS)
    form.add_text("groups", "Groups", "10")
    form.add_text("acceptance_number", "Acceptance number (c)", "1", tip="The failures allowed.")
    form.add_text("item_cost", "Cost of an item", "10")
    form.add_text("tester_cost", "Cost of a tester", "50")
    form.add_text("time_cost", "Cost of one unit of clock time", "0.5")

    def follow() -> None:
        form.show_only(KIND_FIELDS.get(form.value("kind"), ()), form.fields.keys() - {"kind"})

    form.changed.connect(follow)
    follow()
    return form
