"""Finding and reading a scale's files, which it may be writing at that very moment."""

import os
import time
from collections.abc import Set
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

from haulboard.desk.desk import Desk
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.sheet import Hints
from haulboard.engine.tables.table import Progress, open_table
from haulboard.engine.tables.tickets import TICKETS, TicketFile, read_tickets
from haulboard.engine.yard_file.file import located

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".ods")
# Hidden files, and the locks that spreadsheets leave beside what they have open.
_NOT_TABLES = (".", "~")


def files_in(source: Path) -> list[tuple[Path, os.stat_result]]:
    """The file itself, or the tables in a folder, oldest first."""
    try:
        if not source.is_dir():
            return [(source, source.stat())]
        found = []
        for path in source.iterdir():
            if path.suffix.lower() in _TABLES and not path.name.startswith(_NOT_TABLES):
                with suppress(FileNotFoundError):
                    found.append((path, path.stat()))
    except OSError as error:
        raise Refusal(f"{source}: can't read it: {error.strerror}.") from None
    tables = [(path, facts) for path, facts in found if path.is_file()]
    return sorted(tables, key=lambda table: (table[1].st_mtime_ns, table[0]))


def age_of(facts: os.stat_result) -> timedelta:
    return timedelta(seconds=max(0, time.time() - facts.st_mtime))


def tickets_in(
    desk: Desk,
    path: Path,
    data: bytes,
    age: timedelta,
    hints: Hints,
    seen: Set[int] = frozenset(),
    progress: Progress | None = None,
) -> tuple[TicketFile, list[str]]:
    """The tickets in a file's bytes, and remarks on what was skipped or assumed."""
    yard = desk.yard
    names = [*yard.landing_named, *yard.group_of, *yard.plate_of.values(), *yard.product_names]
    with located(str(path)):
        table = open_table(data, [TICKETS], hints, names, progress)
        found = read_tickets(table, yard, desk.now() - age, seen)
    return found, table.remarks
