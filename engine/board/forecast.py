"""When each truck that is out will be back, and when each will be free again.

Times are minutes on the grid. Every truck takes its turn at the loader and at the crane. A plan
rounds each trip up to whole slots, so a wait that ends within a truck's own slot delays nothing.
"""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from haulboard.engine.day.hauls import Haul, Visit, trip_minutes
from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.duty.clocks import driver_days
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.yard import CRANE, Yard
from haulboard.engine.parameters import SILENCE_MINUTES, STILL_TO_GO
from haulboard.engine.rules import stations
from haulboard.engine.rules.stations import Room, Station, as_closures, next_turn, take_place


class Underway(NamedTuple):
    """A truck that is out, as it would go with no queue."""

    haul: Haul
    # When it reaches the loader, if it has yet to take a turn there.
    at_loader: float | None
    due: float
    # The minutes that may yet stray: the way out, the loading and the way back.
    legs: tuple[float, float, float]


@dataclass
class Forecast:
    """A truck that is missing from `arrives` or `free_slot` can't be counted on."""

    now: float
    underway: list[Underway] = field(default_factory=list)
    arrives: dict[str, float] = field(default_factory=dict)
    # When a truck in the yard stops waiting, or None if it is stuck behind a closed crane.
    waits_until: dict[str, float | None] = field(default_factory=dict)
    # The first slot in which each truck can leave.
    free_slot: dict[str, int] = field(default_factory=dict)
    # Its place in the line for departures: the slot that it came free in, when it reached the
    # gate, and the order in which that was reported.
    back: dict[str, tuple[int, float, float]] = field(default_factory=dict)
    # The trucks at the gate that the crane has not yet started on, first in line first.
    crane_order: list[str] = field(default_factory=list)
    # When the crane is done with all that is at the gate, and how long today's loads have waited.
    crane_free: float = -math.inf
    minutes_waited: float = 0
    # Loads at the gate by slot, and trucks queued at the end of each slot.
    arrivals: Counter[int] = field(default_factory=Counter)
    queue: Counter[int] = field(default_factory=Counter)


def _place_in_line(load: Haul | Visit) -> tuple[datetime | None, int]:
    return load.arrived, load.arrival_order if isinstance(load, Haul) else load.order


