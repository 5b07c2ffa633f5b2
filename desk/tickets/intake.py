"""Taking tickets into the live day, a few at a time, so that no report waits long.

Each row that the scale wrote ends up on exactly one load, as its ticket or as an earlier version
of that; or it waits for the dispatcher; or it is named as passed over.
"""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from operator import attrgetter

from sqlalchemy import Connection

from haulboard.db import tickets as stored_tickets
from haulboard.db.log import ActionKind
from haulboard.db.tickets import WAITING, Outcome, StoredTicket
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.reports.amending import Amendment, write
from haulboard.desk.reports.feed_ids import FAST_CLOCK
from haulboard.desk.tickets.names import ScaleNames
from haulboard.desk.tickets.placing import Placement, Placer, still_counts
from haulboard.desk.tickets.versions import Versions, last_versions
from haulboard.desk.tickets.working_log import SCALE, WorkingLog, working_log
from haulboard.engine.day.reports import Event
from haulboard.engine.day.ticket import SAME_NUMBER, Ticket
from haulboard.engine.model.workday import DAY, day_of, work_day

# A store's first file reaches back this far, and later ones to the same day.
DAYS_BACK = 7
_LOOKED_UP_AT_ONCE = 5000
_WRITTEN_AT_ONCE = 150
# SQLite has those who wait for the lock try again every tenth of a second.
_PAUSE_SECONDS = 0.12
_OUTDATED = "This version was read before, and has been reissued since. It was passed over."


@dataclass
class Intake:
    """What came of reading some tickets."""

    outcomes: Counter[Outcome] = field(default_factory=Counter)
    already_known: int = 0
    # Those from before `first_day`, which were passed over.
    earlier: int = 0
    first_day: date | None = None
    # Those with a time that has not come yet, to be read again later.
    ahead: list[Ticket] = field(default_factory=list)
    not_begun: int = 0
    disputed: int = 0
    waiting: list[StoredTicket] = field(default_factory=list)
    warnings: list[tuple[Ticket, str]] = field(default_factory=list)

    def counts(self) -> dict[str, int]:
        return {
            "recorded": self.outcomes[Outcome.RECORDED],
            "matched": self.outcomes[Outcome.MATCHED] + self.outcomes[Outcome.CORRECTED],
            "already_known": self.already_known,
            "unplaced": sum(self.outcomes[each] for each in WAITING),
        }


def take_tickets(
    desk: Desk, tickets: Sequence[Ticket], *, dry_run: bool = False, since: date | None = None
) -> Intake:
    """Each ticket is one action, written together with the fact that it has been read."""
    intake, names = Intake(), ScaleNames(desk.snapshot(), ())
    tickets = [names.with_its_mill(ticket) for ticket in tickets]
    last, replaced = last_versions(names, _recent(desk, tickets, since, intake))
    due = _due(last, desk.now(), intake)
    fresh: list[Ticket] = []
    for some in _chunks(due, _LOOKED_UP_AT_ONCE):
        with desk.store.reading() as connection:
            versions = Versions(connection, names, some)
        for ticket in some:
            if not versions.knows(ticket) or versions.may_find_a_place(ticket):
                fresh.append(ticket)
            elif versions.has_moved_on(ticket):
                intake.warnings.append((ticket, _OUTDATED))
    intake.already_known += len(replaced) + len(due) - len(fresh)
    for old, new in replaced:
        _note_new_time(intake, old, new)
    taker = _Taker(desk, intake, dry_run)
    for number, some in enumerate(_chunks(fresh, _WRITTEN_AT_ONCE)):
        if number and not dry_run:
            time.sleep(_PAUSE_SECONDS)
        taker.take(some)
    if not dry_run:
        _remember_replaced(desk, names, sorted((old for old, _ in replaced), key=attrgetter("at")))
    return intake


def _note_new_time(intake: Intake, old: Ticket, new: Ticket) -> None:
    """With another time and weight too, it is least sure to be a reissue."""
    note = old, "It was passed over for a later row with the same number and truck."
    is_changed = old.at != new.at and old.tonnes not in (None, new.tonnes)
    if is_changed and not new.voided and note not in intake.warnings:
        intake.warnings.append(note)


def _remember_replaced(desk: Desk, names: ScaleNames, replaced: list[Ticket]) -> None:
    """Or such a row would pass for a reissue, in a file that is caught while being rewritten."""
    for some in _chunks(replaced, _LOOKED_UP_AT_ONCE):
        with desk.store.writing() as connection:
            versions = Versions(connection, names, some)
            for ticket in some:
                if versions.of(ticket) and versions.times_read(ticket) < ticket.issue:
                    stored = StoredTicket(ticket, Outcome.REPLACED, 0)
                    stored_tickets.add_ticket(connection, stored, desk.now())
                    versions.add(stored)


def _chunks(tickets: list[Ticket], size: int) -> Iterator[list[Ticket]]:
    return (tickets[first : first + size] for first in range(0, len(tickets), size))


def _recent(
    desk: Desk, tickets: Sequence[Ticket], since: date | None, intake: Intake
) -> list[Ticket]:
    yard, now = desk.yard, desk.now()
    with desk.store.reading() as connection:
        first_read = min(stored_tickets.first_read_at(connection) or now, now)
    intake.first_day = since or day_of(yard, first_read).date - DAYS_BACK * DAY
    start = work_day(yard, intake.first_day).start
    recent = [ticket for ticket in tickets if ticket.at >= start]
    intake.earlier = len(tickets) - len(recent)
    return recent


