"""Faults in the file, in its tables, and in the documents that they hold."""

from collections.abc import Iterator

from sqlalchemy import Connection, func, select
from sqlalchemy.exc import DBAPIError

from haulboard.db.closings import load_closing, load_items
from haulboard.db.revisions import load_revision
from haulboard.db.tables import TRIGGERS, closings, metadata, revisions, yards
from haulboard.db.yards import load_yard_version
from haulboard.engine.refusal import Refusal

# What reading a row raises when its values are not those that haulboard wrote.
UNREADABLE = (
    *(Refusal, DBAPIError, ValueError, TypeError, LookupError),
    *(AttributeError, AssertionError, OverflowError),
)


def file_faults(connection: Connection) -> Iterator[str]:
    for verdict in connection.exec_driver_sql("PRAGMA integrity_check(20)").scalars():
        if verdict != "ok":
            yield f"The file is damaged: {verdict.splitlines()[-1]}."


def schema_faults(connection: Connection) -> Iterator[str]:
    """What is missing. Tables and views of the user's own are no fault."""
    present = set(connection.exec_driver_sql("SELECT name FROM sqlite_master").scalars())
    for table in metadata.tables.values():
        if table.name not in present:
            yield f"The table {table.name} is missing."
            continue
        query = "SELECT name FROM pragma_table_info(?)"
        columns = set(connection.exec_driver_sql(query, (table.name,)).scalars())
        for column in table.columns:
            if column.name not in columns:
                yield f"The column {table.name}.{column.name} is missing."
        for name in sorted({str(index.name) for index in table.indexes} - present):
            yield f"The index {name} is missing."
    for name in sorted(set(TRIGGERS) - present):
        yield f"The trigger {name}, which keeps the log append-only, is missing."


def reference_faults(connection: Connection) -> Iterator[str]:
    for table, row, parent, _ in connection.exec_driver_sql("PRAGMA foreign_key_check"):
        yield f"Row {row} of {table} refers to a row of {parent} that is gone."
    # The log's numbers are given out in order, and nothing is ever taken from it.
    query = "SELECT coalesce(max(id), 0), count(*) FROM entries"
    last, count = connection.exec_driver_sql(query).one()
    last = max(last, connection.scalar(select(func.max(revisions.c.last_entry))) or 0)
    if last != count:
        yield f"The log has lost {last - count:,} of its {last:,} entries."


def document_faults(connection: Connection) -> Iterator[str]:
    if not connection.scalar(select(func.count()).select_from(yards)):
        yield "There is no yard in the store."
    for noun, table, load in (
        ("Yard version", yards, load_yard_version),
        ("Plan revision", revisions, load_revision),
        ("Closed statement", closings, load_closing),
        ("The body of closed statement", closings, load_items),
    ):
        for number in connection.scalars(select(table.c.id)):
            try:
                load(connection, number)
            except UNREADABLE:
                yield f"{noun} {number} can't be read."


def row_counts(connection: Connection) -> dict[str, int]:
    return {
        name: connection.execute(select(func.count()).select_from(table)).scalar_one()
        for name, table in metadata.tables.items()
    }
