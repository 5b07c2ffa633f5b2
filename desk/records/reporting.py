"""The report of a day or a run of days, and the queue analysis of a file of arrivals."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TypeVar

from haulboard.db.revisions import opening_revision
from haulboard.db.tickets import first_read_by_mill
from haulboard.db.yards import load_former_rates, load_yard_version, yard_version
from haulboard.desk.desk import Desk
from haulboard.desk.records.history import check_range, recorded_days, stretches, within_records
from haulboard.desk.records.reading import table_in
from haulboard.engine.board.standing import by_truck
from haulboard.engine.day.hauls import Visit
from haulboard.engine.day.history import PastTrip
from haulboard.engine.duty.totals import has_hours, hours_by_day, hours_by_week
from haulboard.engine.model.calendar import week_start
from haulboard.engine.model.workday import DAY, WorkDay, day_of
from haulboard.engine.model.yard import Yard
from haulboard.engine.statistics.performance import DayRecord, Performance
from haulboard.engine.statistics.queues import YardQueue, queues_by_yard
from haulboard.engine.tables.counts import read_arrivals
from haulboard.engine.tables.layouts import ARRIVALS
from haulboard.engine.tables.sheet import Hints

Load = TypeVar("Load", PastTrip, Visit)


def period_of(desk: Desk, yard: Yard, first: date | None, last: date | None) -> tuple[date, date]:
    """With neither end it is today. An open end reaches to the first record, or to today."""
    check_range(first, last)
    today = day_of(yard, desk.now()).date
    if last and not first:
        earliest, _ = recorded_days(desk, yard) or (today, today)
        first = min(earliest, today, last)
    return first or today, last or max(first or today, today)


def _by_day(days: Sequence[WorkDay], loads: Sequence[Load]) -> defaultdict[date, list[Load]]:
    by_day: defaultdict[date, list[Load]] = defaultdict(list)
    for load in loads:
        by_day[next(day for day in days if load.arrived < day.end).date].append(load)
    return by_day


def _keep_at_their_mills(desk: Desk, todays: Sequence[PastTrip]) -> None:
    """A truck that the board sends on from its last mill has not been driven home."""
    latest = {trip.truck: trip for trip in todays}
    if not any(trip.drives_home for trip in latest.values()):
        return
    for truck, (following, *_) in by_truck(desk.snapshot().standing().trips()).items():
        if truck in latest and latest[truck].mill == following.origin:
            latest[truck].drives_home = False


def day_records(
    desk: Desk, yard: Yard, first: date, last: date, *, with_boards: bool = True
) -> Iterator[DayRecord]:
    """Each day that can hold anything, with the yard as it was when that day ended.

    Rates have dates of their own, so they are today's.
    """
    today = day_of(yard, desk.now()).date
    earliest, latest = recorded_days(desk, yard) or (today, today)
    # A day before the first report may still have had a board.
    start = first if first == last else max(first, min(earliest, today))
    with desk.store.reading() as connection:
        tickets_since = first_read_by_mill(connection)
        rates = yard.rates + load_former_rates(connection, yard)
    versions: dict[int, Yard] = {}
    for stretch in stretches(desk, yard, start, min(last, max(latest, today))):
        trips, visits = _by_day(stretch.days, stretch.trips), _by_day(stretch.days, stretch.visits)
        for day in stretch.days:
            with desk.store.reading() as connection:
                # A board for a later day is a plan, and no record yet.
                board = (
                    opening_revision(connection, day) if with_boards and day.date <= today else None
                )
                version = yard_version(connection, day.end)
                if version not in versions:
                    then = load_yard_version(connection, version).succeeding(yard)
                    versions = {version: replace(then, rates=rates)}
            if day.date == today:
                _keep_at_their_mills(desk, trips[day.date])
            yield DayRecord(
                versions[version],
                yard,
                day,
                trips[day.date],
                board,
                stretch.closures,
                visits[day.date],
                frozenset(mill for mill, since in tickets_since.items() if since < day.end),
            )


def _add_hours(report: Performance, desk: Desk, yard: Yard) -> None:
    """Weeks are whole, even where the report covers only part of one."""
    monday, sunday = week_start(report.first), week_start(report.last) + 6 * DAY
    # A day more at each end, for a driver's day that runs through midnight.
    span = within_records(desk, yard, monday - DAY, sunday + DAY)
    trips = [trip for stretch in stretches(desk, yard, *span) for trip in stretch.trips]
    days = [day for day in hours_by_day(yard, trips) if monday <= day.date <= sunday]
    report.driver_days = [day for day in days if report.first <= day.date <= report.last]
    report.driver_weeks = hours_by_week(yard, days)
    report.driver_names = {
        truck: first.name
        for truck, (first, *others) in yard.drivers_of.items()
        if first.name and not others
    }


def report_days(
    desk: Desk, first: date | None, last: date | None, cost_per_hour: float | None = None
) -> Performance:
    """With neither end it is today's. Each day is judged by the yard as it then was."""
    yard, now = desk.snapshot().yard, desk.now()
    report = Performance(*period_of(desk, yard, first, last), yard.zone, cost_per_hour, yard.units)
    for record in day_records(desk, yard, report.first, report.last):
        report.add_day(record, now)
    if has_hours(yard):
        _add_hours(report, desk, yard)
    return report


def report_queues(
    path: Path, hints: Hints, rate: float | None, remarks: list[str]
) -> list[YardQueue]:
    with table_in(path, [ARRIVALS], hints, None, remarks) as table:
        return queues_by_yard(read_arrivals(table, rate))
