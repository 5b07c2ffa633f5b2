"""The versions of a ticket: which are known, and what a new one does to those before it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime

from sqlalchemy import Connection

from haulboard.db.log import Entry
from haulboard.db.tickets import Outcome, StoredTicket, tickets_between
from haulboard.desk.tickets.placing import Placement, Placer
from haulboard.desk.tickets.working_log import WorkingLog, report_of
from haulboard.engine.day.reports import Event
from haulboard.engine.day.ticket import SAME_NUMBER, Ticket

_LOADS = (Event.ARRIVE, Event.VISITOR)


def last_versions(tickets: Iterable[Ticket]) -> tuple[list[Ticket], list[Ticket]]:
    """Of rows that repeat a ticket, the last one holds: those, and the rest, each by time."""
    by_key: dict[object, list[Ticket]] = {}
    replaced: list[Ticket] = []
    for ticket in tickets:
        others = by_key.setdefault(ticket.key, [])
        replaced += filter(ticket.is_version_of, others)
        others[:] = [*(each for each in others if not ticket.is_version_of(each)), ticket]
    last = (ticket for others in by_key.values() for ticket in others)
    return sorted(last, key=_turn), sorted(replaced, key=_turn)


def _turn(ticket: Ticket) -> tuple[datetime, bool]:
    # A voided ticket makes way for the one that replaces it.
    return ticket.at, not ticket.voided


class Versions:
    """What the store knows of some tickets, which are in order of time."""

    def __init__(self, connection: Connection, tickets: Sequence[Ticket]) -> None:
        self._by_key: dict[object, list[StoredTicket]] = {}
        start, end = tickets[0].at - SAME_NUMBER, tickets[-1].at + SAME_NUMBER
        for stored in tickets_between(connection, start, end):
            self._by_key.setdefault(stored.ticket.key, []).append(stored)

    def of(self, ticket: Ticket) -> list[StoredTicket]:
        """Oldest first."""
        found = self._by_key.get(ticket.key, [])
        return [each for each in found if ticket.is_version_of(each.ticket)]

    def knows(self, ticket: Ticket) -> bool:
        """Any version counts, so that reading an old file again takes back no correction."""
        return any(ticket.repeats(each.ticket) for each in self.of(ticket))

    def last_unplaced(self, ticket: Ticket) -> StoredTicket | None:
        """This very version, if it fitted no trip and nothing has been done about it."""
        placed = (each for each in reversed(self.of(ticket)) if each.entry)
        last = next(placed, None)
        is_unplaced = last and last.outcome is Outcome.UNPLACED and ticket.repeats(last.ticket)
        return last if is_unplaced else None

    def load(self, log: WorkingLog, ticket: Ticket) -> tuple[Ticket, Entry] | None:
        """The version that counts as a load, and the report in which it does."""
        loads = [
            (stored.ticket, entry)
            for stored in reversed(self.of(ticket))
            if (entry := log.standing(stored.entry))
            and report_of(entry).event in _LOADS
            and report_of(entry).ticket == stored.ticket.label
        ]
        return min(loads, key=lambda load: not ticket.has_plate_of(load[0]), default=None)

    def notices(self, log: WorkingLog, ticket: Ticket) -> list[Entry]:
        """What its earlier versions have left on the board."""
        entries = filter(None, (log.standing(each.entry) for each in self.of(ticket)))
        return [entry for entry in entries if report_of(entry).event not in _LOADS]


def place_version(placer: Placer, load: tuple[Ticket, Entry] | None) -> Placement:
    """Place a ticket, given the `load` that an earlier version of it counts as."""
    ticket = placer.ticket
    if ticket.voided:
        whose = load and (report_of(load[1]).truck or "a visitor")
        reason = f"it still counts as a load of {whose}" if load else "it counts as no load"
        return placer.for_the_dispatcher(Outcome.VOIDED, reason)
    if ticket.doubt:
        return placer.for_the_dispatcher(Outcome.DOUBTED, ticket.doubt)
    if load:
        return replace(placer.added_to(load[1]), outcome=Outcome.CORRECTED)
    return placer.place()
