"""A route's minutes, its kilometres and its money."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from haulboard.engine.model.grid import Grid
from haulboard.engine.model.roads import YARD, Lane, Leg, Route
from haulboard.engine.model.roads import Legs as Legs
from haulboard.engine.model.yard import TruckGroup, Yard
from haulboard.engine.rules.rates import AS_PLANNED, Charge, Delivery, rate_for


class Spans(NamedTuple):
    """Slots from a departure to the loader, to the gate, and until its truck is free."""

    out: int
    back: int
    free: int


class Distance(NamedTuple):
    """In kilometres."""

    empty: float
    loaded: float


def _drives(yard: Yard, route: Route, base: str | None = None) -> tuple[Leg, Leg, Leg]:
    """Out, back and home."""
    roads, (origin, landing, mill, _) = yard.roads, route
    home = roads.to_home(mill, base or mill)
    return roads.to_landing(origin, landing), roads.to_mill(landing, mill), home


def has_roads(yard: Yard, route: Route, base: str | None = None) -> bool:
    """Whether a trip can be planned. `base` is where the truck's day ends."""
    return all(drive.is_known for drive in _drives(yard, route, base))


def legs_of(yard: Yard, route: Route, base: str | None = None) -> Legs:
    key, known = (route.origin, route.landing, route.mill, base), yard.known_legs
    if key not in known:
        out, back, home = (float(drive.minutes) for drive in _drives(yard, route, base))
        loading = float(yard.landing_named[route.landing].minutes_loading)
        known[key] = Legs(out, loading, back, float(yard.turnaround_at(route.mill)), home)
    return known[key]


def round_trip(yard: Yard, landing: str) -> Legs:
    """From the yard and back. If it has no road there, from the nearest mill and back."""
    routes = [Route(mill, landing, mill) for mill in yard.mill_named]
    route = min(
        routes,
        key=lambda a: (not has_roads(yard, a), a.mill != YARD, legs_of(yard, a).to_gate),
    )
    return legs_of(yard, route)


def round_trip_minutes(yard: Yard, landing: str) -> float:
    """As the yard file gives them, or else by the roads."""
    return yard.landing_named[landing].round_trip_minutes or round_trip(yard, landing).to_gate


def km_of(yard: Yard, route: Route) -> Distance:
    out, back, _ = _drives(yard, route)
    return Distance(out.km, back.km)


def loaded_km(yard: Yard, lane: Lane) -> float:
    """Rounded, so that a road of two legs is not a hair longer than a band."""
    return round(yard.roads.to_mill(lane.landing, lane.mill).km, 6)


def km_home(yard: Yard, group: TruckGroup, mill: str) -> float:
    return yard.roads.to_home(mill, group.base).km


def drives_home(routes: Sequence[Route]) -> list[str]:
    """The mills from which a truck goes home, given its trips in order."""
    origins = [*(route.origin for route in routes[1:]), None]
    return [route.mill for route, then in zip(routes, origins, strict=False) if then != route.mill]


def spans_of(grid: Grid, legs: Legs, rest: float = 0, *, is_bound: bool = False) -> Spans:
    """`rest` is a break at the landing.

    A truck's turn at the crane is the slot that it arrives in. Where a driver's day is followed,
    the turnaround starts from there.
    """
    to_gate = legs.to_gate + rest
    back = max(1, grid.up(to_gate))
    if is_bound:
        return Spans(grid.up(legs.out), back, back + grid.up(legs.turnaround))
    return Spans(grid.up(legs.out), back, max(1, grid.up(to_gate + legs.turnaround)))


def _running_cost(group: TruckGroup, minutes: float, km: float) -> float:
    cost = (group.cost_per_hour or 0) * minutes / 60 + (group.cost_per_km or 0) * km
    return cost * group.cost_factor


def charge_of(
    yard: Yard, group: TruckGroup, lane: Lane, day: date, real: Delivery = AS_PLANNED
) -> Charge | None:
    """The rate that holds for a load, and its figures. The round trip is from its own mill."""
    if not yard.rates or (rate := rate_for(yard.rates, group.haulier, lane, day)) is None:
        return None
    tonnes = group.payload_tonnes if real.tonnes is None else real.tonnes
    minutes = 0.0
    is_known = lane.landing in yard.landing_named and lane.mill in yard.mill_named
    if rate.per_tonne_hour and is_known and has_roads(yard, route := Route(lane.mill, *lane)):
        minutes = round(legs_of(yard, route).to_gate, 6)
    km = loaded_km(yard, lane)
    return Charge(rate, round(tonnes, 3), km, minutes, real.minutes_at_mill, real.empty)


def contract_cost(
    yard: Yard, group: TruckGroup, lane: Lane, day: date, real: Delivery = AS_PLANNED
) -> float | None:
    """What a load is paid on a working day, wherever its truck starts. None if no rate applies."""
    charge = charge_of(yard, group, lane, day, real)
    return None if charge is None else float(charge.cost)


def cost_of(
    yard: Yard, group: TruckGroup, route: Route, day: date, real: Delivery = AS_PLANNED
) -> float:
    """On a working day. A truck is planned by its running costs, or else by contract."""
    if yard.rates and not group.has_running_costs:
        paid = contract_cost(yard, group, Lane(*route[1:]), day, real)
        if paid is not None:
            return paid
    return cost_without_rates(yard, group, route)


def cost_without_rates(yard: Yard, group: TruckGroup, route: Route) -> float:
    """By the truck's running costs. With none, the landing's cost, scaled by the trip's minutes."""
    if group.has_running_costs:
        legs = legs_of(yard, route)
        return _running_cost(group, legs.to_gate + legs.turnaround, sum(km_of(yard, route)))
    cost = (yard.landing_named[route.landing].cost or 0) * group.cost_factor
    if not yard.is_region and route.mill == YARD:
        # With one mill, a trip from home costs what it would from the yard.
        return cost
    share = legs_of(yard, route).to_gate / (round_trip_minutes(yard, route.landing) or 1)
    return cost * round(share, 12)


def cost_home(yard: Yard, group: TruckGroup, mill: str) -> float:
    """What it costs to end the day at a mill."""
    drive = yard.roads.to_home(mill, group.base)
    return _running_cost(group, drive.minutes, drive.km)


def margin_of(yard: Yard, group: TruckGroup, route: Route, day: date) -> float:
    """What a trip earns, less its cost."""
    revenue = yard.revenue(group.payload_tonnes, route.product, route.mill)
    return revenue - cost_of(yard, group, route, day)
