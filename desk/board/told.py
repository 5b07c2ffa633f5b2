"""What each driver was told, by voice or by message, on whatever day."""

from collections.abc import Sequence
from datetime import datetime
from itertools import takewhile
from typing import NamedTuple

from haulboard.engine.day.reports import AWAITED, CONFIRMED, Report
from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.shifts import shift_driver
from haulboard.engine.model.workday import clock, day_of
from haulboard.engine.model.yard import Yard

# How far a call has got. It is TOLD by voice, or by a message that can't be answered.
TOLD, SENT = "told", "sent"


class Order(NamedTuple):
    """A departure as its driver hears it."""

    time: datetime
    landing: str
    product: str | None
    mill: str = YARD


def order_of(trip: Trip | None) -> Order | None:
    if trip is None:
        return None
    return Order(trip.depart, trip.landing, trip.product, trip.mill)


def way_of(yard: Yard, landing: str, mill: str) -> str:
    """The arrow is plain, since any other would double the length of an SMS."""
    return f"{landing} -> {mill}" if yard.is_region else landing


def who_of(truck: str, driver: str | None) -> str:
    """T1, or T1 Ann for one of several drivers."""
    return f"{truck} {driver}" if driver else truck


def differences(yard: Yard, known: Order, trip: Trip, now: datetime | None = None) -> str:
    """What a driver knows that no longer holds: the time and places, or else the product."""
    words = [clock(yard, known.time, now)] if known.time != trip.depart else []
    words += [known.landing] if known.landing != trip.landing else []
    if known.mill != trip.mill:
        words.append(f"-> {known.mill}" if words else known.mill)
    return " ".join(words) or str(known.product)


def driver_told(yard: Yard, told: Report) -> str | None:
    """Which of a truck's drivers a report is about, if it has several."""
    on_shift = shift_driver(yard, str(told.truck), told.time or told.at)
    return on_shift and (told.driver or on_shift)


def told_about(
    yard: Yard, day: DaySoFar, truck: str, ahead: datetime | None, driver: str | None = None
) -> list[Report]:
    """What a driver was told of this day, or of the day of their departure `ahead`. Oldest first.

    So tomorrow's slip says nothing about the work that is left today. Of a truck's several drivers
    it is the one who is named, or else the one who has that departure.
    """
    if not (reports := day.told.get(truck)):
        return []
    if ahead and not driver:
        driver = shift_driver(yard, truck, ahead)
    days = day.today, day_of(yard, ahead or day.today.start)
    return [
        told
        for told in reports
        if any(each.holds(told.time or told.at) for each in days)
        and (driver is None or driver_told(yard, told) == driver)
    ]


def heard(told: Report | None, ahead: Trip | None) -> Order | None:
    """A report that names no product or no mill is taken to mean the board's."""
    if not (told and told.time and told.place):
        return None
    product, mill = (ahead.product, ahead.mill) if ahead else (None, YARD)
    return Order(told.time, told.place, told.product or product, told.mill or mill)


def last_run(reports: Sequence[Report], ahead: Trip | None) -> list[Report]:
    """The last reports that all tell a driver the same, newest first."""
    order = heard(reports[-1], ahead) if reports else None
    return list(takewhile(lambda each: heard(each, ahead) == order, reversed(reports)))


def state_of(run: Sequence[Report]) -> str:
    """To send a driver again what they are known to have heard asks for no new answer."""
    answers = {each.answer for each in run}
    if CONFIRMED in answers:
        return CONFIRMED
    return SENT if answers == {AWAITED} else TOLD


def how_told(yard: Yard, day: DaySoFar, trip: Trip) -> str | None:
    """TOLD, SENT or CONFIRMED, if it is the departure that its driver knows of."""
    run = last_run(told_about(yard, day, trip.truck, trip.depart), trip)
    return state_of(run) if run and heard(run[0], trip) == order_of(trip) else None
