"""The roads between places, and the routes that trips follow along them."""

import math
from collections.abc import Iterable
from typing import NamedTuple

# The yard's own name as a place and as a mill, so no landing or home may take it.
YARD = "yard"


class Leg(NamedTuple):
    """One drive."""

    minutes: float
    km: float = 0


class Place(NamedTuple):
    """A landing may share its name with a home."""

    name: str
    is_landing: bool = False


class Road(NamedTuple):
    """It holds both ways, unless the other way has a road of its own."""

    origin: Place
    to: Place
    leg: Leg


class Lane(NamedTuple):
    """A way for wood to go. The product is None in a yard that has none."""

    landing: str
    mill: str = YARD
    product: str | None = None


class Route(NamedTuple):
    """From where a truck is, a mill or its home, to a landing and on to a mill."""

    origin: str
    landing: str
    mill: str = YARD
    product: str | None = None


NO_ROAD = Leg(math.inf, math.inf)


class Roads:
    """With no direct road the way leads past the yard, and failing that nobody drives there."""

    def __init__(self, roads: Iterable[Road]) -> None:
        direct = {(road.origin, road.to): road.leg for road in roads}
        self._legs = {(to, origin): leg for (origin, to), leg in direct.items()} | direct

    def _direct(self, origin: Place, to: Place) -> Leg:
        return Leg(0) if origin == to else self._legs.get((origin, to), NO_ROAD)

    def _between(self, origin: Place, to: Place) -> Leg:
        if (leg := self._direct(origin, to)) is not NO_ROAD:
            return leg
        first, second = self._direct(origin, Place(YARD)), self._direct(Place(YARD), to)
        return Leg(first.minutes + second.minutes, first.km + second.km)

    def to_landing(self, origin: str, landing: str) -> Leg:
        return self._between(Place(origin), Place(landing, is_landing=True))

    def to_mill(self, landing: str, mill: str) -> Leg:
        return self._between(Place(landing, is_landing=True), Place(mill))

    def to_home(self, mill: str, home: str) -> Leg:
        return self._between(Place(mill), Place(home))
