"""What a past trip carried, earned and cost. The report and the statements both add these up."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache

from haulboard.engine.day.history import PastTrip
from haulboard.engine.model.roads import Route
from haulboard.engine.model.yard import TruckGroup, Yard
from haulboard.engine.rules.routes import cost_home, cost_of, km_home, km_of

_CENT = Decimal("0.01")
_ANY_TRUCK = TruckGroup(names=())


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

    A trip by a landing or a mill that the yard never had has no cost, and earns nothing.
    """

    tonnes: float
    revenue: float
    cost: float | None
    # The part of the cost that is for the drive home after it.
    cost_home: float = 0
    loaded_km: float = 0
    empty_km: float = 0
    # Whether the yard gives the kilometres of every road that it took.
    has_km: bool = False


def _has_km(yard: Yard, route: Route, home: str) -> bool:
    """A road with no kilometres given counts as none long."""
    roads, (origin, landing, mill, _) = yard.roads, route
    drives = roads.to_landing(origin, landing), roads.to_mill(landing, mill)
    return all(drive.km or not drive.minutes for drive in (*drives, roads.to_home(mill, home)))


def worth_of(yard: Yard, trip: PastTrip, day: date) -> Worth:
    """A load that was not weighed is the truck's payload. An empty trip costs as much as any."""
    landing, group = yard.landing_named.get(trip.landing), yard.group_of.get(trip.truck)
    tonnes = trip.tonnes
    if trip.empty or tonnes is None:
        tonnes = group.payload_tonnes if group and not trip.empty else 0
    tonnes = round(tonnes, 3)
    if landing is None or trip.mill not in yard.mill_named:
        return Worth(tonnes, 0, None)
    revenue = 0 if trip.empty else yard.revenue(tonnes, trip.product, trip.mill)
    if group is None and landing.cost is None:
        return Worth(tonnes, revenue, None)
    group, route = group or _ANY_TRUCK, trip.route(yard)
    empty, loaded = km_of(yard, route)
    if trip.empty:
        empty, loaded = empty + loaded, 0
    home, ends_at = 0.0, trip.mill
    if trip.drives_home:
        home, ends_at = cost_home(yard, group, trip.mill), group.base
        empty += km_home(yard, group, trip.mill)
    cost = _in_cents(cost_of(yard, group, route, day) + home)
    has_km = empty + loaded > 0 and _has_km(yard, route, ends_at)
    return Worth(tonnes, revenue, cost, _in_cents(home), loaded, empty, has_km)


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
