"""Which rate a load is paid by, and what that comes to."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from typing import NamedTuple

from haulboard.engine.model.rates import Band, Rate, RateBook
from haulboard.engine.model.roads import Lane

_CENT = Decimal("0.01")


class Delivery(NamedTuple):
    """What a real trip brought, and how long it stood at the mill, as far as either is known."""

    tonnes: float | None = None
    empty: bool = False
    minutes_at_mill: float | None = None

    @classmethod
    def of(
        cls, tonnes: float | None, empty: bool, seen_in: datetime | None, unloaded: datetime | None
    ) -> "Delivery":
        stay = (unloaded - seen_in).total_seconds() / 60 if seen_in and unloaded else None
        return cls(tonnes, empty, stay)


AS_PLANNED = Delivery()


@lru_cache(maxsize=4096)
def as_written(number: float) -> Decimal:
    """The decimal that was typed, not the binary fraction that is nearest to it."""
    return Decimal(str(number))


def in_cents(money: float | Decimal) -> Decimal:
    """Half a cent goes up. It is rounded first to where a product of written figures is exact."""
    exact = Decimal(f"{money:.15f}") if isinstance(money, Decimal) else as_written(round(money, 9))
    return exact.quantize(_CENT, ROUND_HALF_UP)


class Charge(NamedTuple):
    """A rate, and the figures of one load that it is applied to."""

    rate: Rate
    carried: float
    km: float
    round_trip_minutes: float
    minutes_at_mill: float | None
    is_empty: bool

    @property
    def tonnes(self) -> float:
        """The weight that is paid."""
        tonnes, most = max(self.carried, self.rate.min_tonnes), self.rate.max_tonnes
        return tonnes if most is None else min(tonnes, most)

    @property
    def band(self) -> Band | None:
        """A haul that is longer than the last band has that one's price."""
        bands = self.rate.bands
        return next((a for a in bands if self.km <= a.up_to_km), bands[-1]) if bands else None

    @property
    def seconds_waiting(self) -> int:
        """Those that are paid."""
        if self.is_empty or not self.rate.waiting_per_hour:
            return 0
        return max(0, round(((self.minutes_at_mill or 0) - self.rate.free_minutes) * 60))

    @property
    def cost(self) -> Decimal:
        """Only the whole is rounded. Fuel goes on the haul, and not on the waiting."""
        rate, band = self.rate, self.band
        if self.is_empty:
            return Decimal(0)
        a_tonne = (
            as_written(rate.per_tonne)
            + as_written(band.per_tonne if band else 0)
            + as_written(rate.per_tonne_km) * as_written(self.km)
            + as_written(rate.per_tonne_hour) * as_written(self.round_trip_minutes) / 60
        )
        haul = as_written(rate.per_load) + as_written(self.tonnes) * a_tonne
        waiting = as_written(rate.waiting_per_hour) * self.seconds_waiting / 3600
        return in_cents(haul * (100 + as_written(rate.fuel_percent)) / 100 + waiting)


def rate_for(rates: Sequence[Rate], haulier: str | None, lane: Lane, day: date) -> Rate | None:
    """The most specific one that holds on that working day."""
    fitting = RateBook.of(rates).fitting(haulier, lane)
    return next((rate for rate in fitting if rate.first <= day <= rate.last), None)


def first_difference(before: Iterable[Rate], after: Iterable[Rate]) -> date | None:
    """The first day on which these two sets of rates are not the same."""
    # The days on which some terms begin or cease to hold. Those of both sets cancel out.
    steps: Counter[tuple[Rate, date]] = Counter()
    for rates, sign in ((before, 1), (after, -1)):
        for rate in rates:
            terms = replace(rate, since=None, until=None)
            steps[terms, rate.first] += sign
            if rate.until:
                steps[terms, rate.until + timedelta(days=1)] -= sign
    return min((day for (_, day), step in steps.items() if step), default=None)
