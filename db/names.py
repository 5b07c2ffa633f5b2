"""Renaming without touching the log: the store keeps calling a thing by its first name.

The `names` table maps stored names to the ones shown, and is empty until something is renamed.
A rename swaps two names, so the old one is free for a new truck, with no history.
Mills share the section of the landings. In "bases" they stand again, as trucks' homes.
"""

from collections.abc import Iterable, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar, cast

from sqlalchemy import (
    ColumnElement,
    Connection,
    Text,
    TypeDecorator,
    column,
    func,
    literal_column,
    select,
    table,
    type_coerce,
)

from haulboard.engine.text.words import name_key
from haulboard.engine.yard_file.renaming import NewNames, Rename, name_is_kept

Data = TypeVar("Data")
_NAMES = table("names", column("section"), column("stored"), column("shown"))
# The fields of a plan that hold a name, or a dict by name.
_SECTION_OF = {
    **dict.fromkeys(("truck", "idle", "left_out"), "trucks"),
    **dict.fromkeys(("landing", "place", "chance_of_minimum", "mill", "last_mill"), "landings"),
    "product": "products",
    "home": "bases",
}
_IMPORTED_COLUMNS = {
    "trucks": ("truck",),
    "landings": ("landing", "mill", "last_mill"),
    "products": ("product",),
    "bases": ("home",),
}


class Name(TypeDecorator[str]):
    """A column of the names of a section. Queries give and get them as they are now shown."""

    impl = Text
    cache_ok = True

    def __init__(self, section: str) -> None:
        super().__init__()
        self.section = section

    def _looked_up(self, name: ColumnElement[Any], given: str, wanted: str) -> ColumnElement[str]:
        plain = type_coerce(name, Text)
        in_section = _NAMES.c.section == literal_column(f"'{self.section}'")
        other = select(_NAMES.c[wanted]).where(in_section, _NAMES.c[given] == plain)
        return func.coalesce(other.correlate_except(_NAMES).scalar_subquery(), plain)

    def bind_expression(self, bindvalue: ColumnElement[Any]) -> ColumnElement[str]:
        return self._looked_up(bindvalue, "shown", "stored")

    def column_expression(self, column: ColumnElement[Any]) -> ColumnElement[str]:
        return self._looked_up(column, "stored", "shown")


def stored_sql(section: str, shown: str) -> str:
    """For SQL that is written out: the stored name, given an expression for the one shown."""
    found = f"SELECT stored FROM names WHERE section = '{section}' AND shown = {shown}"
    return f"coalesce(({found}), {shown})"


def _mapping(connection: Connection, given: str, wanted: str) -> NewNames:
    rows = connection.execute(select(_NAMES.c.section, _NAMES.c[given], _NAMES.c[wanted]))
    return {(section, name): other for section, name, other in rows}


def shown_names(connection: Connection) -> NewNames:
    return _mapping(connection, "stored", "shown")


def stored_names(connection: Connection) -> NewNames:
    return _mapping(connection, "shown", "stored")


def names_now(connection: Connection) -> list[list[str]]:
    """To keep with a document that uses the names as they are shown, for `renamed_since`."""
    return [[*shown, name] for shown, name in stored_names(connection).items()]


def renamed_since(connection: Connection, then: Iterable[Sequence[str]]) -> NewNames:
    """From the names of such a document to those that are shown now."""
    shown = shown_names(connection)
    # In one step, since a name that is only stored may be a home's by now.
    since = {(kind, old): shown.get((kind, stored), stored) for kind, old, stored in then}
    return {**shown, **since}


def save_rename(connection: Connection, rename: Rename) -> None:
    for section in rename.kinds:
        _swap(connection, section, rename)


def _swap(connection: Connection, section: str, rename: Rename) -> None:
    stored = stored_names(connection)
    kept, freed = (stored.get((section, name), name) for name in (rename.old, rename.new))
    # The yard remembers the trucks and landings that were removed, but not the products.
    if section == "products" and name_key(rename.old) != name_key(rename.new):
        used = "SELECT 1 FROM entries WHERE product = ? LIMIT 1"
        if connection.exec_driver_sql(used, (freed,)).first():
            raise name_is_kept(section, rename.new)
    connection.exec_driver_sql(
        "INSERT OR REPLACE INTO names (section, stored, shown) VALUES (?, ?, ?)",
        [(section, kept, rename.new), (section, freed, rename.old)],
    )
    # Imported trips may use the new name already, and go on doing so.
    for name in _IMPORTED_COLUMNS.get(section, ()):
        connection.exec_driver_sql(
            f"UPDATE OR REPLACE imported_trips SET {name} = ? WHERE {name} = ?", (kept, freed)
        )
    # So may a scale's tickets, for their mill.
    if section == "landings":
        connection.exec_driver_sql(
            "UPDATE OR IGNORE tickets SET mill = ? WHERE mill = ?", (kept, freed)
        )


def translated(data: Data, names: NewNames) -> Data:
    """A plan or a revision, with its names changed all the way down."""
    return cast(Data, _translated(data, names, "")) if names else data


def _translated(value: Any, names: NewNames, section: str) -> Any:
    if isinstance(value, str):
        return names.get((section, value), value)
    if isinstance(value, dict):
        return {names.get((section, name), name): item for name, item in value.items()}
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        named = zip(value._fields, value, strict=True)
        return type(value)(*(_translated(a, names, _SECTION_OF.get(key, "")) for key, a in named))
    if isinstance(value, tuple):
        return tuple(_translated(item, names, section) for item in value)
    if is_dataclass(value) and not isinstance(value, type):
        changed = {
            each.name: _translated(getattr(value, each.name), names, _SECTION_OF.get(each.name, ""))
            for each in fields(value)
        }
        return replace(value, **changed)
    return value
