"""How long each load of a day waited for its crane."""

import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from operator import attrgetter

from haulboard.engine.day.hauls import Visit
from haulboard.engine.day.history import PastTrip
from haulboard.engine.day.so_far import Outage
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.yard import Yard
from haulboard.engine.rules.queue import Queue, queue_at


def _left_again(trips: Sequence[PastTrip]) -> dict[int, datetime]:
    """When each trip's truck next left, by the trip's id."""
    left_again: dict[int, datetime] = {}
    latest: dict[str, PastTrip] = {}
    for trip in sorted(trips, key=attrgetter("departed")):
        # A departure from a mill that was only assumed is no sign that the truck was unloaded.
        if trip.truck in latest and (trip.home or not trip.assumed):
            left_again[id(latest[trip.truck])] = trip.departed
        latest[trip.truck] = trip
    return left_again


def _crane(yard: Yard, grid: Grid, mill: str, closures: Sequence[Outage], now: datetime) -> Queue:
    stops = [(grid.minute(each.start), grid.minute(each.end or now)) for each in closures]
    return queue_at(grid, yard.mill_named[mill].station, stops)


def crane_waits(
    yard: Yard,
    grid: Grid,
    trips: Sequence[PastTrip],
    visits: Sequence[Visit],
    closures: Mapping[str, Sequence[Outage]],
    now: datetime,
) -> Iterator[tuple[PastTrip | Visit, float]]:
    """Minutes, by the unloaded time where there is one, or else by first come, first served.

    Each mill has its own queue. A load whose arrival was only assumed has no place in any.
    """
    seen = (each for each in trips if not (each.empty or each.arrival_assumed))
    loads: list[PastTrip | Visit] = [*seen, *visits]
    mills = {load.mill for load in loads} & yard.mill_named.keys()
    cranes = {mill: _crane(yard, grid, mill, closures.get(mill, ()), now) for mill in mills}
    left_again = _left_again(trips)
    for load in sorted(loads, key=attrgetter("arrived")):
        if (crane := cranes.get(load.mill)) is None:
            yield load, 0
            continue
        came = grid.minute(load.arrived)
        turn, lift = crane.turn_for(came)
        starts = turn if turn < math.inf else came
        if load.unloaded:
            starts = max(came, grid.minute(load.unloaded) - lift)
        elif id(load) in left_again:
            starts = max(came, min(starts, grid.minute(left_again[id(load)]) - lift))
        # A truck that is reported unloaded hours later was parked, and held nobody up.
        crane.free_at = max(crane.free_at, min(starts, turn) + lift)
        yield load, max(0, min(starts, max(came, grid.minute(now))) - came)
