"""Which part of the earth the map shows, with north up and the same scale both ways."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from haulboard.engine.tracking.fixes import METRES_A_DEGREE, Point

_EARTH_M = METRES_A_DEGREE * 180 / math.pi
# A terminal's cell is about twice as high as it is wide.
_CELL_SHAPE = 2
# The whole map of a yard with one place is no smaller than this.
_LEAST_SPAN_M = 4_000
# Cells that are kept free at each side, for labels.
_SIDE_CELLS = 3


def _flat(lat: float, lon: float, point: Point) -> complex:
    """Metres east and north, true in distance and bearing from the middle at that lat and lon."""
    middle, there, east = math.radians(lat), math.radians(point.lat), math.radians(point.lon - lon)
    along = math.cos(there) * math.cos(east)
    way = complex(
        math.cos(there) * math.sin(east),
        math.cos(middle) * math.sin(there) - math.sin(middle) * along,
    )
    arc = math.atan2(abs(way), math.sin(middle) * math.sin(there) + math.cos(middle) * along)
    return cmath.rect(_EARTH_M * arc, cmath.phase(way))


@dataclass(frozen=True)
class MapFrame:
    """Its size is in cells. `middle` is in metres from where it touches the earth."""

    width: int
    height: int
    lat: float
    lon: float
    middle: complex
    metres_a_cell: float

    @classmethod
    def round(
        cls, places: Sequence[Point], trucks: Sequence[Point], width: int, height: int
    ) -> "MapFrame":
        """All the places, and the trucks but for any that has strayed far from them."""
        lat = sum(each.lat for each in places) / len(places)
        lon = math.degrees(cmath.phase(sum(cmath.rect(1, math.radians(a.lon)) for a in places)))
        spots = [_flat(lat, lon, each) for each in places]
        reach = max(2 * max(map(abs, spots)), 10 * _LEAST_SPAN_M)
        spots += [spot for each in trucks if abs(spot := _flat(lat, lon, each)) <= reach]
        low, high = (
            complex(end(a.real for a in spots), end(a.imag for a in spots)) for end in (min, max)
        )
        span = high - low
        across = max(span.real, _LEAST_SPAN_M) / max(1, width - 2 * _SIDE_CELLS)
        down = span.imag / max(1, height - 1) / _CELL_SHAPE
        return cls(width, height, lat, lon, (low + high) / 2, max(across, down))

    def zoomed(self, steps: int, on: Point | None) -> "MapFrame":
        """Each step halves it. Unzoomed, it moves only for a point that is out of sight."""
        frame = replace(self, metres_a_cell=self.metres_a_cell / 2**steps)
        if on is None:
            return frame
        point = frame.point(on)
        if not steps and 0 <= point.real < self.width and 0 <= point.imag < self.height:
            return frame
        # Half a cell off, or rounding would decide which of four cells has it.
        half = complex(self.width % 2 - 1, (1 - self.height % 2) * _CELL_SHAPE) / 2
        return replace(frame, lat=on.lat, lon=on.lon, middle=half * frame.metres_a_cell)

    def point(self, point: Point) -> complex:
        """In cells, across and down."""
        off = (_flat(self.lat, self.lon, point) - self.middle) / self.metres_a_cell
        return complex(self.width / 2 + off.real, self.height / 2 - off.imag / _CELL_SHAPE)
