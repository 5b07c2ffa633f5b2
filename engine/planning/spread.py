"""How far a trip strays from its usual time."""

import math

from haulboard.engine.yard import Landing

# The standard deviation of each leg of a trip, as a share of its length.
LEG_SPREAD = 0.2
# Reports are to the minute, so no time is known better than this.
_LEAST_SPREAD_MINUTES = 1.0


def spread_of(*legs: float) -> float:
    """The standard deviation, in minutes, of the sum of independent legs."""
    return LEG_SPREAD * math.hypot(*legs) + _LEAST_SPREAD_MINUTES


def trip_spread(landing: Landing) -> float:
    out, home = landing.minutes_out, landing.minutes_home
    return spread_of(out, home, landing.round_trip_minutes - out - home)
