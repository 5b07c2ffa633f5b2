"""Labels: one truck's days so far, kept by the slot in which they stand ready. numba compiles it.

A label goes when another is worth as much and has no more on its clock. Where a slot has no room,
the one that promises least goes.
"""

from math import inf

from haulboard.engine.planning.network.program import Floats
from haulboard.engine.rules import duty as rules
from haulboard.engine.rules.duty import Clock, Limits

# A label's fields: its last trip, with the place in that slot of the label that took it; a sum
# that stands for the landings whose last load it has taken; the price of its likely minutes over
# the limits; what it is worth, and at most will be; its clock; and the measures by which labels
# compare.
SLOT, LANDING, FROM_HOME, RESTS, PARENT, EMPTIED, RISK, VALUE, PROMISE, CLOCK = range(10)
_MEASURES = CLOCK + len(Clock._fields)
FIELDS = _MEASURES + 8


def set_clock(label: Floats, limits: Limits, clock: Clock, minute: float) -> None:
    """With what it has used by then of each limit that there is. Less is better."""
    now, pause = rules.parked_until(limits, clock, minute), 0.0
    if min(limits.stint_driving, limits.stint_work, limits.work) < inf and clock.span > 0:
        pause = min(limits.break_minutes, minute - clock.free)
    # Labels compare only if the same trips are open to them: a day that has not begun may begin
    # from home, and one that has emptied a landing can't go back.
    sort = label[EMPTIED] + 0.5 * (clock.span == 0)
    measures = (
        now.driven * (limits.driving < inf),
        now.span * (limits.span < inf),
        now.worked * (limits.work < inf),
        now.stint_driven * (limits.stint_driving < inf),
        now.stint_worked * (limits.stint_work < inf),
        -pause,
        sort,
        -sort,
    )
    for field in range(len(clock)):
        label[CLOCK + field] = clock[field]
    for field in range(len(measures)):
        label[_MEASURES + field] = measures[field]


def copy(source: Floats, target: Floats) -> None:
    for field in range(FIELDS):
        target[field] = source[field]


def admit(others: Floats, label: Floats) -> float:
    """Put a label among a slot's. Return the promise of any that has to go for lack of room."""
    place = 0
    for other in range(len(others)):
        if others[other, PROMISE] > -inf:
            ahead = others[other, VALUE] - label[VALUE]
            beats, is_beaten = ahead <= 0, ahead >= 0
            for field in range(_MEASURES, FIELDS):
                beats &= label[field] <= others[other, field]
                is_beaten &= label[field] >= others[other, field]
            # The day with no trips stays: only that one may break a rule to keep a pin.
            if is_beaten and label[LANDING] >= 0:
                return -inf
            if beats and others[other, LANDING] >= 0:
                others[other, PROMISE] = -inf
        if others[other, PROMISE] < others[place, PROMISE]:
            place = other
    lost: float = min(others[place, PROMISE], label[PROMISE])
    if label[PROMISE] > others[place, PROMISE]:
        copy(label, others[place])
    return lost


def loads_taken(labels: Floats, label: Floats, landing: int) -> int:
    taken = 0
    while label[LANDING] >= 0:
        taken += label[LANDING] == landing
        label = labels[int(label[SLOT]), int(label[PARENT])]
    return taken


JITABLE = (set_clock, copy, admit, loads_taken)
