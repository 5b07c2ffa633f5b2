"""Dates and times of day in a table, however they are spelt."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import cached_property, lru_cache
from typing import NamedTuple

from haulboard.engine.limits import EARLIEST_YEAR, LATEST_YEAR
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.layouts import heading_key
from haulboard.engine.tables.sheet import Cell
from haulboard.engine.tables.table import Table
from haulboard.engine.text.times import parse_clock_face
from haulboard.engine.text.words import quoted
from haulboard.engine.yard.workday import DAY, MINUTE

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
    r" ?(?P<offset>z|utc|gmt|(?:utc|gmt)?[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?",
    re.ASCII,
)
_YEAR_LAST = re.compile(r"(?:[a-z]+,? )?(\d\d?)[-/. ] ?(\d\d?)[-/. ] ?(\d{4}|\d\d)(?!\d)", re.ASCII)
_YEAR_FIRST = re.compile(
    r"(\d{4})[-/.年 ] ?(\d\d?)[-/.月 ] ?(\d\d?)日?|(\d{4})(\d\d)(\d\d)", re.ASCII
)
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?|0[.,]\d+", re.ASCII)
_BARE_TIME = re.compile(r"\d\d?:.*")
_MIDNIGHT = timedelta()


class Stamp(NamedTuple):
    """What one cell says. Any part may be missing."""

    day: date | None
    time_of_day: timedelta | None = None
    offset: timezone | None = None


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text[:80]).lower().split())


def _year(digits: str) -> int:
    return int(digits) + (0 if len(digits) > 2 else 2000 if int(digits) < 71 else 1900)


def _since_midnight(face: time | datetime) -> timedelta:
    seconds = face.second + round(face.microsecond / 1e6)
    return timedelta(hours=face.hour, minutes=face.minute, seconds=seconds)


@lru_cache(maxsize=4096)
def _face(text: str) -> timedelta:
    return parse_clock_face(text) * MINUTE


def _offset(text: str | None) -> timezone | None:
    if not text:
        return None
    digits = re.sub(r"\D", "", text).ljust(4, "0")
    ahead = timedelta(hours=int(digits[:2]), minutes=int(digits[2:]))
    return timezone(-ahead if "-" in text else ahead) if ahead else UTC


class Dates:
    """Reads the given columns. One date such as 31/01/2026 settles the order for them all."""

    def __init__(self, table: Table, columns: Iterable[str]) -> None:
        self._table, self._columns = table, [name for name in columns if name in table.columns]
        self._days: dict[str, date] = {}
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

    def _checked(self, cell: Cell) -> Stamp:
        try:
            stamp = self._stamp(cell)
        except (ValueError, OverflowError):
            stamp = None
        if stamp is None or (stamp.day and not EARLIEST_YEAR <= stamp.day.year <= LATEST_YEAR):
            raise Refusal(f"{quoted(cell)} is not a date or time, such as 2027-01-11 09:40.")
        return stamp

    def _stamp(self, cell: Cell) -> Stamp | None:
        if isinstance(cell, str):
            return self._written(_plain(cell))
        if isinstance(cell, datetime):
            return Stamp(cell.date(), _since_midnight(cell))
        if isinstance(cell, date):
            return self._whole_day(cell)
        if isinstance(cell, time):
            return Stamp(None, _since_midnight(cell))
        if isinstance(cell, timedelta):
            return Stamp(None, cell) if _MIDNIGHT <= cell < 2 * DAY else None
        if isinstance(cell, bool):
            return None
        if 0 <= cell < 1 or 10_000 <= cell < 100_000:
            return self._serial(cell)
        return self._written(f"{int(cell):04}") if cell == int(cell) else None

    def _whole_day(self, day: date) -> Stamp:
        """A spreadsheet keeps midnight as a bare date, so among times that is what it means."""
        return Stamp(day, _MIDNIGHT if self._has_times else None)

    def _serial(self, days: float) -> Stamp:
        # Few decimals leave a time some seconds off its minute.
        whole, seconds = divmod(round(days * 86_400), 86_400)
        if round(days, 4) == days:
            nearest = round(seconds / 60) * 60
            seconds = nearest if abs(nearest - seconds) <= 5 else seconds
        if days < 1:
            return Stamp(None, timedelta(seconds=seconds))
        day = self._table.sheet.day_zero + whole * DAY
        return Stamp(day, timedelta(seconds=seconds)) if seconds else self._whole_day(day)

    def _written(self, text: str) -> Stamp | None:
        if _SERIAL.fullmatch(text) and (len(text) != 4 or self._has_fractions):
            return self._serial(float(text.replace(",", ".")))
        match = None if _YEAR_LAST.fullmatch(text) else _ENDS_IN_TIME.fullmatch(text)
        if match:
            face = _face(match["face"] + (match["half"] or ""))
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
            raise Refusal(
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
            if spelt := re.match(r"(dd\Wmm)|mm\Wdd", self._table.columns[name].unit):
                return bool(spelt[1])
        return None

    @cached_property
    def _has_times(self) -> bool:
        return any(
            isinstance(cell, datetime) or re.fullmatch(r"\d{5}[.,]0*[1-9]\d*", str(cell).strip())
            for cell in self._table.cells_in(self._columns)
        )

    @cached_property
    def _has_fractions(self) -> bool:
        """Whether 0.25 is a quarter of a day, rather than 25 minutes past midnight."""
        cells = self._table.cells_in(self._columns)
        return any(re.fullmatch(r"0[.,]\d{3,}", str(cell).strip()) for cell in cells)
