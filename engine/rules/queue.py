"""A station's queue in real minutes: it serves trucks in the order in which they come."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from haulboard.engine.model.grid import Grid
from haulboard.engine.model.stations import Station

# When a closure starts and ends, in minutes on the grid.
Closure = tuple[float, float]


def next_turn(hours: Sequence[float], index: int, minute: float) -> tuple[float, float]:
    """When a station that is free at `minute` next begins a load, and how long a load takes.

    From `index` on, `hours` holds each window's start, end and minutes a load, and last a window
    that starts at infinity. numba compiles this as it stands.
    """
    while hours[index + 1] <= minute and hours[index] < math.inf:
        index += 3
    return max(hours[index], minute), hours[index + 2]


@dataclass(slots=True)
class Queue:
    """`hours` are laid out as `next_turn` takes them."""

    hours: tuple[float, ...]
    free_at: float = -math.inf

    def turn_for(self, arrives: float) -> tuple[float, float]:
        """When a truck's turn would start, infinity if none comes, and how long it would take."""
        return next_turn(self.hours, 0, max(arrives, self.free_at))

    def serve(self, arrives: float, pace: float = 1) -> float:
        """Take a turn, `pace` times as long as usual, and return its start."""
        starts, minutes = self.turn_for(arrives)
        self.free_at = starts + minutes * pace
        return starts


@lru_cache(maxsize=2048)
def _windows(grid: Grid, station: Station) -> tuple[tuple[float, float, float], ...]:
    """A station that has finished for the day stays on for the trucks already on their way."""
    # A slot stays open until half of it has passed, so a loader waits that long for a truck.
    grace = 0 if station.is_crane else grid.slot_minutes / 2
    day_ends = [grid.minute(day.end) for day in grid.days]
    windows = sorted(
        (start, end + grace, 60 / window.per_hour)
        for window in station.windows
        for start, end in grid.stretches(window.hours)
        if window.per_hour and start < day_ends[-1]
    )
    for day_end in [0.0, *day_ends[:-1], math.inf]:
        if begun := [index for index, each in enumerate(windows) if each[0] < day_end]:
            start, end, minutes = windows[begun[-1]]
            windows[begun[-1]] = start, max(end, day_end), minutes
    return tuple(windows) or ((-math.inf, math.inf, 0.0),)


def queue_at(grid: Grid, station: Station, closures: Iterable[Closure] = ()) -> Queue:
    windows = list(_windows(grid, station))
    for shuts, opens in closures:
        windows = [
            part
            for start, end, minutes in windows
            for part in ((start, min(end, shuts), minutes), (max(start, opens), end, minutes))
            if part[0] < part[1]
        ]
    windows.append((math.inf, math.inf, 0.0))
    return Queue(tuple(figure for window in windows for figure in window))
