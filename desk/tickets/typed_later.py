"""What is typed of a load that has its ticket already: it fills a gap, or is a dispute."""

from dataclasses import dataclass, replace

from sqlalchemy import Connection

from haulboard.db.log import Entry
from haulboard.desk.desk import Snapshot
from haulboard.desk.reports.amending import Amendment
from haulboard.desk.tickets.loads import LOADS, load_of
from haulboard.desk.tickets.names import ScaleNames
from haulboard.desk.tickets.working_log import WorkingLog, report_of, working_log
from haulboard.engine.day.disputes import NOTHING, Account, Accounts
from haulboard.engine.day.reports import Report
from haulboard.engine.refusal import Refusal


@dataclass
class TypedLater:
    """All that one line, or one feed, says of a load."""

    account: Account = NOTHING
    # The landing came with a departure or a diversion, which is being written as it is.
    has_own_departure: bool = False

    def add(self, more: Account) -> None:
        weighed = more if more.empty or more.tonnes is not None else self.account
        landing = more.landing or self.account.landing
        product = more.product or self.account.product
        mill = more.mill or self.account.mill
        self.account = Account(landing, weighed.tonnes, product, weighed.empty, mill)


def meet_ticket(
    connection: Connection, log: WorkingLog, names: ScaleNames, order: int, typed: TypedLater
) -> Amendment:
    """The changes to the load that has this place in the log. There may be none."""
    if (entry := log.standing(order)) is None:
        return Amendment()
    load = load_of(log, entry)
    ticket, was, said = load.ticket(connection), load.accounts, typed.account
    scale = names.account_of(ticket) if ticket else replace(was.counted, landing=None)
    if said.landing == was.counted.landing:
        said = replace(said, landing=None)
    if said.landing and not (typed.has_own_departure or load.is_trip_assumed):
        went = f"{load.report.truck} went to {was.counted.landing}"
        raise Refusal(f"{went}. If that is wrong, edit its departure in the log.")
    accounts = was.hearing(scale, before=scale, typed=said)
    # A visitor has now been typed, so the next one that is typed is another.
    report = replace(load.report, assumed=False)
    if (accounts, report) == (was, load.report):
        return Amendment()
    if typed.has_own_departure:
        load = replace(load, sent=None)
    amendment = load.amended(accounts, report)
    if amendment.add[0] == load.report and amendment.add[1:]:
        del amendment.add[0], amendment.void[0]
    return amendment


def follow_correction(
    connection: Connection, snapshot: Snapshot, amendment: Amendment, entry: Entry
) -> None:
    """A load's dispute goes when the load does. An edit has the last word on what it changes."""
    old = report_of(entry)
    if not (old.ticket and old.event in LOADS):
        return
    log = working_log(connection, snapshot.yard, old.at)
    standing = log.standing(old.order)
    if standing is None or (load := load_of(log, standing)).dispute is None:
        return
    new = next((each for each in amendment.add if each.order == old.order), None)
    accounts = Accounts(NOTHING)
    if new and new.truck == old.truck:
        accounts = _after_edit(load.accounts, old, new)
    load.restate_dispute(amendment, new or old, accounts)


def _after_edit(accounts: Accounts, old: Report, new: Report) -> Accounts:
    disputed = accounts.disputed
    if (new.tonnes, new.empty) != (old.tonnes, old.empty):
        disputed = replace(disputed, tonnes=None, empty=False)
    if new.product != old.product:
        disputed = replace(disputed, product=None)
    if new.mill != old.mill:
        disputed = replace(disputed, mill=None)
    return replace(accounts, disputed=disputed)
