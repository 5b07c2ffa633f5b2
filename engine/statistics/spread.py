"""The yard's `spread`: the standard deviation of the log of each leg of a trip.

The legs are the way out, the loading and the way back, and they vary independently. So a round
trip varies less than any of them, by a share that follows from their lengths.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from haulboard.engine.day.history import PastTrip
from haulboard.engine.model.workday import MINUTE
from haulboard.engine.model.yard import Landing
from haulboard.engine.statistics.intervals import mean_and_spread, without_outliers

WAYS_BACK, ROUND_TRIPS = "ways back", "round trips"
# With fewer, the estimate is often out by a quarter.
FEWEST = 10
# Past this many, it is worth leaving out the trips that may have queued for the loader.
_PLENTY = 40
# For a landing that the yard doesn't have.
_USUAL_LEGS = (0.5, 0.15, 0.35)
_USUAL_TURN = 30


@dataclass(frozen=True)
class Spread:
    """`basis` says which times it comes from, and `trips` how many of them."""

    value: float | None
    trips: int
    basis: str


def _legs(landing: Landing | None) -> Iterable[float]:
    """As shares of the round trip."""
    if landing is None or (whole := landing.round_trip_minutes) is None:
        return _USUAL_LEGS
    out, back = landing.round_trip_roads().values()
    return (leg / whole for leg in (out, whole - out - back, back))


def _pooled(samples: Iterable[tuple[Sequence[float], Iterable[float]]], basis: str) -> Spread:
    """Each sample is one landing's minutes, and the shares of the legs that they add up from."""
    trips, freedom, total = 0, 0, 0.0
    for minutes, legs in samples:
        usual = without_outliers([each for each in minutes if each > 0])
        if len(usual) > 1:
            mean, deviation = mean_and_spread(usual)
            trips, freedom = trips + len(usual), freedom + len(usual) - 1
            total += (len(usual) - 1) * (deviation / mean) ** 2 / sum(leg**2 for leg in legs)
    value = math.sqrt(math.log1p(total / freedom)) if trips >= FEWEST else None
    return Spread(value, trips, basis)


def _alone(trips: Sequence[PastTrip], landing: Landing | None) -> list[PastTrip]:
    """Those that left well after the truck before them, and so seldom waited for the loader."""
    turn = (60 / landing.loads_per_hour if landing else _USUAL_TURN) * MINUTE
    left = sorted(trip.departed for trip in trips)

    def company(trip: PastTrip) -> int:
        first, last = trip.departed - 1.5 * turn, trip.departed + 0.5 * turn
        return bisect_left(left, last) - bisect_left(left, first) - 1

    return [trip for trip in trips if not company(trip)]


def find_spread(trips: Mapping[str, Sequence[PastTrip]], known: Mapping[str, Landing]) -> Spread:
    """Plans allow for queues themselves, so those are kept out where there are trips enough."""

    def from_round_trips(chosen: Mapping[str, Sequence[PastTrip]]) -> Spread:
        minutes = {name: [trip.minutes for trip in its] for name, its in chosen.items()}
        return _pooled(((minutes[name], _legs(known.get(name))) for name in minutes), ROUND_TRIPS)

    ways_back = (
        [(trip.arrived - trip.loaded) / MINUTE for trip in its if trip.loaded]
        for its in trips.values()
    )
    by_one_leg = _pooled(((minutes, [1]) for minutes in ways_back), WAYS_BACK)
    alone = from_round_trips({name: _alone(its, known.get(name)) for name, its in trips.items()})
    for found in (by_one_leg, alone):
        if found.trips >= _PLENTY:
            return found
    return from_round_trips(trips)
