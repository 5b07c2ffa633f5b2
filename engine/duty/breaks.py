"""The breaks that go with a driver's trips."""

import math
from collections.abc import Iterator

from haulboard.engine.duty.following import Driven
from haulboard.engine.rules import duty as rules
from haulboard.engine.rules.duty import Limits


def _up(minute: float) -> int:
    return math.ceil(minute - 1e-6)


def breaks_of(limits: Limits, trips: list[Driven]) -> Iterator[tuple[int, int]]:
    """Each break's first and last whole minute: at a mill, the landing, or before going home."""
    if not rules.takes_breaks(limits):
        return
    for trip, following in zip(trips, [*trips[1:], None], strict=False):
        ready = rules.parked_until(limits, trip.before, trip.leaves)
        if ready.span > 0 and ready.stint_worked == 0:
            yield _up(trip.before.free), round(trip.leaves)
        if trip.rest:
            yield _up(trip.loaded), _up(trip.loaded) + round(trip.rest)
        if following is None or following.before.span == 0:
            last = trip.after(limits)
            if rules.at_home(limits, last).free > last.free + last.way_home + 0.5:
                yield _up(last.free), _up(last.free) + round(limits.break_minutes)
