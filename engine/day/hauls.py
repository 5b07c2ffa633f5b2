"""Loads that are really on their way or in: our own trucks' hauls, and visitors'."""

from dataclasses import dataclass, field
from datetime import datetime

from haulboard.engine.model.yard import Yard


@dataclass(slots=True)
class Haul:
    """A trip that really began. Only following the reports changes one."""

    truck: str
    landing: str
    departed: datetime
    due: datetime
    order: int
    # When `due` was last set, by the departure or a later report.
    heard_at: datetime
    # The time and order of the departure, or of the diversion that sent it to this landing.
    sent: tuple[datetime, int]
    planned: datetime | None = None
    loaded: datetime | None = None
    arrived: datetime | None = None
    unloaded: datetime | None = None
    # When the truck next left, which shows that it had been unloaded.
    left_again: datetime | None = None
    radioed: bool = False
    # Diverted, broken down or parked out overnight, so its duration says nothing of the landing.
    disturbed: bool = False
    empty: bool = False
    tonnes: float | None = None
    product: str | None = None
    ticket: str | None = None
    # The home that it left from, if not the yard.
    home: str | None = None
    # Nobody saw it leave, so `departed` is a guess.
    assumed: bool = False
    # False while it is only assumed to have left, and nothing has been heard of it since.
    confirmed: bool = True
    # Its arrival's place in the log, which keeps the turns of trucks that came in the same minute.
    arrival_order: int = 0
    # The time that its driver had been told. Of an earlier day's last trip it may not be known.
    told: datetime | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Visit:
    """A load on a truck that is not ours."""

    name: str | None
    arrived: datetime
    unloaded: datetime | None = None
    tonnes: float | None = None
    product: str | None = None
    ticket: str | None = None
    order: int = 0


def trip_minutes(yard: Yard, landing: str, home: str | None = None) -> float:
    """From leaving the yard, or a home, to reaching the gate with a load."""
    to, start = yard.landing_named[landing], yard.home_named.get(home or "")
    if start is None:
        return to.round_trip_minutes
    return to.minutes_from(start) + to.round_trip_minutes - to.minutes_out


def haul_tonnes(yard: Yard, haul: Haul) -> float:
    """As weighed, or else the truck's payload."""
    if haul.empty:
        return 0
    return yard.group_of[haul.truck].payload_tonnes if haul.tonnes is None else haul.tonnes


def haul_margin(yard: Yard, haul: Haul) -> float:
    cost = yard.landing_named[haul.landing].cost * yard.group_of[haul.truck].cost_factor
    return (0 if haul.empty else yard.revenue(haul_tonnes(yard, haul), haul.product)) - cost
