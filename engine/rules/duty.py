"""The rules of a driver's day, in minutes.

numba compiles these functions as they stand, so they keep to floats and flat tuples of floats.
"""

from collections.abc import Sequence
from math import ceil, exp, hypot, inf
from typing import NamedTuple

from haulboard.engine.rules.routes import Legs

# Sums of minutes are not exact.
_HAIR = 1e-6


class Limits(NamedTuple):
    """What binds one driver. `inf` is no limit."""

    driving: float
    work: float
    span: float
    # A stint is the time between two breaks.
    stint_driving: float
    stint_work: float
    # The shortest pause that is a break, and the rest between two days (0 if none is asked).
    break_minutes: float
    rest: float
    # The yard's slot. A planned trip waits for its turn at the crane until one begins.
    slot: float
    # 1 where drivers hand the truck over. The next can leave once it is home, so `rest` is 0.
    is_relayed: float = 0.0
    # 1 for a truck that lives at the yard: by the end of its shift it need only be at that gate.
    ends_at_gate: float = 0.0


class Clock(NamedTuple):
    """A driver's day up to minute `free`. With no span it has not begun, and can from `free`."""

    free: float
    span: float
    driven: float
    worked: float
    stint_driven: float
    stint_worked: float
    # Minutes on duty past any limit, or cut from a rest. They carry over from day to day.
    over: float
    # The drive that would end the day from where the truck is.
    way_home: float
    # The end of the last rest. A trip that cuts it short does not cancel what is left of it.
    rests_until: float


def limits_from(row: Sequence[float]) -> Limits:
    """From a row of an array. So is the next."""
    return Limits(row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7], row[8], row[9])


def clock_from(row: Sequence[float]) -> Clock:
    return Clock(row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7], row[8])


def takes_breaks(limits: Limits) -> bool:
    """Whether a break makes any difference to this driver."""
    return min(limits.stint_driving, limits.stint_work, limits.work) < inf


def rested(free: float, over: float, rests_until: float) -> Clock:
    """A day that has not begun."""
    return Clock(free, 0.0, 0.0, 0.0, 0.0, 0.0, over, 0.0, rests_until)


def after_leg(limits: Limits, clock: Clock, driving: float, work: float) -> Clock:
    """Drive, then do other work: load, queue or wait."""
    free, span, driven, worked, stint_driven, stint_worked, over, way_home, rests_until = clock
    minutes = driving + work
    to_work = min(limits.span - span, limits.work - worked, limits.stint_work - stint_worked)
    to_drive = min(to_work, limits.driving - driven, limits.stint_driving - stint_driven)
    over += min(driving, max(0.0, driving - to_drive)) + min(work, max(0.0, minutes - to_work))
    return Clock(
        free + minutes,
        span + minutes,
        driven + driving,
        worked + minutes,
        stint_driven + driving,
        stint_worked + minutes,
        over,
        way_home,
        rests_until,
    )


def after_break(limits: Limits, clock: Clock, minutes: float) -> Clock:
    free, span, driven, worked, _, _, over, way_home, rests_until = clock
    free, span = free + minutes, span + minutes
    over += min(minutes, max(0.0, span - limits.span))
    return Clock(free, span, driven, worked, 0.0, 0.0, over, way_home, rests_until)


def at_home(limits: Limits, clock: Clock) -> Clock:
    """The day's end: the drive home, after a break at the mill if that helps."""
    if clock.span == 0 or clock.way_home == 0:
        return clock
    straight = after_leg(limits, clock, clock.way_home, 0.0)
    if straight.over <= clock.over + _HAIR:
        return straight
    paused = after_break(limits, clock, limits.break_minutes)
    paused = after_leg(limits, paused, clock.way_home, 0.0)
    if paused.over < straight.over - _HAIR:
        return paused
    return straight


def minutes_over(limits: Limits, clock: Clock) -> float:
    """Minutes over the limits if the day ends here, with the drive home."""
    return at_home(limits, clock).over


def next_day(limits: Limits, clock: Clock) -> Clock:
    """The day after this one, which can begin once the driver is home and has rested."""
    if clock.span == 0:
        return clock
    home = at_home(limits, clock)
    return rested(home.free + limits.rest, home.over, home.free + limits.rest)


def begins_day(limits: Limits, clock: Clock, leaves: float) -> bool:
    """Whether a trip that leaves then is the first of a day, and so leaves from any home."""
    if clock.span == 0:
        return True
    return 0 < limits.rest <= leaves - clock.free and next_day(limits, clock).free <= leaves


def clock_at(limits: Limits, clock: Clock, minute: float, turned: float) -> Clock:
    """The same clock; or the next day's, if the driver has rested or the day has since `turned`.

    A hand-over turns the day too, and ends that of any driver who began before it.
    """
    if limits.is_relayed and clock.free - clock.span < turned - _HAIR:
        return next_day(limits, clock)
    if clock.span == 0 or minute <= clock.free:
        return clock
    if clock.free < turned or begins_day(limits, clock, minute):
        return next_day(limits, clock)
    return clock


