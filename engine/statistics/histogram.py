"""Round trips counted in bars."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from haulboard.engine.statistics.intervals import Interval

_MOST_BARS = 10


@dataclass(frozen=True)
class Bar:
    """Trips from `low` minutes up to `high`."""

    low: float
    high: float
    trips: int


def histogram(minutes: Sequence[float], usual: Interval | None) -> list[Bar]:
    """Bars of a round width. Outliers get one at each end, so as not to squeeze the others."""
    if not minutes:
        return []
    inside = [each for each in minutes if not usual or usual[0] <= each <= usual[1]]
    least, most = min(inside), max(inside)
    widths = (1, 2, 5, 10, 15, 20, 30, 60, 120, 240)
    width = next(each for each in widths if most // each - least // each < _MOST_BARS)
    first, last = int(least // width), int(most // width)
    counts = Counter(max(first - 1, min(last + 1, int(each // width))) for each in minutes)
    edges = {place: place * width for place in range(first, last + 2)}
    edges |= {first - 1: math.floor(min(minutes)), last + 2: math.floor(max(minutes)) + 1}
    places = range(min(counts), max(counts) + 1)
    return [Bar(edges[place], edges[place + 1], counts[place]) for place in places]
