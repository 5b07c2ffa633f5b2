"""The trackers' fixes, and each truck's last sighting."""

from collections.abc import Iterable, Mapping
from dataclasses import astuple, fields
from datetime import UTC, datetime

from sqlalchemy import Connection, delete, insert, select

from haulboard.db.names import stored_sql
from haulboard.db.tables import positions, sightings
from haulboard.engine.tracking.fixes import Fix, Sighting

# The queries of fixes are written out, since the listener runs them for every truck each minute.
_TRUCK = stored_sql("trucks", "?1")
_END_OF_TIME = 2**40
_SEEN = [each.name for each in fields(Sighting)]


def fixes_of(
    connection: Connection, truck: str, start: datetime, end: datetime | None = None
) -> list[Fix]:
    """In order of time, both ends included."""
    rows = connection.exec_driver_sql(
        f"SELECT at, lat, lon FROM positions WHERE truck = {_TRUCK} AND at BETWEEN ?2 AND ?3",
        (truck, int(start.timestamp()), int(end.timestamp()) if end else _END_OF_TIME),
    )
    return [Fix(datetime.fromtimestamp(at, UTC), lat, lon) for at, lat, lon in sorted(rows.all())]


def add_fixes(connection: Connection, fixes: Mapping[str, Iterable[Fix]]) -> None:
    """Of two for one truck and one second, the first stays."""
    rows = [(truck, int(a.at.timestamp()), a.lat, a.lon) for truck in fixes for a in fixes[truck]]
    if rows:
        statement = f"INSERT OR IGNORE INTO positions VALUES ({_TRUCK}, ?2, ?3, ?4)"
        connection.exec_driver_sql(statement, rows)


def forget_fixes(connection: Connection, truck: str, start: datetime, end: datetime) -> None:
    """Those after `start` up to `end`, and the sighting with them."""
    # Otherwise SQLite leaves what was deleted readable in the file.
    connection.exec_driver_sql("PRAGMA secure_delete=ON")
    for table in (sightings, positions):
        within = table.c.truck == truck, table.c.at > start, table.c.at <= end
        connection.execute(delete(table).where(*within))


def trucks_with_fixes_before(connection: Connection, moment: datetime) -> list[str]:
    """It skips from truck to truck, since the table may hold millions of rows."""
    rows = connection.exec_driver_sql(
        "WITH RECURSIVE every(truck) AS (SELECT min(truck) FROM positions UNION ALL "
        "SELECT (SELECT min(truck) FROM positions WHERE truck > every.truck) FROM every "
        "WHERE truck IS NOT NULL) "
        "SELECT coalesce(shown, truck) FROM every "
        "LEFT JOIN names ON section = 'trucks' AND stored = truck "
        "WHERE (SELECT min(at) FROM positions WHERE truck = every.truck) < ?",
        (int(moment.timestamp()),),
    )
    return list(rows.scalars())


def save_sightings(connection: Connection, seen: Mapping[str, Sighting]) -> None:
    rows = [
        {"truck": truck, **dict(zip(_SEEN, astuple(seen[truck]), strict=True))} for truck in seen
    ]
    if rows:
        connection.execute(insert(sightings).prefix_with("OR REPLACE"), rows)


def load_sightings(connection: Connection) -> dict[str, Sighting]:
    """By truck."""
    # Written out, since this runs for every report in every yard, and most have no trackers.
    if not connection.exec_driver_sql("SELECT EXISTS (SELECT 1 FROM sightings)").scalar():
        return {}
    rows = connection.execute(select(sightings.c.truck, *(sightings.c[name] for name in _SEEN)))
    return {truck: Sighting(*facts) for truck, *facts in rows}
