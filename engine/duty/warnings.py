"""What a dispatcher is told of a driver's hours: what is left, and what is about to break."""

import math
from datetime import datetime
from typing import NamedTuple

from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.duty.clocks import DriverDay, driver_days
from haulboard.engine.duty.following import Driven, Follower
from haulboard.engine.duty.terms import home_by
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.roads import YARD, Lane
from haulboard.engine.model.workday import clock as clock_time
from haulboard.engine.model.yard import Yard
from haulboard.engine.rules import duty as rules
from haulboard.engine.rules.duty import Limits
from haulboard.engine.rules.routes import legs_of

# A late truck is warned of when this much more delay would break a limit.
_NOTICE_MINUTES = 30
_NAMES = {
    "driving": "{} of driving",
    "work": "{} of work",
    "span": "a day of {}",
    "stint_driving": "{} of driving with no break",
    "stint_work": "{} of work with no break",
}


class HoursLeft(NamedTuple):
    """Minutes to the nearest daily limit, which is `driving`, `work` or `span`. Below 0 is over."""

    minutes: int
    limit: str


def hours_left(driver: DriverDay, now: float) -> HoursLeft | None:
    """What is left for more trips, after any that is under way and keeping back the way home."""
    limits, clock = driver.limits, driver.clock
    # The day may have ended with the last trip, so standing parked takes nobody over.
    parked = rules.parked_until(limits, clock, now)
    left = [
        (min(limit - used, max(0.0, limit - used_by_now)), name)
        for name, limit, used, used_by_now in (
            ("driving", limits.driving - driver.way_home, clock.driven, parked.driven),
            ("work", limits.work - driver.way_home, clock.worked, parked.worked),
            ("span", limits.span - driver.way_home, clock.span, parked.span),
        )
    ]
    minutes, name = min(left)
    return HoursLeft(round(minutes), name) if minutes < math.inf else None


def delay_warning(yard: Yard, truck: str, driver: DriverDay, is_late: bool = True) -> str | None:
    """For a truck that is out: the limit that it will pass, or is delayed enough to come near.

    One that has radioed a later time, or is held up, may not be late yet.
    """
    if driver.planned is None:
        return None
    trip = driver.trips[-1]
    if broken := _limits_passed(driver.limits, trip):
        return f"{truck} will be {_how_far_over(broken)}."
    if trip.arrives - driver.planned.arrives > yard.late_after_minutes:
        later = trip._replace(legs=trip.legs._replace(back=trip.legs.back + _NOTICE_MINUTES))
        if broken := _limits_passed(driver.limits, later):
            over, limit = broken[0]
            spare = _length(max(1, _NOTICE_MINUTES - over))
            state = "is late" if is_late else "has little time to spare"
            return f"{truck} {state}: {spare} more takes it over {limit}."
    return None


def departure_warning(
    yard: Yard, day: DaySoFar, truck: str, landing: str, at: datetime, mill: str = YARD
) -> str | None:
    """The rule that a real departure breaks, if any. `day` is as it was before that report."""
    group = yard.group_of[truck]
    if not yard.is_bound(group) or truck not in yard.truck_names:
        return None
    grid, follower = Grid.over(yard, day.today), Follower(yard, group, day.today.start)
    driver, leaves = driver_days(yard, day, at, only=truck)[truck], grid.minute(at)
    for start, end in driver.resting:
        if start <= leaves <= end - 1:
            return f"{truck}'s driver has to rest until {clock_time(yard, grid.moment(end), at)}."
    trip = follower.as_planned(driver.position, leaves, Lane(landing, mill))
    return rule_broken(grid, follower, truck, trip)


def rule_broken(grid: Grid, follower: Follower, truck: str, trip: Driven) -> str | None:
    """What a trip that has yet to be driven would break, if anything."""
    yard, group, limits, leaves = follower.yard, follower.group, follower.limits, trip.leaves
    at = grid.moment(leaves)
    before = trip.before
    if limits.rest and before.rests_until - leaves >= 1:
        until = clock_time(yard, grid.moment(before.rests_until), at)
        return f"{truck}'s rest of {_length(limits.rest)} lasts until {until}."
    if limits.is_relayed and not before.span and before.free - leaves >= 1:
        until = clock_time(yard, grid.moment(before.free), at)
        return f"{truck} is not home for the hand-over until {until}."
    if broken := _limits_passed(limits, trip):
        legs = legs_of(yard, trip.route, group.base)
        ready = rules.earliest_departure(limits, before, leaves, legs, math.inf)
        if leaves < ready < math.inf:
            until = clock_time(yard, grid.moment(ready), at)
            return f"{truck} needs a break first, until {until}, or it goes over {broken[0][1]}."
        home = ", with the drive home," if trip.legs.way_home else ""
        return f"This trip{home} takes {truck} {_how_far_over(broken)}."
    if rules.minutes_late_home(limits, trip.after(limits), home_by(grid, group, leaves)) >= 1:
        gets_home = rules.at_home(limits, trip.after(limits)).free
        return f"{truck} gets home {clock_time(yard, grid.moment(gets_home), at)}, after its shift."
    return None


def _limits_passed(limits: Limits, trip: Driven) -> list[tuple[int, str]]:
    """The minutes by which a trip and the way home pass each limit, and its name. Worst first."""
    ready = rules.parked_until(limits, trip.before, trip.leaves)._replace(over=0.0)
    trip = trip._replace(before=ready)
    lifted = dict.fromkeys(_NAMES, math.inf)
    passed = []
    for name, words in _NAMES.items():
        limit = getattr(limits, name)
        alone = limits._replace(**lifted | {name: limit})
        if over := round(rules.minutes_over(alone, trip.after(alone))):
            passed.append((over, words.format(_length(limit))))
    return sorted(passed, key=lambda each: -each[0])


def _how_far_over(passed: list[tuple[int, str]]) -> str:
    return ", and ".join(f"{_length(over)} over {limit}" for over, limit in passed[:2])


def _length(minutes: float) -> str:
    hours, rest = divmod(round(minutes), 60)
    if not hours:
        return f"{rest} min"
    return f"{hours} h {rest:02}" if rest else f"{hours} h"
