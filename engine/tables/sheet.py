"""A grid of cells before anything is known of its meaning, and what the user says about it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

# Past these, a file would not fit in a gigabyte of memory.
MOST_TABLE_BYTES = 150_000_000
MOST_ROWS = 1_100_000
MOST_COLUMNS = 1_000
MOST_WORKBOOK_CELLS = 6_000_000
MOST_UNPACKED_BYTES = 400_000_000

Cell = str | int | float | date | datetime | time | timedelta


@dataclass(frozen=True)
class Sheet:
    """A worksheet, or a text file split at one of the separators that it might use."""

    rows: Callable[[], Iterator[Sequence[Cell]]]
    height: Callable[[], int]
    name: str | None = None
    separator: str | None = None
    # The day that a spreadsheet's serial numbers count from.
    day_zero: date = date(1899, 12, 30)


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


def cell_text(cell: Cell) -> str:
    """A cell as its spreadsheet would show it: truck 12 is not truck 12.0."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).strip()
