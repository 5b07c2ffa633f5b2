"""Each driver's hours by day and by week, from trips that are over."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from itertools import groupby
from operator import attrgetter

from haulboard.engine.day.history import PastTrip
from haulboard.engine.duty.following import Driven, Follower
from haulboard.engine.model.roads import Lane
from haulboard.engine.model.shifts import driver_at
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
    # For a truck that has several.
    driver: str | None = None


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
    driver: str | None = None


def _is_counted(yard: Yard, group: TruckGroup) -> bool:
    return yard.is_bound(group) or any(truck in yard.drivers_of for truck in group.names)


def has_hours(yard: Yard) -> bool:
    """Whether any truck's hours are counted: those in a group with a duty, a home or a driver."""
    return any(_is_counted(yard, group) for group in yard.trucks + yard.former_trucks)


def hours_by_day(yard: Yard, trips: Iterable[PastTrip]) -> list[DayWorked]:
    """In the yard's order of trucks, then by driver, and then by date."""
    worked = []
    for follower, theirs in _by_driver(yard, trips):
        days: list[tuple[Driven, Driven]] = []
        for driven in _follow(follower, theirs):
            first = days.pop()[0] if driven.before.span else driven
            days.append((first, driven))
        worked += [_day(follower, theirs[0], *day) for day in days]
    return worked


def landing_breaks(yard: Yard, trips: Iterable[PastTrip]) -> dict[tuple[str, datetime], float]:
    """The minutes of break in each trip that is taken to hold one, by truck and departure."""
    return {
        (trip.truck, trip.departed): driven.rest
        for follower, theirs in _by_driver(yard, trips)
        for trip, driven in zip(theirs, _follow(follower, theirs), strict=True)
        if driven.rest
    }


def _with_driver(yard: Yard, trip: PastTrip) -> PastTrip:
    """One from a file may not say which of several it had."""
    drivers = yard.drivers_of.get(trip.truck, ())
    if trip.driver or len(drivers) < 2:
        return trip
    return replace(trip, driver=(driver_at(yard, trip.truck, trip.departed) or drivers[0]).name)


def _by_driver(yard: Yard, trips: Iterable[PastTrip]) -> Iterator[tuple[Follower, list[PastTrip]]]:
    groups = [group for group in yard.fleet + yard.former_trucks if _is_counted(yard, group)]
    theirs: defaultdict[str, list[PastTrip]] = defaultdict(list)
    for trip in trips if groups else ():
        if trip.landing in yard.landing_named and trip.mill in yard.mill_named:
            theirs[trip.truck].append(_with_driver(yard, trip))
    for group in groups:
        if trucks := [truck for truck in group.names if truck in theirs]:
            follower = Follower(yard, group, theirs[trucks[0]][0].departed)
            for truck in trucks:
                in_order = sorted(theirs[truck], key=attrgetter("departed"))
                for name in dict.fromkeys(trip.driver for trip in in_order):
                    own = [trip for trip in in_order if trip.driver == name]
                    yield follower.of_driver(truck, name), own


def _follow(follower: Follower, trips: list[PastTrip]) -> Iterator[Driven]:
    position, minute = follower.start, follower.minute
    for trip, following in zip(trips, [*trips[1:], None], strict=True):
        lane = Lane(trip.landing, trip.mill)
        planned = follower.as_planned(position, minute(trip.departed), lane)
        turnaround = follower.yard.turnaround_at(trip.mill)
        done = trip.unloaded or trip.arrived + turnaround * MINUTE
        if following:
            done = min(done, following.departed)
        driven = follower.as_driven(planned, trip, minute(trip.arrived), minute(done))
        position = driven.position(follower.limits)
        yield driven


def _day(follower: Follower, whose: PastTrip, first: Driven, last: Driven) -> DayWorked:
    end = rules.at_home(follower.limits, last.after(follower.limits))
    return DayWorked(
        whose.truck,
        follower.date_at(first.leaves),
        start=follower.origin + round(first.leaves * 60) * MINUTE / 60,
        end=follower.origin + round(end.free * 60) * MINUTE / 60,
        driving_hours=round(end.driven / 60, 2),
        work_hours=round(end.worked / 60, 2),
        span_hours=round(end.span / 60, 2),
        minutes_over=round(end.over - first.before.over),
        driver=whose.driver,
    )


def hours_by_week(yard: Yard, days: Iterable[DayWorked]) -> list[WeekWorked]:
    """From the days in the order of `hours_by_day`."""
    weeks = []
    for (truck, driver, monday), each in groupby(
        days, lambda day: (day.truck, day.driver, day.date - day.date.weekday() * DAY)
    ):
        worked, duty, warning = list(each), yard.group_of[truck].duty, None
        work = round(sum(day.work_hours for day in worked), 2)
        if duty and duty.max_week_hours is not None and work > duty.max_week_hours:
            warning = (
                f"{driver or truck} worked {work:.1f} h in the week of {monday}, "
                f"over its {duty.max_week_hours:g} h."
            )
        driving = round(sum(day.driving_hours for day in worked), 2)
        over = sum(day.minutes_over for day in worked)
        dates = len({day.date for day in worked})
        weeks.append(WeekWorked(truck, monday, dates, driving, work, over, warning, driver))
    return weeks
