"""Products, what they earn, and loads counted by product."""

from dataclasses import dataclass, fields

# A mill and a product.
OrderKey = tuple[str, str | None]


@dataclass(frozen=True)
class Price:
    """What a load earns."""

    per_load: float = 0
    per_tonne: float = 0

    def of(self, tonnes: float) -> float:
        return self.per_load + self.per_tonne * tonnes


@dataclass(frozen=True, kw_only=True)
class Terms:
    """What a mill pays for a kind of wood, and how many loads of it the mill wants."""

    revenue_per_load: float | None = None
    revenue_per_tonne: float | None = None
    min_per_day: int = 0
    max_per_day: int | None = None
    min_per_week: int = 0
    max_per_week: int | None = None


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
