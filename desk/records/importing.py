"""Importing trips, or parts of the yard: read it all, check it all, then write at once."""

from dataclasses import dataclass, field
from pathlib import Path

from haulboard.db.trips import save_trips
from haulboard.desk.desk import Desk
from haulboard.desk.records.importing_trips import trip_changes
from haulboard.desk.records.reading import table_in
from haulboard.desk.setup import update_yard
from haulboard.engine.day.history import PastTrip
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.layouts import TRIPS
from haulboard.engine.tables.sheet import Hints
from haulboard.engine.tables.table import Progress
from haulboard.engine.tables.yard_layouts import YARD_LAYOUTS
from haulboard.engine.tables.yard_parts import merge_into

KINDS = {layout.name: layout for layout in (TRIPS, *YARD_LAYOUTS)}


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


def import_table(
    desk: Desk,
    path: Path,
    hints: Hints,
    *,
    kind: str | None = None,
    dry_run: bool = False,
    replace: bool = False,
    mill: str | None = None,
    progress: Progress | None = None,
) -> Imported:
    """`replace` lets a trip that was imported before take the file's values."""
    if desk.view_only and not dry_run:
        raise Refusal("This board is view-only.")
    yard, remarks = desk.snapshot().yard, list[str]()
    layouts = [KINDS[kind]] if kind else list(KINDS.values())
    merged, trips, replaced = None, list[PastTrip](), list[PastTrip]()
    with table_in(path, layouts, hints, yard, remarks, progress) as table:
        if table.layout is TRIPS:
            found = trip_changes(desk, yard, table, replace, mill)
            trips, replaced = found.added + found.corrected, found.replaced
            result = Imported(
                TRIPS.name, len(found.added), len(found.corrected), found.already_known
            )
        elif mill is not None:
            raise Refusal(f"it holds {table.layout.name}, and --mill is for a file of trips.")
        else:
            merged = merge_into(table, yard)
            added, changed, same = merged.added, merged.changed, merged.same
            result = Imported(
                table.layout.name, len(added), len(changed), len(same), added + changed
            )
    # The file's cells are let go before the rows for the store are made.
    del table
    result.remarks = remarks
    if dry_run:
        return result
    if merged and result.names:
        update_yard(desk, merged.yard, based_on=yard)
    if trips:
        # Someone else may have imported some of the same trips meanwhile.
        missed = len(trips) - save_trips(desk.store, trips, replaced)
        result.added -= missed
        result.already_known += missed
    return result
