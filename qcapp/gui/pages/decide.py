"""A plan's OC curve beside other plans', and the decision on a lot."""

import html
from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from qcapp.errors import InputError
from qcapp.gui.pages.page import Outcome, Page, Work
from qcapp.gui.session import Session
from qcapp.gui.widgets.basics import button, column, folding, label, link, panel, row, set_text
from qcapp.gui.widgets.dialogs import PLAN_FILES, file_to_open, file_to_save
from qcapp.gui.widgets.forms import Form, typed_number, typed_numbers
from qcapp.gui.widgets.grid import Grid
from qcapp.project.plan_file import read_plan, write_plan
from qcapp.reporting.sections.plan import decision_section, plan_section, short_name

ENTRIES = {"counts": "Counts of failures", "times": "Times of failures"}
# What stands in the grid for a finished group with no failure times.
NONE = "none"
MOST_ROWS = 100_000


class DecidePage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.form, self.grid, self.overlays = Form(), Grid("Results"), QListWidget()
        form = self.form
        form.add_choice("plan", "Plan", {})
        form.add_choice("entry", "Results as", ENTRIES)
        form.add_check(
            "finished",
            "The test time is over",
            True,
            tip="Until it is, failures can reject a lot but not accept it.",
        )
        form.add_text("elapsed_time", "Time on test so far", timed=True)
        self._error = label(look="error")
        self.grid.horizontalHeader().setStretchLastSection(True)
        self.grid.setMinimumHeight(150)
        self.overlays.setAccessibleName("Plans to overlay")
        self.overlays.setFixedHeight(84)
        self._results = panel(
            column(
                form,
                self.grid,
                self._error,
                link("The rest had no failures", self._fill),
                folding("Overlay other plans", self.overlays),
                spacing=4,
            )
        )
        self._save = button("Save plan…", self._save_plan)
        self.lay_out([form], row(button("Open plan…", self._browse), self._save), self._results)
        form.changed.connect(self._follow)
        self.grid.cells.edited.connect(self.refresh)
        self.grid.refused.connect(session.problem)
        self.overlays.itemChanged.connect(self.refresh)
        session.plans_changed.connect(self._offer_plans)
        self._offer_plans()
        self._follow("plan")

    @property
    def plan(self) -> Any:
        key = self.form.value("plan")
        return None if key is None else self.session.plans.get(int(key))

    def _offer_plans(self) -> None:
        before = self.form.value("plan")
        self.form.offer("plan", {key: self.session.names[key] for key in self.session.plans})
        if self.form.value("plan") != before:
            self.form.changed.emit("plan")
        self._offer_overlays()

    def _offer_overlays(self) -> None:
        unticked = set(self._overlaid(Qt.CheckState.Unchecked))
        self.overlays.blockSignals(True)
        self.overlays.clear()
        for key, plan in self.session.plans.items():
            if plan is not self.plan and type(plan) is type(self.plan):
                item = QListWidgetItem(self.session.names[key], self.overlays)
                item.setData(Qt.ItemDataRole.UserRole, key)
                item.setToolTip(f"<p>{html.escape(plan.instructions)}</p>")
                hidden = key in unticked or key not in list(self.session.plans)[-4:]
                item.setCheckState(Qt.CheckState.Unchecked if hidden else Qt.CheckState.Checked)
        self.overlays.blockSignals(False)

    def _overlaid(self, state: Qt.CheckState = Qt.CheckState.Checked) -> list[int]:
        items = (self.overlays.item(index) for index in range(self.overlays.count()))
        return [item.data(Qt.ItemDataRole.UserRole) for item in items if item.checkState() == state]

    def _follow(self, key: str) -> None:
        plan, cells = self.plan, self.grid.cells
        self._results.setVisible(plan is not None)
        self._save.setEnabled(plan is not None)
        self.form.show_only(["elapsed_time"] * (not self.form.value("finished")), ["elapsed_time"])
        if plan is not None and key in ("plan", "entry"):
            scheme = plan.scheme
            cells.row_name = lambda index: f"{scheme.part.capitalize()} {index + 1}"
            cells.load((), (min(len(scheme.part_sizes), MOST_ROWS), 1))
            times = self.form.value("entry") == "times"
            cells.set_headers({0: f"Times, apart by spaces, or “{NONE}”" if times else "Failures"})
            self.form.set_time_unit(plan.test.unit)
            self._offer_overlays()

    def _entries(self) -> list[str]:
        cells = self.grid.cells
        entries = [str(cell) for cell in cells.columns[0]] if cells.columns else []
        while entries and not entries[-1]:
            entries.pop()
        return entries

    def _fill(self) -> None:
        cells, nothing = self.grid.cells, NONE if self.form.value("entry") == "times" else "0"
        cells.edit(
            {(index, 0): nothing for index in range(cells.rowCount()) if cells.cell(index, 0) == ""}
        )

    def state(self) -> dict[str, Any]:
        return {**super().state(), "results": self._entries()}

    def restore(self, state: Mapping[str, Any]) -> None:
        if "path" in state:
            self._open(state["path"])
            return
        super().restore(state)
        self._follow("plan")
        self.grid.cells.edit(
            {(index, 0): text for index, text in enumerate(state.get("results", ()))}
        )

    def work(self) -> Work | None:
        set_text(self._error, "")
        plan, entries = self.plan, self._entries()
        if plan is None:
            self.prompt(
                "Design a plan first, or open a plan file.",
                "Its OC curve then appears here, and you can enter a lot's results.",
                offers=[
                    ("Design a life-test plan", partial(self.session.go, "plan")),
                    ("Open a plan file…", self._browse),
                ],
            )
            return None
        others = [self.session.plans[key] for key in self._overlaid()]
        if not entries:
            return lambda: Outcome(plan_section(plan, others))
        elapsed = None if self.form.value("finished") else self.form.number("elapsed_time")
        times = self.form.value("entry") == "times"
        results = [
            _result(text, times, f"{plan.scheme.part.capitalize()} {place}")
            for place, text in enumerate(entries, 1)
        ]

        def decide() -> Outcome:
            decision = (
                plan.decide(None, elapsed, failure_times=results)
                if times
                else plan.decide(results, elapsed)
            )
            section = decision_section(decision, others)
            return Outcome(section, decision, report=lambda: [section, plan_section(plan, others)])

        return decide

    def refused(self, error: Any) -> None:
        if getattr(error, "field", None) == "failures":
            set_text(self._error, str(error))
            self.prompt("Check the results.", str(error))
        else:
            super().refused(error)

    def _browse(self) -> None:
        if path := file_to_open(self, "Open a plan", PLAN_FILES):
            self._open(path)

    def _open(self, path: str) -> None:
        try:
            plan = read_plan(path)
        except InputError as error:
            self.session.problem.emit(str(error))
        else:
            self.restore({"plan": self.session.add_plan(short_name(plan), plan)})

    def _save_plan(self) -> None:
        if path := file_to_save(self, "Save the plan", "Plan", PLAN_FILES):
            self.session.write(path, partial(write_plan, path, self.plan))


def _result(text: str, times: bool, place: str) -> Any:
    if not text:
        raise InputError(
            f"{place} is empty. Enter the results in order, with {NONE if times else 0} for no"
            " failures.",
            field="failures",
        )
    try:
        if times:
            return [] if text.casefold() in (NONE, "-") else typed_numbers(text, "failures")
        return typed_number(text, "failures")
    except InputError as error:
        raise InputError(f"{place}: {error}", field="failures") from None
