"""Products, what they earn, and loads counted by product."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Price:
    """What a load earns."""

    per_load: float = 0
    per_tonne: float = 0

    def of(self, tonnes: float) -> float:
        return self.per_load + self.per_tonne * tonnes


@dataclass(frozen=True, kw_only=True)
class Product:
    """A kind of wood, with its price and the mill's orders for it, in loads."""

    name: str
    short: str | None = None
    revenue_per_load: float | None = None
    revenue_per_tonne: float | None = None
    min_per_day: int = 0
    max_per_day: int | None = None
    min_per_week: int = 0
    max_per_week: int | None = None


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
