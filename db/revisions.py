"""Plan revisions."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

from sqlalchemy import Connection, delete, func, insert, select

from haulboard.db.names import shown_names, stored_names, translated
from haulboard.db.packing import pack, unpack
from haulboard.db.stored_plan import (
    change_from_stored,
    change_to_stored,
    plan_from_stored,
    plan_to_stored,
)
from haulboard.db.tables import revisions
from haulboard.engine.board.changes import Change, count_changed, count_moved
from haulboard.engine.board.standing import Published

# After this long, only the first and last revision of a day are kept.
KEPT_WHOLE = timedelta(days=35)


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
    )
    return translated(stored, shown_names(connection))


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
        _thin(connection, revision.day - KEPT_WHOLE)


def _thin(connection: Connection, before: date) -> None:
    old = revisions.c.day < before
    last_of_each_day = select(func.max(revisions.c.id)).where(old).group_by(revisions.c.day)
    connection.execute(
        delete(revisions).where(
            old, revisions.c.number > 1, revisions.c.id.not_in(last_of_each_day)
        )
    )


def latest_revision_id(connection: Connection, day: date = date.max) -> int | None:
    """The last plan for that working day, or else for the nearest day before it."""
    newest_first = select(revisions.c.id).order_by(revisions.c.day.desc(), revisions.c.id.desc())
    return connection.execute(newest_first.where(revisions.c.day <= day).limit(1)).scalar()


def revision_id_at(connection: Connection, day: date, moment: datetime) -> int | None:
    """The plan that was in force for a working day at a moment."""
    known = (revisions.c.day == day, revisions.c.planned_at <= moment)
    return connection.execute(select(func.max(revisions.c.id)).where(*known)).scalar()


def morning_revision(connection: Connection, day: date) -> Revision | None:
    """The first plan that was published for a working day."""
    first = connection.execute(select(func.min(revisions.c.id)).where(revisions.c.day == day))
    revision_id = first.scalar()
    return None if revision_id is None else load_revision(connection, revision_id)
