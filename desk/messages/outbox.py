"""Sending each message once, however many boards are open.

A try is written to the store before the gateway is asked, so a second board sees it, and so does
this one after a crash. No lock is held while a gateway answers.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from sqlalchemy import Connection

from haulboard.db.log import ActionKind
from haulboard.db.messages import Message, Outcome, Try, begin_try, end_try, tries_for
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.messages.gateway import SILENT, UNREACHABLE, deliver
from haulboard.desk.messages.settings import Settings
from haulboard.desk.reports.amending import Amendment, write
from haulboard.desk.reports.sending import told_of
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.workday import MINUTE
from haulboard.engine.refusal import Refusal

_AT_ONCE = 4
# A try that has not ended by now was cut off.
_LONGEST_TRY = 2 * MINUTE
_PAUSE, _MOST_TRIES = MINUTE, 10
ALREADY_SENT, TO_SEND = "already_sent", "to_send"


@dataclass(frozen=True)
class Letter:
    """A message, and what its driver knows once it has gone."""

    message: Message
    # Whether it ticks off the truck's call, and the departure that it tells of, if any.
    ticks: bool = False
    trip: Trip | None = None
    # See `last_word`.
    after: int = 0


@dataclass(frozen=True)
class Result:
    """What came of a message: an Outcome, ALREADY_SENT, or TO_SEND in a dry run."""

    message: Message
    outcome: str
    cause: str | None = None


def last_word(snapshot: Snapshot, truck: str) -> int:
    """The log's last word on what a driver knows. A call is news only since then."""
    told = snapshot.day.told.get(truck)
    known = told[-1] if told else snapshot.day.latest.get(truck)
    return known.order if known else 0


def as_of(attempt: Try, now: datetime) -> Try:
    if attempt.outcome is Outcome.SENDING and now - attempt.at > _LONGEST_TRY:
        return replace(attempt, outcome=Outcome.UNSURE, cause="sending was cut off")
    return attempt


@dataclass(frozen=True)
class Outbox:
    """One round of messages. `by_itself` is for those that nobody asked for just now."""

    desk: Desk
    settings: Settings
    by_itself: bool = False
    again: bool = False
    # The gateways that this round has given up on, and why, so that it waits for each only once.
    _dead: dict[str, str | None] = field(default_factory=dict)

    def _held_back(self, connection: Connection, message: Message) -> Result | None:
        """Why a message is not to go now, if it isn't."""
        now, tries = self.desk.now(), list[Try]()
        for each in reversed(tries_for(connection, message.day, message.truck)):
            earlier = each.message
            if earlier.kind != message.kind:
                continue
            if (earlier.subject, earlier.address) != (message.subject, message.address):
                break
            tries.append(as_of(each, now))
        if not tries:
            return None
        last = tries[0]
        if last.outcome is Outcome.SENDING:
            return Result(message, last.outcome)
        if last.outcome is Outcome.SENT:
            return None if self.again else Result(message, ALREADY_SENT)
        is_due = now - last.at >= _PAUSE and len(tries) < _MOST_TRIES
        if (last.outcome is Outcome.UNSURE and not self.again) or (self.by_itself and not is_due):
            return Result(message, last.outcome, last.cause)
        return None

    def preview(self, letters: Sequence[Letter]) -> list[Result]:
        with self.desk.store.reading() as connection:
            return [
                self._held_back(connection, each.message) or Result(each.message, TO_SEND)
                for each in letters
            ]

    def send(self, letters: Sequence[Letter]) -> list[Result]:
        from concurrent.futures import ThreadPoolExecutor

        pool = ThreadPoolExecutor(_AT_ONCE)
        try:
            return list(pool.map(self._send, letters))
        finally:
            pool.shutdown(cancel_futures=True)

    def _send(self, letter: Letter) -> Result:
        desk, message = self.desk, letter.message
        with desk.store.writing() as connection:
            if held := self._held_back(connection, message):
                return held
            number = begin_try(connection, message, desk.now(), desk.by)
        outcome, cause = self._deliver(message)
        with desk.writing() as (connection, snapshot):
            end_try(connection, number, outcome, cause)
            if outcome is Outcome.SENT and (tick := _tick(snapshot, letter)):
                write(desk, connection, Amendment(add=[tick]), ActionKind.FEED, by="messages")
        return Result(message, outcome, cause)

    def _deliver(self, message: Message) -> tuple[Outcome, str | None]:
        gateway, _ = self.settings.split(message.address)
        if cause := self._dead.get(gateway):
            return Outcome.FAILED, cause
        try:
            url = self.settings.url_for(message.address)
        except Refusal as refusal:
            return Outcome.FAILED, str(refusal)
        outcome, cause = deliver(url, self.desk.yard.name, message.text)
        if cause in (SILENT, UNREACHABLE):
            self._dead[gateway] = cause
        return outcome, cause


def _tick(snapshot: Snapshot, letter: Letter) -> Report | None:
    """None if the truck has left, or been told otherwise, while the message was on its way."""
    truck, trip, yard = letter.message.truck, letter.trip, snapshot.yard
    if not letter.ticks or truck not in yard.group_of or last_word(snapshot, truck) != letter.after:
        return None
    if trip and trip.landing not in yard.landing_named:
        return None
    return told_of(Report(Event.TOLD, snapshot.now, truck), trip)
