"""Products, what mills want of them and pay for them, and loads counted by product."""

import math
from dataclasses import dataclass, fields
from typing import NamedTuple

from haulboard.engine.model.hours import Hours

# A mill and a product.
OrderKey = tuple[str, str | None]


@dataclass(frozen=True)
class Price:
    """What a load earns."""

    per_load: float = 0
    per_tonne: float = 0

    def of(self, tonnes: float) -> float:
        return self.per_load + self.per_tonne * tonnes


@dataclass(frozen=True)
class Use:
    """Hours in which a saw takes wood off its deck."""

    hours: Hours
    tonnes_per_hour: float


@dataclass(frozen=True, kw_only=True)
class Deck:
    """The wood in a mill's own yard, in tonnes. Its limits hold at the end of each day."""

    # A count, at the start of the day on which it is first given.
    tonnes: float
    min: float = 0
    max: float | None = None
    uses: tuple[Use, ...] = ()


class Wanted(NamedTuple):
    """The least and the most, in loads or in tonnes."""

    least: float = 0
    most: float = math.inf


def limit(most: float | None) -> float:
    return math.inf if most is None else most


@dataclass(frozen=True, kw_only=True)
class Terms:
    """What a mill pays for a kind of wood, and how much of it the mill wants."""

    revenue_per_load: float | None = None
    revenue_per_tonne: float | None = None
    min_per_day: int = 0
    max_per_day: int | None = None
    min_per_week: int = 0
    max_per_week: int | None = None
    min_tonnes_per_day: float = 0
    max_tonnes_per_day: float | None = None
    min_tonnes_per_week: float = 0
    max_tonnes_per_week: float | None = None
    deck: Deck | None = None

    def a_day(self, *, by_weight: bool) -> Wanted:
        if by_weight:
            return Wanted(self.min_tonnes_per_day, limit(self.max_tonnes_per_day))
        return Wanted(self.min_per_day, limit(self.max_per_day))

    def a_week(self, *, by_weight: bool) -> Wanted:
        if by_weight:
            return Wanted(self.min_tonnes_per_week, limit(self.max_tonnes_per_week))
        return Wanted(self.min_per_week, limit(self.max_per_week))

    @property
    def is_by_weight(self) -> bool:
        """Whether it has any minimum or maximum in tonnes."""
        return not self.a_day(by_weight=True) == self.a_week(by_weight=True) == Wanted()


@dataclass(frozen=True, kw_only=True)
class Order(Terms):
    """One mill's terms for one product."""

    mill: str
    product: str | None = None

    @property
    def key(self) -> OrderKey:
        return self.mill, self.product


@dataclass(frozen=True, kw_only=True)
class Product(Terms):
    """A kind of wood, with the yard's own terms for it."""

    name: str
    short: str | None = None
    tonnes_per_m3: float | None = None

    @property
    def has_terms(self) -> bool:
        return self.order_at("") != Order(mill="", product=self.name)

    def order_at(self, mill: str) -> Order:
        terms = {each.name: getattr(self, each.name) for each in fields(Terms)}
        return Order(mill=mill, product=self.name, **terms)


@dataclass(frozen=True)
class Loads:
    """A number of loads of each product. In a yard with no products, the one product is None."""

    by_product: tuple[tuple[str | None, float], ...] = ()

    @property
    def total(self) -> float:
        return sum(loads for _, loads in self.by_product)

    def of(self, product: str | None) -> float:
        return dict(self.by_product).get(product, 0)


NO_LOADS = Loads()
