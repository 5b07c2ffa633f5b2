"""The yard and its earlier versions."""

from dataclasses import replace
from datetime import datetime

from sqlalchemy import Connection, func, insert, select

from haulboard.db import names
from haulboard.db.packing import pack, unpack
from haulboard.db.tables import yards
from haulboard.engine.model.yard import Mill, TruckGroup, Yard
from haulboard.engine.yard_file.file import (
    read_landings,
    table_of,
    yard_from_document,
    yard_to_document,
)
from haulboard.engine.yard_file.keys import MILL_KEYS, TRUCK_KEYS, read_table
from haulboard.engine.yard_file.renaming import with_new_names


def save_yard(connection: Connection, yard: Yard, now: datetime, by: str) -> None:
    document = yard_to_document(yard) | {
        "former_landings": [table_of(landing) for landing in yard.former_landings],
        "former_trucks": [table_of(group) for group in yard.former_trucks],
    }
    if yard.former_mills:
        document["former_mills"] = [table_of(mill) for mill in yard.former_mills]
    if stored := names.stored_names(connection):
        document["stored_names"] = [[*shown, name] for shown, name in stored.items()]
    connection.execute(insert(yards).values(saved_at=now, saved_by=by, document=pack(document)))


def yard_version(connection: Connection, before: datetime | None = None) -> int:
    """The version in force now, or just before a moment."""
    query = select(func.coalesce(func.max(yards.c.id), 1))
    if before:
        query = query.where(yards.c.saved_at < before)
    return int(connection.execute(query).scalar_one())


def load_yard_version(connection: Connection, version: int) -> Yard:
    """The yard as it was then, under the names that its parts have now."""
    query = select(yards.c.document).where(yards.c.id == version)
    document = unpack(connection.execute(query).scalar_one())
    landings, trucks = document.pop("former_landings"), document.pop("former_trucks")
    mills = document.pop("former_mills", [])
    stored = {(section, shown): name for section, shown, name in document.pop("stored_names", [])}
    yard = replace(
        yard_from_document(document),
        former_landings=read_landings(landings),
        former_trucks=tuple(TruckGroup(**read_table(table, TRUCK_KEYS)) for table in trucks),
        former_mills=tuple(Mill(**read_table(table, MILL_KEYS)) for table in mills),
    )
    shown = names.shown_names(connection)
    # In one step, since a name that is only stored may be a home's by now.
    since = {(kind, then): shown.get((kind, name), name) for (kind, then), name in stored.items()}
    return with_new_names(yard, {**shown, **since})
