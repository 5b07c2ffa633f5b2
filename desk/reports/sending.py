"""Reports about where a truck goes. What they leave out comes from the board as it was then."""

from dataclasses import replace
from datetime import datetime
from itertools import takewhile

from haulboard.db.revisions import DueOut
from haulboard.desk.board.lateness import minutes_late, missed_departures
from haulboard.desk.desk import Snapshot
from haulboard.desk.reports.amending import Reading
from haulboard.desk.reports.from_board import OtherBoards, next_trip, trip_near, trip_taken
from haulboard.desk.reports.requests import Request, typed_time
from haulboard.desk.week.ahead import check_within_reach, read_day
from haulboard.engine.board.standing import Standing
from haulboard.engine.day.moments import parse_coming
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.duty.clocks import driver_days
from haulboard.engine.duty.warnings import departure_warning
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.workday import DAY, HOUR, MINUTE, WorkDay, clock, day_of, work_day
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.rules.routes import round_trip_minutes
from haulboard.engine.text.times import parse_iso
from haulboard.engine.yard_file.known_names import known_names

_PIN_WITHIN_HOURS = 18
_LONGEST_DAY_HOURS = 25


def find_product(typed: str | None, yard: Yard) -> str | None:
    if typed and not yard.products:
        raise Refusal("This yard has no products.")
    return known_names(yard).products.find(typed) if typed else None


class Sending:
    """`day` is kept as it was at the time of each report in turn.

    For a long feed, a departure that names its landing is matched with the published plan
    alone, since mending the board for every line would take minutes.
    """

    def __init__(self, snapshot: Snapshot, day: DaySoFar, reading: Reading, is_long: bool) -> None:
        self.snapshot, self.yard, self.day = snapshot, snapshot.yard, day
        self._boards = OtherBoards(snapshot, reading)
        self._is_long = is_long
        self._yard_of: dict[str, Yard] = {}
        # By a departure's place in the log, the other truck that had been given it.
        self.taken_from: dict[int, str] = {}

    def departure(self, report: Report, request: Request) -> Report:
        assert report.truck
        yard, truck = self.yard, report.truck
        planned = parse_iso(request.time, yard.zone) if request.time else None
        trip, missed = (None, None) if report.place and planned else self._due_of(report)
        landing = report.place or (trip and trip.landing) or (missed and missed.landing)
        planned = planned or (missed.time if missed else None) or (trip.depart if trip else None)
        if not landing and (self.day.out(truck) or self.day.down(truck, report.at)):
            # Any landing will do: the log is about to refuse it, with the real reason.
            landing = yard.landing_names[0]
        if not landing:
            raise Refusal(f"{truck} has no trip on the board. Say which landing it went to.")
        product = find_product(request.product, yard) or (trip and trip.product)
        home = request.home and known_names(yard).finder("homes").find(request.home)
        return replace(
            report,
            place=landing,
            time=planned,
            product=product or self._likely_product(report, landing),
            home=home or self._home_left(truck, report.at),
            assumed=request.assumed,
        )

    def _due_of(self, departure: Report) -> tuple[Trip | None, DueOut | None]:
        """Its trip on the board, and the first departure that its truck had missed, if any."""
        truck, landing, at = str(departure.truck), departure.place, departure.at
        if self.day.today.holds(at) and not (landing and self._is_long):
            then = self._boards.snapshot_at(self.day, at)
            standing = then.standing()
            missed = missed_departures(then, standing, [truck]).get(truck)
            if missed and not minutes_late(self.yard, missed.time, at):
                missed = None
            return self._trip_on(standing, departure), missed
        revision = self._boards.revision_at(at) if landing else None
        if revision is None:
            return None, None
        trip = trip_near(list(revision.plan.trips), truck, str(landing), at, self.yard.slot_minutes)
        last = self.day.latest.get(truck)
        for due in revision.due_out:
            if due.truck == truck and due.is_missed and not (last and last.departed >= due.time):
                return trip, due
        return trip, None

    def _trip_on(self, standing: Standing, departure: Report) -> Trip | None:
        truck, landing, at = str(departure.truck), departure.place, departure.at
        trip = trip_taken(standing, truck, at)
        if landing is None or (trip and trip.landing == landing):
            return trip
        trip = trip_near(standing.trips(), truck, landing, at, self.yard.slot_minutes)
        if trip and trip.truck != truck and trip in map(standing.board.get, standing.firm):
            self.taken_from[departure.order] = trip.truck
        return trip

    def diversion(self, report: Report, request: Request) -> Report:
        typed = find_product(request.product, self.yard)
        likely = self._likely_product(report, str(report.place))
        return replace(report, product=typed or likely)

    def as_it_was(self, at: datetime) -> Snapshot | None:
        """For its stock and orders, which are worked out only for today, and a few lines."""
        if self._is_long or not self.day.today.holds(at):
            return None
        return replace(self.snapshot, day=self.day)

    def _likely_product(self, report: Report, landing: str) -> str | None:
        if not self.yard.products:
            return None
        truck, then = str(report.truck), self.as_it_was(report.at)
        if then and then.wood and landing in self.yard.landing_names:
            return then.likely_product(truck, landing)
        group, place = self.yard.group_of[truck], self.yard.landing_named[landing]
        piles = (place.stock.by_product if place.stock else ()) + place.produces.by_product
        there = [name for name, _ in piles] or list(self.yard.product_names)
        return next((name for name in there if name and group.carries(name)), there[0])

    def _alone(self, truck: str, at: datetime) -> tuple[Yard, DaySoFar]:
        """The yard and the day with only what bears on one driver's hours."""
        if truck not in self._yard_of:
            group = self.yard.group_of[truck].of_only((truck,))
            self._yard_of[truck] = replace(self.yard, trucks=(group,), drivers=())
        recent = takewhile(lambda haul: at - haul.departed < 2 * DAY, reversed(self.day.hauls))
        hauls = [haul for haul in recent if haul.truck == truck][::-1]
        return self._yard_of[truck], replace(self.day, today=day_of(self.yard, at), hauls=hauls)

    def _home_left(self, truck: str, at: datetime) -> str | None:
        """A driver's first trip of the day is from home."""
        if (home := self.yard.group_of[truck].home) is None:
            return None
        return home if driver_days(*self._alone(truck, at), at)[truck].clock.span == 0 else None

    def hours_warning(self, departure: Report) -> str | None:
        """Ask before the departure is played on the day."""
        truck, at = str(departure.truck), departure.at
        group = self.yard.group_of[truck]
        if departure.assumed or not (group.duty or group.home) or self.day.out(truck):
            return None
        return departure_warning(*self._alone(truck, at), truck, str(departure.place), at)

    def named_day(self, request: Request) -> WorkDay | None:
        if not request.day:
            return None
        today = self.day.today.date
        check_within_reach(date := read_day(request.day, today), today)
        return work_day(self.yard, date)

    def pin(self, report: Report, request: Request) -> Report:
        time = self.slot_time(report, request)
        if time and report.place:
            return replace(report, time=time)
        day = day_of(self.yard, time) if time else self.named_day(request)
        if day and day.date > self.day.today.date:
            board = self._boards.standing_on(self.day, day.date)
        else:
            board = self._boards.standing_at(self.day, report.at)
        trips = [trip for trip in board.trips() if trip.truck == report.truck] if board else []
        if time:
            trips = [trip for trip in trips if abs(trip.depart - time) < 12 * HOUR]
            trips.sort(key=lambda trip: abs(trip.depart - time))
        elif report.place:
            trips.sort(key=lambda trip: trip.landing != report.place)
        if not trips:
            raise Refusal(f"{report.truck} has no trip on the board. Give a landing and a time.")
        return replace(report, place=report.place or trips[0].landing, time=time or trips[0].depart)

    def slot_time(self, report: Report, request: Request) -> datetime | None:
        """The slot that a typed time goes to. The one that is open counts as still to come."""
        if not request.time:
            return None
        yard, now, day = self.yard, self.snapshot.now, self.named_day(request)
        after, hours = min(report.at, _nearest_slot(yard, report.at)), _PIN_WITHIN_HOURS
        if day and day.start > now:
            after, hours = day.start, _LONGEST_DAY_HOURS
        time = parse_coming(request.time, yard, now, after=after, within_hours=hours)
        if day and not day.holds(time):
            raise Refusal(f"{clock(yard, time, now)} is not on {day.date}.")
        return _nearest_slot(yard, time)

    def told(self, report: Report, request: Request) -> Report:
        if request.is_blank:
            day_start = parse_iso(request.time, self.yard.zone) if request.time else None
            return replace(report, place=None, time=day_start)
        if request.time or report.place:
            product = find_product(request.product, self.yard)
            return replace(self.pin(report, request), product=product)
        trip = next_trip(self._boards.standing_at(self.day, report.at), str(report.truck))
        return told_of(report, trip, self.day.today)


