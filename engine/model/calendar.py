"""Which dates are worked. Hours that cross midnight belong to the date on which they start."""

from collections.abc import Iterable
from datetime import date

from haulboard.engine.model.hours import Hours
from haulboard.engine.model.workday import DAY
from haulboard.engine.model.yard import Landing, Mill, TruckGroup, Yard


def holds_on(yard: Yard, spans: Iterable[Hours], day: date) -> bool:
    """Whether any of a loader's hours, or of a shift, start on this date."""
    return day not in yard.holidays and any(hours.starts_on(day) for hours in spans)


def unloads_on(yard: Yard, mill: Mill, day: date) -> bool:
    windows = [window for window in mill.unloading if window.per_hour] or mill.unloading
    return holds_on(yard, (window.hours for window in windows), day)


def _loads_on(yard: Yard, landing: Landing, day: date) -> bool:
    station = landing.roadside if yard.has_self_loaders else landing.station
    return holds_on(yard, (window.hours for window in station.windows), day)


def _drives_on(yard: Yard, group: TruckGroup, day: date) -> bool:
    return holds_on(yard, group.shift, day) and holds_on(yard, group.hours, day)


def is_working_day(yard: Yard, day: date) -> bool:
    """Whether a crane, a landing and a truck all work."""
    return (
        any(unloads_on(yard, mill, day) for mill in yard.mills)
        and any(_loads_on(yard, landing, day) for landing in yard.landings)
        and (not yard.trucks or any(_drives_on(yard, group, day) for group in yard.fleet))
    )


def is_hauled_on(yard: Yard, landing: Landing, day: date) -> bool:
    """Whether wood can come from a landing on this date. If not, it owes no minimum."""
    return holds_on(yard, landing.hours, day) and is_working_day(yard, day)


def next_working_day(yard: Yard, after: date) -> date | None:
    """None if the crane, the landings and the trucks have no weekday in common."""
    # Each holiday can put it off by a week at most.
    later = (after + ahead * DAY for ahead in range(1, 7 * (len(yard.holidays) + 1) + 1))
    return next((day for day in later if is_working_day(yard, day)), None)


def fullest_day(yard: Yard, first: date) -> date:
    """Of the working days from `first` on, the one on which the crane and most landings work."""

    def work(day: date) -> tuple[float, int]:
        windows = (a for mill in yard.mills for a in mill.unloading if a.hours.starts_on(day))
        crane = sum(each.per_hour * (each.hours.end - each.hours.start) for each in windows)
        return crane, sum(holds_on(yard, landing.hours, day) for landing in yard.landings)

    days = [first - DAY]
    while len(days) <= 7 and (day := next_working_day(yard, days[-1])):
        days.append(day)
    return max(days[1:], key=work, default=first)


def week_start(day: date) -> date:
    """The Monday on or before a date."""
    return day - day.weekday() * DAY
