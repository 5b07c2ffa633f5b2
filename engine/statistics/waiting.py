"""How long each load of a day waited for the crane."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from operator import attrgetter

from haulboard.engine.day.hauls import Visit
from haulboard.engine.day.history import PastTrip
from haulboard.engine.day.so_far import Outage
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.yard import Yard


def _left_again(trips: Sequence[PastTrip]) -> dict[int, datetime]:
    """When each trip's truck next left, by the trip's id."""
    left_again: dict[int, datetime] = {}
    latest: dict[str, PastTrip] = {}
    for trip in sorted(trips, key=attrgetter("departed")):
        if trip.truck in latest:
            left_again[id(latest[trip.truck])] = trip.departed
        latest[trip.truck] = trip
    return left_again


def crane_waits(
    yard: Yard,
    grid: Grid,
    trips: Sequence[PastTrip],
    visits: Sequence[Visit],
    closures: Sequence[Outage],
    now: datetime,
) -> Iterator[tuple[PastTrip | Visit, float]]:
    """Minutes, by the unloaded time where there is one, or else by first come, first served.

    A load that comes after the crane's last window, with no unloaded time, counts no wait.
    """
    windows = sorted(
        (start, end, 60 / window.per_hour)
        for window in yard.unloading
        if window.per_hour
        for start, end in grid.stretches(window.hours)
        if end > 0 and start < grid.minute(grid.days[0].end)
    )
    stops = sorted((grid.minute(each.start), grid.minute(each.end or now)) for each in closures)
    left_again, free = _left_again(trips), float("-inf")
    loads: list[PastTrip | Visit] = [*(each for each in trips if not each.empty), *visits]
    for load in sorted(loads, key=attrgetter("arrived")):
        came = grid.minute(load.arrived)
        starts = max(came, free)
        for stopped, resumed in stops:
            if stopped <= starts < resumed:
                starts = resumed
        # The crane stays on to clear its queue, so only the arrival has to find a window.
        opens, _, lift = next((each for each in windows if came < each[1]), (came, 0, 0))
        starts = max(starts, opens) if lift else came
        if load.unloaded:
            starts = max(came, grid.minute(load.unloaded) - lift)
        elif id(load) in left_again:
            starts = max(came, min(starts, grid.minute(left_again[id(load)]) - lift))
        # A truck that is reported unloaded hours later was parked, and held nobody up.
        free = max(free, min(starts, max(came, free, opens)) + lift)
        yield load, max(0, min(starts, max(came, grid.minute(now))) - came)
