"""Joint likelihood-ratio confidence regions for two parameters."""

from collections.abc import Sequence

import numpy as np

from qcapp.arrays import Array, Indices, Numbers
from qcapp.estimation import quantities
from qcapp.estimation.fitting import Fit
from qcapp.estimation.optimiser import minimise
from qcapp.estimation.peak import Peak
from qcapp.estimation.problem import Problem
from qcapp.lifetime.law import Values

RAYS = 72
# Distances along each ray, in Wald errors, at which the likelihood is profiled.
RADII = np.concatenate((np.arange(0.25, 4.01, 0.25), 4 * 1.25 ** np.arange(1, 9)))


def contours(
    fit: Fit, first: str, second: str, levels: Sequence[float]
) -> list[tuple[Array, Array]]:
    """A closed curve for each level, the other parameters at their best; NaN where it is open.

    Rays leave the estimate in directions spread evenly around the Wald ellipse.
    """
    peak = fit.peak
    assert peak is not None
    pair = [quantities.parameter(fit, name) for name in (first, second)]

    def working(values: Values) -> Array:
        return np.hstack([quantity.table(values) for quantity in pair])

    gradient = peak.gradient(working)
    angles = np.linspace(0, 2 * np.pi, RAYS, endpoint=False)
    rays = np.column_stack((np.cos(angles), np.sin(angles))) @ np.linalg.qr(gradient)[1]
    centre = working(fit.parameters)[0]
    near, roots = dict(fit.parameters), [np.zeros(RAYS)]
    wanted = np.sqrt(-2 * np.log1p(-np.asarray(levels)))
    for radius in RADII:
        at = centre + radius * rays
        with np.errstate(over="ignore"):
            held = {
                name: pair[i].scale.to_natural(at[:, i]) for i, name in enumerate((first, second))
            }
        drop, near = _profile(peak, {**fit.held, **held}, near)
        roots.append(np.maximum(np.sqrt(2 * np.clip(drop, 0, 50)), roots[-1]))
        if roots[-1].min() > wanted.max():
            break
    radii = np.append(0.0, RADII)[: len(roots)]
    curves = []
    for root in wanted:
        reach = np.array([np.interp(root, ray, radii, right=np.nan) for ray in np.transpose(roots)])
        at = centre + reach[:, None] * rays
        at = np.vstack((at, at[:1]))
        curves.append((pair[0].natural(at[:, 0]), pair[1].natural(at[:, 1])))
    return curves


def _profile(peak: Peak, held: Values, near: Values) -> tuple[Array, dict[str, Numbers]]:
    """For each ray's held values: how far the best log-likelihood is below the peak, and where."""
    whole = peak.problem
    problem = Problem(whole.model, held, whole.method, whole.samples)
    coordinates = problem.coordinates.repeated(RAYS)

    def loss(points: Array, rays: Indices) -> Array:
        values, overshoot = coordinates.values_and_overshoot(points, rays)
        at_end = coordinates.ends_reached(points, rays).any(axis=1)
        total = problem.criterion(whole.model.law, values, 0 * rays) + overshoot
        return np.where(np.isnan(total) | at_end, np.inf, total)

    found = minimise(loss, coordinates.points(near), iterations=12)
    return found.loss - peak.loss, coordinates.values(found.point, np.arange(RAYS))
