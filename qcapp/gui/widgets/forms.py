"""Labelled fields that explain a wrong value beside themselves."""

import html
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QLocale, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QLabel, QLineEdit, QWidget

from qcapp import checks
from qcapp.errors import InputError
from qcapp.gui.widgets.basics import column, label, panel, restyle, row, set_text
from qcapp.importing import numbers


def typed_number(text: str, field: str, *, strict: bool = False) -> float:
    """With a decimal point or a decimal comma. Where the system writes 3,200 for a whole number,
    so may the user, except in strict fields such as measurements."""
    written = numbers.parse(text.strip())
    if written is None or written.unit or written.mark:
        raise InputError(f"{checks.quoted(text.strip())} is not a number.", field=field)
    thousands = not strict and QLocale().decimalPoint() == "." and text.strip().endswith("0")
    if written.unclear and "," in text and not thousands:
        raise InputError(
            f"Is that {written.point:g} or {written.comma:g}? Type one of these.", field=field
        )
    return checks.finite(written.value, field)


def typed_numbers(text: str, field: str) -> list[float]:
    """Apart by spaces or semicolons; a comma between digits is a decimal comma."""
    return [typed_number(item, field) for item in re.split(r",?[;\s]+", text.strip(" ,;")) if item]


class Choice(QComboBox):
    """Holds keys, so that a saved choice outlives a change of order or wording."""

    def __init__(self, options: Mapping[Any, str]) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)
        self.setMaxVisibleItems(20)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.offer(options)

    def offer(self, options: Mapping[Any, str]) -> None:
        """Keeps the current choice if it is still on offer."""
        current, blocked = self.currentData(), self.blockSignals(True)
        self.clear()
        for key, text in options.items():
            self.addItem(text, str(key))
        self.setCurrentIndex(max(self.findData(current), 0))
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 600))
        self.blockSignals(blocked)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling the page may not change a value on the way."""
        event.ignore()


@dataclass
class _Field:
    editor: QLineEdit | Choice | QCheckBox
    frame: QWidget
    error: QLabel
    unit: QLabel
    default: Any
    timed: bool
    edited: bool = False

    @property
    def percent(self) -> bool:
        return self.unit.text() == "%" and not self.timed


class Form(QWidget):
    changed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.fields: dict[str, _Field] = {}
        self.rows = column(spacing=7)
        self.setLayout(self.rows)

    def add_text(
        self,
        key: str,
        title: str,
        default: str = "",
        *,
        tip: str = "",
        unit: str = "",
        hint: str = "",
        timed: bool = False,
    ) -> None:
        """A timed field shows the unit that `set_time_unit` gives."""
        editor = QLineEdit(default)
        editor.setPlaceholderText(hint)
        editor.setMaxLength(2000)
        editor.textChanged.connect(lambda: self.changed.emit(key))
        editor.textEdited.connect(lambda: setattr(self.fields[key], "edited", True))
        self._add(key, title, editor, tip, unit, default, timed)

    def add_choice(
        self, key: str, title: str, options: Mapping[Any, str], *, tip: str = ""
    ) -> None:
        editor = Choice(options)
        editor.currentIndexChanged.connect(lambda: self.changed.emit(key))
        self._add(key, title, editor, tip, "", editor.currentData(), False)

    def add_check(self, key: str, title: str, default: bool = False, *, tip: str = "") -> None:
        editor = QCheckBox(title.replace("&", "&&"))
        editor.setMinimumWidth(40)
        editor.setChecked(default)
        editor.toggled.connect(lambda: self.changed.emit(key))
        self._add(key, title, editor, tip, "", default, False)

    def _add(
        self, key: str, title: str, editor: Any, tip: str, unit: str, default: Any, timed: bool
    ) -> None:
        editor.setObjectName(key)
        editor.setAccessibleName(title)
        editor.setAccessibleDescription(tip)
        error, unit_label = label(look="error"), label(look="muted", wrap=False)
        unit_label.setMaximumWidth(130)
        caption = [] if isinstance(editor, QCheckBox) else [label(title)]
        frame = panel(column(*caption, row(editor, unit_label, spacing=5), error, spacing=2))
        frame.setToolTip(f"<p>{html.escape(tip)}</p>" if tip else "")
        self.rows.addWidget(frame)
        set_text(error, "")
        set_text(unit_label, unit)
        self.fields[key] = _Field(editor, frame, error, unit_label, default, timed)

    def add_below(self, key: str, make: Callable[[Any], QWidget]) -> None:
        """A widget made from a field's editor, which comes and goes with the field."""
        field = self.fields[key]
        if layout := field.frame.layout():
            layout.addWidget(make(field.editor))

    def remove(self, keys: Iterable[str]) -> None:
        for key in list(keys):
            field = self.fields.pop(key)
            field.editor.setObjectName("")
            field.frame.hide()
            field.frame.deleteLater()

    def show_only(self, keys: Iterable[str], among: Iterable[str]) -> None:
        wanted = set(keys)
        for key in among:
            self.fields[key].frame.setVisible(key in wanted)

    def offer(self, key: str, options: Mapping[Any, str]) -> None:
        editor = self.fields[key].editor
        assert isinstance(editor, Choice)
        editor.offer(options)

    def set_time_unit(self, unit: str) -> None:
        for field in self.fields.values():
            if field.timed:
                set_text(field.unit, unit)

    def value(self, key: str) -> Any:
        """As typed or chosen."""
        editor = self.fields[key].editor
        if isinstance(editor, QLineEdit):
            return editor.text().strip()
        return editor.isChecked() if isinstance(editor, QCheckBox) else editor.currentData()

    def optional(self, key: str) -> Any:
        """A number, or None for an empty field. A percentage comes as text, such as "10%"."""
        text = self.value(key)
        if not text:
            return None
        if self.fields[key].percent:
            return f"{typed_number(text.rstrip('% '), key):.12g}%"
        return typed_number(text, key)

    def number(self, key: str) -> Any:
        if not self.value(key):
            raise InputError("Enter a number.", field=key)
        return self.optional(key)

    def numbers(self, key: str) -> list[Any]:
        if self.fields[key].percent:
            return [f"{n:.12g}%" for n in typed_numbers(self.value(key).replace("%", ""), key)]
        return typed_numbers(self.value(key), key)

    def state(self) -> dict[str, Any]:
        return {key: self.value(key) for key in self.fields}

    def restore(self, state: Mapping[str, Any], *, suggested: bool = False) -> None:
        """Sets the fields that it has. A suggestion yields to what the user typed."""
        for key, value in state.items():
            field = self.fields.get(key)
            if field is None or (suggested and field.edited):
                continue
            if isinstance(field.editor, QLineEdit):
                scale = 100 if field.percent else 1
                field.editor.setText(value if isinstance(value, str) else f"{scale * value:.12g}")
                field.editor.setCursorPosition(0)
                field.edited = not suggested
            elif isinstance(field.editor, QCheckBox):
                field.editor.setChecked(bool(value))
            else:
                field.editor.setCurrentIndex(max(field.editor.findData(str(value)), 0))

    def reset(self) -> None:
        self.restore({key: field.default for key, field in self.fields.items()})

    def show_error(self, error: InputError | None) -> bool:
        """Whether the error belongs to a field here. None clears every field."""
        for key, field in self.fields.items():
            wrong = error is not None and error.field == key
            set_text(field.error, getattr(error, "question", str(error)) if wrong else "")
            restyle(field.editor, "wrong", wrong)
        return error is not None and error.field in self.fields
