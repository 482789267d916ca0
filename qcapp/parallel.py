"""Independent pieces of work spread over the cores, with progress and Cancel."""

from collections.abc import Callable, Sequence
from concurrent.futures import wait
from typing import Any, TypeVar

from qcapp import checks, progress

T = TypeVar("T")


def run(
    work: Callable[..., T], pieces: Sequence[tuple[Any, ...]], activity: str, jobs: int | None
) -> list[T]:
    """The results in the order of the pieces. `jobs` is the number of cores; None is all."""
    from joblib import cpu_count
    from joblib.externals.loky import ProcessPoolExecutor

    workers = min(cpu_count() if jobs is None else checks.whole(jobs, "jobs", 1, 256), len(pieces))
    if workers <= 1:
        return [work(*piece) for piece in progress.tracked(pieces, activity)]
    # Unlike the standard library's, this pool needs no guard in the caller's script, and it
    # can stop its workers in mid-piece.
    single_threaded = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), "1")
    pool = ProcessPoolExecutor(workers, env=single_threaded)
    try:
        futures = [pool.submit(work, *piece) for piece in pieces]
        for done, future in enumerate(futures):
            progress.report(done / len(futures), activity)
            while wait([future], timeout=0.1).not_done:
                progress.checkpoint()
        return [future.result() for future in futures]
    finally:
        pool.shutdown(wait=True, kill_workers=True)
