"""A yard's groups of trucks in the terms that the rules take."""

import math
from datetime import datetime

from haulboard.engine.model.drivers import Duty
from haulboard.engine.model.grid import Grid, shift_end, shifts
from haulboard.engine.model.workday import WorkDay
from haulboard.engine.model.yard import TruckGroup, Yard
from haulboard.engine.rules.duty import Limits

# Where a duty names no break, time parked still comes off the work in blocks this long.
_SHORTEST_BREAK = 30
# A shift this long has no night in it, even when the clocks change.
_ROUND_THE_CLOCK = 23 * 60


def _limit(hours: float | None) -> float:
    return math.inf if hours is None else 60.0 * hours


def limits_of(yard: Yard, group: TruckGroup) -> Limits:
    duty = group.duty or Duty()
    return Limits(
        driving=_limit(duty.max_driving_hours),
        work=_limit(duty.max_work_hours),
        span=_limit(duty.max_span_hours),
        stint_driving=_limit(duty.break_after_driving_hours),
        stint_work=_limit(duty.break_after_work_hours),
        break_minutes=float(math.ceil(duty.break_minutes or _SHORTEST_BREAK)),
        rest=60.0 * (duty.rest_hours or 0),
        slot=float(yard.slot_minutes),
    )


def home_by(grid: Grid, group: TruckGroup, leaves: float) -> float:
    """The end of the shift that a trip leaves in, if its truck has to be home by then."""
    ends = shift_end(grid, group.shift, leaves)
    return ends if group.home and ends > -math.inf else math.inf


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
