"""The plan for the rest of a week, as data. It is published with each day's plan."""

from dataclasses import dataclass
from datetime import date

from haulboard.engine.model.roads import YARD, Lane


@dataclass(frozen=True, slots=True)
class LaterLoads:
    """Loads that are planned for a later day."""

    date: date
    landing: str
    product: str | None
    loads: int
    mill: str = YARD

    @property
    def lane(self) -> Lane:
        return Lane(self.landing, self.mill, self.product)


@dataclass(frozen=True, slots=True)
class ShortOrder:
    """Why a product's order, or its daily minimum, will be missed."""

    product: str | None
    reason: str
    mill: str = YARD


@dataclass(frozen=True)
class WeekPlan:
    """The days after `date`, and the orders that will be missed."""

    date: date
    later: tuple[LaterLoads, ...] = ()
    short: tuple[ShortOrder, ...] = ()
    # A checksum of the stock, orders and outages that it rests on. While that holds, so does it.
    course: int = 0