def told_of(report: Report, trip: Trip | None, day: WorkDay) -> Report:
    """A report that a driver was told, filled in with their trip on that day's board."""
    if trip is None:
        return replace(report, time=day.start if day.start > report.at else None)
    return replace(report, place=trip.landing, time=trip.depart, product=trip.product)


def _nearest_slot(yard: Yard, moment: datetime) -> datetime:
    grid = Grid.over(yard, day_of(yard, moment))
    return grid.time(grid.slot(moment))


def forgotten_departure(snapshot: Snapshot, arrival: Report) -> Request | None:
    """The likeliest departure behind an arrival that has none, if one is possible."""
    assert arrival.truck
    yard, day = snapshot.yard, snapshot.day
    last = day.latest.get(arrival.truck)
    back = (last and (last.unloaded or last.arrived)) or arrival.at - 24 * HOUR
    # A second report of the same arrival, or one for a truck that could not have left.
    if day.out(arrival.truck) or day.down(arrival.truck, arrival.at):
        return None
    promised = snapshot.standing().promised
    trip = next((trip for trip in promised if trip.truck == arrival.truck), None)
    name = arrival.place or (trip and trip.landing) or (last and last.landing)
    if name not in yard.landing_names:
        name = yard.landing_names[0]
    minutes = round(round_trip_minutes(yard, name)) * MINUTE
    if arrival.at - back < minutes / 2:
        return None
    left = max(back, arrival.at - minutes)
    if trip and trip.landing == name and back <= trip.depart < arrival.at - (arrival.at - left) / 2:
        left = trip.depart
    return Request(Event.DEPART, arrival.truck, name, at=typed_time(yard, left, snapshot.now))
