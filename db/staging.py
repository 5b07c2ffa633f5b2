"""Adding many reports at once, with the store locked only while SQLite copies them."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from datetime import datetime
from operator import attrgetter

from sqlalchemy import Connection

from haulboard.db.log import FACTS, VOID, ActionKind, Entry, new_uid
from haulboard.db.names import stored_names
from haulboard.db.store import Store
from haulboard.engine.day.reports import Report
from haulboard.engine.yard_file.renaming import NewNames

# One action: the id that its sender gave it, the reports that it adds, and those that it voids.
Staged = tuple[str | None, Sequence[Report], Sequence[Entry]]

_COLUMNS = ", ".join(("uid", "event", "at", "original", "target", *FACTS))
_SECTIONS = {
    "truck": "trucks",
    "place": "landings",
    "mill": "landings",
    "product": "products",
    "home": "bases",
}
_facts = attrgetter(*FACTS)


def _stored(report: Report, names: NewNames) -> list[object]:
    values = [
        int(value.timestamp()) if isinstance(value, datetime) else value for value in _facts(report)
    ]
    for fact, section in _SECTIONS.items() if names else ():
        name = getattr(report, fact)
        values[FACTS.index(fact)] = names.get((section, name), name)
    return values


def _rows(staged: Iterable[Staged], names: NewNames) -> Iterator[tuple[object, ...]]:
    # Ids that are made in order go into their index far faster than random ones.
    batch = new_uid()
    for action, (uid, added, voided) in enumerate(staged, 1):
        for index, report in enumerate(added):
            own = uid if uid and not index else f"{batch}-{action:06}" + f"-{index}" * bool(index)
            at, original = int(report.at.timestamp()), report.order or None
            yield action, own, report.event.value, at, original, None, *_stored(report, names)
        for entry in voided:
            assert entry.report
            mark = Report(entry.report.event, entry.at, entry.report.truck, entry.report.place)
            at = int(entry.at.timestamp())
            yield action, None, VOID, at, None, entry.id, *_stored(mark, names)


def add_all(
    store: Store,
    staged: Iterable[Staged],
    now: datetime,
    by: str,
    still_holds: Callable[[Connection], bool],
) -> bool:
    """Add them all, unless `still_holds`, which is asked once nobody else can write, says no."""
    with store.reading() as reader:
        names = stored_names(reader)
    with store.plain_errors(saving=True), closing(store.connect()) as connection:
        _stage(connection, _rows(staged, names))
        connection.execute("BEGIN IMMEDIATE")
        with store.reading() as reader:
            if not still_holds(reader):
                return False
        (last,) = connection.execute("SELECT coalesce(max(id), 0) FROM actions").fetchone()
        connection.execute(
            "INSERT INTO actions (id, kind, recorded_at, recorded_by) "
            "SELECT ? + action, ?, ?, ? FROM temp.staged WHERE target IS NULL "
            "ON CONFLICT DO NOTHING",
            (last, ActionKind.FEED.value, int(now.timestamp()), by),
        )
        connection.execute(
            f"INSERT INTO entries (action, {_COLUMNS}) SELECT ? + action, {_COLUMNS} "
            "FROM temp.staged",
            (last,),
        )
        connection.execute("COMMIT")
    return True


def _stage(connection: sqlite3.Connection, rows: Iterable[tuple[object, ...]]) -> None:
    connection.execute("PRAGMA temp_store=MEMORY")
    # Pages that spill from the cache would shut out readers long before the commit.
    connection.execute("PRAGMA cache_size=-200000")
    connection.execute(f"CREATE TEMP TABLE staged (action, {_COLUMNS})")
    places = "?" + ", ?" * len(_COLUMNS.split())
    connection.execute("BEGIN")
    connection.executemany(f"INSERT INTO temp.staged VALUES ({places})", rows)
    connection.execute("COMMIT")
