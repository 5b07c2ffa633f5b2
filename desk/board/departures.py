"""The departure board: each trip with what changed about it."""

from dataclasses import dataclass
from datetime import datetime

from haulboard.desk.desk import Snapshot
from haulboard.engine.board.figures import in_board_order
from haulboard.engine.board.standing import Change, Standing
from haulboard.engine.plan import Trip
from haulboard.engine.yard.workday import MINUTE, clock

# A change outlives later re-plans for this long, so that there is time to call its driver.
_TIME_TO_CALL = 20 * MINUTE


@dataclass(frozen=True, slots=True)
class Departure:
    trip: Trip
    # Its slot is the open one: the board shows NOW.
    is_now: bool
    pinned: bool
    # "new", "was 09:45" or "was L2", since the last re-plan or by it.
    change: str | None
    # "still out" or "down", on a truck's next trip when the truck is late or not ready.
    warning: str | None
    # Otherwise the truck's name is a forecast: the trip goes to the first truck back.
    is_firm: bool = True


def _published_changes(snapshot: Snapshot) -> list[tuple[datetime, Change]]:
    """The re-plans' changes that still matter, oldest first, with when each was made."""
    if (revision := snapshot.todays_revision) is None:
        return []
    gone = {haul.truck for haul in snapshot.day.hauls if haul.order > revision.last_entry}
    latest = ((revision.planned_at, change) for change in revision.changes)
    return [
        (made, change)
        for made, change in (*revision.earlier_changes, *latest)
        if change.after or (change.truck not in gone and change.time >= made)
    ]


def changes_to_carry(snapshot: Snapshot) -> tuple[tuple[datetime, Change], ...]:
    """Those that the next revision should go on showing."""
    published = _published_changes(snapshot)
    return tuple(each for each in published if snapshot.now - each[0] < _TIME_TO_CALL)


def changes(snapshot: Snapshot, standing: Standing) -> list[Change]:
    """The published changes, then the repairs since."""
    situation = standing.situation
    found = [change for _, change in _published_changes(snapshot)]
    if not standing.intact:
        for trip in standing.promised:
            run = situation.run(trip)
            if (mended := standing.outcome.get(run, run)) != run:
                found.append(Change(trip.truck, trip, mended and situation.trip(mended)))
    return found


def change_mark(snapshot: Snapshot, change: Change) -> str:
    before, after = change.before, change.after
    if before is None or after is None:
        return "new"
    words = [clock(snapshot.yard, before.depart)] if before.depart != after.depart else []
    return " ".join(["was", *words, *([before.landing] if before.landing != after.landing else [])])


def departures(snapshot: Snapshot, standing: Standing) -> list[Departure]:
    situation, day, now = standing.situation, snapshot.day, snapshot.now
    changed = {change.after: change for change in changes(snapshot, standing) if change.after}
    pinned, first, seen, rows = set(situation.pinned), situation.first_slot, set(), []
    for run in in_board_order(standing.runs + situation.pinned):
        trip, warning = situation.trip(run), None
        if run.truck not in seen:
            seen.add(run.truck)
            haul = day.out(run.truck)
            if day.down(run.truck, now):
                warning = "down"
            elif haul and (haul.due < now or run.slot == first):
                warning = "still out"
        mark = change_mark(snapshot, changed[trip]) if trip in changed else None
        rows.append(Departure(trip, run.slot == first, run in pinned, mark, warning))
    return rows
