"""Sending each message once, however many boards are open.

A try is written to the store before the gateway is asked, so a second board sees it, and so does
this one after a crash. No lock is held while a gateway answers.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property
from time import monotonic, sleep
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from haulboard.db.log import ActionKind
from haulboard.db.messages import (
    Message,
    Outcome,
    Try,
    addresses_tried,
    begin_try,
    end_try,
    tries_for,
)
from haulboard.db.sources import expect
from haulboard.desk.board.calls import Seat
from haulboard.desk.board.told import told_about
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.messages.addresses import service_for
from haulboard.desk.messages.buttons import as_query
from haulboard.desk.messages.gateway import BUSY, SILENT, UNREACHABLE, deliver, has_apprise
from haulboard.desk.messages.pacing import Pace, pace_of
from haulboard.desk.messages.settings import Settings
from haulboard.desk.messages.topics import REPLIES, ReplyTopics, reply_topics
from haulboard.desk.reports.amending import Amendment, write
from haulboard.desk.reports.sending import told_of
from haulboard.engine.day.reports import AWAITED, Event, Report
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.workday import MINUTE, work_day
from haulboard.engine.refusal import Refusal

if TYPE_CHECKING:
    from apprise import NotifyBase

# A try that has not ended by now was cut off.
_LONGEST_TRY = 2 * MINUTE
_PAUSE, _MOST_TRIES = MINUTE, 10
# Earlier rounds' messages count against a gateway's rate for this long.
_RECENT = 10 * MINUTE
# The seconds to wait before each new try, when a gateway has had too many messages.
_PAUSES_WHEN_BUSY = (5, 10)
_OVERTAKEN = "the truck has left or been told something newer meanwhile"
ALREADY_SENT, TO_SEND = "already_sent", "to_send"


@dataclass(frozen=True)
class Letter:
    """A message, and what its driver knows once it has gone."""

    message: Message
    # Whether it ticks off the driver's call, and the departure that it tells of, if any.
    ticks: bool = False
    trip: Trip | None = None
    # See `last_word`.
    after: int = 0
    # When its driver was last told something that it puts right. What went before is old news.
    corrects: datetime | None = None
    # The replies that it offers as buttons, where there can be any.
    buttons: tuple[str, ...] = ()

    @property
    def asks(self) -> bool:
        """Whether it is to be confirmed, by a driver who can answer."""
        return self.ticks and any(each.startswith("ok") for each in self.buttons)


@dataclass(frozen=True)
class Result:
    """What came of a message: an Outcome, ALREADY_SENT, or TO_SEND in a dry run."""

    message: Message
    outcome: str
    cause: str | None = None


def last_word(snapshot: Snapshot, seat: Seat, day: date) -> int:
    """The log's last word on what a driver knows of a day. A message is news only since then."""
    (truck, driver), yard, about = seat, snapshot.yard, work_day(snapshot.yard, day)
    so_far = replace(snapshot.day, today=about)
    told = told_about(yard, so_far, truck, about.end if yard.overnight else None, driver)
    if told:
        return told[-1].order
    hauls = (each for each in reversed(snapshot.day.hauls) if each.truck == truck)
    haul = next((each for each in hauls if driver in (None, each.driver)), None)
    return haul.order if haul and about == snapshot.day.today else 0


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
    _dead: dict[str, str] = field(default_factory=dict)
    _paces: dict[str, Pace] = field(default_factory=dict)

    def _held_back(self, connection: Connection, letter: Letter) -> Result | None:
        """Why a message is not to go now, if it isn't."""
        message, now, tries = letter.message, self.desk.now(), list[Try]()
        for each in reversed(tries_for(connection, message.day, message.truck)):
            earlier = each.message
            if (earlier.kind, earlier.driver) != (message.kind, message.driver):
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
            is_superseded = letter.corrects is not None and last.at <= letter.corrects
            return None if self.again or is_superseded else Result(message, ALREADY_SENT)
        is_due = now - last.at >= _PAUSE and len(tries) < _MOST_TRIES
        if (last.outcome is Outcome.UNSURE and not self.again) or (self.by_itself and not is_due):
            return Result(message, last.outcome, last.cause)
        return None

    def preview(self, letters: Sequence[Letter]) -> list[Result]:
        with self.desk.store.reading() as connection:
            held = [self._held_back(connection, letter) for letter in letters]
        return [
            result or Result(letter.message, TO_SEND)
            for letter, result in zip(letters, held, strict=True)
        ]

    def dry_run(self, letters: Sequence[Letter]) -> list[Result]:
        """Once the gateways are set up, it also finds the addresses that they can't reach."""
        results = self.preview(letters)
        if not (self.settings.gateways and has_apprise()):
            return results
        for index, result in enumerate(results):
            try:
                service_for(self.settings, result.message.address)
            except Refusal as refusal:
                results[index] = Result(result.message, Outcome.FAILED, str(refusal))
        return results

    def send(self, letters: Sequence[Letter]) -> list[Result]:
        """One at a time, at each gateway's pace."""
        return [
            self._send(letter) if result.outcome == TO_SEND else result
            for letter, result in zip(letters, self.preview(letters), strict=True)
        ]

    @cached_property
    def _topics(self) -> ReplyTopics | None:
        return reply_topics(self.settings, self.desk.yard)

    def _buttons(self, letter: Letter) -> str:
        """For the query of its gateway's URL. It is empty if there are none."""
        url = self._topics and self._topics.url_for(letter.message.address)
        return as_query(url, letter.buttons) if url and letter.buttons else ""

    def _send(self, letter: Letter) -> Result:
        address = letter.message.address
        gateway, _ = self.settings.split(address)
        try:
            service = service_for(self.settings, address, self._buttons(letter))
        except Refusal as refusal:
            return self._fail(letter, str(refusal))
        if cause := self._dead.get(gateway):
            return self._fail(letter, cause)
        pace = self._pace(gateway, service)
        result = self._try(letter, service, pace)
        # A call that goes by itself is tried again in a minute anyway.
        for pause in () if self.by_itself else _PAUSES_WHEN_BUSY:
            if result.cause == BUSY:
                pace.slow_down(monotonic(), pause)
                result = self._try(letter, service, pace)
        if result.cause in (SILENT, UNREACHABLE, BUSY):
            self._dead[gateway] = result.cause
        return result

    def _pace(self, gateway: str, service: "NotifyBase") -> Pace:
        if gateway not in self._paces:
            pace = self._paces[gateway] = pace_of(service, self.settings.per_minute.get(gateway))
            now = self.desk.now()
            with self.desk.store.reading() as connection:
                recent = addresses_tried(connection, now - _RECENT, now)
            for at, address in recent:
                if self.settings.split(address)[0] == gateway:
                    pace.count(monotonic() - (now - at).total_seconds())
        return self._paces[gateway]

    def _fail(self, letter: Letter, cause: str) -> Result:
        """It is kept as a try, so that the board shows the cause."""
        with self.desk.store.writing() as connection:
            if held := self._held_back(connection, letter):
                return held
            number = begin_try(connection, letter.message, self.desk.now(), self.desk.by)
            end_try(connection, number, Outcome.FAILED, cause)
        return Result(letter.message, Outcome.FAILED, cause)

    def _try(self, letter: Letter, service: "NotifyBase", pace: Pace) -> Result:
        desk, message = self.desk, letter.message
        sleep(pace.wait(monotonic()))
        with desk.writing() as (connection, snapshot):
            if held := self._held_back(connection, letter):
                return held
            if _is_overtaken(snapshot, letter):
                return Result(message, Outcome.FAILED, _OVERTAKEN)
            number = begin_try(connection, message, desk.now(), desk.by)
        pace.count(monotonic())
        is_by_script = self.settings.split(message.address)[0] in self.settings.replies_by_script
        has_buttons, text = bool(self._buttons(letter)), message.text
        if is_by_script and letter.asks:
            text += "\nAnswer OK or NO." if letter.trip else "\nAnswer OK."
        outcome, cause = deliver(service, desk.yard.name, text)
        with desk.writing() as (connection, snapshot):
            end_try(connection, number, outcome, cause)
            if outcome is Outcome.SENT and has_buttons:
                expect(connection, REPLIES, snapshot.now)
            if outcome is Outcome.SENT and (tick := _tick(snapshot, letter)):
                if letter.asks and (has_buttons or is_by_script):
                    tick = replace(tick, answer=AWAITED)
                write(desk, connection, Amendment(add=[tick]), ActionKind.FEED, by="messages")
        return Result(message, outcome, cause)


def _is_overtaken(snapshot: Snapshot, letter: Letter) -> bool:
    """Whether the truck has left, or been told otherwise, since the message was written."""
    message = letter.message
    return last_word(snapshot, (message.truck, message.driver), message.day) != letter.after


def _tick(snapshot: Snapshot, letter: Letter) -> Report | None:
    truck, trip, yard = letter.message.truck, letter.trip, snapshot.yard
    if not letter.ticks or truck not in yard.group_of or _is_overtaken(snapshot, letter):
        return None
    if trip and (trip.landing not in yard.landing_named or trip.mill not in yard.mill_named):
        return None
    told = Report(Event.TOLD, snapshot.now, truck, driver=letter.message.driver)
    return told_of(yard, told, trip, work_day(yard, letter.message.day))
