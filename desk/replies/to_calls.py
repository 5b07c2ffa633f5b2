"""`ok` and `no`. They are about the trip that the driver had in front of them, or about none."""

from dataclasses import replace
from datetime import date, timedelta

from haulboard.db.replies import Outcome, Reply
from haulboard.desk.board.next_trips import NextTrips
from haulboard.desk.board.told import Order, driver_told, heard, last_run, order_of, state_of
from haulboard.desk.desk import Snapshot
from haulboard.desk.messages.buttons import mark_of
from haulboard.desk.replies.meaning import Meaning, as_note, sentence
from haulboard.desk.replies.words import Said
from haulboard.desk.reports.amending import Amendment
from haulboard.desk.reports.sending import told_of
from haulboard.engine.day.reports import CONFIRMED, Event, Report, bound_for
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.roads import YARD, Route
from haulboard.engine.model.workday import MINUTE, clock, day_of
from haulboard.engine.rules.routes import legs_of

# A message is logged only once its gateway has answered, and no two clocks quite agree.
_SLACK = timedelta(seconds=30)


def _day_of(snapshot: Snapshot, told: Report) -> date:
    return day_of(snapshot.yard, told.time or told.at).date


def _declined_order(declined: Report) -> Order:
    assert declined.starts and declined.place
    return Order(declined.starts, declined.place, declined.product, declined.mill or YARD)


class _Asked:
    """All that one driver has been told since their truck last left."""

    def __init__(self, snapshot: Snapshot, reply: Reply) -> None:
        self.snapshot, self.reply, yard = snapshot, reply, snapshot.yard
        told = snapshot.day.told.get(reply.truck, ())
        self.told = [
            each
            for each in told
            if driver_told(yard, each) == reply.driver
            and _day_of(snapshot, each) >= snapshot.day.today.date
        ]
        self.seat, self.next = (reply.truck, reply.driver), NextTrips(snapshot)

    def run_of(self, told: Report) -> list[Report]:
        """The last word on the day that a report is about, as often as it was given."""
        day = _day_of(self.snapshot, told)
        return last_run([a for a in self.told if _day_of(self.snapshot, a) == day], None)

    def mark(self, told: Report) -> str:
        return mark_of(heard(told, None), _day_of(self.snapshot, told))

    def _from_the_board(self, trip: Trip | None) -> Report | None:
        told = Report(Event.TOLD, self.reply.at, self.reply.truck, driver=self.reply.driver)
        return told_of(self.snapshot.yard, told, trip, self.snapshot.day.today) if trip else None

    def marked(self, mark: str) -> Report | None:
        """What a button was under, if that still holds."""
        current = (self.run_of(each)[0] for each in self.told)
        found = next((each for each in current if self.mark(each) == mark), None)
        found = found or self._from_the_board(self.next.likely(self.seat))
        return found if found and self.mark(found) == mark else None

    def last_heard(self) -> Report | None:
        """What a typed word is about, if that still holds."""
        sent, last = self.reply.at, self.snapshot.day.latest.get(self.reply.truck)
        if before := [each for each in self.told if each.at <= sent + _SLACK]:
            run = self.run_of(before[-1])
            return run[0] if before[-1] in run else None
        revision = self.snapshot.todays_revision
        changed = [last and last.departed, revision and revision.planned_at]
        if self.told or any(at and at > sent + _SLACK for at in changed):
            return None
        has_call = self.seat in self.next.calls
        return None if has_call else self._from_the_board(self.next.settled(self.seat))


def _words(snapshot: Snapshot, said: Said, order: Order | None) -> str:
    """In place of a button's, whose mark means nothing to the dispatcher."""
    word = "ok" if said.event is Event.TOLD else "no"
    if order is None:
        return word
    mill = order.mill if snapshot.yard.is_region else None
    way = bound_for(order.landing, mill, order.product)
    return f"{word} to {clock(snapshot.yard, order.time, snapshot.now)} for {way}"


def _decline(asked: _Asked, told: Report) -> Report:
    assert told.time and told.place
    yard, order = asked.snapshot.yard, heard(told, asked.next.likely(asked.seat))
    trip = next((each.trip for each in asked.next.board if order_of(each.trip) == order), None)
    if trip:
        ends = trip.arrive
    else:
        mill = told.mill or YARD
        ends = told.time + round(legs_of(yard, Route(mill, told.place, mill)).to_gate) * MINUTE
    return replace(told, event=Event.DECLINE, starts=told.time, time=ends, answer=None)


def answer_to_call(snapshot: Snapshot, reply: Reply, said: Said) -> Meaning:
    asked, is_ok = _Asked(snapshot, reply), said.event is Event.TOLD
    for declined in snapshot.day.declined if said.mark else ():
        order = _declined_order(declined)
        if declined.truck == reply.truck and mark_of(order, order.time.date()) == said.mark:
            if not is_ok:
                return Meaning(Outcome.KNOWN, sentence(snapshot, declined))
            return as_note(snapshot, reply, "it was declined", words=_words(snapshot, said, order))
    told = asked.marked(said.mark) if said.mark else asked.last_heard()
    if told is None or not (is_ok or told.place):
        if is_ok:
            return Meaning(Outcome.KNOWN, "There is no such trip to confirm now.")
        old = next((each for each in asked.told if asked.mark(each) == said.mark), None)
        words = _words(snapshot, said, heard(old, None))
        return as_note(snapshot, reply, "there is no such trip to decline now", words=words)
    report = replace(told, at=max(reply.at, told.at), driver=reply.driver, order=0)
    if not is_ok:
        report = _decline(asked, report)
        return Meaning(Outcome.DECLINED, sentence(snapshot, report), [Amendment([report])])
    report = replace(report, answer=CONFIRMED)
    if told in asked.told and state_of(asked.run_of(told)) == CONFIRMED:
        return Meaning(Outcome.KNOWN, sentence(snapshot, report))
    return Meaning(Outcome.CONFIRMED, sentence(snapshot, report), [Amendment([report])])
