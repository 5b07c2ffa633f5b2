"""Reports about where a truck goes. What they leave out comes from the board as it was then."""

from dataclasses import replace
from datetime import datetime
from itertools import takewhile

from haulboard.db.revisions import DueOut
from haulboard.desk.board.lateness import minutes_late, missed_departures
from haulboard.desk.desk import Snapshot
from haulboard.desk.reports.amending import Reading
from haulboard.desk.reports.from_board import OtherBoards, trip_near, trip_taken
from haulboard.desk.reports.mill_words import with_mills
from haulboard.desk.reports.requests import Request, typed_time
from haulboard.desk.week.ahead import check_within_reach, read_day
from haulboard.engine.board.standing import Standing
from haulboard.engine.day.moments import parse_coming
from haulboard.engine.day.reports import AWAITED, CONFIRMED, Event, Report, mill_name
from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.duty.clocks import driver_days
from haulboard.engine.duty.warnings import departure_warning
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.roads import YARD, Lane, Route
from haulboard.engine.model.shifts import driver_at
from haulboard.engine.model.workday import DAY, HOUR, MINUTE, WorkDay, clock, day_of, work_day
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.rules.routes import has_roads, legs_of, round_trip_minutes
from haulboard.engine.text.finding import NameFinder
from haulboard.engine.text.times import parse_iso
from haulboard.engine.yard_file.known_names import known_names
from haulboard.engine.yard_file.values import located

_PIN_WITHIN_HOURS = 18
_LONGEST_DAY_HOURS = 25
_SHORTEST_REST = 4 * HOUR


def find_product(typed: str | None, yard: Yard) -> str | None:
    if yard.products:
        return known_names(yard).products.find(typed) if typed else None
    # Such a yard's orders and decks are shown as being of wood.
    if typed and typed.lower() != "wood":
        raise Refusal("This yard has no products.")
    return None


def find_driver(request: Request, truck: str, yard: Yard) -> str | None:
    """Of a truck's several: the one that is named, or by whose name the truck was."""
    drivers = NameFinder("driver", (a.name for a in yard.drivers_of.get(truck, ()) if a.name))
    is_relayed = yard.group_of[truck].is_relayed
    if request.driver and drivers.names:
        with located(truck):
            name = drivers.find(request.driver)
        return name if is_relayed else None
    if not (is_relayed and request.truck) or NameFinder("truck", [truck]).fitting(request.truck):
        return None
    names = drivers.fitting(request.truck)
    return names[0] if len(names) == 1 else None


