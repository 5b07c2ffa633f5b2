"""What is left to plan with, in slots: the room, the wood and the trucks, with the past fixed."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property
from typing import NamedTuple

from haulboard.engine.board.forecast import Forecast, Forecaster
from haulboard.engine.day.hauls import haul_tonnes
from haulboard.engine.day.so_far import DaySoFar, Pin
from haulboard.engine.duty.clocks import DriverDay, driver_days
from haulboard.engine.duty.terms import is_bound, legs_of, slot_spans
from haulboard.engine.model.calendar import is_hauled_on
from haulboard.engine.model.grid import Grid, arrival_minimums
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.yard import CRANE, Landing, TruckGroup, Yard
from haulboard.engine.parameters import SHORT_BACKLOG_MINUTES
from haulboard.engine.rules.stations import Closure, Room, closures_of, crane_room, loader_room


class Run(NamedTuple):
    """A trip on the grid. In a repeating day, one that leaves the day before has a slot below 0."""

    slot: int
    truck: str
    landing: str
    home: str | None = None
    # Minutes of break at the landing, once loaded.
    rest: int = 0
    product: str | None = None


class Spans(NamedTuple):
    """Slots from a departure to the loader, to the gate, and until its truck is free."""

    out: int
    back: int
    free: int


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

    @property
    def spans(self) -> Spans:
        return Spans(self.out, self.back, self.free)


@dataclass
class Situation:
    """The rest of the day, as the board and the planner both see it."""

    yard: Yard
    day: DaySoFar
    now: datetime
    grid: Grid
    # A day that repeats, as the paper's overnight plans do: slots wrap around.
    repeating: bool
    routes: dict[str, Route]
    crane: Room
    forecast: Forecast
    # By truck, the slots that a pin or a service known ahead has taken.
    appointments: dict[str, list[range]]
    # The dispatcher's own departures. They have taken their room and wood already.
    pinned: list[Run] = field(default_factory=list)
    # Those that found no room, and where.
    pins_that_queue: dict[Pin, str] = field(default_factory=dict)

    @cached_property
    def first_slot(self) -> int:
        return self.grid.nearest(self.forecast.now)

    @property
    def can_send(self) -> bool:
        """Whether any truck can be counted on, and the day is not over."""
        return bool(self.forecast.free_slot) and self.first_slot < self.grid.slots

    @property
    def priced(self) -> bool:
        return self.yard.waiting_cost_per_hour is not None

    @cached_property
    def drivers(self) -> dict[str, DriverDay]:
        """For each truck with a duty or a home."""
        forecast = self.forecast
        return driver_days(self.yard, self.day, self.now, forecast.arrives, forecast.waits_until)

    @cached_property
    def teams(self) -> list[TruckGroup]:
        """The trucks that can be counted on, grouped so that any of a team can do another's day.

        A truck with an appointment, a duty or a home is a team of one.
        """
        teams = []
        for kind in self.yard.kinds:
            ready = [name for name in kind.names if name in self.forecast.free_slot]
            groups = [[name for name in ready if not self.is_alone(name)]]
            groups += [[name] for name in ready if self.is_alone(name)]
            teams += [replace(kind, names=tuple(names)) for names in groups if names]
        return teams

    @cached_property
    def team_of(self) -> dict[str, int]:
        return {name: index for index, team in enumerate(self.teams) for name in team.names}

    @cached_property
    def at_work(self) -> set[str]:
        """The trucks that have made a trip today, or are pinned to."""
        return {haul.truck for haul in self.day.todays_hauls()} | {pin.truck for pin in self.pinned}

    @cached_property
    def kind_of(self) -> dict[str, int]:
        return {name: index for index, kind in enumerate(self.yard.kinds) for name in kind.names}

    def share_left(self, truck: str, landing: str) -> float:
        """The loads at a landing that a truck's kind may carry, where products limit that."""
        if (most := self.yard.group_of[truck].most_at.get(landing)) is None:
            return math.inf
        kind = self.kind_of.get(truck)
        return most - sum(
            pin.landing == landing and self.kind_of[pin.truck] == kind for pin in self.pinned
        )

    @cached_property
    def load_value(self) -> float:
        """The size of a typical load's margin, or 1 where money plays no part."""
        yard = self.yard
        margins = [abs(yard.margin(each, kind)) for each in yard.landings for kind in yard.kinds]
        return sum(margins) / len(margins) or 1.0

    def is_alone(self, truck: str) -> bool:
        return truck in self.appointments or is_bound(self.yard.group_of[truck])

    def clashes(self, truck: str, slot: int, spans: Spans) -> bool:
        """Whether a trip would keep its truck from an appointment."""
        taken = self.appointments.get(truck, ())
        return any(slot < each.stop and each.start < slot + spans.free for each in taken)

    def closures(self, place: str) -> list[Closure]:
        return closures_of(self.grid, self.day, place)

    def spans(self, run: Run) -> Spans:
        route = self.routes[run.landing]
        if not (run.home or run.rest):
            return route.spans
        legs = legs_of(self.yard, route.landing, self.yard.home_named.get(run.home or ""))
        return Spans(*slot_spans(self.grid, legs, run.rest))

    def arrives_today(self, run: Run) -> bool:
        return run.slot + self.spans(run).back < self.grid.slots_today

    def departures(self, route: Route) -> range:
        """The slots from which a trip arrives within the horizon."""
        first = -route.back if self.repeating else self.first_slot
        return range(first, self.grid.slots - route.back)

    def arrivals_needed(self) -> list[tuple[range, int]]:
        """What each hour's `min_per_hour` still lacks, after the trucks that are in or out."""
        return [
            (hour, max(0, least - sum(self.forecast.arrivals[slot] for slot in hour)))
            for hour, least in arrival_minimums(self.grid, self.yard)
        ]

    def trip(self, run: Run) -> Trip:
        depart, arrive = self.grid.time(run.slot), self.grid.time(run.slot + self.spans(run).back)
        return Trip(run.truck, run.landing, depart, arrive, run.product, run.home)

    def run(self, trip: Trip) -> Run:
        """Without its landing break, which follows from the driver's hours."""
        slot = self.grid.slot(trip.depart)
        return Run(slot, trip.truck, trip.landing, trip.home, product=trip.product)

    def rooms(self) -> dict[str, Room]:
        return {name: route.room for name, route in self.routes.items()} | {CRANE: self.crane}

    def places_of(self, trips: Iterable[Trip]) -> Counter[tuple[str, int]]:
        """The places that these trips take, by landing or CRANE, and slot."""
        places: Counter[tuple[str, int]] = Counter()
        for trip in trips:
            if trip.landing in self.routes:
                run = self.run(trip)
                places[trip.landing, run.slot + self.spans(run).out] += 1
                places[CRANE, self.grid.slot(trip.arrive)] += 1
        return places

    def keep_places(self, places: Counter[tuple[str, int]]) -> None:
        """Leave published trips their room, though late trucks now want it too."""
        most_an_hour = max(window.per_hour for window in self.yard.unloading)
        short = most_an_hour * SHORT_BACKLOG_MINUTES / 60
        backlog = (slot for slot, length in self.forecast.queue.items() if length > short)
        cleared, rooms = max(backlog, default=-1), self.rooms()
        for (place, slot), count in places.items():
            room = rooms[place]
            if 0 <= slot < len(room) and (place != CRANE or slot > cleared):
                room[slot] = None if (left := room[slot]) is None else max(left, count)

    def as_strict(self, board: Iterable[Run] = ()) -> "Situation":
        """The same day with no queue allowed, beyond those that a board already holds."""
        if not self.priced:
            return self
        strict = replace(
            self,
            yard=replace(self.yard, waiting_cost_per_hour=None),
            routes={name: replace(each, room=each.room[:]) for name, each in self.routes.items()},
            crane=self.crane[:],
        )
        strict.keep_places(self.places_of(map(self.trip, board)))
        return strict


