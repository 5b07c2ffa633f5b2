"""Learn during the day which landings' trips run longer than the yard file says."""

import math
from collections import defaultdict

from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.yard.model import Yard

# Standard deviations of log(actual / expected): of one trip, of an error that all landings
# share (weather, or an optimistic file), and of one landing's own error.
_TRIP, _SHARED, _OWN = 0.15, 0.07, 0.08
# No single trip counts for more than this factor: it was probably not an ordinary trip.
_WILDEST = math.log(1.6)
# Slower by less than this is left alone, so that noise does not move the board.
_WORTH_ACTING_ON = 1.10
_STEP = 0.05


def learn_paces(yard: Yard, day: DaySoFar) -> dict[str, float]:
    """The factor by which to lengthen each slow landing's trips.

    Each landing's mean is shrunk towards the yard's, and the yard's towards the file.
    """
    logs: defaultdict[str, list[float]] = defaultdict(list)
    for haul in day.todays_hauls():
        if haul.arrived and not (haul.empty or haul.disturbed):
            minutes = max(1, (haul.arrived - haul.departed).total_seconds() / 60)
            ratio = math.log(minutes / yard.landing_named[haul.landing].round_trip_minutes)
            logs[haul.landing].append(max(-_WILDEST, min(_WILDEST, ratio)))
    weights = {name: 1 / (_OWN**2 + _TRIP**2 / len(each)) for name, each in logs.items()}
    shared = sum(weights[name] * sum(each) / len(each) for name, each in logs.items()) / (
        sum(weights.values()) + 1 / _SHARED**2
    )
    paces = {}
    for name in yard.landing_names:
        own = sum(ratio - shared for ratio in logs[name]) / (len(logs[name]) + (_TRIP / _OWN) ** 2)
        if (pace := math.exp(shared + own)) >= _WORTH_ACTING_ON:
            paces[name] = round(round(pace / _STEP) * _STEP, 2)
    return paces
