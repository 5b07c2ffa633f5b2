"""The rows of a table of landings, trucks and the like, as the values of a yard file."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from haulboard.engine.model.yard import CRANE, Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.columns import map_flag
from haulboard.engine.tables.dates import Dates
from haulboard.engine.tables.numbers import Numbers
from haulboard.engine.tables.sheet import Cell, RowFault, cell_text
from haulboard.engine.tables.table import Row, Table
from haulboard.engine.tables.trips import read_yes_or_no
from haulboard.engine.text.words import name_key, quoted, suggestion
from haulboard.engine.yard_file.draft import KEYS, has_units
from haulboard.engine.yard_file.file import Document
from haulboard.engine.yard_file.keys import WINDOW_KEYS
from haulboard.engine.yard_file.known_names import known_names
from haulboard.engine.yard_file.parts import AMONG, SECTIONS, names_in, noun_of
from haulboard.engine.yard_file.typed import as_kept, is_number, value_of

BY_PRODUCT = ("stock", "produces")
_NAMES = ("name", "short", "plate", "tracker", "haulier", "phone", "notify")
_FLAGS = ("reported", "self_loading")
_DAYS = ("from", "until")
_NAMED = ("products", "mills", "landings", "homes", "trucks")
# The column that every row needs, and those by which two rows of one name may differ.
_IDENTITY = {
    "landings": ("name", "product"),
    "mills": ("name", "hours"),
    "orders": ("mill", "product"),
    "drivers": ("truck", "name", "shift"),
    "rates": ("",),
}


class PartNames:
    """The yard's names, with those that the tables being imported will add."""

    def __init__(self, yard: Yard) -> None:
        self._yard = yard
        # A matrix asks for each name many times.
        self._found: dict[tuple[str, str], str | None] = {}
        self._by_key = {
            each: {name_key(name): name for name in names_in(yard, each)} for each in _NAMED
        }

    def declare(self, table: Table) -> None:
        """A cell that is no name is left for the reading of its row to report."""
        if (known := self._by_key.get(table.layout.name)) is None:
            return
        self._found.clear()
        for _, row in table.rows(lambda fault: None):
            if len(known) > SECTIONS[table.layout.name].most:
                return
            cell = table.cell(row, "name")
            with suppress(Refusal):
                if (key := name_key(name := table.name(cell))) != CRANE:
                    known.setdefault(key, name)

    def has(self, section: str, name: str) -> bool:
        return name_key(name) in self._by_key[section]

    def has_any(self, section: str) -> bool:
        return bool(self._by_key[section])

    def whole(self, among: str, name: str) -> str | None:
        """The name that this spells in full. The yard answers to its own name too."""
        if (among, name) not in self._found:
            self._found[among, name] = self._look_up(among, name)
        return self._found[among, name]

    def _look_up(self, among: str, name: str) -> str | None:
        sections, key = AMONG.get(among, (among,)), name_key(name)
        for section in sections:
            if key in self._by_key[section]:
                return self._by_key[section][key]
        if "mills" in sections and key in (CRANE, name_key(self._yard.name)):
            return CRANE
        finders = map(known_names(self._yard).finder, sections)
        return next(filter(None, (finder.whole(name) for finder in finders)), None)

    def find(self, among: str, name: str) -> str:
        if found := self.whole(among, name):
            return found
        known = (a for each in AMONG.get(among, (among,)) for a in self._by_key[each].values())
        noun = noun_of(among, in_region=self.has_any("mills"))
        hint = suggestion(name, known) or " Import its own table first, or in the same command."
        raise Refusal(f"there is no {noun} {quoted(name)}.{hint}")


