"""The circle round each place that is on the map."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from haulboard.engine.model.places import OnTheMap
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.yard import Yard
from haulboard.engine.parameters import TRACKING
from haulboard.engine.tracking.fixes import METRES_A_DEGREE, Point, metres

_CELLS_A_DEGREE = 50


class Site(Enum):
    """What a truck does at a place. A yard that has no crane is only a base."""

    LANDING = auto()
    MILL = auto()
    BASE = auto()


class Fence(NamedTuple):
    """A truck is at the place from when it is within `radius` metres."""

    name: str
    site: Site
    lat: float
    lon: float
    radius: float

    @property
    def outer_radius(self) -> float:
        """It has not left until it is beyond this, so jitter on the fence is no departure."""
        return self.radius + TRACKING.jitter_m

    def metres_from(self, point: Point) -> float:
        return max(0, metres(self, point) - self.radius)


def _fences(yard: Yard) -> Iterator[Fence]:
    places: list[tuple[str, Site, OnTheMap]] = [
        *((each.name, Site.LANDING, each) for each in yard.landings),
        *((each.name, Site.MILL, each) for each in yard.mills),
        *((each.name, Site.BASE, each) for each in yard.homes),
    ]
    if YARD not in yard.mill_names:
        places.append((YARD, Site.BASE, yard))
    for name, site, place in places:
        if place.lat is not None and place.lon is not None:
            yield Fence(name, site, place.lat, place.lon, place.radius_m)


def _cell(lat: float, lon: float) -> tuple[int, int]:
    return math.floor(lat * _CELLS_A_DEGREE), math.floor(lon % 360 * _CELLS_A_DEGREE)


def _cells(fence: Fence) -> Iterator[tuple[int, int]]:
    north = fence.outer_radius / METRES_A_DEGREE
    east = north / max(0.05, math.cos(math.radians(fence.lat)))
    (bottom, left), around = _cell(fence.lat - north, fence.lon - east), 360 * _CELLS_A_DEGREE
    for row in range(bottom, bottom + math.ceil(2 * north * _CELLS_A_DEGREE) + 1):
        for column in range(left, left + math.ceil(2 * east * _CELLS_A_DEGREE) + 1):
            yield row, column % around


class Fences:
    """A yard's fences, filed by where they lie. Make it once for many tracks."""

    def __init__(self, yard: Yard) -> None:
        self.yard, self.every = yard, list(_fences(yard))
        self.landings = {each.name: each for each in self.every if each.site is Site.LANDING}
        # Mills, homes and the yard: where a trip may start.
        self.bases = {each.name: each for each in self.every if each.site is not Site.LANDING}
        self._by_cell: defaultdict[tuple[int, int], list[Fence]] = defaultdict(list)
        for fence in self.every:
            for cell in _cells(fence):
                self._by_cell[cell].append(fence)

    def near(self, point: Point) -> Sequence[Fence]:
        """All whose outer radius may hold the point."""
        return self._by_cell.get(_cell(point.lat, point.lon), ())

    def has_every_base_of(self, truck: str) -> bool:
        """Whether its tracker can see each place that it may leave."""
        names = (*self.yard.mill_names, self.yard.group_of[truck].base)
        return all(name in self.bases for name in names)


_last_made: list[Fences] = []


def fences_of(yard: Yard) -> Fences:
    """They are made again only for another yard. To hash one would take longer than that."""
    if (fences := next((each for each in _last_made if each.yard is yard), None)) is None:
        _last_made[:] = [fences := Fences(yard)]
    return fences
