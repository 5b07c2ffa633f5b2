"""One driver's clock, followed through trips that really happened."""

import math
from dataclasses import replace
from datetime import date, datetime
from typing import NamedTuple

from haulboard.engine.day.hauls import Haul
from haulboard.engine.day.history import PastTrip
from haulboard.engine.duty.terms import day_turn, handed_over, limits_of
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.roads import Lane, Route
from haulboard.engine.model.workday import DAY, MINUTE, day_of, work_day
from haulboard.engine.model.yard import TruckGroup, Yard
from haulboard.engine.rules import duty as rules
from haulboard.engine.rules.duty import Clock, Limits
from haulboard.engine.rules.routes import Legs, has_roads, legs_of


class Position(NamedTuple):
    """Where a truck is free, and its driver's hours. The clock says from when."""

    place: str
    clock: Clock


class Driven(NamedTuple):
    """A trip as the driver's clock took it."""

    before: Clock
    leaves: float
    route: Route
    legs: Legs
    rest: float

    def after(self, limits: Limits) -> Clock:
        return rules.after_trip(limits, self.before, self.leaves, self.legs, self.rest)

    def position(self, limits: Limits) -> Position:
        return Position(self.route.mill, self.after(limits))

    @property
    def loaded(self) -> float:
        return self.leaves + self.legs.out + self.legs.loading

    @property
    def arrives(self) -> float:
        return self.loaded + self.rest + self.legs.back


class Follower:
    """Follows the drivers of one group. Minutes count from `origin`.

    In a day that is `repeating`, a driver's day may go on past the end of the yard's.
    """

    def __init__(
        self, yard: Yard, group: TruckGroup, origin: datetime, *, repeating: bool = False
    ) -> None:
        self.yard, self.group, self.origin, self.repeating = yard, group, origin, repeating
        self.limits, self.start = limits_of(yard, group), Position(group.base, UNKNOWN)
        self._turns: dict[date, float] = {}
        # The driver's day that was last asked for: its first minute, its end and its date.
        self._day = math.inf, math.inf, date.min

    def of_driver(self, truck: str, name: str | None) -> "Follower":
        """For one driver of a relayed truck, who has days and rests of their own."""
        if not self.group.is_relayed:
            return self
        drivers = self.yard.drivers_of.get(truck, ())
        crew = tuple(each.shift for each in drivers if each.name == name and each.shift)
        return Follower(self.yard, replace(self.group, crew=crew), self.origin)

    def minute(self, moment: datetime) -> float:
        return (moment - self.origin).total_seconds() / 60

    def date_at(self, minute: float) -> date:
        """The driver's day that a minute belongs to."""
        if not self._day[0] <= minute < self._day[1]:
            day = day_of(self.yard, self.origin + minute * MINUTE).date
            if minute < self._turn(day):
                day -= DAY
            self._day = self._turn(day), self._turn(day + DAY), day
        return self._day[2]

    def _turn(self, day: date) -> float:
        if day not in self._turns:
            turn = day_turn(self.yard, self.group, work_day(self.yard, day))
            self._turns[day] = self.minute(turn)
        return self._turns[day]

    def clock_at(self, clock: Clock, minute: float) -> Clock:
        """The same clock; or the next day's, if the driver has since gone off duty."""
        if clock.span and self.group.is_relayed:
            grid = Grid.over(self.yard, day_of(self.yard, self.origin + minute * MINUTE))
            begins = self.minute(grid.start)
            turned = begins + handed_over(grid, self.group, minute - begins)
            return rules.clock_at(self.limits, clock, minute, turned)
        if clock.span == 0 or minute <= clock.free or self.repeating:
            return clock
        return rules.clock_at(self.limits, clock, minute, self._turn(self.date_at(minute)))

    def can_drive(self, position: Position, leaves: float, lane: Lane) -> bool:
        """Whether there are roads for the trip, and then home."""
        base = self.group.base
        origin = position.place if self.clock_at(position.clock, leaves).span else base
        return has_roads(self.yard, Route(origin, *lane), base)

    def as_planned(self, position: Position, leaves: float, lane: Lane) -> Driven:
        """The trip by the yard file's times, with the landing break that it needs."""
        clock, base = self.clock_at(position.clock, leaves), self.group.base
        route = Route(position.place if clock.span else base, *lane)
        legs = legs_of(self.yard, route, base)
        rest = rules.landing_break(self.limits, clock, leaves, legs)
        return Driven(clock, leaves, route, rules.with_wait(self.limits, legs, rest), rest)

    def slot_at(self, minute: float) -> float:
        """The time that the board gives for an arrival then: the start of the next slot."""
        return minute + -round(minute, 6) % self.yard.slot_minutes

    def is_on_time(self, planned: Driven, arrives: float) -> bool:
        """Whether that is the trip's own minute, or the very one that the board rounds it up to."""
        times = planned.arrives, self.slot_at(planned.arrives)
        return any(abs(arrives - each) < 1 for each in times)

    def as_driven(
        self, planned: Driven, trip: Haul | PastTrip, arrives: float, done: float, held: float = 0
    ) -> Driven:
        """A trip that is on time went as planned: the board's rounding is work, but no driving."""
        if self.is_on_time(planned, arrives):
            at_mill = max(0.0, done - planned.arrives)
            return planned._replace(legs=planned.legs._replace(turnaround=at_mill))
        loaded = self.minute(trip.loaded) if trip.loaded else None
        if loaded is not None and trip.reached and planned.rest:
            # A tracker's `loaded` is when the truck drove off, after any break.
            spare = loaded - self.minute(trip.reached) - planned.legs.loading
            loaded -= min(spare, planned.rest) if spare >= planned.rest / 2 else 0
        return _by_real_times(planned, loaded, arrives, done, held)


def _by_real_times(
    planned: Driven, loaded: float | None, arrives: float, done: float, held: float
) -> Driven:
    """All of a trip is driving but the loading and `held` minutes.

    Nobody reports a landing break. One that was due is taken to have happened if the trip's
    length is nearer to that with it than to that without.
    """
    legs, took = planned.legs, max(0.0, arrives - planned.leaves)
    if loaded is None:
        standing = min(took, legs.loading + held)
        spare = took - standing - legs.out - legs.back
    else:
        standing = min(loaded - planned.leaves, legs.loading + held)
        spare = arrives - loaded - legs.back
    rest = planned.rest if spare >= planned.rest / 2 else 0.0
    driving = max(0.0, took - standing - rest)
    if loaded is None:
        out = driving * legs.out / (legs.out + legs.back or 1)
    else:
        out = min(driving, loaded - planned.leaves - standing)
    real = Legs(out, standing, driving - out, max(0.0, done - arrives), legs.way_home)
    return planned._replace(legs=real, rest=rest)


# A driver of whom nothing is known.
UNKNOWN = rules.rested(-math.inf, 0.0, -math.inf)
