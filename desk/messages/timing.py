"""When a call that nobody has asked to send is worth a message."""

from dataclasses import replace
from datetime import datetime
from functools import cached_property

from haulboard.db import log, revisions
from haulboard.desk.board.calls import ABOUT_TO_LEAVE, Call, Seat, seat_of
from haulboard.desk.board.lateness import minutes_late
from haulboard.desk.board.read_model import Board
from haulboard.desk.board.told import Order, order_of
from haulboard.desk.desk import Desk, Snapshot
from haulboard.engine.day.so_far import follow_reports
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.shifts import shift_driver
from haulboard.engine.model.workday import HOUR, MINUTE

# One trouble often brings several re-plans, so a change must stand this long.
_SETTLING = 2 * MINUTE
# A resting driver is woken this long before the old time or the new, whichever is first.
_WAKING = HOUR
# A driver who has not begun the day by these hours is taken to be asleep, whatever the shift.
_NIGHT_HOURS = (22, 23, 0, 1, 2, 3, 4)
# A re-plan that follows so long a lull is not one of a flurry.
_LULL = 10 * MINUTE


class Timing:
    """With `last_chance`, the caller is a command that may not be run again for an hour."""

    def __init__(self, desk: Desk, snapshot: Snapshot, board: Board, *, last_chance: bool) -> None:
        self._desk, self._snapshot, self._board = desk, snapshot, board
        self._last_chance = last_chance

    def is_due(self, call: Call) -> bool:
        if self._is_only_overdue(call):
            return False
        deadline, now = self._deadline(call), self._board.now
        if self._is_resting(call) and (deadline is None or deadline - now > _WAKING):
            return False
        if deadline and deadline - now <= ABOUT_TO_LEAVE:
            return True
        if self._orders_a_while_ago.get(call.seat) == order_of(call.trip):
            return True
        cannot_wait = deadline is not None and deadline - now <= HOUR + ABOUT_TO_LEAVE
        return self._last_chance and cannot_wait and self._follows_a_lull

    def _is_only_overdue(self, call: Call) -> bool:
        """A driver whose time has passed knows to leave now, however often that time slips."""
        known, trip, board = call.known, call.trip, self._board
        if not (known and trip) or known._replace(time=trip.depart) != order_of(trip):
            return False
        grid = Grid.over(board.yard, board.today)
        return known.time <= board.now and grid.slot(trip.depart) <= grid.slot(board.now)

    def _deadline(self, call: Call) -> datetime | None:
        """When the driver would leave on the old word, or should on the new."""
        times = [call.trip.depart] if call.trip else []
        if call.known and not minutes_late(self._board.yard, call.known.time, self._board.now):
            times.append(call.known.time)
        return min(times, default=None)

    def _is_resting(self, call: Call) -> bool:
        truck, board, row = call.truck, self._board, self._board.truck_named[call.truck]
        haul = self._snapshot.day.out(truck)
        at_the_wheel = haul.driver if haul else shift_driver(board.yard, truck, board.now)
        if call.shift_driver and call.shift_driver != at_the_wheel:
            return True
        if row.rests_until or not row.is_on_shift:
            return True
        last = self._snapshot.day.latest.get(truck)
        is_at_work = last is not None and board.now - (last.arrived or board.now) < 3 * HOUR
        return not is_at_work and board.now.astimezone(board.yard.zone).hour in _NIGHT_HOURS

    def _revision_at(self, moment: datetime) -> revisions.Revision | None:
        with self._desk.store.reading() as connection:
            found = revisions.revision_id_at(connection, self._board.today.date, moment)
            return revisions.load_revision(connection, found) if found else None

    @cached_property
    def _orders_a_while_ago(self) -> dict[Seat, Order | None]:
        """From the store alone, so that every board and timer comes to the same answer."""
        snapshot = self._snapshot
        then = snapshot.now - _SETTLING
        entries = [entry for entry in snapshot.entries if entry.recorded_at <= then]
        reports = log.standing_reports(entries)
        day = follow_reports(snapshot.yard, snapshot.day.today, reports)
        earlier = replace(snapshot, now=then, day=day, revision=self._revision_at(then))
        trips = reversed(earlier.standing().trips())
        return {seat_of(snapshot.yard, trip): order_of(trip) for trip in trips}

    @cached_property
    def _follows_a_lull(self) -> bool:
        """Whether the last re-plan is the only thing to have shaken the board of late."""
        snapshot, since = self._snapshot, self._snapshot.now - _LULL
        recent = (entry for entry in snapshot.entries if entry.recorded_at > since)
        if any(entry.report is None or entry.report.disrupts for entry in recent):
            return False
        before, latest = self._revision_at(since), snapshot.todays_revision
        if before is None or latest is None:
            return True
        return latest.number - before.number <= 1 and latest.yard_version == before.yard_version
