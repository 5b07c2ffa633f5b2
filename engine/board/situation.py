"""What is left to plan with, in slots: the room, the wood and the trucks, with the past fixed."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from haulboard.engine.board.forecast import Forecast, Forecaster, closures_of
from haulboard.engine.day.so_far import DaySoFar, Pin
from haulboard.engine.duty.clocks import DriverDay, driver_days
from haulboard.engine.duty.following import Follower
from haulboard.engine.model.calendar import is_working_day
from haulboard.engine.model.grid import Grid, arrival_minimums
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.roads import YARD, Lane, Route
from haulboard.engine.model.shifts import shift_end
from haulboard.engine.model.yard import TruckGroup, Yard
from haulboard.engine.parameters import BOARD
from haulboard.engine.rules.queue import Closure
from haulboard.engine.rules.room import Room, room_at
from haulboard.engine.rules.routes import Spans, legs_of, margin_of, spans_of
from haulboard.engine.stock.ledger import group_of
from haulboard.engine.stock.quotas import Load, Quotas
from haulboard.engine.stock.wood import Wood


class Run(NamedTuple):
    """A `Trip` on the grid. In a repeating day, it may leave or arrive on the day next to it."""

    slot: int
    truck: str
    landing: str
    home: str | None = None
    # Minutes of break at the landing, once loaded.
    rest: int = 0
    product: str | None = None
    mill: str = YARD
    last_mill: str = YARD

    @classmethod
    def along(cls, slot: int, truck: str, lane: Lane) -> "Run":
        return cls(slot, truck, lane.landing, product=lane.product, mill=lane.mill)

    @property
    def lane(self) -> Lane:
        return Lane(self.landing, self.mill, self.product)

    @property
    def route(self) -> Route:
        return Route(self.home or self.last_mill, self.landing, self.mill, self.product)


class HourlyMinimum(NamedTuple):
    """The loads that a mill still needs in some slots."""

    mill: str
    slots: range
    loads: int


@dataclass
class Situation:
    """The rest of the day, as the board and the planner both see it."""

    wood: Wood
    now: datetime
    grid: Grid
    # A day that repeats, as the paper's overnight plans do: slots wrap around.
    repeating: bool
    # By the stations' keys.
    rooms: dict[str, Room]
    quotas: Quotas
    forecast: Forecast
    # By truck, the slots that a pin, a service known ahead or a declined trip has taken.
    appointments: dict[str, list[range]]
    # The dispatcher's own departures. They have taken their room and wood already.
    pinned: list[Run] = field(default_factory=list)
    # For those that will have to queue or that break a driver's hours, a sentence that says so.
    pin_warnings: dict[Pin, str] = field(default_factory=dict)
    _spans: dict[tuple[object, ...], Spans] = field(default_factory=dict)

    @property
    def yard(self) -> Yard:
        return self.wood.yard

    @property
    def day(self) -> DaySoFar:
        return self.wood.day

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
    def lanes(self) -> frozenset[Lane]:
        return frozenset(self.wood.lanes)

    @cached_property
    def drivers(self) -> dict[str, DriverDay]:
        """For each truck whose day hangs together."""
        forecast = self.forecast
        return driver_days(self.yard, self.day, self.now, forecast.arrives, forecast.waits_until)

    @cached_property
    def followers(self) -> dict[str, Follower]:
        """For the same trucks."""
        followers: dict[str, Follower] = {}
        for kind in filter(self.yard.is_bound, self.yard.kinds):
            follower = Follower(self.yard, kind, self.grid.start, repeating=self.repeating)
            followers |= dict.fromkeys(kind.names, follower)
        return followers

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

    @cached_property
    def load_value(self) -> float:
        """The size of a typical load's margin, or 1 where money plays no part."""
        yard, day = self.yard, self.day.today.date
        kinds = {
            (a.payload_tonnes, a.cost_factor, a.cost_per_hour, a.cost_per_km, a.haulier): a
            for a in yard.kinds
        }.values()
        routes = [Route(lane.mill, *lane) for lane in self.wood.lanes]
        margins = [abs(margin_of(yard, kind, route, day)) for kind in kinds for route in routes]
        return sum(margins) / max(1, len(margins)) or 1.0

    def is_alone(self, truck: str) -> bool:
        return truck in self.appointments or truck in self.followers

    def free_by(self, truck: str, slot: int) -> float:
        """The slot by which a trip that leaves then must be over, for its truck's appointments."""
        taken = self.appointments.get(truck, ())
        return min((each.start for each in taken if slot < each.stop), default=math.inf)

    def clashes(self, run: Run) -> bool:
        """Whether a trip would keep its truck from an appointment."""
        if run.truck not in self.appointments:
            return False
        return run.slot + self.spans(run).free > self.free_by(run.truck, run.slot)

    def shift_ends(self, group: TruckGroup, slot: int) -> float:
        """In slots: by when a trip that leaves then must arrive, or -inf if it is off shift."""
        minutes = self.grid.slot_minutes
        return shift_end(self.grid, group, slot * minutes) / minutes

    def closures(self, place: str) -> list[Closure]:
        return closures_of(self.grid, self.day, place)

    def spans(self, run: Run) -> Spans:
        is_bound = run.truck in self.followers
        key = run.home or run.last_mill, run.landing, run.mill, run.rest, is_bound
        if key not in self._spans:
            legs = legs_of(self.yard, run.route)
            self._spans[key] = spans_of(self.grid, legs, run.rest, is_bound=is_bound)
        return self._spans[key]

    def turns(self, run: Run) -> tuple[tuple[str, int], tuple[str, int]]:
        """At which station and in which slot a trip is loaded, and unloaded."""
        spans, loader = self.spans(run), run.landing
        if self.yard.has_self_loaders:
            loader = self.yard.loader_for(group_of(self.yard, run.truck), run.landing).key
        return (loader, run.slot + spans.out), (run.mill, run.slot + spans.back)

    def load(self, run: Run) -> Load:
        days = map(self.grid.day_index, (run.slot, run.slot + self.spans(run).back))
        return Load(run.lane, self.yard.group_of[run.truck].payload_tonnes, *days)

    def arrives_today(self, run: Run) -> bool:
        return self.repeating or run.slot + self.spans(run).back < self.grid.slots_today

    def arrivals_needed(self) -> list[HourlyMinimum]:
        """What each hour's `min_per_hour` still lacks, after the trucks that are in or out."""
        grid, arrivals = self.grid, self.forecast.arrivals
        return [
            HourlyMinimum(
                mill.name, hour, max(0, least - sum(arrivals[mill.name, k] for k in hour))
            )
            for mill in self.yard.mills
            for hour, least in arrival_minimums(grid, mill)
            if is_working_day(self.yard, grid.days[grid.day_index(hour.start)].date)
        ]

    def trip(self, run: Run) -> Trip:
        """In a repeating day, on whichever day makes it arrive today."""
        grid, back = self.grid, self.spans(run).back
        slot = (run.slot + back) % grid.slots - back if self.repeating else run.slot
        times = grid.time(slot), grid.time(slot + back)
        return Trip(run.truck, run.landing, *times, run.product, run.home, run.mill, run.last_mill)

    def run(self, trip: Trip) -> Run:
        """Without its landing break, which follows from the driver's hours."""
        yard, lane = self.yard, trip.lane
        if lane not in self.lanes and lane.landing in yard.landing_names:
            # The yard's products have changed since it was planned.
            lane = self.wood.likely_lane(group_of(yard, trip.truck), lane.landing, mill=lane.mill)
        home = trip.home if trip.home in yard.home_named or trip.home in yard.mill_named else None
        run = Run.along(self.grid.slot(trip.depart), trip.truck, lane)
        return run._replace(home=home, last_mill=trip.last_mill)


