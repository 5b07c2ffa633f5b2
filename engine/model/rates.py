"""What hauliers are paid by contract."""

from dataclasses import dataclass
from datetime import date
from itertools import product as combinations
from typing import NamedTuple

from haulboard.engine.text.words import name_key


class Scope(NamedTuple):
    """The names that a rate is for, as they are compared. None stands for any."""

    haulier: str | None
    landing: str | None
    mill: str | None
    product: str | None

    @classmethod
    def of(cls, *names: str | None) -> "Scope":
        return cls(*(name and name_key(name) for name in names))

    @property
    def size(self) -> int:
        """How specific it is."""
        return len(self) - self.count(None)

    def widening(self) -> list["Scope"]:
        """Itself and every scope that takes it in, with the most specific first."""
        choices = (dict.fromkeys((name, None)) for name in self)
        return sorted((Scope(*a) for a in combinations(*choices)), key=lambda each: -each.size)


@dataclass(frozen=True, kw_only=True)
class Band:
    """A price for hauls up to some length."""

    up_to_km: float
    per_tonne: float


@dataclass(frozen=True, kw_only=True)
class Rate:
    """It applies to the loads that match all that it names. Both of its dates are included."""

    haulier: str | None = None
    landing: str | None = None
    mill: str | None = None
    product: str | None = None
    # The file's key is `from`.
    since: date | None = None
    until: date | None = None
    per_load: float = 0
    per_tonne: float = 0
    per_tonne_km: float = 0
    per_tonne_hour: float = 0
    bands: tuple[Band, ...] = ()
    min_tonnes: float = 0
    max_tonnes: float | None = None
    fuel_percent: float = 0
    waiting_per_hour: float = 0
    free_minutes: float = 0

    @property
    def scope(self) -> Scope:
        return Scope.of(self.haulier, self.landing, self.mill, self.product)

    @property
    def needs_km(self) -> bool:
        return bool(self.per_tonne_km or self.bands)

    @property
    def needs_tonnes(self) -> bool:
        return bool(self.per_tonne or self.per_tonne_hour or self.needs_km)

    def holds_on(self, day: date) -> bool:
        return (self.since or date.min) <= day <= (self.until or date.max)
