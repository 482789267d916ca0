"""Demonstration tests."""

from qcapp.gui.pages.page import Outcome, Page, Work
from qcapp.gui.session import Session
from qcapp.gui.widgets.forms import Form
from qcapp.reporting.sections.demonstration import mtbf_section, success_run_section
from qcapp.sampling.demonstration import mtbf_shown, mtbf_test, success_run

# Each test's title, and its fields after the confidence.
TESTS = {
    "success-run": ("Success run", ("reliability", "failures", "life")),
    "items": (
        "Weibull: items for a test time",
        ("reliability", "failures", "life", "shape", "test_time"),
    ),
    "time": ("Weibull: time for my items", ("reliability", "failures", "life", "shape", "items")),
    "mtbf": ("MTBF with one risk", ("mtbf", "failures")),
    "two-risks": ("MTBF with two risks", ("mtbf", "good_mtbf", "producer_risk")),
    "shown": ("MTBF shown by a test", ("total_time", "failures")),
}


class DemonstrationPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.form = form = Form()
        form.add_choice("test", "Test", {key: title for key, (title, _) in TESTS.items()})
        form.add_text("reliability", "Reliability to be shown", "95", unit="%")
        form.add_text("life", "At a life of", "1000", timed=True)
        form.add_text("mtbf", "MTBF to be shown", "1000", timed=True)
        form.add_text("total_time", "Total time on test", "10000", timed=True)
        form.add_text(
            "confidence", "Confidence", "90", unit="%", tip="One minus the consumer's risk."
        )
        form.add_text("failures", "Failures allowed", "0")
        form.add_text("shape", "Weibull shape", "2", tip="From earlier fits of this failure mode.")
        form.add_text("test_time", "Test time", "2000", timed=True)
        form.add_text("items", "Items available", "10")
        form.add_text("good_mtbf", "An MTBF that should pass", "2000", timed=True)
        form.add_text("producer_risk", "Producer's risk (α)", "10", unit="%")
        form.add_text("unit", "Unit of time", "h")
        form.changed.connect(self._follow)
        self._follow()
        self.lay_out([form])

    def _follow(self) -> None:
        form = self.form
        form.show_only(
            TESTS[form.value("test")][1], form.fields.keys() - {"test", "confidence", "unit"}
        )
        form.retitle(
            "failures", "Failures seen" if form.value("test") == "shown" else "Failures allowed"
        )
        form.set_time_unit(form.value("unit"))

    def work(self) -> Work:
        form = self.form
        given = {key: form.number(key) for key in ("confidence", *TESTS[form.value("test")][1])}
        given["unit"] = form.value("unit")
        if "reliability" in given:
            return lambda: Outcome(success_run_section(success_run(**given)))
        design = mtbf_shown if "total_time" in given else mtbf_test
        return lambda: Outcome(mtbf_section(design(**given)))
