"""CSV and its kin, as one sheet for each separator that the file might use.

The csv module splits each row. Where a row ends is decided here, because that module lets one
stray quotation mark swallow the rows below it.
"""

import csv
import io
import re
from collections import deque
from collections.abc import Iterator, Sequence
from functools import partial

from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.code_pages import bad_line
from haulboard.engine.tables.sheet import MOST_ROWS, Cell, CutRow, DoubtfulRow, Sheet

_SEPARATORS = ",;\t|"
_LONGEST_LINE = 100_000
_MOST_LINES_IN_A_CELL = 300
_INSIDE_QUOTES = r'(?:[^"]++|"")*+'
_ZEROS = re.compile("\0+")
_STARTS_WITH_DIGIT = re.compile(r"\W*\d")
_NEVER_CLOSES = 'a quotation mark (") that never closes was left out.'
_HOLDS_ROWS = 'a quotation mark (") opens here, and closes only after lines that look like rows.'


def _lines(data: bytes, encoding: str) -> Iterator[str]:
    """A byte that can't be read comes as DAMAGE, and a run of zero bytes as one."""
    text = io.TextIOWrapper(io.BytesIO(data), encoding, errors="replace")
    read_line = partial(text.readline, _LONGEST_LINE)
    for number, line in enumerate(iter(read_line, ""), 1):
        if "\0" in line:
            while line.endswith("\0") and len(line) < _LONGEST_LINE * 2 and (more := read_line()):
                line = _ZEROS.sub("\0", line + more)
            line = _ZEROS.sub("\0", line)
        if len(line) >= _LONGEST_LINE or (number == 1 and "\0" in line.lstrip("\0")):
            raise Refusal(f"line {number}: this is not a table. Save the file as CSV or xlsx.")
        # Files that were joined have a byte-order mark inside, and old ones end in Ctrl-Z.
        yield line.strip("\n\ufeff\x1a")


class _Splitter:
    """Splits lines into rows at one separator."""

    def __init__(self, lines: Iterator[str], separator: str) -> None:
        self._lines, self._separator = lines, separator
        self._read_ahead: deque[str] = deque()
        mark = re.escape(separator)
        cell = rf' *+(?:"{_INSIDE_QUOTES}"|(?!"))[^{mark}]*+'
        self._ends_open = re.compile(rf'((?:{cell}{mark})*+ *+)"{_INSIDE_QUOTES}')
        self._closes_badly = re.compile(rf'{_INSIDE_QUOTES}" *+[^{mark}]')

    def _next_line(self) -> str | None:
        return self._read_ahead.popleft() if self._read_ahead else next(self._lines, None)

    def _cells(self, text: str) -> list[str]:
        return next(csv.reader([text], delimiter=self._separator, skipinitialspace=True))

    def rows(self) -> Iterator[Sequence[Cell]]:
        while (line := self._next_line()) is not None:
            if "\0" in line:
                # After a power cut, the next row is written straight after the zeros.
                yield CutRow(self._cells(line.rpartition("\0")[2] + " "))
            elif '"' not in line:
                yield line.split(self._separator)
            elif opened := self._ends_open.fullmatch(line):
                yield self._row_that_runs_on(line, opened.end(1))
            else:
                yield self._cells(line)

    def _row_that_runs_on(self, line: str, quote_at: int) -> Sequence[Cell]:
        below, closes = self._lines_to_the_closing_quote(_LONGEST_LINE - len(line))
        alone = self._cells(line[:quote_at] + line[quote_at + 1 :].replace('"', "") + " ")
        if closes:
            whole = self._cells("\n".join([line, *below]))
            if not self._holds_rows(whole, alone):
                return whole
        self._read_ahead.extendleft(reversed(below))
        return DoubtfulRow(alone, _HOLDS_ROWS if closes else _NEVER_CLOSES, mended=not closes)

    def _lines_to_the_closing_quote(self, room: int) -> tuple[list[str], bool]:
        """The lines read, and whether the last of them ends the row as it should."""
        below: list[str] = []
        while len(below) < _MOST_LINES_IN_A_CELL and (line := self._next_line()) is not None:
            below.append(line)
            room -= len(line) + 1
            if room < 0 or "\0" in line or self._closes_badly.match(line):
                break
            if not self._ends_open.fullmatch(f'"{line}'):
                return below, True
        return below, False

    def _holds_rows(self, whole: list[str], first_line: list[str]) -> bool:
        """A note may run over several lines, but those don't have numbers where its row has."""
        numbers = {at for at, cell in enumerate(first_line[:-1]) if _STARTS_WITH_DIGIT.match(cell)}
        for line in (line for cell in whole for line in cell.split("\n")[1:]):
            cells = line.split(self._separator)
            if len(cells) < max(2, len(whole) - 1):
                continue
            alike = [at for at in numbers if _STARTS_WITH_DIGIT.match("".join(cells[at : at + 1]))]
            if len(alike) * 2 >= len(numbers) and (numbers or len(cells) >= len(whole)):
                return True
        return False


def _rows(data: bytes, encoding: str, separator: str) -> Iterator[Sequence[Cell]]:
    return _Splitter(_lines(data, encoding), separator).rows()


def text_sheets(data: bytes, encoding: str) -> list[Sheet]:
    height = max(data.count(b"\n"), data.count(b"\r"))
    if height > MOST_ROWS:
        raise Refusal(f"it has more than the limit of {MOST_ROWS:,} rows. Split it by year.")
    declared = re.match(r'"?sep=(.)', next(_lines(data, encoding), ""), re.IGNORECASE)
    separators = declared[1] if declared and declared[1] not in '" ' else _SEPARATORS
    is_damaged = bad_line(data, encoding) is not None
    return [
        Sheet(
            partial(_rows, data, encoding, separator),
            lambda: height,
            separator=separator,
            may_be_damaged=is_damaged,
        )
        for separator in separators
    ]