def _due(tickets: list[Ticket], now: datetime, intake: Intake) -> list[Ticket]:
    """As much of them as has happened by now."""
    due, end = [], now + FAST_CLOCK
    for ticket in tickets:
        if (ticket.left or ticket.at) <= end:
            due.append(ticket)
            continue
        intake.ahead.append(ticket)
        if ticket.at <= end:
            due.append(replace(ticket, left=None))
        else:
            intake.not_begun += 1
    return due


def as_stored(log: WorkingLog, ticket: Ticket, placement: Placement) -> StoredTicket:
    """The ticket as it will be kept. Call it before the placement is written."""
    carrier = placement.carrier
    entry = carrier.order or log.last_entry + 1 + placement.amendment.add.index(carrier)
    return StoredTicket(ticket, placement.outcome, entry, placement.reason)


class _Taker:
    """Places and writes tickets in order of time. A dry run only keeps count."""

    def __init__(self, desk: Desk, intake: Intake, dry_run: bool) -> None:
        self._desk, self._intake, self._dry_run = desk, intake, dry_run
        self._log: WorkingLog | None = None

    @contextmanager
    def _transaction(self) -> Iterator[tuple[Connection, Snapshot]]:
        if self._dry_run:
            with self._desk.store.reading() as connection:
                yield connection, self._desk.snapshot(connection)
        else:
            with self._desk.writing() as opened:
                yield opened

    def take(self, tickets: list[Ticket]) -> None:
        with self._transaction() as (connection, snapshot):
            if self._log is None or self._log.yard is not self._desk.yard:
                self._log = working_log(connection, self._desk.yard, tickets[0].at - SAME_NUMBER)
            elif not self._dry_run:
                self._log.catch_up(connection)
            names = ScaleNames(snapshot, stored_tickets.visitors_plates(connection))
            # Asked again under the lock, since another reader may have been quicker.
            versions = Versions(connection, names, tickets)
            for ticket in tickets:
                self._take_one(Placer(connection, self._log, names, ticket, snapshot.now), versions)

    def _take_one(self, placer: Placer, versions: Versions) -> None:
        ticket, log = placer.ticket, placer.log
        notices, is_known = versions.notices(log, ticket), versions.knows(ticket)
        # A departure or a plate may have been given since.
        if is_known and not (notices and versions.may_find_a_place(ticket)):
            self._intake.already_known += 1
            return
        if not (is_known or ticket.voided or versions.of(ticket)):
            for other in versions.for_other_trucks(ticket):
                self._doubt(placer.of(other), ticket, versions)
        load = versions.load(log, ticket)
        placement = placer.place(load[1] if load else None)
        if is_known and placement.outcome in WAITING:
            self._intake.already_known += 1
            return
        placement.amendment.void += [
            notice for notice in notices if notice not in placement.amendment.void
        ]
        if (latest := versions.latest(ticket)) and not is_known:
            _note_new_time(self._intake, latest.ticket, ticket)
        self._apply(placer, placement, versions)
        self._intake.outcomes[placement.outcome] += 1
        while placement.displaced:
            # It was of a later trip, and was only read first.
            placer = placer.of(placement.displaced)
            placement = placer.place()
            self._apply(placer, placement, versions)

    def _doubt(self, placer: Placer, reissue: Ticket, versions: Versions) -> None:
        """Its number has gone to another truck: by a correction, or on a second scale."""
        ticket, notices = placer.ticket, versions.notices(placer.log, placer.ticket)
        load = versions.load(placer.log, ticket)
        if load and not notices:
            reason = f"its number has gone to {reissue.plate}, but {still_counts(load[1])}"
            self._apply(placer, placer.for_the_dispatcher(Outcome.VOIDED, reason), versions)
        elif not load and notices and ticket.tonnes in (None, reissue.tonnes):
            self._write(placer, Amendment(void=notices))
            self._intake.waiting = [each for each in self._intake.waiting if each.ticket != ticket]
            passed_over = f"It was reissued for {reissue.plate}, and so is passed over."
            self._intake.warnings.append((ticket, passed_over))

    def _apply(self, placer: Placer, placement: Placement, versions: Versions) -> None:
        stored = as_stored(placer.log, placer.ticket, placement)
        self._write(placer, placement.amendment, stored)
        versions.add(stored)
        if stored.outcome in WAITING:
            self._intake.waiting.append(stored)
        self._intake.disputed += any(
            report.event is Event.DISPUTED for report in placement.amendment.add
        )
        self._intake.warnings += [(placer.ticket, each) for each in placement.warnings]

    def _write(
        self, placer: Placer, amendment: Amendment, stored: StoredTicket | None = None
    ) -> None:
        """The scale's reports, and with them the ticket that they came from."""
        if self._dry_run:
            placer.log.pretend(amendment)
            return
        write(self._desk, placer.connection, amendment, ActionKind.FEED, by=SCALE)
        if stored:
            stored_tickets.add_ticket(placer.connection, stored, self._desk.now())
        placer.log.catch_up(placer.connection)