def _keep_places(situation: Situation, board: Iterable[Trip]) -> None:
    """Leave published trips their room, though late trucks now want it too."""
    grid, wanted = situation.grid, defaultdict(list)
    for trip in board:
        if trip.lane in situation.lanes:
            (loader, loads), _ = situation.turns(situation.run(trip))
            wanted[loader].append(loads)
            wanted[trip.mill].append(grid.slot(trip.arrive))
    for mill in situation.yard.mills:
        short = max(each.per_hour for each in mill.unloading) * BOARD.short_backlog_minutes / 60
        queue = situation.forecast.queue[mill.name]
        cleared = max((slot for slot, length in queue.items() if length > short), default=-1)
        wanted[mill.name] = [slot for slot in wanted[mill.name] if slot > cleared]
    for place, slots in wanted.items():
        taken, room, held = situation.rooms[place].loads, situation.rooms[place].emptied(), []
        if not any(taken):
            continue
        for slot in slots:
            if 0 <= slot < grid.slots and room.has_place(slot):
                room.book(slot)
                held.append(slot)
        for slot, loads in enumerate(taken):
            for _ in range(loads):
                room.book(slot, room.has_place(slot))
        for slot in held:
            room.book(slot, -1)
        situation.rooms[place] = room


def _services(grid: Grid, day: DaySoFar, now: datetime) -> dict[str, list[range]]:
    """The slots in which trucks are known ahead to be down, or have declined a trip."""
    services: dict[str, list[range]] = {}
    spells = [(truck, each.start, each.end) for (truck, _), each in day.outages_ahead(now)]
    spells += [
        (each.truck, each.starts, each.time)
        for each in day.declined
        if each.starts and each.time and each.time > now
    ]
    for truck, begins, ends in spells:
        start = math.floor(grid.minute(begins) / grid.slot_minutes)
        end = grid.up(grid.minute(ends)) if ends else 2 * grid.slots
        if truck and start < grid.slots:
            services.setdefault(truck, []).append(range(start, end))
    return services


def _keep_rests(situation: Situation) -> None:
    """A relayed truck stands still while the driver whose shift it is has yet to rest."""
    grid = situation.grid
    for truck in (name for kind in situation.yard.kinds if kind.is_relayed for name in kind.names):
        for start, end in situation.drivers[truck].resting:
            if (slots := range(grid.up(start), grid.up(end))).stop > situation.first_slot:
                situation.appointments.setdefault(truck, []).append(slots)


def size_up(
    wood: Wood,
    now: datetime,
    board: Iterable[Trip] = (),
    *,
    repeating: bool = False,
    not_gone: Mapping[str, datetime] | None = None,
) -> Situation:
    """Hold the past fixed. `board` is what has been published and has not yet left.

    `not_gone` are the trucks that have missed a departure, each with its time.
    """
    yard, day = wood.yard, wood.day
    grid = Grid.over(yard, day.today, 2 if yard.overnight and not repeating else 1)
    rooms = {
        each.key: room_at(grid, each, closures_of(grid, day, each.place), repeating=repeating)
        for each in yard.stations
    }
    forecast = Forecaster(yard, day, grid, now, rooms).run(not_gone or {})
    hauls = [
        (haul, 0 if haul.arrived else grid.day_index(grid.up(forecast.arrives.get(haul.truck, 0))))
        for haul, _ in wood.entered.loads
    ]
    quotas = Quotas(wood, [(each.date,) for each in grid.days], hauls, now)
    services = _services(grid, day, now)
    situation = Situation(wood, now, grid, repeating, rooms, quotas, forecast, services)
    _keep_rests(situation)
    if not situation.priced:
        _keep_places(situation, board)
    return situation
