"""How long each load of a day waited for the crane."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from operator import attrgetter

from haulboard.engine.day.history import PastTrip
from haulboard.engine.day.so_far import Outage
from haulboard.engine.yard.grid import Grid
from haulboard.engine.yard.model import Yard


def crane_waits(
    yard: Yard, grid: Grid, trips: Sequence[PastTrip], closures: Sequence[Outage], now: datetime
) -> Iterator[tuple[PastTrip, float]]:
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
    left_again: dict[int, datetime] = {}
    latest: dict[str, PastTrip] = {}
    for trip in sorted(trips, key=attrgetter("departed")):
        if trip.truck in latest:
            left_again[id(latest[trip.truck])] = trip.departed
        latest[trip.truck] = trip
    free = float("-inf")
    for trip in sorted((each for each in trips if not each.empty), key=attrgetter("arrived")):
        came = grid.minute(trip.arrived)
        starts = max(came, free)
        for stopped, resumed in stops:
            if stopped <= starts < resumed:
                starts = resumed
        # The crane stays on to clear its queue, so only the arrival has to find a window.
        opens, _, lift = next((each for each in windows if came < each[1]), (came, 0, 0))
        starts = max(starts, opens) if lift else came
        if trip.unloaded:
            starts = max(came, grid.minute(trip.unloaded) - lift)
        elif id(trip) in left_again:
            starts = max(came, min(starts, grid.minute(left_again[id(trip)]) - lift))
        # A truck that is reported unloaded hours later was parked, and held nobody up.
        free = max(free, min(starts, max(came, free, opens)) + lift)
        yield trip, max(0, min(starts, max(came, grid.minute(now))) - came)
