"""Tables of group plans. Picking a cell opens that plan in the wizard."""

from dataclasses import replace

from qcapp.gui.pages import plan_forms
from qcapp.gui.pages.page import Outcome, Page, Work
from qcapp.gui.session import Session
from qcapp.gui.widgets.forms import Form
from qcapp.gui.widgets.model_picker import ModelPicker
from qcapp.reporting.sections.planning import GRID_KEYS, GRID_TITLE, table_section
from qcapp.sampling.request import PlanRequest
from qcapp.sampling.table import plan_table

LISTS = {
    "consumer_risk": ("Consumer's risks", "25; 10; 5; 1", "%"),
    "producer_risk": ("Producer's risks", "5", "%"),
    "good_ratio": ("Good ratios", "2; 4; 6; 8", ""),
    "group_size": ("Group sizes", "5; 10", ""),
    "time_ratio": ("Test times", "0.5; 1", "× specified life"),
}


class TablePage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.picker, self.form = ModelPicker(session, needs_scale=False), Form()
        for key, (title, default, unit) in LISTS.items():
            self.form.add_text(
                key, title, default, unit=unit, tip="Values apart by spaces or semicolons."
            )
        plan_forms.add_quality(self.form)
        plan_forms.add_rule(self.form)
        plan_forms.add_guard(self.form)
        self.answer.picked.connect(self._open_cell)
        self.lay_out([self.picker, self.form])

    def work(self) -> Work:
        choice, lists = self.picker.choice(), [self.form.numbers(key) for key in LISTS]
        settings = {key: self.form.value(key) for key in ("rule", "guard")}
        settings["quality"] = plan_forms.read_quality(self.form)

        def design() -> Outcome:
            table = plan_table(PlanRequest.per_unit_life(choice.resolve(), **settings), *lists)
            section = table_section(table)
            shown = replace(section, sentences=["Click a plan to open it in the wizard."])
            return Outcome(shown, table, report=lambda: [section])

        return design

    def _open_cell(self, title: str, row: int, column: int) -> None:
        if self.outcome is None or (title == GRID_TITLE and column < GRID_KEYS):
            return
        table = self.outcome.result
        cell = table.cells[row * table.columns + column - GRID_KEYS if title == GRID_TITLE else row]
        state = self.state() | {
            key: getattr(cell.request, key) for key in LISTS if key != "time_ratio"
        }
        self.session.go(
            "plan", state | {"time_ratio": cell.time_ratio, "kind": "group", "step": -1}
        )
