"""A table of trips, read as moments in UTC."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import tzinfo
from typing import Any

from haulboard.engine.day.history import PastTrip
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.moments import Moments
from haulboard.engine.tables.names import Names
from haulboard.engine.tables.numbers import Numbers
from haulboard.engine.tables.sheet import Cell, RowFault, cell_text, is_not_known
from haulboard.engine.tables.table import Row, Table
from haulboard.engine.tables.writing import unguarded
from haulboard.engine.text.words import name_key, quoted

_YES = ("yes", "y", "true", "1", "x", "empty", "oui", "ja")
_NO = ("no", "n", "false", "0", "non", "nein")


@dataclass
class TripFile:
    """Each row of data is in one of these lists."""

    trips: list[PastTrip] = field(default_factory=list)
    # Trips with no arrival. Each stands as if it had arrived as it left.
    unfinished: list[PastTrip] = field(default_factory=list)
    # With no truck to tell trips apart, rows that are the same in every cell as an earlier one.
    repeated: list[PastTrip] = field(default_factory=list)
    unreadable: list[RowFault] = field(default_factory=list)
    # The zone that the times were read in, if any is known.
    zone: tzinfo | None = None


def _flag(cell: Cell) -> bool:
    word = cell_text(cell).lower()
    if word not in _YES and word not in _NO and not is_not_known(cell):
        raise Refusal(f"must be yes or no, not {quoted(cell)}.")
    return word in _YES


def _optional(read: Callable[[Cell], str]) -> Callable[[Cell], str | None]:
    return lambda cell: None if is_not_known(cell) else read(cell)


class _TripReader:
    """Reads one row at a time."""

    def __init__(self, table: Table, yard: Yard | None) -> None:
        self._table = table
        self.zone = table.hints.zone or (yard.zone if yard else None)
        self.moments = Moments(table, self.zone)
        self._numbers = Numbers(table, ["tonnes"])
        homes = {name_key(name): name for name in (yard.home_named if yard else ())}
        readers: dict[str, Callable[[Cell], object]] = {
            "truck": Names(table, yard.group_of if yard else ()).read,
            "landing": Names(table, yard.landing_named if yard else ()).read,
            "empty": _flag,
            "product": _optional(Names(table, yard.product_names if yard else ()).read),
            "ticket": _optional(table.text),
            "assumed": _flag,
            "from": lambda cell: homes.get(name_key(unguarded(cell_text(cell)))),
        }
        self._readers = [
            (name, table.columns[name].index, read)
            for name, read in readers.items()
            if name in table.columns
        ]
        optional = ("loaded", "unloaded", "planned")
        self._optional = [name for name in optional if name in self.moments.sources]

    def read(self, number: int, row: Row) -> tuple[PastTrip, bool]:
        """The trip, and whether it has an arrival."""
        table, moments = self._table, self.moments
        facts: dict[str, Any] = {"truck": ""}
        for name, index, read in self._readers:
            try:
                facts[name] = read(row[index])
            except Refusal as refusal:
                raise table.fault(number, name, refusal) from None
        if "tonnes" in table.columns:
            facts["tonnes"] = self._tonnes(number, row)
        departed = moments.read(number, row, "departed", None)
        if departed is None:
            raise table.fault(number, moments.sources["departed"].column, "can't be empty.")
        arrived = moments.read(number, row, "arrived", departed)
        for name in self._optional:
            facts[name] = moments.read(number, row, name, departed)
        facts["home"] = facts.pop("from", None)
        trip = PastTrip(departed=departed, arrived=arrived or departed, row=number, **facts)
        return trip, arrived is not None

    def _tonnes(self, number: int, row: Row) -> float | None:
        try:
            tonnes = self._numbers.weight(row, "tonnes")
        except Refusal as refusal:
            raise self._table.fault(number, "tonnes", refusal) from None
        if tonnes is None and (said := self._table.cell(row, "tonnes")):
            self._table.remark(f"{quoted(said)} was read as not weighed.", number)
        return tonnes


def read_trips(table: Table, yard: Yard | None, *, go_on: bool = False) -> TripFile:
    """With `go_on`, a row that can't be read is set aside, so long as some row can."""
    reader = _TripReader(table, yard)
    found = TripFile(zone=reader.zone or reader.moments.sources["departed"].heading.zone)
    seen: set[str] | None = None if "truck" in table.columns else set()
    for number, row in table.rows(found.unreadable.append if go_on else None):
        try:
            trip, has_arrived = reader.read(number, row)
        except RowFault as fault:
            if not go_on:
                raise
            # Its traceback would keep the whole row alive.
            fault.__context__ = None
            found.unreadable.append(fault.with_traceback(None))
            continue
        if seen is not None:
            cells = "\t".join(map(cell_text, row)).casefold().rstrip()
            if cells in seen:
                found.repeated.append(trip)
                continue
            seen.add(cells)
        (found.trips if has_arrived else found.unfinished).append(trip)
    if found.unreadable and not (found.trips or found.unfinished):
        raise found.unreadable[0]
    return found
