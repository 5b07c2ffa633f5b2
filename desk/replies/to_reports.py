"""`left`, `loaded`, `in`, `+20`, `down` and `up`, as the reports that a dispatcher would type."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta

from haulboard.db.replies import Outcome, Reply, StoredReply
from haulboard.db.store import StoreTrouble
from haulboard.desk.board.told import last_run, told_about
from haulboard.desk.desk import Snapshot
from haulboard.desk.replies.meaning import Meaning, as_note, sender_of, sentence
from haulboard.desk.replies.words import Said, read_reply
from haulboard.desk.reports.amending import Reading
from haulboard.desk.reports.drafting import Draft, Drafting
from haulboard.desk.reports.requests import Request
from haulboard.engine.day.hauls import Haul
from haulboard.engine.day.reports import SAME_ARRIVAL, Event, Report
from haulboard.engine.day.so_far import DaySoFar, follow_reports
from haulboard.engine.model.shifts import shift_driver
from haulboard.engine.model.workday import HOUR, MINUTE
from haulboard.engine.refusal import Refusal

# A driver who radios a delay may send it too.
_SAME_DELAY = 3 * MINUTE
# A truck's next driver may leave this long before their shift.
_EARLY_START = HOUR
_MOST_WAITING = 6


def _day_then(snapshot: Snapshot, reply: Reply) -> DaySoFar:
    """Its truck's day, as it was when a reply was sent."""
    own = (a for a in snapshot.reports if a.truck == reply.truck and a.at <= reply.at)
    return follow_reports(snapshot.yard, snapshot.day.today, own)


def _other_driver(snapshot: Snapshot, reply: Reply, said: Said, haul: Haul | None) -> str | None:
    """Who had the truck, if it was not the one who replied."""
    if reply.driver is None or said.event is Event.UP:
        return None
    if haul and said.event is not Event.DEPART:
        return haul.driver if haul.driver != reply.driver else None
    if said.event not in (Event.DEPART, Event.DOWN):
        return None
    moments = [reply.at, reply.at + _EARLY_START]
    on_shift = [shift_driver(snapshot.yard, reply.truck, each) for each in moments]
    return None if reply.driver in on_shift else on_shift[0]


def _request(snapshot: Snapshot, reply: Reply) -> Request:
    said, day = read_reply(reply.text), _day_then(snapshot, reply)
    request = Request(said.event, reply.truck, at=reply.at.isoformat(), text=said.reason)
    if said.event is Event.ETA:
        haul = day.out(reply.truck)
        due = max(reply.at, haul.due) if haul else reply.at
        return replace(request, time=(due.replace(second=0) + said.minutes * MINUTE).isoformat())
    if said.event is not Event.DEPART:
        return request
    request = replace(request, driver=reply.driver)
    # A driver goes where they were told, though the board may have changed since.
    told = told_about(snapshot.yard, day, reply.truck, reply.at, reply.driver)
    if not (told and told[-1].place) or day.out(reply.truck):
        return request
    last = told[-1]
    # A time that was never changed is the board's, which then need not be worked out.
    planned = last.time.isoformat() if last.time and last_run(told, None) == told[::-1] else None
    return replace(request, place=last.place, mill=last.mill, product=last.product, time=planned)


def _same_report(snapshot: Snapshot, reply: Reply, event: Event, near: timedelta) -> Report | None:
    alike = (
        each
        for each in snapshot.reports
        if (each.truck, each.event) == (reply.truck, event) and not (each.assumed or each.starts)
    )
    nearest = min(alike, key=lambda each: abs(each.at - reply.at), default=None)
    return nearest if nearest and abs(nearest.at - reply.at) <= near else None


def _known_though_possible(snapshot: Snapshot, reply: Reply, said: Said) -> Report | None:
    """The log would take these twice."""
    if said.event is Event.LOADED:
        return _same_report(snapshot, reply, said.event, SAME_ARRIVAL)
    if said.event is Event.ETA and (same := _same_report(snapshot, reply, Event.ETA, _SAME_DELAY)):
        sender = next(each.recorded_by for each in snapshot.entries if each.report == same)
        return same if sender != sender_of(snapshot.yard, reply) else None
    if said.event is Event.DOWN and (same := _same_report(snapshot, reply, Event.DOWN, HOUR)):
        is_just_after = reply.at < same.at <= reply.at + SAME_ARRIVAL
        return same if is_just_after or snapshot.day.down(reply.truck, reply.at) else None
    return None


def _together(reply: Reply, waiting: Sequence[StoredReply]) -> Iterator[list[Reply]]:
    """A reply with each unbroken run of those that wait around it, the longest first."""
    nearest = sorted(waiting, key=lambda each: abs(each.reply.at - reply.at))[:_MOST_WAITING]
    order = list(Event).index
    replies = sorted(
        [reply, *(each.reply for each in nearest)],
        key=lambda each: (each.at, order(read_reply(each.text).event)),
    )
    place = replies.index(reply)
    for length in range(len(replies), 1, -1):
        for first in range(max(0, place - length + 1), min(place, len(replies) - length) + 1):
            yield replies[first : first + length]


def _drafts(snapshot: Snapshot, reading: Reading, replies: list[Reply]) -> list[Draft] | str:
    """Or why they can't be true."""
    try:
        return Drafting(snapshot, reading).drafts([_request(snapshot, each) for each in replies])
    except StoreTrouble:
        raise
    except Refusal as refusal:
        return str(refusal)


def _recorded(
    snapshot: Snapshot, reply: Reply, drafts: dict[Reply, Draft], waiting: Sequence[StoredReply]
) -> Meaning:
    changes = [draft.amendment for draft in drafts.values() if draft.amendment.add]
    own, settled = drafts[reply], [each for each in waiting if each.reply in drafts]
    outcome = Outcome.KNOWN if own.ticketed else Outcome.RECORDED
    return Meaning(
        outcome, sentence(snapshot, own.ticketed or own.report), changes, settles=settled
    )


def report_of_reply(
    snapshot: Snapshot, reading: Reading, reply: Reply, said: Said, waiting: Sequence[StoredReply]
) -> Meaning:
    """`waiting` are its truck's earlier replies that did not fit when they came."""
    haul = _day_then(snapshot, reply).out(reply.truck)
    if same := _known_though_possible(snapshot, reply, said):
        if said.reason and said.reason != same.text:
            return as_note(snapshot, reply)
        return Meaning(Outcome.KNOWN, sentence(snapshot, same))
    if other := _other_driver(snapshot, reply, said, haul):
        return as_note(snapshot, reply, f"{other} has {reply.truck}")
    for replies in _together(reply, waiting):
        if isinstance(drafts := _drafts(snapshot, reading, replies), list):
            return _recorded(snapshot, reply, dict(zip(replies, drafts, strict=True)), waiting)
    if said.event is Event.LOADED and haul and haul.loaded:
        return as_note(snapshot, reply, f"{reply.truck} is loaded already", waits=True)
    if isinstance(drafts := _drafts(snapshot, reading, [reply]), list):
        return _recorded(snapshot, reply, {reply: drafts[0]}, ())
    if same := _same_report(snapshot, reply, said.event, SAME_ARRIVAL):
        return Meaning(Outcome.KNOWN, sentence(snapshot, same))
    # The rest of a refusal is advice for whoever typed it.
    return as_note(snapshot, reply, drafts.split(". ")[0], waits=said.event is not Event.ETA)
