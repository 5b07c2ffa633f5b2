"""When a report is taken back, what was assumed on the strength of it falls too.

The board then assumes anew whatever still follows from the log and the plan.
"""

from dataclasses import replace

from sqlalchemy import Connection

from haulboard.db.log import ActionKind, Entry
from haulboard.desk.assuming import THE_BOARD
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.reports.amending import Amendment, Impossible, check, write
from haulboard.desk.reports.overruling import stories_with_assumptions
from haulboard.engine.day.assumptions import binds
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.so_far import IN_TIME_ORDER


def check_with_assumptions(
    desk: Desk, connection: Connection, snapshot: Snapshot, amendment: Amendment
) -> None:
    """Refuse a voiding or a restoring that can't be, or else void the assumptions that fall."""
    falling = _assumed_since(snapshot, [*amendment.void, *amendment.restore])
    if not falling:
        check(connection, snapshot, amendment)
    elif _are_stale(snapshot, amendment, falling) or not _holds(connection, snapshot, amendment):
        check(connection, snapshot, replace(amendment, void=[*amendment.void, *falling]))
        write(desk, connection, Amendment(void=falling), ActionKind.ASSUMED, by=THE_BOARD)


def _reports(entries: list[Entry]) -> list[Report]:
    return [entry.report for entry in entries if entry.report and binds(entry.report)]


def _assumed_since(snapshot: Snapshot, changed: list[Entry]) -> list[Entry]:
    """Each truck's assumptions that follow these, unless a real report has confirmed them."""
    found = []
    for truck, story in stories_with_assumptions(snapshot).items():
        theirs = [IN_TIME_ORDER(each) for each in _reports(changed) if each.truck == truck]
        for report in reversed(story.reports if theirs else ()):
            if (entry := story.entries[report.order]) in changed:
                continue
            if not report.assumed or IN_TIME_ORDER(report) < min(theirs):
                break
            found.append(entry)
    return found


def _are_stale(snapshot: Snapshot, amendment: Amendment, falling: list[Entry]) -> bool:
    """Whether their trip is gone, or they can all be made again with better times."""
    void, restored = (
        {each.order for each in _reports(entries) if each.event is Event.DEPART}
        for entries in (amendment.void, amendment.restore)
    )
    revision = snapshot.todays_revision
    departures = (each for each in _reports(falling) if each.event is Event.DEPART)
    return void != restored or all(revision and a.order > revision.last_entry for a in departures)


def _holds(connection: Connection, snapshot: Snapshot, amendment: Amendment) -> bool:
    try:
        check(connection, snapshot, amendment)
    except Impossible:
        return False
    return True
