"""The search for the best fit: many starts, and a verdict on where they end."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from qcapp.arrays import Array, Indices, Mask
from qcapp.estimation.optimiser import Minima, minimise
from qcapp.estimation.problem import Problem
from qcapp.estimation.starts import spanning_starts

# Larger samples are explored through a stand-in with this many values of each kind.
EXPLORED_SIZE = 160
SAME_PLACE = 0.1
FAR_MOVE = 0.4
LEVEL_GAIN = 1e-2


class Status(StrEnum):
    OK = "ok"
    LIMIT = "limit"
    END_POINT = "end-point"
    NO_ESTIMATE = "no-estimate"


@dataclass(frozen=True)
class Optima:
    """The outcome for each sample of a problem."""

    status: list[Status]
    best: Minima
    # How much better the criterion was seen to get at an edge where it stays bounded.
    edge_lead: Array


def search(problem: Problem, starts: Array | None = None) -> Optima:
    """`starts` has the shape (samples, runs, coordinates); by default they span the space."""
    exact = problem
    if starts is None:
        problem = problem.unit_free()
    rough = problem.thinned(EXPLORED_SIZE)
    found = _descend(rough, spanning_starts(rough) if starts is None else starts)
    if starts is not None and starts.shape[-1] > 2:
        found = _with_other_side(rough, starts, found)
    if rough is not problem:
        for finer in dict.fromkeys((problem.thinned(30 * EXPLORED_SIZE), problem)):
            found = _descend(finer, _finalists(problem, found))
    kind = _kinds(problem, found)
    loss = found.loss.reshape(kind.shape)
    samples = np.arange(len(kind))
    chosen = np.where(kind == kind.min(axis=1, keepdims=True), loss, np.inf).argmin(axis=1)
    best = found[samples * len(kind.T) + chosen]
    with np.errstate(invalid="ignore"):
        edge_lead = best.loss - np.where(kind == LEVELLED, loss, np.inf).min(axis=1)
    if exact is not problem:
        best.loss = exact.loss(best.point, samples)
    statuses = (Status.OK, Status.LIMIT, Status.END_POINT, Status.LIMIT, Status.NO_ESTIMATE)
    return Optima([statuses[index] for index in kind.min(axis=1)], best, edge_lead)


# How a run can end, from the most wanted to the least.
INTERIOR, LEVELLED, AT_AN_END, UNFINISHED, IMPOSSIBLE = range(5)


def _kinds(problem: Problem, found: Minima) -> Indices:
    """For each sample and run."""
    count = len(problem.samples)
    samples = np.repeat(np.arange(count), len(found.loss) // count)
    coordinates = problem.coordinates
    walled = coordinates.at_a_wall(found.point, samples)
    at_end = coordinates.ends_reached(found.point, samples, nearly=True).any(axis=1)
    kind = np.select(
        [~np.isfinite(found.loss), found.regular & ~walled, at_end, found.gain < LEVEL_GAIN],
        [IMPOSSIBLE, INTERIOR, AT_AN_END, LEVELLED],
        UNFINISHED,
    ).reshape(count, -1)
    # Where the edges are known to be bounded, a run that stalled on its way to one counts too.
    stalled = (kind == UNFINISHED) & ~(kind == AT_AN_END).any(axis=1, keepdims=True)
    return np.where(stalled, LEVELLED, kind)


def _finalists(problem: Problem, found: Minima) -> Array:
    """Each sample's best run of its best kind, and its best run that levelled off."""
    kind = _kinds(problem, found)
    loss = found.loss.reshape(kind.shape)
    points = found.point.reshape(*kind.shape, -1)
    picks = [
        np.where(kind == wanted, loss, np.inf).argmin(axis=1)
        for wanted in (kind.min(axis=1, keepdims=True), LEVELLED)
    ]
    picks[1] = np.where((kind == LEVELLED).any(axis=1), picks[1], picks[0])
    distinct = picks[:1] if np.array_equal(*picks) else picks
    return np.take_along_axis(points, np.array(distinct).T[..., None], axis=1)


def _with_other_side(problem: Problem, starts: Array, found: Minima) -> Minima:
    """A long valley can dip on both sides of a start, so a run that went far gets a twin that
    sets out as far the other way. Returns two runs for each start."""
    starts = starts.reshape(found.point.shape)
    move = found.point - starts
    far = np.flatnonzero(np.abs(move).max(axis=1) > FAR_MOVE)
    sample_of = far // (len(starts) // len(problem.samples))
    both = found[np.repeat(np.arange(len(starts)), 2)]
    if len(far):
        both[2 * far + 1] = minimise(
            lambda points, run: problem.loss(points, sample_of[run]), (starts - move)[far]
        )
    return both


def _descend(problem: Problem, starts: Array) -> Minima:
    count, runs, size = starts.shape
    sample_of = np.repeat(np.arange(count), runs)
    merged = np.zeros(count * runs, bool)

    def abandon(found: Minima, live: Indices) -> Mask:
        """Runs that have hit an end of the data, or caught up with a better run."""
        rivals = sample_of[live, None] * runs + np.arange(runs)
        near = np.abs(found.point[rivals] - found.point[live, None]).max(axis=2) < SAME_PLACE
        own = found.loss[live, None]
        ahead = (found.loss[rivals] < own) | (
            (found.loss[rivals] == own) & (rivals < live[:, None])
        )
        merged[live] = (near & ahead & ~merged[rivals]).any(axis=1)
        at_end = problem.coordinates.ends_reached(found.point[live], sample_of[live])
        return np.asarray(merged[live] | at_end.any(axis=1))

    found = minimise(
        lambda points, run: problem.loss(points, sample_of[run]),
        starts.reshape(count * runs, size),
        abandon=abandon,
    )
    found.loss[merged] = np.inf
    return found
