"""When a truck may be on the road, and who drives it then."""

import math
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from haulboard.engine.model.drivers import Driver
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.hours import Shift
from haulboard.engine.model.workday import day_of
from haulboard.engine.model.yard import TruckGroup, Yard


class Watch(NamedTuple):
    """One driver's time with a truck, in minutes. `driver` is their place in its crew."""

    start: float
    end: float
    driver: int


def _stretches(grid: Grid, shift: Shift) -> list[tuple[float, float]]:
    """All day is one unbroken stretch."""
    joined: list[tuple[float, float]] = []
    for start, end in sorted(each for hours in shift for each in grid.stretches(hours)):
        if joined and joined[-1][1] >= start:
            start = joined.pop()[0]
        joined.append((start, end))
    return joined


@lru_cache(maxsize=1024)
def _watches(grid: Grid, shift: Shift, crew: tuple[Shift, ...]) -> tuple[Watch, ...]:
    trucks = _stretches(grid, shift)
    overlaps = (
        Watch(max(start, opens), min(end, closes), driver)
        for driver, theirs in enumerate(crew or (shift,))
        for start, end in _stretches(grid, theirs)
        for opens, closes in trucks
    )
    return tuple(sorted(each for each in overlaps if each.start < each.end))


def watches(grid: Grid, group: TruckGroup) -> tuple[Watch, ...]:
    """In order of time. A driver's shift counts as far as it lies within the truck's."""
    return _watches(grid, group.shift, group.crew)


def shifts(grid: Grid, group: TruckGroup) -> list[tuple[float, float]]:
    """When each of its shifts starts and ends, in minutes, both ends included."""
    return [(start, end) for start, end, _ in watches(grid, group)]


def watch_at(grid: Grid, group: TruckGroup, minute: float) -> Watch | None:
    """At the minute of a hand-over, it is the next driver's."""
    return next((each for each in watches(grid, group)[::-1] if each[0] <= minute <= each[1]), None)


def shift_end(grid: Grid, group: TruckGroup, leaves: float) -> float:
    """When the shift that a truck leaves in ends. Minus infinity if it is off then."""
    watch = watch_at(grid, group, leaves)
    return watch.end if watch else -math.inf


def driver_at(yard: Yard, truck: str, moment: datetime) -> Driver | None:
    """Of several, the one whose shift it is, or is nearest."""
    drivers = yard.drivers_of.get(truck, ())
    if len(drivers) < 2:
        return next(iter(drivers), None)
    grid = Grid.over(yard, day_of(yard, moment))
    minute = grid.minute(moment)
    nearest = min(
        watches(grid, yard.group_of[truck])[::-1],
        key=lambda each: max(0, each.start - minute, minute - each.end),
        default=Watch(0, 0, 0),
    )
    return drivers[nearest.driver]


def shift_driver(yard: Yard, truck: str, moment: datetime) -> str | None:
    """The name by which a driver is told from the others of a truck. An only driver needs none."""
    drivers = yard.drivers_of.get(truck, ())
    driver = driver_at(yard, truck, moment) if len(drivers) > 1 else None
    return driver.name if driver else None


def driver_named(yard: Yard, truck: str, name: str | None) -> Driver | None:
    """With no name, the truck's only driver."""
    return next((a for a in yard.drivers_of.get(truck, ()) if name in (None, a.name)), None)
