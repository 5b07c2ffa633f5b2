"""The yard and its earlier versions."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from sqlalchemy import Connection, func, insert, select

from haulboard.db import names
from haulboard.db.packing import pack, unpack
from haulboard.db.tables import yards
from haulboard.engine.model.rates import Rate
from haulboard.engine.model.yard import Mill, TruckGroup, Yard
from haulboard.engine.yard_file.file import (
    Document,
    read_landings,
    table_of,
    yard_from_document,
    yard_to_document,
)
from haulboard.engine.yard_file.keys import MILL_KEYS, TRUCK_KEYS, read_table
from haulboard.engine.yard_file.parts import read_parts
from haulboard.engine.yard_file.renaming import with_new_names


def save_yard(
    connection: Connection, yard: Yard, now: datetime, by: str, former_rates: Sequence[Rate] = ()
) -> None:
    document = yard_to_document(yard) | {
        "former_landings": [table_of(landing) for landing in yard.former_landings],
        "former_trucks": [table_of(group) for group in yard.former_trucks],
    }
    if yard.former_mills:
        document["former_mills"] = [table_of(mill) for mill in yard.former_mills]
    if former_rates:
        document["former_rates"] = [table_of(rate) for rate in former_rates]
    if stored := names.names_now(connection):
        document["stored_names"] = stored
    connection.execute(insert(yards).values(saved_at=now, saved_by=by, document=pack(document)))


def yard_version(connection: Connection, before: datetime | None = None) -> int:
    """The version in force now, or just before a moment."""
    query = select(func.coalesce(func.max(yards.c.id), 1))
    if before:
        query = query.where(yards.c.saved_at < before)
    return int(connection.execute(query).scalar_one())


def _document(connection: Connection, version: int) -> Document:
    query = select(yards.c.document).where(yards.c.id == version)
    return unpack(connection.execute(query).scalar_one())


def load_yard_version(connection: Connection, version: int) -> Yard:
    """The yard as it was then, under the names that its parts have now."""
    document = _document(connection, version)
    document.pop("former_rates", None)
    landings, trucks = document.pop("former_landings"), document.pop("former_trucks")
    mills = document.pop("former_mills", [])
    new_names = names.renamed_since(connection, document.pop("stored_names", []))
    yard = replace(
        yard_from_document(document),
        former_landings=read_landings(landings),
        former_trucks=tuple(TruckGroup(**read_table(table, TRUCK_KEYS)) for table in trucks),
        former_mills=tuple(Mill(**read_table(table, MILL_KEYS)) for table in mills),
    )
    return with_new_names(yard, new_names)


def load_former_rates(
    connection: Connection, yard: Yard, version: int | None = None
) -> tuple[Rate, ...]:
    """Those that were removed with the place, product or haulier that they name.

    `yard` is that version, or else the one in force.
    """
    document = _document(connection, version or yard_version(connection))
    if not (rates := read_parts("rates", document.get("former_rates", []))):
        return ()
    new_names = names.renamed_since(connection, document.get("stored_names", []))
    return with_new_names(replace(yard, rates=rates), new_names).rates
