"""Each driver's hours by day and by week, from trips that are over."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from itertools import groupby
from operator import attrgetter

from haulboard.engine.day.history import PastTrip
from haulboard.engine.duty.following import Driven, Follower
from haulboard.engine.model.roads import Lane
from haulboard.engine.model.workday import DAY, MINUTE
from haulboard.engine.model.yard import TruckGroup, Yard
from haulboard.engine.rules import duty as rules


@dataclass(frozen=True)
class DayWorked:
    """One driver's day, from the first departure to the last turnaround or to getting home."""

    truck: str
    date: date
    start: datetime
    end: datetime
    driving_hours: float
    work_hours: float
    span_hours: float
    minutes_over: int


@dataclass(frozen=True)
class WeekWorked:
    """One driver's week, from Monday."""

    truck: str
    monday: date
    days: int
    driving_hours: float
    work_hours: float
    minutes_over: int
    # Set if the work is past `max_week_hours`.
    warning: str | None


def _is_counted(yard: Yard, group: TruckGroup) -> bool:
    return yard.is_bound(group) or any(truck in yard.driver_of for truck in group.names)


def has_hours(yard: Yard) -> bool:
    """Whether any truck's hours are counted: those in a group with a duty, a home or a driver."""
    return any(_is_counted(yard, group) for group in yard.trucks + yard.former_trucks)


def hours_by_day(yard: Yard, trips: Iterable[PastTrip]) -> list[DayWorked]:
    """In the yard's order of trucks, and then by date."""
    worked = []
    for follower, theirs in _by_truck(yard, trips):
        days: list[tuple[Driven, Driven]] = []
        for driven in _follow(follower, theirs):
            first = days.pop()[0] if driven.before.span else driven
            days.append((first, driven))
        worked += [_day(follower, theirs[0].truck, *day) for day in days]
    return worked


def landing_breaks(yard: Yard, trips: Iterable[PastTrip]) -> dict[tuple[str, datetime], float]:
    """The minutes of break in each trip that is taken to hold one, by truck and departure."""
    return {
        (trip.truck, trip.departed): driven.rest
        for follower, theirs in _by_truck(yard, trips)
        for trip, driven in zip(theirs, _follow(follower, theirs), strict=True)
        if driven.rest
    }


def _by_truck(yard: Yard, trips: Iterable[PastTrip]) -> Iterator[tuple[Follower, list[PastTrip]]]:
    groups = [group for group in yard.trucks + yard.former_trucks if _is_counted(yard, group)]
    theirs: defaultdict[str, list[PastTrip]] = defaultdict(list)
    for trip in trips if groups else ():
        if trip.landing in yard.landing_named:
            theirs[trip.truck].append(trip)
    for group in groups:
        if trucks := [truck for truck in group.names if truck in theirs]:
            follower = Follower(yard, group, theirs[trucks[0]][0].departed)
            for truck in trucks:
                yield follower, sorted(theirs[truck], key=attrgetter("departed"))


def _follow(follower: Follower, trips: list[PastTrip]) -> Iterator[Driven]:
    position, minute = follower.start, follower.minute
    for trip, following in zip(trips, [*trips[1:], None], strict=True):
        planned = follower.as_planned(position, minute(trip.departed), Lane(trip.landing))
        done = trip.unloaded or trip.arrived + follower.yard.turnaround_minutes * MINUTE
        if following:
            done = min(done, following.departed)
        loaded = minute(trip.loaded) if trip.loaded else None
        driven = follower.as_driven(planned, loaded, minute(trip.arrived), minute(done))
        position = driven.position(follower.limits)
        yield driven


def _day(follower: Follower, truck: str, first: Driven, last: Driven) -> DayWorked:
    end = rules.at_home(follower.limits, last.after(follower.limits))
    return DayWorked(
        truck,
        follower.date_at(first.leaves),
        start=follower.origin + round(first.leaves * 60) * MINUTE / 60,
        end=follower.origin + round(end.free * 60) * MINUTE / 60,
        driving_hours=round(end.driven / 60, 2),
        work_hours=round(end.worked / 60, 2),
        span_hours=round(end.span / 60, 2),
        minutes_over=round(end.over - first.before.over),
    )


def hours_by_week(yard: Yard, days: Iterable[DayWorked]) -> list[WeekWorked]:
    """From the days in the order of `hours_by_day`."""
    weeks = []
    for (truck, monday), each in groupby(
        days, lambda day: (day.truck, day.date - day.date.weekday() * DAY)
    ):
        worked, duty, warning = list(each), yard.group_of[truck].duty, None
        work = round(sum(day.work_hours for day in worked), 2)
        if duty and duty.max_week_hours is not None and work > duty.max_week_hours:
            warning = (
                f"{truck} worked {work:.1f} h in the week of {monday}, "
                f"over its {duty.max_week_hours:g} h."
            )
        driving = round(sum(day.driving_hours for day in worked), 2)
        over = sum(day.minutes_over for day in worked)
        dates = len({day.date for day in worked})
        weeks.append(WeekWorked(truck, monday, dates, driving, work, over, warning))
    return weeks
