"""The assumptions that have fallen due since the store was last written, on whichever days."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime

from sqlalchemy import Connection

from haulboard.db import log, revisions
from haulboard.db.log import Entry
from haulboard.engine.board.assumed import assumed_reports
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.so_far import follow_reports
from haulboard.engine.model.workday import DAY, WorkDay, day_of, work_day
from haulboard.engine.model.yard import Yard

# Who the log says made an assumption.
THE_BOARD = "the board"
# A board is published up to a week ahead, and its last trips may end on the day after.
_LAST_DAY_PLANNED = 8 * DAY


def struck_out(entries: Sequence[Entry]) -> Iterator[Report]:
    """The void assumptions that are not to be made again.

    One that only made way for a real report, or fell with another, may yet come true.
    """
    void, sizes = log.voided(entries), Counter(entry.action for entry in entries)
    for entry in entries:
        if (report := entry.report) and report.assumed and (mark := void.get(entry.id)):
            is_from_home = report.event is Event.DEPART and report.home
            if is_from_home or (sizes[mark.action] == 1 and mark.recorded_by != THE_BOARD):
                yield report


def numbered(reports: Iterable[Report], last_entry: int) -> tuple[Report, ...]:
    """With the places in the log that they will get."""
    return tuple(replace(each, order=order) for order, each in enumerate(reports, last_entry + 1))


def assumed_before(
    connection: Connection,
    yard: Yard,
    today: WorkDay,
    now: datetime,
    watched: Mapping[str, datetime],
) -> tuple[Report, ...]:
    """Those of earlier days. Every write stores all that are due, so older days have none."""
    written = log.last_written_at(connection), revisions.last_planned_at(connection)
    first = day_of(yard, max(filter(None, written), default=now)).date
    last_entry = log.last_entry_id(connection)
    found: tuple[Report, ...] = ()
    date = first - DAY
    while (date := date + DAY) < min(today.date, first + _LAST_DAY_PLANNED + DAY):
        day = work_day(yard, date)
        entries = log.entries_between(connection, yard, day.start, today.end)
        number = revisions.latest_revision_id(connection, date)
        revision = revisions.load_revision(connection, number) if number else None
        so_far = follow_reports(yard, day, [*log.standing_reports(entries), *found])
        more = assumed_reports(yard, so_far, revision, struck_out(entries), now, watched)
        found += numbered(more, last_entry + len(found))
    return found
