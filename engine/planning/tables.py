"""The rules' answers for every route and slot, as arrays that the planner and numba can read."""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from haulboard.engine.board.situation import Situation
from haulboard.engine.duty.terms import day_turn, handed_over, home_by, limits_of
from haulboard.engine.model.roads import Route
from haulboard.engine.model.shifts import shifts
from haulboard.engine.model.yard import TruckGroup
from haulboard.engine.planning.arrays import Floats, Ints
from haulboard.engine.rules.duty import Limits
from haulboard.engine.rules.routes import Legs, cost_home, cost_of, has_roads, legs_of, spans_of


class Routes(NamedTuple):
    """A road is a landing and a mill, and a product too if that has rates of its own.

    Stations are numbered as the yard lists them, cranes first. A place is a mill's number, or one
    more than the last for a truck whose day has yet to begin.
    """

    # By lane.
    road: Ints
    # By road; and by kind of truck and road, since some trucks load themselves.
    crane: Ints
    loader: Ints
    # By kind of truck.
    payload: Floats
    limits: Floats
    # By kind and lane: what a load earns, or -inf if that kind may not haul it.
    revenue: Floats
    # By kind and place: what it costs to end the day there.
    cost_home: Floats
    # By kind and mill: the minutes of that drive.
    way_home: Floats
    # By kind, place and road. With no way to go, the cost is inf.
    cost: Floats
    legs: Floats
    # The same, and then by whether there is a break at the landing.
    spans: Ints


def legs_along(routes: Routes, kind: int, place: int, road: int) -> Legs:
    """numba compiles this as it stands."""
    row = routes.legs[kind, place, road]
    return Legs(row[0], row[1], row[2], row[3], row[4])


def tabulate_routes(situation: Situation) -> Routes:
    yard, lanes, day = situation.yard, situation.wood.lanes, situation.day.today.date
    paid_apart = {rate.product for rate in yard.rates}
    road_of = [a if a.product in paid_apart else a._replace(product=None) for a in lanes]
    roads = {road: at for at, road in enumerate(dict.fromkeys(road_of))}
    station = {each.key: at for at, each in enumerate(yard.stations)}

    @cache
    def revenues(family: TruckGroup) -> list[float]:
        earns = {key: yard.revenue(family.payload_tonnes, key[1], key[0]) for key in yard.orders}
        return [earns[lane[1:]] if yard.may_haul(family, lane) else -math.inf for lane in lanes]

    @cache
    def from_place(family: TruckGroup, origin: str, pause: float, is_bound: bool) -> Floats:
        """For each road: its cost, its legs, and its spans without and with a break."""
        table, rests = np.zeros((len(roads), 12)), (0, pause) if pause else (0,)
        for row, road in zip(table, roads, strict=True):
            legs = legs_of(yard, route := Route(origin, *road))
            row[0] = math.inf
            if has_roads(yard, route):
                spans = [spans_of(situation.grid, legs, a, is_bound=is_bound) for a in rests]
                row[:] = cost_of(yard, family, route, day), *legs, *spans[0], *spans[-1]
        return table

    kinds, mills = yard.kinds, list(yard.mill_named)
    limits = [limits_of(yard, kind) for kind in kinds]
    table = np.array(
        [
            from_place(kind.without_home(), origin, theirs.break_minutes, yard.is_bound(kind))
            for kind, theirs in zip(kinds, limits, strict=True)
            for origin in (*mills, kind.base)
        ]
    ).reshape(len(kinds), len(mills) + 1, len(roads), 12)
    crane = np.array([station[road.mill] for road in roads], np.intp)
    homeward = np.array([[yard.roads.to_home(b, a.base) for b in mills] for a in kinds], float)
    way_home, _, has_way_home = homeward[:, crane].transpose(2, 0, 1)
    cost, legs = table[..., 0].copy(), table[..., 1:6].copy()
    legs[..., Legs._fields.index("way_home")] = way_home[:, None]
    cost += np.where(has_way_home, 0, math.inf)[:, None]
    return Routes(
        road=np.array([roads[road] for road in road_of], np.intp),
        crane=crane,
        loader=np.array(
            [[station[yard.loader_for(a, b.landing).key] for b in roads] for a in kinds],
            np.intp,
        ),
        payload=np.array([kind.payload_tonnes for kind in kinds], float),
        limits=np.array(limits, float),
        revenue=np.array([revenues(kind.without_home()) for kind in kinds], float),
        cost_home=np.array([[*(cost_home(yard, a, b) for b in mills), 0] for a in kinds], float),
        way_home=homeward[..., 0].copy(),
        cost=cost,
        legs=legs,
        spans=table[..., 6:].astype(np.intp).reshape(*cost.shape, 2, 3),
    )


class Hours(NamedTuple):
    """By the slot that a trip leaves in, for one kind of truck."""

    # The last slot in which it may arrive. Off shift, that is below any.
    last_arrival: Ints
    # The minute by which it must be home, and that at which the drivers' day last turned.
    home_by: Floats
    turned: Floats
    # The next slot in which it turns, counted from the first; or the end.
    next_turn: Ints


_OFF_SHIFT = -(10**6)


def tabulate_hours(situation: Situation, kind: TruckGroup, slots: range) -> Hours:
    yard, grid = situation.yard, situation.grid
    ends = np.array([situation.shift_ends(kind, slot) for slot in slots])
    minutes, turned = np.array(slots) * float(grid.slot_minutes), np.full(len(slots), -math.inf)
    if situation.repeating and yard.is_bound(kind):
        # A driver's day belongs to a shift that starts today, or to one that never ends.
        day = grid.slots * grid.slot_minutes
        for start, end in shifts(grid, kind):
            if not (0 <= start < day or start < 0 < day <= end):
                ends[(start <= minutes) & (minutes <= end)] = -math.inf
    elif yard.is_bound(kind):
        for turn in (grid.minute(day_turn(yard, kind, each)) for each in grid.days):
            turned[minutes >= turn] = turn
    if kind.is_relayed:
        turned = np.array([handed_over(grid, kind, minute) for minute in minutes.tolist()], float)
    last = max(slots.stop, grid.slots) - 1
    return Hours(
        np.floor(ends.clip(_OFF_SHIFT, last)).astype(np.intp),
        np.array([home_by(grid, kind, minute) for minute in minutes.tolist()], float),
        turned,
        np.searchsorted(turned, turned, "right"),
    )


def hours_by_kind(situation: Situation, slots: range) -> list[Hours]:
    alike: dict[object, Hours] = {}
    found = []
    for kind in situation.yard.kinds:
        key = kind.shift, kind.crew, kind.duty, situation.yard.is_bound(kind)
        if key not in alike:
            alike[key] = tabulate_hours(situation, kind, slots)
        found.append(alike[key])
    return found


def free_by(situation: Situation, truck: str, slots: Sequence[int]) -> Ints:
    """By the slot that a trip leaves in: the slot by which it must be over."""
    if truck not in situation.appointments:
        return np.full(len(slots), -_OFF_SHIFT)
    return np.array([min(situation.free_by(truck, slot), -_OFF_SHIFT) for slot in slots], np.intp)


def day_limits(situation: Situation, limits: Limits) -> Limits:
    """In a day that repeats, a driver has to have rested before it comes round again."""
    if not situation.repeating:
        return limits
    day = situation.grid.slots * situation.grid.slot_minutes
    return limits._replace(span=min(limits.span, day - limits.rest))