def _quota(yard: Yard, landing: Landing, day: date, most: tuple[int | None, float | None]) -> Quota:
    loads, tonnes = (math.inf if each is None else each for each in most)
    if not is_hauled_on(yard, landing, day):
        return Quota(0, loads, 0, tonnes)
    return Quota(landing.min_loads, loads, landing.min_tonnes, tonnes)


def _route(yard: Yard, grid: Grid, landing: Landing, day: DaySoFar) -> Route:
    today, *later = (each.date for each in grid.days)
    most = landing.max_loads, landing.max_tonnes
    return Route(
        landing,
        *slot_spans(grid, legs_of(yard, landing)),
        room=loader_room(grid, landing, closures_of(grid, day, landing.name)),
        quotas=[
            _quota(yard, landing, today, day.most(landing)),
            *(_quota(yard, landing, each, most) for each in later),
        ],
    )


def _services(grid: Grid, day: DaySoFar, now: datetime) -> dict[str, list[range]]:
    """The slots in which trucks are known ahead to be down."""
    services: dict[str, list[range]] = {}
    for (truck, _), outage in day.outages_ahead(now):
        start = math.floor(grid.minute(outage.start) / grid.slot_minutes)
        end = grid.up(grid.minute(outage.end)) if outage.end else 2 * grid.slots
        if truck and start < grid.slots:
            services.setdefault(truck, []).append(range(start, end))
    return services


def size_up(
    yard: Yard, day: DaySoFar, now: datetime, board: Iterable[Trip] = (), *, repeating: bool = False
) -> Situation:
    """Hold the past fixed. `board` is what has been published and has not yet left."""
    grid = Grid.over(yard, day.today, 2 if yard.overnight and not repeating else 1)
    routes = {landing.name: _route(yard, grid, landing, day) for landing in yard.landings}
    crane = crane_room(grid, yard, closures_of(grid, day, CRANE))
    rooms = {name: route.room for name, route in routes.items()} | {CRANE: crane}
    empty = {place: room[:] for place, room in rooms.items()}
    forecast = Forecaster(yard, day, grid, now, rooms).run()
    for haul in day.todays_hauls():
        if haul.landing in routes and not haul.empty:
            slot = 0 if haul.arrived else grid.up(forecast.arrives.get(haul.truck, 0))
            routes[haul.landing].quotas[grid.day_index(slot)].take(haul_tonnes(yard, haul))
    services = _services(grid, day, now)
    situation = Situation(yard, day, now, grid, repeating, routes, crane, forecast, services)
    if not situation.priced:
        places = situation.places_of(board)
        for (place, slot), count in places.items():
            places[place, slot] = min(count, empty[place][slot % grid.slots] or 0)
        situation.keep_places(places)
    return situation
