"""What a past trip carried, earned and cost. The report and the statements both add these up."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from haulboard.engine.day.history import PastTrip
from haulboard.engine.model.yard import Yard


@dataclass(frozen=True, slots=True)
class Worth:
    """A trip to a landing that the yard never had has no cost, and earns nothing."""

    tonnes: float
    revenue: float
    cost: float | None


def worth_of(yard: Yard, trip: PastTrip) -> Worth:
    """A load that was not weighed is the truck's payload. An empty trip costs as much as any."""
    landing, group = yard.landing_named.get(trip.landing), yard.group_of.get(trip.truck)
    tonnes = trip.tonnes
    if trip.empty or tonnes is None:
        tonnes = group.payload_tonnes if group and not trip.empty else 0
    if landing is None:
        return Worth(tonnes, 0, None)
    revenue = 0 if trip.empty else yard.revenue(tonnes, trip.product)
    return Worth(tonnes, revenue, landing.cost * (group.cost_factor if group else 1))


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
        round(sum(line.worth.tonnes for line in lines), 6),
        round(sum(line.worth.cost or 0 for line in lines), 6),
    )
