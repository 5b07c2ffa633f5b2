"""Trips that are over, whether they come from the log or from a file."""

from dataclasses import dataclass
from datetime import datetime

from haulboard.engine.day.hauls import origin_of
from haulboard.engine.day.so_far import Haul
from haulboard.engine.model.roads import YARD, Route
from haulboard.engine.model.yard import Yard
from haulboard.engine.rules.rates import Delivery
from haulboard.engine.rules.routes import Legs, has_roads, legs_of


@dataclass(slots=True)
class PastTrip:
    """A round trip that has ended."""

    truck: str
    landing: str
    departed: datetime
    arrived: datetime
    loaded: datetime | None = None
    unloaded: datetime | None = None
    # When the board had it leave: the first time that it missed, if it missed any.
    planned: datetime | None = None
    tonnes: float | None = None
    empty: bool = False
    product: str | None = None
    ticket: str | None = None
    # Nobody saw it leave, so `departed` is a guess.
    assumed: bool = False
    # Diverted, broken down or parked out overnight, which only the log knows.
    disturbed: bool = False
    # The home that it left from, if not the yard.
    home: str | None = None
    # Its row, if it was read from a file.
    row: int | None = None
    # When its driver had been told to leave, which only the log knows.
    told: datetime | None = None
    mill: str = YARD
    # The mill that it left from, unless that was its home.
    last_mill: str = YARD
    arrival_assumed: bool = False
    # For a truck that has several.
    driver: str | None = None
    # False if a file did not say where it left from. `link_trips` works that out.
    has_origin: bool = True
    # Whether its truck was then driven back to its base. `link_trips` works that out too.
    drives_home: bool = False
    # Its ticket is disputed, or the scale has voided it, and nobody has settled that.
    disputed: bool = False
    # When a tracker saw it reach the landing. `loaded` is then when it drove off.
    reached: datetime | None = None

    @classmethod
    def of(cls, haul: Haul) -> "PastTrip":
        """One that is still out stands as if it had arrived as it left."""
        return cls(
            haul.truck,
            haul.landing,
            haul.departed,
            haul.arrived or haul.departed,
            haul.loaded,
            haul.unloaded,
            haul.planned,
            haul.tonnes,
            haul.empty,
            haul.product,
            haul.ticket,
            haul.assumed,
            haul.disturbed,
            haul.home,
            told=haul.told,
            mill=haul.mill,
            last_mill=haul.last_mill,
            arrival_assumed=haul.arrival_assumed,
            driver=haul.driver,
            reached=haul.reached,
        )

    @property
    def minutes(self) -> float:
        return (self.arrived - self.departed).total_seconds() / 60

    @property
    def stop(self) -> tuple[datetime, datetime] | None:
        """At the landing, if a tracker timed it."""
        if self.reached and self.loaded and self.departed <= self.reached < self.loaded:
            return self.reached, self.loaded
        return None

    @property
    def delivery(self) -> Delivery:
        seen_in = None if self.arrival_assumed else self.arrived
        return Delivery.of(self.tonnes, self.empty, seen_in, self.unloaded)

    def route(self, yard: Yard | None) -> Route:
        origin = self.home or self.last_mill
        if yard:
            origin = origin_of(yard, self.truck, self.home, self.last_mill)
        return Route(origin, self.landing, self.mill, self.product)

    def legs(self, yard: Yard | None) -> Legs | None:
        """Its minutes on paper. None if the yard does not have its landing, mill or roads."""
        if yard is None or self.landing not in yard.landing_named:
            return None
        route = self.route(yard)
        if self.mill in yard.mill_named and has_roads(yard, route):
            return legs_of(yard, route)
        return None

    @property
    def minute_left(self) -> datetime:
        """With the truck, this identifies a trip: spreadsheets drop the seconds."""
        return self.departed.replace(second=0) if self.departed.second else self.departed

    def mostly_overlaps(self, other: "PastTrip") -> bool:
        """For one truck, whether these are the same trip by two clocks."""
        shared = min(self.arrived, other.arrived) - max(self.departed, other.departed)
        longer = max(self.arrived - self.departed, other.arrived - other.departed)
        return self.minute_left == other.minute_left or shared * 2 > longer
