"""The Weibull likelihood of failures and survivors, maximised without a search.

Given the shape, the best scale has a closed form. What is left is one rising function of the
shape with one root, so there is no second maximum to look for.
"""

import math
from dataclasses import dataclass

import numpy as np

from qcapp.estimation.sample import Sample

# Beyond these the fit is left to the search, which can also say why there is no maximum.
LEAST_SHAPE, GREATEST_SHAPE, GREATEST_LOG_SCALE = 0.05, 200.0, 50.0
SETTLED_STEP = 1e-10
MOST_STEPS = 60


@dataclass(frozen=True)
class Solution:
    parameters: dict[str, float]
    standard_errors: dict[str, float]
    log_likelihood: float


def solve(sample: Sample) -> Solution | None:
    """None unless the data are plain failures and survivors with an ordinary maximum."""
    exact, survivors = sample.exact, sample.survivors
    if sample.inspected or sample.truncated or len(exact) < 2:
        return None
    # Measured from the longest time, no power can overflow and the unit drops out.
    longest, failures = sample.last_alive, exact.total
    logs = np.concatenate((exact.time, survivors.time))
    logs /= longest
    np.log(logs, out=logs)
    failed = slice(len(exact))
    failure_mean = float(logs[failed] @ exact.count) / failures
    if failure_mean > -1 / GREATEST_SHAPE:
        return None
    # One working array serves throughout: on a million rows, fresh memory is the main cost.
    weights = logs * logs
    failure_variance = float(weights[failed] @ exact.count) / failures - failure_mean**2
    low, high = -1 / failure_mean, GREATEST_SHAPE
    shape = min(max(1.2 / math.sqrt(max(failure_variance, 1e-12)), low), high)
    for _ in range(MOST_STEPS):
        np.exp(np.multiply(logs, shape, out=weights), out=weights)
        weights[failed] *= exact.count
        weights[failed.stop :] *= survivors.count
        total = float(weights.sum())
        mean = float(weights @ logs) / total
        weights *= logs
        information = float(weights @ logs) / total - mean**2 + shape**-2
        step = (failure_mean + 1 / shape - mean) / information
        if abs(step) < SETTLED_STEP * shape:
            break
        low, high = (shape, high) if step > 0 else (low, shape)
        shape = shape + step if low < shape + step < high else math.sqrt(low * high)
    else:
        return None
    log_scale = math.log(total / failures) / shape
    if shape < LEAST_SHAPE or abs(log_scale) > GREATEST_LOG_SCALE:
        return None
    scale = longest * math.exp(log_scale)
    shape_error = 1 / math.sqrt(failures * information)
    log_scale_error = math.hypot(failures**-0.5, (mean - log_scale) * shape_error) / shape
    return Solution(
        {"shape": shape, "scale": scale},
        {"shape": shape_error, "scale": scale * log_scale_error},
        failures * (math.log(shape / scale) + (shape - 1) * (failure_mean - log_scale) - 1),
    )
