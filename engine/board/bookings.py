"""Whether a trip fits: its hours, its wood, and the room at the loader and the crane."""

from collections import Counter
from collections.abc import Iterable
from enum import IntEnum

from haulboard.engine.board.situation import HourlyMinimum, Run, Situation
from haulboard.engine.rules.room import Room
from haulboard.engine.stock.quotas import Tally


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


class Bookings:
    """Trips booked against a situation's room and wood. Its callers know where each truck is."""

    def __init__(self, situation: Situation, runs: Iterable[Run] = ()) -> None:
        self.situation, self.tally = situation, Tally(situation.quotas)
        # By mill and slot.
        self._arrivals: Counter[tuple[str, int]] = Counter()
        # Only those that have a booking.
        self._rooms: dict[str, Room] = {}
        for run in runs:
            self.book(run)

    def room(self, place: str) -> Room:
        return self._rooms.get(place) or self.situation.rooms[place]

    def book(self, run: Run, count: int = 1) -> None:
        situation = self.situation
        for place, slot in situation.turns(run):
            if place not in self._rooms:
                self._rooms[place] = situation.rooms[place].copy()
            self._rooms[place].book(slot, count)
        self._arrivals[run.mill, slot % situation.grid.slots] += count
        self.tally.add(situation.load(run), count)

    def cancel(self, run: Run) -> None:
        self.book(run, -1)

    def arrivals_missing(self, hour: HourlyMinimum) -> int:
        return max(0, hour.loads - sum(self._arrivals[hour.mill, slot] for slot in hour.slots))

    def obstacle_at_any_time(self, run: Run) -> Obstacle | None:
        """What would stop it at other times of the same day too."""
        situation, yard, lane = self.situation, self.situation.yard, run.lane
        if lane not in situation.lanes or not yard.may_haul(yard.group_of[run.truck], lane):
            return Obstacle.NOT_ALLOWED
        return Obstacle.NO_WOOD if self.tally.full(situation.load(run)) else None

    def obstacle_then(self, run: Run, *, may_queue: bool = False) -> Obstacle | None:
        """What its hours or the stations have against it."""
        situation, (station, loads), (_, arrives) = self.situation, *self.situation.turns(run)
        if not 0 <= arrives < situation.grid.slots:
            return Obstacle.DAY_ENDS
        if arrives > situation.shift_ends(situation.yard.group_of[run.truck], run.slot):
            return Obstacle.SHIFT
        loader, crane = self.room(station), self.room(run.mill)
        if not loader.works(loads):
            return Obstacle.LOADER_STOPPED
        if not crane.works(arrives):
            return Obstacle.CRANE_STOPPED
        if not (may_queue or loader.has_place(loads)):
            return Obstacle.LOADER_FULL
        if not (may_queue or crane.has_place(arrives)):
            return Obstacle.CRANE_FULL
        return None

    def fits(self, run: Run, *, may_queue: bool) -> bool:
        return not (
            self.obstacle_at_any_time(run)
            or self.situation.clashes(run)
            or self.obstacle_then(run, may_queue=may_queue)
        )

    def waiting_hours(self) -> float:
        slots = sum(sum(room.queue()) for room in self._rooms.values())
        return slots * self.situation.grid.slot_minutes / 60
