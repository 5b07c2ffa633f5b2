"""Importing trips, or parts of the yard: read it all, check it all, then write at once."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from haulboard.db.trips import save_trips
from haulboard.desk.desk import Desk
from haulboard.desk.files import read_bytes
from haulboard.desk.records.importing_trips import trip_changes
from haulboard.desk.setup import update_warnings, update_yard
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.layouts import TRIPS
from haulboard.engine.tables.sheet import MOST_TABLE_BYTES, Hints
from haulboard.engine.tables.sources import find_sources
from haulboard.engine.tables.table import Progress
from haulboard.engine.tables.yard_parts import Source, merge_into
from haulboard.engine.yard_file.values import located
from haulboard.engine.yard_file.warnings import yard_warnings


@dataclass
class Imported:
    """Every row of data is added, changed or already known."""

    kind: str
    added: int = 0
    changed: int = 0
    already_known: int = 0
    # The parts of the yard that were added or changed.
    names: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


@dataclass
class Import:
    """What each table did, and what is now amiss with the yard."""

    tables: list[Imported]
    remarks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def _import_parts(desk: Desk, yard: Yard, sources: list[Source], *, dry_run: bool) -> Import:
    merged, tallies = merge_into(sources, yard)
    warnings = [*yard_warnings(merged), *update_warnings(desk, merged)]
    result = Import([], warnings=warnings)
    for (label, table), tally in zip(sources, tallies, strict=True):
        counts = len(tally.added), len(tally.changed), len(tally.same)
        remarks = [f"{label}: {each}" if len(sources) > 1 else each for each in table.remarks]
        names = tally.added + tally.changed
        result.tables.append(Imported(table.layout.name, *counts, names, remarks))
    if not dry_run and any(each.names for each in result.tables):
        update_yard(desk, merged, based_on=yard)
    return result


def import_tables(
    desk: Desk,
    paths: Sequence[Path],
    hints: Hints,
    *,
    kind: str | None = None,
    dry_run: bool = False,
    replace: bool = False,
    mill: str | None = None,
    progress: Progress | None = None,
) -> Import:
    """`replace` lets a trip that was imported before take the file's values."""
    if desk.view_only and not dry_run:
        raise Refusal("This board is view-only.")
    yard = desk.snapshot().yard
    files = [(str(path), read_bytes(path, MOST_TABLE_BYTES)) for path in paths]
    sources, remarks = find_sources(files, yard, hints, kind, progress)
    label, table = sources[0]
    if table.layout is not TRIPS:
        if mill is not None:
            raise Refusal(
                f"{label}: it holds {table.layout.name}, and --mill is for a file of trips."
            )
        result = _import_parts(desk, yard, sources, dry_run=dry_run)
        result.remarks = remarks
        return result
    with located(label):
        found = trip_changes(desk, yard, table, replace, mill)
        table.refuse_if_empty()
    counts = len(found.added), len(found.corrected), found.already_known
    imported = Imported(TRIPS.name, *counts, remarks=table.remarks)
    # The file's cells are let go before the rows for the store are made.
    del files, sources, table
    if not dry_run and (trips := found.added + found.corrected):
        # Someone else may have imported some of the same trips meanwhile.
        missed = len(trips) - save_trips(desk.store, trips, found.replaced)
        imported.added -= missed
        imported.already_known += missed
    return Import([imported])


def import_table(desk: Desk, path: Path, hints: Hints, **options: Any) -> Imported:
    """For a file that holds one table."""
    return import_tables(desk, [path], hints, **options).tables[0]
