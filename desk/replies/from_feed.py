"""The `reply` lines of `record`, by which a script joins any gateway."""

import zlib
from datetime import datetime, timedelta
from typing import Any

from haulboard.db.log import new_uid
from haulboard.db.replies import Reply
from haulboard.desk.desk import Desk
from haulboard.desk.listening.source import Heard
from haulboard.desk.replies.meaning import at_the_wheel
from haulboard.desk.reports.feed_ids import FAST_CLOCK
from haulboard.desk.reports.json_lines import plain_values
from haulboard.desk.reports.requests import Request
from haulboard.desk.reports.sending import find_driver
from haulboard.engine.day.moments import is_dated, parse_past
from haulboard.engine.day.reports import Event
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import tidy
from haulboard.engine.yard_file.known_names import known_names
from haulboard.engine.yard_file.values import located

# However fast a sender's clock is, the reply is not lost.
_ANY_CLOCK = timedelta(days=36_500)


class FedReplies:
    """`take` checks each line. Nothing is written until all of them have passed."""

    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self.taken: list[Reply] = []

    def take(self, number: int, row: dict[str, Any]) -> None:
        yard, now = self._desk.yard, self._desk.now()
        typed = plain_values("reply", row, ("truck", "text"), ("driver", "at", "id"))
        truck = known_names(yard).trucks.find(typed["truck"])
        at, uid = now, tidy(typed.get("id", ""))
        if "at" in typed:
            with located("at"):
                at = _sent_at(typed["at"], yard, now)
        request = Request(Event.NOTE, typed["truck"], driver=typed.get("driver"))
        driver = find_driver(request, truck, yard)
        if driver is None and yard.group_of[truck].is_relayed:
            driver = at_the_wheel(self._desk.snapshot(), truck, at)
        if not uid and is_dated(typed.get("at", "now")):
            words = zlib.crc32(typed["text"].encode(errors="replace"))
            uid = f"{at.date()} {tidy(typed['at'])} {words:x}"
        # Two gateways, or two phones, may count their messages alike.
        uid = f"{truck} {uid or new_uid()}"
        self.taken.append(Reply(uid, truck, driver, at, typed["text"]))

    def hear_and_answer(self) -> tuple[list[Heard], tuple[str, ...]]:
        """Those that were new, and why an answer was not sent."""
        if not self.taken:
            return [], ()
        # Other feeds have no need of the board or of messages.
        from haulboard.desk.messages.answering import Answers, send_answers
        from haulboard.desk.replies.hearing import as_heard, hear

        desk = self._desk
        stored = list(hear(desk, self.taken))
        answers, heard = Answers(desk.snapshot()), []
        for each in stored:
            seat = each.reply.truck, each.reply.driver
            heard.append(as_heard(desk.yard, each, each.answer and answers.text(seat, each.answer)))
        try:
            return heard, tuple(send_answers(desk).warnings)
        except Refusal as refusal:
            return heard, (f"No answer was sent: {refusal}",)


def _sent_at(typed: str, yard: Yard, now: datetime) -> datetime:
    """A clock time may be last night's, so it is taken for a fast clock's only if it can't be."""
    try:
        return parse_past(typed, yard, now, fast=FAST_CLOCK)
    except Refusal:
        return parse_past(typed, yard, now, fast=_ANY_CLOCK)