class Forecaster:
    """Takes the trucks' places out of the rooms as it goes."""

    def __init__(
        self, yard: Yard, day: DaySoFar, grid: Grid, now: datetime, rooms: Mapping[str, Room]
    ) -> None:
        self.yard, self.day, self.grid, self.now, self.rooms = yard, day, grid, now, rooms
        self.forecast = Forecast(grid.minute(now))
        self.first_slot = grid.nearest(self.forecast.now)
        self.crane = stations.crane(grid, yard, self._closures(CRANE))
        self.loaders: dict[str, Station] = {}
        self.drivers = driver_days(yard, day, now)
        self.fleet = set(yard.truck_names)

    def _closures(self, place: str) -> list[stations.Closure]:
        return stations.closures_of(self.grid, self.day, place)

    def run(self) -> Forecast:
        forecast, day = self.forecast, self.day
        for truck in self.yard.truck_names:
            if not day.out(truck):
                forecast.free_slot[truck] = self.first_slot
        hauls = day.todays_hauls()
        at_gate: list[Haul | Visit] = [*(each for each in hauls if each.arrived), *day.visits]
        at_gate += [
            haul for haul in day.latest.values() if haul.arrived and haul.arrived < day.today.start
        ]
        for load in sorted(at_gate, key=_place_in_line):
            self._arrived(load)
        forecast.crane_free = self.crane.free_at
        trips = [trip for haul in hauls if not haul.arrived and (trip := self._underway(haul))]
        trips.sort(key=lambda trip: (trip.at_loader or 0, trip.haul.order))
        for trip in trips:
            self._expect(trip)
        self._unload_those_to_come()
        self._keep_back_those_down()
        return forecast

    def _underway(self, haul: Haul) -> Underway | None:
        """None while the truck is down with no end in sight."""
        landing, grid = self.yard.landing_named[haul.landing], self.grid
        heard, due = grid.minute(haul.heard_at), grid.minute(haul.due)
        from_loader = landing.round_trip_minutes - landing.minutes_out
        at_loader = due - from_loader
        for start, end in sorted(as_closures(grid, self.day.downs.get(haul.truck, ()))):
            is_in_the_eta = haul.radioed and start <= heard and end <= due
            if end > heard and not is_in_the_eta and start <= max(due, self.forecast.now):
                stood = end - max(start, heard)
                at_loader += stood if start <= at_loader else 0
                due = max(due, start) + stood
        if not haul.radioed and (driver := self.drivers.get(haul.truck)) and driver.planned:
            due += driver.planned.rest
        if haul.radioed and not haul.loaded and at_loader >= heard:
            # The driver's word allows for all that was known when it was given.
            for start, end in self._closures(haul.landing):
                if heard < start <= at_loader < end:
                    at_loader, due = end, due + end - at_loader
        if math.isinf(due):
            return None
        if haul.loaded or haul.radioed:
            return Underway(haul, None, due, (0, 0, min(due - heard, landing.minutes_home)))
        out = trip_minutes(self.yard, haul.landing, haul.home) - from_loader
        legs = out, from_loader - landing.minutes_home, landing.minutes_home
        return Underway(haul, at_loader, due, legs)

    def _own_slot(self, haul: Haul, minute: float) -> int:
        """The slot that a plan would have kept for this truck, at the loader or the crane."""
        grid = self.grid
        return grid.slot(haul.departed) + grid.up(minute - grid.minute(haul.departed))

    def _delay(self, minute: float, starts: float, own_slot: int) -> float:
        is_within_slot = starts < (own_slot + 1) * self.grid.slot_minutes
        return 0 if is_within_slot else starts - minute

    def _expect(self, trip: Underway) -> None:
        haul, forecast, due = trip.haul, self.forecast, trip.due
        landing = self.yard.landing_named[haul.landing]
        if trip.at_loader is not None:
            if landing.name not in self.loaders:
                closures = self._closures(landing.name)
                self.loaders[landing.name] = stations.loader(self.grid, landing, closures)
            own = self._own_slot(haul, trip.at_loader)
            starts = self.loaders[landing.name].serve(trip.at_loader)
            due += self._delay(trip.at_loader, starts, own)
            if landing.name in self.rooms and own >= 0:
                take_place(self.rooms[landing.name], own)
        overdue = forecast.now - due
        if math.isinf(due) or overdue > max(SILENCE_MINUTES, landing.round_trip_minutes):
            return
        if overdue > self.yard.late_after_minutes and self._is_overdue(due):
            due = forecast.now + max(STILL_TO_GO * landing.round_trip_minutes, overdue / 2)
        forecast.underway.append(trip)
        forecast.arrives[haul.truck] = max(due, forecast.now)

    def _is_overdue(self, due: float) -> bool:
        return self.forecast.now >= self.grid.up(due) * self.grid.slot_minutes + 1

    def _arrived(self, load: Haul | Visit) -> None:
        assert load.arrived
        grid, forecast, turnaround = self.grid, self.forecast, self.yard.turnaround_minutes
        haul = load if isinstance(load, Haul) else None
        minute, done = grid.minute(load.arrived), load.unloaded or (haul and haul.left_again)
        starts, lift, own = minute, 0.0, grid.up(minute)
        if minute >= 0 and not (haul and haul.empty):
            starts, lift = next_turn(self.crane.hours, 0, max(minute, self.crane.free_at))
            if done:
                starts = max(minute, min(starts, grid.minute(done) - turnaround))
            self.crane.free_at = starts + lift
            if not done and starts > forecast.now:
                self._queue_up(own)
            if haul:
                forecast.arrivals[self._own_slot(haul, minute)] += 1
                forecast.minutes_waited += (forecast.now if math.isinf(starts) else starts) - minute
        if haul is None or haul.left_again:
            return
        if not (done or haul.empty):
            waits = starts + max(turnaround, lift)
            forecast.waits_until[haul.truck] = None if math.isinf(waits) else waits
            if starts > forecast.now:
                forecast.crane_order.append(haul.truck)
        free = minute + self._delay(minute, starts, own) + turnaround
        free = min(free, grid.minute(done)) if done else free
        self._comes_free(haul.truck, minute, free, haul.arrival_order)

    def _queue_up(self, own: int) -> None:
        turn = take_place(self.rooms[CRANE], max(own, self.first_slot))
        self.forecast.queue.update(range(own, own if turn is None else turn))

    def _unload_those_to_come(self) -> None:
        forecast, grid = self.forecast, self.grid
        visitors = stations.visitors_per_hour(grid, self.yard)
        for trip in sorted(forecast.underway, key=lambda each: forecast.arrives[each.haul.truck]):
            truck = trip.haul.truck
            minute = forecast.arrives[truck]
            own = self._own_slot(trip.haul, minute)
            # Visitors come between the yard's own trucks, which makes each turn longer.
            _, lift = next_turn(self.crane.hours, 0, minute)
            theirs = visitors[own] * lift / 60 if 0 <= own < grid.slots else 0
            starts = self.crane.serve(minute, 1 / max(1 - theirs, 0.1))
            forecast.arrivals[own] += 1
            self._queue_up(own)
            free = minute + self._delay(minute, starts, own) + self.yard.turnaround_minutes
            if minute == forecast.now and self._is_overdue(trip.due):
                free = max(free, (self.first_slot + 1) * grid.slot_minutes)
            self._comes_free(truck, minute, free)

    def _comes_free(self, truck: str, at_gate: float, free: float, order: float = math.inf) -> None:
        forecast = self.forecast
        if math.isinf(free) or truck not in self.fleet:
            forecast.free_slot.pop(truck, None)
            return
        forecast.back[truck] = self.grid.nearest(free), at_gate, order
        forecast.free_slot[truck] = max(self.first_slot, self.grid.nearest(free))

    def _keep_back_those_down(self) -> None:
        forecast = self.forecast
        for truck in self.day.downs.keys() & forecast.free_slot.keys():
            if (outage := self.day.down(truck, self.now)) is None:
                continue
            if outage.end is None:
                del forecast.free_slot[truck]
            elif (up := self.grid.minute(outage.end)) > forecast.now:
                slot = max(forecast.free_slot[truck], self.grid.up(up))
                forecast.free_slot[truck], forecast.back[truck] = slot, (slot, up, 0)
