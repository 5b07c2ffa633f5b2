"""A table of trips, read as moments in UTC."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta, timezone
from zoneinfo import ZoneInfo

from haulboard.engine.day.history import PastTrip
from haulboard.engine.limits import EARLIEST_YEAR, LATEST_YEAR
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.dates import Dates
from haulboard.engine.tables.layouts import MOMENTS
from haulboard.engine.tables.numbers import Numbers
from haulboard.engine.tables.sheet import Cell, cell_text
from haulboard.engine.tables.table import Row, Table
from haulboard.engine.text.words import name_key, quoted
from haulboard.engine.yard.model import Yard
from haulboard.engine.yard.workday import DAY, HOUR

_MOST_TONNES = 1_000
# With no date of its own, a time before the departure is after midnight, unless it is a slip.
_LONGEST_NIGHT = 16 * HOUR
_ISO = re.compile(
    r"\d{4}-\d\d-\d\d[T ](?:[01]\d|2[0-3]):\d\d(?::\d\d)?(?:[+-]\d\d:\d\d)?", re.ASCII
)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_BARE_EPOCH = _EPOCH.replace(tzinfo=None)
_NOT_KNOWN = frozenset({"", "-", "–", "—", "n/a", "na", "null", "none"})
_FLAGS = dict.fromkeys(("yes", "y", "true", "1", "x", "empty", "oui", "ja"), True) | dict.fromkeys(
    ("no", "n", "false", "0", "non", "nein", *_NOT_KNOWN), False
)


@dataclass
class TripFile:
    trips: list[PastTrip] = field(default_factory=list)
    # Trips with no arrival. Each stands as if it had arrived as it left.
    unfinished: list[PastTrip] = field(default_factory=list)


class Names:
    """One spelling for each name: the yard's own, or else the first in the file."""

    def __init__(self, table: Table, known: Iterable[str]) -> None:
        self._table = table
        self._by_key = {name_key(name): name for name in known}
        self._by_number: dict[str, list[str]] = {}
        self._by_cell: dict[Cell, str] = {}
        for name in self._by_key.values():
            if numbered := re.fullmatch(r"\D*0*(\d+)", name):
                self._by_number.setdefault(numbered[1], []).append(name)

    def read(self, cell: Cell) -> str:
        if cell not in self._by_cell:
            name = self._table.name(cell)
            numbered = self._by_number.get(name.lstrip("0"), [])
            if name_key(name) not in self._by_key and len(numbered) == 1:
                self._table.remark("A bare number was read as the one name that has it.")
                name = numbered[0]
            self._by_cell[cell] = self._by_key.setdefault(name_key(name), name)
        return self._by_cell[cell]


