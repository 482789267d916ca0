"""Time and memory against the number of rows."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import qcapp
from benchmarks.speed.measuring import censored_lives, once
from qcapp.reporting import figures
from qcapp.reporting.report import sections_of

STATUS = Path("/proc/self/status")


def _megabytes(field: str) -> float:
    return int(STATUS.read_text().partition(f"{field}:")[2].split()[0]) / 1e3


def _step(name: str, work: Callable[[], Any]) -> Any:
    """Memory is the rise of the process's peak, which only Linux lets one reset."""
    result: list[Any] = []
    if STATUS.exists():
        STATUS.with_name("clear_refs").write_text("5")
        before = _megabytes("VmRSS")
    taken = once(lambda: result.append(work()))
    memory = f", {_megabytes('VmHWM') - before:.0f} MB" if STATUS.exists() else ""
    print(f"  {name}: {taken:.2f} s{memory}", flush=True)
    return result[0]


def _whole_job(rows: int, folder: Path) -> None:
    path = folder / "lives.csv"
    table = np.column_stack(censored_lives(rows))
    np.savetxt(path, table, ("%.8g", "%d"), ",", header="Hours,Failed", comments="")
    data = _step("read", lambda: qcapp.read_life_data(path))
    ranking = _step("rank", lambda: qcapp.rank_models(data))
    sections = _step("intervals, tests and chart data", lambda: sections_of(ranking))
    _step("plot", lambda: figures.picture(sections[0].charts[0], "png"))
    _step("report", lambda: qcapp.write_report(folder / f"{rows}.xlsx", *sections))


def growth() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for rows in (10_000, 100_000, 1_000_000):
            print(f"{rows:,} rows")
            _whole_job(rows, Path(folder))
