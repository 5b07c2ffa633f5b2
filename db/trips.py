"""Imported trips, and how far the store's history reaches."""

from collections.abc import Iterable
from datetime import UTC, datetime

from sqlalchemy import Column, Connection, func, select

from haulboard.db.store import Store
from haulboard.db.tables import entries, imported_trips
from haulboard.engine.history import PastTrip

Span = tuple[datetime, datetime]
_COLUMNS = ("truck", "landing", "departed", "arrived", "loaded", "unloaded", "planned", "tonnes")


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
    query = select(*(columns[name] for name in _COLUMNS), columns.empty)
    names: dict[str, str] = {}
    return [
        PastTrip(names.setdefault(truck, truck), names.setdefault(landing, landing), *facts)
        for truck, landing, *facts in connection.execute(
            query.where(columns.arrived >= start, columns.arrived < end)
        )
    ]


def _seconds(moment: datetime | None) -> int | None:
    return None if moment is None else int(moment.astimezone(UTC).timestamp())


def save_trips(store: Store, trips: Iterable[PastTrip], replaced: Iterable[PastTrip] = ()) -> int:
    """Add trips in place of those replaced, all or none, and say how many went in.

    The rows are made before the lock is taken, and bypass the column types, to keep it short.
    """
    rows = [
        (
            trip.truck,
            trip.landing,
            *map(_seconds, (trip.departed, trip.arrived, trip.loaded, trip.unloaded, trip.planned)),
            trip.tonnes,
            trip.empty,
        )
        for trip in trips
    ]
    gone = [(trip.truck, _seconds(trip.departed)) for trip in replaced]
    if not rows:
        return 0
    # In the order of the larger index, which then grows at one end.
    rows.sort(key=lambda row: (row[0], row[2]))
    with store.writing() as connection:
        # Pages that spill from the cache would shut out readers long before the commit.
        connection.exec_driver_sql("PRAGMA cache_size=-100000")
        if gone:
            connection.exec_driver_sql(
                "DELETE FROM imported_trips WHERE truck = ? AND departed = ?", gone
            )
        return connection.exec_driver_sql(
            f"INSERT INTO imported_trips ({', '.join(_COLUMNS)}, empty) "
            "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
            rows,
        ).rowcount
