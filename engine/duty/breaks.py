"""The breaks that go with a driver's trips."""

import math
from collections.abc import Iterable, Iterator

from haulboard.engine.duty import rules
from haulboard.engine.duty.following import Driven, Follower
from haulboard.engine.duty.rules import Clock, Legs, Limits
from haulboard.engine.duty.terms import takes_breaks


def follow_plan(
    follower: Follower, clock: Clock, trips: Iterable[tuple[float, Legs, float]]
) -> list[Driven]:
    """Planned trips in order, each as its minute, legs and landing break, from this clock on."""
    driven = []
    for leaves, legs, rest in trips:
        driven.append(Driven(follower.clock_at(clock, leaves), leaves, legs, rest))
        clock = driven[-1].after(follower.limits)
    return driven


def breaks_of(limits: Limits, trips: list[Driven]) -> Iterator[tuple[int, int]]:
    """Each break's first and last whole minute: at the yard, the landing, or before going home."""
    if not takes_breaks(limits):
        return
    for trip, following in zip(trips, [*trips[1:], None], strict=False):
        ready = rules.parked_until(limits, trip.before, trip.leaves)
        if ready.span > 0 and ready.stint_worked == 0:
            yield math.floor(trip.before.free + 1e-6), round(trip.leaves)
        if trip.rest:
            yield round(trip.loaded), round(trip.loaded) + round(trip.rest)
        if following is None or following.before.span == 0:
            last = trip.after(limits)
            if rules.at_home(limits, last).free > last.free + limits.way_home + 0.5:
                yield round(last.free), round(last.free) + round(limits.break_minutes)
