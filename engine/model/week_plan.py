"""The plan for the rest of a week, as data. It is published with each day's plan."""

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True, slots=True)
class Lot:
    """Loads of one product from one landing that a day may fetch, those already sent included."""

    landing: str
    product: str | None
    # It stands for its kind, which the loads are meant for. None in a yard with no fleet.
    truck: str | None
    loads: int
    # Those that a minimum or an order counts on. The others are fetched if they pay.
    needed: int = 0


@dataclass(frozen=True, slots=True)
class LaterLoads:
    """Loads that are planned for a later day."""

    date: date
    landing: str
    product: str | None
    loads: int


@dataclass(frozen=True, slots=True)
class ShortOrder:
    """Why a product's order, or its daily minimum, will be missed."""

    product: str
    reason: str


@dataclass(frozen=True)
class WeekPlan:
    """Today's allotment, and the days after it."""

    date: date
    lots: tuple[Lot, ...]
    later: tuple[LaterLoads, ...] = ()
    short: tuple[ShortOrder, ...] = ()
    # A checksum of the stock, orders and outages that it rests on. While that holds, so does it.
    course: int = 0
