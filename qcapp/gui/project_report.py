"""One report for everything in a project."""

from collections.abc import Callable, Sequence
from typing import Any

from qcapp.errors import InputError, NoPlanError
from qcapp.gui.navigation import PAGES
from qcapp.gui.session import Session
from qcapp.project import lot_log
from qcapp.reporting.section import Section
from qcapp.reporting.sections.lots import log_section


def project_results(session: Session) -> Callable[[], Sequence[Any]]:
    """Each calculation is set up on a hidden page now, and run by the function returned."""
    contents, project = session.contents, session.workspace.project
    jobs = []
    for key, (name, inputs, answer) in contents.calculations.items():
        if name in ("data", "decide"):
            continue  # Unfinished work is no result.
        page = PAGES[name].build(name, session)
        page.restore(inputs)
        # A study is not run again; its answer stands as it was kept.
        jobs.append((page.work(), Section(PAGES[name].title, answer, [contents.names[key]])))
        page.deleteLater()
    plans, data = list(contents.plans.values()), list(contents.data.values())

    def results() -> list[Any]:
        found: list[Any] = []
        for work, as_kept in jobs:
            try:
                found += work().results() if work else [as_kept]
            except (InputError, NoPlanError) as error:
                found.append(
                    Section(
                        as_kept.title,
                        as_kept.headline,
                        as_kept.sentences,
                        [f"It could not be worked out again: {error}"],
                    )
                )
        log = lot_log.extract(project, lot_log.LotFilter()) if project else None
        return [
            *found,
            *plans,
            *data,
            *([log_section(log, full=True)] if log and log.entries else []),
        ]

    return results
