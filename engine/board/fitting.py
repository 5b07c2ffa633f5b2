"""Trips booked one at a time against a situation's room and wood."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from enum import IntEnum

from haulboard.engine.board.situation import Route, Run, Situation
from haulboard.engine.stations import queue_lengths
from haulboard.engine.yard.grid import shifts
from haulboard.engine.yard.model import TruckGroup

TONNES_TOLERANCE = 1e-6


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


class Ledger:
    """It knows nothing of where each truck is: its callers do."""

    def __init__(self, situation: Situation, runs: Iterable[Run] = ()) -> None:
        self.situation = situation
        self.loading: defaultdict[str, Counter[int]] = defaultdict(Counter)
        self.unloading: Counter[int] = Counter()
        # By landing and day.
        self.loads: Counter[tuple[str, int]] = Counter()
        self.tonnes: defaultdict[tuple[str, int], float] = defaultdict(float)
        self._shifts = {
            group.shift: shifts(situation.grid, group.shift) for group in situation.yard.trucks
        }
        for run in runs:
            self.book(run)

    def book(self, run: Run, count: int = 1) -> None:
        situation = self.situation
        route, grid = situation.routes[run.landing], situation.grid
        quota = (run.landing, grid.day_index(run.slot + route.back))
        self.loading[run.landing][(run.slot + route.out) % grid.slots] += count
        self.unloading[run.slot + route.back] += count
        self.loads[quota] += count
        self.tonnes[quota] += count * situation.yard.group_of[run.truck].payload_tonnes

    def cancel(self, run: Run) -> None:
        self.book(run, -1)

    def has_wood(self, route: Route, group: TruckGroup, day: int) -> bool:
        quota, key = route.quotas[day], (route.landing.name, day)
        return (
            self.loads[key] + 1 <= quota.most_loads
            and self.tonnes[key] + group.payload_tonnes <= quota.most_tonnes + TONNES_TOLERANCE
        )

    def loads_missing(self, route: Route, day: int) -> float:
        return max(0, route.quotas[day].least_loads - self.loads[route.landing.name, day])

    def tonnes_missing(self, route: Route, day: int) -> float:
        missing = route.quotas[day].least_tonnes - self.tonnes[route.landing.name, day]
        return missing if missing > TONNES_TOLERANCE else 0

    def obstacle(
        self, group: TruckGroup, route: Route, slot: int, *, may_queue: bool = False
    ) -> Obstacle | None:
        grid, name = self.situation.grid, route.landing.name
        arrives, loads = slot + route.back, (slot + route.out) % grid.slots
        if not group.serves(name):
            return Obstacle.NOT_ALLOWED
        if not self.has_wood(route, group, grid.day_index(arrives)):
            return Obstacle.NO_WOOD
        if not 0 <= arrives < grid.slots:
            return Obstacle.DAY_ENDS
        for start, end in self._shifts[group.shift]:
            if start <= slot * grid.slot_minutes and arrives * grid.slot_minutes <= end:
                break
        else:
            return Obstacle.SHIFT
        loader, crane = route.room[loads], self.situation.crane[arrives]
        if loader is None:
            return Obstacle.LOADER_STOPPED
        if crane is None:
            return Obstacle.CRANE_STOPPED
        if not may_queue and self.loading[name][loads] >= loader:
            return Obstacle.LOADER_FULL
        if not may_queue and self.unloading[arrives] >= crane:
            return Obstacle.CRANE_FULL
        return None

    def crane_queue(self) -> list[int]:
        situation = self.situation
        return queue_lengths(situation.crane, self.unloading, repeating=situation.repeating)

    def loader_queue(self, landing: str) -> list[int]:
        room = self.situation.routes[landing].room
        return queue_lengths(room, self.loading[landing], repeating=self.situation.repeating)

    def waiting_hours(self) -> float:
        slots = sum(self.crane_queue()) + sum(sum(self.loader_queue(name)) for name in self.loading)
        return slots * self.situation.grid.slot_minutes / 60
