"""Plan revisions."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from itertools import groupby
from typing import Any

from sqlalchemy import Connection, Row, bindparam, delete, func, insert, select

from haulboard.db.names import shown_names, stored_names, translated
from haulboard.db.packing import pack, unpack
from haulboard.db.stored_plan import (
    change_from_stored,
    change_to_stored,
    plan_from_stored,
    plan_to_stored,
)
from haulboard.db.tables import revisions
from haulboard.db.yards import load_yard_version
from haulboard.engine.board.changes import Change, count_changed, count_moved
from haulboard.engine.board.standing import Published
from haulboard.engine.model.workday import WorkDay, work_day
from haulboard.engine.model.yard import Yard

# After this long, a day keeps only its first revision, the one that it began with, and its last.
KEPT_WHOLE = timedelta(days=35)
_IN_ORDER = select(revisions.c.id, revisions.c.day, revisions.c.planned_at).order_by(
    revisions.c.day, revisions.c.id
)


@dataclass(frozen=True)
class DueOut:
    """A departure whose time has come, for a truck that is still in the yard."""

    truck: str
    landing: str
    time: datetime
    # It is so long past that the truck is late.
    is_missed: bool
    # When a re-plan first found it so.
    noticed: datetime | None = None


@dataclass(frozen=True)
class Revision(Published):
    """A plan as it was published for a working day."""

    day: date
    # From 1 each day.
    number: int
    yard_version: int
    changes: tuple[Change, ...]
    # Recent revisions' changes, with when each was made: their drivers may not have heard yet.
    earlier_changes: tuple[tuple[datetime, Change], ...] = ()
    # Something disrupted the day during the solve, and the plan was only mended for it.
    is_behind: bool = False
    # The trucks that should have left by then, which this plan has given new times.
    due_out: tuple[DueOut, ...] = ()

    @property
    def departures_changed(self) -> int:
        """Published departures that moved, went or changed truck."""
        return count_changed(self.changes)

    @property
    def departures_moved(self) -> int:
        """Published departures that moved or went, whichever truck takes them."""
        return count_moved(self.changes)


def _body(revision: Revision) -> bytes:
    return pack(
        plan_to_stored(revision.plan)
        | {
            "changes": [change_to_stored(change) for change in revision.changes],
            "earlier_changes": [
                [int(made.timestamp()), change_to_stored(change)]
                for made, change in revision.earlier_changes
            ],
            "behind": revision.is_behind,
            "due_out": [
                [each.truck, each.landing, _seconds(each.time), _seconds(each.noticed)]
                for each in revision.due_out
            ],
        }
    )


def load_revision(connection: Connection, revision_id: int) -> Revision:
    row = connection.execute(select(revisions).where(revisions.c.id == revision_id)).one()
    body = unpack(row.body)
    earlier = tuple(
        (datetime.fromtimestamp(made, UTC), change_from_stored(change))
        for made, change in body["earlier_changes"]
    )
    stored = Revision(
        plan_from_stored(body),
        row.planned_at,
        row.last_entry,
        row.day,
        row.number,
        row.yard,
        tuple(map(change_from_stored, body["changes"])),
        earlier,
        body.get("behind", False),
        tuple(
            DueOut(truck, landing, _moment(time), bool(noticed), noticed and _moment(noticed))
            for truck, landing, time, noticed in body.get("due_out", ())
        ),
    )
    return translated(stored, shown_names(connection))


def _seconds(moment: datetime | None) -> int | None:
    return int(moment.timestamp()) if moment else None


def _moment(seconds: int) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)


def save_revision(connection: Connection, revision: Revision) -> None:
    connection.execute(
        insert(revisions).values(
            day=revision.day,
            number=revision.number,
            planned_at=revision.planned_at,
            yard=revision.yard_version,
            last_entry=revision.last_entry,
            body=_body(translated(revision, stored_names(connection))),
        )
    )
    if revision.number == 1:
        yard = load_yard_version(connection, revision.yard_version)
        _thin(connection, yard, revision.day - KEPT_WHOLE)


def _thin(connection: Connection, yard: Yard, before: date) -> None:
    old = connection.execute(_IN_ORDER.where(revisions.c.day < before)).all()
    dropped = []
    for day, group in groupby(old, lambda row: row.day):
        rows = list(group)
        opening = _opening_id(rows, work_day(yard, day))
        dropped += [{"dropped": row.id} for row in rows[1:-1] if row.id != opening]
    if dropped:
        connection.execute(delete(revisions).where(revisions.c.id == bindparam("dropped")), dropped)


def _opening_id(rows: Sequence[Row[Any, Any, Any]], day: WorkDay) -> int:
    published_ahead = [row for row in rows if row.planned_at < day.start]
    opening = published_ahead[-1] if published_ahead else rows[0]
    return int(opening.id)


def latest_revision_id(connection: Connection, day: date = date.max) -> int | None:
    """The last plan for that working day, or else for the nearest day before it."""
    newest_first = select(revisions.c.id).order_by(revisions.c.day.desc(), revisions.c.id.desc())
    return connection.execute(newest_first.where(revisions.c.day <= day).limit(1)).scalar()


def last_planned_at(connection: Connection) -> datetime | None:
    newest = select(revisions.c.planned_at).order_by(revisions.c.id.desc()).limit(1)
    return connection.execute(newest).scalar()


def revision_id_at(connection: Connection, day: date, moment: datetime) -> int | None:
    """The plan that was in force for a working day at a moment."""
    known = (revisions.c.day == day, revisions.c.planned_at <= moment)
    return connection.execute(select(func.max(revisions.c.id)).where(*known)).scalar()


def opening_revision(connection: Connection, day: WorkDay) -> Revision | None:
    """The plan that was in force when a working day began, or else the first that it got."""
    rows = connection.execute(_IN_ORDER.where(revisions.c.day == day.date)).all()
    return load_revision(connection, _opening_id(rows, day)) if rows else None
