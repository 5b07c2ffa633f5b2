"""The yard's `spread`: the standard deviation of the log of each leg of a trip.

The legs are the way out, the loading and the way back, and they vary independently. So a round
trip varies less than any of them, by a share that follows from their lengths.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from haulboard.engine.day.history import PastTrip
from haulboard.engine.model.workday import MINUTE
from haulboard.engine.model.yard import Yard
from haulboard.engine.statistics.intervals import mean_and_spread, without_outliers

WAYS_BACK, ROUND_TRIPS = "ways back", "round trips"
# With fewer, the estimate is often out by a quarter.
FEWEST = 10
# Past this many, it is worth leaving out the trips that may have queued for the loader.
_PLENTY = 40
# For a landing that the yard doesn't have.
USUAL_LEGS = (0.5, 0.15, 0.35)
_USUAL_TURN = 30


@dataclass(frozen=True)
class Spread:
    """`basis` says which times it comes from, and `trips` how many of them."""

    value: float | None
    trips: int
    basis: str


def _legs(yard: Yard | None, trip: PastTrip) -> Iterable[float]:
    """As shares of the whole trip."""
    legs = trip.legs(yard)
    if legs is None or not legs.to_gate:
        return USUAL_LEGS
    return (leg / legs.to_gate for leg in (legs.out, legs.loading, legs.back))


def _pooled(samples: Iterable[tuple[Sequence[float], Iterable[float]]], basis: str) -> Spread:
    """Each sample is one route's minutes, and the shares of the legs that they add up from."""
    trips, freedom, total = 0, 0, 0.0
    for minutes, legs in samples:
        usual = without_outliers([each for each in minutes if each > 0])
        if len(usual) > 1:
            mean, deviation = mean_and_spread(usual)
            trips, freedom = trips + len(usual), freedom + len(usual) - 1
            total += (len(usual) - 1) * (deviation / mean) ** 2 / sum(leg**2 for leg in legs)
    value = math.sqrt(math.log1p(total / freedom)) if trips >= FEWEST else None
    return Spread(value, trips, basis)


def _alone(yard: Yard | None, name: str, trips: Sequence[PastTrip]) -> list[PastTrip]:
    """Those due at a landing well after the truck before them, and so seldom in a queue there."""
    landing = yard.landing_named.get(name) if yard else None
    if landing and not landing.loads_per_hour:
        return list(trips)
    turn = (60 / landing.loads_per_hour if landing else _USUAL_TURN) * MINUTE

    def due_there(trip: PastTrip) -> datetime:
        legs = trip.legs(yard)
        return trip.departed + (legs.out if legs else 0) * MINUTE

    times = [due_there(trip) for trip in trips]
    in_order = sorted(times)

    def company(due: datetime) -> int:
        return bisect_left(in_order, due + 0.5 * turn) - bisect_left(in_order, due - 1.5 * turn) - 1

    return [trip for trip, due in zip(trips, times, strict=True) if not company(due)]


def find_spread(trips: Mapping[str, Sequence[PastTrip]], yard: Yard | None) -> Spread:
    """Plans allow for queues themselves, so those are kept out where there are trips enough."""

    def from_round_trips(chosen: Iterable[PastTrip]) -> Spread:
        by_route: defaultdict[tuple[str, ...], list[PastTrip]] = defaultdict(list)
        for trip in chosen:
            by_route[trip.home or trip.last_mill, trip.landing, trip.mill].append(trip)
        samples = (([a.minutes for a in its], _legs(yard, its[0])) for its in by_route.values())
        return _pooled(samples, ROUND_TRIPS)

    every_trip = [trip for its in trips.values() for trip in its]
    ways_back: defaultdict[tuple[str, str], list[float]] = defaultdict(list)
    for trip in every_trip:
        if trip.loaded:
            ways_back[trip.landing, trip.mill].append((trip.arrived - trip.loaded) / MINUTE)
    by_one_leg = _pooled(((minutes, [1]) for minutes in ways_back.values()), WAYS_BACK)
    alone = from_round_trips(trip for name in trips for trip in _alone(yard, name, trips[name]))
    for found in (by_one_leg, alone):
        if found.trips >= _PLENTY:
            return found
    return from_round_trips(every_trip)
