"""From results to a written report."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qcapp import checks
from qcapp.errors import InputError
from qcapp.estimation.fitting import Fit
from qcapp.estimation.life_data import LifeData
from qcapp.estimation.ranking import Ranking, ranking_of
from qcapp.reliability.stress_strength import StressStrength
from qcapp.reporting.outline import Outline
from qcapp.reporting.section import Heading, Section
from qcapp.reporting.sections.any_plan import section_of_decision, section_of_plan
from qcapp.reporting.sections.data import data_section
from qcapp.reporting.sections.fit import fit_section
from qcapp.reporting.sections.stress_strength import stress_strength_section
from qcapp.reporting.workbook.book import write_workbook
from qcapp.sampling.decision import Decision
from qcapp.sampling.inspection import Inspection, InspectionPlan
from qcapp.sampling.plan import LifeTestPlan


def sections_of(result: Any) -> list[Section]:
    match result:
        case Section():
            return [result]
        case LifeData():
            return [data_section(result)]
        case Fit():
            return sections_of(ranking_of([result]))
        case Ranking():
            return [fit_section(result), data_section(result.data)]
        case LifeTestPlan() | InspectionPlan():
            return [section_of_plan(result)]
        case Decision() | Inspection():
            return [section_of_decision(result), section_of_plan(result.plan)]
        case StressStrength():
            return [stress_strength_section(result)]
    raise checks.refuse("subject of a report", "one of qcapp's results", type(result).__name__)


def write_report(
    path: str | os.PathLike[str], *results: Any, supplier: str = "", part: str = "", lot: str = ""
) -> None:
    """Write the results to one workbook. An existing file is replaced only by a whole new one."""
    check_report_path(path)
    write_workbook(path, outline_of(results, Heading(str(supplier), str(part), str(lot))))


def outline_of(results: Sequence[Any], heading: Heading) -> Outline:
    if not results:
        raise InputError("A report needs at least one result.")
    found = (section for result in results for section in sections_of(result))
    # A plan that is given beside its decision is reported once.
    sections = {(s.title, s.headline, *s.sentences, id(s.plan), *map(id, s.data)): s for s in found}
    return Outline(list(sections.values()), heading)


def check_report_path(path: str | os.PathLike[str]) -> None:
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(f"A report is an Excel workbook, so its name must end in .xlsx: {path}")
