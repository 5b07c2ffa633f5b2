"""What is possible but unlikely. Such a report is recorded, with a warning."""

from collections.abc import Iterator
from datetime import datetime
from enum import Enum, auto
from typing import NamedTuple

from haulboard.engine.day.hauls import Haul, haul_legs, haul_route
from haulboard.engine.day.reports import Event, Report, mill_name
from haulboard.engine.model.workday import DAY, HOUR, MINUTE, clock
from haulboard.engine.model.yard import Yard
from haulboard.engine.text.words import count_of

# Shares of the usual trip and of the payload. Ordinary luck seldom comes near either.
_TOO_QUICK = 0.6
_TOO_HEAVY = 1.3
# Stands in for a payload that the yard does not give: about the most that roads allow.
_ANY_PAYLOAD_TONNES = 60
_LONG_AGO = 6 * HOUR
_LONG_BEFORE_THE_LAST = 2 * HOUR


class Kind(Enum):
    """What is doubted."""

    TRIP = auto()
    WEIGHT = auto()
    DATE = auto()
    HOURS = auto()
    COUNT = auto()
    TICKET = auto()
    MILL = auto()


class Doubt(NamedTuple):
    """A warning, as a sentence."""

    kind: Kind
    text: str


def doubts(yard: Yard, report: Report, haul: Haul | None) -> Iterator[Doubt]:
    """About a report's own figures. `haul` is the trip that it is about, with the report on it."""
    if haul and (text := _too_quick(yard, report, haul)):
        yield Doubt(Kind.TRIP, text)
    if report.tonnes and report.event in (Event.ARRIVE, Event.VISITOR):
        payload = yard.group_of[report.truck].payload_tonnes if report.truck else 0
        if report.tonnes > _TOO_HEAVY * (payload or _ANY_PAYLOAD_TONNES):
            text_of = yard.units.weight.text
            limit = (
                f"{report.truck}'s payload of {text_of(payload)}" if payload else "a truck's load"
            )
            yield Doubt(Kind.WEIGHT, f"{text_of(report.tonnes)} is far over {limit}.")


def mill_doubts(yard: Yard, report: Report, haul: Haul | None) -> Iterator[Doubt]:
    """About where a report sends a load. `haul` is the trip, with the report on it."""
    if report.mill is None or report.empty or report.assumed:
        return
    haul = None if report.event is Event.PIN else haul
    mill, product = report.mill, haul.product if haul else report.product
    if report.event not in (Event.DEPART, Event.DIVERT, Event.ARRIVE, Event.VISITOR, Event.PIN):
        return
    name = mill_name(mill)
    if (mill, product) not in yard.orders and (product or not yard.products):
        whose = report.truck or "the visitor"
        yield Doubt(Kind.MILL, f"There is no order at {name} for {whose}'s {product or 'wood'}.")
    if report.truck and not yard.group_of[report.truck].delivers_to(mill):
        yield Doubt(Kind.MILL, f"{report.truck} is not listed for {name}.")
    if haul is None:
        return
    origin, landing = haul_route(yard, haul).origin, haul.landing
    for start, end, drive in (
        (mill_name(origin), landing, yard.roads.to_landing(origin, landing)),
        (landing, name, yard.roads.to_mill(landing, mill)),
    ):
        if not (drive.is_known or haul.arrived):
            text = f"No road is known from {start} to {end}, so {haul.truck}'s time is a guess."
            yield Doubt(Kind.MILL, text)


def _too_quick(yard: Yard, report: Report, haul: Haul) -> str | None:
    # A truck that turned back or went elsewhere may take any time.
    if haul.empty or haul.disturbed:
        return None
    truck, usual = haul.truck, haul_legs(yard, haul).to_gate
    ends = {Event.DEPART: haul.arrived, Event.ARRIVE: report.at, Event.ETA: report.time}
    end = ends.get(report.event)
    if report.event is Event.LOADED:
        end, usual = report.at, haul_legs(yard, haul).out
    if end is None or (minutes := (end - haul.departed) // MINUTE) >= _TOO_QUICK * usual:
        return None
    if report.event is Event.LOADED:
        return f"{truck}'s {usual:g}-minute drive to {haul.landing} took only {minutes}."
    if report.event is Event.ETA:
        # It is easily taken for twenty minutes later than the truck was due.
        return f"{truck}'s {usual:g}-minute trip would take {minutes}. +20 counts from now."
    return f"{truck}'s {usual:g}-minute trip to {haul.landing} took only {minutes}."


def date_doubt(yard: Yard, report: Report, last: datetime | None, now: datetime) -> Doubt | None:
    """`last` is the time of the latest report about the same truck."""
    age = now - report.at
    if age > _LONG_AGO:
        ago = count_of(age // DAY, "day") if age >= 2 * DAY else count_of(age // HOUR, "hour")
        return Doubt(Kind.DATE, f"{clock(yard, report.at, now)} was {ago} ago.")
    if report.truck and last and last - report.at > _LONG_BEFORE_THE_LAST:
        at, latest = clock(yard, report.at, now), clock(yard, last, now)
        return Doubt(Kind.DATE, f"{at} is long before {report.truck}'s last report, at {latest}.")
    return None
