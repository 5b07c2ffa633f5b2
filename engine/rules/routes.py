"""A route's minutes and its money."""

import math
from typing import NamedTuple

from haulboard.engine.model.grid import Grid
from haulboard.engine.model.roads import YARD, Leg, Route
from haulboard.engine.model.yard import TruckGroup, Yard


class Legs(NamedTuple):
    """A trip's minutes: the drive out, the loading, the drive to the mill and the stop there."""

    out: float
    loading: float
    back: float
    turnaround: float
    # The drive from that mill, should the day end there.
    way_home: float

    @property
    def to_gate(self) -> float:
        return self.out + self.loading + self.back


class Spans(NamedTuple):
    """Slots from a departure to the loader, to the gate, and until its truck is free."""

    out: int
    back: int
    free: int


def legs_of(yard: Yard, route: Route, base: str | None = None) -> Legs:
    """`base` is where the truck's day ends. A drive with no road takes for ever."""
    key, known = (route.origin, route.landing, route.mill, base), yard.known_legs
    if key not in known:
        known[key] = _legs(yard, route, base)
    legs: Legs = known[key]
    return legs


def _legs(yard: Yard, route: Route, base: str | None) -> Legs:
    roads = yard.roads
    return Legs(
        float(roads.to_landing(route.origin, route.landing).minutes),
        float(yard.landing_named[route.landing].minutes_loading),
        float(roads.to_mill(route.landing, route.mill).minutes),
        float(yard.mill_named[route.mill].turnaround_minutes),
        float(roads.to_home(route.mill, base or route.mill).minutes),
    )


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


def _running_cost(group: TruckGroup, leg: Leg, standing: float = 0) -> float:
    if math.isinf(leg.minutes):
        return math.inf
    hours = (leg.minutes + standing) / 60
    return (group.cost_per_hour or 0) * hours + (group.cost_per_km or 0) * leg.km


def cost_of(yard: Yard, group: TruckGroup, route: Route) -> float:
    """By the truck's own rates. With none, the landing's cost, scaled by the trip's minutes."""
    landing, roads = yard.landing_named[route.landing], yard.roads
    if group.has_rates:
        turnaround = yard.mill_named[route.mill].turnaround_minutes
        out, back = roads.to_landing(route.origin, landing.name), roads.to_mill(*route[1:3])
        return _running_cost(group, out, landing.minutes_loading) + _running_cost(
            group, back, turnaround
        )
    cost = landing.cost * group.cost_factor
    # A trip from home costs what it would from the yard.
    origin = route.origin if route.origin in yard.mill_named else YARD
    if origin == route.mill == YARD:
        return cost
    return cost * legs_of(yard, route._replace(origin=origin)).to_gate / landing.round_trip_minutes


def cost_home(yard: Yard, group: TruckGroup, mill: str) -> float:
    """What it costs to end the day at a mill."""
    return _running_cost(group, yard.roads.to_home(mill, group.base))


def margin_of(yard: Yard, group: TruckGroup, route: Route) -> float:
    """What a trip earns, less its cost."""
    revenue = yard.revenue(group.payload_tonnes, route.product, route.mill)
    return revenue - cost_of(yard, group, route)
