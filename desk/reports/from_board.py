"""What reports take from the board: a truck's trip, and the board as it was at an earlier time."""

from dataclasses import replace
from datetime import date, datetime

from haulboard.db import revisions
from haulboard.db.revisions import Revision
from haulboard.desk.desk import Snapshot
from haulboard.desk.reports.amending import Reading
from haulboard.desk.week.ahead import MOST_DAYS_AHEAD, looking_ahead
from haulboard.engine.board.idle import NOT_GONE, why_unavailable
from haulboard.engine.board.standing import Standing
from haulboard.engine.day.reports import bound_for
from haulboard.engine.day.so_far import DaySoFar, Pin
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.workday import MINUTE, WorkDay, clock, day_of

# A departure reported this soon after its time on the board is that departure.
_STILL_THAT_TRIP = 30 * MINUTE


class OtherBoards:
    """The boards of other moments than now: as they were earlier, or will be on a later day."""

    def __init__(self, snapshot: Snapshot, reading: Reading) -> None:
        self._snapshot, self._reading = snapshot, reading
        self._unplanned: set[date] = set()
        self._loaded: tuple[int | None, Revision | None] = snapshot.revision_id, snapshot.revision

    def revision_at(self, moment: datetime) -> Revision | None:
        """The one in force in that minute, if that day had a plan by then."""
        current, day = self._snapshot.todays_revision, day_of(self._snapshot.yard, moment)
        until = moment.replace(second=59)
        if current and day.date == current.day and current.planned_at <= until:
            return current
        return None if day.date in self._unplanned else self._read(day, until)

    def _read(self, day: WorkDay, until: datetime) -> Revision | None:
        with self._reading() as connection:
            number = revisions.revision_id_at(connection, day.date, until)
            if number is None:
                if revisions.revision_id_at(connection, day.date, day.end) is None:
                    self._unplanned.add(day.date)
                return None
            if number != self._loaded[0]:
                self._loaded = number, revisions.load_revision(connection, number)
        return self._loaded[1]

    def snapshot_at(self, day: DaySoFar, moment: datetime) -> Snapshot:
        """The store at a moment of today, given the day as it was then."""
        snapshot = replace(self._snapshot, day=day)
        if snapshot.now - moment >= MINUTE and (revision := self.revision_at(moment)):
            snapshot = replace(snapshot, now=moment, revision=revision)
        return snapshot

    def standing_at(self, day: DaySoFar, moment: datetime) -> Standing:
        return self.snapshot_at(day, moment).standing()

    def standing_on(self, day: DaySoFar, later: date) -> Standing | None:
        """A later day's board, unless that is too far off to have one."""
        if (later - day.today.date).days > MOST_DAYS_AHEAD:
            return None
        with self._reading() as connection:
            ahead = looking_ahead(connection, replace(self._snapshot, day=day), later)
        return ahead.standing()


def next_trip(standing: Standing, truck: str) -> Trip | None:
    return next((trip for trip in standing.trips() if trip.truck == truck), None)


def trip_taken(standing: Standing, truck: str, at: datetime) -> Trip | None:
    """The departure that a truck leaving then was on: one just lost, or else its next."""
    situation, ahead = standing.situation, next_trip(standing, truck)
    promised = next((trip for trip in standing.promised if trip.truck == truck), None)
    # Pins are not among the promised.
    if promised is None or (ahead and ahead.depart < promised.depart):
        return ahead
    if ahead and ahead.landing == promised.landing:
        return promised
    last = situation.day.latest.get(truck)
    was_here = last is None or (last.arrived and last.arrived < promised.depart)
    missed = situation.run(promised).slot < situation.first_slot
    if was_here and (missed or not ahead) and abs(at - promised.depart) <= _STILL_THAT_TRIP:
        return promised
    return ahead


def trip_near(trips: list[Trip], truck: str, landing: str, at: datetime, slot: int) -> Trip | None:
    """The planned trip that a departure was: the truck's own, or any that was to leave then."""
    near = [
        trip
        for trip in trips
        if trip.landing == landing
        and abs(trip.depart - at)
        < (trip.arrive - trip.depart if trip.truck == truck else slot * MINUTE)
    ]
    return min(near, key=lambda trip: (trip.truck != truck, abs(trip.depart - at)), default=None)


def top_truck(snapshot: Snapshot) -> str | None:
    """The truck of the first departure that can be made."""
    for trip in snapshot.standing().trips():
        if not snapshot.day.out(trip.truck) and not snapshot.day.down(trip.truck, snapshot.now):
            return trip.truck
    return None


def idle_reason(snapshot: Snapshot, standing: Standing, truck: str) -> str:
    """Why a truck has no trip on the board."""
    if truck not in standing.situation.forecast.free_slot:
        return why_unavailable(standing.situation, truck)
    if (revision := snapshot.todays_revision) is None:
        return "today has no plan yet"
    if any(trip.truck == truck for trip in standing.promised):
        return "its trip no longer fits; the next re-plan may find another"
    if truck in revision.plan.left_out and revision.plan.idle.get(truck) != NOT_GONE:
        return "the next re-plan will look for one"
    if truck in revision.plan.idle:
        return revision.plan.idle[truck]
    if standing.runs:
        return "other trucks take the departures that are left"
    return "the board has no departure left"


def outlook(snapshot: Snapshot, standing: Standing, truck: str) -> str:
    """Where a truck goes next, as a sentence."""
    yard, now = snapshot.yard, snapshot.now
    if trip := next_trip(standing, truck):
        grid = Grid.over(yard, snapshot.day.today)
        is_now = grid.slot(trip.depart) <= grid.slot(now.replace(second=0))
        when = clock(yard, trip.depart, now) + (" (now)" if is_now else "")
        mill = trip.mill if yard.is_region else None
        hand_over = " from home" if trip.home and yard.group_of[truck].is_relayed else ""
        return f"Next: {when}{hand_over} to {bound_for(trip.landing, mill, trip.product)}."
    planned = snapshot.revision.last_entry if snapshot.revision else 0
    is_stale = any(each.disrupts and each.order > planned for each in snapshot.reports)
    if is_stale and truck in standing.situation.forecast.free_slot:
        return "No next trip yet: a re-plan is due."
    return f"No next trip: {idle_reason(snapshot, standing, truck)}."


def pin_warning(standing: Standing, pin: Pin) -> str | None:
    if reason := standing.broken_pins.get(pin):
        return f"{pin.truck}'s pin can't hold: {reason}."
    return standing.situation.pin_warnings.get(pin)
