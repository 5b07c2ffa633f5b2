"""What a past trip carried, earned and cost. The report and the statements both add these up."""

from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache

from haulboard.engine.day.history import PastTrip
from haulboard.engine.model.roads import Lane, Route
from haulboard.engine.model.yard import TruckGroup, Yard
from haulboard.engine.rules.rates import Charge, in_cents
from haulboard.engine.rules.routes import (
    charge_of,
    cost_home,
    cost_without_rates,
    km_home,
    km_of,
    loaded_km,
)

_ANY_TRUCK = TruckGroup(names=())


@lru_cache(maxsize=4096)
def _in_cents(cost: float) -> float:
    return float(in_cents(cost))


@dataclass(frozen=True, slots=True)
class Worth:
    """Tonnes are whole kilograms and the cost is whole cents, so that every total is of lines.

    A trip by a landing or a mill that the yard never had earns nothing. Only a rate can cost it.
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
    # If a rate gave the cost.
    charge: Charge | None = None


def _has_km(yard: Yard, route: Route, home: str) -> bool:
    """A road with no kilometres given counts as none long."""
    roads, (origin, landing, mill, _) = yard.roads, route
    drives = roads.to_landing(origin, landing), roads.to_mill(landing, mill)
    return all(drive.km or not drive.minutes for drive in (*drives, roads.to_home(mill, home)))


def haulier_of(truck: str, *yards: Yard) -> str | None:
    """By the first of these yards that gives it one."""
    groups = (yard.group_of.get(truck) for yard in yards)
    return next((group.haulier for group in groups if group and group.haulier), None)


def is_yards_own(yard: Yard, truck: str, haulier: str | None) -> bool:
    """A truck with running costs and no haulier is under no contract."""
    return haulier is None and yard.group_of.get(truck, _ANY_TRUCK).has_running_costs


def _without_rates(yard: Yard, trip: PastTrip) -> Worth:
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
    cost = _in_cents(cost_without_rates(yard, group, route) + home)
    has_km = empty + loaded > 0 and _has_km(yard, route, ends_at)
    return Worth(tonnes, revenue, cost, _in_cents(home), loaded, empty, has_km)


def worth_of(yard: Yard, trip: PastTrip, day: date, haulier: str | None, latest: Yard) -> Worth:
    """`yard` is as it was that day, but with the rates as they now are.

    A road that had no kilometres then has those of the `latest` yard.
    """
    worth = _without_rates(yard, trip)
    if not yard.rates or is_yards_own(yard, trip.truck, haulier):
        return worth
    group, lane = (
        yard.group_of.get(trip.truck, _ANY_TRUCK),
        Lane(trip.landing, trip.mill, trip.product),
    )
    hired = group if group.haulier == haulier else replace(group, haulier=haulier)
    if charge := charge_of(yard, hired, lane, day, trip.delivery):
        charge = charge._replace(km=charge.km or loaded_km(latest, lane))
        return replace(worth, cost=float(charge.cost), cost_home=0, charge=charge)
    landing = yard.landing_named.get(trip.landing)
    has_cost = group.has_running_costs or (landing and landing.cost is not None)
    return worth if has_cost else replace(worth, cost=None)
