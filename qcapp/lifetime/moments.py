"""Expectations over a life, by quadrature of the quantile function on the log-odds scale."""

import numpy as np

from qcapp.arrays import Numbers, log_cdf, log_sf
from qcapp.lifetime.law import Values, time_at_log_odds
from qcapp.lifetime.model import Model

# The trapezoid rule converges geometrically on this grid. It reaches odds of e^(10^9),
# because a mean that barely exists comes mostly from that far out.
_STEP = 0.01
_NODES = np.arange(-5.5, 22, _STEP)
_LOG_ODDS = np.sinh(_NODES)
_LOG_WEIGHTS = log_cdf(_LOG_ODDS) + log_sf(_LOG_ODDS) + np.log(_STEP * np.cosh(_NODES))
_COMPUTED = int(np.searchsorted(_LOG_ODDS, 590))


def mean_life(model: Model, values: Values) -> Numbers:
    """The mean for each set of parameter values; infinite where it does not exist."""
    columns = {name: np.asarray(value, float)[..., None] for name, value in values.items()}
    with np.errstate(all="ignore"):
        index = np.asarray(model.tail_index(columns), float)
        lives = time_at_log_odds(model.law, _LOG_ODDS[:_COMPUTED], columns)
        known = np.isfinite(lives)
        body = np.sum(np.where(known, lives, 0.0) * np.exp(_LOG_WEIGHTS[:_COMPUTED]), axis=-1)
        # Past the last life that a float can hold, the tail is a power law of known index.
        last = np.maximum(known.sum(axis=-1, keepdims=True) - 1, 0)
        beyond = _LOG_ODDS - _LOG_ODDS[last]
        growth = np.where(beyond > 0, np.exp(beyond / index + _LOG_WEIGHTS), 0.0)
        tail = np.sum(np.take_along_axis(lives, last, axis=-1) * growth, axis=-1)
        exists = np.broadcast_to(index > 1, last.shape)[..., 0]
        return np.where(exists, body + tail, np.inf)
