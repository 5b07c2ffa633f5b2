"""A yard's past trips: those in the log and those imported, each counted once."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from operator import attrgetter

from haulboard.db.log import reports_between
from haulboard.db.store import Store
from haulboard.db.trips import Span, imported_between, imported_span, log_span
from haulboard.desk.desk import Desk
from haulboard.engine.day.hauls import Visit
from haulboard.engine.day.history import PastTrip
from haulboard.engine.day.linking import link_trips
from haulboard.engine.day.reports import SAME_ARRIVAL, Event, Report
from haulboard.engine.day.so_far import Outage, follow_reports
from haulboard.engine.model.workday import DAY, WorkDay, day_of, work_day
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal

# Read at one time. Writers wait for a reader, so it must not be long.
_DAYS_AT_ONCE = 7


class Logged:
    """Trips in the log, to be recognised when another clock has timed them."""

    def __init__(self, trips: Iterable[PastTrip]) -> None:
        self._by_truck: defaultdict[str, list[PastTrip]] = defaultdict(list)
        for trip in trips:
            self._by_truck[trip.truck].append(trip)

    def holds(self, trip: PastTrip) -> bool:
        return any(
            each.arrived >= trip.minute_left
            and each.minute_left <= trip.arrived
            and each.mostly_overlaps(trip)
            for each in self._by_truck.get(trip.truck, ())
        )


@dataclass(frozen=True)
class Stretch:
    """Some working days in a row, and the trips that arrived in them."""

    days: list[WorkDay]
    trips: list[PastTrip]
    imported: list[PastTrip]
    logged: Logged
    # By place.
    closures: dict[str, list[Outage]]
    visits: list[Visit]
    # Radioed counts of stock.
    counts: list[Report]


def check_range(first: date | None, last: date | None) -> None:
    if first and last and first > last:
        raise Refusal(f"The range ends ({last}) before it starts ({first}).")


def recorded_days(desk: Desk, yard: Yard) -> tuple[date, date] | None:
    """The first and last working day of which there is any record."""
    moments = [report.at for report in desk.snapshot().assumed]
    with desk.store.reading() as connection:
        moments += [*(imported_span(connection) or ()), *(log_span(connection) or ())]
    return (day_of(yard, min(moments)).date, day_of(yard, max(moments)).date) if moments else None


def _mark_disputed(trips: Iterable[PastTrip], reports: Iterable[Report]) -> None:
    """The notice of a voided ticket names no truck, and has the scale's own time."""
    notices = defaultdict(list)
    for report in reports:
        if report.event in (Event.DISPUTED, Event.WITHDRAWN):
            notices[report.ticket].append(report)
    for trip in trips:
        trip.disputed = any(
            notice.truck in (None, trip.truck)
            and (notice.truck or notice.mill in (None, trip.mill))
            and abs(notice.at - trip.arrived) <= SAME_ARRIVAL
            for notice in notices.get(trip.ticket, ())
        )


def _stretch(
    store: Store, yard: Yard, days: list[WorkDay], log: Span | None, assumed: Sequence[Report]
) -> Stretch:
    """`assumed` is what the board takes to have happened, and has yet to write in the log."""
    start, end = days[0].start, days[-1].end
    # A day further, for the load that is unloaded after midnight, and the trip that follows it.
    # In a region a day earlier too, for the mill that a truck's first trip leaves from.
    since, until = start - DAY if yard.is_region else start, end + DAY
    with store.reading() as connection:
        imported = imported_between(connection, since, until)
        reaches = log and log[0] < until and log[1] >= start - DAY
        reports = reports_between(connection, yard, since, until) if reaches else []
    reports += [report for report in assumed if report.at < until]
    followed = follow_reports(yard, days[-1], reports)
    trips = [PastTrip.of(haul) for haul in followed.hauls if haul.arrived]
    still_out = [PastTrip.of(haul) for haul in followed.hauls if not haul.arrived]
    _mark_disputed(trips, reports)
    logged = Logged(trips)
    trips += [trip for trip in imported if not logged.holds(trip)]
    link_trips(yard, trips + still_out)
    trips = [trip for trip in trips if start <= trip.arrived < end]
    imported = [trip for trip in imported if start <= trip.arrived < end]
    trips.sort(key=attrgetter("arrived", "truck"))
    visits = [visit for visit in followed.visits if start <= visit.arrived < end]
    counts = [a for a in followed.counts if a.event is Event.STOCK and start <= a.at < end]
    return Stretch(days, trips, imported, logged, followed.closures, visits, counts)


def stretches(
    desk: Desk, yard: Yard, first: date, last: date, *, latest_first: bool = False
) -> Iterator[Stretch]:
    store, assumed = desk.store, desk.snapshot().assumed
    with store.reading() as connection:
        log = log_span(connection)
    count = (last - first).days + 1
    starts = range(0, count, _DAYS_AT_ONCE)
    for start in reversed(starts) if latest_first else starts:
        ahead = range(start, min(start + _DAYS_AT_ONCE, count))
        days = [work_day(yard, first + each * DAY) for each in ahead]
        yield _stretch(store, yard, days, log, assumed)


def within_records(
    desk: Desk, yard: Yard, first: date | None, last: date | None
) -> tuple[date, date]:
    """A range with its open ends filled in, and cut to the days that can hold anything."""
    check_range(first, last)
    today = day_of(yard, desk.now()).date
    earliest, latest = recorded_days(desk, yard) or (today, today)
    return max(first or earliest, earliest), min(last or latest, latest)
