"""Backing up a store, and checking it."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from sqlalchemy import Connection

from haulboard.db import inspection, log, yards
from haulboard.db.log import Entry
from haulboard.db.schema import open_as_it_is, open_store
from haulboard.db.store import Store, StoreDamaged, StoreTrouble
from haulboard.desk.clock import Clock, office_clock
from haulboard.engine.day.reports import Report, describe, place_name
from haulboard.engine.day.so_far import DaySoFar, follow_reports
from haulboard.engine.model.workday import day_of
from haulboard.engine.model.yard import Yard

MOST_FAULTS = 50


@dataclass(frozen=True)
class Verdict:
    """What a check of the store found."""

    faults: list[str]
    # Rows in each table, if the store is sound.
    counts: dict[str, int] = field(default_factory=dict)


def back_up(path: Path, copy: Path) -> None:
    """Others may go on working meanwhile. A store in an older format is copied as it is."""
    with closing(open_as_it_is(path)) as store:
        store.copy_to(copy)


def check_store(path: Path, clock: Clock | None = None) -> Verdict:
    """The first faults of the first kind that the store has. It changes nothing."""
    try:
        with _out_of_the_way(path) as store, store.reading() as connection:
            for faults in (
                inspection.file_faults(connection),
                inspection.schema_faults(connection),
                inspection.reference_faults(connection),
                inspection.document_faults(connection),
                _log_faults(connection, clock),
            ):
                if found := list(islice(faults, MOST_FAULTS)):
                    return Verdict(found)
            return Verdict([], inspection.row_counts(connection))
    except StoreDamaged:
        return Verdict(["The file is damaged: SQLite can't read it."])


@contextmanager
def _out_of_the_way(path: Path) -> Iterator[Store]:
    """A copy of the store if there is room for one, since reports wait while a store is read."""
    with ExitStack() as stack:
        original = stack.enter_context(closing(open_as_it_is(path)))
        try:
            copy = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "copy.db"
            original.copy_to(copy)
            store = open_store(copy)
        except (OSError, StoreTrouble):
            store = open_store(path, read_only=True)
        yield stack.enter_context(closing(store))


def _log_faults(connection: Connection, clock: Clock | None) -> Iterator[str]:
    """Follow the log from its first day, and compare with the board, which reads only its end."""
    yard = yards.load_yard_version(connection, yards.yard_version(connection))
    today = day_of(yard, (clock or office_clock(yard.zone))())
    try:
        recent = log.reports_between(connection, yard, today.start, today.end)
        shown = follow_reports(yard, today, filter(lambda each: _is_known(yard, each), recent))
        for entries in log.entries_by_subject(connection):
            yield from _stray_entries(yard, entries) or _subject_faults(yard, shown, entries)
    except inspection.UNREADABLE as error:
        yield f"The log holds an entry that can't be read ({str(error)[:80] or 'a gap in it'})."


def _is_known(yard: Yard, report: Report) -> bool:
    return (
        (report.truck is None or report.truck in yard.group_of)
        and (report.place in (None, *yard.mill_named) or report.place in yard.landing_named)
        and report.mill in (None, *yard.mill_named)
    )


def _stray_entries(yard: Yard, entries: list[Entry]) -> list[str]:
    kinds = "a truck, a landing or a mill" if yard.is_region else "a truck or a landing"
    times = {entry.id: entry.at for entry in entries if entry.report}
    return [
        f"Entry {entry.id} names {kinds} that the yard never had."
        if entry.report
        else f"Entry {entry.id} does not match the report that it corrects."
        for entry in entries
        if not (
            _is_known(yard, entry.report)
            if entry.report
            else times.get(entry.target or 0) == entry.at
        )
    ]


def _subject_faults(yard: Yard, shown: DaySoFar, entries: list[Entry]) -> Iterator[str]:
    today, reports = shown.today, log.standing_reports(entries)
    if not reports:
        return
    whole = follow_reports(yard, today, reports)
    for conflict in whole.conflicts:
        report = conflict.report
        number = next(entry.id for entry in entries if entry.report is report)
        sentence = describe(report, yard, today.start)
        yield f'Report {number}, "{sentence}", is impossible: {conflict.reason}.'
    if any(report.at >= today.end for report in reports):
        whole = follow_reports(yard, today, [each for each in reports if each.at < today.end])
    truck, place = reports[0].truck, reports[0].place
    if state_of(whole, truck, place) != state_of(shown, truck, place):
        yield f"{truck or place_name(place)} is not shown as the whole log has it."


def state_of(day: DaySoFar, truck: str | None, place: str | None) -> list[object]:
    """All that bears on today about a truck, or else about a place."""
    today = day.today
    outages = day.downs.get(truck, []) if truck else day.closures.get(str(place), [])
    stoppages = [
        (max(outage.start, today.start), outage.end)
        for outage in outages
        if outage.end is None or outage.end > today.start
    ]
    if not truck:
        return [stoppages, day.wood.get(str(place))]
    return [
        stoppages,
        day.latest.get(truck),
        [haul for haul in day.todays_hauls() if haul.truck == truck],
        [pin for pin in day.pins if pin.truck == truck and pin.time >= today.start],
    ]
