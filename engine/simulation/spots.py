"""Spots on the earth, and the made-up roads between them."""

import math
from typing import NamedTuple

from haulboard.engine.tracking.fixes import METRES_A_DEGREE, Point

# A truck takes a minute over the first and the last of these metres of a drive.
_AT_A_CRAWL_M = 250
# How far a road swings to the side, as a share of its length: in one bow, and in five bends.
_BOW, _BENDS = 0.08, 0.02


class Spot(NamedTuple):
    """In degrees."""

    lat: float
    lon: float


def moved(point: Point, metres: complex) -> Spot:
    """So far east (the real part) and north (the imaginary)."""
    lat = point.lat + metres.imag / METRES_A_DEGREE
    east = metres.real / METRES_A_DEGREE / math.cos(math.radians(lat))
    return Spot(lat, (point.lon + east + 180) % 360 - 180)


def on_the_road(start: Point, end: Point, minute: float, minutes: float) -> Spot:
    """Where a truck is at that minute of a drive. Before and after it, it is at an end."""
    east = ((end.lon - start.lon + 180) % 360 - 180) * math.cos(math.radians(end.lat))
    way = complex(east, end.lat - start.lat) * METRES_A_DEGREE
    if minute <= 0 or minute >= minutes or not way:
        point = start if minute <= 0 else end
        return Spot(point.lat, point.lon)
    slow = min(1, minutes / 2)
    crawl = min(_AT_A_CRAWL_M / abs(way), slow / minutes)
    if minute <= slow:
        share = crawl * minute / slow
    elif minute >= minutes - slow:
        share = 1 - crawl * (minutes - minute) / slow
    else:
        share = crawl + (1 - 2 * crawl) * (minute - slow) / (minutes - 2 * slow)
    aside = _BOW * math.sin(math.pi * share) + _BENDS * math.sin(5 * math.pi * share)
    return moved(start, way * complex(share, aside))
