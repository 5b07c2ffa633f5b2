"""A table whose header changes on the way down, as one table for each header."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice, repeat

from haulboard.engine.tables.columns import headed, identify
from haulboard.engine.tables.header import find_header
from haulboard.engine.tables.sheet import MOST_ROWS, CutRow, RowFault, Sheet, cell_text
from haulboard.engine.tables.table import Row, Table

# With fewer, it may be a title or a row of totals.
_KNOWN_HEADINGS = 3
_CLOCK = re.compile(r"\d:\d\d")


def _headings(table: Table, row: Row) -> list[str] | None:
    """The row's cells, if it is a header. It may have another separator than the first."""
    texts = [cell_text(cell) for cell in row]
    if len(texts) == 1:
        texts = re.split(r"[,;\t|]", texts[0])
    if any(text[:1].isdigit() for text in texts):
        return None
    known = {each.name for text in texts if (each := identify(0, text, table.layout, None))}
    mapped = sum(bool(headed(half, texts)) for pair in table.hints.columns for half in pair)
    is_whole = all(known.intersection(group) for group in table.layout.required)
    return texts if is_whole or len(known) + mapped >= _KNOWN_HEADINGS else None


def spans_of(table: Table, timed: str) -> list[range]:
    """The rows that go with each header. A row with a figure in the column `timed` is none."""
    index, starts, ends, last = table.columns[timed].index, [1], [], None
    for number, row in enumerate(table.sheet.rows(), 1):
        if index < len(row) and str(row[index])[:1].isdigit():
            continue
        if (headings := _headings(table, row)) is None:
            continue
        if last and headings != last:
            # Zero bytes before a header are a fault of the rows above it.
            ends.append(number + isinstance(row, CutRow))
            starts.append(number)
        last = headings
    return list(map(range, starts, [*ends, MOST_ROWS + 2]))


def section(table: Table, span: range) -> Table:
    """Its rows keep their numbers."""

    def within(sheet: Sheet) -> Sheet:
        def rows() -> Iterator[Row]:
            return chain(repeat((), span[0] - 1), islice(sheet.rows(), span[0] - 1, span[-1]))

        return replace(sheet, rows=rows)

    sheets: Sequence[Sheet] = [within(each) for each in table.readings]
    hints = replace(table.hints, is_shared=True)
    return table.under(find_header(sheets, [table.layout], hints))


def rows_above_header(table: Table) -> Iterator[RowFault]:
    """Those that look like data, and not like a title."""
    for number, row in enumerate(islice(table.sheet.rows(), table.header.row - 1), 1):
        texts = list(filter(None, map(cell_text, row)))
        if len(texts) >= min(len(table.columns), 4) and any(map(_CLOCK.search, texts)):
            yield RowFault(number, "it has a time, but is above the header.")
