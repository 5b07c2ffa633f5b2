"""From what was typed to a report: names found, times read, and gaps filled from the board."""

import re
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property

from haulboard.desk.desk import Snapshot
from haulboard.engine.board.standing import Standing
from haulboard.engine.day.moments import parse_coming, parse_past
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.limits import LONGEST_NOTE
from haulboard.engine.plan import Trip
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.times import parse_iso
from haulboard.engine.text.words import find_name, name_key, tidy
from haulboard.engine.yard.file import located
from haulboard.engine.yard.keys import read_count, read_number
from haulboard.engine.yard.model import CRANE, Yard
from haulboard.engine.yard.workday import HOUR, MINUTE, clock

ABOUT_A_PLACE = (Event.CLOSE, Event.OPEN, Event.WOOD)
_ON_THE_ROAD = (Event.ARRIVE, Event.LOADED, Event.ETA, Event.DIVERT, Event.UNLOADED)
# A departure reported this soon after its time on the board is that departure.
_STILL_THAT_TRIP = 30 * MINUTE


@dataclass(frozen=True)
class Request:
    """A report as typed. `time` is an eta, an until, or a pin's time."""

    event: Event
    truck: str | None = None
    place: str | None = None
    at: str | None = None
    time: str | None = None
    empty: bool = False
    tonnes: str | None = None
    loads: str | None = None
    text: str | None = None


class NotOut(Refusal):
    """An arrival with no departure. `departure` is the likeliest one, to be added with it."""

    def __init__(self, message: str, departure: Request) -> None:
        super().__init__(message)
        self.departure = departure


def find_truck(typed: str, snapshot: Snapshot, event: Event) -> str:
    """A truck that has left the fleet can still finish its last trip."""
    names = snapshot.yard.truck_names
    if event in _ON_THE_ROAD:
        names += tuple(snapshot.day.latest.keys() - set(names))
    return find_name(typed, names, "truck")


def find_place(typed: str, yard: Yard, event: Event) -> str:
    is_landing = any(name_key(name) == name_key(typed) for name in yard.landing_names)
    if (
        event in (Event.CLOSE, Event.OPEN)
        and not is_landing
        and name_key(typed) in (CRANE, "crane")
    ):
        return CRANE
    return find_name(typed, yard.landing_names, "landing")