class Rows:
    """Iterating gives each sound row's number, name and values. An empty cell says nothing."""

    def __init__(self, table: Table, names: PartNames) -> None:
        self.table, self.section, self._names = table, table.layout.name, names
        self.faults: list[RowFault] = []
        # By a part's place in its section, the last row that changed it.
        self.row_of: dict[int, int] = {}
        self._named_by, *self._told_by = _IDENTITY.get(self.section, ("name",))
        figures = [each for each in table.columns if is_number(each) or each in BY_PRODUCT]
        self._numbers = Numbers(table, set(figures) - {"plate", "tracker"})
        self._dates = Dates(table, _DAYS)

    def _find(self, section: str, typed: str) -> str:
        return self._names.find(section, self.table.name(typed))

    def _listed(self, section: str, text: str) -> list[str]:
        if self._names.whole(section, text):
            names = [text]
        elif all(self._names.whole(section, word) for word in text.split()):
            names = text.split()
        else:
            names = [item.strip() for item in re.split(r"[,;|\n]", text) if item.strip()]
        return [self._find(section, name) for name in names]

    def _day(self, cell: Cell) -> str:
        if (day := self._dates.read(cell).day) is None:
            raise Refusal(f"{quoted(cell)} is not a date, such as 2027-01-15.")
        return str(day)

    def _percent(self, column: str, cell: Cell) -> float:
        """A workbook keeps the 5% that it shows as 0.05."""
        place = self.table.columns[column]
        if isinstance(cell, float) and 0 < cell < 1 and not place.is_settled:
            raise Refusal(
                f"{cell:g} could be {cell * 100:g}% or {cell:g}%. Type {cell * 100:g} in a plain "
                f"cell, or for {cell:g}% give {map_flag(place.heading, f'{column} (%)')}."
            )
        return self._numbers.read(cell, column)

    def _value(self, column: str, cell: Cell) -> Any:
        text = cell_text(cell)
        if column in _NAMES:
            return self.table.name(cell)
        if column in _FLAGS:
            return read_yes_or_no(cell)
        if column in _DAYS:
            return self._day(cell)
        if column == "fuel_percent":
            return self._percent(column, cell)
        if column in ("landings", "products", "mills"):
            return self._listed(column, text)
        if is_number(column) or (column in BY_PRODUCT and not self._names_a_product(text)):
            return self._numbers.read(cell, column)
        if not has_units(column):
            return value_of(column, text, self._find)
        # The cells of bands and of a saw's hours may name their own unit.
        units = self._numbers.units_in(column, "km" if column == "bands" and "km" in text else "")
        return as_kept(column, value_of(column, text, self._find, units), units)

    def _names_a_product(self, text: str) -> bool:
        has_words = any(character.isalpha() for character in text)
        return has_words and self._names.has_any("products") and "product" not in self.table.columns

    def _values(self, number: int, row: Row) -> Document:
        table, keys, values = self.table, KEYS[self.section], Document()
        for column in table.columns:
            cell = table.cell(row, column)
            if column != self._named_by and cell in ("", "-"):
                continue
            with table.noting(self.faults, number, column):
                key = column
                # With the rate in a column of its own, this one has only the hours.
                if column == "unloading" and "per_hour" in table.columns:
                    key = "hours"
                values[key] = self._value(key, cell)
                if key in keys:
                    keys[key].read(values[key])
                elif key in WINDOW_KEYS and key != "hours":
                    WINDOW_KEYS[key].read(values[key])
        return values

    def _is_an_order(self, values: Document) -> bool:
        return self.section == "orders" and "product" in values

    def sound(self) -> Iterator[tuple[int, Document]]:
        """For a table whose rows need no name: each sound one's number and values."""
        for number, row in self.table.rows(self.faults.append):
            faults_before = len(self.faults)
            values = self._values(number, row)
            if values and len(self.faults) == faults_before:
                yield number, values

    def __iter__(self) -> Iterator[tuple[int, str, Document]]:
        seen: dict[tuple[str, ...], int] = {}
        names = set()
        for number, row in self.table.rows(self.faults.append):
            faults_before = len(self.faults)
            values = self._values(number, row)
            if (name := values.pop(self._named_by, None)) is None:
                continue
            identity = tuple(name_key(str(a)) for a in (name, *map(values.get, self._told_by)))
            first = seen.setdefault(identity, number)
            with self.table.noting(self.faults, number, self._named_by):
                if first != number and len(self.faults) == faults_before:
                    wood = f"{values['product']} for " if self._is_an_order(values) else ""
                    raise Refusal(f"{wood}{name} is in row {first} too.")
            names.add(identity if self.section in ("orders", "drivers") else identity[:1])
            if len(names) > (most := SECTIONS[self.section].most):
                raise Refusal(f"row {number}: that is over the limit of {most:,} {self.section}.")
            if len(self.faults) == faults_before:
                yield number, name, values
