"""Every try at sending a driver a message."""

from dataclasses import asdict, dataclass
from datetime import date, datetime, timedelta
from enum import StrEnum

from sqlalchemy import Connection, insert, select, update

from haulboard.db.tables import messages


class Outcome(StrEnum):
    """What came of a try."""

    SENDING = "sending"
    SENT = "sent"
    FAILED = "failed"
    # It may have arrived.
    UNSURE = "unsure"


@dataclass(frozen=True)
class Message:
    """A slip or a call, for one driver."""

    day: date
    kind: str
    truck: str
    address: str
    # Two messages with the same subject tell the driver the same thing.
    subject: str
    text: str
    # For a truck that has several.
    driver: str | None = None


@dataclass(frozen=True)
class Try:
    """One try at sending a message."""

    message: Message
    at: datetime
    by: str
    outcome: Outcome
    cause: str | None


def tries_for(connection: Connection, day: date, truck: str | None = None) -> list[Try]:
    """Oldest first."""
    query = select(messages).where(messages.c.day == day).order_by(messages.c.id)
    if truck:
        query = query.where(messages.c.truck == truck)
    return [
        Try(
            Message(row.day, row.kind, row.truck, row.address, row.subject, row.text, row.driver),
            row.tried_at,
            row.tried_by,
            Outcome(row.outcome),
            row.cause,
        )
        for row in connection.execute(query)
    ]


def addresses_tried(
    connection: Connection, since: datetime, until: datetime
) -> list[tuple[datetime, str]]:
    """Oldest first, whichever day's board they were about."""
    query = select(messages.c.tried_at, messages.c.address).where(
        # Only the day has an index.
        messages.c.day >= since.date() - timedelta(days=2),
        messages.c.tried_at.between(since, until),
    )
    return sorted((at, address) for at, address in connection.execute(query))


def begin_try(connection: Connection, message: Message, now: datetime, by: str) -> int:
    row = asdict(message) | {"tried_at": now, "tried_by": by, "outcome": Outcome.SENDING}
    return connection.execute(insert(messages), row).lastrowid


def end_try(connection: Connection, number: int, outcome: Outcome, cause: str | None) -> None:
    ended = update(messages).where(messages.c.id == number)
    connection.execute(ended.values(outcome=outcome, cause=cause))
