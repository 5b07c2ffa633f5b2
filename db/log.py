"""The append-only log. A correction is a new entry that voids or restores an earlier one."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from sqlalchemy import ColumnElement, Connection, and_, func, insert, or_, select, union_all

from haulboard.db.tables import actions, entries
from haulboard.engine.reports import Event, Report
from haulboard.engine.workday import DAY
from haulboard.engine.yard import CRANE, Yard

VOID, RESTORE = "void", "restore"


class ActionKind(StrEnum):
    REPORT = "report"
    UNDO = "undo"
    REDO = "redo"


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


def _entries(connection: Connection, where: ColumnElement[bool]) -> list[Entry]:
    query = select(entries, actions.c.recorded_at, actions.c.recorded_by).join_from(
        entries, actions
    )
    found = []
    for row in connection.execute(query.where(where)):
        number, action, uid, event, at, *facts, original, target, recorded_at, by = row
        report = None if target else Report(Event(event), at, *facts, order=original or number)  # type: ignore[misc]
        found.append(Entry(number, action, uid, recorded_at, by, report, at, target, event == VOID))
    return sorted(found, key=lambda entry: entry.id)


def voided(log: Iterable[Entry]) -> dict[int, Entry]:
    """For each report that is void, the correction that made it so."""
    latest = {entry.target: entry for entry in log if entry.target}
    return {target: entry for target, entry in latest.items() if entry.voids}


def standing_reports(log: Sequence[Entry]) -> list[Report]:
    void = voided(log)
    return [entry.report for entry in log if entry.report and entry.id not in void]


def _carried_over(yard: Yard, start: datetime) -> ColumnElement[bool]:
    """The earlier entries that still matter at `start`, found without reading the years between.

    For a truck, all since its last departure. For a place, all since it last closed or opened.
    """
    queries = []
    for column, names, anchors in (
        ("truck", list(yard.group_of), [Event.DEPART]),
        ("place", [CRANE, *yard.landing_named], [Event.CLOSE, Event.OPEN]),
    ):
        subject = func.json_each(json.dumps(names)).table_valued("value")
        anchor, correction, carried = entries.alias(), entries.alias(), entries.alias()
        about = {
            table: [
                table.c[column] == subject.c.value,
                table.c.at < start,
                *([table.c.truck.is_(None)] if column == "place" else []),
            ]
            for table in (anchor, carried)
        }
        verdict = select(correction.c.event).where(correction.c.target == anchor.c.id)
        verdict = verdict.order_by(correction.c.id.desc()).limit(1).correlate(anchor)
        since = (
            select(anchor.c.at)
            .where(*about[anchor], anchor.c.event.in_(anchors))
            .where(verdict.scalar_subquery().is_distinct_from(VOID))
            .order_by(anchor.c.at.desc())
            .limit(1)
            .correlate(subject)
        )
        recent = carried.c.at >= func.coalesce(since.scalar_subquery(), 0)
        # An outer join makes SQLite go through the names first, and use its index for each.
        joined = subject.outerjoin(carried, and_(*about[carried], recent))
        queries.append(select(carried.c.id).select_from(joined))
    pins = entries.alias()
    pinned = select(pins.c.id).where(
        pins.c.at.between(start - DAY, start), pins.c.event.in_([Event.PIN, Event.UNPIN])
    )
    corrections = entries.alias()
    of_pins = select(corrections.c.id).where(corrections.c.target.in_(pinned))
    return entries.c.id.in_(union_all(*queries, pinned, of_pins))


def entries_between(
    connection: Connection, yard: Yard, start: datetime, end: datetime | None = None
) -> list[Entry]:
    """The entries from `start` on, and the earlier ones on which the state at `start` rests."""
    # Always two bounds: with only one, SQLite may choose to read the whole table.
    within = and_(entries.c.at >= start, entries.c.at < (end or start + 100_000 * DAY))
    return _entries(connection, or_(within, _carried_over(yard, start)))


def reports_between(
    connection: Connection, yard: Yard, start: datetime, end: datetime | None = None
) -> list[Report]:
    """All that `follow_reports` needs for a range, without the reports that are void."""
    return standing_reports(entries_between(connection, yard, start, end))


def entries_after(connection: Connection, entry_id: int) -> list[Entry]:
    return _entries(connection, entries.c.id > entry_id)


def entries_with_corrections(connection: Connection, ids: Sequence[int]) -> list[Entry]:
    return _entries(connection, or_(entries.c.id.in_(ids), entries.c.target.in_(ids)))


def entries_of_action(connection: Connection, action: int) -> list[Entry]:
    return _entries(connection, entries.c.action == action)


def last_entry_id(connection: Connection) -> int:
    return connection.execute(select(func.max(entries.c.id))).scalar() or 0


def known_uids(connection: Connection, uids: Sequence[str]) -> set[str]:
    asked = func.json_each(json.dumps(uids)).table_valued("value")
    return set(connection.scalars(select(entries.c.uid).where(entries.c.uid.in_(select(asked)))))


def add_action(
    connection: Connection, kind: ActionKind, now: datetime, by: str, reverts: int | None = None
) -> int:
    row = {"kind": kind, "reverts": reverts, "recorded_at": now, "recorded_by": by}
    return connection.execute(insert(actions), row).lastrowid


def add_report(
    connection: Connection, action: int, report: Report, uid: str, *, is_edit: bool = False
) -> None:
    facts = ("event", "at", "truck", "place", "time", "empty", "tonnes", "loads", "text")
    row = {name: getattr(report, name) for name in facts}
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


def undo_history(connection: Connection, depth: int = 5000) -> list[tuple[int, str, int | None]]:
    """The latest actions as (id, kind, the action that it undid or redid), oldest first."""
    query = select(actions.c.id, actions.c.kind, actions.c.reverts).order_by(actions.c.id.desc())
    return [(row[0], row[1], row[2]) for row in connection.execute(query.limit(depth))][::-1]
