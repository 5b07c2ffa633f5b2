"""Every reply that has come from a driver, and what became of it."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import ColumnElement, Connection, insert, select, update

from haulboard.db.log import each_of
from haulboard.db.tables import replies


class Outcome(StrEnum):
    """What became of a reply."""

    RECORDED = "recorded"
    CONFIRMED = "confirmed"
    DECLINED = "declined"
    NOTED = "noted"
    # The log had it already, or it was about nothing that is still ahead.
    KNOWN = "known"
    # A double tap. It gets no answer.
    REPEATED = "repeated"
    # One of too many. Only its id is kept.
    DROPPED = "dropped"


@dataclass(frozen=True)
class Reply:
    """What a driver sent, and when."""

    uid: str
    truck: str
    # For a truck that has several.
    driver: str | None
    at: datetime
    text: str


@dataclass(frozen=True)
class StoredReply:
    """A reply that has been heard. `answer` tells its driver what became of it."""

    reply: Reply
    heard_at: datetime
    outcome: Outcome
    answer: str = ""
    # The note that it became, while it waits for the replies that were sent before it.
    note: int | None = None


def _row(stored: StoredReply) -> dict[str, Any]:
    row = asdict(stored)
    return {**row.pop("reply"), **row}


def add_replies(connection: Connection, heard: Sequence[StoredReply]) -> None:
    connection.execute(insert(replies).prefix_with("OR IGNORE"), [_row(each) for each in heard])


def stop_waiting(connection: Connection, uid: str) -> None:
    waited = update(replies).where(replies.c.uid == uid)
    connection.execute(waited.values(outcome=Outcome.RECORDED, note=None))


def known_uids(connection: Connection, uids: Sequence[str]) -> set[str]:
    return set(connection.scalars(select(replies.c.uid).where(replies.c.uid.in_(each_of(uids)))))


def _replies(connection: Connection, *where: ColumnElement[bool]) -> list[StoredReply]:
    query = select(replies).where(*where, replies.c.outcome != Outcome.DROPPED)
    return [
        StoredReply(
            Reply(row.uid, row.truck, row.driver, row.at, row.text),
            *(row.heard_at, Outcome(row.outcome), row.answer, row.note),
        )
        for row in sorted(connection.execute(query), key=lambda row: (row.at, row.id))
    ]


def replies_between(
    connection: Connection, truck: str, start: datetime, end: datetime
) -> list[StoredReply]:
    """In the order in which they were sent, without those that were dropped."""
    return _replies(connection, replies.c.truck == truck, replies.c.at.between(start, end))


def replies_heard(connection: Connection, start: datetime, end: datetime) -> list[StoredReply]:
    return _replies(connection, replies.c.heard_at.between(start, end))
