"""The lines of a haulier's statement, and the statements that have been closed.

They hold all that is printed, and point to no yard, so that a closed one can never change.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import lru_cache
from typing import NamedTuple

from haulboard.engine.model.units import Units
from haulboard.engine.rules.rates import as_written
from haulboard.engine.text.words import name_key
from haulboard.engine.yard_file.renaming import NewNames, new_haulier

# A closed line: its closing's number, and its place among that one's lines and adjustments.
LineId = tuple[int, int]


def sum_of(figures: Iterable[float | None]) -> float:
    """Exact, as it would be on paper."""
    return float(sum(as_written(each or 0) for each in figures))


@lru_cache(maxsize=4096)
def haulier_key(name: str | None) -> str:
    return name_key(name or "")


@dataclass(frozen=True, slots=True, kw_only=True)
class Line:
    """A trip, on the working day of its arrival."""

    date: date
    haulier: str | None
    truck: str
    landing: str
    mill: str
    product: str | None
    ticket: str | None
    origin: str
    driver: str | None
    departed: datetime
    arrived: datetime
    tonnes: float
    weighed: bool
    empty: bool
    assumed: bool
    cost: float | None
    cost_home: float
    # The rest are for a yard with rates.
    rate: str | None = None
    paid_tonnes: float | None = None
    km: float | None = None
    waiting_minutes: float | None = None
    how: str | None = None
    flags: tuple[str, ...] = ()

    def renamed(self, names: NewNames) -> "Line":
        if not names:
            return self
        return replace(
            self,
            haulier=self.haulier and new_haulier(names, self.haulier),
            truck=names.get(("trucks", self.truck), self.truck),
            landing=names.get(("landings", self.landing), self.landing),
            mill=names.get(("landings", self.mill), self.mill),
            product=self.product and names.get(("products", self.product), self.product),
        )


@dataclass(frozen=True, slots=True, kw_only=True)
class Adjustment:
    """A trip of a closed day that now costs more or less than has been paid for it."""

    # As it now stands. For one that has been struck out, as it stood.
    line: Line
    why: str
    paid: float = 0
    is_struck: bool = False
    replaces: LineId | None = None
    # The day that it counts on: the last open one of the statement that carries it.
    carried_on: date = date.min

    @property
    def due(self) -> float:
        return 0 if self.is_struck else self.line.cost or 0

    @property
    def cost(self) -> float:
        return sum_of((self.due, -self.paid))


@dataclass(frozen=True)
class Sums:
    """The totals of some items. Only the cost takes in the adjustments."""

    trips: int
    loads: int
    tonnes: float
    cost: float


@dataclass
class Items:
    """Trips, and adjustments to those of earlier days."""

    lines: list[Line] = field(default_factory=list)
    adjustments: list[Adjustment] = field(default_factory=list)

    @classmethod
    def joined(cls, parts: Iterable["Items"]) -> "Items":
        whole = cls()
        for part in parts:
            whole.lines += part.lines
            whole.adjustments += part.adjustments
        return whole

    @property
    def sums(self) -> Sums:
        lines = self.lines
        return Sums(
            len(lines),
            sum(not line.empty for line in lines),
            sum_of(line.tonnes for line in lines),
            sum_of([*(line.cost for line in lines), *(each.cost for each in self.adjustments)]),
        )


class Marks(NamedTuple):
    """How far the store had got, by which later changes can be told from earlier ones."""

    last_entry: int
    last_import: int
    yard_version: int
    closed: int
    reopened: int


@dataclass(frozen=True, kw_only=True)
class Letterhead:
    """All that a statement takes from the yard, other than its lines."""

    yard: str
    is_region: bool
    has_rates: bool
    has_running_costs: bool
    has_relays: bool
    units: Units = Units.METRIC


@dataclass(frozen=True, kw_only=True)
class Closing:
    """A period that has been paid, for one haulier or for all. Its names are those of that day."""

    first: date
    last: date
    haulier: str | None
    # In yard time.
    closed_at: datetime
    closed_by: str
    letterhead: Letterhead
    marks: Marks
    number: int = 0
    # From its names to today's.
    new_names: NewNames = field(default_factory=dict)

    def name_now(self, haulier: str | None) -> str | None:
        """Of a haulier as this closing names it."""
        return haulier and new_haulier(self.new_names, haulier)

    def key_now(self, haulier: str | None) -> str:
        return haulier_key(self.name_now(haulier))

    def is_for(self, key: str | None) -> bool:
        """Whether it closes its days for this haulier. None stands for all of them."""
        return self.haulier is None or self.key_now(self.haulier) == key

    def overlaps(self, first: date, last: date) -> bool:
        return self.first <= last and first <= self.last
