"""Taking tickets into the live day, a few at a time, so that no report waits long."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date, datetime

from sqlalchemy import Connection

from haulboard.db import tickets as stored_tickets
from haulboard.db.log import ActionKind
from haulboard.db.tickets import WAITING, Outcome, StoredTicket
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.reports.amending import write
from haulboard.desk.reports.feed_ids import FAST_CLOCK
from haulboard.desk.tickets.names import ScaleNames
from haulboard.desk.tickets.placing import Placement, Placer
from haulboard.desk.tickets.versions import Versions, last_versions, place_version
from haulboard.desk.tickets.working_log import WorkingLog
from haulboard.engine.day.ticket import Ticket
from haulboard.engine.model.workday import DAY, day_of, work_day

SCALE = "scale"
# A store's first file reaches back this far, and later ones to the same day.
DAYS_BACK = 7
_LOOKED_UP_AT_ONCE = 5000
_WRITTEN_AT_ONCE = 150
# SQLite has those who wait for the lock try again every tenth of a second.
_PAUSE_SECONDS = 0.12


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
    intake = Intake()
    last, replaced = last_versions(_recent(desk, tickets, since, intake))
    due = _due(last, desk.now(), intake)
    fresh: list[Ticket] = []
    for some in _chunks(due, _LOOKED_UP_AT_ONCE):
        with desk.store.reading() as connection:
            versions = Versions(connection, some)
        fresh += [each for each in some if not versions.knows(each) or versions.last_unplaced(each)]
    intake.already_known += len(replaced) + len(due) - len(fresh)
    taker = _Taker(desk, intake, dry_run)
    for number, some in enumerate(_chunks(fresh, _WRITTEN_AT_ONCE)):
        if number and not dry_run:
            time.sleep(_PAUSE_SECONDS)
        taker.take(some)
    if not dry_run:
        _remember_replaced(desk, replaced)
    return intake


def _remember_replaced(desk: Desk, replaced: list[Ticket]) -> None:
    """Or such a row would pass for a reissue, in a file that is caught while being rewritten."""
    for some in _chunks(replaced, _LOOKED_UP_AT_ONCE):
        with desk.store.writing() as connection:
            versions = Versions(connection, some)
            for ticket in some:
                if versions.of(ticket) and not versions.knows(ticket):
                    stored_tickets.add_replaced(connection, ticket, desk.now())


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


def record_placement(
    desk: Desk, connection: Connection, log: WorkingLog, stored: StoredTicket, placement: Placement
) -> None:
    """The scale's reports, and with them the ticket that they came from."""
    write(desk, connection, placement.amendment, ActionKind.FEED, by=SCALE)
    stored_tickets.add_ticket(connection, stored, desk.now())
    log.catch_up(connection)


def as_stored(log: WorkingLog, ticket: Ticket, placement: Placement) -> StoredTicket:
    """The ticket as it will be kept. Call it before the placement is written."""
    carrier = placement.carrier
    entry = carrier.order or log.last_entry + 1 + placement.amendment.add.index(carrier)
    return StoredTicket(ticket, placement.outcome, entry, placement.reason)


def working_log(desk: Desk, connection: Connection, earliest: datetime) -> WorkingLog:
    return WorkingLog(connection, desk.yard, day_of(desk.yard, earliest - DAY).start)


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
                self._log = working_log(self._desk, connection, tickets[0].at)
            elif not self._dry_run:
                self._log.catch_up(connection)
            names = ScaleNames(snapshot, stored_tickets.visitors_plates(connection))
            # Asked again under the lock, since another reader may have been quicker.
            versions = Versions(connection, tickets)
            for ticket in tickets:
                self._take_one(
                    connection, Placer(self._log, names, ticket, self._desk.now()), versions
                )

    def _take_one(self, connection: Connection, placer: Placer, versions: Versions) -> None:
        ticket, log = placer.ticket, placer.log
        notices = versions.notices(log, ticket)
        if versions.knows(ticket):
            # A departure or a plate may have been given since.
            is_waiting = notices and versions.last_unplaced(ticket)
            if not is_waiting or (placement := placer.place()).outcome in WAITING:
                self._intake.already_known += 1
                return
        else:
            load = versions.load(log, ticket)
            if load and not (ticket.voided or ticket.has_plate_of(load[0])):
                # Reissued for another truck: the first one's load is in doubt.
                old = Placer(log, placer.names, replace(load[0], voided=True), placer.now)
                self._apply(connection, old, place_version(old, load))
                load = None
            placement = place_version(placer, load)
        placement.amendment.void += [
            notice for notice in notices if notice not in placement.amendment.void
        ]
        self._apply(connection, placer, placement)
        self._intake.outcomes[placement.outcome] += 1

    def _apply(self, connection: Connection, placer: Placer, placement: Placement) -> None:
        stored = as_stored(placer.log, placer.ticket, placement)
        if self._dry_run:
            placer.log.pretend(placement.amendment)
        else:
            record_placement(self._desk, connection, placer.log, stored, placement)
        if stored.outcome in WAITING:
            self._intake.waiting.append(stored)
        self._intake.warnings += [(placer.ticket, each) for each in placement.warnings]
