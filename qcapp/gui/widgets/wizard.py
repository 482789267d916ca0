"""Steps with Back and Next. Any step can be reached at once, since all have defaults."""

from collections.abc import Sequence
from functools import partial
from itertools import islice

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QPushButton, QWidget

from qcapp.gui.widgets.basics import STRETCH, button, column, label, panel, row, tab_stops


class Wizard(QObject):
    """Its three parts go where the page wants them: `steps`, `body` and `buttons`."""

    moved = Signal()

    def __init__(self, parent: QWidget, steps: Sequence[tuple[str, str, QWidget]]) -> None:
        """Each step has a name, a question, and its fields."""
        super().__init__(parent)
        self.current = 0
        self._questions = [question for _, question, _ in steps]
        self._forms = [form for *_, form in steps]
        self._chips: list[QPushButton] = []
        for index, (name, *_) in enumerate(steps):
            self._chips.append(button(f"{index + 1}  {name}", partial(self.go, index), "step"))
            self._chips[-1].setCheckable(True)
        self._question = label(look="subhead")
        self._back = button("Back", partial(self._turn, -1))
        self._next = button("Next", partial(self._turn, 1), "primary")
        self.steps = row(*self._chips, STRETCH, spacing=4)
        self.body = panel(column(self._question, *self._forms))
        self.buttons = row(self._back, self._next)
        self.go(0)

    @property
    def at_end(self) -> bool:
        return self.current == len(self._forms) - 1

    def _turn(self, steps: int) -> None:
        self.go(self.current + steps)
        for field in islice(tab_stops(self._forms[self.current]), 1):
            field.setFocus(Qt.FocusReason.TabFocusReason)

    def go(self, index: int) -> None:
        self.current = index % len(self._forms)
        for place, (chip, form) in enumerate(zip(self._chips, self._forms, strict=True)):
            chip.setChecked(place == self.current)
            form.setVisible(place == self.current)
        self._question.setText(self._questions[self.current])
        self._back.setEnabled(self.current > 0)
        self._next.setEnabled(not self.at_end)
        self.moved.emit()
