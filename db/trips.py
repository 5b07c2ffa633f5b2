"""Imported trips, and how far the store's history reaches."""

from collections.abc import Iterable
from contextlib import closing
from datetime import datetime

from sqlalchemy import Column, Connection, func, select

from haulboard.db.names import stored_sql
from haulboard.db.store import Store
from haulboard.db.tables import entries, imported_trips
from haulboard.engine.day.history import PastTrip
from haulboard.engine.model.roads import YARD

Span = tuple[datetime, datetime]
# In the order of PastTrip's fields, as far as `assumed`.
_COLUMNS = (
    *("truck", "landing", "departed", "arrived", "loaded", "unloaded", "planned"),
    *("tonnes", "empty", "product", "ticket", "assumed"),
    *("home", "mill", "last_mill", "driver", "arrival_assumed"),
)
_SECTIONS = {"truck": "trucks", "product": "products"}
_SECTIONS |= dict.fromkeys(("landing", "mill", "last_mill"), "landings")
_AS_STORED = ", ".join(
    stored_sql(_SECTIONS[name], name) if name in _SECTIONS else name for name in _COLUMNS
)


def _span(connection: Connection, column: Column[datetime]) -> Span | None:
    # Two queries: SQLite uses the index for only one extreme at a time.
    first, last = (connection.scalar(select(end(column))) for end in (func.min, func.max))
    return (first, last) if first and last else None


def imported_span(connection: Connection) -> Span | None:
    return _span(connection, imported_trips.c.arrived)


def log_span(connection: Connection) -> Span | None:
    return _span(connection, entries.c.at)


def imported_between(connection: Connection, start: datetime, end: datetime) -> list[PastTrip]:
    """Those that arrived from `start` up to `end`."""
    columns = imported_trips.c
    query = select(*(columns[name] for name in _COLUMNS))
    names: dict[str, str] = {}
    trips = []
    for (
        truck,
        landing,
        *facts,
        home,
        mill,
        last_mill,
        driver,
        arrival_assumed,
    ) in connection.execute(query.where(columns.arrived >= start, columns.arrived < end)):
        truck, landing = names.setdefault(truck, truck), names.setdefault(landing, landing)
        trip = PastTrip(truck, landing, *facts)
        trip.home, trip.driver, trip.arrival_assumed = home, driver, arrival_assumed
        # A row with no mill is from before there were others, and went from the yard to the yard.
        if mill is not None:
            trip.mill, trip.last_mill = names.setdefault(mill, mill), last_mill or YARD
            trip.has_origin = last_mill is not None
        trips.append(trip)
    return trips


def _seconds(moment: datetime | None) -> int | None:
    return None if moment is None else int(moment.timestamp())


def _row(trip: PastTrip) -> tuple[object, ...]:
    moments = trip.departed, trip.arrived, trip.loaded, trip.unloaded, trip.planned
    load = trip.tonnes, trip.empty, trip.product, trip.ticket
    places = trip.home, trip.mill, trip.last_mill if trip.has_origin else None
    return (
        *(trip.truck, trip.landing, *map(_seconds, moments), *load, trip.assumed),
        *(*places, trip.driver, trip.arrival_assumed),
    )


def save_trips(store: Store, trips: Iterable[PastTrip], replaced: Iterable[PastTrip] = ()) -> int:
    """Add trips in place of those replaced, all or none, and say how many went in.

    They go to a table in memory first, so that the store is locked only while SQLite copies them.
    """
    names, places = ", ".join(_COLUMNS), ", ".join("?" * len(_COLUMNS))
    with store.plain_errors(), closing(store.connect()) as connection:
        connection.execute("PRAGMA temp_store=MEMORY")
        # Pages that spill from the cache would shut out readers long before the commit.
        connection.execute("PRAGMA cache_size=-150000")
        connection.execute(f"CREATE TEMP TABLE staged ({names})")
        connection.execute("BEGIN")
        connection.executemany(f"INSERT INTO temp.staged VALUES ({places})", map(_row, trips))
        connection.execute("COMMIT")
        connection.execute("BEGIN IMMEDIATE")
        connection.executemany(
            f"DELETE FROM imported_trips WHERE truck = {stored_sql('trucks', ':truck')} "
            "AND departed = :departed",
            ({"truck": trip.truck, "departed": _seconds(trip.departed)} for trip in replaced),
        )
        added = connection.execute(
            f"INSERT INTO imported_trips ({names}) SELECT {_AS_STORED} FROM temp.staged WHERE true "
            "ON CONFLICT DO NOTHING"
        ).rowcount
        connection.execute("INSERT INTO imports (earliest) SELECT min(departed) FROM temp.staged")
        connection.execute("COMMIT")
        return added
