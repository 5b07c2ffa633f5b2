"""Who is late: the one rule, for trucks that have not come back and those that have not left.

A parked truck is held to the board's departure, or to a later one that its driver was told.
Once it is late for that, no re-plan and no later call lets it off. Only leaving does, or being
reported down, or a pin to a later time, or the end of its shift. Where nobody reports, no truck
is late to arrive or to leave.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime

from haulboard.db.revisions import DueOut
from haulboard.desk.board.told import told_about
from haulboard.desk.desk import Snapshot
from haulboard.engine.board.idle import NOT_GONE
from haulboard.engine.board.standing import Standing, still_to_leave
from haulboard.engine.day.hauls import Haul, is_seen_at
from haulboard.engine.day.reports import Event
from haulboard.engine.duty.clocks import DriverDay
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.shifts import shifts
from haulboard.engine.model.workday import DAY, MINUTE
from haulboard.engine.model.yard import Yard
from haulboard.engine.parameters import BOARD


def minutes_late(yard: Yard, due: datetime, now: datetime) -> int:
    """0 until a truck counts as late."""
    minutes = (now - due) // MINUTE
    return minutes if minutes >= yard.late_after_minutes else 0


def due_back(haul: Haul, drivers: Mapping[str, DriverDay]) -> datetime:
    """For a truck that is out. A break that its driver must take on the way makes nobody late."""
    driver = drivers.get(haul.truck)
    return haul.due + round(driver.break_to_come(haul) if driver else 0) * MINUTE


def missed_departures(
    snapshot: Snapshot, standing: Standing, trucks: Iterable[str] | None = None
) -> dict[str, DueOut]:
    """For each truck that is late to leave, the departure that it first missed."""
    due_out = _Roll(snapshot, standing).due_out(trucks or snapshot.yard.truck_names)
    return {each.truck: each for each in due_out if each.is_missed}


def due_out_to_carry(
    snapshot: Snapshot, standing: Standing, trips: Iterable[Trip]
) -> tuple[DueOut, ...]:
    """Those that a new board with these `trips` must remember.

    A truck that is not yet late is let off if the board holds it back, but a board that only says
    "now" again does not restart its clock.
    """
    situation = standing.situation
    now = situation.grid.time(situation.first_slot)
    wanted_now = {trip.truck for trip in trips if trip.depart <= now}
    due_out = _Roll(snapshot, standing).due_out(snapshot.yard.truck_names)
    return tuple(
        replace(each, noticed=each.noticed or snapshot.now) if each.is_missed else each
        for each in due_out
        if each.is_missed or each.truck in wanted_now
    )


def not_gone(snapshot: Snapshot) -> dict[str, datetime]:
    """The trucks that a re-plan should doubt, each with the time since which it has failed to go.

    A driver who was never told may know nothing of the board, so that time is then when a re-plan
    first noticed. A truck is not doubted while the last board, or the last word to its driver, has
    a departure for it that it can still make: otherwise it would be put off for ever.
    """
    assert snapshot.revision
    yard, now, found = snapshot.yard, snapshot.now, {}
    next_out = {trip.truck: trip.depart for trip in reversed(snapshot.revision.plan.trips)}
    for truck, missed in missed_departures(snapshot, snapshot.standing()).items():
        told = told_about(yard, snapshot.day, truck, missed.time)
        since = missed.time if any(each.at <= missed.time for each in told) else missed.noticed
        chances = [next_out.get(truck), *(each.time for each in told[-1:])]
        has_lapsed = any(chances) or snapshot.revision.plan.idle.get(truck) == NOT_GONE
        if since and has_lapsed and all(minutes_late(yard, a, now) for a in chances if a):
            found[truck] = since
    return found


def shift_began(standing: Standing, truck: str) -> datetime | None:
    """None while the truck is off shift."""
    situation = standing.situation
    for start, end in shifts(situation.grid, situation.yard.group_of[truck]):
        if start <= situation.forecast.now <= end:
            return situation.grid.moment(start)
    return None


class _Roll:
    """Goes through the trucks in the yard, for those whose time to leave has come."""

    def __init__(self, snapshot: Snapshot, standing: Standing) -> None:
        self.snapshot, self.standing = snapshot, standing
        self.yard, self.day, self.now = snapshot.yard, snapshot.day, snapshot.now
        self.grid, self.revision = standing.situation.grid, snapshot.revision
        self.planned_up_to = self.revision.last_entry if self.revision else 0
        self.unplanned = [
            report
            for report in snapshot.reports
            if report.order > self.planned_up_to and report.disrupts and report.at <= self.now
        ]
        open_slot = self.grid.time(standing.situation.first_slot)
        self._unmade = [trip for trip in standing.published if trip.depart < open_slot]
        self._boards_then: dict[datetime, Standing] = {}

    def due_out(self, trucks: Iterable[str]) -> Iterator[DueOut]:
        if self.revision is None or self.snapshot.seen_at:
            return
        carried = {each.truck: each for each in self.revision.due_out if self._still_holds(each)}
        for truck in trucks:
            if self.day.out(truck) or shift_began(self.standing, truck) is None:
                continue
            driver = self.standing.situation.drivers.get(truck)
            if driver and not is_seen_at(self.yard, driver.position.place):
                continue
            earlier = carried.get(truck)
            if earlier and earlier.is_missed:
                yield earlier
            elif found := self._due_out(truck, earlier):
                yield found

    def _still_holds(self, due: DueOut) -> bool:
        """Whether nothing has let its truck off since."""
        truck, day = due.truck, self.day
        if truck not in self.yard.truck_names or due.landing not in self.yard.landing_named:
            return False
        began = shift_began(self.standing, truck)
        if began is None or due.time < began:
            return False
        if due.time < day.today.start and not self.yard.overnight:
            return False
        if (haul := day.latest.get(truck)) and haul.departed >= due.time:
            return False
        for outage in day.downs.get(truck, ()):
            if outage.start <= self.now and (outage.end is None or outage.end > due.time):
                return False
        return not any(
            report.event is Event.PIN and report.at >= due.time and report.time != due.time
            for report in self.unplanned
            if report.truck == truck
        )

    def _due_out(self, truck: str, earlier: DueOut | None) -> DueOut | None:
        assert self.revision
        forecast = self.standing.situation.forecast
        waits_until = forecast.waits_until.get(truck, 0)
        if waits_until is None or waits_until > forecast.now:
            return None
        # Nobody is late for a board from before it was published.
        since = self.revision.planned_at.replace(second=0)
        for number, trip in enumerate(self._departures(truck)):
            time = max(trip.depart, since)
            if earlier and number == 0:
                time = earlier.time
            if time > self.now:
                return None
            told = self._as_told(truck, max(time, self._ready(truck)))
            if told and told > self.now:
                return None
            if told is None or self._was_called_off(trip, told):
                continue
            if taken := self._taken_in_time(trip, told):
                since = max(since, taken)
                continue
            is_missed = minutes_late(self.yard, told, self.now) > 0
            if self._still_holds(due := DueOut(truck, trip.landing, told, is_missed)):
                return due
        return None

    def _departures(self, truck: str) -> list[Trip]:
        """Those that it may be held to, at the times that it was given, the likeliest first."""
        situation, haul = self.standing.situation, self.day.latest.get(truck)
        trips = [situation.trip(pin) for pin in situation.pinned if pin.truck == truck]
        if haul and haul.arrival_order > self.planned_up_to:
            trips += self._given_on_return(truck)
        elif truck in self.standing.told or told_about(self.yard, self.day, truck, None):
            # Otherwise it is spare, and can't know that it is to stand in for another.
            trips += [trip for trip in self.standing.promised if trip.truck == truck]
        trips.sort(key=lambda trip: trip.depart)
        if taken := self.standing.taken_from.get(truck):
            return [taken, *trips]
        return trips

    def _ready(self, truck: str) -> datetime:
        """When it was through at the crane."""
        back = self.standing.situation.forecast.back.get(truck)
        return self.grid.time(back[0]) if back else self.grid.start - DAY

    def _last_unmade(self, truck: str) -> datetime:
        """Of the departures that it may have been given. A region's trucks keep to their own."""
        trips = (each for each in self._unmade if each.truck == truck or not self.yard.is_region)
        return max((trip.depart for trip in trips), default=self.grid.start - 2 * DAY)

    def _given_on_return(self, truck: str) -> list[Trip]:
        """Its next trip by the board as it stood then, which has been mended round it since."""
        ready, standing = self._ready(truck), self.standing
        if ready > self.now:
            return []
        has_waited = self.grid.slot(ready) < standing.situation.first_slot
        # Making the board again is slow, and tells nothing if every departure since has been made.
        if has_waited and self._last_unmade(truck) >= ready - BOARD.patience_minutes * MINUTE:
            if ready not in self._boards_then:
                self._boards_then[ready] = replace(self.snapshot, now=ready).standing()
            standing = self._boards_then[ready]
        firm = (trip for run, trip in standing.board.items() if run in standing.firm)
        return [trip for trip in firm if trip.truck == truck][:1]

    def _as_told(self, truck: str, on_board: datetime) -> datetime | None:
        """None for a driver who was told that there is no trip."""
        due: datetime | None = on_board
        for told in told_about(self.yard, self.day, truck, on_board):
            if due and minutes_late(self.yard, due, told.at):
                break
            if not (told.place and told.time):
                due = None
                continue
            says_now = self.grid.slot(told.time) <= self.grid.slot(told.at)
            if not (says_now and due and due <= told.at):
                due = max(on_board, told.time)
        return due

    def _was_called_off(self, trip: Trip, due: datetime) -> bool:
        """Whether it was lost before it was missed, and not for want of a truck that leaves."""
        ahead = (each for each in self.standing.trips() if each.truck == trip.truck)
        following = next(ahead, None)
        if following and following.landing == trip.landing:
            is_wanted = self.grid.slot(following.depart) <= self.standing.situation.first_slot
            if is_wanted or following.depart <= due:
                return False
        if due - trip.depart > BOARD.patience_minutes * MINUTE:
            return True
        return any(
            report.truck == trip.truck
            or report.subject in ((None, trip.landing), (None, trip.mill))
            for report in self.unplanned
            if not minutes_late(self.yard, due, report.at) and report.event is not Event.ETA
        )

    def _taken_in_time(self, trip: Trip, due: datetime) -> datetime | None:
        """When another truck took this departure, if that was before this one was late for it."""
        if self.standing.taken_from.get(trip.truck) != trip:
            return None
        hauls = [each for each in self.day.hauls if not minutes_late(self.yard, due, each.departed)]
        if trip in still_to_leave(self.revision, replace(self.day, hauls=hauls)):
            return None
        return max((each.departed for each in hauls if each.landing == trip.landing), default=due)
