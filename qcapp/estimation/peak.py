"""The likelihood around a regular maximum."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from qcapp.arrays import Array, Numbers
from qcapp.estimation.optimiser import Minima
from qcapp.estimation.problem import Problem
from qcapp.lifetime.law import Values


@dataclass(frozen=True, eq=False)
class Peak:
    problem: Problem
    point: Array
    loss: float
    # Each row is a move of one standard error along an axis of the Hessian.
    moves: Array

    @classmethod
    def at(cls, problem: Problem, best: Minima) -> "Peak":
        moves = (best.axes[0] / np.sqrt(best.curvature[0])).T
        return cls(problem, best.point[0], float(best.loss[0]), moves)

    def values(self, points: Array) -> dict[str, Numbers]:
        return self.problem.coordinates.values(points, np.zeros(len(points), int))

    def gradient(self, function: Callable[[Values], Array]) -> Array:
        """The change of each of the function's columns along each move: the delta method."""
        size = np.minimum(1e-3, 1e-4 / np.linalg.norm(self.moves, axis=1))[:, None]
        points = np.vstack((self.point + size * self.moves, self.point - size * self.moves))
        with np.errstate(all="ignore"):
            ahead, behind = np.split(function(self.values(points)), 2)
            return np.asarray((ahead - behind) / (2 * size))