class _Moments:
    """Puts together a moment's date and time, from one column or two."""

    def __init__(self, table: Table, zone: ZoneInfo | None) -> None:
        self._table, self._zone = table, zone
        spellings = [f"{name}{part}" for name in MOMENTS for part in ("", "_date", "_time")]
        self._dates = Dates(table, ["date", *spellings])
        self._offsets: dict[tuple[date, int], timedelta | None] = {}
        self._with_offset: set[bool] = set()
        # For each moment: the column with its time, and that with its own date, if any.
        self.sources: dict[str, tuple[str, str | None]] = {}
        for name in MOMENTS:
            there = [
                each for each in (f"{name}_time", name, f"{name}_date") if each in table.columns
            ]
            if there:
                self.sources[name] = there[0], there[-1] if len(there) > 1 else None

    def read(self, number: int, row: Row, name: str, departed: datetime | None) -> datetime | None:
        column, date_column = self.sources[name]
        place = self._table.columns[column]
        cell = row[place.index]
        if isinstance(cell, str) and _ISO.fullmatch(cell) and place.unit != "utc":
            try:
                moment = datetime.fromisoformat(cell)
            except ValueError:
                pass
            else:
                if EARLIEST_YEAR <= moment.year <= LATEST_YEAR:
                    return self._in_utc(number, column, moment, departed)
        if isinstance(cell, str) and cell.strip().lower() in _NOT_KNOWN:
            return None
        at = column
        try:
            day, time_of_day, offset = self._dates.read(cell)
            if time_of_day is None:
                raise Refusal(f"{quoted(cell)} has no time of day.")
            if day is None and date_column and self._table.cell(row, date_column) != "":
                at = date_column
                day = self._day_in(row, at)
            elif day is None and departed is None:
                at = date_column or ("date" if "date" in self._table.columns else column)
                day = self._day_in(row, at)
        except Refusal as refusal:
            raise self._table.fault(number, at, refusal) from None
        offset = offset or (UTC if place.unit == "utc" else None)
        if day is not None:
            moment = datetime.combine(day, time(), offset) + time_of_day
            return self._in_utc(number, column, moment, departed)
        assert departed
        return self._near(number, name, departed, time_of_day, offset)

    def _day_in(self, row: Row, column: str) -> date:
        cell = self._table.cell(row, column)
        day = None if cell == "" else self._dates.read(cell).day
        if day is None:
            raise Refusal(f"there is no date in {quoted(cell)}, and the trip needs one.")
        return day

    def _near(
        self, number: int, name: str, departed: datetime, face: timedelta, offset: timezone | None
    ) -> datetime:
        """The moment that a bare time of day means, on the departure's day or one beside it."""
        left = departed.astimezone(offset or self._zone or UTC).replace(tzinfo=offset)
        moment = datetime.combine(left.date(), time(), offset) + face
        if name == "planned":
            moment += round((left - moment) / DAY) * DAY
        elif moment < left and moment + DAY - left <= _LONGEST_NIGHT:
            moment += DAY
            self._table.remark("a time before the departure was read as the next day's.", number)
        return self._in_utc(number, self.sources[name][0], moment, departed)

    def _in_utc(
        self, number: int, column: str, moment: datetime, departed: datetime | None
    ) -> datetime:
        zone = self._zone
        if zone is None:
            self._with_offset.add(moment.tzinfo is not None)
            if len(self._with_offset) > 1:
                cause = "some times have an offset and some don't. Give the zone with --timezone."
                raise self._table.fault(number, column, cause)
        if moment.tzinfo:
            return moment.astimezone(UTC)
        if zone is None:
            return _EPOCH + (moment - _BARE_EPOCH)
        hour = moment.date(), moment.hour
        if hour not in self._offsets:
            ends = (
                moment.replace(minute=minute, fold=fold) for minute in (0, 59) for fold in (0, 1)
            )
            offsets = {zone.utcoffset(end) for end in ends}
            self._offsets[hour] = offsets.pop() if len(offsets) == 1 else None
        if (offset := self._offsets[hour]) is not None:
            # Several times quicker than asking the zone again.
            return _EPOCH + (moment - _BARE_EPOCH - offset)
        self._table.remark("the clocks changed at this time, so it may be an hour off.", number)
        first, second = (moment.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))
        return second if departed and first <= departed < second else first


def read_trips(table: Table, yard: Yard | None) -> TripFile:
    """Times with no offset are in the zone given, or the yard's. With neither, in UTC."""
    moments = _Moments(table, table.hints.zone or (yard.zone if yard else None))
    optional = [name for name in ("loaded", "unloaded", "planned") if name in moments.sources]
    trucks = Names(table, yard.group_of if yard else ())
    landings = Names(table, yard.landing_named if yard else ())
    numbers = Numbers(table, ["tonnes"])
    weights: dict[Cell, float | None] = {}
    index = {name: column.index for name, column in table.columns.items()}
    found = TripFile()
    for number, row in table.rows():
        column, tonnes, empty = "truck", None, False
        try:
            truck = trucks.read(row[index[column]]) if column in index else ""
            landing = landings.read(row[index[column := "landing"]])
            if (column := "tonnes") in index:
                cell = row[index[column]]
                if cell not in weights:
                    weights[cell] = _weight(numbers, cell)
                tonnes = weights[cell]
                if tonnes is None and cell_text(cell):
                    table.remark(f"{quoted(cell)} was read as not weighed.", number)
            if (column := "empty") in index:
                empty = _flag(row[index[column]])
        except Refusal as refusal:
            raise table.fault(number, column, refusal) from None
        departed = moments.read(number, row, "departed", None)
        if departed is None:
            raise table.fault(number, moments.sources["departed"][0], "can't be empty.")
        arrived = moments.read(number, row, "arrived", departed)
        trip = PastTrip(truck, landing, departed, arrived or departed, tonnes=tonnes, empty=empty)
        trip.row = number
        for name in optional:
            setattr(trip, name, moments.read(number, row, name, departed))
        (found.trips if arrived else found.unfinished).append(trip)
    return found


def _weight(numbers: Numbers, cell: Cell) -> float | None:
    if cell_text(cell).lower() in _NOT_KNOWN:
        return None
    tonnes = numbers.read(cell, "tonnes")
    if tonnes > _MOST_TONNES:
        raise Refusal(
            f'{tonnes:g} tonnes is no load. For kilograms, head the column "weight (kg)".'
        )
    return tonnes


def _flag(cell: Cell) -> bool:
    word = cell_text(cell).lower()
    if word not in _FLAGS:
        raise Refusal(f"must be yes or no, not {quoted(cell)}.")
    return _FLAGS[word]
