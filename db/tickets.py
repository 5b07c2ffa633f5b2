"""Every version of every ticket that was read, and the files that are being followed."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, fields
from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, delete, exists, func, insert, select, text

from haulboard.db.log import VOID
from haulboard.db.tables import entries, ticket_feeds, tickets
from haulboard.engine.day.reports import Event
from haulboard.engine.day.ticket import Ticket
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.workday import DAY, day_of
from haulboard.engine.model.yard import Yard

MOST_ON_THE_BOARD = 200
_ON_THE_BOARD_FOR = 31 * DAY
_FACTS = [each.name for each in fields(Ticket) if each.compare]


class Outcome(StrEnum):
    """What became of a ticket."""

    RECORDED = "recorded"
    MATCHED = "matched"
    CORRECTED = "corrected"
    # Settled by the dispatcher as a visitor's, so that its plate is remembered.
    VISITOR = "visitor"
    UNPLACED = "unplaced"
    # Unplaced for a reason that no later report can mend, such as a weight that can't be read.
    DOUBTED = "doubted"
    VOIDED = "voided"
    # A later row of the same file took its place, so it is in no report.
    REPLACED = "replaced"
    # On a load, but at odds with what was typed. The log holds this, not the table of tickets.
    DISPUTED = "disputed"


WAITING = (Outcome.UNPLACED, Outcome.DOUBTED, Outcome.VOIDED)


@dataclass(frozen=True, slots=True)
class StoredTicket:
    """A version of a ticket. `entry` is the order of the report that carries it in the log."""

    ticket: Ticket
    outcome: Outcome
    entry: int
    reason: str | None = None

    @property
    def voided(self) -> bool:
        return self.outcome is Outcome.VOIDED

    @property
    def disputed(self) -> bool:
        return self.outcome is Outcome.DISPUTED


@dataclass(frozen=True)
class Feed:
    """A file or folder that is being followed."""

    source: str
    looked_at: datetime
    trouble: str | None
    # The mill of the rows that name none, if there is one.
    mill: str | None = YARD


@dataclass(frozen=True)
class Gate:
    """What the board shows of the scale. It is empty for a yard that has none."""

    # The tickets that the dispatcher has yet to settle, oldest first.
    waiting: tuple[StoredTicket, ...] = ()
    feeds: tuple[Feed, ...] = ()


_STORED = select(*(tickets.c[name] for name in (*_FACTS, "outcome", "entry", "reason")))


def _stored(row: Sequence[Any]) -> StoredTicket:
    *facts, outcome, entry, reason = row
    return StoredTicket(Ticket(*facts), Outcome(outcome), entry or 0, reason)


def _stands(entry: ColumnElement[int]) -> ColumnElement[bool]:
    corrections = entries.alias()
    last = select(corrections.c.event).where(corrections.c.target == entry)
    last = last.order_by(corrections.c.id.desc()).limit(1).correlate_except(corrections)
    return last.scalar_subquery().is_distinct_from(VOID)


def add_ticket(connection: Connection, stored: StoredTicket, now: datetime) -> None:
    row = {name: getattr(stored.ticket, name) for name in _FACTS}
    row |= {"outcome": stored.outcome, "entry": stored.entry or None, "reason": stored.reason}
    connection.execute(insert(tickets), row | {"read_at": now})


def tickets_between(connection: Connection, start: datetime, end: datetime) -> list[StoredTicket]:
    """In the order in which they were read."""
    query = _STORED.add_columns(tickets.c.id).where(tickets.c.at.between(start, end))
    rows = sorted(connection.execute(query).all(), key=lambda row: row[-1])
    return [_stored(row[:-1]) for row in rows]


def tickets_after(connection: Connection, count: int) -> list[Ticket]:
    """All but the first so many that were read. None is ever deleted."""
    query = _STORED.where(tickets.c.id > count).order_by(tickets.c.id)
    return [_stored(row).ticket for row in connection.execute(query)]


def tickets_on(connection: Connection, order: int) -> list[StoredTicket]:
    """Those that were put on the load with this place in the log, oldest first."""
    query = _STORED.where(tickets.c.entry == order).order_by(tickets.c.id)
    return [_stored(row) for row in connection.execute(query)]


def first_read_at(connection: Connection) -> datetime | None:
    first: datetime | None = connection.scalar(
        select(tickets.c.read_at).order_by(tickets.c.id).limit(1)
    )
    return first


def first_read_by_mill(connection: Connection) -> dict[str, datetime]:
    query = select(tickets.c.mill, func.min(tickets.c.read_at)).group_by(tickets.c.mill)
    return dict(connection.execute(query).all())


def waiting_tickets(
    connection: Connection, since: datetime | None = None, most: int | None = None
) -> list[StoredTicket]:
    """The latest of those that wait for the dispatcher, oldest first."""
    query = _STORED.where(tickets.c.outcome.in_(WAITING), _stands(tickets.c.entry))
    if since:
        query = query.where(tickets.c.at >= since)
    query = query.order_by(tickets.c.at.desc(), tickets.c.id.desc()).limit(most)
    found = [*map(_stored, connection.execute(query)), *_disputed(connection, since, most)]
    return sorted(found, key=lambda each: (each.ticket.at, each.entry))[-(most or 0) :]


def _disputes_with_tickets() -> Select[Any]:
    load, version = entries.alias(), tickets.alias()
    is_its_load = (
        load.c.event.in_((Event.ARRIVE, Event.VISITOR)),
        load.c.at == entries.c.at,
        load.c.ticket == entries.c.ticket,
        load.c.truck.is_not_distinct_from(entries.c.truck),
        # Two mills' visitors may have the same number in the same minute.
        load.c.truck.is_not(None) | load.c.mill.is_not_distinct_from(entries.c.mill),
        version.c.entry == func.coalesce(load.c.original, load.c.id),
    )
    latest = select(func.max(version.c.id)).where(*is_its_load).correlate(entries)
    dispute = (entries.c[name] for name in ("id", "text", "ticket", "truck", "at", "mill"))
    return (
        select(*dispute, *(tickets.c[name] for name in _FACTS))
        .outerjoin_from(entries, tickets, tickets.c.id == latest.scalar_subquery())
        # Written out, since a partial index serves only a query that repeats its condition.
        .where(text("entries.event = 'disputed'"), _stands(entries.c.id))
        .order_by(entries.c.at.desc())
    )


_DISPUTES = _disputes_with_tickets()


def _disputed(
    connection: Connection, since: datetime | None, most: int | None
) -> Iterator[StoredTicket]:
    query = _DISPUTES.where(entries.c.at >= since) if since else _DISPUTES
    rows: Sequence[Sequence[Any]] = connection.execute(query.limit(most)).all()
    for entry, reason, number, truck, at, mill, *facts in rows:
        # A load that came by `record` has a ticket that this store never read.
        was_read = any(fact is not None for fact in facts)
        ticket = Ticket(*facts) if was_read else Ticket(number, truck or "", at, mill=mill or YARD)
        yield StoredTicket(ticket, Outcome.DISPUTED, entry, reason)


def visitors_plates(connection: Connection) -> list[str]:
    """Those that were settled as a visitor's. Undoing that forgets the plate."""
    is_edit = entries.c.original == tickets.c.entry
    stands = _stands(tickets.c.entry) | exists().where(is_edit, _stands(entries.c.id))
    query = select(tickets.c.plate).where(tickets.c.outcome == Outcome.VISITOR, stands)
    return list(connection.scalars(query))


def save_feed(connection: Connection, feed: Feed) -> None:
    connection.execute(insert(ticket_feeds).prefix_with("OR REPLACE"), asdict(feed))


def forget_feed(connection: Connection, source: str) -> bool:
    forgotten = connection.execute(delete(ticket_feeds).where(ticket_feeds.c.source == source))
    return forgotten.rowcount > 0


def load_gate(connection: Connection, yard: Yard, now: datetime) -> Gate:
    """A first file's backlog stays off the board: only tickets from that day on are shown."""
    # Written out, since this runs for every report in every yard, and most have no scale.
    if not connection.exec_driver_sql(
        "SELECT EXISTS (SELECT 1 FROM tickets) OR EXISTS (SELECT 1 FROM ticket_feeds) "
        "OR EXISTS (SELECT 1 FROM entries WHERE event = 'disputed')"
    ).scalar():
        return Gate()
    feeds = tuple(Feed(*row) for row in connection.execute(select(ticket_feeds)))
    since = max(day_of(yard, first_read_at(connection) or now).start, now - _ON_THE_BOARD_FOR)
    return Gate(tuple(waiting_tickets(connection, since, MOST_ON_THE_BOARD)), feeds)
