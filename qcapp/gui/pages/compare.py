"""Supplier comparison."""

from collections.abc import Mapping
from typing import Any

from qcapp.bundled import CARBON_FIBRES
from qcapp.estimation.intervals import Confidence
from qcapp.gui.pages.page import Outcome, Page, Work
from qcapp.gui.session import Session
from qcapp.gui.widgets.basics import STRETCH, label, link
from qcapp.gui.widgets.forms import Form
from qcapp.gui.widgets.model_picker import MODEL_TITLES
from qcapp.reliability.suppliers import compare_suppliers
from qcapp.reporting.sections.suppliers import suppliers_section


class ComparePage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.chosen, self.form = Form(), Form()
        self.chosen.rows.setSpacing(2)
        self.form.add_choice(
            "model", "Model for all", {"": "The best of the usual ones", **MODEL_TITLES}
        )
        self.form.add_text("confidence", "Confidence", "95", unit="%")
        session.contents.changed.connect(self._offer_data)
        self._offer_data()
        add = link("Add a data set…", session.browse_data)
        self.lay_out(
            [self.chosen, self.form],
            label("Data sets to compare", "subhead"),
            self.chosen,
            add,
            self.form,
            STRETCH,
        )

    def _offer_data(self) -> None:
        contents, ticked = self.session.contents, self.chosen.state()
        self.chosen.remove(self.chosen.fields)
        for key in contents.data:
            on = ticked.get(f"data.{key}", key in list(contents.data)[-2:])
            self.chosen.add_check(f"data.{key}", contents.names[key], on, tip=contents.names[key])
        self.refresh()

    def restore(self, state: Mapping[str, Any]) -> None:
        super().restore({**dict.fromkeys(self.chosen.fields, False), **state})

    def _example(self) -> None:
        self.restore(
            {f"data.{self.session.add_example(example)}": True for example in CARBON_FIBRES}
        )

    def work(self) -> Work | None:
        contents = self.session.contents
        groups = {
            contents.names[key]: data
            for key, data in contents.data.items()
            if self.chosen.value(f"data.{key}")
        }
        if len(groups) < 2:
            self.prompt(
                "Choose two or more data sets.",
                "Open a file for each supplier, or one file with a supplier or lot column.",
                offers=[
                    ("Open a CSV or Excel file…", self.session.browse_data),
                    ("Try the carbon fibre example", self._example),
                ],
            )
            return None
        model, confidence = (
            self.form.value("model") or None,
            Confidence(self.form.number("confidence")),
        )
        return lambda: Outcome(suppliers_section(compare_suppliers(groups, model, confidence)))
