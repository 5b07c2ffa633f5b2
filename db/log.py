"""The append-only log. A correction is a new entry that voids or restores an earlier one."""

import json
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from datetime import datetime
from enum import StrEnum
from itertools import groupby
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, and_, case, func, insert, or_, select

from haulboard.db.carried_over import carried_over
from haulboard.db.tables import actions, entries
from haulboard.engine.day.reports import Event, Report, Subject
from haulboard.engine.model.workday import DAY
from haulboard.engine.model.yard import Yard

VOID, RESTORE = "void", "restore"


class ActionKind(StrEnum):
    """What kind of thing was done."""

    REPORT = "report"
    # Reports that a program made, which a dispatcher's own undo passes over.
    FEED = "feed"
    # Departures and arrivals that nobody saw. No undo takes them back.
    ASSUMED = "assumed"
    UNDO = "undo"
    REDO = "redo"


@dataclass(frozen=True, slots=True)
class Action:
    """One thing that somebody did. An undo or a redo `reverts` another."""

    id: int
    kind: str
    reverts: int | None
    recorded_at: datetime
    recorded_by: str


@dataclass(frozen=True, slots=True)
class Entry:
    """A report, or a correction of the report that `target` names."""

    id: int
    action: int
    uid: str | None
    recorded_at: datetime
    recorded_by: str
    report: Report | None
    at: datetime
    target: int | None = None
    voids: bool = False
    # A correction has its target's.
    truck: str | None = None


# A report's fields that have a column each, in the order of the fields.
_NOT_FACTS = ("event", "at", "order")
FACTS = [each.name for each in fields(Report) if each.name not in _NOT_FACTS]
_WITH_ACTIONS = select(
    *(entries.c[name] for name in ("id", "action", "uid", "event", "at", *FACTS)),
    *(entries.c.original, entries.c.target, actions.c.recorded_at, actions.c.recorded_by),
).join_from(entries, actions)


def _entry(row: Sequence[Any]) -> Entry:
    number, action, uid, event, at, *facts, original, target, recorded_at, by = row
    report = None if target else Report(Event(event), at, *facts, order=original or number)  # type: ignore[misc]
    voids, truck = event == VOID, facts[0]
    return Entry(number, action, uid, recorded_at, by, report, at, target, voids, truck)


def _entries(connection: Connection, where: ColumnElement[bool]) -> list[Entry]:
    # Sorted here: ORDER BY id would tempt SQLite to read the whole table in that order.
    found = map(_entry, connection.execute(_WITH_ACTIONS.where(where)).all())
    return sorted(found, key=lambda entry: entry.id)


def each_of(values: Sequence[object]) -> Select[Any]:
    """A list of any length as one parameter."""
    return select(func.json_each(json.dumps(values)).table_valued("value"))


def entries_by_subject(connection: Connection) -> Iterator[list[Entry]]:
    """The whole log, one truck or one place at a time. What happens to one never binds another."""
    place = case((entries.c.truck.is_(None), entries.c.place))
    rows = connection.execute(_WITH_ACTIONS.order_by(entries.c.truck, place, entries.c.id))
    for _, group in groupby(rows, lambda row: (row.truck, None if row.truck else row.place)):
        yield [_entry(row) for row in group]


def voided(log: Iterable[Entry]) -> dict[int, Entry]:
    """For each report that is void, the correction that made it so."""
    latest = {entry.target: entry for entry in log if entry.target}
    return {target: entry for target, entry in latest.items() if entry.voids}


def standing_reports(log: Sequence[Entry]) -> list[Report]:
    void = voided(log)
    return [entry.report for entry in log if entry.report and entry.id not in void]


def entries_between(
    connection: Connection, yard: Yard, start: datetime, end: datetime | None = None
) -> list[Entry]:
    """The entries from `start` on, and the earlier ones on which the state at `start` rests."""
    # Always two bounds: with only one, SQLite may choose to read the whole table.
    within = and_(entries.c.at >= start, entries.c.at < (end or start + 100_000 * DAY))
    earlier = entries.c.id.in_(each_of(carried_over(connection, yard, start)))
    return _entries(connection, or_(within, earlier))


def reports_between(
    connection: Connection, yard: Yard, start: datetime, end: datetime | None = None
) -> list[Report]:
    """All that `follow_reports` needs for a range, without the reports that are void."""
    return standing_reports(entries_between(connection, yard, start, end))


def reports_about(
    connection: Connection, yard: Yard, subject: Subject, start: datetime
) -> list[Report]:
    """As `reports_between` with no end, for one truck or place."""
    truck, place = subject
    its_own = [entries.c.truck == truck, entries.c.at >= start]
    if truck is None:
        its_own.append(entries.c.place == place)
    earlier = entries.c.id.in_(each_of(carried_over(connection, yard, start, subject)))
    found = standing_reports(_entries(connection, or_(and_(*its_own), earlier)))
    return [report for report in found if report.subject == subject]


def entries_of_truck(
    connection: Connection, truck: str, start: datetime, end: datetime
) -> list[Entry]:
    return _entries(connection, and_(entries.c.truck == truck, entries.c.at.between(start, end)))


def entries_after(connection: Connection, entry_id: int) -> list[Entry]:
    return _entries(connection, entries.c.id > entry_id)


def entries_with_corrections(connection: Connection, ids: Sequence[int]) -> list[Entry]:
    return _entries(connection, or_(entries.c.id.in_(ids), entries.c.target.in_(ids)))


def entries_of_action(connection: Connection, action: int) -> list[Entry]:
    return _entries(connection, entries.c.action == action)


def last_entry_id(connection: Connection) -> int:
    return connection.execute(select(func.max(entries.c.id))).scalar() or 0


def last_written_at(connection: Connection) -> datetime | None:
    newest = select(actions.c.recorded_at).order_by(actions.c.id.desc()).limit(1)
    return connection.execute(newest).scalar()


def entries_with_uids(connection: Connection, uids: Sequence[str]) -> list[Entry]:
    return _entries(connection, entries.c.uid.in_(each_of(uids)))


def new_uid() -> str:
    return os.urandom(7).hex()


def add_action(
    connection: Connection, kind: ActionKind, now: datetime, by: str, reverts: int | None = None
) -> int:
    row = {"kind": kind, "reverts": reverts, "recorded_at": now, "recorded_by": by}
    return connection.execute(insert(actions), row).lastrowid


def add_report(
    connection: Connection,
    action: int,
    report: Report,
    uid: str | None = None,
    *,
    is_edit: bool = False,
) -> None:
    uid = uid or new_uid()
    row = {name: getattr(report, name) for name in ("event", "at", *FACTS)}
    original = report.order if is_edit else None
    connection.execute(insert(entries), row | {"action": action, "uid": uid, "original": original})


def add_correction(connection: Connection, action: int, target: Entry, *, voids: bool) -> None:
    """It takes its target's time and subject, so that whatever finds the one finds the other."""
    assert target.report
    connection.execute(
        insert(entries).values(
            action=action,
            event=VOID if voids else RESTORE,
            at=target.at,
            truck=target.report.truck,
            place=target.report.place,
            empty=False,
            target=target.id,
        )
    )


def latest_actions(connection: Connection, depth: int = 5000) -> list[Action]:
    """Those that undo and redo can reach, oldest first."""
    query = select(actions).where(actions.c.kind != ActionKind.ASSUMED)
    rows = connection.execute(query.order_by(actions.c.id.desc()).limit(depth))
    return [Action(*row) for row in rows][::-1]
