"""Made-up positions for a yard that has none, as far apart as its roads' minutes say."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

from haulboard.engine.model.places import OnTheMap
from haulboard.engine.model.roads import YARD, Place
from haulboard.engine.model.yard import Yard
from haulboard.engine.parameters import TRACKING
from haulboard.engine.simulation.spots import Spot, moved

_MIDDLE = Spot(49, -85)
_BEARINGS, _SWEEPS = 24, 30
# Each place tries its bearings from here on, so that landings round one mill fan out evenly.
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
# Places with no road between them lie at least so far apart, if their other roads allow.
_APART_M = 3_000
_Placed = TypeVar("_Placed", bound=OnTheMap)
# From each place, the metres to each that it has a road to.
_Distances = dict[Place, dict[Place, float]]


def is_on_the_map(yard: Yard) -> bool:
    """Whether every place that a truck may go to has a position."""
    places: list[OnTheMap] = [*yard.landings, *yard.mills, *yard.homes]
    if any(group.base == YARD for group in yard.fleet):
        places.append(yard)
    return all(each.lat is not None for each in places)


def _distances(yard: Yard) -> _Distances:
    distances: _Distances = defaultdict(dict)
    for (one, other), minutes in yard.roads.minutes.items():
        both_ways = minutes + yard.roads.minutes[other, one]
        if one != other:
            distances[one][other] = both_ways / 2 * TRACKING.usual_speed
    return distances


def _first_spot(roads: dict[Place, float], spots: dict[Place, complex]) -> complex:
    """Round its nearest neighbour, where that suits its other roads best."""
    known = {place: metres for place, metres in roads.items() if place in spots}
    nearest = min(known, key=known.__getitem__, default=next(iter(spots)))
    radius = known.get(nearest, 10 * _APART_M)

    def strain(spot: complex) -> float:
        stretched = sum(abs(abs(spot - spots[place]) - known[place]) for place in known)
        crowded = (max(0, _APART_M - abs(spot - spots[a])) for a in spots if a not in known)
        return round(stretched + sum(crowded))

    turns = (len(spots) * _GOLDEN_ANGLE + math.tau * a / _BEARINGS for a in range(_BEARINGS))
    return min((spots[nearest] + cmath.rect(radius, turn) for turn in turns), key=strain)


def _laid_out(places: Iterable[Place], distances: _Distances) -> dict[Place, complex]:
    left = sorted(places, key=lambda place: -len(distances[place]))
    spots = {left.pop(0): 0j}
    while left:
        place = max(left, key=lambda each: len(distances[each].keys() & spots.keys()))
        left.remove(place)
        spots[place] = _first_spot(distances[place], spots)
    for place in list(spots) * _SWEEPS:
        # Each road pulls it to where that road alone would have it. Short ones pull hardest.
        pulls = [
            (spots[to] + cmath.rect(metres, cmath.phase(spots[place] - spots[to])), metres + 1)
            for to, metres in distances[place].items()
            if to in spots
        ]
        if pulls:
            spots[place] = sum(a / metres for a, metres in pulls) / sum(1 / a for _, a in pulls)
    return spots


def with_made_up_map(yard: Yard) -> Yard:
    """Every place gets a new position, since real ones would not fit in with the made-up."""
    names = (YARD, *(each.name for each in yard.other_mills), *yard.home_named)
    places = [*map(Place, names), *(Place(name, is_landing=True) for name in yard.landing_names)]
    spots = _laid_out(places, _distances(yard))

    def placed(each: _Placed, place: Place) -> _Placed:
        lat, lon = moved(_MIDDLE, spots[place])
        return replace(each, lat=round(lat, 5), lon=round(lon, 5))

    return replace(
        placed(yard, Place(YARD)),
        landings=tuple(placed(a, Place(a.name, is_landing=True)) for a in yard.landings),
        other_mills=tuple(placed(each, Place(each.name)) for each in yard.other_mills),
        homes=tuple(placed(each, Place(each.name)) for each in yard.homes),
    )
