"""A grid of cells before anything is known of its meaning, and what the user says about it."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from haulboard.engine.model.units import Units
from haulboard.engine.refusal import Refusal

# Past these, a file would not fit in a gigabyte of memory.
MOST_TABLE_BYTES = 150_000_000
MOST_ROWS = 1_100_000
MOST_COLUMNS = 1_000
MOST_WORKBOOK_CELLS = 6_000_000
MOST_UNPACKED_BYTES = 400_000_000
# What stands for a byte that is no character.
DAMAGE = "\ufffd"
_MOST_FAULTS_LISTED, _MOST_ROWS_NAMED = 100, 20
_ODS_TIME = re.compile(r"PT(\d{1,6})H(\d\d?)M(\d\d?(?:\.\d+)?)S", re.ASCII)
_NOT_KNOWN = frozenset({"", "-", "--", "–", "—", "n/a", "na", "null", "none"})


@dataclass(frozen=True)
class ErrorCell:
    """A formula that failed. The same letters typed as text are a name like any other."""

    word: str

    def __str__(self) -> str:
        return self.word


Cell = str | int | float | date | datetime | time | timedelta | ErrorCell


class DoubtfulRow(list[Cell]):
    """A row that could not be split as it stood. If it was mended, its cells can be used."""

    def __init__(self, cells: Iterable[Cell], cause: str, *, mended: bool) -> None:
        super().__init__(cells)
        self.cause, self.mended = cause, mended


class CutRow(list[Cell]):
    """The cells that follow zero bytes in a line. Whatever stood before them is lost."""


class Ambiguous(Refusal):
    """The file can be read in two ways, which a flag must settle. No one row is at fault."""


class RowFault(Refusal):
    """One row can't be read. The others may be sound."""

    def __init__(self, row: int, cause: str, heading: str | None = None) -> None:
        self.row = row
        self.cause = f"column {heading}: {cause}" if heading else cause
        super().__init__(f"row {row}{',' if heading else ':'} {self.cause}")


def rows_named(rows: Sequence[int], most: int = 3) -> str:
    rows = list(dict.fromkeys(rows))
    more = f" and {len(rows) - most:,} more" if len(rows) > most else ""
    return f"Row{'s' * (len(rows) > 1)} {', '.join(map(str, rows[:most]))}{more}"


def faults_listed(faults: Iterable[RowFault]) -> list[str]:
    """A line for each thing that is wrong, with the rows in which it is."""
    alike: dict[str, list[RowFault]] = {}
    for fault in sorted(faults, key=lambda fault: fault.row):
        alike.setdefault(fault.cause, []).append(fault)
    lines, groups = [], list(alike.values())
    for first, *others in groups[:_MOST_FAULTS_LISTED]:
        lines.append(str(first))
        if others:
            lines[-1] += f" {rows_named([each.row for each in others], _MOST_ROWS_NAMED)} too."
    if rest := sorted(each.row for group in groups[_MOST_FAULTS_LISTED:] for each in group):
        lines.append(f"{rows_named(rest, _MOST_ROWS_NAMED).lower()}: more faults.")
    return lines


def refuse_all(faults: Sequence[RowFault]) -> None:
    """So that a file can be mended in one sitting."""
    if faults:
        raise Refusal("\n".join(faults_listed(faults)))


@dataclass(frozen=True)
class Sheet:
    """A worksheet, or a text file split at one of the separators that it might use."""

    rows: Callable[[], Iterator[Sequence[Cell]]]
    height: Callable[[], int]
    name: str | None = None
    separator: str | None = None
    # The day that a spreadsheet's serial numbers count from.
    day_zero: date = date(1899, 12, 30)
    may_be_damaged: bool = False

    def elapsed(self, cell: Cell) -> timedelta | None:
        """The time in a cell formatted as one. From 24:00 it comes as a date, or as ods text."""
        if isinstance(cell, timedelta):
            return cell
        if isinstance(cell, str) and (parts := _ODS_TIME.fullmatch(cell)):
            return timedelta(hours=int(parts[1]), minutes=int(parts[2]), seconds=float(parts[3]))
        if isinstance(cell, time):
            return datetime.combine(date.min, cell) - datetime.combine(date.min, time())
        if not isinstance(cell, date) or cell.year != max(1900, self.day_zero.year):
            return None
        moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        # Excel counts a 29 February 1900, which puts its first dates a day off the later ones.
        return moment - datetime.combine(max(self.day_zero, date(1899, 12, 31)), time())


@dataclass(frozen=True, kw_only=True)
class Hints:
    """Answers to what a file leaves open. Each has a flag, which refusals name."""

    # Pairs of a heading in the file and the column that it stands for, in either order.
    columns: tuple[tuple[str, str], ...] = ()
    day_first: bool | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    zone: ZoneInfo | None = None
    # The unit of weights that name none.
    weights: str | None = None
    # The yard's own, for figures that name none.
    units: Units = Units.METRIC
    # "clock" or "hours": what a time such as 6.25 means.
    dotted_times: str | None = None
    # The flags are for two files, so a heading or a worksheet may be in the other one.
    is_shared: bool = False


def cell_text(cell: Cell) -> str:
    """A cell as its spreadsheet would show it: truck 12 is not truck 12.0."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).strip()


def is_not_known(cell: Cell) -> bool:
    """An empty cell, or one of the ways in which people say that they have no value."""
    return isinstance(cell, str) and cell.strip().lower() in _NOT_KNOWN
