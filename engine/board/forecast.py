"""When each truck that is out will be back, and when each will be free again.

Times are minutes on the grid. Every truck takes its turn at the loader and at the crane. A plan
rounds each trip up to whole slots, so a wait that ends within a truck's own slot delays nothing.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from haulboard.engine.day.hauls import Haul, Visit, haul_legs
from haulboard.engine.day.outages import Outage
from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.duty.clocks import DriverDay, driver_days
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.stations import Station
from haulboard.engine.model.workday import day_of
from haulboard.engine.model.yard import Yard
from haulboard.engine.parameters import BOARD
from haulboard.engine.rules.queue import Closure, Queue, queue_at
from haulboard.engine.rules.room import Room, visitors_per_hour
from haulboard.engine.stock.ledger import group_of


def as_closures(grid: Grid, outages: Iterable[Outage]) -> list[Closure]:
    return [
        (grid.minute(each.start), grid.minute(each.end) if each.end else math.inf)
        for each in outages
    ]


def closures_of(grid: Grid, day: DaySoFar, place: str) -> list[Closure]:
    return as_closures(grid, day.closures.get(place, ()))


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
    # When each crane is done with all that is at its gate, and how long today's loads have waited.
    crane_free: dict[str, float] = field(default_factory=dict)
    minutes_waited: float = 0
    # By mill and slot: the loads that reach its gate, and the trucks queued at the slot's end.
    arrivals: Counter[tuple[str, int]] = field(default_factory=Counter)
    queue: defaultdict[str, Counter[int]] = field(default_factory=lambda: defaultdict(Counter))
    # Trucks in the yard that missed their departure so long ago that they are not counted on.
    given_up: set[str] = field(default_factory=set)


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
        self.queues: dict[str, Queue] = {}
        self.fleet = set(yard.truck_names)

    @cached_property
    def drivers(self) -> dict[str, DriverDay]:
        return driver_days(self.yard, self.day, self.now)

    def _closures(self, place: str) -> list[Closure]:
        return closures_of(self.grid, self.day, place)

    def _queue(self, station: Station) -> Queue:
        if station.key not in self.queues:
            self.queues[station.key] = queue_at(self.grid, station, self._closures(station.place))
        return self.queues[station.key]

    def _crane(self, mill: str) -> Queue:
        return self._queue(self.yard.mill_named[mill].station)

    def run(self, not_gone: Mapping[str, datetime]) -> Forecast:
        """`not_gone` are the trucks that have missed a departure, each with its time."""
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
        forecast.crane_free = {mill: self._crane(mill).free_at for mill in self.yard.mill_named}
        trips = [trip for haul in hauls if not haul.arrived and (trip := self._underway(haul))]
        trips.sort(key=lambda trip: (trip.at_loader or 0, trip.haul.order))
        for trip in trips:
            self._expect(trip)
        self._unload_those_to_come()
        self._keep_back_those_down()
        for truck in not_gone.keys() & forecast.free_slot.keys():
            self._keep_back(truck, forecast.now - self.grid.minute(not_gone[truck]))
        return forecast

    def _underway(self, haul: Haul) -> Underway | None:
        """None while the truck is down with no end in sight."""
        legs, grid = haul_legs(self.yard, haul), self.grid
        heard, due = grid.minute(haul.heard_at), grid.minute(haul.due)
        at_loader = due - legs.loading - legs.back
        for start, end in sorted(as_closures(grid, self.day.downs.get(haul.truck, ()))):
            is_in_the_eta = haul.radioed and start <= heard and end <= due
            if end > heard and not is_in_the_eta and start <= max(due, self.forecast.now):
                stood = end - max(start, heard)
                at_loader += stood if start <= at_loader else 0
                due = max(due, start) + stood
        if driver := self.drivers.get(haul.truck):
            due += driver.break_to_come(haul)
        if haul.radioed and not haul.loaded and at_loader >= heard:
            # The driver's word allows for all that was known when it was given.
            for start, end in self._closures(haul.landing):
                if heard < start <= at_loader < end:
                    at_loader, due = end, due + end - at_loader
        if math.isinf(due):
            return None
        if haul.loaded or haul.radioed:
            return Underway(haul, None, due, (0, 0, min(due - heard, legs.back)))
        return Underway(haul, at_loader, due, legs[:3])

    def _own_slot(self, haul: Haul, minute: float) -> int:
        """The slot that a plan would have kept for this truck, at the loader or the crane."""
        grid = self.grid
        return grid.slot(haul.departed) + grid.up(minute - grid.minute(haul.departed))

    def _delay(self, minute: float, starts: float, own_slot: int) -> float:
        is_within_slot = starts < (own_slot + 1) * self.grid.slot_minutes
        return 0 if is_within_slot else starts - minute

    def _past_the_loader(self, trip: Underway) -> float:
        """When it is due, once it has taken its turn there."""
        if trip.at_loader is None:
            return trip.due
        own = self._own_slot(trip.haul, trip.at_loader)
        loader = self.yard.loader_for(group_of(self.yard, trip.haul.truck), trip.haul.landing)
        starts = self._queue(loader).serve(trip.at_loader)
        if loader.key in self.rooms and own >= 0:
            self.rooms[loader.key].take_place(own)
        return trip.due + self._delay(trip.at_loader, starts, own)

    def alone(self, haul: Haul) -> float:
        """When a truck arrives if no other is in its way. Infinity while it is held up."""
        self.drivers = driver_days(self.yard, self.day, self.now, only=haul.truck)
        if (trip := self._underway(haul)) is None:
            return math.inf
        due = self._past_the_loader(trip)
        is_closed = any(math.isinf(end) for _, end in self._closures(haul.landing))
        # Whoever sent it after the loader's hours knew better.
        return trip.due if math.isinf(due) and not is_closed else due

    def _expect(self, trip: Underway) -> None:
        haul, forecast, due = trip.haul, self.forecast, self._past_the_loader(trip)
        overdue, minutes = forecast.now - due, haul_legs(self.yard, haul).to_gate
        if math.isinf(due) or overdue > max(BOARD.silence_minutes, minutes):
            return
        if overdue > self.yard.late_after_minutes and self._is_overdue(due):
            due = forecast.now + max(BOARD.still_to_go * minutes, BOARD.more_delay * overdue)
        forecast.underway.append(trip)
        forecast.arrives[haul.truck] = max(due, forecast.now)

    def _is_overdue(self, due: float) -> bool:
        return self.forecast.now >= self.grid.up(due) * self.grid.slot_minutes + 1

    def _arrived(self, load: Haul | Visit) -> None:
        assert load.arrived
        grid, forecast, crane = self.grid, self.forecast, self._crane(load.mill)
        turnaround = self.yard.turnaround_at(load.mill)
        haul = load if isinstance(load, Haul) else None
        minute, done = grid.minute(load.arrived), load.unloaded or (haul and haul.left_again)
        starts, lift, own = minute, 0.0, grid.up(minute)
        if minute >= 0 and not (haul and haul.empty):
            starts, lift = crane.turn_for(minute)
            if done:
                starts = max(minute, min(starts, grid.minute(done) - turnaround))
            else:
                starts = self._past_any_stop(load.mill, starts, lift)
            crane.free_at = starts + lift
            self._book_turn(load.mill, own, is_waiting=not done and starts > forecast.now)
            if haul:
                forecast.arrivals[load.mill, self._own_slot(haul, minute)] += 1
                forecast.minutes_waited += (forecast.now if math.isinf(starts) else starts) - minute
        if haul is None or haul.left_again:
            return
        if not (done or haul.empty):
            waits = starts + max(turnaround, lift)
            if starts <= forecast.now and self.day.closed(load.mill, self.now):
                # Its load was off before the crane stopped.
                waits = min(waits, forecast.now)
            forecast.waits_until[haul.truck] = None if math.isinf(waits) else waits
            if starts > forecast.now:
                forecast.crane_order.append(haul.truck)
        free = minute + self._delay(minute, starts, own) + turnaround
        free = min(free, grid.minute(done)) if done else free
        self._comes_free(haul.truck, minute, free, haul.arrival_order)

    def _past_any_stop(self, mill: str, starts: float, lift: float) -> float:
        """A lift that the crane stopped in the middle of begins again when it is back."""
        for stops, _ in sorted(self._closures(mill)):
            if starts < stops < starts + lift and stops <= self.forecast.now:
                starts, lift = self._crane(mill).turn_for(stops)
        return starts

    def _book_turn(self, mill: str, own: int, *, is_waiting: bool) -> None:
        """A load that is being lifted still counts against the next slots of a slow crane."""
        room = self.rooms[mill]
        if is_waiting:
            turn = room.take_place(max(own, self.first_slot))
            # With no turn left, it waits on if the crane is closed. Otherwise the crane stays on.
            last = self.grid.slots if self.day.closed(mill, self.now) else own
            self.forecast.queue[mill].update(range(own, last if turn is None else turn))
        elif own < self.grid.slots and room.has_place(own):
            room.book(own)

    def _unload_those_to_come(self) -> None:
        forecast, grid = self.forecast, self.grid
        visitors = {
            name: visitors_per_hour(grid, mill.station)
            for name, mill in self.yard.mill_named.items()
        }
        for trip in sorted(forecast.underway, key=lambda each: forecast.arrives[each.haul.truck]):
            truck, mill = trip.haul.truck, self.yard.mill_named[trip.haul.mill]
            minute, crane = forecast.arrives[truck], self._crane(mill.name)
            own = self._own_slot(trip.haul, minute)
            # Visitors come between the yard's own trucks, which makes each turn longer.
            _, lift = crane.turn_for(minute)
            theirs = visitors[mill.name][own] * lift / 60 if 0 <= own < grid.slots else 0
            starts = crane.serve(minute, 1 / max(1 - theirs, BOARD.least_share_of_crane))
            forecast.arrivals[mill.name, own] += 1
            self._book_turn(mill.name, own, is_waiting=True)
            free = minute + self._delay(minute, starts, own) + self.yard.turnaround_at(mill.name)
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

    def _keep_back(self, truck: str, overdue: float) -> None:
        """The longer a truck has failed to leave, the longer it is expected to go on failing."""
        forecast = self.forecast
        if overdue > BOARD.silence_minutes:
            del forecast.free_slot[truck]
            forecast.given_up.add(truck)
            return
        ready = forecast.now + BOARD.more_delay * overdue
        if (slot := self.grid.nearest(ready)) > forecast.free_slot[truck]:
            forecast.free_slot[truck], forecast.back[truck] = slot, (slot, ready, 0)


def arrival_alone(yard: Yard, day: DaySoFar, haul: Haul) -> datetime | None:
    """The minute in which a truck reaches its mill, by its own reports and its landing's."""
    began = day_of(yard, haul.departed)
    grid = Grid.over(yard, began)
    minute = Forecaster(yard, replace(day, today=began), grid, haul.heard_at, {}).alone(haul)
    return None if math.isinf(minute) else grid.moment(math.ceil(round(minute, 6)))
