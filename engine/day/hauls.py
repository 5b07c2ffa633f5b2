"""Loads that are really on their way or in: our own trucks' hauls, and visitors'."""

from dataclasses import dataclass, field
from datetime import datetime

from haulboard.engine.model.roads import YARD, Lane, Route
from haulboard.engine.model.workday import MINUTE, day_of
from haulboard.engine.model.yard import Yard
from haulboard.engine.rules.rates import Delivery
from haulboard.engine.rules.routes import Legs, cost_of, legs_of, round_trip_minutes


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
    mill: str = YARD
    # The mill that it left from, unless that was its home.
    last_mill: str = YARD
    # Nobody saw it reach its mill, so `arrived` is a guess.
    arrival_assumed: bool = False
    # For a truck that has several.
    driver: str | None = None
    # The minutes by which its tracker has moved `due`.
    behind: int = 0
    # When its tracker saw it reach the landing. It is known once it has left there, `loaded`.
    reached: datetime | None = None

    @property
    def lane(self) -> Lane:
        return Lane(self.landing, self.mill, self.product)

    @property
    def delivery(self) -> Delivery:
        seen_in = None if self.arrival_assumed else self.arrived
        return Delivery.of(self.tonnes, self.empty, seen_in, self.unloaded)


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
    mill: str = YARD


def is_seen_at(yard: Yard, place: str) -> bool:
    """False for a mill that nobody reports from."""
    mill = yard.mill_named.get(place)
    return mill is None or mill.reported


def origin_of(yard: Yard, truck: str, home: str | None, last_mill: str = YARD) -> str:
    """The log may name a home that the yard no longer has, and the yard may be no mill."""
    if home in yard.home_named or home in yard.mill_named:
        return str(home)
    if last_mill in yard.mill_named or truck not in yard.group_of:
        return last_mill
    return yard.group_of[truck].base


def haul_route(yard: Yard, haul: Haul) -> Route:
    return Route(origin_of(yard, haul.truck, haul.home, haul.last_mill), *haul.lane)


def haul_legs(yard: Yard, haul: Haul) -> Legs:
    return legs_of(yard, haul_route(yard, haul))


def trip_minutes(yard: Yard, landing: str, home: str | None = None) -> float:
    """From leaving the yard, or a home, to reaching the yard's gate with a load."""
    if YARD not in yard.mill_named:
        return round_trip_minutes(yard, landing)
    return legs_of(yard, Route(origin_of(yard, "", home), landing)).to_gate


def haul_tonnes(yard: Yard, haul: Haul) -> float:
    """As weighed, or else the truck's payload."""
    if haul.empty:
        return 0
    return yard.group_of[haul.truck].payload_tonnes if haul.tonnes is None else haul.tonnes


def haul_margin(yard: Yard, haul: Haul) -> float:
    revenue = 0 if haul.empty else yard.revenue(haul_tonnes(yard, haul), haul.product, haul.mill)
    group, day = yard.group_of[haul.truck], day_of(yard, haul.arrived or haul.due).date
    return revenue - cost_of(yard, group, haul_route(yard, haul), day, haul.delivery)


def is_too_soon_back(yard: Yard, haul: Haul, at: datetime) -> bool:
    """An arrival in under half of this trip's usual time may be that of the trip before."""
    return at - haul.departed < haul_legs(yard, haul).to_gate * MINUTE / 2
