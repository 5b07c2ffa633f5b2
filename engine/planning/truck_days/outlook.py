"""The most that a truck at the yard can still gain, by one limit at a time. numba compiles it.

It rounds in the truck's favour and leaves out breaks, so no day gains more.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from haulboard.engine.planning.network.program import Floats
from haulboard.engine.planning.rehearsal.compiling import compiled
from haulboard.engine.planning.truck_days.arrays import Prices, Roads
from haulboard.engine.rules import duty as rules
from haulboard.engine.rules.duty import Clock, Limits

# The steps in which it counts the driving that is left, and the end of the day.
_STEPS = 128
# More than any day is worth: the outlook of a truck that has another day ahead of it.
_ANOTHER_DAY = 1e7


class Outlook(NamedTuple):
    """By slot and step."""

    by_driving: Floats
    by_end: Floats


def look_ahead(roads: Roads, prices: Prices, first_slot: int) -> Outlook:
    outlook = Outlook(*np.zeros((2, len(prices.crane) + 1, _STEPS)))
    _fill(roads, prices, first_slot, np.empty((2, len(prices.wood), 2)), outlook)
    return outlook


def fill_gains(roads: Roads, prices: Prices, slot: int, origins: int, gains: Floats) -> None:
    """What each trip that leaves in a slot gains, by origin, landing and landing break."""
    spans, crane = roads.spans, prices.crane
    last = min(len(crane) - 1, roads.shift_ends[slot] / roads.slot_minutes)
    for origin in range(origins):
        for landing in range(len(prices.wood)):
            for rests in range(2):
                arrives, gain = slot + spans[origin, landing, rests, 1], -inf
                if arrives <= last:
                    gain = prices.wood[landing, prices.day[arrives]] + prices.leaving[slot, landing]
                    gain -= prices.loader[landing, slot + spans[origin, landing, rests, 0]]
                    gain -= crane[arrives]
                gains[origin, landing, rests] = gain


def fill_outlook(roads: Roads, prices: Prices, first: int, gains: Floats, outlook: Outlook) -> None:
    by_driving, by_end, slots = outlook.by_driving, outlook.by_end, len(prices.crane)
    driving_step = rules.limits_from(roads.limits).driving / (_STEPS - 1)
    for slot in range(slots - 1, first - 1, -1):
        for step in range(_STEPS):
            by_driving[slot, step] = by_driving[slot + 1, step]
            by_end[slot, step] = by_end[slot + 1, step]
        fill_gains(roads, prices, slot, 1, gains)
        for landing in range(len(prices.wood)):
            legs, to_beat = rules.legs_from(roads.legs[0, landing]), 0.0
            used = int((legs.out + legs.back) / driving_step)
            for rests in range(2):
                gain = gains[0, landing, rests]
                if gain <= to_beat:
                    continue
                free, to_beat = min(slots, slot + roads.spans[0, landing, rests, 2]), gain
                for step in range(used, _STEPS):
                    after = gain + by_driving[free, step - used]
                    by_driving[slot, step] = max(by_driving[slot, step], after)
                for step in range(free * (_STEPS - 1) // slots, _STEPS):
                    by_end[slot, step] = max(by_end[slot, step], gain + by_end[free, step])


def last_step(roads: Roads, limits: Limits, clock: Clock) -> int:
    """The step by which a day that has begun must leave the truck free for good."""
    slots = len(roads.turned)
    minute = min(roads.last_home, clock.free + limits.span - clock.span) - limits.way_home
    return int(max(0.0, min(minute / roads.slot_minutes + 1, slots))) * (_STEPS - 1) // slots


def still_to_gain(outlook: Outlook, limits: Limits, slot: int, driven: float, end: int) -> float:
    """Within this day, from a slot on. `end` is its `last_step`."""
    left = max(0.0, 1 - (driven + limits.way_home - 1e-6) / limits.driving)
    gain: float = min(outlook.by_driving[slot, int(left * (_STEPS - 1))], outlook.by_end[slot, end])
    return gain


def later_days(roads: Roads, slot: int) -> float:
    return _ANOTHER_DAY if roads.turned[slot] < roads.turned[-1] else 0.0


JITABLE = (fill_gains, last_step, still_to_gain, later_days, *rules.JITABLE)
_fill = compiled(fill_outlook, JITABLE)
