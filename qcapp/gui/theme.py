"""The palette applied to Qt's widgets, in light and dark."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QWidget

from qcapp.reporting.palette import DARK, LIGHT, Palette

THEMES = {"system": "Follow the &system", "light": "&Light", "dark": "&Dark"}

_STYLE = """
#sidebar, #items {{ background: {window}; border: none; outline: none; }}
#sidebar::item, #items::item {{ padding: 3px 10px; border-radius: 4px; }}
#items::item:selected {{ background: {window}; color: {text}; }}
#sidebar::item:selected, #items::item:focus {{ background: {selection}; color: {text}; }}
#sidebar::item:focus, #items::item:focus {{ border: 1px solid {accent}; }}
#sidebar::item:disabled {{ color: {muted}; padding-top: 7px; padding-bottom: 0; }}
#card {{ background: {surface}; border: 1px solid {rule}; border-radius: 6px; }}
#clear, #clear > QWidget > #clear {{ background: transparent; border: none; }}
QLabel[look="title"] {{ font-size: 15pt; font-weight: 600; }}
QLabel[look="headline"], QLabel[look="figure"] {{ font-size: 12pt; font-weight: 600; }}
QLabel[look="subhead"] {{ font-weight: 600; }}
QLabel[look="muted"] {{ color: {muted}; }}
QLabel[look="heading"] {{ color: {muted}; font-size: 7.5pt; padding-top: 6px; }}
QLabel[look="error"] {{ color: {bad}; }}
QLabel[look="warning"] {{
    color: {caution}; background: {caution_fill}; padding: 5px 8px; border-radius: 4px; }}
QLabel[look="accept"] {{ font-size: 17pt; font-weight: 600; color: {good}; }}
QLabel[look="reject"] {{ font-size: 17pt; font-weight: 600; color: {bad}; }}
QLabel[look="continue"] {{ font-size: 17pt; font-weight: 600; color: {caution}; }}
QPushButton {{
    background: {surface}; border: 1px solid {rule}; border-radius: 4px; padding: 5px 12px; }}
QPushButton:hover, QPushButton:focus {{ border-color: {accent}; background: {selection}; }}
QPushButton:disabled {{ color: {muted}; background: {window}; }}
QPushButton[look="primary"]:enabled, QPushButton[look="step"]:checked {{
    background: {accent}; color: {on_accent}; border-color: {accent}; }}
QPushButton[look="primary"]:focus, QPushButton[look="step"]:focus {{ border-color: {text}; }}
QPushButton[look="link"] {{
    border-color: transparent; background: transparent; color: {accent}; text-align: left;
    padding: 3px 4px; }}
QPushButton[look="link"]:hover, QPushButton[look="link"]:focus {{ background: {selection}; }}
QLineEdit {{ background: {surface}; border: 1px solid {rule}; border-radius: 3px; padding: 3px; }}
QComboBox:focus, QCheckBox:focus {{ background: {selection}; }}
QCheckBox::indicator:unchecked {{
    width: 12px; height: 12px; border: 1px solid {muted}; background: {surface}; }}
QLineEdit:focus {{ border-color: {accent}; }}
QLineEdit[wrong="true"] {{ border-color: {bad}; }}
QTableView {{ border: 1px solid {rule}; gridline-color: {rule}; }}
QTableView QLineEdit {{ padding: 0; border-radius: 0; }}
QHeaderView::section, QTableCornerButton::section {{
    background: {window}; color: {muted}; border: none; border-bottom: 1px solid {rule};
    padding: 3px; }}
QTabBar::tab {{
    padding: 5px 10px; border: none; border-bottom: 2px solid transparent; color: {muted}; }}
QTabBar::tab:selected {{ color: {text}; border-bottom-color: {accent}; }}
QTabBar::tab:focus {{ background: {selection}; }}
QToolTip {{ color: {text}; background: {surface}; border: 1px solid {rule}; }}
"""


def palette_for(theme: str) -> Palette:
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    return DARK if theme == "dark" or (theme == "system" and system_is_dark) else LIGHT


def apply(window: QWidget, colours: Palette) -> None:
    role, palette = QPalette.ColorRole, QPalette(QColor(colours.window))
    for colour, roles in (
        (colours.window, (role.Window, role.AlternateBase)),
        (colours.surface, (role.Base, role.Button, role.ToolTipBase)),
        (
            colours.text,
            (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText),
        ),
        (colours.muted, (role.PlaceholderText,)),
        (colours.selection, (role.Highlight,)),
        (colours.accent, (role.Link, role.Accent)),
    ):
        for one in roles:
            palette.setColor(one, QColor(colour))
    for one in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, one, QColor(colours.muted))
    QGuiApplication.setPalette(palette)
    window.setStyleSheet(_STYLE.format(**vars(colours)))
