"""How every command hands over its answer."""

import functools
import inspect
import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from qcapp.errors import InputError
from qcapp.reporting.section import Heading, Section
from qcapp.reporting.text import printable, section_text

if TYPE_CHECKING:
    from qcapp.reporting.json_results import Json

BAD_INPUT, NO_ANSWER = 2, 3
Command = Callable[..., Any]


def options(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    return lambda command: functools.reduce(lambda f, add: add(f), reversed(decorators), command)


def say(message: str) -> None:
    """To standard error, over any line of progress."""
    clear = " " * 40 + "\r" if sys.stderr.isatty() else ""
    click.echo(clear + printable(message), err=True)


def split(text: str | None) -> list[str]:
    """A list such as 0,1,0. An empty place stays, to be refused as the mistake that it is."""
    return [item.strip() for item in text.split(",")] if text and text.strip() else []


@dataclass(frozen=True)
class Answer:
    """Each form is worked out only if it is asked for."""

    json: Callable[[], "Json"]
    sections: Callable[[], Sequence[Section]]
    # What a workbook holds, where that is more than the terminal shows.
    report: Callable[[], Sequence[Any]] | None = None
    detail: bool = False
    status: int = 0


def answering(command: Callable[..., Answer]) -> Command:
    """Adds --json and --report to a command that returns an Answer, and may take the heading."""

    @options(
        click.option("--json", "as_json", is_flag=True, help="Print one JSON object."),
        click.option("--report", metavar="FILE.xlsx", help="Also write a workbook."),
        click.option(
            "--supplier", "report_supplier", default="", help="For the report and the lot log."
        ),
        click.option("--part", "report_part", default="", help="For the report and the lot log."),
        click.option("--lot", "report_lot", default="", help="For the report and the lot log."),
    )
    @functools.wraps(command)
    def run(as_json: bool, report: str | None, **given: Any) -> None:
        heading = Heading(*(given.pop(f"report_{name}") for name in ("supplier", "part", "lot")))
        check_report(report, given)
        if "heading" in inspect.signature(command).parameters:
            given["heading"] = heading
        deliver(command(**given), as_json, report, heading)

    return run


def check_report(report: str | None, given: dict[str, Any]) -> None:
    if report is None:
        return
    from qcapp.reporting.report import check_report_path

    check_report_path(report)
    inputs = [
        item
        for value in given.values()
        for item in (value if isinstance(value, tuple) else [value])
    ]
    files = [item for item in inputs if isinstance(item, str) and os.path.isfile(item)]
    if os.path.exists(report) and any(os.path.samefile(report, file) for file in files):
        raise InputError(
            f"The report would overwrite its own input, {report}. Choose another name."
        )


def deliver(answer: Answer, as_json: bool, report: str | None, heading: Heading) -> None:
    if as_json:
        from qcapp.plain_json import dumps

        result = answer.json()
        text, warnings = dumps(result), list(result.get("warnings", ()))
    else:
        sections = answer.sections()
        text = "\n\n".join(section_text(section, detail=answer.detail) for section in sections)
        warnings = [warning for section in sections for warning in section.warnings]
    if report is not None:
        from qcapp.reporting.report import write_report

        write_report(report, *(answer.report or answer.sections)(), **vars(heading))
    for warning in dict.fromkeys(warnings):
        say(f"Warning: {warning}")
    click.echo(text)
    if answer.status:
        sys.exit(answer.status)
