"""What the board says of the scale: tickets that wait for the dispatcher, and a quiet feed."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from pathlib import PurePath
from typing import Any

from haulboard.db.tickets import MOST_ON_THE_BOARD, Feed, StoredTicket
from haulboard.desk.desk import Snapshot
from haulboard.desk.services import FORGOTTEN_AFTER, STOPPED_AFTER
from haulboard.engine.day.ticket import Ticket
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.workday import HOUR, clock, iso
from haulboard.engine.model.yard import Yard
from haulboard.engine.text.words import count_of

# A ticket is written as the truck leaves the scale, which may be long after it came in.
_TICKET_OVERDUE = HOUR
_OVERDUE_FOR_QUIET = 2


def ticket_text(ticket: Ticket, yard: Yard, now: datetime) -> str:
    """Ticket 1042, AB 123 at 09:40, 31.2 t. In a region: Ticket 1042 at Kenora, and so on."""
    name = f"Ticket {ticket.number}" if ticket.number else "Ticket"
    if yard.is_region and ticket.mill in yard.mill_named:
        name += " at the yard" if ticket.mill == YARD else f" at {ticket.mill}"
    text = f"{name}, {ticket.plate or 'no truck'} at {clock(yard, ticket.at, now)}"
    return text if ticket.tonnes is None else f"{text}, {yard.units.weight.text(ticket.tonnes)}"


def _fate(waiting: StoredTicket) -> str:
    if waiting.disputed:
        return "disputed"
    return "voided" if waiting.voided else "unplaced"


def waiting_text(waiting: StoredTicket, snapshot: Snapshot) -> str:
    fate = _fate(waiting).capitalize()
    return f"{fate}: {ticket_text(waiting.ticket, snapshot.yard, snapshot.now)}: {waiting.reason}."


def handle_of(waiting: StoredTicket, among: Sequence[StoredTicket]) -> str:
    """The word by which `settle` knows it: its number, or else n and its number in the log."""
    number = waiting.ticket.number
    is_unique = sum(each.ticket.number == number for each in among) == 1
    return number if number and is_unique and " " not in number else f"n{waiting.entry}"


def waiting_as_json(waiting: StoredTicket, yard: Yard) -> dict[str, Any]:
    ticket = waiting.ticket
    return {
        "ticket": ticket.number,
        "truck": ticket.plate or None,
        "at": iso(yard, ticket.at),
        "tonnes": ticket.tonnes,
        "landing": ticket.landing,
        "mill": ticket.mill or None,
        "product": ticket.product,
        "voided": waiting.voided,
        "disputed": waiting.disputed,
        "reason": waiting.reason,
        "number": waiting.entry,
    }


def waiting_summary(snapshot: Snapshot) -> str | None:
    """2 unplaced tickets and 1 voided ticket to settle."""
    waiting = snapshot.gate.waiting
    counts = Counter(map(_fate, waiting))
    fates = ("unplaced", "voided", "disputed")
    parts = [count_of(counts[fate], f"{fate} ticket") for fate in fates if counts[fate]]
    more = ", or more," if len(waiting) == MOST_ON_THE_BOARD else ""
    return f"{' and '.join(parts)}{more} to settle." if parts else None


def gate_alerts(snapshot: Snapshot) -> list[str]:
    """Why tickets may not be reaching the board."""
    feeds = [
        each for each in snapshot.gate.feeds if snapshot.now - each.looked_at < FORGOTTEN_AFTER
    ]
    alerts = []
    for mill in dict.fromkeys(feed.mill for feed in feeds):
        troubles = [_feed_alert(snapshot, feed) for feed in feeds if feed.mill == mill]
        alerts += troubles if any(troubles) else [_silence(snapshot, mill)]
    return list(filter(None, alerts))


def scale_name(yard: Yard, mill: str | None) -> str:
    if not (yard.is_region and mill):
        return "The scale"
    return "The yard's scale" if mill == YARD else f"The scale at {mill}"


def _feed_alert(snapshot: Snapshot, feed: Feed) -> str | None:
    if snapshot.now - feed.looked_at > STOPPED_AFTER:
        since = clock(snapshot.yard, feed.looked_at, snapshot.now)
        scale = scale_name(snapshot.yard, feed.mill)
        return f"{scale} has gone quiet: {PurePath(feed.source).name} was last read at {since}."
    return feed.trouble


def _silence(snapshot: Snapshot, mill: str | None) -> str | None:
    """The file is being read, but loads that should have crossed the scale are not in it."""
    now, today = snapshot.now, snapshot.day.today
    ticketed = (
        each.time or each.at
        for each in snapshot.reports
        if each.ticket and mill in (None, each.mill or YARD)
    )
    last = max(ticketed, default=today.start)
    since = max(last, today.start)
    overdue = [
        haul
        for haul in snapshot.day.todays_hauls()
        if mill in (None, haul.mill)
        and not (haul.ticket or haul.empty or haul.disturbed)
        and since < (haul.arrived or haul.due) <= now - _TICKET_OVERDUE
    ]
    if len(overdue) < _OVERDUE_FOR_QUIET:
        return None
    when = f"since {clock(snapshot.yard, last)}" if last > today.start else "today"
    scale = scale_name(snapshot.yard, mill)
    return f"{scale} has gone quiet: no ticket {when}, and {len(overdue)} loads are due one."
