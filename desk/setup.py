"""Creating a store, and changing its yard."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from functools import reduce
from pathlib import Path

from haulboard.db import names, yards
from haulboard.db.closings import standing_closings
from haulboard.db.log import ActionKind
from haulboard.db.schema import new_store
from haulboard.desk.clock import Clock, dispatcher_name, office_clock
from haulboard.desk.desk import Desk, Snapshot, store_path
from haulboard.desk.messages.addresses import check_new_addresses
from haulboard.desk.planning.solver import Solver
from haulboard.desk.records.history import recorded_days
from haulboard.desk.reports.amending import Amendment, write
from haulboard.desk.yard_changes import (
    rates_left_behind,
    removal_warnings,
    yard_changes,
)
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.model.calendar import fullest_day
from haulboard.engine.model.workday import day_of
from haulboard.engine.model.yard import Yard
from haulboard.engine.planning.task import Task
from haulboard.engine.refusal import Refusal
from haulboard.engine.rules.rates import first_difference
from haulboard.engine.yard_file.checks import check_short_names
from haulboard.engine.yard_file.file import yard_from_document, yard_to_document
from haulboard.engine.yard_file.renaming import (
    Rename,
    after_rename,
    case_changes,
    check_kept_names,
    find_part,
    with_short_name,
)
from haulboard.engine.yard_file.values import located, read_name
from haulboard.engine.yard_file.warnings import own_crane_notes


def create_store(path: Path | None, yard: Yard, clock: Clock | None = None) -> Desk:
    """A yard with no trucks gets T1 to Tn, as many as a whole day's plan needs."""
    path, clock = store_path(path), clock or office_clock(yard.zone)
    if path.exists():
        raise Refusal(
            f"{path} already exists, and is never overwritten.\n"
            "To change its yard and keep the history, use `haulboard update`."
        )
    check_new_addresses(yard, None, path)
    if not yard.trucks:
        day = fullest_day(yard, day_of(yard, clock()).date)
        plan = Solver().solve(replace(Task.whole_day(yard, day), explain=False))
        yard = yard.with_numbered_trucks(max(1, plan.trucks))
    with new_store(path) as connection:
        yards.save_yard(connection, yard, clock(), dispatcher_name())
    return Desk.open(path, clock=clock)


def _renamed(yard: Yard, renames: Iterable[Rename]) -> Yard:
    return reduce(after_rename, renames, yard)


def _successor(before: Yard, yard: Yard, renames: Sequence[Rename]) -> tuple[Yard, list[Rename]]:
    """The yard as it would be saved, and every change of name that it takes."""
    every = [*renames, *case_changes(_renamed(before, renames), yard)]
    before = _renamed(before, every)
    if not yard.trucks:
        yard = yard_from_document(yard_to_document(replace(yard, trucks=before.trucks)))
    yard = yard.succeeding(before)
    check_kept_names(yard)
    return yard, every


def _back_dating(desk: Desk, before: Yard, after: Yard, today: date) -> list[str]:
    kept = after.rates + rates_left_behind(before, after, today)
    since = first_difference(before.rates, kept)
    if since is None or since >= today:
        return []
    with desk.store.reading() as connection:
        closings = standing_closings(connection)
    recorded = recorded_days(desk, before)
    if any(since <= closing.last for closing in closings):
        effect = "are closed. What that changes will be adjusted on the next statement"
    elif recorded and recorded[0] < today and since <= recorded[1]:
        effect = "are past, and so their statements and reports"
    else:
        return []
    return [
        f"This changes the rates of days that {effect}. For a new price from some day on, "
        "keep the old rate with an until, and add the new one with a from."
    ]


def update_warnings(desk: Desk, yard: Yard, renames: Sequence[Rename] = ()) -> list[str]:
    """What putting this yard in force would do that someone should know of."""
    snapshot = desk.snapshot()
    yard, renames = _successor(snapshot.yard, yard, renames)
    before = _renamed(snapshot.yard, renames)
    return [
        *removal_warnings(snapshot.day, snapshot.yard, yard, renames),
        *own_crane_notes(before, yard),
        *_back_dating(desk, before, yard, snapshot.day.today.date),
    ]


def update_yard(
    desk: Desk, yard: Yard, *, based_on: Yard | None = None, renames: Sequence[Rename] = ()
) -> list[str]:
    """Put a new version in force, and say what changed. With no trucks, the fleet stays.

    `based_on` is the yard that was edited: if someone has changed it since, this is refused.
    """
    check_new_addresses(yard, desk.snapshot().yard, desk.store.path)
    with desk.writing() as (connection, snapshot):
        if based_on and based_on != snapshot.yard:
            raise Refusal("Someone else changed the yard meanwhile. Open it again.")
        yard, renames = _successor(snapshot.yard, yard, renames)
        before = _renamed(snapshot.yard, renames)
        for rename in renames:
            names.save_rename(connection, rename)
        if changes := yard_changes(before, yard, renames):
            former = yards.load_former_rates(connection, before)
            former += rates_left_behind(before, yard, snapshot.day.today.date)
            yards.save_yard(connection, yard, desk.now(), desk.by, former)
        after = desk.snapshot(connection)
        if reports := _wood_restated(after, before) + _stock_restated(after, before):
            write(desk, connection, Amendment(add=reports), ActionKind.FEED)
    desk.snapshot()
    return changes


def rename(
    desk: Desk, old: str, new: str, section: str | None = None, short: str | None = None
) -> Rename:
    """Give a truck, a landing, a product, a mill or a haulier a new name. Its history goes with it.

    So does its short name, unless `short` is another, or is empty.
    """
    yard = desk.snapshot().yard
    with located("The new name"):
        new = read_name(new)
    change = Rename(*find_part(yard, old, section), new)
    renames = [] if change.old == new and short is not None else [change]
    renamed = _renamed(yard, renames)
    if short is not None:
        renamed = with_short_name(renamed, change.section, new, short)
    check_short_names(renamed)
    update_yard(desk, renamed, based_on=yard, renames=renames)
    return change


def _wood_restated(snapshot: Snapshot, before: Yard) -> list[Report]:
    """A new maximum outranks what was reported of that landing's wood earlier today."""
    old = before.landing_named
    return [
        Report(Event.WOOD, snapshot.now, place=new.name)
        for new in snapshot.yard.landings
        if new.name in snapshot.day.wood
        and (new.max_loads, new.max_tonnes) != (old[new.name].max_loads, old[new.name].max_tonnes)
    ]


def _stock_restated(snapshot: Snapshot, before: Yard) -> list[Report]:
    """And a new figure of stock outranks a count of the same wood that was radioed today."""
    counts = [count for count in snapshot.day.counts if snapshot.day.today.holds(count.at)]
    reports = []
    for place, product in dict.fromkeys((str(each.place), each.product) for each in counts):
        old, new = before.landing_named[place].stock, snapshot.yard.landing_named[place].stock
        if old and new and old.of(product) != new.of(product):
            loads = round(new.of(product))
            reports.append(
                Report(Event.STOCK, snapshot.now, None, place, loads=loads, product=product)
            )
    return reports
