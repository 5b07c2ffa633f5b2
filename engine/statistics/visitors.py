"""How many of other people's trucks come to a crane in an hour."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

from haulboard.engine.model.hours import Hours
from haulboard.engine.model.workday import DAY, HOUR, day_of, wall_time
from haulboard.engine.model.yard import Mill, Yard
from haulboard.engine.text.times import DAY_MINUTES

FEWEST_VISITORS = 5
# The share of visitors at each end of the day that a new window need not cover.
_STRAGGLERS = 0.025


@dataclass(frozen=True)
class VisitorRate:
    """The visitors that came in one window, over all the hours for which it was watched."""

    hours: Hours
    visitors: int
    hours_watched: float

    @property
    def per_hour(self) -> float:
        return self.visitors / self.hours_watched


def _usual_window(
    yard: Yard, mill: Mill, arrivals: Sequence[datetime], days: Collection[date]
) -> Hours:
    """The whole hours that hold nearly all of them, on the crane's days less those with none."""
    clocks = (moment.astimezone(yard.zone) for moment in arrivals)
    minutes = sorted((at.hour * 60 + at.minute - yard.day_starts) % DAY_MINUTES for at in clocks)
    skipped = int(len(minutes) * _STRAGGLERS)
    start = (minutes[skipped] + yard.day_starts) // 60 * 60
    end = min((minutes[-1 - skipped] + yard.day_starts) // 60 * 60 + 60, start + DAY_MINUTES)
    came = {day_of(yard, moment).date.weekday() for moment in arrivals}
    unwatched = {day for window in mill.unloading for day in window.hours.days}
    unwatched -= {day.weekday() for day in days}
    hours = Hours(start, end, tuple(sorted(came | unwatched)))
    if start < DAY_MINUTES:
        return hours
    # It lies in the small hours, which belong to the working day before.
    later = tuple(sorted((day + 1) % 7 for day in hours.days))
    return replace(hours, start=start - DAY_MINUTES, end=end - DAY_MINUTES, days=later)


def _rate(
    yard: Yard, hours: Hours, arrivals: Sequence[datetime], days: Collection[date], now: datetime
) -> VisitorRate:
    visitors, watched = 0, 0.0
    for working_day in days:
        day = working_day + DAY if hours.end <= yard.day_starts else working_day
        if hours.starts_on(day) and day not in yard.holidays:
            start = wall_time(yard.zone, day, hours.start)
            end = max(start, min(now, wall_time(yard.zone, day, hours.end)))
            visitors += bisect_left(arrivals, end) - bisect_left(arrivals, start)
            watched += (end - start) / HOUR
    return VisitorRate(hours, visitors, watched)


def visitor_rates(
    yard: Yard, mill: Mill, arrivals: Sequence[datetime], worked: Collection[date], now: datetime
) -> list[VisitorRate]:
    """For each of the mill's windows, or for a new one. `worked` are the days with any load."""
    if len(arrivals) < FEWEST_VISITORS:
        return []
    arrivals = sorted(arrivals)
    visited = {day_of(yard, moment).date for moment in arrivals}
    # Before the first one was recorded, nobody may have been counting.
    first = min(visited)
    days = visited | {day for day in worked if day > first}
    windows = [window.hours for window in mill.visitors]
    windows = windows or [_usual_window(yard, mill, arrivals, days)]
    rates = (_rate(yard, hours, arrivals, days, now) for hours in windows)
    return [rate for rate in rates if rate.hours_watched >= 1]
