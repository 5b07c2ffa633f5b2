"""Taking replies in. Each is kept under its id in the transaction that writes what it means."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from sqlalchemy import Connection

from haulboard.db import log
from haulboard.db import replies as stored_replies
from haulboard.db.log import ActionKind, Entry
from haulboard.db.replies import Outcome, Reply, StoredReply
from haulboard.desk.assuming import THE_BOARD
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.listening.source import Heard
from haulboard.desk.replies.meaning import Meaning, as_note, sender_of
from haulboard.desk.replies.to_calls import answer_to_call
from haulboard.desk.replies.to_reports import report_of_reply
from haulboard.desk.replies.words import LONGEST_REPLY, read_reply
from haulboard.desk.reports.amending import Amendment, through, write
from haulboard.engine.day.reports import Event
from haulboard.engine.model.shifts import driver_named
from haulboard.engine.model.workday import DAY, HOUR, MINUTE, clock, iso
from haulboard.engine.model.yard import Yard
from haulboard.engine.text.words import tidy

# Anyone who knows a topic can post to it.
MOST_REPLIES, _WITHIN = 20, 10 * MINUTE
_DOUBLE_TAP, _AT_ONCE = MINUTE, timedelta(seconds=5)
_CHANGES = (Outcome.RECORDED, Outcome.CONFIRMED, Outcome.DECLINED)
# Only a wrong clock makes a reply older than this.
_OLDEST = DAY
# Replies that are further apart than this are not of one story.
_WAITS_FOR = 12 * HOUR
# A backlog must not shut out the dispatchers. SQLite has them try again every 0.1 seconds.
_LONGEST_TURN_SECONDS, _REST_SECONDS = 0.5, 0.12


def _as_kept(reply: Reply, now: datetime) -> Reply:
    """A clock that is fast means now."""
    text = tidy(reply.text[: 4 * LONGEST_REPLY]).encode(errors="replace").decode()
    if len(text) > LONGEST_REPLY:
        text = f"{text[:LONGEST_REPLY]}..."
    return replace(reply, text=text, at=min(reply.at, now).replace(microsecond=0))


def _theirs(connection: Connection, reply: Reply, near: timedelta) -> list[StoredReply]:
    found = stored_replies.replies_between(
        connection, reply.truck, reply.at - near, reply.at + near
    )
    return [each for each in found if each.reply.driver == reply.driver]


def _is_double_tap(reply: Reply, recent: Sequence[StoredReply]) -> bool:
    """The same words again, with no reply between that changed anything.

    A second `ok` does no harm, and may be for a second call.
    """
    words = reply.text.casefold()
    near = _AT_ONCE if read_reply(reply.text).event is Event.TOLD else _DOUBLE_TAP
    others = [a.reply for a in recent if a.outcome in _CHANGES or a.reply.text.casefold() == words]
    before, after = [a for a in others if a.at <= reply.at], [a for a in others if a.at > reply.at]
    return any(
        each.text.casefold() == words and abs(each.at - reply.at) <= near
        for each in (*before[-1:], *after[:1])
    )


def _waiting(connection: Connection, reply: Reply) -> dict[StoredReply, Entry]:
    """With their notes. One whose note the dispatcher has voided waits no longer."""
    found = [each for each in _theirs(connection, reply, _WAITS_FOR) if each.note]
    entries = log.entries_with_corrections(connection, [each.note or 0 for each in found])
    void, notes = log.voided(entries), {entry.id: entry for entry in entries}
    return {each: notes[each.note] for each in found if each.note and each.note not in void}


def _meaning(
    connection: Connection, snapshot: Snapshot, reply: Reply, waiting: Sequence[StoredReply]
) -> Meaning:
    said = read_reply(reply.text)
    if said.event is Event.NOTE:
        return as_note(snapshot, reply)
    if said.event in (Event.TOLD, Event.DECLINE):
        return answer_to_call(snapshot, reply, said)
    return report_of_reply(snapshot, through(connection), reply, said, waiting)


def _hear_one(desk: Desk, reply: Reply, dated: datetime) -> StoredReply | None:
    """None if it is known by now. `dated` is its time by its sender's clock."""
    with desk.writing() as (connection, snapshot):
        if stored_replies.known_uids(connection, [reply.uid]):
            return None
        recent, waiting = _theirs(connection, reply, _WITHIN), _waiting(connection, reply)
        if len(recent) >= MOST_REPLIES:
            why = "more are passed over for ten minutes"
            meaning = as_note(snapshot, reply, why, words="too many replies")
            meaning = replace(meaning, answer="Too many replies. Use the radio for ten minutes.")
        elif not reply.text or _is_double_tap(reply, recent):
            meaning = Meaning(Outcome.REPEATED)
        elif snapshot.now - dated > _OLDEST:
            when = dated.astimezone(snapshot.yard.zone)
            meaning = as_note(snapshot, reply, f"it is dated {when:%Y-%m-%d %H:%M}")
        else:
            meaning = _meaning(connection, snapshot, reply, list(waiting))
        by = sender_of(snapshot.yard, reply)
        if meaning.settles:
            notes = Amendment(void=[waiting[each] for each in meaning.settles])
            write(desk, connection, notes, ActionKind.ASSUMED, by=THE_BOARD)
        for each in meaning.settles:
            stored_replies.stop_waiting(connection, each.reply.uid)
        for change in meaning.changes:
            write(desk, connection, change, ActionKind.FEED, by=by)
        note = log.last_entry_id(connection) if meaning.waits else None
        stored = StoredReply(reply, snapshot.now, meaning.outcome, meaning.answer, note)
        stored_replies.add_replies(connection, [stored])
    return stored


def hear(desk: Desk, replies: Sequence[Reply]) -> Iterator[StoredReply]:
    """Yields those that are new, once each is safe in the store."""
    with desk.store.reading() as connection:
        known = stored_replies.known_uids(connection, [each.uid for each in replies])
    new = {each.uid: each for each in replies if each.uid not in known}
    dropped, rested_at = [], time.monotonic()
    for sent in sorted(new.values(), key=lambda each: each.at):
        now = desk.now()
        reply = _as_kept(sent if now - sent.at <= _OLDEST else replace(sent, at=now), now)
        with desk.store.reading() as connection:
            is_dropped = len(_theirs(connection, reply, _WITHIN)) > MOST_REPLIES
        if is_dropped:
            dropped.append(StoredReply(replace(reply, text=""), now, Outcome.DROPPED))
            continue
        if time.monotonic() - rested_at > _LONGEST_TURN_SECONDS:
            time.sleep(_REST_SECONDS)
            rested_at = time.monotonic()
        if stored := _hear_one(desk, reply, sent.at):
            yield stored
    if dropped:
        # In one go, so that a flood holds up nobody else.
        with desk.store.writing() as connection:
            stored_replies.add_replies(connection, dropped)
        yield from dropped


def as_heard(yard: Yard, stored: StoredReply, answer: str | None = None) -> Heard:
    reply, driver = stored.reply, driver_named(yard, stored.reply.truck, stored.reply.driver)
    facts = {"truck": reply.truck, "driver": driver and driver.name, "at": iso(yard, reply.at)}
    facts |= {"text": reply.text, "outcome": stored.outcome.value}
    answer = answer or stored.answer
    when, result = clock(yard, reply.at, stored.heard_at), answer or f"({stored.outcome})"
    text = f'{when} {sender_of(yard, reply)}: "{reply.text}". {" ".join(result.splitlines())}'
    return Heard(text, facts | {"answer": answer or None})
