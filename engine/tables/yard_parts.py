"""Tables of landings, trucks and the like, merged into a yard with the checks of its file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.numbers import Numbers
from haulboard.engine.tables.sheet import Cell, RowFault, cell_text, refuse_all
from haulboard.engine.tables.table import Table
from haulboard.engine.text.words import name_key, quoted, suggestion
from haulboard.engine.yard_file.draft import KEYS, flat_duty, nested_duty
from haulboard.engine.yard_file.file import Document, table_of, yard_from_document, yard_to_document
from haulboard.engine.yard_file.known_names import known_names
from haulboard.engine.yard_file.parts import SECTIONS, names_in, parts_by_name, read_parts
from haulboard.engine.yard_file.typed import is_number, value_of
from haulboard.engine.yard_file.values import read_table

_BY_PRODUCT = ("stock", "produces")
_NAMES = ("name", "short", "plate", "haulier", "phone", "notify")


@dataclass(frozen=True)
class Merged:
    """A yard with a table in it, and what became of each name in the table."""

    yard: Yard
    added: list[str]
    changed: list[str]
    same: list[str]


class _Rows:
    """Reads a table's cells as the values of a yard file."""

    def __init__(self, table: Table, yard: Yard) -> None:
        self._table, self._section = table, table.layout.name
        self.faults: list[RowFault] = []
        self._named_by = "truck" if self._section == "drivers" else "name"
        self._names = known_names(yard)
        self._known = {
            each: {name_key(name): name for name in names_in(yard, each)} for each in SECTIONS
        }
        figures = [each for each in table.columns if is_number(each) or each in _BY_PRODUCT]
        self._numbers = Numbers(table, set(figures) - {"plate", "product"})

    def _find(self, section: str, typed: str) -> str:
        name, known = self._table.name(typed), self._known[section]
        name = self._names.finder(section).whole(name) or name
        if name_key(name) not in known:
            hint = suggestion(name, known.values())
            raise Refusal(f"there is no {SECTIONS[section].noun} {quoted(name)}.{hint}")
        return known[name_key(name)]

    def _listed(self, section: str, text: str) -> list[str]:
        known = self._known[section]
        if name_key(text) in known:
            names = [text]
        elif all(name_key(word) in known for word in text.split()):
            names = text.split()
        else:
            names = [item.strip() for item in re.split(r"[,;|\n]", text) if item.strip()]
        return [self._find(section, name) for name in names]

    def _value(self, column: str, cell: Cell) -> Any:
        text = cell_text(cell)
        if column in _NAMES:
            return self._table.name(cell)
        if column == "product":
            return self._find("products", text)
        if column in ("landings", "products"):
            return self._listed(column, text)
        if is_number(column) or (column in _BY_PRODUCT and not self._names_a_product(text)):
            return self._numbers.read(cell, column)
        return value_of(column, text, self._find)

    def _names_a_product(self, text: str) -> bool:
        has_words = any(character.isalpha() for character in text)
        return has_words and bool(self._known["products"]) and "product" not in self._table.columns

    def __iter__(self) -> Iterator[tuple[int, str, Document]]:
        """Each sound row's number, name and checked values. An empty cell says nothing."""
        table, keys = self._table, KEYS[self._section]
        seen: dict[tuple[str, str | None], int] = {}
        names = set()
        for number, row in table.rows(self.faults.append):
            values: Document = {}
            faults_before = len(self.faults)
            for column in table.columns:
                cell = table.cell(row, column)
                with table.noting(self.faults, number, column):
                    if column == self._named_by or cell not in ("", "-"):
                        values[column] = self._value(column, cell)
                        if column in keys:
                            keys[column].read(values[column])
            if (name := values.pop(self._named_by, None)) is None:
                continue
            first = seen.setdefault((name_key(name), values.get("product")), number)
            with table.noting(self.faults, number, self._named_by):
                if first != number:
                    raise Refusal(f"{name} is in row {first} too.")
            names.add(name_key(name))
            if len(names) > SECTIONS[self._section].most:
                raise Refusal(f"row {number}: that is over the limit for a yard's {self._section}.")
            if len(self.faults) == faults_before:
                yield number, name, values


def _merge_parts(table: Table, rows: _Rows, document: Document) -> list[str]:
    section = table.layout.name
    named_by = SECTIONS[section].named_by
    tables = {name_key(each[named_by]): each for each in document.get(section, [])}
    last_rows = {}
    for number, name, values in rows:
        part = tables.setdefault(name_key(name), {named_by: name})
        product = values.pop("product", None)
        for key, value in values.items():
            if product and key in _BY_PRODUCT:
                value = {product: value}
            # A figure for one product, or one road, leaves the others as they are.
            if isinstance(value, dict) and isinstance(part.get(key), dict):
                value = part[key] | value
            part[key] = value
        last_rows[part[named_by]] = number
    for name, number in last_rows.items():
        with table.noting(rows.faults, number):
            read_parts(section, [tables[name_key(name)]])
    document[section] = list(tables.values())
    return list(last_rows)


def _merge_trucks(table: Table, rows: _Rows, yard: Yard, document: Document) -> list[str]:
    fleet = {
        name_key(name): flat_duty(table_of(truck))
        for name, truck in parts_by_name(yard, "trucks").items()
    }
    names = []
    for number, name, values in rows:
        truck = fleet.setdefault(name_key(name), {"names": [name]})
        names += truck["names"]
        if plate := values.pop("plate", None):
            values["plates"] = {names[-1]: plate}
        truck.update(values)
        with table.noting(rows.faults, number):
            read_table(nested_duty(truck), SECTIONS["trucks"].keys)
    groups: dict[str, Document] = {}
    for truck in fleet.values():
        own_name, own_plate = truck.pop("names"), truck.pop("plates", {})
        group = groups.setdefault(repr(sorted(truck.items())), {"names": [], "plates": {}, **truck})
        group["names"] += own_name
        group["plates"] |= own_plate
    document["trucks"] = [nested_duty(group) for group in groups.values()]
    return names


def merge_into(table: Table, yard: Yard) -> Merged:
    """The yard with the table's new names added and its known ones changed. None is removed."""
    section, document = table.layout.name, yard_to_document(yard)
    rows = _Rows(table, yard)
    if section == "trucks":
        names = _merge_trucks(table, rows, yard, document)
    else:
        names = _merge_parts(table, rows, document)
    refuse_all(rows.faults)
    merged = yard_from_document(document)
    before, after = parts_by_name(yard, section), parts_by_name(merged, section)
    return Merged(
        merged,
        added=[name for name in names if name not in before],
        changed=[name for name in names if name in before and before[name] != after[name]],
        same=[name for name in names if before.get(name) == after[name]],
    )
