"""The report of a day or a run of days, and the queue analysis of a file of arrivals."""

from collections import defaultdict
from datetime import date
from pathlib import Path

from haulboard.db.revisions import morning_revision
from haulboard.db.yards import load_yard_version, yard_version
from haulboard.desk.desk import Desk
from haulboard.desk.records.history import check_range, recorded_days, stretches
from haulboard.desk.records.reading import table_in
from haulboard.engine.day.history import PastTrip
from haulboard.engine.statistics.performance import DayRecord, Performance
from haulboard.engine.statistics.queues import YardQueue, queues_by_yard
from haulboard.engine.tables.counts import read_arrivals
from haulboard.engine.tables.layouts import ARRIVALS
from haulboard.engine.tables.sheet import Hints
from haulboard.engine.yard.workday import day_of


def report_days(
    desk: Desk, first: date | None, last: date | None, cost_per_hour: float | None = None
) -> Performance:
    """With neither end it is today's. Each day is judged by the yard as it then was."""
    check_range(first, last)
    yard, now = desk.snapshot().yard, desk.now()
    today = day_of(yard, now).date
    earliest, latest = recorded_days(desk.store, yard) or (today, today)
    earliest, latest = min(earliest, today), max(latest, today)
    first = first or (min(earliest, last) if last else today)
    report = Performance(first, last or max(first, today), cost_per_hour)
    # A day before the first report may still have had a board.
    start = first if first == report.last else max(first, earliest)
    versions = {}
    for stretch in stretches(desk.store, yard, start, min(report.last, latest)):
        by_day: defaultdict[date, list[PastTrip]] = defaultdict(list)
        days = iter(stretch.days)
        day = next(days)
        for trip in stretch.trips:
            while not day.holds(trip.arrived):
                day = next(days)
            by_day[day.date].append(trip)
        for day in stretch.days:
            with desk.store.reading() as connection:
                board = morning_revision(connection, day.date)
                version = yard_version(connection, day.end)
                if version not in versions:
                    versions = {version: load_yard_version(connection, version).succeeding(yard)}
            closures = stretch.crane_closures
            report.add_day(
                DayRecord(versions[version], day, by_day[day.date], board, closures), now
            )
    return report


def report_queues(
    path: Path, hints: Hints, rate: float | None, remarks: list[str]
) -> list[YardQueue]:
    with table_in(path, [ARRIVALS], hints, None, remarks) as table:
        return queues_by_yard(read_arrivals(table, rate))
