"""One truck's most valuable day at given prices. numba compiles the search.

Slot by slot, each label waits or takes a trip, as long as its outlook can beat the best day known.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from haulboard.engine.planning.network.program import Floats
from haulboard.engine.planning.rehearsal.compiling import compiled
from haulboard.engine.planning.truck_days import labels, outlook
from haulboard.engine.planning.truck_days.arrays import Prices, Roads, Start
from haulboard.engine.planning.truck_days.labels import (
    CLOCK,
    EMPTIED,
    FIELDS,
    FROM_HOME,
    LANDING,
    PARENT,
    PROMISE,
    RESTS,
    RISK,
    SLOT,
    VALUE,
)
from haulboard.engine.planning.truck_days.outlook import Outlook
from haulboard.engine.rules import duty as rules
from haulboard.engine.rules.duty import Clock


class Errand(NamedTuple):
    """A trip of a truck-day. The landing is by number, and the last two are 0 or 1."""

    slot: int
    landing: int
    from_home: int
    rests: int


class BestDay(NamedTuple):
    """The best day found, if any, and a worth that no day passes."""

    errands: tuple[Errand, ...]
    worth: float
    ceiling: float
    risk: float
    # Labels and trips looked at.
    steps: float


class _Work(NamedTuple):
    """The search's memory: labels by slot and place, one in the making, and the best."""

    ready: Floats
    new: Floats
    best: Floats
    gains: Floats
    steps: Floats


def best_day(
    roads: Roads,
    start: Start,
    prices: Prices,
    ahead: Outlook,
    floor: float,
    *,
    width: int,
    is_loose: bool,
) -> BestDay:
    """Of the days worth more than `floor`, keeping `width` labels for each slot.

    The ceiling is sure only with `is_loose`, which also tries landing breaks that are not needed,
    and counts no landing's loads.
    """
    ready, (new, best) = np.empty((len(prices.crane), width, FIELDS)), np.zeros((2, FIELDS))
    ready[:, :, PROMISE], new[LANDING], best[LANDING], best[VALUE] = -inf, -1, -1, floor
    work = _Work(ready, new, best, np.empty((2, len(prices.wood), 2)), np.zeros(1))
    lost = _search(roads, start, prices, ahead, work, is_loose)
    errands, label = [], best
    while label[LANDING] >= 0:
        errands.append(Errand(*map(int, label[:PARENT].tolist())))
        label = ready[int(label[SLOT]), int(label[PARENT])]
    worth, risk = float(best[VALUE]), float(best[RISK])
    return BestDay(tuple(errands[::-1]), worth, max(worth, lost), risk, float(work.steps[0]))


def stand_ready(
    roads: Roads, start: Start, ahead: Outlook, work: _Work, clock: Clock, slot: int
) -> float:
    """File the new label under a slot, or under a later one if its driver has gone off duty."""
    limits, label, turned = rules.limits_from(roads.limits), work.new, roads.turned
    slots, has_trips = len(turned), label[LANDING] >= 0
    if label[VALUE] > work.best[VALUE] and start.next_pin[slot] == slots:
        labels.copy(label, work.best)
    if slot < slots and clock.span > 0:
        has_turned = clock.free < turned[slot]
        if has_turned or rules.begins_day(limits, clock, slot * roads.slot_minutes):
            # No plan gives a driver two days within one.
            done_with = turned[slot] if has_trips and not has_turned else inf
            clock, pin = rules.next_day(limits, clock), start.next_pin[slot]
            while slot < pin and (
                slot * roads.slot_minutes < clock.free or turned[slot] == done_with
            ):
                slot += 1
    if slot == slots:
        return -inf
    label[PROMISE] = inf
    if clock.span > 0 and has_trips:
        end = outlook.last_step(roads, limits, clock)
        label[PROMISE] = label[VALUE] + outlook.later_days(roads, slot)
        label[PROMISE] += outlook.still_to_gain(ahead, limits, slot, clock.driven, end)
    if label[PROMISE] <= work.best[VALUE]:
        return -inf
    labels.set_clock(label, limits, clock, slot * roads.slot_minutes)
    work.steps[0] += work.ready.shape[1] + 10
    return labels.admit(work.ready[slot], label)


