"""A table of trips, read as moments in UTC."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime, tzinfo
from typing import Any

from haulboard.engine.day.history import PastTrip
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.moments import Moments
from haulboard.engine.tables.names import Names
from haulboard.engine.tables.numbers import Numbers
from haulboard.engine.tables.sheet import Cell, RowFault, cell_text, is_not_known, refuse_all
from haulboard.engine.tables.table import Row, Table
from haulboard.engine.tables.trip_places import TripPlaces
from haulboard.engine.text.words import quoted

_YES = ("yes", "y", "true", "1", "x", "empty", "oui", "ja")
_NO = ("no", "n", "false", "0", "non", "nein")
# Stands in for one that can't be read, so that the row's other times can still be checked.
_ANY_DEPARTURE = datetime(2001, 1, 1, tzinfo=UTC)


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


def read_yes_or_no(cell: Cell) -> bool:
    word = cell_text(cell).lower()
    if word not in _YES and word not in _NO and not is_not_known(cell):
        raise Refusal(f"must be yes or no, not {quoted(cell)}.")
    return word in _YES


def _optional(read: Callable[[Cell], str]) -> Callable[[Cell], str | None]:
    return lambda cell: None if is_not_known(cell) else read(cell)


class _TripReader:
    """Reads one row at a time."""

    def __init__(self, table: Table, yard: Yard | None, mill: str | None) -> None:
        self._table = table
        self.zone = table.hints.zone or (yard.zone if yard else None)
        self.moments = Moments(table, self.zone)
        self._numbers = Numbers(table, ["tonnes"])
        self._places = TripPlaces(table, yard, mill)
        readers: dict[str, Callable[[Cell], object]] = {
            "truck": Names(table, yard, "trucks").read,
            "landing": Names(table, yard, "landings").read,
            "empty": read_yes_or_no,
            "product": _optional(Names(table, yard, "products").read),
            "ticket": _optional(table.text),
            "assumed": read_yes_or_no,
            "from": self._places.origin,
            "mill": self._places.mill,
            "driver": _optional(table.text),
            "departure_assumed": read_yes_or_no,
            "arrival_assumed": read_yes_or_no,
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
        departed = self._departed(number, row)
        arrived = moments.read(number, row, "arrived", departed)
        for name in self._optional:
            facts[name] = moments.read(number, row, name, departed)
        origin = facts.pop("from", None)
        facts["assumed"] = facts.pop("departure_assumed", facts.get("assumed", False))
        trip = PastTrip(departed=departed, arrived=arrived or departed, row=number, **facts)
        self._places.fill_in(trip, origin)
        return trip, arrived is not None

    def faults_in(self, number: int, row: Row) -> list[RowFault]:
        """All of them, where `read` stops at the first."""
        table, faults, departed = self._table, list[RowFault](), None
        for name, index, read in self._readers:
            with table.noting(faults, number, name):
                read(row[index])
        if "tonnes" in table.columns:
            with table.noting(faults, number):
                self._tonnes(number, row)
        with table.noting(faults, number):
            departed = self._departed(number, row)
        for name in ("arrived", *self._optional):
            with table.noting(faults, number):
                self.moments.read(number, row, name, departed or _ANY_DEPARTURE)
        return faults

    def _departed(self, number: int, row: Row) -> datetime:
        departed = self.moments.read(number, row, "departed", None)
        if departed is None:
            column = self.moments.sources["departed"].column
            raise self._table.fault(number, column, "can't be empty.")
        return departed

    def _tonnes(self, number: int, row: Row) -> float | None:
        try:
            tonnes = self._numbers.weight(row, "tonnes")
        except Refusal as refusal:
            raise self._table.fault(number, "tonnes", refusal) from None
        if tonnes is None and (said := self._table.cell(row, "tonnes")):
            self._table.remark(f"{quoted(said)} was read as not weighed.", number)
        return tonnes


def read_trips(
    table: Table, yard: Yard | None, mill: str | None = None, *, every_fault: bool = False
) -> TripFile:
    """A row that can't be read is set aside, with its first fault or with every one.

    `mill` is as it was typed, for the trips that name none.
    """
    reader = _TripReader(table, yard, mill)
    found = TripFile(zone=reader.zone or reader.moments.sources["departed"].heading.zone)
    seen: set[str] | None = None if "truck" in table.columns else set()
    for number, row in table.rows(found.unreadable.append):
        try:
            trip, has_arrived = reader.read(number, row)
        except RowFault:
            faults = reader.faults_in(number, row)
            found.unreadable += faults if every_fault else faults[:1]
            continue
        if seen is not None:
            cells = "\t".join(map(cell_text, row)).casefold().rstrip()
            if cells in seen:
                found.repeated.append(trip)
                continue
            seen.add(cells)
        (found.trips if has_arrived else found.unfinished).append(trip)
    if found.unreadable and not (found.trips or found.unfinished):
        refuse_all(found.unreadable)
    return found
