"""A yard's groups of trucks in the terms that the rules take."""

import math
from datetime import datetime

from haulboard.engine.model.drivers import Duty
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.shifts import shifts, watch_at, watches
from haulboard.engine.model.workday import WorkDay
from haulboard.engine.model.yard import TruckGroup, Yard
from haulboard.engine.rules.duty import Limits

# Where a duty names no break, time parked still comes off the work in blocks this long.
_SHORTEST_BREAK = 30
# A shift this long has no night in it, even when the clocks change.
_ROUND_THE_CLOCK = 23 * 60


def _limit(hours: float | None) -> float:
    return math.inf if hours is None else 60.0 * hours


def _rest(group: TruckGroup) -> float:
    return 60.0 * ((group.duty and group.duty.rest_hours) or 0)


def limits_of(yard: Yard, group: TruckGroup) -> Limits:
    duty = group.duty or Duty()
    return Limits(
        driving=_limit(duty.max_driving_hours),
        work=_limit(duty.max_work_hours),
        span=_limit(duty.max_span_hours),
        stint_driving=_limit(duty.break_after_driving_hours),
        stint_work=_limit(duty.break_after_work_hours),
        break_minutes=float(math.ceil(duty.break_minutes or _SHORTEST_BREAK)),
        rest=0.0 if group.is_relayed else _rest(group),
        slot=float(yard.slot_minutes),
        is_relayed=float(group.is_relayed),
        ends_at_gate=float(not (group.home or group.is_relayed)),
    )


def home_by(grid: Grid, group: TruckGroup, leaves: float) -> float:
    """The end of the shift that a trip leaves in, if it leaves in one.

    A driver who hands the truck over must also have the time to rest before their next shift.
    """
    if (watch := watch_at(grid, group, leaves)) is None:
        return math.inf
    if not group.is_relayed:
        return watch.end
    theirs = (each for each in watches(grid, group) if each.driver == watch.driver)
    starts_again = next((each.start for each in theirs if each.start > watch.end), math.inf)
    # A shift in two parts of one day has no night between them.
    if starts_again - watch.start < _ROUND_THE_CLOCK / 2:
        return watch.end
    return min(watch.end, starts_again - _rest(group))


def handed_over(grid: Grid, group: TruckGroup, minute: float) -> float:
    """When the latest of a relayed truck's shifts began."""
    return max((start for start, _ in shifts(grid, group) if start <= minute), default=-math.inf)


def day_turn(yard: Yard, group: TruckGroup, day: WorkDay) -> datetime:
    """When a driver who stands parked is done with the day before, and has to rest.

    That is the start of the working day. If a night shift runs across it, it is after that shift.
    """
    grid = Grid.over(yard, day)
    stretches = shifts(grid, group)
    for start, end in stretches:
        if start < 0 < end < start + _ROUND_THE_CLOCK:
            starts_again = min((each for each, _ in stretches if each > end), default=math.inf)
            return grid.moment((end + min(starts_again, start + 24 * 60)) / 2)
    return day.start
