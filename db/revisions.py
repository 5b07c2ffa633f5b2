"""Plan revisions."""

from dataclasses import asdict, dataclass, fields
from datetime import UTC, date, datetime, timedelta
from typing import Any

from sqlalchemy import Connection, delete, func, insert, select

from haulboard.db.packing import pack, unpack
from haulboard.db.tables import revisions
from haulboard.engine.plan import Bottleneck, Plan, Shortfall, Trip
from haulboard.engine.planning.standing import Change, Published

# After this long, only the first and last revision of a day are kept.
KEPT_WHOLE = timedelta(days=35)
_SHORTFALLS = ("short", "short_tonnes", "short_arrivals")


@dataclass(frozen=True)
class Revision(Published):
    day: date
    # From 1 each day.
    number: int
    yard_version: int
    changes: tuple[Change, ...]
    # Recent revisions' changes, with when each was made: their drivers may not have heard yet.
    earlier_changes: tuple[tuple[datetime, Change], ...] = ()

    @property
    def departures_changed(self) -> int:
        """Published departures that moved, went or changed truck."""
        return sum(change.before is not None for change in self.changes)


def _trip_row(trip: Trip | None) -> list[Any] | None:
    if trip is None:
        return None
    seconds = (trip.arrive - trip.depart).total_seconds()
    return [trip.truck, trip.landing, int(trip.depart.timestamp()), int(seconds)]


def _trip(row: list[Any]) -> Trip:
    depart = datetime.fromtimestamp(row[2], UTC)
    return Trip(row[0], row[1], depart, depart + timedelta(seconds=row[3]))


def _change_row(change: Change) -> list[Any]:
    return [change.truck, _trip_row(change.before), _trip_row(change.after)]


def _change(row: list[Any]) -> Change:
    truck, before, after = row
    return Change(truck, before and _trip(before), after and _trip(after))


def _body(revision: Revision) -> bytes:
    plan = revision.plan
    body = {field.name: getattr(plan, field.name) for field in fields(plan)}
    del body["ceiling"]
    body |= {key: [asdict(short) for short in body[key]] for key in _SHORTFALLS}
    body["trips"] = [_trip_row(trip) for trip in plan.trips]
    body["bottleneck"] = plan.bottleneck and asdict(plan.bottleneck)
    body["changes"] = [_change_row(change) for change in revision.changes]
    body["earlier_changes"] = [
        [int(made.timestamp()), _change_row(change)] for made, change in revision.earlier_changes
    ]
    return pack(body)


def load_revision(connection: Connection, revision_id: int) -> Revision:
    row = connection.execute(select(revisions).where(revisions.c.id == revision_id)).one()
    body = unpack(row.body)
    changes = tuple(map(_change, body.pop("changes")))
    earlier = tuple(
        (datetime.fromtimestamp(made, UTC), _change(change))
        for made, change in body.pop("earlier_changes")
    )
    body |= {key: tuple(Shortfall(**short) for short in body[key]) for key in _SHORTFALLS}
    body["trips"] = tuple(_trip(trip) for trip in body["trips"])
    body["bottleneck"] = body["bottleneck"] and Bottleneck(**body["bottleneck"])
    return Revision(
        Plan(**body),
        row.planned_at,
        row.last_entry,
        row.day,
        row.number,
        row.yard,
        changes,
        earlier,
    )


def save_revision(connection: Connection, revision: Revision) -> None:
    connection.execute(
        insert(revisions).values(
            day=revision.day,
            number=revision.number,
            planned_at=revision.planned_at,
            yard=revision.yard_version,
            last_entry=revision.last_entry,
            body=_body(revision),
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


def latest_revision_id(connection: Connection) -> int | None:
    return connection.execute(select(func.max(revisions.c.id))).scalar()


def morning_revision(connection: Connection, day: date) -> Revision | None:
    """The first plan that was published for a working day."""
    first = connection.execute(select(func.min(revisions.c.id)).where(revisions.c.day == day))
    revision_id = first.scalar()
    return None if revision_id is None else load_revision(connection, revision_id)
