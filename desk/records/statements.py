"""Hauliers' statements: the closed days as they were paid, the open ones, and the adjustments."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache

from haulboard.db.closings import load_items, marks_now, standing_closings
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.records.rechecking import days_to_recheck
from haulboard.desk.records.reporting import period_of
from haulboard.desk.records.statement_lines import lines_of
from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.statistics.adjustments import (
    adjustments_due,
    closings_of,
    last_open_day,
    paid_lines,
)
from haulboard.engine.statistics.statement import (
    Closing,
    Items,
    Letterhead,
    Line,
    Marks,
    haulier_key,
)
from haulboard.engine.text.finding import NameFinder
from haulboard.engine.text.words import natural_order


@dataclass
class Account:
    """One haulier's part of a statement."""

    paid: Items = field(default_factory=Items)
    to_pay: Items = field(default_factory=Items)
    closings: list[Closing] = field(default_factory=list)
    # Whether every day of the statement is closed for this haulier.
    is_closed: bool = False

    @property
    def whole(self) -> Items:
        items = Items.joined((self.paid, self.to_pay))
        items.lines.sort(key=lambda line: line.date)
        return items


@dataclass(frozen=True)
class Statement:
    """A period by haulier. Trucks that name none are under None."""

    snapshot: Snapshot
    # From before anything was read for it.
    marks: Marks
    letterhead: Letterhead
    first: date
    last: date
    # The one that was asked for, by today's name.
    haulier: str | None
    accounts: dict[str | None, Account]
    # Those that have any of its days.
    closings: list[Closing]
    is_closed: bool

    @property
    def whole(self) -> Items:
        return Items.joined(account.whole for account in self.accounts.values())

    @property
    def to_pay(self) -> Items:
        return Items.joined(account.to_pay for account in self.accounts.values())

    @property
    def no_account(self) -> Account:
        """For a statement with no trips."""
        return Account(closings=[each for each in self.closings if each.haulier is None])


def _letterhead(yard: Yard, items: Items) -> Letterhead:
    lines = (*items.lines, *(each.line for each in items.adjustments))
    return Letterhead(
        yard=yard.name,
        is_region=yard.is_region,
        has_rates=bool(yard.rates) or any(line.how for line in lines),
        has_running_costs=any(group.has_running_costs for group in yard.trucks),
        has_relays=any(group.is_relayed for group in yard.fleet),
        units=yard.units,
    )


def items_of(desk: Desk, closing: Closing) -> Items:
    with desk.store.reading() as connection:
        return load_items(connection, closing.number)


def _to_pay(desk: Desk, yard: Yard, closings: Sequence[Closing], first: date, last: date) -> Items:
    """An adjustment goes on any statement with an open day after its own, until one is closed."""

    @cache
    def open_until(haulier: str | None, since: date, until: date) -> date | None:
        return last_open_day(closings, haulier_key(haulier), since, until)

    if last_open_day(closings, None, first, last) is None:
        return Items()
    with desk.store.reading() as connection:
        runs = days_to_recheck(connection, yard, closings)
    # A day's adjustments are in closings that end after it.
    since = min(day for day, _ in [*runs, (first, last)])
    paid = paid_lines((each, items_of(desk, each)) for each in closings if each.last >= since)
    paid_to = {(a.truck, a.date): a.haulier for a in paid.values() if a.haulier}

    def lines(start: date, end: date, *, are_open: bool) -> list[Line]:
        found = lines_of(desk, yard, start, end, paid_to)
        return [a for a in found if bool(open_until(a.haulier, a.date, a.date)) is are_open]

    closed = [line for run in runs for line in lines(*run, are_open=False)]
    paid = {at: line for at, line in paid.items() if any(a <= line.date <= b for a, b in runs)}
    open_lines = lines(first, last, are_open=True)
    due = (
        replace(each, carried_on=open_until(each.line.haulier, first, last) or date.min)
        for each in adjustments_due(paid, closed, yard.units)
    )
    return Items(open_lines, [each for each in due if each.line.date < each.carried_on])


def _within(items: Items, first: date, last: date) -> Items:
    return Items(
        [line for line in items.lines if first <= line.date <= last],
        [each for each in items.adjustments if first <= each.carried_on <= last],
    )


