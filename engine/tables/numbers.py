"""Numbers in a table: with a decimal point or comma, grouped in thousands, or in other units."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import time, timedelta
from functools import cached_property

from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.sheet import Cell
from haulboard.engine.tables.table import Table
from haulboard.engine.text.words import quoted
from haulboard.engine.yard.keys import read_number

_POUND = 0.00045359237
_SCALES = {
    "tonnes": {"kg": 0.001, "lb": _POUND, "lbs": _POUND, "short tons": 2000 * _POUND},
    "minutes": {"h": 60, "hr": 60, "hrs": 60, "hour": 60, "hours": 60, "s": 1 / 60},
}
_DRESSED = re.compile(r"[$€£¥]?\s*([-+]?[\d.,' ]*\d(?:e[-+]?\d+)?)\s*([$€£¥]|t|kg|lbs?|min|h)?")
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    ".": re.compile(r"[-+]?(?:\d{1,3}(?:[,' ]\d{3})+|\d*)(?:\.\d+)?(?:e[-+]?\d+)?"),
    ",": re.compile(r"[-+]?(?:\d{1,3}(?:[.' ]\d{3})+|\d*)(?:,\d+)?(?:e[-+]?\d+)?"),
}


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text[:60]).replace("−", "-").replace("’", "'").lower()


def _marks_that_fit(digits: str) -> list[str]:
    return [mark for mark, pattern in _GROUPED.items() if pattern.fullmatch(digits)]


class Numbers:
    """Reads the given columns. Those named for tonnes or minutes are converted to them."""

    def __init__(self, table: Table, columns: Iterable[str]) -> None:
        self._table, self._columns = table, tuple(columns)

    def read(self, cell: Cell, column: str, most: float = 1e9) -> float:
        scales = _SCALES.get(column.rpartition("_")[2], {})
        unit = self._table.columns[column].unit
        if scales is _SCALES["minutes"] and (minutes := _duration(cell)) is not None:
            return read_number(minutes, most)
        if isinstance(cell, str) and (match := _DRESSED.fullmatch(_plain(cell).strip())):
            if match[2] and match[2].isalpha():
                unit = match[2]
                if unit not in scales and (unit, bool(scales)) not in (("t", True), ("min", True)):
                    raise Refusal(f"must be a number, not {quoted(cell)}.")
            cell = self._value(match[1].strip())
        if unit in scales:
            cell = round(read_number(cell, 1e12) * scales[unit], 6)
        return read_number(cell, most)

    def _value(self, digits: str) -> float:
        marks = _marks_that_fit(digits)
        if not marks:
            raise Refusal(f"must be a number, not {quoted(digits)}.")
        mark = marks[0]
        if _EITHER_WAY.fullmatch(digits):
            mark = self._decimal_mark or self._usual_mark(digits)
        elif len(marks) > 1 and "," in digits:
            mark = ","
        whole, _, fraction = digits.partition(mark)
        return float(re.sub(r"[.,' ]", "", whole) + ("." + fraction if fraction else ""))

    @cached_property
    def _decimal_mark(self) -> str | None:
        """As given, or as the first number shows that can be read in only one way."""
        if self._table.hints.decimal:
            return self._table.hints.decimal
        for cell in self._table.cells_in(self._columns):
            match = isinstance(cell, str) and _DRESSED.fullmatch(_plain(cell).strip())
            if match and len(marks := _marks_that_fit(match[1].strip())) == 1:
                return marks[0]
        return None

    def _usual_mark(self, digits: str) -> str:
        if "." in digits and self._table.sheet.separator == ",":
            return "."
        raise Refusal(
            f"{quoted(digits)} could be {digits.replace(',', '.')} or "
            f"{re.sub('[.,]', '', digits)}. Say which mark is the decimal one with "
            "--decimal point or --decimal comma."
        )


def _duration(cell: Cell) -> float | None:
    """The minutes in 1:54."""
    if isinstance(cell, timedelta):
        return cell.total_seconds() / 60
    if isinstance(cell, str | time) and (
        face := re.fullmatch(r"(\d\d?):([0-5]\d)(?::([0-5]\d))?", str(cell), re.ASCII)
    ):
        return int(face[1]) * 60 + int(face[2]) + int(face[3] or 0) / 60
    return None
