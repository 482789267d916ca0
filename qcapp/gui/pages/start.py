"""The first page: the three main jobs, the examples, and recent projects."""

from functools import partial

from PySide6.QtWidgets import QWidget

from qcapp.bundled import EXAMPLES
from qcapp.gui.session import Session
from qcapp.gui.widgets.basics import STRETCH, button, column, label, link, panel, row, scrolling


class StartPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        jobs = (
            (
                "1  Fit supplier data",
                (
                    "Open a CSV or Excel file of lives. See which model fits, and the B10 and"
                    " median life with their bounds."
                ),
                "Open data…",
                session.browse_data,
            ),
            (
                "2  Design a plan",
                (
                    "Say what life a lot must have and which risks you accept. Get the groups to"
                    " test and the failures to allow."
                ),
                "Start the wizard",
                partial(session.go, "plan"),
            ),
            (
                "3  Decide a lot",
                (
                    "See what a plan protects, enter the failures, and get accept, reject or"
                    " continue, with a report to sign."
                ),
                "Enter results",
                partial(session.go, "decide"),
            ),
        )
        cards = row(spacing=12)
        for title, words, action, act in jobs:
            parts = (
                label(title, "headline"),
                label(words),
                STRETCH,
                row(button(action, act, "primary"), STRETCH),
            )
            cards.addWidget(panel(column(*parts, spacing=10, margin=16), "card"), 1)
        examples = [
            link(example.title, partial(session.open_example, example)) for example in EXAMPLES
        ]
        self.lists = row(spacing=12)
        self.lists.addWidget(
            panel(
                column(
                    label("Try an example", "subhead"), *examples, STRETCH, spacing=1, margin=16
                ),
                "card",
            ),
            1,
        )
        self.setLayout(column(scrolling(column(cards, self.lists, STRETCH, spacing=12))))