def _hauliers_in(items: Items) -> dict[str | None, Items]:
    theirs: defaultdict[str | None, Items] = defaultdict(Items)
    for line in items.lines:
        theirs[line.haulier].lines.append(line)
    for adjustment in items.adjustments:
        theirs[adjustment.line.haulier].adjustments.append(adjustment)
    return theirs


def _under(name: str | None, items: Items) -> Items:
    """With the haulier spelt in one way."""

    def spelt(line: Line) -> Line:
        return line if line.haulier == name else replace(line, haulier=name)

    adjustments = [replace(each, line=spelt(each.line)) for each in items.adjustments]
    return Items(list(map(spelt, items.lines)), adjustments)


class _Accounts:
    """Items by haulier, whatever it was called when they were closed."""

    def __init__(self, yard: Yard) -> None:
        hauliers = (group.haulier for group in yard.trucks if group.haulier)
        self.name_of: dict[str, str | None] = {haulier_key(name): name for name in hauliers}
        self._name_when_closed: dict[str, str | None] = {}
        self._by_key: defaultdict[str, Account] = defaultdict(Account)

    def add_open(self, items: Items) -> None:
        for name, theirs in _hauliers_in(items).items():
            self.name_of.setdefault(key := haulier_key(name), name)
            account = self._by_key[key]
            account.to_pay = Items.joined((account.to_pay, theirs))
            account.to_pay.lines.sort(key=lambda line: (line.arrived, line.truck))

    def add_closed(self, closing: Closing, items: Items) -> None:
        for name, theirs in _hauliers_in(items).items():
            self.name_of.setdefault(key := closing.key_now(name), closing.name_now(name))
            self._name_when_closed[key] = name
            self._by_key[key].paid = Items.joined((self._by_key[key].paid, theirs))

    def find(self, typed: str) -> str:
        """The key of a haulier, which may be typed as it was called when it was paid."""
        named = (*self._name_when_closed.items(), *self.name_of.items())
        keys = {haulier_key(name): (name, key) for key, name in named if name}
        if not keys:
            raise Refusal("No truck has a haulier. Name one with haulier under [[trucks]].")
        found = NameFinder("haulier", [name for name, _ in keys.values()]).find(typed)
        return keys[haulier_key(found)][1]

    def by_name(
        self, only: str | None, closings: Sequence[Closing], first: date, last: date
    ) -> dict[str | None, Account]:
        accounts: dict[str | None, Account] = {}
        for key in self._by_key if only is None else [only]:
            account, name = self._by_key[key], self.name_of[key]
            is_closed = last_open_day(closings, key, first, last) is None
            if is_closed and self._name_when_closed.get(key, name) not in accounts:
                name = self._name_when_closed.get(key, name)
            theirs = closings_of(closings, key, first, last)
            paid, to_pay = _under(name, account.paid), _under(name, account.to_pay)
            accounts[name] = Account(paid, to_pay, theirs, is_closed)
        names = sorted(accounts, key=lambda name: (name is None, natural_order(name or "")))
        return {name: accounts[name] for name in names}


def make_statement(
    desk: Desk, first: date | None, last: date | None, haulier: str | None = None
) -> Statement:
    with desk.store.reading() as connection:
        snapshot, marks = desk.snapshot(connection), marks_now(connection)
        yard, every_closing = snapshot.yard, standing_closings(connection)
    first, last = period_of(desk, yard, first, last)
    closings = [each for each in every_closing if each.overlaps(first, last)]
    accounts = _Accounts(yard)
    accounts.add_open(_to_pay(desk, yard, every_closing, first, last))
    for closing in closings:
        accounts.add_closed(closing, _within(items_of(desk, closing), first, last))
    key = None if haulier is None else accounts.find(haulier)
    closings = closings_of(closings, key, first, last)
    by_name = accounts.by_name(key, closings, first, last)
    if is_closed := last_open_day(closings, key, first, last) is None:
        letterhead = closings[-1].letterhead
    else:
        letterhead = _letterhead(yard, Items.joined(each.whole for each in by_name.values()))
    name = None if key is None else accounts.name_of[key]
    return Statement(snapshot, marks, letterhead, first, last, name, by_name, closings, is_closed)
