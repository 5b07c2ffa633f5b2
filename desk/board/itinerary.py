"""One truck's whole day, stop by stop: from its home to each landing and mill, and home again."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, NamedTuple

from haulboard.desk.board.departures import Departure
from haulboard.desk.board.read_model import Board
from haulboard.engine.day.hauls import Haul, haul_route
from haulboard.engine.model.roads import Route
from haulboard.engine.model.shifts import driver_at
from haulboard.engine.model.workday import MINUTE
from haulboard.engine.rules.routes import legs_of


@dataclass(frozen=True)
class Stop:
    """Times that nobody has reported are worked out from the roads."""

    kind: Literal["home", "landing", "mill", "break"]
    place: str
    arrives: datetime | None
    leaves: datetime | None
    facts: tuple[str, ...] = ()
    # The truck is known or assumed to have got there.
    is_reached: bool = False
    # The departure from there, while it is on the board.
    departure: Departure | None = None


class _Trip(NamedTuple):
    """A haul or a departure."""

    route: Route
    leaves: datetime
    arrives: datetime
    driver: str | None
    haul: Haul | None = None
    departure: Departure | None = None

    @property
    def remarks(self) -> tuple[str, ...]:
        """On how it left."""
        if self.haul is None:
            return ()
        if self.haul.assumed:
            return ("start assumed",)
        return () if self.haul.planned else ("left off the board",)


class _Day:
    """Follows one truck."""

    def __init__(self, board: Board, truck: str) -> None:
        self.board, self.yard, self.truck = board, board.yard, board.truck_named[truck]
        self.base = self.yard.group_of[truck].base
        self.breaks = [each for each in board.breaks if each.truck == truck]

    def _driver(self, moment: datetime) -> str | None:
        driver = driver_at(self.yard, self.truck.name, moment)
        return driver.name if driver else None

    def _trips(self) -> Iterator[_Trip]:
        for haul in self.board.hauls:
            if haul.truck == self.truck.name:
                route, driver = haul_route(self.yard, haul), haul.driver
                arrives = haul.arrived or haul.due
                yield _Trip(route, haul.departed, arrives, driver or self._driver(arrives), haul)
        for each in self.board.departures:
            if (trip := each.trip).truck == self.truck.name:
                driver = self._driver(trip.depart)
                yield _Trip(trip.route, trip.depart, trip.arrive, driver, departure=each)

    def _start(self, trip: _Trip) -> Stop:
        """A trip that began the evening before may have begun at a mill."""
        place, who = trip.route.origin, (f"{trip.driver} starts",) if trip.driver else ()
        if place != self.base:
            return Stop("mill", place, None, trip.leaves, who + trip.remarks, True, trip.departure)
        facts = ("home", *who, *trip.remarks)
        return Stop("home", place, None, trip.leaves, facts, True, trip.departure)

    def _landing(self, trip: _Trip) -> Stop:
        legs, haul, product = legs_of(self.yard, trip.route), trip.haul, trip.route.product
        leaves = min(trip.leaves + round(legs.out + legs.loading) * MINUTE, trip.arrives)
        leaves = (haul and haul.loaded) or leaves
        arrives = min(trip.leaves + round(legs.out) * MINUTE, leaves)
        is_loaded = bool(haul and (haul.loaded or haul.arrived))
        fact = f"{'loaded' if is_loaded else 'loads'} {product or ''}".rstrip()
        facts = ("no load",) if haul and haul.empty else (fact,)
        return Stop("landing", trip.route.landing, arrives, leaves, facts, is_loaded)

    def _unloading(self, haul: Haul | None) -> tuple[str, ...]:
        if haul is None:
            return ("unloads",)
        if haul.arrived is None:
            late = self.truck.late_minutes
            return (f"{late} min late" if late else "due",)
        facts = (
            "arrival assumed" if haul.arrival_assumed else "in",
            haul.tonnes and self.yard.units.weight.text(haul.tonnes),
            haul.ticket and f"ticket {haul.ticket}",
        )
        return tuple(fact for fact in facts if fact)

    def _free_to_go(self, trip: _Trip) -> datetime:
        """After its turnaround, and any break that its driver must take before the drive home."""
        haul, arrives = trip.haul, trip.arrives
        if haul and haul.arrived is None:
            arrives = max(arrives, self.truck.expected or self.board.now)
        free = arrives + round(self.yard.turnaround_at(trip.route.mill)) * MINUTE
        free = (haul and haul.unloaded) or free
        if haul and haul.arrived and not haul.left_again and self.truck.state == "waiting":
            free = max(free, self.board.now)
        soon = free + self.yard.slot_minutes * MINUTE
        return max([free, *(each.end for each in self.breaks if arrives <= each.start <= soon)])

    def _from_the_mill(self, trip: _Trip, following: _Trip | None) -> Iterator[Stop]:
        mill, facts = trip.route.mill, self._unloading(trip.haul)
        is_in = bool(trip.haul and trip.haul.arrived)
        at_home: tuple[str, ...] = ()
        if following and following.driver != trip.driver:
            at_home = (f"{trip.driver} hands over to {following.driver}",)
        if following is None and mill == self.base:
            yield Stop("mill", mill, trip.arrives, None, (*facts, "home"), is_in)
        elif following and following.route.origin == mill:
            facts += at_home + following.remarks
            leaves, departure = following.leaves, following.departure
            yield Stop("mill", mill, trip.arrives, leaves, facts, is_in, departure)
        else:
            leaves = self._free_to_go(trip)
            yield Stop("mill", mill, trip.arrives, leaves, facts, is_in)
            home = leaves + round(self.yard.roads.to_home(mill, self.base).minutes) * MINUTE
            yield self._home(home, following, ("home", *at_home))

    def _home(self, arrives: datetime, following: _Trip | None, facts: tuple[str, ...]) -> Stop:
        if following is None:
            return Stop("home", self.base, arrives, None, facts)
        times, is_past = (min(arrives, following.leaves), following.leaves), bool(following.haul)
        facts += following.remarks
        return Stop("home", following.route.origin, *times, facts, is_past, following.departure)

    def stops(self) -> list[Stop]:
        trips = list(self._trips())
        stops = [self._start(trip) for trip in trips[:1]]
        for trip, following in zip(trips, [*trips[1:], None], strict=False):
            stops += [self._landing(trip), *self._from_the_mill(trip, following)]
        for rest in self.breaks:
            before = sum(stop.arrives is None or stop.arrives <= rest.start for stop in stops)
            stops.insert(before, Stop("break", "", rest.start, rest.end, ("break",)))
        return stops


def itinerary(board: Board, truck: str) -> list[Stop]:
    return _Day(board, truck).stops()
