"""One loader or the crane: its hours, its queue, and its room in each slot."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Any

from haulboard.engine.day.outages import Outage
from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.model.grid import Grid, capacities
from haulboard.engine.model.hours import Hours
from haulboard.engine.model.yard import Landing, Yard

# The loads that each slot takes. None means that the station is not at work.
Room = list[int | None]
# When a closure starts and ends, in minutes on the grid.
Closure = tuple[float, float]
_Rates = tuple[tuple[Hours, float], ...]


def next_turn(hours: Any, index: int, minute: float) -> tuple[float, float]:
    """When a station that is free at `minute` next begins a load, and how long a load takes.

    From `index` on, `hours` holds each window's start, end and minutes a load, and last a window
    that starts at infinity. numba compiles this as it stands.
    """
    while hours[index + 1] <= minute and hours[index] < math.inf:
        index += 3
    return max(hours[index], minute), hours[index + 2]


@dataclass(slots=True)
class Station:
    """It serves trucks in the order in which they come."""

    hours: tuple[float, ...]
    free_at: float = -math.inf

    def serve(self, arrives: float, pace: float = 1) -> float:
        """Take a turn, `pace` times as long as usual. Return its start: infinity if none comes."""
        starts, minutes = next_turn(self.hours, 0, max(arrives, self.free_at))
        self.free_at = starts + minutes * pace
        return starts


def as_closures(grid: Grid, outages: Iterable[Outage]) -> list[Closure]:
    return [
        (grid.minute(each.start), grid.minute(each.end) if each.end else math.inf)
        for each in outages
    ]


def closures_of(grid: Grid, day: DaySoFar, place: str) -> list[Closure]:
    return as_closures(grid, day.closures.get(place, ()))


def _loader_rates(landing: Landing) -> _Rates:
    return tuple((hours, landing.loads_per_hour) for hours in landing.hours)


def _crane_rates(yard: Yard) -> _Rates:
    return tuple((window.hours, window.per_hour) for window in yard.unloading)


@lru_cache(maxsize=2048)
def _windows(grid: Grid, rates: _Rates, grace: float) -> tuple[tuple[float, float, float], ...]:
    """A station that has finished for the day stays on for the trucks already on their way."""
    day_ends = [grid.minute(day.end) for day in grid.days]
    windows = sorted(
        (start, end + grace, 60 / per_hour)
        for hours, per_hour in rates
        for start, end in grid.stretches(hours)
        if per_hour and start < day_ends[-1]
    )
    for day_end in [0.0, *day_ends[:-1], math.inf]:
        if begun := [index for index, each in enumerate(windows) if each[0] < day_end]:
            start, end, minutes = windows[begun[-1]]
            windows[begun[-1]] = start, max(end, day_end), minutes
    return tuple(windows) or ((-math.inf, math.inf, 0.0),)


def _station(grid: Grid, rates: _Rates, closures: Iterable[Closure], grace: float) -> Station:
    windows = list(_windows(grid, rates, grace))
    for shuts, opens in closures:
        windows = [
            part
            for start, end, minutes in windows
            for part in ((start, min(end, shuts), minutes), (max(start, opens), end, minutes))
            if part[0] < part[1]
        ]
    windows.append((math.inf, math.inf, 0.0))
    return Station(tuple(figure for window in windows for figure in window))


def loader(grid: Grid, landing: Landing, closures: Iterable[Closure] = ()) -> Station:
    """A slot stays open until half of it has passed, so a loader waits that long for a truck."""
    return _station(grid, _loader_rates(landing), closures, grid.slot_minutes / 2)


def crane(grid: Grid, yard: Yard, closures: Iterable[Closure] = ()) -> Station:
    return _station(grid, _crane_rates(yard), closures, 0)


def visitors_per_hour(grid: Grid, yard: Yard) -> list[float]:
    """The outside trucks to expect in each slot, as a rate."""
    rates = [0.0] * grid.slots
    for window in yard.visitors:
        for slots in grid.windows(window.hours):
            for slot in range(max(0, slots.start), min(slots.stop, grid.slots)):
                rates[slot] += window.per_hour
    return rates


def _less_closures(grid: Grid, places: Iterable[int | None], closures: Iterable[Closure]) -> Room:
    room = list(places)
    for shuts, opens in closures:
        end = grid.slots if math.isinf(opens) else min(grid.up(opens), grid.slots)
        for slot in range(max(0, grid.up(shuts)), end):
            room[slot] = None
    return room


def loader_room(grid: Grid, landing: Landing, closures: Iterable[Closure] = ()) -> Room:
    return _less_closures(grid, capacities(grid, _loader_rates(landing)), closures)


def crane_room(grid: Grid, yard: Yard, closures: Iterable[Closure] = ()) -> Room:
    """What is left for the yard's own trucks: visitors come off each window's rate."""
    places = list(capacities(grid, _crane_rates(yard)))
    visitors = visitors_per_hour(grid, yard)
    for window in yard.unloading if any(visitors) else ():
        for slots in grid.windows(window.hours) if window.per_hour else ():
            taken = (visitors[slot] if 0 <= slot < grid.slots else 0 for slot in slots)
            rates = (Fraction(str(round(max(0, window.per_hour - each), 9))) for each in taken)
            totals = accumulate((rate * grid.slot_minutes for rate in rates), initial=Fraction())
            for slot, (before, after) in zip(slots, pairwise(totals), strict=True):
                if 0 <= slot < grid.slots:
                    places[slot] = math.ceil(after / 60) - math.ceil(before / 60)
    return _less_closures(grid, places, closures)


def take_place(room: Room, first: int) -> int | None:
    """Take the first place from slot `first` on, if there is one."""
    for slot in range(max(first, 0), len(room)):
        if places := room[slot]:
            room[slot] = places - 1
            return slot
    return None


def queue_lengths(
    room: Sequence[int | None], arrivals: Mapping[int, int], *, repeating: bool = False
) -> list[int]:
    """The trucks left waiting at the end of each slot."""
    lengths, queue = [0] * len(room), 0
    for _ in range(2 if repeating else 1):
        for slot, places in enumerate(room):
            queue = lengths[slot] = max(0, queue + arrivals.get(slot, 0) - (places or 0))
    return lengths
