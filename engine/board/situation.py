"""What is left to plan with, in slots: the room, the wood and the trucks, with the past fixed."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from haulboard.engine.board.forecast import Forecast, Forecaster
from haulboard.engine.board.spread import trips_are_straying
from haulboard.engine.day.so_far import DaySoFar, Pin, haul_tonnes
from haulboard.engine.plan import Trip
from haulboard.engine.stations import Room, crane_room, loader_room
from haulboard.engine.yard.grid import Grid, arrival_minimums, shifts
from haulboard.engine.yard.model import CRANE, Landing, TruckGroup, Yard


class Run(NamedTuple):
    """A trip on the grid. In a repeating day, one that leaves the day before has a slot below 0."""

    slot: int
    truck: str
    landing: str


@dataclass(slots=True)
class Quota:
    """What a landing still must and still may give on one day."""

    least_loads: float
    most_loads: float
    least_tonnes: float
    most_tonnes: float

    def take(self, tonnes: float) -> None:
        self.least_loads -= 1
        self.most_loads -= 1
        self.least_tonnes -= tonnes
        self.most_tonnes -= tonnes


@dataclass(frozen=True, slots=True)
class Route:
    """A landing on the grid. The spans count slots from the departure."""

    landing: Landing
    out: int
    back: int
    free: int
    room: Room
    quotas: list[Quota]


@dataclass
class Situation:
    yard: Yard
    day: DaySoFar
    now: datetime
    grid: Grid
    # A day that repeats, as the paper's overnight plans do: slots wrap around.
    repeating: bool
    routes: dict[str, Route]
    crane: Room
    forecast: Forecast
    paces: Mapping[str, float]
    # The dispatcher's own departures. They have taken their room and wood already.
    pinned: list[Run] = field(default_factory=list)
    # Those that found no room, and where.
    pins_that_queue: dict[Pin, str] = field(default_factory=dict)

    @property
    def first_slot(self) -> int:
        return self.grid.nearest(self.forecast.now)

    @property
    def priced(self) -> bool:
        return self.yard.waiting_cost_per_hour is not None

    @cached_property
    def unsteady(self) -> bool:
        """Whether this is a strict board on a day whose trips do not keep to their times."""
        return not self.priced and trips_are_straying(self.yard, self.day)

    @cached_property
    def set_back(self) -> bool:
        """Whether this is a priced board, and a landing or the crane has closed in mid-work."""
        left = [haul.departed for haul in self.day.hauls if self.day.today.holds(haul.departed)]
        closed = [each.start for outages in self.day.closures.values() for each in outages]
        return self.priced and bool(left and closed) and max(closed) >= min(left)

    def departures(self, route: Route) -> range:
        """The slots from which a trip arrives within the horizon."""
        first = -route.back if self.repeating else self.first_slot
        return range(first, self.grid.slots - route.back)

    def shift_slots(self, group: TruckGroup, route: Route) -> list[range]:
        """The departures that leave and arrive within the group's shift."""
        grid, slots = self.grid, self.departures(route)
        return [
            range(
                max(slots.start, grid.up(start)),
                min(slots.stop, int(end // grid.slot_minutes) - route.back + 1),
            )
            for start, end in shifts(grid, group.shift)
        ]

    def arrivals_needed(self) -> list[tuple[range, int]]:
        """What each hour's `min_per_hour` still lacks, after the trucks that are in or out."""
        return [
            (hour, max(0, least - sum(self.forecast.arrivals[slot] for slot in hour)))
            for hour, least in arrival_minimums(self.grid, self.yard)
        ]

    def trip(self, run: Run) -> Trip:
        arrive = self.grid.time(run.slot + self.routes[run.landing].back)
        return Trip(run.truck, run.landing, self.grid.time(run.slot), arrive)

    def run(self, trip: Trip) -> Run:
        return Run(self.grid.slot(trip.depart), trip.truck, trip.landing)


def _quota(landing: Landing, most: tuple[int | None, float | None]) -> Quota:
    loads, tonnes = (math.inf if each is None else each for each in most)
    return Quota(landing.min_loads, loads, landing.min_tonnes, tonnes)


def _route(yard: Yard, grid: Grid, landing: Landing, day: DaySoFar, pace: float) -> Route:
    minutes = landing.round_trip_minutes * pace
    later = [_quota(landing, (landing.max_loads, landing.max_tonnes)) for _ in grid.days[1:]]
    return Route(
        landing,
        out=grid.up(landing.minutes_out * pace),
        back=max(1, grid.up(minutes)),
        free=max(1, grid.up(minutes + yard.turnaround_minutes)),
        room=loader_room(grid, landing, day),
        quotas=[_quota(landing, day.most(landing)), *later],
    )


def size_up(
    yard: Yard,
    day: DaySoFar,
    now: datetime,
    board: Iterable[Trip] = (),
    paces: Mapping[str, float] | None = None,
    *,
    repeating: bool = False,
) -> Situation:
    """Hold the past fixed. `board` is what has been published and has not yet left."""
    paces = paces or {}
    grid = Grid.over(yard, day.today, 2 if yard.overnight and not repeating else 1)
    routes = {
        landing.name: _route(yard, grid, landing, day, paces.get(landing.name, 1))
        for landing in yard.landings
    }
    promised: Counter[tuple[str, int]] = Counter()
    leaves_next: dict[str, int] = {}
    for trip in board:
        slot = grid.slot(trip.depart)
        leaves_next[trip.truck] = min(slot, leaves_next.get(trip.truck, slot))
        # Where waiting is priced, no slot is anyone's alone.
        if yard.waiting_cost_per_hour is None and (route := routes.get(trip.landing)):
            promised[trip.landing, slot + route.out] += 1
            promised[CRANE, slot + route.back] += 1
    crane = crane_room(grid, yard, day)
    loaders = {name: route.room for name, route in routes.items()}
    forecast = Forecaster(yard, day, grid, now, paces, loaders, crane, promised, leaves_next).run()
    for haul in day.todays_hauls():
        if haul.landing in routes and not haul.empty:
            slot = 0 if haul.arrived else grid.up(forecast.arrives.get(haul.truck, 0))
            routes[haul.landing].quotas[grid.day_index(slot)].take(haul_tonnes(yard, haul))
    return Situation(yard, day, now, grid, repeating, routes, crane, forecast, paces)
