"""The plan for the rest of a week, as data. It is published with each day's plan."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from haulboard.engine.model.roads import YARD, Lane
from haulboard.engine.model.wood import OrderKey


@dataclass(frozen=True, slots=True)
class LaterLoads:
    """Loads that are planned for a later day."""

    date: date
    landing: str
    product: str | None
    loads: int
    mill: str = YARD
    # Of them all.
    tonnes: float = 0

    @property
    def lane(self) -> Lane:
        return Lane(self.landing, self.mill, self.product)


@dataclass(frozen=True, slots=True)
class ShortOrder:
    """Why a product's order or its daily minimum will be missed, or its deck will run low."""

    product: str | None
    reason: str
    mill: str = YARD


class TruckDay(NamedTuple):
    """A day that such a truck could work: each trip's slot and lane."""

    truck: str
    trips: tuple[tuple[int, Lane], ...]


@dataclass(frozen=True)
class WeekPlan:
    """The days after `date`, and the orders that will be missed."""

    date: date
    later: tuple[LaterLoads, ...] = ()
    short: tuple[ShortOrder, ...] = ()
    # A checksum of the stock, orders and outages that it rests on. While that holds, so does it.
    course: int = 0
    low_decks: tuple[ShortOrder, ...] = ()
    # Those that the later days are made of. The next plan starts from them, which saves time.
    truck_days: tuple[TruckDay, ...] = ()


def why_missed(foreseen: Iterable[ShortOrder] | None, key: OrderKey) -> str:
    """`foreseen` is what the week's plan expected to miss, if the week has a plan."""
    if foreseen is None:
        return "the week has no plan yet"
    reasons = (each.reason for each in foreseen if (each.mill, each.product) == key)
    return next(reasons, "the day has changed since the last re-plan")
