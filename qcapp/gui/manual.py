"""The manual, shown offline."""

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QPixmap, QTextDocument
from PySide6.QtWidgets import QDialog, QTextBrowser, QWidget

import qcapp
from qcapp.bundled import ROOT
from qcapp.gui.widgets.basics import STRETCH, button, column, row

PICTURE_WIDTH = 700


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        """Pictures are scaled to the page."""
        if kind == QTextDocument.ResourceType.ImageResource.value:
            picture = QPixmap(str(ROOT / "docs" / "pictures" / QUrl(name).fileName()))
            density = self.devicePixelRatioF()
            smooth = Qt.TransformationMode.SmoothTransformation
            picture = picture.scaledToWidth(round(PICTURE_WIDTH * density), smooth)
            picture.setDevicePixelRatio(density)
            return picture
        return super().loadResource(kind, name)


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"qcapp {qcapp.__version__} manual")
        self.browser = _Browser()
        self.browser.setAccessibleName("Manual")
        self.browser.setOpenExternalLinks(True)
        bar = row(
            button("Back", self.browser.backward),
            button("Contents", lambda: self.turn_to("index.md")),
            STRETCH,
            button("Close", self.close),
        )
        self.setLayout(column(self.browser, bar, margin=8))
        self.resize(800, 640)

    def turn_to(self, page: str) -> None:
        self.browser.setSource(QUrl.fromLocalFile(str(ROOT / "docs" / page)))


def show_manual(window: QWidget, page: str) -> None:
    manual = window.findChild(Manual, options=Qt.FindChildOption.FindDirectChildrenOnly) or Manual(
        window
    )
    manual.turn_to(page)
    manual.show()
    manual.raise_()
