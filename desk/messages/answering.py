"""Answering drivers' replies: what became of each, and the next trip.

What is still owed follows from the store, so a listener that is killed leaves nobody unanswered.
"""

from collections.abc import Sequence
from dataclasses import replace

from haulboard.db.messages import Message
from haulboard.db.replies import StoredReply, replies_heard
from haulboard.desk.board.calls import Seat
from haulboard.desk.board.next_trips import NextTrips
from haulboard.desk.board.told import SENT, how_told
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.messages import buttons
from haulboard.desk.messages.gateway import require_apprise
from haulboard.desk.messages.outbox import TO_SEND, Letter, Outbox, last_word
from haulboard.desk.messages.sending import Sent, addresses_of
from haulboard.desk.messages.settings import load_settings
from haulboard.desk.records.slips import trip_in_a_line
from haulboard.engine.model.workday import HOUR, MINUTE

ANSWER = "answer"
# An answer that can't be sent is given up after the first. A reply that is heard as late as the
# second gets none, since its driver may be asleep by now.
_OWED_FOR, _TOO_LATE = 10 * MINUTE, HOUR


class Answers:
    """What each driver is to be answered, by the board as it stands."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot, self._next = snapshot, NextTrips(snapshot)

    def text(self, seat: Seat, done: str) -> str:
        if call := self._next.calls.get(seat):
            return f"{done}\n{call.text}"
        if ahead := self._next.of.get(seat):
            ahead = replace(ahead, is_firm=self._next.settled(seat) is not None)
            return f"{done}\nNext: {trip_in_a_line(self._snapshot, ahead)}"
        return f"{done}\nNo next trip for now."

    def letter(self, message: Message) -> Letter:
        """`message` says only what became of the reply."""
        snapshot, seat, day = self._snapshot, (message.truck, message.driver), message.day
        call, trip = self._next.calls.get(seat), self._next.settled(seat)
        state = trip and how_told(snapshot.yard, snapshot.day, trip)
        ticks, haul = bool(call or (trip and not state)), snapshot.day.out(message.truck)
        offered: tuple[str, ...] = ()
        if snapshot.day.down(message.truck, snapshot.now) and trip is None:
            offered = buttons.WHEN_DOWN
        elif haul and haul.driver == message.driver and not call:
            # With no OK to tap, the next trip is not taken for told.
            offered, ticks = buttons.ON_THE_ROAD[bool(haul.loaded) :], False
        elif ticks or state == SENT:
            offered = buttons.about_a_trip(trip, day)
        elif trip:
            offered = buttons.once_confirmed(trip, day)
        whole = replace(message, text=self.text(seat, message.text))
        return Letter(whole, ticks, trip, last_word(snapshot, seat, day), buttons=offered)


def _messages(snapshot: Snapshot, heard: Sequence[StoredReply]) -> list[Message]:
    """One for each driver, about their latest reply."""
    addresses, day = addresses_of(snapshot.yard), snapshot.day.today.date
    latest = {
        (each.reply.truck, each.reply.driver): each
        for each in heard
        if each.answer and each.heard_at - each.reply.at < _TOO_LATE
    }
    return [
        Message(day, ANSWER, seat[0], addresses[seat], each.reply.uid, each.answer, seat[1])
        for seat, each in latest.items()
        if seat in addresses
    ]


def send_answers(desk: Desk) -> Sent:
    """Those that are owed. It is safe to call often, from anywhere."""
    now = desk.now()
    with desk.store.reading() as connection:
        if not (heard := replies_heard(connection, now - _OWED_FOR, now + MINUTE)):
            return Sent(ANSWER)
        snapshot = desk.snapshot(connection)
    # Tries are kept by the day, so yesterday's would not be seen.
    owed = _messages(snapshot, [a for a in heard if snapshot.day.today.holds(a.heard_at)])
    if not owed or not (settings := load_settings(desk.store.path)).gateways:
        return Sent(ANSWER)
    require_apprise()
    outbox, answers = Outbox(desk, settings, by_itself=True), Answers(snapshot)
    due = [
        a.message for a in outbox.preview([Letter(each) for each in owed]) if a.outcome == TO_SEND
    ]
    return Sent(ANSWER, outbox.send([answers.letter(each) for each in due]))
