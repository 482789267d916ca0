"""The model explorer."""

from qcapp.estimation.life_model import unpack
from qcapp.gui.pages.page import Outcome, Page, Work
from qcapp.gui.session import Session
from qcapp.gui.widgets.basics import STRETCH, folding
from qcapp.gui.widgets.forms import Form
from qcapp.gui.widgets.model_picker import ModelPicker
from qcapp.lifetime.exploration import Exploration
from qcapp.reporting.sections.explorer import explorer_section


class ExplorerPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.picker, self.form = ModelPicker(session, sliders=True), Form()
        form = self.form
        form.add_text("time", "Time, for the properties that need one", hint="the median")
        form.add_text("renyi_order", "Order of Rényi's entropy", "2")
        form.add_text("mgf_argument", "Moment generating function at", hint="a small value")
        form.add_text(
            "sample_size",
            "Random sample of",
            "0",
            unit="lives",
            tip="It appears as a table, and in the report.",
        )
        form.add_text("seed", "Seed", "1")
        self.lay_out(
            [self.picker, form], self.picker, folding("Properties and random sample", form), STRETCH
        )

    def work(self) -> Work:
        choice = self.picker.choice()
        given = {
            key: value for key in self.form.fields if (value := self.form.optional(key)) is not None
        }

        def explore() -> Outcome:
            life, fit = unpack(choice.resolve())
            return Outcome(explorer_section(Exploration.checked(life, **given), fit))

        return explore