class Resolver:
    """Turns requests into reports against one snapshot."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot

    @cached_property
    def standing(self) -> Standing:
        return self.snapshot.standing()

    @cached_property
    def board(self) -> list[Trip]:
        return self.standing.trips()

    def report(self, request: Request) -> Report:
        snapshot, event = self.snapshot, request.event
        yard, now = snapshot.yard, snapshot.now
        truck = find_truck(request.truck, snapshot, event) if request.truck else None
        if truck is None and event is Event.DEPART:
            truck = self._top_truck()
        if truck is None and event not in (*ABOUT_A_PLACE, Event.NOTE):
            raise Refusal("Say which truck.")
        place = find_place(request.place, yard, event) if request.place else None
        if place is None and event in (*ABOUT_A_PLACE, Event.DIVERT):
            crane = ", or yard for the crane" if event in (Event.CLOSE, Event.OPEN) else ""
            raise Refusal(f"Say which landing{crane}.")
        at = parse_past(request.at, yard, now) if request.at else self._just_now(truck, place)
        report = Report(event, at, truck, place, empty=request.empty)
        if event is Event.DEPART:
            return self._departure(report, request)
        if event is Event.PIN:
            return self._pin(report, request)
        if event is Event.WOOD:
            return self._wood(report, request)
        if event is Event.NOTE:
            return replace(report, text=_note(request.text))
        if event is Event.ETA and not request.time:
            raise Refusal(f"Say when {truck} will arrive, as 10:30 or +20.")
        if request.time:
            # A clock time follows the report's own time, and +20 counts from now.
            since = now if request.time.lstrip().startswith("+") else at
            hours = 12 if event is Event.ETA else 23
            report = replace(
                report, time=parse_coming(request.time, yard, since, within_hours=hours)
            )
        if request.tonnes is not None:
            if request.empty:
                raise Refusal("An empty truck brings no tonnes.")
            with located("tonnes"):
                report = replace(report, tonnes=read_number(request.tonnes, 1_000))
        if event is Event.UNPIN and not any(
            pin.truck == truck and report.time in (None, pin.time) for pin in snapshot.day.pins
        ):
            raise Refusal(f"{truck} has no pinned departure{' then' if report.time else ''}.")
        return report

    def _just_now(self, truck: str | None, place: str | None) -> datetime:
        """The whole minute, unless that would put it before an earlier report's seconds."""
        now = self.snapshot.now
        minute = now.replace(second=0)
        related = (
            report.at
            for report in self.snapshot.reports
            if minute < report.at <= now
            and report.truck == truck
            and (truck or report.place == place)
        )
        return max(related, default=minute)

    def _top_truck(self) -> str:
        day, now = self.snapshot.day, self.snapshot.now
        for trip in self.board:
            if not day.out(trip.truck) and not day.down(trip.truck, now):
                return trip.truck
        raise Refusal("No truck in the yard has a departure on the board.")

    def trip_for(self, truck: str, at: datetime) -> Trip | None:
        """The departure that a truck leaving then was on: one just lost, or else its next."""
        promised = next((trip for trip in self.standing.promised if trip.truck == truck), None)
        ahead = next((trip for trip in self.board if trip.truck == truck), None)
        if promised is None or (ahead and ahead.landing == promised.landing):
            return promised or ahead
        last = self.snapshot.day.latest.get(truck)
        was_here = last is None or (last.arrived and last.arrived < promised.depart)
        missed = self.standing.situation.run(promised).slot < self.standing.situation.first_slot
        if was_here and (missed or not ahead) and abs(at - promised.depart) <= _STILL_THAT_TRIP:
            return promised
        return ahead

    def planned_near(self, departure: Report) -> datetime | None:
        """When the board had this departure, among all its truck's trips to that landing."""
        times = (
            trip.depart
            for trip in self.standing.promised
            if (trip.truck, trip.landing) == (departure.truck, departure.place)
            and abs(trip.depart - departure.at) < trip.arrive - trip.depart
        )
        return min(times, key=lambda time: abs(time - departure.at), default=None)

    def _departure(self, report: Report, request: Request) -> Report:
        assert report.truck
        truck, day = report.truck, self.snapshot.day
        if report.place and request.time:
            # A line from another store's log says what the board there had planned.
            return replace(report, time=parse_iso(request.time, self.snapshot.yard.zone))
        trip = self.trip_for(truck, report.at)
        if trip and report.place in (None, trip.landing):
            return replace(report, place=trip.landing, time=trip.depart)
        if report.place:
            return report
        if day.out(truck) or day.down(truck, report.at):
            # Any landing will do: the log is about to refuse it, with the real reason.
            return replace(report, place=self.snapshot.yard.landing_names[0])
        raise Refusal(f"{truck} has no trip on the board. Say which landing it went to.")

    def _pin(self, report: Report, request: Request) -> Report:
        yard, grid = self.snapshot.yard, self.standing.situation.grid
        trips = [trip for trip in self.board if trip.truck == report.truck]
        time = None
        if request.time:
            opened = min(report.at, grid.time(self.standing.situation.first_slot))
            since = self.snapshot.now if request.time.lstrip().startswith("+") else opened
            time = grid.time(grid.slot(parse_coming(request.time, yard, since, within_hours=18)))
            trips.sort(key=lambda trip: abs(trip.depart - time))
        elif report.place:
            trips.sort(key=lambda trip: trip.landing != report.place)
        if not trips and not (time and report.place):
            raise Refusal(f"{report.truck} has no trip on the board. Give a landing and a time.")
        return replace(report, place=report.place or trips[0].landing, time=time or trips[0].depart)

    def _wood(self, report: Report, request: Request) -> Report:
        if request.loads is None and request.tonnes is None:
            raise Refusal(f"Say how many loads {report.place} has in all today, or +2 or -2.")
        loads, tonnes = self.snapshot.day.most(self.snapshot.yard.landing_named[str(report.place)])
        if request.loads is not None:
            with located("loads"):
                report = replace(report, loads=read_count(_amount(request.loads, loads)))
        if request.tonnes is not None:
            with located("tonnes"):
                report = replace(report, tonnes=read_number(_amount(request.tonnes, tonnes), 1e7))
        return report

    def forgotten_departure(self, arrival: Report) -> Request | None:
        """The likeliest departure behind an arrival that has none, if one is possible."""
        assert arrival.truck
        yard, day = self.snapshot.yard, self.snapshot.day
        last = day.latest.get(arrival.truck)
        back = (last and (last.unloaded or last.arrived)) or arrival.at - 24 * HOUR
        # A second report of the same arrival, or one for a truck that could not have left.
        if day.out(arrival.truck) or day.down(arrival.truck, arrival.at):
            return None
        trip = next((trip for trip in self.standing.promised if trip.truck == arrival.truck), None)
        name = arrival.place or (trip and trip.landing) or (last and last.landing)
        if name not in yard.landing_names:
            name = yard.landing_names[0]
        minutes = round(yard.landing_named[name].round_trip_minutes) * MINUTE
        if arrival.at - back < minutes / 2:
            return None
        left = max(back, arrival.at - minutes)
        if (
            trip
            and trip.landing == name
            and back <= trip.depart < arrival.at - (arrival.at - left) / 2
        ):
            left = trip.depart
        return Request(
            Event.DEPART, arrival.truck, name, at=typed_time(yard, left, self.snapshot.now)
        )


def typed_time(yard: Yard, moment: datetime, now: datetime) -> str:
    """A moment as short as it can be typed and still be read back."""
    face = clock(yard, moment)
    try:
        if (parse_past if moment <= now else parse_coming)(face, yard, now) == moment:
            return face
    except Refusal:
        pass
    return moment.astimezone(yard.zone).isoformat()


def _amount(typed: str, current: float | None) -> object:
    """A figure, or +2 or -2 on the current one."""
    if not re.fullmatch(r"[+-]\d{1,9}(\.\d+)?", typed.strip()):
        return typed
    if current is None:
        raise Refusal("this landing has no such limit to add to. Give the total.")
    return max(0, current + float(typed))


def _note(text: str | None) -> str:
    note = tidy(text or "")
    if not note:
        raise Refusal("A note needs some words.")
    if len(note) > LONGEST_NOTE:
        raise Refusal(f"A note is at most {LONGEST_NOTE:,} characters.")
    return note
