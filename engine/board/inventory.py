"""Trucks in the yard and on the road, hour by hour."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime

from haulboard.engine.model.plan import Plan
from haulboard.engine.model.workday import HOUR, WorkDay


@dataclass(frozen=True)
class InventoryHour:
    """`parked`, `out` and `waiting` are as the hour ends."""

    time: datetime
    parked: int
    out: int
    departures: int
    arrivals: int
    # Loaded, at the crane. None where the queue is not counted.
    waiting: int | None = None


def count_by_hour(moments: Iterable[datetime], start: datetime) -> Counter[int]:
    return Counter((moment - start) // HOUR for moment in moments)


def inventory(
    fleet: int,
    out: int,
    departures: Iterable[datetime],
    arrivals: Iterable[datetime],
    start: datetime,
    end: datetime,
    back_in_service: Iterable[datetime] = (),
    waiting_at: Callable[[datetime], int] | None = None,
) -> list[InventoryHour]:
    """From `start`, when `out` trucks are away. Anything earlier counts in the first hour."""
    leaving = count_by_hour((max(moment, start) for moment in departures), start)
    arriving = count_by_hour((max(moment, start) for moment in arrivals), start)
    joining = count_by_hour(back_in_service, start)
    hours = []
    for hour in range(-((start - end) // HOUR)):
        fleet += joining[hour]
        out += leaving[hour] - arriving[hour]
        time, in_yard = start + hour * HOUR, fleet - out
        waiting = min(in_yard, waiting_at(time + HOUR)) if waiting_at else None
        parked = in_yard - (waiting or 0)
        hours.append(InventoryHour(time, parked, out, leaving[hour], arriving[hour], waiting))
    return hours


def plan_inventory(fleet: int, plan: Plan, today: WorkDay) -> list[InventoryHour]:
    """A whole day's plan. Those that left the day before leave again today, as the day repeats."""
    departures = [trip.depart for trip in plan.trips]
    length = today.end - today.start
    return inventory(
        max(plan.trucks, fleet),
        sum(moment < today.start for moment in departures),
        (moment + length if moment < today.start else moment for moment in departures),
        (trip.arrive for trip in plan.trips),
        today.start,
        today.end,
    )
