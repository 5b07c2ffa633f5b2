"""A load in the log: the reports that make it up, and how to make them say something else."""

from dataclasses import dataclass, replace

from sqlalchemy import Connection

from haulboard.db.log import Entry
from haulboard.db.tickets import Outcome, tickets_on
from haulboard.desk.reports.amending import Amendment
from haulboard.desk.tickets.working_log import WorkingLog, report_of
from haulboard.engine.day.disputes import NOTHING, Account, Accounts
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.ticket import Ticket
from haulboard.engine.model.units import TONNE, Unit

LOADS = (Event.ARRIVE, Event.VISITOR)


def is_made_up(report: Report) -> bool:
    """Whether it is a departure that a ticket implied. One that the board assumed has its time."""
    return report.event is Event.DEPART and report.assumed and report.time is None


@dataclass(frozen=True)
class Load:
    """An arrival or a visitor. `sent` is the departure or diversion that gave it its landing."""

    entry: Entry
    sent: Entry | None = None
    unloading: Entry | None = None
    dispute: Entry | None = None
    # What a dispute is worded in.
    weight: Unit = TONNE

    @property
    def report(self) -> Report:
        return report_of(self.entry)

    @property
    def is_trip_assumed(self) -> bool:
        """Whether its departure was made up from its ticket."""
        return bool(self.sent and is_made_up(report_of(self.sent)))

    @property
    def is_trip_tracked(self) -> bool:
        """Whether only its tracker and the board say where it came from, and with what."""
        return bool(self.sent and report_of(self.sent).tracked)

    @property
    def accounts(self) -> Accounts:
        load, landing, product = self.report, None, self.report.product
        if self.sent:
            landing = report_of(self.sent).place
            if not (product or self.is_trip_assumed or self.is_trip_tracked):
                product = report_of(self.sent).product
        disputed = NOTHING
        if self.dispute:
            said = report_of(self.dispute)
            mill = None if said.mill == load.mill else said.mill
            disputed = Account(said.place, said.tonnes, said.product, said.empty, mill)
        counted = Account(landing, load.tonnes, product, load.empty, load.mill)
        return Accounts(counted, disputed, self.is_trip_assumed)

    def ticket(self, connection: Connection) -> Ticket | None:
        """All that the versions of its ticket have said, if this store read them."""
        said = None
        for stored in tickets_on(connection, self.report.order):
            if stored.ticket.label == self.report.ticket:
                is_reissue = stored.outcome is Outcome.CORRECTED
                said = stored.ticket.filled_from(said if is_reissue else None)
        return said

    def amended(self, accounts: Accounts, report: Report | None = None) -> Amendment:
        """`report` is the load's own, if that has other changes."""
        load = carrying(report or self.report, accounts.counted)
        if self.report.product is None and load.product == self.accounts.counted.product:
            # It is the departure's, and must follow a correction of that.
            load = replace(load, product=None)
        amendment = Amendment(add=[load], void=[self.entry])
        if self.sent and accounts.counted.landing != report_of(self.sent).place:
            sent = replace(report_of(self.sent), place=accounts.counted.landing, tracked=False)
            amendment.add.append(sent)
            amendment.void.append(self.sent)
        self.restate_dispute(amendment, load, accounts)
        return amendment

    def restate_dispute(self, amendment: Amendment, load: Report, accounts: Accounts) -> None:
        dispute = dispute_of(load, accounts, self.weight)
        if self.dispute and dispute == replace(report_of(self.dispute), order=0):
            return
        amendment.void += filter(None, [self.dispute])
        amendment.add += filter(None, [dispute])


def carrying(load: Report, counted: Account) -> Report:
    product = None if counted.empty else counted.product
    load = replace(load, mill=counted.mill or load.mill)
    return replace(load, tonnes=counted.tonnes, product=product, empty=counted.empty)


def dispute_of(load: Report, accounts: Accounts, weight: Unit) -> Report | None:
    """It has its load's truck, time and ticket, by which each finds the other."""
    said = accounts.disputed
    if said == NOTHING:
        return None
    dispute = Report(Event.DISPUTED, load.at, load.truck, said.landing, ticket=load.ticket)
    return replace(
        dispute,
        empty=said.empty,
        tonnes=said.tonnes,
        product=said.product,
        mill=said.mill or load.mill,
        text=accounts.in_words(weight),
    )


def _beside(log: WorkingLog, report: Report, events: tuple[Event, ...]) -> Entry | None:
    for entry in log.between(report.truck, report.at, report.at):
        other = report_of(entry)
        is_there = report.truck or other.mill == report.mill
        if other.event in events and other.ticket == report.ticket and is_there:
            return entry
    return None


def load_of(log: WorkingLog, entry: Entry) -> Load:
    load = report_of(entry)
    dispute = _beside(log, load, (Event.DISPUTED,))
    if load.truck is None:
        return Load(entry, dispute=dispute, weight=log.yard.units.weight)
    story = log.story(load.truck, load.at, load.at)
    place = story.index(entry)
    sent = _first(story[:place][::-1], (Event.DEPART, Event.DIVERT))
    unloading = _first(story[place:], (Event.DEPART, Event.UNLOADED))
    if unloading and report_of(unloading).event is Event.DEPART:
        unloading = None
    return Load(entry, sent, unloading, dispute, log.yard.units.weight)


def load_in_dispute(log: WorkingLog, dispute: Entry) -> Load | None:
    entry = _beside(log, report_of(dispute), LOADS)
    return load_of(log, entry) if entry else None


def _first(entries: list[Entry], events: tuple[Event, ...]) -> Entry | None:
    return next((each for each in entries if report_of(each).event in events), None)
