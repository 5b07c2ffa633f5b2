"""From the scale's names to the yard's. Nobody checks these, so only a sure fit will do."""

import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import timedelta
from functools import cached_property

from haulboard.desk.desk import Snapshot
from haulboard.engine.day.disputes import Account
from haulboard.engine.day.ticket import QUICKEST, SAME_NUMBER, Ticket, bare
from haulboard.engine.model.roads import YARD, Route
from haulboard.engine.model.workday import MINUTE
from haulboard.engine.rules.routes import legs_of
from haulboard.engine.text.finding import Closeness, NameFinder
from haulboard.engine.text.words import name_key
from haulboard.engine.yard_file.checks import plate_key
from haulboard.engine.yard_file.known_names import known_names

_NUMBERED = re.compile(r"\D*\d+")


class _Finder:
    """Finds a name as a report does, but never by a driver or by the start of a word."""

    def __init__(self, finder: NameFinder, *, by_word: bool) -> None:
        self._finder, self._by_word = finder, by_word
        # A scale may drop the marks between figures too, and write 07-12 as 0712.
        self._as_plates: dict[str, list[str]] = {}
        for name in finder.names:
            self._as_plates.setdefault(plate_key(name), []).append(name)

    def find(self, written: str | None) -> str | None:
        fits = self._fitting(written) if written else []
        return fits[0] if len(fits) == 1 else None

    def _fitting(self, written: str) -> list[str]:
        names, closeness = self._finder.fit(written)
        if closeness is Closeness.WHOLE:
            return names
        if same := self._as_plates.get(plate_key(written)):
            return same
        if self._by_word:
            return names if closeness <= Closeness.WORDS else []
        return list(filter(_NUMBERED.fullmatch, names)) if closeness is Closeness.NUMBER else []


class ScaleNames:
    """What the scale's words stand for in one yard, or None where they are not known."""

    def __init__(self, snapshot: Snapshot, visitors: Iterable[str]) -> None:
        self._snapshot, yard = snapshot, snapshot.yard
        names = known_names(yard)
        self._plates = {bare(plate): truck for truck, plate in yard.plate_of.items()}
        self._trucks = _Finder(names.trucks.with_names(yard.group_of), by_word=False)
        self._visitors = set(map(bare, visitors)) - {""}
        self.landing = _Finder(names.landings, by_word=True).find
        self.product = _Finder(names.products, by_word=True).find
        self._mills = _Finder(names.mills.with_names(yard.mill_named), by_word=True)

    @cached_property
    def quickest_trip(self) -> timedelta:
        """No truck is on the same scale twice within this time."""
        yard = self._snapshot.yard
        routes = (Route(mill, at, mill) for mill in yard.mill_named for at in yard.landing_named)
        quickest = min(legs_of(yard, route).to_gate for route in routes)
        return min(QUICKEST * quickest * MINUTE, SAME_NUMBER)

    def mill(self, written: str) -> str | None:
        """The yard's own crane goes by the yard's name too."""
        yard = self._snapshot.yard
        if found := self._mills.find(written):
            return found
        return (
            YARD if YARD in yard.mill_named and name_key(written) == name_key(yard.name) else None
        )

    def with_its_mill(self, ticket: Ticket) -> Ticket:
        """The yard may have learnt the scale's word for a mill since the ticket was read."""
        if ticket.mill in self._snapshot.yard.mill_named:
            return ticket
        return replace(ticket, mill=self.mill(ticket.mill) or ticket.mill)

    def account_of(self, ticket: Ticket) -> Account:
        """A yard with one mill never names it."""
        mill = self.mill(ticket.mill) if self._snapshot.yard.is_region else None
        landing, product = self.landing(ticket.landing), self.product(ticket.product)
        return Account(landing, ticket.tonnes, product, mill=mill)

    def may_be_one_truck(self, ticket: Ticket, other: Ticket) -> bool:
        """A row that names none may have been voided, or not yet filled in."""
        if not (ticket.plate and other.plate):
            return ticket.at == other.at or ticket.voided or other.voided
        if ticket.has_plate_of(other):
            return True
        return self.truck(ticket.plate) == (self.truck(other.plate) or "")

    def truck(self, plate: str) -> str | None:
        return self._plates.get(bare(plate)) or self._trucks.find(plate)

    def likely_product(self, truck: str, landing: str, mill: str) -> str | None:
        """For a trip that neither the board nor the ticket gave one."""
        if not self._snapshot.yard.products:
            return None
        return self._snapshot.likely_lane(truck, landing, mill).product

    def is_visitor(self, plate: str) -> bool:
        return bare(plate) in self._visitors
