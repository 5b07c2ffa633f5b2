"""How far a trip strays from its usual time."""

import math

from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.yard.model import Landing, Yard
from haulboard.engine.yard.workday import MINUTE

# The standard deviation of each leg of a trip, as a share of its length.
LEG_SPREAD = 0.2
# Reports are to the minute, so no time is known better than this.
_LEAST_SPREAD_MINUTES = 1.0
# Fewer trips than this that stray are mishaps, and say nothing of the day.
_FEWEST_STRAYS = 3


def spread_of(*legs: float) -> float:
    """The standard deviation, in minutes, of the sum of independent legs."""
    return LEG_SPREAD * math.hypot(*legs) + _LEAST_SPREAD_MINUTES


def trip_spread(landing: Landing) -> float:
    out, home = landing.minutes_out, landing.minutes_home
    return spread_of(out, home, landing.round_trip_minutes - out - home)


def trips_are_straying(yard: Yard, day: DaySoFar) -> bool:
    """Whether a third of today's trips were half a standard deviation or more off their time."""
    strayed = [
        abs((haul.arrived - haul.departed) / MINUTE - landing.round_trip_minutes)
        >= trip_spread(landing) / 2
        for haul in day.todays_hauls()
        if haul.arrived and (landing := yard.landing_named.get(haul.landing))
    ]
    return sum(strayed) >= max(_FEWEST_STRAYS, len(strayed) / 3)
