"""A station's room on paper, which is a rate.

Each slot works off its share of the hour's loads, and the rest is carried into the next slot.
While less than one load is carried, nobody queues. So within a window, any run of slots takes at
most its rates added together and rounded up.
"""

import math
from collections.abc import Iterable, Iterator, MutableSequence, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate, pairwise

from haulboard.engine.model.grid import Grid
from haulboard.engine.model.stations import Station
from haulboard.engine.rules.queue import Closure

# The rate of a slot in which the station is not at work.
STOPPED = -1.0
# Sums of rates are not exact.
HAIR = 1e-7


def trucks_in(backlog: float) -> int:
    """The trucks that queue. numba compiles this as it stands, and so the next three."""
    return int(backlog + HAIR)


def carried(backlog: float, loads: int, rate: float, opens: bool) -> float:
    """The work that a slot leaves for the next. A window `opens` with no load half done."""
    before = float(trucks_in(backlog)) if opens else backlog
    return max(0.0, before + loads - max(0.0, rate))


def would_queue(
    rates: Sequence[float],
    opens: Sequence[bool],
    loads: Sequence[int],
    backlog: Sequence[float],
    slot: int,
    end: int,
) -> bool:
    """Whether one more load in a slot would make any truck wait, up to slot `end`."""
    slots, extra = len(rates), 1
    work = backlog[slot - 1] if slot or end > slots else 0.0
    for step in range(slot, end):
        at = step % slots
        work, extra = carried(work, loads[at] + extra, rates[at], opens[at]), 0
        if trucks_in(work) > trucks_in(backlog[at]):
            return True
        if work <= backlog[at] + HAIR:
            break
    return False


def add_loads(
    rates: Sequence[float],
    opens: Sequence[bool],
    loads: MutableSequence[int],
    backlog: MutableSequence[float],
    slot: int,
    end: int,
    count: int,
) -> None:
    """Book loads in a slot, or cancel them, and follow the backlog on as far as it changes."""
    slots = len(rates)
    loads[slot] += count
    work = backlog[slot - 1] if slot or end > slots else 0.0
    for step in range(slot, end):
        at = step % slots
        work = carried(work, loads[at], rates[at], opens[at])
        if abs(work - backlog[at]) <= HAIR:
            break
        backlog[at] = work


@dataclass(frozen=True, slots=True)
class Room:
    """One station's slots, with the loads that are booked in them."""

    rates: tuple[float, ...]
    opens: tuple[bool, ...]
    loads: list[int]
    backlog: list[float]
    # In a day that repeats, the last slot's backlog is carried into the first.
    repeating: bool

    def copy(self) -> "Room":
        return replace(self, loads=self.loads[:], backlog=self.backlog[:])

    def emptied(self) -> "Room":
        return replace(self, loads=[0] * len(self.rates), backlog=[0.0] * len(self.rates))

    def works(self, slot: int) -> bool:
        return self.rates[slot % len(self.rates)] != STOPPED

    def _span(self, slot: int) -> tuple[int, int]:
        slot %= len(self.rates)
        return slot, len(self.rates) + (slot + 1 if self.repeating else 0)

    def has_place(self, slot: int) -> bool:
        """Whether one more load can come then with nobody the worse for it."""
        return not would_queue(self.rates, self.opens, self.loads, self.backlog, *self._span(slot))

    def book(self, slot: int, count: int = 1) -> None:
        add_loads(self.rates, self.opens, self.loads, self.backlog, *self._span(slot), count)

    def take_place(self, first: int) -> int | None:
        """Take the first place from slot `first` on, if there is one."""
        for slot in range(max(first, 0), len(self.rates)):
            if self.has_place(slot):
                self.book(slot)
                return slot
        return None

    def queue(self) -> list[int]:
        """The trucks left waiting at the end of each slot."""
        return [trucks_in(work) for work in self.backlog]


def visitors_per_hour(grid: Grid, station: Station) -> list[float]:
    """The outside trucks to expect in each slot, as a rate."""
    rates = [0.0] * grid.slots
    for window in station.visitors:
        for slots in grid.windows(window.hours):
            for slot in range(max(0, slots.start), min(slots.stop, grid.slots)):
                rates[slot] += window.per_hour
    return rates


def _windows(grid: Grid, station: Station) -> Iterator[tuple[range, list[float]]]:
    """Each window's slots, and their rates less the visitors. They may stick out of the grid."""
    visitors = dict(enumerate(visitors_per_hour(grid, station)))
    for window in station.windows:
        for slots in grid.windows(window.hours) if window.per_hour else ():
            per_hour = (max(0, window.per_hour - visitors.get(slot, 0)) for slot in slots)
            yield slots, [rate * grid.slot_minutes / 60 for rate in per_hour]


@lru_cache(maxsize=4096)
def _rates(grid: Grid, station: Station) -> tuple[tuple[float, ...], tuple[bool, ...]]:
    rates, opens = [STOPPED] * grid.slots, [True] * grid.slots
    for slots, theirs in _windows(grid, station):
        for slot, rate in zip(slots, theirs, strict=True):
            if 0 <= slot < grid.slots:
                rates[slot], opens[slot] = rate, slot == slots.start
    return tuple(rates), tuple(opens)


def room_at(
    grid: Grid, station: Station, closures: Iterable[Closure] = (), *, repeating: bool = False
) -> Room:
    rates, opens = map(list, _rates(grid, station))
    for shuts, until in closures:
        end = grid.slots if math.isinf(until) else min(grid.up(until), grid.slots)
        for slot in range(max(0, grid.up(shuts)), end):
            rates[slot], opens[slot] = STOPPED, True
    return Room(tuple(rates), tuple(map(bool, opens)), [], [], repeating).emptied()


@lru_cache(maxsize=2048)
def fixed_turns(grid: Grid, station: Station) -> tuple[int | None, ...]:
    """The rate as one timetable, which is all that the paper's network can hold.

    It gives the loads that each slot takes, or None where the station is not at work.
    """
    turns: list[int | None] = [None] * grid.slots
    for slots, rates in _windows(grid, station):
        so_far = (math.ceil(total - HAIR) for total in accumulate(rates, initial=0.0))
        for slot, (before, after) in zip(slots, pairwise(so_far), strict=True):
            if 0 <= slot < grid.slots:
                turns[slot] = after - before
    return tuple(turns)
