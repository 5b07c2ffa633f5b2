"""A yard's past trips: those in the log and those imported, each counted once."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from operator import attrgetter

from haulboard.db.log import reports_between
from haulboard.db.store import Store
from haulboard.db.trips import Span, imported_between, imported_span, log_span
from haulboard.desk.desk import Desk
from haulboard.engine.day.hauls import Visit
from haulboard.engine.day.history import PastTrip
from haulboard.engine.day.reports import Report
from haulboard.engine.day.so_far import Outage, follow_reports
from haulboard.engine.model.workday import DAY, WorkDay, day_of, work_day
from haulboard.engine.model.yard import CRANE, Yard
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
    crane_closures: list[Outage]
    visits: list[Visit]
    # Radioed counts of stock.
    counts: list[Report]


def check_range(first: date | None, last: date | None) -> None:
    if first and last and first > last:
        raise Refusal(f"The range ends ({last}) before it starts ({first}).")


def recorded_days(store: Store, yard: Yard) -> tuple[date, date] | None:
    """The first and last working day of which the store has any record."""
    with store.reading() as connection:
        moments = [*(imported_span(connection) or ()), *(log_span(connection) or ())]
    return (day_of(yard, min(moments)).date, day_of(yard, max(moments)).date) if moments else None


def _stretch(store: Store, yard: Yard, days: list[WorkDay], log: Span | None) -> Stretch:
    start, end = days[0].start, days[-1].end
    with store.reading() as connection:
        imported = imported_between(connection, start, end)
        # A day further, for the load that arrives before midnight and is unloaded after it.
        reaches = log and log[0] < end + DAY and log[1] >= start - DAY
        reports = reports_between(connection, yard, start, end + DAY) if reaches else []
    followed = follow_reports(yard, days[-1], reports)
    hauled = [PastTrip.of(haul) for haul in followed.hauls if haul.arrived]
    logged = Logged(hauled)
    trips = [trip for trip in hauled if start <= trip.arrived < end]
    trips += [trip for trip in imported if not logged.holds(trip)]
    trips.sort(key=attrgetter("arrived", "truck"))
    visits = [visit for visit in followed.visits if start <= visit.arrived < end]
    counts = [count for count in followed.counts if start <= count.at < end]
    closures = followed.closures.get(CRANE, [])
    return Stretch(days, trips, imported, logged, closures, visits, counts)


def stretches(
    store: Store, yard: Yard, first: date, last: date, *, latest_first: bool = False
) -> Iterator[Stretch]:
    with store.reading() as connection:
        log = log_span(connection)
    count = (last - first).days + 1
    starts = range(0, count, _DAYS_AT_ONCE)
    for start in reversed(starts) if latest_first else starts:
        ahead = range(start, min(start + _DAYS_AT_ONCE, count))
        yield _stretch(store, yard, [work_day(yard, first + each * DAY) for each in ahead], log)


def within_records(
    desk: Desk, yard: Yard, first: date | None, last: date | None
) -> tuple[date, date]:
    """A range with its open ends filled in, and cut to the days that can hold anything."""
    check_range(first, last)
    today = day_of(yard, desk.now()).date
    earliest, latest = recorded_days(desk.store, yard) or (today, today)
    return max(first or earliest, earliest), min(last or latest, latest)