def shift_driver(yard: Yard, truck: str, moment: datetime) -> str | None:
    """Only a truck with several drivers has their names in the log."""
    driver = driver_at(yard, truck, moment) if yard.group_of[truck].is_relayed else None
    return driver.name if driver else None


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

    def departure(self, report: Report, request: Request, was: Report | None = None) -> Report:
        """`was` is a departure that it takes the place of. On the same trip, it keeps the rest."""
        assert report.truck
        yard, truck = self.yard, report.truck
        planned = parse_iso(request.time, yard.zone) if request.time else None
        home = request.home and self._find_home(request.home)
        driver = find_driver(request, truck, yard)
        if was and was.truck == truck and report.place in (None, was.place):
            report, planned = replace(report, place=was.place), planned or was.time
            home, driver = home or was.home, driver or was.driver
        else:
            was = None
        trip, missed = (None, None) if report.place and planned else self._due_of(report)
        landing = report.place or (trip and trip.landing) or (missed and missed.landing)
        if not landing and (self.day.out(truck) or self.day.down(truck, report.at)):
            # Any landing will do: the log is about to refuse it, with the real reason.
            landing = yard.landing_names[0]
        if not landing:
            raise Refusal(f"{truck} has no trip on the board. Say which landing it went to.")
        if planned and not (trip or was) and yard.is_region:
            trip = self._planned_trip(report, planned)
        meant = trip.lane if trip else None
        if was and (was.product or was.mill):
            meant = Lane(landing, was.mill or YARD, was.product)
        driver = driver or shift_driver(
            yard, truck, planned or (trip.depart if trip else report.at)
        )
        return replace(
            self._along(report, request, landing, meant),
            time=planned or (missed.time if missed else None) or (trip.depart if trip else None),
            home=home or self._home_left(truck, driver, report.at),
            driver=driver,
            assumed=request.assumed,
        )

    def _find_home(self, typed: str) -> str:
        names = known_names(self.yard)
        return with_mills(names.finder("homes"), self.yard).find(typed)

    def _planned_trip(self, departure: Report, planned: datetime) -> Trip | None:
        revision, slot = self._boards.revision_at(departure.at), self.yard.slot_minutes
        trips = list(revision.plan.trips) if revision else []
        return trip_near(trips, str(departure.truck), str(departure.place), planned, slot)

    def _along(self, report: Report, request: Request, landing: str, meant: Lane | None) -> Report:
        """With its mill and product: as they were typed, or were `meant` to be, or are likely."""
        yard, mill, product = self.yard, report.mill, find_product(request.product, self.yard)
        lane = meant and Lane(landing, mill or meant.mill, product or meant.product)
        is_whole = lane and (lane.product or not yard.products)
        if not (lane and is_whole and (lane == meant or lane[1:] in yard.orders)):
            likely = self._likely_lane(report, landing, mill, product)
            lane = lane if lane and is_whole and likely[1:] not in yard.orders else likely
        mill = lane.mill if yard.is_region else None
        return replace(report, place=landing, mill=mill, product=lane.product)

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
        """To another landing, it keeps its mill if that takes what it will fetch."""
        yard, haul = self.yard, self.day.latest.get(str(report.truck))
        product = find_product(request.product, yard)
        if report.place is None:
            if haul and not haul.arrived and haul.mill == report.mill and not product:
                raise Refusal(f"{haul.truck} is already bound for {mill_name(haul.mill)}.")
            return replace(report, product=product)
        if haul and yard.is_region and not report.mill:
            kept = self._likely_lane(report, report.place, haul.mill, product)
            if kept[1:] in yard.orders and has_roads(yard, Route(kept.mill, *kept)):
                return replace(report, mill=kept.mill, product=kept.product)
        return self._along(report, request, report.place, None)

    def as_it_was(self, at: datetime) -> Snapshot | None:
        """For its stock and orders, which are worked out only for today, and a few lines."""
        if self._is_long or not self.day.today.holds(at):
            return None
        return replace(self.snapshot, day=self.day)

    def _likely_lane(
        self, report: Report, landing: str, mill: str | None, product: str | None
    ) -> Lane:
        yard, truck = self.yard, str(report.truck)
        if not yard.is_region and (product or not yard.products):
            return Lane(landing, YARD, product)
        if (then := self.as_it_was(report.at)) and landing in yard.landing_names:
            return then.likely_lane(truck, landing, mill, product)
        group, place = yard.group_of[truck], yard.landing_named[landing]
        piles = (place.stock.by_product if place.stock else ()) + place.produces.by_product
        there = [name for name, _ in piles] or [*yard.product_names] or [None]
        lanes = (
            Lane(landing, each, wood)
            for wood in ([product] if product else there)
            for each in ([mill] if mill else yard.mill_names)
        )

        def merit(lane: Lane) -> tuple[bool, ...]:
            is_reached = has_roads(yard, Route(lane.mill, *lane)) and group.delivers_to(lane.mill)
            return lane[1:] in yard.orders, group.carries(lane.product), is_reached

        return max(lanes, key=merit)

    def _alone(self, truck: str, at: datetime) -> tuple[Yard, DaySoFar]:
        """The yard and the day with only what bears on one truck's hours."""
        if truck not in self._yard_of:
            group = self.yard.group_of[truck].of_only((truck,))
            drivers = self.yard.drivers_of.get(truck, ())
            self._yard_of[truck] = replace(self.yard, trucks=(group,), drivers=drivers)
        recent = takewhile(lambda haul: at - haul.departed < 2 * DAY, reversed(self.day.hauls))
        hauls = [haul for haul in recent if haul.truck == truck][::-1]
        return self._yard_of[truck], replace(self.day, today=day_of(self.yard, at), hauls=hauls)

    def _home_left(self, truck: str, driver: str | None, at: datetime) -> str | None:
        """A driver's first trip of the day is from home."""
        group, last = self.yard.group_of[truck], self.day.latest.get(truck)
        if group.home is None or (last and last.driver != driver):
            return group.home
        if last and last.arrived and driver and at - last.arrived < _SHORTEST_REST:
            # The same driver goes on, perhaps past the hand-over.
            return None
        is_fresh = driver_days(*self._alone(truck, at), at)[truck].clock.span == 0
        return group.home if is_fresh else None

    def hours_warning(self, departure: Report) -> str | None:
        """Ask before the departure is played on the day."""
        truck, at = str(departure.truck), departure.at
        group = self.yard.group_of[truck]
        if departure.assumed or self.day.out(truck):
            return None
        if not (group.duty or group.home or group.is_relayed):
            return None
        landing, mill = str(departure.place), departure.mill or YARD
        return departure_warning(*self._alone(truck, at), truck, landing, at, mill)

    def named_day(self, request: Request) -> WorkDay | None:
        if not request.day:
            return None
        today = self.day.today.date
        check_within_reach(date := read_day(request.day, today), today)
        return work_day(self.yard, date)

    def pin(self, report: Report, request: Request) -> Report:
        time = self.slot_time(report, request)
        report = replace(report, product=find_product(request.product, self.yard))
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
        elif report.mill:
            trips.sort(key=lambda trip: trip.mill != report.mill)
        if not trips:
            raise Refusal(f"{report.truck} has no trip on the board. Give a landing and a time.")
        trip = trips[0]
        if self.yard.is_region and report.place in (None, trip.landing) and not report.product:
            report = replace(report, mill=report.mill or trip.mill)
        return replace(report, place=report.place or trip.landing, time=time or trip.depart)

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
        yard, truck = self.yard, str(report.truck)
        if request.answer not in (None, AWAITED, CONFIRMED):
            raise Refusal(f"answer: it must be {AWAITED} or {CONFIRMED}.")
        report = replace(report, driver=find_driver(request, truck, yard), answer=request.answer)
        if request.is_blank:
            day_start = parse_iso(request.time, self.yard.zone) if request.time else None
            return replace(report, place=None, time=day_start)
        if report.answer == CONFIRMED and report.place and request.time:
            # A driver may confirm a time that has just passed.
            time, product = parse_iso(request.time, yard.zone), find_product(request.product, yard)
            return replace(report, time=time, product=product)
        if request.time or report.place or report.mill:
            report = self.pin(report, request)
            driver = report.driver or shift_driver(yard, truck, report.time or report.at)
            return replace(report, driver=driver)
        theirs = (
            trip
            for trip in self._boards.standing_at(self.day, report.at).trips()
            if trip.truck == truck
            and report.driver in (None, shift_driver(yard, truck, trip.depart))
        )
        return told_of(yard, report, next(theirs, None), self.day.today)

    def decline(self, report: Report, request: Request) -> Report:
        yard = self.yard
        if not (report.place and request.starts and request.time):
            raise Refusal("A declined trip needs its landing, time and until.")
        starts, ends = (parse_iso(each, yard.zone) for each in (request.starts, request.time))
        if ends <= starts:
            raise Refusal("until: it must be after the trip's time.")
        product = find_product(request.product, yard)
        driver = find_driver(request, str(report.truck), yard)
        return replace(report, starts=starts, time=ends, product=product, driver=driver)


