"""What nobody sees is assumed to go as planned, once its time has passed.

Nobody sees a truck leave home, nor come and go at a mill that does not report. Each assumption
follows from the log and the published plan alone, so it does not matter when anyone looks.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime

from haulboard.engine.board.forecast import arrival_alone
from haulboard.engine.board.standing import Published, by_truck, still_to_leave
from haulboard.engine.day.hauls import Haul, is_seen_at
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.so_far import DaySoFar, Pin, follow
from haulboard.engine.duty.warnings import departure_warning
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.roads import Route
from haulboard.engine.model.shifts import shift_driver
from haulboard.engine.model.workday import MINUTE
from haulboard.engine.model.yard import Yard
from haulboard.engine.parameters import BOARD
from haulboard.engine.rules.routes import has_roads, legs_of
from haulboard.engine.stock.wood import Wood


def has_unseen_mills(yard: Yard) -> bool:
    return not all(mill.reported for mill in yard.mills)


def assumed_reports(
    yard: Yard,
    day: DaySoFar,
    published: Published | None,
    struck_out: Iterable[Report],
    now: datetime,
    watched: Mapping[str, datetime] | None = None,
) -> list[Report]:
    """The working day's assumptions that the log has yet to be given, in order of time.

    One that somebody has `struck_out` is not made again. Nor is any made for the time up to
    which a truck was `watched` by its tracker.
    """
    assuming = _Assuming(yard, day, published, struck_out, now)
    chains = (assuming.chain(truck, (watched or {}).get(truck)) for truck in yard.group_of)
    found = [report for chain in chains for report in chain]
    return sorted(found, key=lambda report: report.at)


def _identity(report: Report) -> tuple[str | None, Event, datetime]:
    return report.truck, report.event, report.time or report.at


class _Assuming:
    """Takes each truck from one assumption to the next."""

    def __init__(
        self,
        yard: Yard,
        day: DaySoFar,
        published: Published | None,
        struck_out: Iterable[Report],
        now: datetime,
    ) -> None:
        self.yard, self.day, self.published = yard, day.copy(), published
        self.grid = Grid.over(yard, day.today)
        self.struck_out = set(map(_identity, struck_out))
        self.until = min(now.replace(second=0) - MINUTE, day.today.end - MINUTE / 60)
        self.planned = by_truck(published.plan.trips if published else ())
        self.left = by_truck(still_to_leave(published, day) if has_unseen_mills(yard) else ())

    def chain(self, truck: str, watched: datetime | None) -> Iterator[Report]:
        while report := self._next(truck):
            if watched and report.at <= watched:
                return
            if report.at > self.until or follow(self.yard, self.day, report):
                return
            yield report

    def _next(self, truck: str) -> Report | None:
        haul = self.day.out(truck)
        reports = self._arrival(haul) if haul else self._departures(truck)
        return next((each for each in reports if _identity(each) not in self.struck_out), None)

    def _arrival(self, haul: Haul) -> Iterator[Report]:
        if is_seen_at(self.yard, haul.mill) or haul.due > self.until:
            return
        if at := arrival_alone(self.yard, self.day, haul):
            yield Report(Event.ARRIVE, at, haul.truck, mill=haul.mill, assumed=True)

    def _departures(self, truck: str) -> Iterator[Report]:
        """Those that it could have made next, in the order in which they were planned."""
        if self.published is None or truck not in self.yard.truck_names:
            return
        yard, last = self.yard, self.day.latest.get(truck)
        published = self.published.planned_at.replace(second=0)
        trips = [trip for trip in self.planned[truck] if trip.home]
        if last and not is_seen_at(yard, last.mill):
            trips += self._from_its_mill(last)
        for trip in sorted(trips, key=lambda each: each.depart):
            if (due := max(trip.depart, published)) > self.until:
                return
            if last and not trip.home:
                at = self._leaves_mill(trip, due, last)
            else:
                at = self._leaves_home(trip, due, max(published, self.day.today.start))
            if at and self.day.today.holds(at):
                yield Report(
                    *(Event.DEPART, at, truck, trip.landing, trip.depart),
                    product=trip.product,
                    home=trip.home,
                    mill=trip.mill if yard.is_region else None,
                    driver=self._driver(trip),
                    assumed=True,
                )

    def _driver(self, trip: Trip) -> str | None:
        is_relayed = self.yard.group_of[trip.truck].is_relayed
        return shift_driver(self.yard, trip.truck, trip.depart) if is_relayed else None

    def _from_its_mill(self, last: Haul) -> list[Trip]:
        """Its pins, and the published trips that would not keep it from them."""
        pins = [self._pinned(pin, last) for pin in self.day.pins if pin.truck == last.truck]
        planned = [
            trip
            for trip in self.left[last.truck]
            if not any(pin.depart < trip.arrive and trip.depart < pin.arrive for pin in pins)
        ]
        since = max(last.departed, last.planned or last.departed)
        return [trip for trip in (*pins, *planned) if not trip.home and trip.depart > since]

    def _pinned(self, pin: Pin, last: Haul) -> Trip:
        planned = [trip for trip in self.planned[pin.truck] if trip.landing == pin.landing]
        for trip in planned:
            is_as_pinned = pin.mill in (None, trip.mill) and pin.product in (None, trip.product)
            if trip.depart == pin.time and is_as_pinned:
                return trip
        # Without the day's loads, which would make it depend on when it is asked.
        wood, group = Wood.of(self.yard, DaySoFar(self.day.today)), self.yard.group_of[pin.truck]
        lanes = (trip.lane for trip in planned)
        lane = wood.likely_lane(group, pin.landing, lanes, pin.mill, pin.product)
        arrives = pin.time + legs_of(self.yard, Route(last.mill, *lane)).to_gate * MINUTE
        trip = Trip(pin.truck, pin.landing, pin.time, arrives, lane.product)
        return replace(trip, mill=lane.mill, last_mill=last.mill)

    def _leaves_home(self, trip: Trip, at: datetime, since: datetime) -> datetime | None:
        """None unless it was fit to leave, and nothing reported says that it did otherwise."""
        day, truck, driver = self.day, trip.truck, self._driver(trip)
        last = day.latest.get(truck)
        if last and last.departed >= since and last.home and last.driver == driver:
            return None
        if last and last.departed >= at:
            return None
        if last and last.arrived and last.driver not in (None, driver):
            way_home = self.yard.roads.to_home(last.mill, str(trip.home)).minutes
            if (through := self._through(last)) is None:
                return None
            at = max(at, self._slot_time(through + way_home * MINUTE))
            if at - trip.depart > BOARD.patience_minutes * MINUTE:
                return None
        if day.down(truck, at) or day.heard.get((truck, None), at) > at:
            return None
        return at

    def _slot_time(self, moment: datetime) -> datetime:
        return self.grid.time(self.grid.slot(moment))

    def _through(self, haul: Haul) -> datetime | None:
        """When a truck that has arrived is unloaded. None while the crane stands."""
        assert haul.arrived
        if haul.unloaded:
            return haul.unloaded
        starts: datetime | None = haul.arrived
        while starts and not haul.empty and (closure := self.day.closed(haul.mill, starts)):
            starts = closure.end
        return starts and starts + self.yard.turnaround_at(haul.mill) * MINUTE

    def _leaves_mill(self, trip: Trip, due: datetime, last: Haul) -> datetime | None:
        """As soon as it could, from where it is. None if the board has lost that trip."""
        assert last.arrived
        yard, day, truck = self.yard, self.day, trip.truck
        route = Route(last.mill, *trip.lane)
        if trip.landing not in yard.landing_names or trip.mill not in yard.mill_names:
            return None
        if (through := self._through(last)) is None or last.driver != self._driver(trip):
            return None
        legs = legs_of(yard, route)
        at = max(due, self._slot_time(through), last.unloaded or last.arrived)
        stops = ((trip.landing, legs.out), (trip.mill, legs.to_gate))
        # It did not leave for a place before the word came that it was open.
        at = max([at, *(day.heard[None, place] for place, _ in stops if self._reopened(place))])
        for outage in day.downs.get(truck, ()):
            if outage.start < at + legs.to_gate * MINUTE:
                if outage.end is None:
                    return None
                at = max(at, outage.end)
        if at - trip.depart > BOARD.patience_minutes * MINUTE:
            return None
        if any(day.closed(place, at + minutes * MINUTE) for place, minutes in stops):
            return None
        is_as_planned = (at, last.mill) == (due, trip.origin)
        return at if is_as_planned or self._can_get_home(trip, route, at) else None

    def _reopened(self, place: str) -> bool:
        heard, closures = self.day.heard.get((None, place)), self.day.closures.get(place, ())
        return heard is not None and any(closure.end == heard for closure in closures)

    def _can_get_home(self, trip: Trip, route: Route, at: datetime) -> bool:
        yard, truck = self.yard, trip.truck
        return has_roads(yard, route, yard.group_of[truck].base) and not departure_warning(
            yard, self.day, truck, trip.landing, at, trip.mill
        )
