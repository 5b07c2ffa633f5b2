"""What a day's trucks, loaders and crane can do: the day's network, in periods of several slots.

Totals for a whole day would promise too much. A fleet can't all leave at dawn or all come in at
dusk, because the crane takes one truck at a time.
"""

import math
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.duty.terms import legs_of, limits_of, slot_spans
from haulboard.engine.model.grid import Grid, shifts
from haulboard.engine.model.workday import WorkDay
from haulboard.engine.model.yard import CRANE, TruckGroup, Yard
from haulboard.engine.planning.week.linear import Floats, Ints, Linear
from haulboard.engine.rules.stations import Room, closures_of, crane_room, loader_room


@dataclass(frozen=True)
class Limit:
    """A row that holds a day back, and what it stands for: trucks, hours, crane or loader."""

    kind: str
    row: int
    most: float


def _places(room: Room) -> Floats:
    return np.array([places or 0 for places in room], float)


class DayCapacity:
    """One day from `now` on, around the trucks that are out and the outages that are known."""

    def __init__(
        self, yard: Yard, day: DaySoFar, today: WorkDay, now: datetime, *, repeating: bool
    ) -> None:
        self.yard, self.day, self.repeating = yard, day, repeating
        grid = self.grid = Grid.over(yard, today)
        # The columns of trips, once they are added, if each is for one slot.
        self.timed_trips: list[int] = []
        self.first = max(0, grid.slot(now))
        spans = [slot_spans(grid, legs_of(yard, landing)) for landing in yard.landings]
        out, self.back, self.free = np.array(spans).T[:, :, None]
        # In a repeating day a trip may leave the evening before.
        self.slots = np.arange(-self.back.max() if repeating else self.first, grid.slots)[None, :]
        self.crane = _places(crane_room(grid, yard, closures_of(grid, day, CRANE)))
        for haul in day.latest.values():
            if not haul.arrived and today.holds(due := max(haul.due, now)):
                slot = min(grid.up(grid.minute(due)), grid.slots - 1)
                self.crane[slot + np.argmax(self.crane[slot:] >= 1)] -= 1
        self.crane = self.crane.clip(0)
        loaders = np.array(
            [
                _places(loader_room(grid, each, closures_of(grid, day, each.name)))
                for each in yard.landings
            ]
        )
        arrives = self.arrives = self.slots + self.back
        in_the_day = (arrives >= 0) & (arrives < grid.slots)
        # The loads that each landing could give to the departures in each slot.
        self.places = np.take_along_axis(loaders, (self.slots + out) % grid.slots, axis=1)
        self.places *= in_the_day & (self.crane[arrives % grid.slots] > 0)

    def open_to(self, kind: TruckGroup) -> Floats:
        """`places`, for the landings and the shift of one kind of truck."""
        leaves, arrives = (each * self.grid.slot_minutes for each in (self.slots, self.arrives))
        in_shift = np.zeros(self.places.shape, bool)
        for start, end in shifts(self.grid, kind.shift):
            in_shift |= (leaves >= start) & (arrives <= end)
        serves = np.array([kind.serves(name) for name in self.yard.landing_names])
        has_trucks = not kind.names or self._at_work(kind)[self.slots % self.grid.slots] > 0
        return np.asarray(self.places * in_shift * serves[:, None] * has_trucks, float)

    def _at_work(self, kind: TruckGroup) -> Floats:
        """The trucks of a kind that are neither down nor out, in each slot."""
        grid, total = self.grid, np.zeros(self.grid.slots)
        for truck in kind.names:
            ready = np.ones(grid.slots)
            if haul := self.day.out(truck):
                ready[: max(0, grid.up(grid.minute(haul.due) + self.yard.turnaround_minutes))] = 0
            for outage in self.day.downs.get(truck, ()):
                end = grid.slots if outage.end is None else grid.up(grid.minute(outage.end))
                ready[max(0, grid.slot(outage.start)) : max(0, end)] = 0
            total += ready
        return total

    def add_to(
        self, linear: Linear, loads: dict[TruckGroup, dict[int, list[int]]], periods: int
    ) -> list[Limit]:
        """Tie each kind's columns of loads, listed by landing, to trips that the day has room for.

        A period's trips to a landing are spread evenly over the slots that are open to them.
        """
        used = np.flatnonzero(self.places.any(axis=0))
        width = math.ceil((used[-1] - used[0] + 1) / periods) if len(used) else 1
        period_of = (np.arange(self.slots.size) - (used[0] if len(used) else 0)) // width
        limits, columns, arrivals = [], [], []
        sharing: dict[tuple[int, int], list[int]] = {}
        for kind, by_landing in loads.items():
            places = self.open_to(kind)
            landing, slot = np.nonzero(places * np.isin(range(len(places)), [*by_landing])[:, None])
            keys, trip = np.unique(landing * self.slots.size + period_of[slot], return_inverse=True)
            most = np.bincount(trip, places[landing, slot])
            share = places[landing, slot] / most[trip]
            trips = np.array([linear.column(upper=each) for each in most.tolist()], int)
            for key, column in zip(keys.tolist(), trips.tolist(), strict=True):
                sharing.setdefault(divmod(key, self.slots.size), []).append(column)
            for number, here in by_landing.items():
                there = trips[keys // self.slots.size == number].tolist()
                linear.row(here + there, [1] * len(here) + [-1] * len(there), most=0)
            leaves, shape = self.slots[0, slot], (len(trips), self.grid.slots)
            arriving = np.zeros(shape)
            np.add.at(arriving, (trip, leaves + self.back[landing, 0]), share)
            columns.append(trips)
            arrivals.append(arriving)
            if kind.names and len(trips):
                away = self._away(shape, trip, leaves, self.free[landing, 0], share)
                limits += self._rows("trucks", linear, trips, away, self._at_work(kind), width)
                limits += self._hours(linear, kind, by_landing)
        for (number, period), shared in sharing.items():
            if len(shared) > 1:
                linear.row(shared, most=self.places[number, period_of == period].sum())
        if columns:
            every, arriving = np.concatenate(columns), np.concatenate(arrivals)
            # Slot by slot, since loaders that work in step can all be after the same slots.
            limits += self._rows("crane", linear, every, arriving, self.crane, 1)
            self.timed_trips = every.tolist() if width == 1 else []
        return limits

    def _away(
        self, shape: tuple[int, int], trip: Ints, leaves: Ints, free: Ints, share: Floats
    ) -> Floats:
        """For each column of trips and each slot, the share of its trucks that are away."""
        slots = self.grid.slots
        steps = np.zeros((shape[0], 2 * slots + 1))
        np.add.at(steps, (trip, (leaves + slots).clip(0)), share)
        np.add.at(steps, (trip, (leaves + free + slots).clip(0, 2 * slots)), -share)
        away = steps.cumsum(axis=1)
        return np.asarray(away[:, :slots] + away[:, slots:-1], float)

    def _rows(
        self, kind: str, linear: Linear, trips: Ints, uses: Floats, room: Floats, width: int
    ) -> list[Limit]:
        """One row for each period, over the slots in it that any trip uses."""
        used = np.flatnonzero(uses.sum(axis=0) > 1e-9)
        limits = []
        for first in range(0, len(used), width):
            slots = used[first : first + width]
            weights, most = uses[:, slots].sum(axis=1), float(room[slots].sum())
            there = weights > 1e-9
            row = linear.row(trips[there].tolist(), weights[there].tolist(), most=most)
            limits.append(Limit(kind, row, most))
        return limits

    def _hours(self, linear: Linear, kind: TruckGroup, loads: dict[int, list[int]]) -> list[Limit]:
        """The drivers' hours, pooled over a kind's trucks."""
        yard, today = self.yard, self.grid.days[0]
        rules = limits_of(yard, kind)
        breaks = rules.break_minutes if min(rules.stint_driving, rules.stint_work) < math.inf else 0
        legs = [legs_of(yard, landing) for landing in yard.landings]
        made = [
            legs[yard.landing_names.index(haul.landing)]
            for haul in self.day.hauls
            if haul.truck in kind.names
            and today.holds(haul.departed)
            and haul.landing in yard.landing_names
        ]
        limits = []
        for each_truck, minutes_of in (
            (rules.driving, lambda trip: trip.out + trip.back),
            (min(rules.work, rules.span - breaks), sum),
        ):
            if each_truck < math.inf:
                most = max(0, each_truck * self._at_work(kind).max() - sum(map(minutes_of, made)))
                columns = [column for here in loads.values() for column in here]
                minutes = [minutes_of(legs[at]) for at, here in loads.items() for _ in here]
                limits.append(Limit("hours", linear.row(columns, minutes, most=most), most))
        return limits
