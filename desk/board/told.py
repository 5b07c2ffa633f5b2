"""What each driver was told, by voice or by message, on whatever day."""

from datetime import datetime
from typing import NamedTuple

from haulboard.engine.day.reports import Report
from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.workday import clock, day_of
from haulboard.engine.model.yard import Yard


class Order(NamedTuple):
    """A departure as its driver hears it."""

    time: datetime
    landing: str
    product: str | None


def order_of(trip: Trip | None) -> Order | None:
    if trip is None:
        return None
    return Order(trip.depart, trip.landing, trip.product)


def differences(yard: Yard, known: Order, trip: Trip, now: datetime | None = None) -> str:
    """What a driver knows that no longer holds: the time and the landing, or else the product."""
    words = [clock(yard, known.time, now)] if known.time != trip.depart else []
    words += [known.landing] if known.landing != trip.landing else []
    return " ".join(words) or str(known.product)


def told_about(yard: Yard, day: DaySoFar, truck: str, ahead: datetime | None) -> list[Report]:
    """What a driver was told of this day, or of the day of their departure `ahead`. Oldest first.

    So tomorrow's slip says nothing about the work that is left today.
    """
    if not (reports := day.told.get(truck)):
        return []
    days = day.today, day_of(yard, ahead or day.today.start)
    return [told for told in reports if any(each.holds(told.time or told.at) for each in days)]


def last_told(yard: Yard, day: DaySoFar, truck: str, ahead: Trip | None) -> Report | None:
    reports = told_about(yard, day, truck, ahead.depart if ahead else None)
    return reports[-1] if reports else None


def heard(told: Report | None, ahead: Trip | None) -> Order | None:
    """A report that names no product is taken to mean the board's."""
    if not (told and told.time and told.place):
        return None
    return Order(told.time, told.place, told.product or (ahead.product if ahead else None))


def was_told(yard: Yard, day: DaySoFar, trip: Trip) -> bool:
    return heard(last_told(yard, day, trip.truck, trip), trip) == order_of(trip)
