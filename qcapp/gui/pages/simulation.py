"""Simulation studies."""

from functools import partial

from qcapp.estimation.methods import METHODS
from qcapp.estimation.presets import PRESETS
from qcapp.estimation.simulation import Study, run_study
from qcapp.gui.pages.page import Outcome, Page, Work
from qcapp.gui.session import Session
from qcapp.gui.widgets.basics import STRETCH, button, label
from qcapp.gui.widgets.forms import Form
from qcapp.gui.widgets.model_picker import ModelPicker
from qcapp.lifetime.distribution import Distribution
from qcapp.lifetime.spec import Spec
from qcapp.reporting.sections.simulation import study_section
from qcapp.wording import capitalised


class SimulationPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._wanted = False
        self.presets, self.picker = Form(), ModelPicker(session, fitted=False)
        self.form, self.methods = Form(), Form()
        self.presets.add_choice(
            "preset",
            "Start from a paper's scenario",
            {"": "None"} | {k: p.title for k, p in PRESETS.items()},
        )
        self.form.add_text(
            "held_parameter", "Parameters held at their true values", hint="such as scale"
        )
        self.form.add_text("sample_size", "Sample sizes", "25; 50; 100")
        self.form.add_text("replicates", "Replicates", "1000")
        self.form.add_text(
            "seed", "Seed", "1", tip="The same seed gives the same result on any number of cores."
        )
        for key, words in METHODS.items():
            self.methods.add_check(key, capitalised(words), key in ("mle", "mps"))
        self.methods.rows.setSpacing(1)
        self.presets.changed.connect(self._load_preset)
        forms = [self.presets, self.picker, self.form, self.methods]
        start = button("Run the study", self._start, "primary")
        self.lay_out(forms, *forms[:3], label("Methods"), self.methods, STRETCH, below=[start])

    def _load_preset(self) -> None:
        if preset := PRESETS.get(self.presets.value("preset")):
            spec = Spec.parse(preset.model)
            self.picker.restore(
                {
                    self.picker.key(k): v
                    for k, v in {"model": spec.model.name, **spec.values}.items()
                }
            )
            self.form.restore(
                {
                    "sample_size": "; ".join(map(str, preset.sizes)),
                    "held_parameter": " ".join(preset.held),
                }
            )
            self.methods.restore({key: key in preset.methods for key in METHODS})

    def _start(self) -> None:
        self._wanted = True
        self.run()

    def work(self) -> Work | None:
        wanted, self._wanted = self._wanted, False
        truth, form = self.picker.choice().resolve(), self.form
        assert isinstance(truth, Distribution)
        study = Study.checked(
            truth,
            form.numbers("sample_size"),
            [key for key in METHODS if self.methods.value(key)],
            form.number("replicates"),
            form.number("seed"),
            form.value("held_parameter").replace(",", " ").replace(";", " ").split(),
        )
        fits = study.replicates * len(study.sizes) * len(study.methods)
        self.prompt(
            (
                f"Running {fits:,} fits…"
                if wanted
                else "Choose the true model and the methods, then run the study."
            ),
            "It draws samples from the model, fits each by every method, and shows how far off the"
            " estimates are.",
        )
        return partial(_simulate, study) if wanted else None


def _simulate(study: Study) -> Outcome:
    return Outcome(study_section(run_study(study)))
