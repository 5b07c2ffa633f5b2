"""The statements that have been closed. One that is opened again stays, and is marked."""

from collections.abc import Collection
from dataclasses import asdict, fields
from datetime import date, datetime
from typing import Any

from sqlalchemy import Connection, func, insert, select, update

from haulboard.db import names
from haulboard.db.log import last_entry_id
from haulboard.db.packing import pack, unpack
from haulboard.db.tables import closings, entries, imported_trips, imports, yards
from haulboard.db.yards import yard_version
from haulboard.engine.model.units import Units
from haulboard.engine.statistics.statement import (
    Adjustment,
    Closing,
    Items,
    Letterhead,
    Line,
    Marks,
)

_MOMENTS = ("departed", "arrived")


def _plain(line: Line) -> dict[str, Any]:
    values = {each.name: getattr(line, each.name) for each in fields(line)}
    return values | {name: values[name].isoformat() for name in ("date", *_MOMENTS)}


def _line(plain: dict[str, Any]) -> Line:
    plain |= {name: datetime.fromisoformat(plain[name]) for name in _MOMENTS}
    plain |= {"date": date.fromisoformat(plain["date"]), "flags": tuple(plain["flags"])}
    return Line(**plain)


def _plain_adjustment(adjustment: Adjustment) -> dict[str, Any]:
    values = {each.name: getattr(adjustment, each.name) for each in fields(adjustment)}
    return values | {"line": _plain(adjustment.line), "carried_on": str(adjustment.carried_on)}


def _adjustment(plain: dict[str, Any]) -> Adjustment:
    plain["replaces"] = plain["replaces"] and tuple(plain["replaces"])
    plain |= {"line": _line(plain["line"]), "carried_on": date.fromisoformat(plain["carried_on"])}
    return Adjustment(**plain)


def save_closing(connection: Connection, closing: Closing, items: Items) -> None:
    head = {
        "haulier": closing.haulier,
        # With the yard's offset on that day.
        "closed_at": closing.closed_at.isoformat(),
        "letterhead": asdict(closing.letterhead),
        "marks": closing.marks._asdict(),
        "stored_names": names.names_now(connection),
    }
    body = {
        "lines": list(map(_plain, items.lines)),
        "adjustments": list(map(_plain_adjustment, items.adjustments)),
    }
    facts = {name: getattr(closing, name) for name in ("first", "last", "closed_at", "closed_by")}
    connection.execute(insert(closings).values(**facts, head=pack(head), body=pack(body)))


def load_closing(connection: Connection, number: int) -> Closing:
    query = select(closings.c.first, closings.c.last, closings.c.closed_by, closings.c.head)
    first, last, by, packed = connection.execute(query.where(closings.c.id == number)).one()
    head = unpack(packed)
    units = Units(head["letterhead"].pop("units", Units.METRIC))
    return Closing(
        first=first,
        last=last,
        haulier=head["haulier"],
        closed_at=datetime.fromisoformat(head["closed_at"]),
        closed_by=by,
        letterhead=Letterhead(**head["letterhead"], units=units),
        marks=Marks(**head["marks"]),
        number=number,
        new_names=names.renamed_since(connection, head["stored_names"]),
    )


def load_items(connection: Connection, number: int) -> Items:
    query = select(closings.c.body).where(closings.c.id == number)
    body = unpack(connection.execute(query).scalar_one())
    return Items(list(map(_line, body["lines"])), list(map(_adjustment, body["adjustments"])))


def standing_closings(connection: Connection) -> list[Closing]:
    """In the order in which they were made."""
    query = select(closings.c.id).where(closings.c.reopened_at.is_(None)).order_by(closings.c.id)
    return [load_closing(connection, number) for number in connection.scalars(query).all()]


def mark_reopened(connection: Connection, number: int, now: datetime, by: str) -> None:
    query = update(closings).where(closings.c.id == number)
    connection.execute(query.values(reopened_at=now, reopened_by=by))


def marks_now(connection: Connection) -> Marks:
    counts = select(func.count(), func.count(closings.c.reopened_at)).select_from(closings)
    closed, reopened = connection.execute(counts).one()
    imported = connection.scalar(select(func.max(imports.c.id))) or 0
    return Marks(last_entry_id(connection), imported, yard_version(connection), closed, reopened)


def earliest_change(
    connection: Connection, marks: Marks, new_names: Collection[str]
) -> datetime | None:
    """Of all that has been stored since, and of the imported trips that use these names."""
    queries = [
        select(func.min(entries.c.at)).where(entries.c.id > marks.last_entry),
        select(func.min(imports.c.earliest)).where(imports.c.id > marks.last_import),
        select(func.min(yards.c.saved_at)).where(yards.c.id > marks.yard_version),
    ]
    moments = list(map(connection.scalar, queries))
    columns = (imported_trips.c[name] for name in ("truck", "landing", "mill"))
    for column in columns if new_names else ():
        used = connection.execute(
            select(column, func.min(imported_trips.c.departed)).group_by(column)
        )
        moments += [departed for name, departed in used if name in new_names]
    return min(filter(None, moments), default=None)
