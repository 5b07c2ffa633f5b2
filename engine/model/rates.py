"""What hauliers are paid by contract."""

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property, lru_cache
from itertools import product as combinations
from typing import NamedTuple

from haulboard.engine.model.roads import Lane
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

    @cached_property
    def scope(self) -> Scope:
        return Scope.of(self.haulier, self.landing, self.mill, self.product)

    @property
    def needs_km(self) -> bool:
        return bool(self.per_tonne_km or self.bands)

    @property
    def needs_tonnes(self) -> bool:
        return bool(self.per_tonne or self.per_tonne_hour or self.needs_km)

    @property
    def first(self) -> date:
        return self.since or date.min

    @property
    def last(self) -> date:
        return self.until or date.max

    @property
    def name(self) -> str:
        """As in: North Haul, landing Ridge, from 2027-01-15."""
        words = {"landing": self.landing, "mill": self.mill, "product": self.product}
        named = [self.haulier, *(f"{key} {name}" for key, name in words.items() if name)]
        dates = [
            f"{key} {day}" for key, day in (("from", self.since), ("until", self.until)) if day
        ]
        return ", ".join([", ".join(filter(None, named)) or "any load", *dates])


class RateBook:
    """Some rates by their scope, so that finding a load's does not go through them all."""

    def __init__(self, rates: Sequence[Rate]) -> None:
        self.rates = rates
        self._by_scope: defaultdict[Scope, list[Rate]] = defaultdict(list)
        for rate in rates:
            self._by_scope[rate.scope].append(rate)
        self.fitting = lru_cache(maxsize=100_000)(self._fitting)

    @staticmethod
    def of(rates: Sequence[Rate]) -> "RateBook":
        book = next((each for each in tuple(_recent) if each.rates is rates), None)
        if book is None:
            _recent.appendleft(book := RateBook(rates))
        return book

    def _fitting(self, haulier: str | None, lane: Lane) -> list[Rate]:
        """Whatever their dates, with the most specific first."""
        scopes = Scope.of(haulier, *lane).widening()
        return [rate for scope in scopes for rate in self._by_scope.get(scope, ())]


# They are told apart by identity, since hashing all the rates takes longer than a search.
_recent: deque[RateBook] = deque(maxlen=4)