def told_of(yard: Yard, report: Report, trip: Trip | None, day: WorkDay) -> Report:
    """A report that a driver was told, filled in with their trip on that day's board."""
    if trip is None:
        return replace(report, time=day.start if day.start > report.at else None)
    return replace(
        report,
        place=trip.landing,
        time=trip.depart,
        product=trip.product,
        mill=trip.mill if yard.is_region else None,
        driver=report.driver or shift_driver(yard, trip.truck, trip.depart),
    )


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
    if trip and trip.landing != name:
        trip = None
    mill = arrival.mill or (trip.mill if trip else snapshot.likely_lane(arrival.truck, name).mill)
    usual = round_trip_minutes(yard, name)
    if yard.is_region:
        origin = yard.group_of[arrival.truck].base
        if last and last.arrived and day.today.holds(last.arrived):
            origin = last.mill
        usual = legs_of(yard, Route(origin, name, mill)).to_gate
    minutes = round(usual) * MINUTE
    if arrival.at - back < minutes / 2:
        return None
    left = max(back, arrival.at - minutes)
    if trip and back <= trip.depart < arrival.at - (arrival.at - left) / 2:
        left = trip.depart
    at = typed_time(yard, left, snapshot.now)
    return Request(Event.DEPART, arrival.truck, name, at, mill=mill if yard.is_region else None)
