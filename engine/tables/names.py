"""Names in a table, matched to those that the yard knows."""

import re
import unicodedata

from haulboard.engine.model.yard import Yard
from haulboard.engine.tables.sheet import Cell
from haulboard.engine.tables.table import Table
from haulboard.engine.text.words import name_key, quoted
from haulboard.engine.yard_file.known_names import known_names
from haulboard.engine.yard_file.renaming import every_name


def _loose_key(name: str) -> str:
    """The same for a name in full-width letters, or with a full stop after it."""
    return name_key(unicodedata.normalize("NFKC", name)).removesuffix(".")


class Names:
    """One spelling for each name: the yard's own, or else the first in the file."""

    def __init__(self, table: Table, yard: Yard | None = None, section: str = "") -> None:
        known = every_name(yard, section) if yard else ()
        self._table = table
        self._finder = known_names(yard).finder(section) if yard else None
        self._by_key = {name_key(name): name for name in known}
        self._by_loose_key = {_loose_key(name): name for name in self._by_key.values()}
        self._by_number: dict[str, list[str]] = {}
        self._by_cell: dict[Cell, str] = {}
        for name in self._by_key.values():
            if numbered := re.fullmatch(r"\D*0*(\d+)", name):
                self._by_number.setdefault(numbered[1], []).append(name)

    def read(self, cell: Cell) -> str:
        if cell not in self._by_cell:
            name = self._table.name(cell)
            if name_key(name) not in self._by_key:
                self._by_key[name_key(name)] = self._meant_by(name)
            self._by_cell[cell] = self._by_key[name_key(name)]
        return self._by_cell[cell]

    def _meant_by(self, name: str) -> str:
        numbered = self._by_number.get(_loose_key(name).lstrip("0"), [])
        if len(numbered) == 1:
            self._table.remark("A bare number was read as the one name that has it.")
            return numbered[0]
        whole = self._finder.whole(name) if self._finder else None
        meant = self._by_loose_key.setdefault(_loose_key(name), whole or name)
        if meant != name:
            self._table.remark(f"Read {quoted(name)} as {meant}.")
        return meant
