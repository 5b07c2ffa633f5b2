"""Opening a user's table, with errors that name the file."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from haulboard.desk.files import read_bytes
from haulboard.engine.model.yard import Yard
from haulboard.engine.tables.layouts import Layout
from haulboard.engine.tables.sheet import MOST_TABLE_BYTES, Hints
from haulboard.engine.tables.table import Progress, Table, open_table
from haulboard.engine.yard_file.file import located


@contextmanager
def table_in(
    path: Path,
    layouts: Sequence[Layout],
    hints: Hints,
    yard: Yard | None,
    remarks: list[str],
    progress: Progress | None = None,
) -> Iterator[Table]:
    """Whatever was skipped or assumed is added to `remarks` once the table has been read."""
    data = read_bytes(path, MOST_TABLE_BYTES)
    names = [*yard.landing_named, *yard.group_of, *yard.product_names] if yard else []
    hints = replace(hints, units=yard.units) if yard else hints
    with located(str(path)):
        table = open_table(data, layouts, hints, names, progress)
        yield table
        table.refuse_if_empty()
    remarks += table.remarks
