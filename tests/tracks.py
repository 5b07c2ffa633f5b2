"""Made-up tracks, on a flat map in kilometres east and north of the yard."""

import math
import random
from datetime import timedelta

from haulboard.engine.tracking.fixes import METRES_A_DEGREE, Fix
from haulboard.engine.yard_file.file import yard_from_document
from tests.office import small_document
from tests.regions import region_document

YARD, L1, L2, L4, CAFE = (0, 0), (40, 0), (0, 60), (-25, 0), (0, -4)
KENORA, WEST, EAST, FARM = (50, 0), (-12, 0), (55, 11), (0, -20)


def degrees(point):
    lat = 49 + point[1] * 1000 / METRES_A_DEGREE
    lon = -94 + point[0] * 1000 / METRES_A_DEGREE / math.cos(math.radians(lat))
    return {"lat": round(lat, 6), "lon": round(lon, 6)}


def mapped_document(**settings):
    """The small yard. At a kilometre a minute, its trucks are a little early."""
    document = small_document(**degrees(YARD), **settings)
    for landing, point in zip(document["landings"], (L1, L2, L4), strict=True):
        landing |= degrees(point)
    document["trucks"][0]["trackers"] = {"T1": "861001", "T2": "861002"}
    return document


def mapped_yard(**settings):
    return yard_from_document(mapped_document(**settings))


def mapped_region(*, reported=True, farm=None):
    document = region_document(1, **({"home": "Farm"} if farm else {}))
    document["yard"] |= degrees(YARD)
    document["mills"][0] |= degrees(KENORA) | {"reported": reported}
    for landing, point in zip(document["landings"], (WEST, EAST), strict=True):
        landing |= degrees(point)
    if farm:
        document["homes"] = [{"name": "Farm", "minutes_to_yard": 20, **degrees(farm)}]
    return yard_from_document(document)


class Drive:
    """A truck with a fix a minute. While it is not `heard`, the fixes are lost."""

    def __init__(self, start, point=YARD, noise_m=15, seed=0):
        self.now, self.point, self.fixes = start, point, []
        self._noise, self._chance = noise_m / 1000, random.Random(seed)
        self._fix(heard=True)

    def _fix(self, heard):
        if heard:
            point = [each + self._chance.gauss(0, self._noise) for each in self.point]
            self.fixes.append(Fix(self.now, **degrees(point)))

    def to(self, end, minutes=None, *, heard=True):
        start = self.point
        minutes = minutes or round(math.dist(start, end))
        for minute in range(1, minutes + 1):
            self.now += timedelta(minutes=1)
            self.point = tuple(
                a + (b - a) * minute / minutes for a, b in zip(start, end, strict=True)
            )
            self._fix(heard)
        return self

    def stand(self, minutes, *, heard=True):
        return self.to(self.point, minutes, heard=heard)

    def trip(self, landing, mill=YARD):
        """With a quarter of an hour at each."""
        return self.to(landing).stand(15).to(mill).stand(15)
