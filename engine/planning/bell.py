"""Sums over a bell curve of delays. The curve is logistic, which has closed forms."""

import numpy as np
from numpy.typing import ArrayLike

from haulboard.engine.planning.network.program import Floats

# With this slope the logistic curve is within 0.01 of the normal one.
_SLOPE = 1.702


def chances(edges: Floats, mean: float, spread: float) -> Floats:
    """The chance of falling between each edge and the next, given that it falls after the first."""
    # In logarithms, so that a mean far before the first edge does not give 0 / 0.
    later = -np.logaddexp(0, _SLOPE * (edges - mean) / spread)
    between: Floats = -np.diff(np.exp(later - later[0]))
    return between


def overrun(minutes_in_hand: ArrayLike, spread: ArrayLike) -> Floats:
    """The minutes by which a deadline is missed, on average."""
    scale = np.asarray(spread) / _SLOPE
    missed: Floats = scale * np.logaddexp(0, -np.asarray(minutes_in_hand) / scale)
    return missed
