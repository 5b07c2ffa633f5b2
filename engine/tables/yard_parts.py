"""Tables of landings or trucks, merged into a yard with the checks that its file gets."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from haulboard.engine.limits import MOST_TRUCKS
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.layouts import LANDINGS
from haulboard.engine.tables.numbers import Numbers
from haulboard.engine.tables.sheet import Cell, cell_text
from haulboard.engine.tables.table import Table
from haulboard.engine.text.words import name_key, quoted, suggestion
from haulboard.engine.yard.file import (
    Document,
    located,
    read_landings,
    yard_from_document,
    yard_to_document,
)
from haulboard.engine.yard.keys import LANDING_KEYS, TRUCK_KEYS, Key
from haulboard.engine.yard.model import Yard

_NOT_NUMBERS = ("name", "hours", "shift", "landings")


@dataclass(frozen=True)
class Merged:
    yard: Yard
    added: list[str]
    changed: list[str]
    same: list[str]


def _items(text: str) -> list[str]:
    return [item.strip() for item in re.split(r"[,;|\n]", text) if item.strip()]


def _landing_names(table: Table, cell: Cell, yard: Yard) -> list[str]:
    known = {name_key(name): name for name in yard.landing_names}
    text = cell_text(cell)
    names = [text] if name_key(text) in known else _items(text)
    if all(name_key(word) in known for word in text.split()):
        names = text.split()
    for name in map(table.name, names):
        if name_key(name) not in known:
            hint = suggestion(name, known.values())
            raise Refusal(f"there is no landing {quoted(name)}.{hint}")
    return [known[name_key(table.name(name))] for name in names]


def _entries(
    table: Table, keys: Mapping[str, Key], yard: Yard
) -> Iterator[tuple[int, str, Document]]:
    """Each row's number, name and checked values. An empty cell says nothing."""
    numbers = Numbers(table, [name for name in table.columns if name not in _NOT_NUMBERS])
    seen: dict[str, int] = {}
    for number, row in table.rows():
        values: dict[str, Any] = {}
        for column in table.columns:
            cell = table.cell(row, column)
            try:
                if column == "name":
                    name = table.name(cell)
                    if seen.setdefault(name_key(name), number) != number:
                        raise Refusal(f"{name} is in row {seen[name_key(name)]} too.")
                elif cell not in ("", "-"):
                    if column == "landings":
                        values[column] = _landing_names(table, cell, yard)
                    elif column == "hours":
                        values[column] = _items(cell_text(cell))
                    else:
                        is_text = column in _NOT_NUMBERS
                        values[column] = cell_text(cell) if is_text else numbers.read(cell, column)
                    keys[column].read(values[column])
            except Refusal as refusal:
                raise table.fault(number, column, refusal) from None
        if len(seen) > MOST_TRUCKS:
            raise Refusal(f"row {number}: that is over the limit for a yard's {table.layout.name}.")
        yield number, name, values


def _merge_landings(table: Table, yard: Yard, document: Document) -> list[str]:
    tables = {name_key(each["name"]): each for each in document["landings"]}
    names = []
    for number, name, values in _entries(table, LANDING_KEYS, yard):
        landing = tables.setdefault(name_key(name), {"name": name})
        landing.update(values)
        with located(f"row {number}"):
            read_landings([landing])
        names.append(landing["name"])
    document["landings"] = list(tables.values())
    return names


def _merge_trucks(table: Table, yard: Yard, document: Document) -> list[str]:
    fleet = {
        name_key(name): (name, {key: value for key, value in group.items() if key != "names"})
        for group in document.get("trucks", [])
        for name in group["names"]
    }
    names = []
    for _, name, values in _entries(table, TRUCK_KEYS, yard):
        name, before = fleet.get(name_key(name), (name, {}))
        fleet[name_key(name)] = name, before | values
        names.append(name)
    groups: dict[str, Document] = {}
    for name, values in fleet.values():
        groups.setdefault(repr(sorted(values.items())), {"names": [], **values})["names"].append(
            name
        )
    document["trucks"] = list(groups.values())
    return names


def _parts(yard: Yard, landings: bool) -> dict[str, object]:
    if landings:
        return {landing.name: landing for landing in yard.landings}
    return {
        name: (group.shift, group.payload_tonnes, group.cost_factor, group.landings)
        for group in yard.trucks
        for name in group.names
    }


def merge_into(table: Table, yard: Yard) -> Merged:
    """The yard with the table's new names added and its known ones changed. None is removed."""
    landings, document = table.layout is LANDINGS, yard_to_document(yard)
    names = (_merge_landings if landings else _merge_trucks)(table, yard, document)
    merged = yard_from_document(document)
    before, after = _parts(yard, landings), _parts(merged, landings)
    return Merged(
        merged,
        added=[name for name in names if name not in before],
        changed=[name for name in names if name in before and before[name] != after[name]],
        same=[name for name in names if before.get(name) == after[name]],
    )
