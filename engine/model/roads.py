"""The roads between places, and the routes that trips follow along them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

# The yard's own name as a place and as a mill, so no other place may take it.
YARD = "yard"


class Leg(NamedTuple):
    """One drive. Kilometres that the yard does not give count as 0."""

    minutes: float
    km: float = 0
    is_known: bool = True


# Nothing is planned where there is no road, but a real trip still has to take some time.
NO_ROAD = Leg(60, is_known=False)


class Legs(NamedTuple):
    """A trip's minutes: the drive out, the loading, the drive to the mill and the stop there."""

    out: float
    loading: float
    back: float
    turnaround: float
    # The drive from that mill, should the day end there.
    way_home: float

    @property
    def to_gate(self) -> float:
        return self.out + self.loading + self.back


class Place(NamedTuple):
    """A landing may share its name with a home."""

    name: str
    is_landing: bool = False


# Minutes or kilometres, by where a road starts and ends.
Table = Mapping[tuple[Place, Place], float]
# The same from one place, by the other's name, as a yard file gives them.
RoadsTo = tuple[tuple[str, float], ...]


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


def both_ways(table: Table) -> dict[tuple[Place, Place], float]:
    """A road holds both ways, unless the other way is given too."""
    return {(to, origin): figure for (origin, to), figure in table.items()} | dict(table)


def _along(table: Table, origin: Place, to: Place) -> float | None:
    """With no direct road, the way leads past the yard."""
    if origin == to:
        return 0
    if (origin, to) in table:
        return table[origin, to]
    first, second = table.get((origin, Place(YARD))), table.get((Place(YARD), to))
    return None if first is None or second is None else first + second


class Roads:
    """Every drive that a truck can make. Each table holds both ways."""

    def __init__(self, minutes: Table, km: Table) -> None:
        self.minutes, self.km = minutes, km
        self._known: dict[tuple[Any, ...], Leg] = {}

    def between(self, origin: Place, to: Place) -> Leg:
        if (minutes := _along(self.minutes, origin, to)) is None:
            return NO_ROAD
        return Leg(minutes, _along(self.km, origin, to) or 0)

    def _leg(self, *ends: Any) -> Leg:
        """By the fields of both places. A plan asks for each drive thousands of times."""
        if ends not in self._known:
            self._known[ends] = self.between(Place(*ends[:2]), Place(*ends[2:]))
        return self._known[ends]

    def to_landing(self, origin: str, landing: str) -> Leg:
        return self._leg(origin, False, landing, True)

    def to_mill(self, landing: str, mill: str) -> Leg:
        return self._leg(landing, True, mill, False)

    def to_home(self, mill: str, home: str) -> Leg:
        return self._leg(mill, False, home, False)