def parked_until(limits: Limits, clock: Clock, minute: float) -> Clock:
    """A long enough stand is a break, and a shorter one is work. So give the whole stand."""
    if begins_day(limits, clock, minute):
        clock = next_day(limits, clock)
        return rested(minute, clock.over + max(0.0, clock.free - minute), clock.rests_until)
    parked = max(0.0, minute - clock.free)
    if parked >= limits.break_minutes - _HAIR:
        return after_break(limits, clock, parked)
    return after_leg(limits, clock, 0.0, parked)


def with_wait(limits: Limits, legs: Legs, rest: float) -> Legs:
    """A planned trip's legs. The wait for its turn at the crane is work, as the turnaround is."""
    to_gate = legs.out + legs.loading + rest + legs.back
    wait = max(0.0, ceil(to_gate / limits.slot - 1e-9) * limits.slot - to_gate)
    return Legs(legs.out, legs.loading, legs.back, wait + legs.turnaround, legs.way_home)


def landing_break(limits: Limits, clock: Clock, leaves: float, legs: Legs) -> float:
    """The minutes of break to take once loaded: none, unless the trip can't do without."""
    clock = parked_until(limits, clock, leaves)
    driving = legs.out + legs.back
    if clock.stint_driven + driving > limits.stint_driving + _HAIR:
        return limits.break_minutes
    work = driving + legs.loading + with_wait(limits, legs, 0.0).turnaround
    if clock.stint_worked + work > limits.stint_work + _HAIR:
        return limits.break_minutes
    return 0.0


def after_trip(limits: Limits, clock: Clock, leaves: float, legs: Legs, rest: float) -> Clock:
    """With `rest` minutes of break once loaded. Count queues into `loading` and `turnaround`."""
    clock = after_leg(limits, parked_until(limits, clock, leaves), legs.out, legs.loading)
    if rest > 0:
        clock = after_break(limits, clock, rest)
    free, span, driven, worked, stint_driven, stint_worked, over, _, rests_until = after_leg(
        limits, clock, legs.back, legs.turnaround
    )
    return Clock(
        free, span, driven, worked, stint_driven, stint_worked, over, legs.way_home, rests_until
    )


def after_planned(limits: Limits, clock: Clock, leaves: float, legs: Legs, rest: float) -> Clock:
    """After a trip that goes as the board has it."""
    return after_trip(limits, clock, leaves, with_wait(limits, legs, rest), rest)


def minutes_late_home(limits: Limits, clock: Clock, home_by: float) -> float:
    if limits.ends_at_gate and clock.way_home == 0:
        return 0.0
    return max(0.0, at_home(limits, clock).free - home_by)


def is_legal(limits: Limits, before: Clock, leaves: float, after: Clock, home_by: float) -> bool:
    """Whether a trip breaks nothing from one clock to the other, nor then on the way home."""
    return (
        leaves >= before.rests_until - _HAIR
        and minutes_over(limits, after) <= before.over + _HAIR
        and minutes_late_home(limits, after, home_by) <= _HAIR
    )


def can_finish(limits: Limits, clock: Clock, leaves: float, legs: Legs, home_by: float) -> bool:
    """Whether the driver can make this trip, with its landing break, and be home in time."""
    rest = landing_break(limits, clock, leaves, legs)
    after = after_planned(limits, clock, leaves, legs, rest)
    return is_legal(limits, clock, leaves, after, home_by)


def earliest_departure(
    limits: Limits, clock: Clock, leaves: float, legs: Legs, home_by: float
) -> float:
    """`leaves`; or later, if a break at the mill or the night's rest comes first; or `inf`."""
    if can_finish(limits, clock, leaves, legs, home_by):
        return leaves
    later = clock.free
    if clock.span > 0:
        later = max(later + limits.break_minutes, clock.rests_until)
    if later > leaves and can_finish(limits, clock, later, legs, home_by):
        return later
    return inf


def likely_over(
    limits: Limits, clock: Clock, leaves: float, legs: Legs, rest: float, spread: float
) -> float:
    """The minutes over the limits to expect of a trip that is legal on paper, as its legs stray."""
    after = after_planned(limits, clock, leaves, legs, rest)
    daily = min(limits.driving - after.driven, limits.work - after.worked, limits.span - after.span)
    deviation = spread * hypot(legs.out, legs.back)
    over = _overshoot(daily - legs.way_home, deviation)
    if rest == 0:
        return max(over, _overshoot(_stint_left(limits, after), deviation))
    loaded = after_leg(limits, parked_until(limits, clock, leaves), legs.out, legs.loading)
    over += _overshoot(_stint_left(limits, loaded), spread * legs.out)
    return over + _overshoot(_stint_left(limits, after), spread * legs.back)


def _stint_left(limits: Limits, clock: Clock) -> float:
    return min(limits.stint_driving - clock.stint_driven, limits.stint_work - clock.stint_worked)


def _overshoot(slack: float, deviation: float) -> float:
    """By how much a normal delay passes its slack on average, near enough."""
    if deviation <= 0 or slack == inf:
        return 0.0
    return 0.4 * deviation * exp(-1.5 * max(0.0, slack) / deviation)
