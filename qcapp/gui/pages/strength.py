"""Stress against strength."""

from collections.abc import Mapping
from typing import Any

from qcapp.bundled import CARBON_FIBRES
from qcapp.gui.pages.page import Outcome, Page, Work
from qcapp.gui.session import Session
from qcapp.gui.widgets.basics import STRETCH, folding, label, link
from qcapp.gui.widgets.forms import Form
from qcapp.gui.widgets.model_picker import ModelPicker
from qcapp.reliability.stress_strength import stress_strength
from qcapp.reporting.sections.stress_strength import stress_strength_section


class StrengthPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.stress, self.strength = (
            ModelPicker(session, "stress"),
            ModelPicker(session, "strength"),
        )
        self.stress.restore({"stress.model": "normal", "stress.mu": "300", "stress.sigma": "30"})
        self.strength.restore(
            {"strength.model": "normal", "strength.mu": "400", "strength.sigma": "20"}
        )
        self.fixed, self.form = fixed, form = Form(), Form()
        fixed.add_check("fixed_load", "One fixed load, with no scatter")
        fixed.add_text("load", "Load", "300", tip="In the unit of the strength.")
        fixed.changed.connect(self._follow)
        form.add_text(
            "target_reliability",
            "Target reliability",
            "99.9",
            unit="%",
            tip="Gives the strength that reaches it.",
        )
        form.add_text("components", "Components under the load", "1")
        form.add_text("components_needed", "Components that must hold", "1")
        form.add_text("confidence", "Confidence", "95", unit="%")
        self.lay_out(
            [fixed, self.stress, self.strength, form],
            label("Stress (the load)", "subhead"),
            fixed,
            self.stress,
            label("Strength (the part)", "subhead"),
            self.strength,
            folding("Target, components, confidence", form),
            link("Try the carbon fibre example", self._example),
            STRETCH,
        )

        self._follow()

    def _follow(self) -> None:
        is_fixed = self.fixed.value("fixed_load")
        self.fixed.show_only(["load"] * is_fixed, ["load"])
        self.stress.setVisible(not is_fixed)

    def restore(self, state: Mapping[str, Any]) -> None:
        super().restore({"fixed_load": False, **state})

    def _example(self) -> None:
        strong, weak = map(self.session.add_example, CARBON_FIBRES)
        self.restore(
            {
                "stress.source": weak,
                "stress.model": "weibull",
                "strength.source": strong,
                "strength.model": "weibull",
            }
        )

    def work(self) -> Work:
        load = self.fixed.number("load") if self.fixed.value("fixed_load") else None
        stress = self.stress.choice().resolve if load is None else lambda: load
        strength = self.strength.choice()
        given = [self.form.number(key) for key in ("components_needed", "components", "confidence")]
        target = self.form.optional("target_reliability")
        return lambda: Outcome(
            stress_strength_section(stress_strength(stress(), strength.resolve(), *given), target)
        )
