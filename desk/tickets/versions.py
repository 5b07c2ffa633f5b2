"""Which rows are one ticket, and what the store knows of it.

A number alone is not enough, since scales use theirs again and two scales know nothing of each
other's. Rows are versions of one ticket if they have the same mill, number and truck, and are so
close in time that the truck can't have made another trip.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime

from sqlalchemy import Connection

from haulboard.db.log import Entry
from haulboard.db.tickets import Outcome, StoredTicket, tickets_between
from haulboard.desk.tickets.loads import LOADS
from haulboard.desk.tickets.names import ScaleNames
from haulboard.desk.tickets.working_log import WorkingLog, report_of
from haulboard.engine.day.reports import SAME_ARRIVAL, Event
from haulboard.engine.day.ticket import SAME_NUMBER, Ticket


def is_version_of(names: ScaleNames, ticket: Ticket, other: Ticket) -> bool:
    is_close = abs(ticket.at - other.at) < names.quickest_trip
    return is_close and ticket.key == other.key and names.may_be_one_truck(ticket, other)


def last_versions(
    names: ScaleNames, tickets: Iterable[Ticket]
) -> tuple[list[Ticket], list[tuple[Ticket, Ticket]]]:
    """Of rows that repeat a ticket, the last one holds: those by time, and (old, new) pairs."""
    by_key: dict[object, list[Ticket]] = {}
    replaced: list[tuple[Ticket, Ticket]] = []
    for ticket in tickets:
        others = by_key.setdefault(ticket.key, [])
        earlier = [each for each in others if is_version_of(names, ticket, each)]
        # A row that names no truck could be of several, so the dispatcher is to see both.
        if earlier and (ticket.plate or not earlier[-1].plate):
            replaced.append((earlier[-1], ticket))
            others.remove(earlier[-1])
        others.append(ticket)
    last = (ticket for others in by_key.values() for ticket in others)
    return sorted(last, key=_turn), replaced


def _turn(ticket: Ticket) -> tuple[datetime, bool]:
    # A voided ticket makes way for the one that replaces it.
    return ticket.at, not (ticket.voided and ticket.plate)


class Versions:
    """What the store knows of some tickets, which are in order of time."""

    def __init__(
        self, connection: Connection, names: ScaleNames, tickets: Sequence[Ticket]
    ) -> None:
        self._names = names
        self._by_key: dict[object, list[StoredTicket]] = {}
        # The last ticket of each number that was put on each load.
        self._on_load: dict[tuple[int, str], StoredTicket] = {}
        start, end = tickets[0].at - SAME_NUMBER, tickets[-1].at + SAME_NUMBER
        for stored in tickets_between(connection, start, end):
            self.add(stored)

    def add(self, stored: StoredTicket) -> None:
        if (ticket := self._names.with_its_mill(stored.ticket)) is not stored.ticket:
            stored = replace(stored, ticket=ticket)
        self._by_key.setdefault(stored.ticket.key, []).append(stored)
        self._on_load[stored.entry, stored.ticket.label] = stored

    def of(self, ticket: Ticket) -> list[StoredTicket]:
        """Oldest first."""
        found = self._by_key.get(ticket.key, [])
        return [each for each in found if is_version_of(self._names, ticket, each.ticket)]

    def latest(self, ticket: Ticket) -> StoredTicket | None:
        return next((each for each in reversed(self.of(ticket)) if each.entry), None)

    def times_read(self, ticket: Ticket) -> int:
        found = self._by_key.get(ticket.key, [])
        if ticket.doubt:
            found = [each for each in found if each.outcome in (Outcome.DOUBTED, Outcome.REPLACED)]
        return sum(ticket.repeats(each.ticket) for each in found)

    def knows(self, ticket: Ticket) -> bool:
        """An old file takes back no correction, unless it shows that the scale went back."""
        if (times := self.times_read(ticket)) == 0:
            return False
        return times >= ticket.issue or not self.has_moved_on(ticket)

    def has_moved_on(self, ticket: Ticket) -> bool:
        """Whether some other version is the one that holds."""
        latest = self.latest(ticket)
        return latest is None or not ticket.repeats(latest.ticket)

    def may_find_a_place(self, ticket: Ticket) -> bool:
        """Whether this very version fitted no trip, which a later report may mend."""
        latest = self.latest(ticket)
        return bool(latest and latest.outcome is Outcome.UNPLACED and ticket.repeats(latest.ticket))

    def load(self, log: WorkingLog, ticket: Ticket) -> tuple[Ticket, Entry] | None:
        """The version that counts as a load, and the report in which it does."""
        versions = self.of(ticket)
        if ticket.voided and not versions:
            # The row may bear the time at which it was voided.
            versions = [
                each
                for each in self._by_key.get(ticket.key, [])
                if ticket.at - SAME_NUMBER <= each.ticket.at <= ticket.at
                and self._names.may_be_one_truck(ticket, each.ticket)
            ]
        current = [
            each for each in versions if self._on_load[each.entry, each.ticket.label] is each
        ]
        loads = _loads(log, current)
        if len({report_of(entry).order for _, entry in loads}) > 1 and not ticket.voided:
            return None
        return min(loads, key=lambda load: abs(load[0].at - ticket.at), default=None)

    def assumed_load(self, log: WorkingLog, ticket: Ticket) -> tuple[Ticket, Entry] | None:
        """The load that a ticket had settled until it was voided."""
        for stored in reversed(self.of(ticket)):
            entry = log.standing(stored.entry)
            if entry and report_of(entry).event is Event.ARRIVE and report_of(entry).assumed:
                return stored.ticket, entry
        return None

    def notices(self, log: WorkingLog, ticket: Ticket) -> list[Entry]:
        """What its earlier versions have left on the board."""
        own = (each for each in self.of(ticket) if ticket.plate or not each.ticket.plate)
        return _notices(log, own)

    def for_other_trucks(self, ticket: Ticket) -> list[Ticket]:
        """Tickets that this one may be the reissue of, since they look like the same weighing."""
        others = {
            each.ticket.plate: each.ticket
            for each in self._by_key.get(ticket.key, [])
            if each.entry and _is_one_weighing(ticket, each.ticket)
        }
        return [
            other
            for other in others.values()
            if not (other.voided or self._names.may_be_one_truck(ticket, other))
        ]


def _is_one_weighing(ticket: Ticket, other: Ticket) -> bool:
    weigh_the_same = ticket.tonnes is not None and ticket.tonnes == other.tonnes
    return ticket.at == other.at or (weigh_the_same and abs(ticket.at - other.at) <= SAME_ARRIVAL)


def _loads(log: WorkingLog, versions: Sequence[StoredTicket]) -> list[tuple[Ticket, Entry]]:
    return [
        (stored.ticket, entry)
        for stored in reversed(versions)
        if (entry := log.standing(stored.entry))
        and report_of(entry).event in LOADS
        and report_of(entry).ticket == stored.ticket.label
    ]


def _notices(log: WorkingLog, versions: Iterable[StoredTicket]) -> list[Entry]:
    entries = filter(None, (log.standing(each.entry) for each in versions))
    return [entry for entry in entries if report_of(entry).event not in LOADS]
