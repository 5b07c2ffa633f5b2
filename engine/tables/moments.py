"""Moments in a table, put together from its dates, times and zones."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo

from haulboard.engine.limits import EARLIEST_YEAR, LATEST_YEAR
from haulboard.engine.model.workday import DAY, HOUR
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.columns import in_quotes, map_flag
from haulboard.engine.tables.dates import Dates
from haulboard.engine.tables.layouts import MOMENTS
from haulboard.engine.tables.sheet import Ambiguous, Cell, is_not_known
from haulboard.engine.tables.table import Row, Table
from haulboard.engine.tables.time_headings import TimeHeading, read_time_heading
from haulboard.engine.text.words import quoted

# With no date of its own, a time before the departure is after midnight, unless it is a slip.
_LONGEST_NIGHT = 16 * HOUR
_ISO = re.compile(
    r"\d{4}-\d\d-\d\d[T ](?:[01]\d|2[0-3]):\d\d(?::\d\d)?(?:[+-]\d\d:\d\d)?", re.ASCII
)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_BARE_EPOCH = _EPOCH.replace(tzinfo=None)


@dataclass(frozen=True)
class Source:
    """The columns that one moment comes from."""

    column: str
    date_column: str | None
    heading: TimeHeading


def _goes_by(zone: tzinfo | None, moment: datetime, short_names: str) -> bool:
    """Whether a zone has one of these names then. ET is either of EST and EDT."""
    names = {(moment.replace(tzinfo=zone, fold=fold).tzname() or "").lower() for fold in (0, 1)}
    names |= {re.sub("[sd]t$", "t", name) for name in names}
    return not names.isdisjoint(short_names.split())


class Moments:
    """Times are in their own offset, or their heading's zone, or `zone`. With none, in UTC.

    `default_day` is the day of a bare time in a table that has no dates.
    """

    def __init__(
        self,
        table: Table,
        zone: tzinfo | None,
        names: Sequence[str] = MOMENTS,
        default_day: date | None = None,
    ) -> None:
        self._table, self._zone, self._default_day = table, zone, default_day
        spellings = [f"{name}{part}" for name in names for part in ("", "_date", "_time")]
        self._dates = Dates(table, ["date", *spellings])
        self._offsets: dict[tuple[tzinfo, date, int], timedelta | None] = {}
        self._with_offset: set[bool] = set()
        # Rows that were put on `default_day`; and the rows and columns in an hour that is repeated.
        self.undated: set[int] = set()
        self.repeated: set[tuple[int, str]] = set()
        self.sources: dict[str, Source] = {}
        for name in names:
            spelt = (f"{name}_time", name, f"{name}_date")
            if there := [each for each in spelt if each in table.columns]:
                date_column = there[-1] if len(there) > 1 else None
                self.sources[name] = Source(there[0], date_column, self._heading(there))
        zoned = (each for each in self.sources.values() if each.heading.zone)
        self._zoned = None if table.hints.zone else next(zoned, None)

    def _heading(self, columns: Sequence[str]) -> TimeHeading:
        """What the nearest heading says that names a zone at all, or else the table's title."""
        table = self._table
        units = [table.columns[each].unit for each in (*columns, "date") if each in table.columns]
        headings = map(read_time_heading, [*units, table.zone_in_title])
        return next((h for h in headings if h.names_a_zone or h.is_local), TimeHeading())

    def read(self, number: int, row: Row, name: str, after: datetime | None) -> datetime | None:
        """In UTC, or None if the cell has none. A bare time is on `after`'s day, or the next."""
        source = self.sources[name]
        cell = row[self._table.columns[source.column].index]
        if isinstance(cell, str) and _ISO.fullmatch(cell):
            try:
                moment = datetime.fromisoformat(cell)
            except ValueError:
                pass
            else:
                if EARLIEST_YEAR <= moment.year <= LATEST_YEAR:
                    return self._in_utc(number, source, moment, after)
        if is_not_known(cell) or self._dates.is_zero(cell, source.column):
            return None
        at = source.column
        try:
            day, time_of_day, offset = self._dates.read(cell)
            if time_of_day is None:
                raise Refusal(f"{quoted(cell)} has no time of day.")
            own_date = self._table.cell(row, source.date_column or "")
            if day is None and source.date_column and own_date != "":
                at = source.date_column
                if self._dates.is_zero(own_date, at):
                    return None
                day = self._day_in(own_date)
                # Past 24:00 beside the next day's date, the day has been counted already.
                if after and time_of_day >= DAY and day > self._local(source, after).date():
                    time_of_day -= DAY
            elif day is None and after is None:
                shared = "date" if "date" in self._table.columns else None
                at = source.date_column or shared or at
                is_dateless = at == source.column and self._default_day
                day = self._default_day if is_dateless else self._day_in(self._table.cell(row, at))
                self.undated.update([number] if is_dateless else [])
        except Refusal as refusal:
            raise self._table.fault(number, at, refusal) from None
        if day is not None:
            moment = datetime.combine(day, time(), offset) + time_of_day
            return self._in_utc(number, source, moment, after)
        assert after
        return self._near(number, name, after, time_of_day, offset)

    def _day_in(self, cell: Cell) -> date:
        day = None if cell == "" else self._dates.read(cell).day
        if day is None:
            raise Refusal(f"there is no date in {quoted(cell)}, and the row needs one.")
        return day

    def _local(self, source: Source, moment: datetime) -> datetime:
        return moment.astimezone(source.heading.zone or self._zone or UTC)

    def _near(
        self, number: int, name: str, after: datetime, face: timedelta, offset: tzinfo | None
    ) -> datetime:
        """The moment that a bare time of day means, on the departure's day or one beside it."""
        source = self.sources[name]
        left = after.astimezone(offset) if offset else self._local(source, after)
        left = left.replace(tzinfo=offset)
        moment = datetime.combine(left.date(), time(), offset) + face
        if name == "planned":
            moment += round((left - moment) / DAY) * DAY
        elif moment < left and moment + DAY - left <= _LONGEST_NIGHT:
            moment += DAY
            self._table.remark("a time before the row's first was read as the next day's.", number)
        elif face >= DAY and moment - left >= DAY:
            # The departure was itself past midnight.
            moment -= DAY
        return self._in_utc(number, source, moment, after)

    def _zone_of(self, source: Source, moment: datetime) -> tzinfo | None:
        """Of a time with no offset. It is refused where the headings leave a doubt."""
        heading, table = source.heading, self._table
        if heading.zone:
            return heading.zone
        if heading.short_name:
            if table.hints.zone or _goes_by(self._zone, moment, heading.short_name):
                return self._zone
            raise Ambiguous(
                f"{heading.short_name.upper()} is not known as the yard's time on "
                f"{moment:%Y-%m-%d}. Name the zone, as in --timezone America/Vancouver."
            )
        if self._zoned and not (heading.is_local and self._zone):
            other, own = (table.columns[each.column] for each in (self._zoned, source))
            flag = map_flag(own.heading, f"{own.name} ({self._zoned.heading.zone})")
            raise Ambiguous(
                f"{in_quotes(other.heading)} has a zone, and this has none.\n"
                f"If it is the same give {flag}, or else --timezone ZONE."
            )
        return self._zone

    def _in_utc(
        self, number: int, source: Source, moment: datetime, after: datetime | None
    ) -> datetime:
        try:
            zone = moment.tzinfo or self._zone_of(source, moment)
            if self._zone is None:
                self._with_offset.add(zone is not None)
                if len(self._with_offset) > 1:
                    cause = "some times have an offset and some don't."
                    raise Ambiguous(f"{cause} Give the zone with --timezone.")
        except Ambiguous as doubt:
            raise self._table.fault(number, source.column, doubt) from None
        if moment.tzinfo:
            return moment.astimezone(UTC)
        if (offset := self._steady_offset(zone or UTC, moment)) is not None:
            # Several times quicker than asking the zone again.
            return _EPOCH + (moment - _BARE_EPOCH - offset)
        self._table.remark("the clocks changed at this time, so it may be an hour off.", number)
        first, second = (moment.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))
        self.repeated.update([(number, source.column)] if first < second else [])
        return second if after and first <= after < second else first

    def _steady_offset(self, zone: tzinfo, moment: datetime) -> timedelta | None:
        """The zone's offset, unless its clocks change in that hour."""
        hour = zone, moment.date(), moment.hour
        if hour not in self._offsets:
            ends = (moment.replace(minute=at, fold=fold) for at in (0, 59) for fold in (0, 1))
            offsets = {zone.utcoffset(end) for end in ends}
            self._offsets[hour] = offsets.pop() if len(offsets) == 1 else None
        return self._offsets[hour]
