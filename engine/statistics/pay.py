"""What a past trip carried, earned and cost. The report and the statements both add these up."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache

from haulboard.engine.day.history import PastTrip
from haulboard.engine.model.roads import YARD, Route
from haulboard.engine.model.yard import TruckGroup, Yard
from haulboard.engine.rules.routes import cost_of

_CENT = Decimal("0.01")


def _as_written(number: float) -> Decimal:
    """The decimal that was typed, not the binary fraction that is nearest to it."""
    return Decimal(str(number))


@lru_cache(maxsize=4096)
def _in_cents(cost: float) -> float:
    """Rounded first to where a product of written figures is exact."""
    return float(_as_written(round(cost, 9)).quantize(_CENT, ROUND_HALF_UP))


def _sum(figures: Iterable[float]) -> float:
    return float(sum(map(_as_written, figures)))


@dataclass(frozen=True, slots=True)
class Worth:
    """Tonnes are whole kilograms and the cost is whole cents, so that every total is of lines.

    A trip to a landing that the yard never had has no cost, and earns nothing.
    """

    tonnes: float
    revenue: float
    cost: float | None


def worth_of(yard: Yard, trip: PastTrip) -> Worth:
    """A load that was not weighed is the truck's payload. An empty trip costs as much as any."""
    landing, group = yard.landing_named.get(trip.landing), yard.group_of.get(trip.truck)
    tonnes = trip.tonnes
    if trip.empty or tonnes is None:
        tonnes = group.payload_tonnes if group and not trip.empty else 0
    tonnes = round(tonnes, 3)
    if landing is None:
        return Worth(tonnes, 0, None)
    revenue = 0 if trip.empty else yard.revenue(tonnes, trip.product)
    cost = cost_of(yard, group or TruckGroup(names=()), Route(YARD, trip.landing))
    return Worth(tonnes, revenue, _in_cents(cost))


@dataclass(frozen=True, slots=True)
class StatementLine:
    """A trip, on the working day of its arrival."""

    date: date
    haulier: str | None
    trip: PastTrip
    worth: Worth


@dataclass(frozen=True)
class Sums:
    """The totals of some lines."""

    trips: int
    loads: int
    tonnes: float
    cost: float


def sums_of(lines: Iterable[StatementLine]) -> Sums:
    lines = list(lines)
    return Sums(
        len(lines),
        sum(not line.trip.empty for line in lines),
        _sum(line.worth.tonnes for line in lines),
        _sum(line.worth.cost or 0 for line in lines),
    )
