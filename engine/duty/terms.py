"""A yard's groups, homes and landings in the terms that the rules take."""

import math
from datetime import datetime

from haulboard.engine.model.drivers import Duty, Home
from haulboard.engine.model.grid import Grid, shifts
from haulboard.engine.model.workday import WorkDay
from haulboard.engine.model.yard import Landing, TruckGroup, Yard
from haulboard.engine.rules.duty import Legs, Limits

# Where a duty names no break, time parked still comes off the work in blocks this long.
_SHORTEST_BREAK = 30
# A shift this long has no night in it, even when the clocks change.
_ROUND_THE_CLOCK = 23 * 60


def is_bound(group: TruckGroup) -> bool:
    """Whether these trucks' days have rules beyond their shift."""
    return group.duty is not None or group.home is not None


def _limit(hours: float | None) -> float:
    return math.inf if hours is None else 60.0 * hours


def limits_of(yard: Yard, group: TruckGroup) -> Limits:
    duty, home = group.duty or Duty(), yard.home_of(group)
    return Limits(
        driving=_limit(duty.max_driving_hours),
        work=_limit(duty.max_work_hours),
        span=_limit(duty.max_span_hours),
        stint_driving=_limit(duty.break_after_driving_hours),
        stint_work=_limit(duty.break_after_work_hours),
        break_minutes=float(math.ceil(duty.break_minutes or _SHORTEST_BREAK)),
        rest=60.0 * (duty.rest_hours or 0),
        way_home=float(home.minutes_to_yard if home else 0),
    )


def takes_breaks(limits: Limits) -> bool:
    """Whether a break makes any difference to this driver."""
    return min(limits.stint_driving, limits.stint_work, limits.work) < math.inf


def legs_of(yard: Yard, landing: Landing, home: Home | None = None) -> Legs:
    """From a home, or else the yard, to a landing and on to the yard."""
    out, loading = landing.minutes_out, landing.minutes_loading
    back = landing.round_trip_minutes - out - loading
    if home:
        out = landing.minutes_from(home)
    return Legs(*map(float, (out, loading, back, yard.turnaround_minutes)))


def slot_spans(grid: Grid, legs: Legs, rest: float = 0) -> tuple[int, int, int]:
    """Slots from the departure to the loader, to the gate, and until the truck is free."""
    to_gate = legs.out + legs.loading + rest + legs.back
    return grid.up(legs.out), max(1, grid.up(to_gate)), max(1, grid.up(to_gate + legs.turnaround))


def home_by(grid: Grid, group: TruckGroup, leaves: float) -> float:
    """The end of the shift that a trip leaves in, if its truck has to be home by then."""
    if group.home is None:
        return math.inf
    ends = (end for start, end in shifts(grid, group.shift) if start <= leaves <= end)
    return next(ends, math.inf)


def day_turn(yard: Yard, group: TruckGroup, day: WorkDay) -> datetime:
    """When a driver who stands parked is done with the day before, and has to rest.

    That is the start of the working day. If a night shift runs across it, it is after that shift.
    """
    grid = Grid.over(yard, day)
    stretches = shifts(grid, group.shift)
    for start, end in stretches:
        if start < 0 < end < start + _ROUND_THE_CLOCK:
            starts_again = min((each for each, _ in stretches if each > end), default=math.inf)
            return grid.moment((end + min(starts_again, start + 24 * 60)) / 2)
    return day.start
