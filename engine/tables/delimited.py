"""CSV and its kin, as one sheet for each separator that the file might use."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial

from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.sheet import MOST_ROWS, Sheet

_SEPARATORS = ",;\t|"
_LONGEST_LINE = 100_000


def _lines(data: bytes, encoding: str) -> Iterator[str]:
    text = io.TextIOWrapper(io.BytesIO(data), encoding)
    for number, line in enumerate(iter(partial(text.readline, _LONGEST_LINE), ""), 1):
        if len(line) == _LONGEST_LINE or "\0" in line:
            raise Refusal(f"line {number}: this is not a table. Save the file as CSV or xlsx.")
        # Files that were joined have a byte-order mark inside, and old ones end in Ctrl-Z.
        yield line.strip("\ufeff\x1a")


def _rows(data: bytes, encoding: str, separator: str) -> Iterator[list[str]]:
    reader = csv.reader(_lines(data, encoding), delimiter=separator, skipinitialspace=True)
    number = lines = 0
    try:
        for number, row in enumerate(reader, 1):
            if reader.line_num > lines + 1 and _swallowed_a_row(row, separator):
                number -= 1
                raise csv.Error
            lines = reader.line_num
            yield row
    except csv.Error:
        raise Refusal(f'row {number + 1}: a quotation mark (") opens and never closes.') from None


def _swallowed_a_row(row: list[str], separator: str) -> bool:
    """A note may run over several lines, but those lines don't look like the table's own."""
    lines = (line for cell in row for line in cell.split("\n")[1:])
    return any(line.count(separator) >= max(1, len(row) - 1) for line in lines)


def text_sheets(data: bytes, encoding: str) -> list[Sheet]:
    height = max(data.count(b"\n"), data.count(b"\r"))
    if height > MOST_ROWS:
        raise Refusal(f"it has more than the limit of {MOST_ROWS:,} rows. Split it by year.")
    declared = re.match(r'"?sep=(.)', next(_lines(data, encoding), ""), re.IGNORECASE)
    separators = declared[1] if declared and declared[1] not in '" ' else _SEPARATORS
    return [
        Sheet(partial(_rows, data, encoding, separator), lambda: height, separator=separator)
        for separator in separators
    ]
