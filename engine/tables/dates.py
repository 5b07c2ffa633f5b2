"""Dates and times of day in a table, however they are spelt."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import cached_property, lru_cache
from typing import NamedTuple

from haulboard.engine.limits import EARLIEST_YEAR, LATEST_YEAR
from haulboard.engine.model.workday import DAY, MINUTE
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.dotted_times import DOTTED, DottedTimes
from haulboard.engine.tables.layouts import heading_key
from haulboard.engine.tables.sheet import Ambiguous, Cell, ErrorCell, cell_text
from haulboard.engine.tables.table import Table
from haulboard.engine.text.times import parse_clock_face
from haulboard.engine.text.words import quoted

# English, French, German and Spanish.
_MONTH_NAMES = (
    "january janvier januar enero",
    "february fevrier februar febrero",
    "march mars marz marzo mrz",
    "april avril abril",
    "may mai mayo",
    "june juin juni junio",
    "july juillet juli julio",
    "august aout agosto",
    "september septembre septiembre",
    "october octobre oktober octubre",
    "november novembre noviembre",
    "december decembre dezember diciembre",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, 5, 99)
    if name[:length] != "jui"
}
_ENDS_IN_TIME = re.compile(
    r"(?:(?P<date>.*?)(?:,? at |,? +|(?<=\d)[t_]))?"
    r"(?P<face>\d\d?[:h.]\d\d)(?:[:.](?P<seconds>[0-5]\d)(?:[.,]\d+)?)? ?(?P<half>[ap]\.?m?\.?)?"
    r" ?(?P<offset>z|utc|gmt|(?:utc|gmt)?[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?|(?:utc|gmt)[+-]\d)?",
    re.ASCII,
)
_YEAR_LAST = re.compile(r"(?:[a-z]+,? )?(\d\d?)[-/. ] ?(\d\d?)[-/. ] ?(\d{4}|\d\d)(?!\d)", re.ASCII)
_YEAR_FIRST = re.compile(
    r"(\d{4})[-/.年 ] ?(\d\d?)[-/.月 ] ?(\d\d?)日?|(\d{4})(\d\d)(\d\d)", re.ASCII
)
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?", re.ASCII)
_FRACTION = re.compile(r"[01](?:[.,]\d+)?", re.ASCII)
_ORDER_IN_HEADING = re.compile(r"(?<![-/.\w])(?:(dd?\Wmm?)|mm?\Wdd?)")
_BARE_TIME = re.compile(r"\d\d?:.*")
_MIDNIGHT = timedelta()
# What databases and spreadsheets write for a date that was never filled in.
# A workbook has no other way to say 24:00.
_FIRST_DAY = "1900-01-01"
_ZERO_OR_MIDNIGHT = ("0", "00:00:00", _FIRST_DAY)
_ZERO_DATE = re.compile(
    r"(?:0000-00-00|(?:0001|1970)-01-01|1899-12-3[01]|1900-01-0[01]|(?:12-3[01]|3[01]-12)-1899"
    r"|0?[01]-0?[01]-(?:1900|000[01])|(?:0?0-0?[01]|0?1-0?0)-00)"
    r"(?:[ t](?:0?0:00(?::00(?:-0+)?)?z?|12:00(?::00)? am))?"
)


class Stamp(NamedTuple):
    """What one cell says. Any part may be missing."""

    day: date | None
    time_of_day: timedelta | None = None
    offset: timezone | None = None


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text[:80]).lower().split())


def _year(digits: str) -> int:
    return int(digits) + (0 if len(digits) > 2 else 2000 if int(digits) < 71 else 1900)


def _to_the_second(elapsed: timedelta) -> timedelta:
    return timedelta(seconds=round(elapsed.total_seconds()))


def _has_date_and_time(cell: Cell) -> bool:
    if isinstance(cell, datetime):
        return cell.year >= EARLIEST_YEAR
    if isinstance(cell, timedelta):
        return False
    return bool(re.fullmatch(r"\d{5}[.,]0*[1-9]\d*|.{6,}[ T]\d\d?:\d\d.*", cell_text(cell)[:80]))


@lru_cache(maxsize=4096)
def _face(text: str) -> timedelta:
    # Timetables count on past midnight, as in 25:10.
    if late := re.fullmatch(r"(2[4-9]|3\d|4[0-7]):([0-5]\d)", text):
        return timedelta(hours=int(late[1]), minutes=int(late[2]))
    return parse_clock_face(text) * MINUTE


def _offset(text: str | None) -> timezone | None:
    if not text:
        return None
    digits = re.sub(r"\D", "", text).zfill(2).ljust(4, "0")
    ahead = timedelta(hours=int(digits[:2]), minutes=int(digits[2:]))
    return timezone(-ahead if "-" in text else ahead) if ahead else UTC


class Dates:
    """Reads the given columns. One date such as 31/01/2026 settles the order for them all."""

    def __init__(self, table: Table, columns: Iterable[str]) -> None:
        self._table, self._columns = table, [name for name in columns if name in table.columns]
        self._days: dict[str, date] = {}
        self._dotted = DottedTimes(table, self._columns)
        self._zero_is_no_date: dict[tuple[str, str], bool] = {}
        # The halves of cells already read, as they were written. A long file has few of each.
        self._heads: dict[str, date | None] = {}
        self._tails: dict[str, tuple[timedelta | None, timezone | None]] = {}

    def read(self, cell: Cell) -> Stamp:
        if not isinstance(cell, str):
            return self._checked(cell)
        colon = cell.find(":")
        cut = len(cell) if colon < 0 else cell.rfind(" ", 0, colon) + 1
        head, tail = cell[:cut], cell[cut:]
        if head in self._heads and tail in self._tails:
            return Stamp(self._heads[head], *self._tails[tail])
        stamp = self._checked(cell)
        # Only where the head has all of the date, and the tail all of the time.
        if (bool(head), bool(tail)) == (stamp.day is not None, stamp.time_of_day is not None) and (
            not tail or _BARE_TIME.fullmatch(tail)
        ):
            self._heads[head], self._tails[tail] = stamp.day, stamp[1:]
        return stamp

    def is_zero(self, cell: Cell, column: str) -> bool:
        """Whether a cell holds the date that stands for none. Among bare times it is midnight."""
        text = cell_text(cell).lower()
        if "20" in text:
            # Most cells have a year of this century, and no zero date has these digits.
            return False
        if text not in _ZERO_OR_MIDNIGHT or (text == _FIRST_DAY and isinstance(cell, str)):
            return bool(_ZERO_DATE.fullmatch(text.replace("/", "-").replace(".", "-")))
        if (column, text) not in self._zero_is_no_date:
            self._zero_is_no_date[column, text] = self._holds_dates(column, text)
        return self._zero_is_no_date[column, text]

    def _holds_dates(self, column: str, zero: str) -> bool:
        cells = set(self._table.cells_in([column]))
        others = [cell for cell in cells if cell_text(cell) not in (*_ZERO_OR_MIDNIGHT, "")]
        if column.endswith("date") or any(map(_has_date_and_time, others)):
            return True
        return not others and zero != _FIRST_DAY and self._has_times

    def _checked(self, cell: Cell) -> Stamp:
        try:
            stamp = self._stamp(cell)
        except (ValueError, OverflowError):
            stamp = None
        if stamp is None or (stamp.day and not EARLIEST_YEAR <= stamp.day.year <= LATEST_YEAR):
            raise Refusal(f"{quoted(cell)} is not a date or time, such as 2027-01-11 09:40.")
        return stamp

    def _stamp(self, cell: Cell) -> Stamp | None:
        if (elapsed := self._table.sheet.elapsed(cell)) is not None:
            return Stamp(None, _to_the_second(elapsed)) if _MIDNIGHT <= elapsed < 2 * DAY else None
        if isinstance(cell, str):
            return self._written(_plain(cell))
        if isinstance(cell, datetime):
            return Stamp(cell.date(), _to_the_second(cell - datetime.combine(cell, time())))
        if isinstance(cell, date):
            return self._whole_day(cell)
        if isinstance(cell, bool | time | timedelta | ErrorCell):
            return None
        return self._written(cell_text(round(cell, 10)))

    def _whole_day(self, day: date) -> Stamp:
        """A spreadsheet keeps midnight as a bare date, so among times that is what it means."""
        return Stamp(day, _MIDNIGHT if self._has_times else None)

    def _serial(self, days: float) -> Stamp:
        # Few decimals leave a time some seconds off its minute.
        whole, seconds = divmod(round(days * 86_400), 86_400)
        if round(days, 4) == days:
            nearest = round(seconds / 60) * 60
            seconds = nearest if abs(nearest - seconds) <= 5 else seconds
        if days < 2:
            return Stamp(None, timedelta(days=whole, seconds=seconds))
        day = self._table.sheet.day_zero + whole * DAY
        return Stamp(day, timedelta(seconds=seconds)) if seconds else self._whole_day(day)

    def _written(self, text: str) -> Stamp | None:
        if _SERIAL.fullmatch(text) or (_FRACTION.fullmatch(text) and self._has_fractions):
            return self._serial(float(text.replace(",", ".")))
        if DOTTED.fullmatch(text):
            time_of_day = self._dotted.read(text)
            return None if time_of_day is None else Stamp(None, time_of_day)
        if re.fullmatch(r"4[89]|5\d", text):
            text = text.zfill(4)
        match = None if _YEAR_LAST.fullmatch(text) else _ENDS_IN_TIME.fullmatch(text)
        if match:
            written = match["face"] + (match["half"] or "")
            if DOTTED.fullmatch(written) and not match["seconds"] and self._dotted.may_be_hours:
                face = self._dotted.read(written) or _face(written)
            else:
                face = _face(written)
            if match["seconds"]:
                face += timedelta(seconds=int(match["seconds"]))
            day = self._day(match["date"]) if match["date"] else None
            return Stamp(day, face, _offset(match["offset"]))
        if bare := re.fullmatch(r"(?:(.{8,}) )?(\d\d?[0-5]\d|\d\d? ?[ap]m)", text, re.ASCII):
            if not bare[1]:
                return Stamp(None, _face(bare[2]))
            if _YEAR_LAST.fullmatch(bare[1]) or _YEAR_FIRST.fullmatch(bare[1]):
                return Stamp(self._day(bare[1]), _face(bare[2]))
        return Stamp(self._day(text))

    def _day(self, text: str) -> date:
        if text not in self._days:
            self._days[text] = self._new_day(text)
        return self._days[text]

    def _new_day(self, text: str) -> date:
        if match := _YEAR_FIRST.fullmatch(text):
            return date(*(int(part) for part in match.groups() if part))
        if match := _YEAR_LAST.fullmatch(text):
            return self._day_or_month_first(text, int(match[1]), int(match[2]), _year(match[3]))
        words = [heading_key(word) for word in re.findall(r"[^\W\d_]{3,}", text)]
        months = [_MONTHS[word] for word in words if word in _MONTHS]
        numbers = re.findall(r"[0-9]+", text)
        if not months or len(numbers) != 2 or len(words) > 2:
            raise ValueError(text)
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return date(_year(year), months[-1], int(day))

    def _day_or_month_first(self, text: str, first: int, second: int, year: int) -> date:
        if first == second or min(first, second) > 12 or not (first and second):
            return date(year, second, first)
        if self._day_first is None:
            raise Ambiguous(
                f"{quoted(text)} is ambiguous: day and month could be either way round. "
                "Say which with --day-first or --month-first."
            )
        day, month = (first, second) if self._day_first else (second, first)
        if month > 12:
            order = "day" if self._day_first else "month"
            why = "you said" if self._table.hints.day_first is not None else "in the other dates"
            raise Refusal(f"{quoted(text)} is not a date with the {order} first, as {why}.")
        found = date(year, month, day)
        if not self._days and str(year) not in text:
            self._table.remark(f"Read {quoted(text)} as {day} {found:%B %Y}.")
        return found

    @cached_property
    def _day_first(self) -> bool | None:
        if self._table.hints.day_first is not None:
            return self._table.hints.day_first
        for cell in self._table.cells_in(self._columns):
            match = _YEAR_LAST.match(_plain(cell)) if isinstance(cell, str) else None
            if match and (int(match[1]) > 12) != (int(match[2]) > 12):
                return int(match[1]) > 12
        for name in self._columns:
            if spelt := _ORDER_IN_HEADING.search(self._table.columns[name].unit):
                return bool(spelt[1])
        return None

    @cached_property
    def _has_times(self) -> bool:
        return any(map(_has_date_and_time, self._table.cells_in(self._columns)))

    @cached_property
    def _has_fractions(self) -> bool:
        """Whether 0.25 is a quarter of a day: then no time is a number from 2 up."""
        if self._table.hints.dotted_times:
            return False
        texts = set(filter(DOTTED.fullmatch, map(cell_text, self._table.cells_in(self._columns))))
        if not all(map(_FRACTION.fullmatch, texts)):
            return False
        if not self._table.sheet.separator and all(text[0] == "0" for text in texts):
            return True
        return any(re.fullmatch(r"0[.,]\d{3,}", text) for text in texts)
