"""Creating a store, and changing its yard."""

from dataclasses import replace
from pathlib import Path

from haulboard.db import yards
from haulboard.db.schema import new_store
from haulboard.desk.clock import Clock, dispatcher_name, office_clock
from haulboard.desk.desk import Desk, Snapshot, store_path
from haulboard.desk.planning.solver import Solver
from haulboard.desk.reports.amending import Amendment, write
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.planning.task import Task
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard.file import yard_from_document, yard_to_document
from haulboard.engine.yard.model import Yard
from haulboard.engine.yard.workday import day_of


def create_store(path: Path | None, yard: Yard, clock: Clock | None = None) -> Desk:
    """A yard with no trucks gets T1 to Tn, as many as a whole day's plan needs."""
    path, clock = store_path(path), clock or office_clock(yard.zone)
    if path.exists():
        raise Refusal(
            f"{path} already exists, and is never overwritten.\n"
            "To change its yard and keep the history, use `haulboard update`."
        )
    if not yard.trucks:
        plan = Solver().solve(Task.whole_day(yard, day_of(yard, clock()).date))
        yard = yard.with_numbered_trucks(max(1, plan.trucks))
    with new_store(path) as connection:
        yards.save_yard(connection, yard, clock(), dispatcher_name())
    return Desk.open(path, clock=clock)


def update_yard(desk: Desk, yard: Yard, *, based_on: Yard | None = None) -> list[str]:
    """Put a new version in force, and say what changed. With no trucks, the fleet stays.

    `based_on` is the yard that was edited: if someone has changed it since, this is refused.
    """
    with desk.store.writing() as connection:
        snapshot = desk.snapshot(connection)
        before = snapshot.yard
        if based_on and based_on != before:
            raise Refusal("Someone else changed the yard meanwhile. Open it again.")
        if not yard.trucks:
            yard = yard_from_document(yard_to_document(replace(yard, trucks=before.trucks)))
        yard = yard.succeeding(before)
        if changes := yard_changes(before, yard):
            yards.save_yard(connection, yard, desk.now(), desk.by)
        if reports := _wood_restated(snapshot, yard):
            write(desk, connection, Amendment(add=reports))
    desk.snapshot()
    return changes


def _wood_restated(snapshot: Snapshot, yard: Yard) -> list[Report]:
    """A new maximum outranks what was reported of that landing's wood earlier today."""
    old = snapshot.yard.landing_named
    return [
        Report(Event.WOOD, snapshot.now, place=new.name, loads=new.max_loads, tonnes=new.max_tonnes)
        for new in yard.landings
        if new.name in snapshot.day.wood
        and (new.max_loads, new.max_tonnes) != (old[new.name].max_loads, old[new.name].max_tonnes)
    ]


def yard_changes(before: Yard, after: Yard) -> list[str]:
    old, new = yard_to_document(before), yard_to_document(after)
    keys = [
        key for key in old["yard"] | new["yard"] if old["yard"].get(key) != new["yard"].get(key)
    ]
    changes = [f"changed {', '.join(keys)}"] if keys else []
    for was, now in zip(_parts(before), _parts(after), strict=True):
        for verb, names in (
            ("added", [name for name in now if name not in was]),
            ("removed", [name for name in was if name not in now]),
            ("changed", [name for name in now if was.get(name, now[name]) != now[name]]),
        ):
            if names:
                more = f" and {len(names) - 8} more" if len(names) > 8 else ""
                changes.append(f"{verb} {', '.join(names[:8])}{more}")
    return changes or (["changed the order"] if old != new else [])


def _parts(yard: Yard) -> tuple[dict[str, object], dict[str, object]]:
    return (
        {landing.name: landing for landing in yard.landings},
        {name: replace(group, names=()) for group in yard.trucks for name in group.names},
    )
