"""The main window: the sidebar of tasks, and the current page."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import QByteArray, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import (
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QMainWindow,
    QSizePolicy,
    QStackedWidget,
)

from qcapp.gui import theme
from qcapp.gui.menus import add_menus
from qcapp.gui.navigation import PAGES
from qcapp.gui.session import Session
from qcapp.gui.settings import settings
from qcapp.gui.widgets.basics import STRETCH, button, column, label, panel, row
from qcapp.gui.widgets.item_list import ItemList
from qcapp.gui.widgets.status import ProgressLine
from qcapp.project.database import SUFFIX
from qcapp.reporting.section import Heading

NAME = Qt.ItemDataRole.UserRole
SIDEBAR_WIDTH = 176
DRAFT_MS = 2000


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.session = Session(self, self.show_page)
        self.pages: dict[str, Any] = {}
        self.current = "start"
        self._stack, self._title = QStackedWidget(), label(look="title", wrap=False)
        self.sidebar = self._sidebar()
        self.problem = label(look="warning")
        self._banner = panel(
            row(self.problem, button("Dismiss", lambda: self._show_problem(""), "link"))
        )
        self._banner.layout().setStretch(0, 1)  # type: ignore[union-attr]
        self.items = ItemList(self.session)
        self._project = label(look="heading", wrap=False)
        self._project.setIndent(12)
        side = panel(column(self.sidebar, self._project, self.items, spacing=4))
        side.setFixedWidth(SIDEBAR_WIDTH)
        body = column(row(self._title, STRETCH, self._heading_fields()), self._banner, self._stack)
        self.setCentralWidget(panel(row(side, body, spacing=10, margin=8)))
        self._banner.hide()
        self.statusBar().addPermanentWidget(self._writing_progress())
        self.session.said.connect(self._say)
        self.session.problem.connect(self._show_problem)
        workspace = self.session.workspace
        workspace.changed.connect(self._show_project)
        workspace.replaced.connect(self._start_afresh)
        workspace.gathering.connect(self._gather_unfinished)
        self._show_project()
        self._untouched: dict[str, Any] = {}
        self._drafting = QTimer(self, interval=DRAFT_MS)
        self._drafting.timeout.connect(self.keep_drafts)
        self._drafting.start()
        self.setAcceptDrops(True)
        add_menus(self)
        self.set_theme(str(settings().value("theme", "system")))
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system)
        self.resize(self.screen().availableSize().boundedTo(QSize(1320, 820)))
        self.restoreGeometry(settings().value("geometry", QByteArray()))  # type: ignore[arg-type]
        self.show_page("start")

    def _sidebar(self) -> QListWidget:
        sidebar = QListWidget()
        sidebar.setObjectName("sidebar")
        sidebar.setAccessibleName("Tasks")
        sidebar.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        heading = ""
        for name, entry in PAGES.items():
            if entry.heading != heading:
                heading = entry.heading
                item = QListWidgetItem(heading.upper(), sidebar)
                item.setFlags(Qt.ItemFlag.NoItemFlags)
                font = item.font()
                font.setPointSizeF(0.8 * font.pointSizeF())
                item.setFont(font)
            QListWidgetItem(entry.title, sidebar).setData(NAME, name)
        sidebar.setSizeAdjustPolicy(QListWidget.SizeAdjustPolicy.AdjustToContents)
        sidebar.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        sidebar.currentItemChanged.connect(lambda item, _: self.show_page(item.data(NAME)))
        return sidebar

    def _heading_fields(self) -> Any:
        self.heading = {
            name: QLineEdit(placeholderText=name.capitalize(), maxLength=200)
            for name in vars(Heading())
        }

        def follow() -> None:
            self.session.set_heading(
                Heading(**{name: field.text().strip() for name, field in self.heading.items()})
            )

        for name, field in self.heading.items():
            field.setObjectName(name)
            field.setAccessibleName(name.capitalize())
            field.setToolTip(f"The {name} that reports and lot records name.")
            field.setFixedWidth(140)
            field.textEdited.connect(follow)

        def show() -> None:
            for name, text in vars(self.session.heading).items():
                if self.heading[name].text().strip() != text:
                    self.heading[name].setText(text)

        self.session.heading_changed.connect(show)
        self.session.heading_wanted.connect(lambda name: self.heading[name].setFocus())
        return row(*self.heading.values(), spacing=4)

    def _writing_progress(self) -> ProgressLine:
        line = ProgressLine(
            self.session.writer, lambda: self._say("Cancelled; nothing was written.")
        )
        line.setMinimumWidth(300)
        return line

    def _say(self, text: str) -> None:
        self._show_problem("")
        self.statusBar().showMessage(text, 15_000)

    def _show_problem(self, text: str) -> None:
        self.problem.setText(text)
        self._banner.setVisible(bool(text))

    @property
    def page(self) -> Any:
        return self.pages[self.current]

    def show_page(self, name: str, state: Mapping[str, Any] | None = None) -> None:
        if name not in self.pages:
            QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
            try:
                self.pages[name] = PAGES[name].build(name, self.session)
            finally:
                QGuiApplication.restoreOverrideCursor()
            self._stack.addWidget(self.pages[name])
            self._untouched[name] = self._draft(name)
        if name != self.current:
            self._show_problem("")
        self.current = name
        self._title.setText(PAGES[name].title if name != "start" else "What would you like to do?")
        items = (self.sidebar.item(index) for index in range(self.sidebar.count()))
        self.sidebar.blockSignals(True)
        self.sidebar.setCurrentItem(next(item for item in items if item.data(NAME) == name))
        self.sidebar.blockSignals(False)
        self._stack.setCurrentWidget(self.page)
        if state is not None:
            if state.keys() & {"plan", "path", "cells"}:
                self.session.contents.unfinished.pop(name, None)
            self.page.restore(state)

    def _show_project(self) -> None:
        workspace = self.session.workspace
        self.setWindowTitle(f"{workspace.name.replace('[*]', '')}[*] – qcapp")
        self.setWindowModified(workspace.unsaved)
        self._project.setText("IN THIS PROJECT" if self.session.contents.names else "")

    def _start_afresh(self) -> None:
        """No page keeps inputs that belong to the project before."""
        self.show_page("start")
        for name in self.pages.keys() - {"start"}:
            page = self.pages.pop(name)
            page.stop()
            self._stack.removeWidget(page)
            page.deleteLater()

    def _draft(self, name: str) -> dict[str, Any]:
        return {} if name == "start" else dict(self.pages[name].draft())

    def _gather_unfinished(self) -> None:
        for name in self.pages.keys() - {"start"}:
            page = self.pages[name]
            self.session.contents.set_unfinished(name, page.unfinished(), page.draft())

    def keep_drafts(self) -> None:
        """The current page comes last, so that a recovery ends on it."""
        drafts = {
            name: self._draft(name) for name in sorted(self.pages, key=lambda n: n == self.current)
        }
        self.session.workspace.keep_drafts(
            {n: d for n, d in drafts.items() if d != self._untouched[n]}
        )

    def start(self, path: str | None) -> None:
        """What follows the first paint."""
        if path is not None:
            self.open_path(path)

    def open_path(self, path: str) -> None:
        suffix = Path(path).suffix.lower()
        if suffix == SUFFIX:
            self.session.workspace.open(path)
        else:
            self.show_page("decide" if suffix == ".json" else "data", {"path": path})

    def set_theme(self, name: str) -> None:
        self.theme = name
        settings().setValue("theme", name)
        self.session.palette = theme.palette_for(name)
        theme.apply(self, self.session.palette)
        self.session.palette_changed.emit()

    def _follow_system(self) -> None:
        self.set_theme(self.theme)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
        if len(paths) == 1:
            self.open_path(paths[0])
        else:
            self._show_problem("Drop one file at a time.")

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.session.workspace.may_leave():
            event.ignore()
            return
        self._drafting.stop()
        stored = settings()
        stored.setValue("geometry", self.saveGeometry())
        for page in self.pages.values():
            getattr(page, "stop", lambda: None)()
        self.session.writer.stop()
        self.session.workspace.close()
        event.accept()
