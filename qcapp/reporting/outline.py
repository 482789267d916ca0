"""What a report holds and in what order, for the workbook and the PDF alike."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import qcapp
from qcapp.reporting.section import Heading, Section

SIGNATURES = ("Prepared by", "Approved by")
# More than this would not leave the first page readable.
MOST_SUMMARY_LINES = 6


@dataclass(frozen=True)
class Outline:
    sections: Sequence[Section]
    heading: Heading = field(default_factory=Heading)

    @property
    def main(self) -> Section:
        """The last lot decision, or else the last plan, or else the first section."""
        decisions = [section for section in self.sections if section.verdict]
        plans = [section for section in self.sections if section.plan]
        return (decisions or plans or self.sections[:1])[-1]

    @property
    def title(self) -> str:
        return f"{self.main.title} report"

    @property
    def warnings(self) -> list[str]:
        found = (warning for section in (self.main, *self.sections) for warning in section.warnings)
        return _capped(list(dict.fromkeys(found)), "warnings")

    @property
    def other_headlines(self) -> list[str]:
        said = " ".join([self.main.headline, *self.main.sentences])
        lines = [f"{s.title}: {s.headline}" for s in self.sections if s.headline not in said]
        return _capped(list(dict.fromkeys(lines)), "results")

    @property
    def plans(self) -> list[Any]:
        return list(dict.fromkeys(section.plan for section in self.sections if section.plan))

    @property
    def data(self) -> list[Any]:
        return list(dict.fromkeys(data for section in self.sections for data in section.data))

    def method(
        self, data_sheets: Sequence[str] = ()
    ) -> Iterator[tuple[str, list[tuple[str, str]]]]:
        """Titled lists of labelled facts; a paragraph has no label."""
        for title, method in dict.fromkeys((s.title, tuple(s.method)) for s in self.sections):
            if method:
                yield title, [("", paragraph) for paragraph in method]
        for index, data in enumerate(self.data):
            source = data.source
            facts = [
                ("Source", source.name or "Entered directly"),
                ("SHA-256 checksum", source.sha256),
                ("Credit", source.credit),
            ]
            facts += [("How it was read", note) for note in source.notes]
            if data_sheets:
                layout = (
                    "equal ends are a failure, a blank upper end a survivor, and a lower end of 0 a"
                    " unit found failed"
                )
                facts.append(("Sheet", f"{data_sheets[index]}: {layout}."))
            yield "Data", [(label, text) for label, text in facts if text]
        made = datetime.now().astimezone().isoformat(" ", "minutes")
        yield "Program", [("Version", f"qcapp {qcapp.__version__}"), ("Written", made)]


def _capped(lines: list[str], noun: str) -> list[str]:
    if len(lines) <= MOST_SUMMARY_LINES:
        return lines
    rest = len(lines) - MOST_SUMMARY_LINES + 1
    return [*lines[: MOST_SUMMARY_LINES - 1], f"{rest} more {noun} are on the following pages."]
