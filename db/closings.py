"""The statements that have been closed. One that is opened again stays, and is marked."""

from dataclasses import asdict, fields
from datetime import date, datetime
from typing import Any

from sqlalchemy import Connection, insert, select, update

from haulboard.db import names
from haulboard.db.packing import pack, unpack
from haulboard.db.tables import closings
from haulboard.engine.statistics.statement import Adjustment, Closing, Letterhead, Line

_MOMENTS = ("departed", "arrived")


def _plain(line: Line) -> dict[str, Any]:
    values = {each.name: getattr(line, each.name) for each in fields(line)}
    return values | {name: values[name].isoformat() for name in ("date", *_MOMENTS)}


def _line(plain: dict[str, Any]) -> Line:
    plain |= {name: datetime.fromisoformat(plain[name]) for name in _MOMENTS}
    plain |= {"date": date.fromisoformat(plain["date"]), "flags": tuple(plain["flags"])}
    return Line(**plain)


def _adjustment(plain: dict[str, Any]) -> Adjustment:
    plain["replaces"] = plain["replaces"] and tuple(plain["replaces"])
    plain |= {"line": _line(plain["line"]), "carried_on": date.fromisoformat(plain["carried_on"])}
    return Adjustment(**plain)


def save_closing(connection: Connection, closing: Closing) -> None:
    body = {
        "haulier": closing.haulier,
        # With the yard's offset on that day.
        "closed_at": closing.closed_at.isoformat(),
        "letterhead": asdict(closing.letterhead),
        "lines": list(map(_plain, closing.lines)),
        "adjustments": [
            asdict(each) | {"line": _plain(each.line), "carried_on": str(each.carried_on)}
            for each in closing.adjustments
        ],
        "stored_names": names.names_now(connection),
    }
    facts = {name: getattr(closing, name) for name in ("first", "last", "closed_at", "closed_by")}
    connection.execute(insert(closings).values(**facts, body=pack(body)))


def load_closing(connection: Connection, number: int) -> Closing:
    row = connection.execute(select(closings).where(closings.c.id == number)).one()
    body = unpack(row.body)
    return Closing(
        first=row.first,
        last=row.last,
        haulier=body["haulier"],
        closed_at=datetime.fromisoformat(body["closed_at"]),
        closed_by=row.closed_by,
        letterhead=Letterhead(**body["letterhead"]),
        lines=list(map(_line, body["lines"])),
        adjustments=list(map(_adjustment, body["adjustments"])),
        number=number,
        new_names=names.renamed_since(connection, body["stored_names"]),
    )


def closed_periods(connection: Connection) -> dict[int, tuple[date, date]]:
    """The first and last day of each closing that stands, in the order in which they were made."""
    query = select(closings.c.id, closings.c.first, closings.c.last)
    rows = connection.execute(query.where(closings.c.reopened_at.is_(None)).order_by(closings.c.id))
    return {number: (first, last) for number, first, last in rows}


def mark_reopened(connection: Connection, number: int, now: datetime, by: str) -> None:
    query = update(closings).where(closings.c.id == number)
    connection.execute(query.values(reopened_at=now, reopened_by=by))
