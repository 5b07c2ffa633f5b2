"""What calamine does not tell of a worksheet: its true size, its errors and its merged cells."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.sheet import (
    MOST_ROWS,
    MOST_WORKBOOK_CELLS,
    Cell,
    DoubtfulRow,
    ErrorCell,
)

MOST_TEXT_BYTES = 120_000_000
_MOST_MARKS = 1_000_000


def too_large(limit: str) -> Refusal:
    advice = "Save the sheet as CSV, or split it by year."
    return Refusal(f"the workbook is over the limit of {limit}. {advice}")


def check_size(height: int, cells: int, text: int) -> None:
    if height > MOST_ROWS or cells > MOST_WORKBOOK_CELLS:
        raise too_large(f"{MOST_WORKBOOK_CELLS:,} cells")
    if text > MOST_TEXT_BYTES:
        raise too_large(f"{MOST_TEXT_BYTES // 10**6} MB of text")


@dataclass(frozen=True, slots=True)
class Merge:
    """Cells that show as one."""

    columns: range
    last_row: int


@dataclass
class Survey:
    """By row. Rows and columns count from 0."""

    errors: dict[int, dict[int, ErrorCell]] = field(default_factory=dict)
    merges: dict[int, list[Merge]] = field(default_factory=dict)
    # Whether some formatted number can't be a time, and must not be read as one.
    has_false_times: bool = False
    _marks: int = 0

    def _count(self) -> None:
        self._marks += 1
        if self._marks > _MOST_MARKS:
            raise too_large(f"{_MOST_MARKS:,} errors and merged cells")

    def add_error(self, row: int, column: int, word: str) -> None:
        self._count()
        self.errors.setdefault(row, {})[column] = ErrorCell(word or "#ERROR")

    def add_merge(self, row: int, merge: Merge) -> None:
        self._count()
        self.merges.setdefault(row, []).append(merge)

    def as_shown(self, rows: Iterable[list[Cell]], first_column: int) -> Iterator[list[Cell]]:
        """With errors in their cells, and a merged cell's value in each row that it covers."""
        carried: dict[int, tuple[Cell, int]] = {}
        for number, row in enumerate(rows):
            for column, error in self.errors.get(number, {}).items():
                if 0 <= column - first_column < len(row):
                    row[column - first_column] = error
            for merge in self.merges.get(number, ()):
                start = merge.columns.start - first_column
                if 0 <= start < len(row) and row[start] != "":
                    # Words across columns are a title or a label, and stay in the first.
                    width = 1 if isinstance(row[start], str) else len(merge.columns)
                    for at in range(start, min(start + width, len(row))):
                        carried[at] = row[start], merge.last_row
            if carried:
                if any(row[at] == "" for at in carried):
                    row = DoubtfulRow(row, "a merged cell was read in each place.", mended=True)
                for at, (value, _) in carried.items():
                    row[at] = value
                carried = {at: each for at, each in carried.items() if each[1] > number}
            yield row
