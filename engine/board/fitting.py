"""Whether a trip fits: its hours, its landing's wood, and the room at the loader and the crane."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from enum import IntEnum

from haulboard.engine.board.situation import Route, Run, Situation, Spans
from haulboard.engine.model.grid import shifts
from haulboard.engine.model.yard import TruckGroup
from haulboard.engine.rules.stations import queue_lengths

TONNES_TOLERANCE = 1e-6
Stretches = Iterable[tuple[float, float]]


class Obstacle(IntEnum):
    """What stops a trip. The higher, the nearer the trip came to fitting."""

    NOT_ALLOWED = 1
    NO_WOOD = 2
    DAY_ENDS = 3
    SHIFT = 4
    LOADER_STOPPED = 5
    CRANE_STOPPED = 6
    LOADER_FULL = 7
    CRANE_FULL = 8


def has_wood(loads_left: float, tonnes_left: float, payload: float) -> bool:
    """Whether a landing can give one more load. numba compiles this as it stands."""
    return loads_left >= 1 and payload <= tonnes_left + TONNES_TOLERANCE


def shift_end(stretches: Stretches, leaves: float) -> float:
    """When the shift that a truck leaves in ends. Minus infinity if it is off then."""
    for start, end in stretches:
        if start <= leaves <= end:
            return end
    return -math.inf


def _out_of_hours(
    situation: Situation, stretches: Stretches, route: Route, slot: int, spans: Spans
) -> Obstacle | None:
    grid, arrives = situation.grid, slot + spans.back
    if not 0 <= arrives < grid.slots:
        return Obstacle.DAY_ENDS
    if arrives * grid.slot_minutes > shift_end(stretches, slot * grid.slot_minutes):
        return Obstacle.SHIFT
    if route.room[(slot + spans.out) % grid.slots] is None:
        return Obstacle.LOADER_STOPPED
    if situation.crane[arrives] is None:
        return Obstacle.CRANE_STOPPED
    return None


def open_slots(situation: Situation, team: TruckGroup, route: Route) -> list[int]:
    """The slots in which a team's truck may leave for a landing, room and wood aside."""
    stretches, spans = shifts(situation.grid, team.shift), route.spans
    slots: Iterable[int] = situation.departures(route) if team.serves(route.landing.name) else ()
    if (truck := team.names[0]) in situation.appointments:
        slots = (slot for slot in slots if not situation.clashes(truck, slot, spans))
    return [slot for slot in slots if not _out_of_hours(situation, stretches, route, slot, spans)]


class Ledger:
    """Trips booked against a situation's room and wood. Its callers know where each truck is."""

    def __init__(self, situation: Situation, runs: Iterable[Run] = ()) -> None:
        self.situation = situation
        self.loading: defaultdict[str, Counter[int]] = defaultdict(Counter)
        self.unloading: Counter[int] = Counter()
        # By landing and day.
        self.loads: Counter[tuple[str, int]] = Counter()
        self.tonnes: defaultdict[tuple[str, int], float] = defaultdict(float)
        # By kind of truck and landing.
        self._carried: Counter[tuple[int | None, str]] = Counter()
        self._stretches: dict[str, Stretches] = {}
        for run in runs:
            self.book(run)

    def book(self, run: Run, count: int = 1) -> None:
        situation = self.situation
        spans, grid = situation.spans(run), situation.grid
        quota = (run.landing, grid.day_index(run.slot + spans.back))
        self.loading[run.landing][(run.slot + spans.out) % grid.slots] += count
        self.unloading[run.slot + spans.back] += count
        self.loads[quota] += count
        self._carried[situation.kind_of.get(run.truck), run.landing] += count
        self.tonnes[quota] += count * situation.yard.group_of[run.truck].payload_tonnes

    def cancel(self, run: Run) -> None:
        self.book(run, -1)

    def has_wood(self, route: Route, group: TruckGroup, day: int) -> bool:
        quota, key = route.quotas[day], (route.landing.name, day)
        loads, tonnes = quota.most_loads - self.loads[key], quota.most_tonnes - self.tonnes[key]
        if group.most_at:
            situation, truck = self.situation, group.names[0]
            carried = self._carried[situation.kind_of.get(truck), route.landing.name]
            loads = min(loads, situation.share_left(truck, route.landing.name) - carried)
        return has_wood(loads, tonnes, group.payload_tonnes)

    def loads_missing(self, route: Route, day: int) -> float:
        return max(0, route.quotas[day].least_loads - self.loads[route.landing.name, day])

    def tonnes_missing(self, route: Route, day: int) -> float:
        missing = route.quotas[day].least_tonnes - self.tonnes[route.landing.name, day]
        return missing if missing > TONNES_TOLERANCE else 0

    def missing(self) -> tuple[float, float, float]:
        """What the minimums lack, by importance: loads, tonnes and arrivals."""
        situation = self.situation
        days = range(len(situation.grid.days))
        quotas = [(route, day) for route in situation.routes.values() for day in days]
        return (
            sum(self.loads_missing(*each) for each in quotas),
            round(sum(self.tonnes_missing(*each) for each in quotas), 3),
            sum(
                max(0, needed - sum(self.unloading[slot] for slot in hour))
                for hour, needed in situation.arrivals_needed()
            ),
        )

    def obstacle(
        self,
        group: TruckGroup,
        route: Route,
        slot: int,
        spans: Spans | None = None,
        *,
        may_queue: bool = False,
    ) -> Obstacle | None:
        situation, name, spans = self.situation, route.landing.name, spans or route.spans
        grid, arrives = situation.grid, slot + spans.back
        if not group.serves(name):
            return Obstacle.NOT_ALLOWED
        if not self.has_wood(route, group, grid.day_index(arrives)):
            return Obstacle.NO_WOOD
        if (stretches := self._stretches.get(group.names[0])) is None:
            stretches = self._stretches[group.names[0]] = shifts(grid, group.shift)
        if (found := _out_of_hours(situation, stretches, route, slot, spans)) or may_queue:
            return found
        loads = (slot + spans.out) % grid.slots
        if self.loading[name][loads] >= (route.room[loads] or 0):
            return Obstacle.LOADER_FULL
        if self.unloading[arrives] >= (situation.crane[arrives] or 0):
            return Obstacle.CRANE_FULL
        return None

    def fits(self, run: Run, *, may_queue: bool) -> bool:
        situation = self.situation
        route, group = situation.routes[run.landing], situation.yard.group_of[run.truck]
        spans = situation.spans(run)
        if run.product and not group.carries(run.product):
            return False
        if situation.clashes(run.truck, run.slot, spans):
            return False
        return self.obstacle(group, route, run.slot, spans, may_queue=may_queue) is None

    def crane_queue(self) -> list[int]:
        situation = self.situation
        return queue_lengths(situation.crane, self.unloading, repeating=situation.repeating)

    def loader_queue(self, landing: str) -> list[int]:
        room = self.situation.routes[landing].room
        return queue_lengths(room, self.loading[landing], repeating=self.situation.repeating)

    def waiting_hours(self) -> float:
        slots = sum(self.crane_queue()) + sum(sum(self.loader_queue(name)) for name in self.loading)
        return slots * self.situation.grid.slot_minutes / 60