def search_day(
    roads: Roads, start: Start, prices: Prices, ahead: Outlook, work: _Work, is_loose: bool
) -> float:
    """Leave the best day in `work`. Return the highest promise dropped for lack of room."""
    limits, slots = rules.limits_from(roads.limits), len(prices.crane)
    spans, gains, new = roads.spans, work.gains, work.new
    lost = stand_ready(roads, start, ahead, work, rules.clock_from(start.clock), start.slot)
    for slot in range(start.slot, slots):
        minute, on_shift = slot * roads.slot_minutes, roads.shift_ends[slot] > -inf
        home_by = roads.shift_ends[slot] if roads.has_home and on_shift else inf
        later = outlook.later_days(roads, slot)
        outlook.fill_gains(roads, prices, slot, (1 + roads.has_home) * on_shift, gains)
        for place in range(work.ready.shape[1]):
            label = work.ready[slot, place]
            if label[PROMISE] <= work.best[VALUE]:
                continue
            labels.copy(label, new)
            work.steps[0] += len(prices.wood)
            clock = rules.clock_from(label[CLOCK:])
            origin = int(roads.has_home and clock.span == 0)
            after, free, goes_on = clock, slot + 1, True
            if start.next_pin[slot] == slot:
                pin = start.pins[slot]
                legs, rest, free = rules.legs_from(pin), pin[4], min(slots, int(pin[5]))
                after = rules.after_trip(limits, clock, minute, legs, rest)
                # Its room is booked, so earlier trips must leave it as it is, and legal.
                is_same = (
                    origin == pin[6] and rules.landing_break(limits, clock, minute, legs) == rest
                )
                holds = is_same and rules.ends_legally(limits, clock, after, home_by)
                goes_on = holds or label[LANDING] < 0
            if goes_on:
                lost = max(lost, stand_ready(roads, start, ahead, work, after, free))
            end = outlook.last_step(roads, limits, rules.parked_until(limits, clock, minute))
            for landing in range(len(prices.wood) * on_shift):
                legs = rules.legs_from(roads.legs[origin, landing])
                free = min(slots, slot + spans[origin, landing, 0, 2])
                driven = clock.driven + legs.out + legs.back
                hope = max(gains[origin, landing, 0], gains[origin, landing, 1]) + later
                hope += label[VALUE] + outlook.still_to_gain(ahead, limits, free, driven, end)
                if hope <= work.best[VALUE] or driven > limits.driving + 1:
                    continue
                needed = int(rules.landing_break(limits, clock, minute, legs) > 0)
                for rests in range(needed, 2 if is_loose else needed + 1):
                    gain = gains[origin, landing, rests]
                    free = min(slots, slot + spans[origin, landing, rests, 2])
                    if gain == -inf or free > start.free_by[slot]:
                        continue
                    day = prices.day[slot + spans[origin, landing, rests, 1]]
                    left = inf if is_loose else prices.loads_left[landing, day]
                    left -= labels.loads_taken(work.ready, label, landing)
                    rest = rests * limits.break_minutes
                    after = rules.after_trip(limits, clock, minute, legs, rest)
                    if left >= 1 and rules.ends_legally(limits, clock, after, home_by):
                        new[SLOT], new[LANDING], new[FROM_HOME] = slot, landing, origin
                        new[EMPTIED] = label[EMPTIED] + (left == 1) * (landing + 1) ** 2
                        over = rules.likely_over(limits, clock, minute, legs, rest, roads.spread)
                        new[RESTS], new[PARENT] = rests, place
                        new[RISK] = label[RISK] + over * roads.over_price
                        new[VALUE] = label[VALUE] + gain - over * roads.over_price
                        lost = max(lost, stand_ready(roads, start, ahead, work, after, free))
    return lost


_search = compiled(search_day, (stand_ready, *labels.JITABLE, *outlook.JITABLE))
