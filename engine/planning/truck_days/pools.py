"""The trucks, pooled where they can stand in for one another: the same kind, clock and pins."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.duty.following import UNKNOWN
from haulboard.engine.duty.terms import day_turn, is_bound, legs_of, limits_of, slot_spans
from haulboard.engine.model.grid import shifts
from haulboard.engine.model.yard import TruckGroup
from haulboard.engine.parameters import OVER_HOURS_PRICE
from haulboard.engine.planning.network.program import Floats, Ints
from haulboard.engine.planning.truck_days.arrays import Roads, Start
from haulboard.engine.planning.truck_days.rows import Rows
from haulboard.engine.rules.duty import Clock, Legs


@dataclass(frozen=True, eq=False)
class Pool:
    """Trucks that can each work any of the same days."""

    trucks: list[str]
    kind: TruckGroup
    # The kind without its names and home. Trucks of a family share one outlook.
    family: TruckGroup
    roads: Roads
    start: Start
    # By landing: what a load earns, or -inf if this kind may not go there.
    margins: Floats
    # By landing: the row for this kind's share of today's loads.
    shares: Ints
    # Whether a trip would add to the trucks that work today.
    is_spare: bool
    row: int


def legs_of_run(situation: Situation, landing: str, home: str | None) -> Legs:
    yard = situation.yard
    return legs_of(yard, yard.landing_named[landing], yard.home_named.get(home or ""))


def pool_trucks(situation: Situation, rows: Rows, spread: float) -> list[Pool]:
    """Each pool gets a row. A truck that can't be counted on is in none."""
    yard, drivers, pools = situation.yard, situation.drivers, []
    at_work = {each.truck for each in situation.day.todays_hauls()}
    at_work |= {pin.truck for pin in situation.pinned}
    for kind in yard.kinds:
        alike: defaultdict[tuple[_Standing, bool], list[str]] = defaultdict(list)
        for truck in kind.names:
            if truck in situation.forecast.free_slot:
                clock = drivers[truck].clock if truck in drivers else UNKNOWN
                alike[_Standing.of(situation, truck, clock), truck not in at_work].append(truck)
        roads = _roads(situation, kind, rows.slots, spread)
        family = replace(kind, names=(), home=kind.home if kind.most_loads else None)
        shares = np.array(
            [
                rows.add_ceiling(situation.share_left(kind.names[0], name))
                for name in situation.routes
            ]
        )
        margins = np.array(
            [
                yard.margin(route.landing, kind) if kind.serves(name) else -math.inf
                for name, route in situation.routes.items()
            ],
            float,
        )
        for (standing, is_spare), trucks in alike.items():
            start, row = standing.start(situation, rows.slots), rows.add_ceiling(len(trucks))
            pools.append(Pool(trucks, kind, family, roads, start, margins, shares, is_spare, row))
    return pools


@dataclass(frozen=True)
class _Standing:
    """All that sets a truck apart from the others of its kind."""

    slot: int
    clock: Clock
    pins: tuple[Run, ...]
    # The slots that a pin or a service has taken.
    appointments: tuple[range, ...]

    @classmethod
    def of(cls, situation: Situation, truck: str, clock: Clock) -> "_Standing":
        grid, slot = situation.grid, situation.forecast.free_slot[truck]
        pins = tuple(sorted(pin for pin in situation.pinned if pin.truck == truck))
        if clock.span == 0:
            earliest = max(clock.free, 0.0)
            if situation.yard.group_of[truck].home:
                # A trip from home is taken to have left once its time has passed.
                earliest = max(earliest, situation.forecast.now)
            slot, clock = max(slot, grid.up(earliest)), UNKNOWN
        taken = tuple(situation.appointments.get(truck, ()))
        return cls(
            min([slot, grid.slots, *(pin.slot for pin in pins)]),
            clock._replace(over=0.0),
            pins,
            taken,
        )

    def start(self, situation: Situation, slots: int) -> Start:
        next_pin, pins = np.full(slots + 1, slots), np.zeros((slots if self.pins else 0, 7))
        for pin in reversed(self.pins):
            legs = legs_of_run(situation, pin.landing, pin.home)
            free = pin.slot + situation.spans(pin).free
            pins[pin.slot] = *legs, pin.rest, free, pin.home is not None
            next_pin[: pin.slot + 1] = pin.slot
        free_by = next_pin.copy()
        for taken in self.appointments:
            free_by[: taken.stop] = np.minimum(free_by[: taken.stop], taken.start)
        return Start(self.slot, np.array(self.clock, float), free_by, next_pin, pins)


def _roads(situation: Situation, kind: TruckGroup, slots: int, spread: float) -> Roads:
    yard, grid = situation.yard, situation.grid
    limits, minutes = limits_of(yard, kind), np.arange(slots) * float(grid.slot_minutes)
    day = grid.slots * grid.slot_minutes
    shift_ends, turned = np.full((2, slots), -math.inf)
    for start, end in shifts(grid, kind.shift):
        # A day that repeats has the shifts that start in it, and one that never ends.
        if not situation.repeating or 0 <= start < day or start < 0 < day <= end:
            shift_ends[(start <= minutes) & (minutes <= end)] = end
    if situation.repeating:
        limits = limits._replace(span=min(limits.span, day - limits.rest))
    elif is_bound(kind):
        for each in grid.days:
            turn = grid.minute(day_turn(yard, kind, each))
            turned[minutes >= turn] = turn
    legs = [
        [legs_of_run(situation, name, home) for name in situation.routes]
        for home in (None, kind.home)
    ]
    spans = [
        [[slot_spans(grid, each, rest) for rest in (0, limits.break_minutes)] for each in origin]
        for origin in legs
    ]
    return Roads(
        np.array(limits, float),
        kind.home is not None,
        float(shift_ends.max()) if kind.home else math.inf,
        float(grid.slot_minutes),
        np.array(legs, float),
        np.array(spans, np.intp),
        shift_ends,
        turned,
        float(spread),
        OVER_HOURS_PRICE / 60,
    )
