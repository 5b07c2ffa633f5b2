"""The departure board: each trip with what changed about it."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from haulboard.desk.board.lateness import due_back
from haulboard.desk.board.told import Order, differences, order_of
from haulboard.desk.desk import Snapshot
from haulboard.engine.board.changes import Change, is_ended_by
from haulboard.engine.board.standing import Standing
from haulboard.engine.day.hauls import is_seen_at
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.workday import MINUTE
from haulboard.engine.model.yard import Yard

# A departure shows what it was for this long after a re-plan, even if others follow.
_TIME_TO_NOTICE = 20 * MINUTE


class Unready(StrEnum):
    """Why a truck may not make its departure."""

    OUT = "still out"
    DOWN = "down"


@dataclass(frozen=True, slots=True)
class Departure:
    """A row of the board."""

    trip: Trip
    # Its slot is the open one: the board shows NOW.
    is_now: bool
    pinned: bool
    # "new", "was 09:45" or "was L2", since the last re-plan or by it.
    change: str | None
    # On a truck's next trip, when the truck is late or not ready.
    warning: Unready | None
    # Otherwise the truck's name is a forecast: the trip goes to the first truck back.
    is_firm: bool = True


def _published_changes(snapshot: Snapshot) -> list[tuple[datetime, Change]]:
    """Oldest first, with when each was made. A call ends when its truck leaves."""
    if (revision := snapshot.todays_revision) is None:
        return []
    # A trip on the evening before does not use up a call about the morning.
    since = (haul for haul in snapshot.day.hauls if haul.order > revision.last_entry)
    gone = {haul.truck: haul for haul in since if haul.departed >= snapshot.day.today.start}
    latest = ((revision.planned_at, change) for change in revision.changes)
    return [
        (made, change)
        for made, change in (*revision.earlier_changes, *latest)
        if not (change.is_call and change.truck in gone)
        or not is_ended_by(snapshot.yard, change, gone[change.truck])
    ]


def changes_to_carry(snapshot: Snapshot) -> tuple[tuple[datetime, Change], ...]:
    """Those that the next revision should go on showing."""
    return tuple(
        (made, change)
        for made, change in _published_changes(snapshot)
        if change.is_call or (_is_shown(change) and snapshot.now - made < _TIME_TO_NOTICE)
    )


def _all_changes(snapshot: Snapshot, standing: Standing) -> list[Change]:
    published = [change for _, change in _published_changes(snapshot)]
    return published + standing.changes_since_published()


def changes(snapshot: Snapshot, standing: Standing) -> list[Change]:
    """What has changed for drivers who had been told their next trip, oldest first."""
    return [change for change in _all_changes(snapshot, standing) if change.is_call]


def _is_shown(change: Change) -> bool:
    """A new name alone changes nothing about a departure."""
    return change.after is not None and (change.before is None or change.is_move)


def change_mark(yard: Yard, before: Order | None, after: Trip) -> str:
    if before is None:
        return "new"
    return f"was {differences(yard, before, after)}"


def departures(snapshot: Snapshot, standing: Standing) -> list[Departure]:
    situation, day, now = standing.situation, snapshot.day, snapshot.now
    # A call's change belongs to one truck's trip, and any other to a time and a landing.
    changed = {
        (
            change.after.depart,
            change.after.landing,
            change.truck if change.is_call else None,
        ): change
        for change in _all_changes(snapshot, standing)
        if change.after and _is_shown(change)
    }
    pinned, first, seen, rows = set(situation.pinned), situation.first_slot, set(), []
    for run, trip in standing.board.items():
        warning = None
        if run.truck not in seen:
            seen.add(run.truck)
            haul = day.out(run.truck)
            if day.down(run.truck, now):
                warning = Unready.DOWN
            elif haul and is_seen_at(snapshot.yard, haul.mill):
                is_overdue = due_back(haul, situation.drivers) < now or run.slot == first
                warning = Unready.OUT if is_overdue else None
        key = trip.depart, trip.landing
        change = changed.get((*key, trip.truck)) or changed.pop((*key, None), None)
        mark = change_mark(snapshot.yard, order_of(change.before), trip) if change else None
        is_firm = run in standing.firm
        rows.append(Departure(trip, run.slot == first, run in pinned, mark, warning, is_firm))
    return rows
