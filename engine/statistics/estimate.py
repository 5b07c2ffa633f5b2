"""Every estimate that a set of trips supports."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, tzinfo
from statistics import fmean

from haulboard.engine.day.history import PastTrip
from haulboard.engine.statistics.intervals import (
    CONFIDENCE,
    Interval,
    Prediction,
    equal_variance_p,
    mean_and_spread,
    predict,
    usual_range,
)
from haulboard.engine.statistics.production import (
    ProductionDay,
    Quota,
    quota,
    quota_from_production,
)
from haulboard.engine.statistics.rates import Rate, loading_rate, unloading_rate
from haulboard.engine.statistics.screening import Flag, screen
from haulboard.engine.text.words import natural_order
from haulboard.engine.yard.model import Hours, Yard
from haulboard.engine.yard.workday import MINUTE

# Trip times, daily production and the rates must all hold for a plan to work.
JOINT_CONFIDENCE = CONFIDENCE**3
_MOST_BARS = 10


@dataclass(frozen=True)
class Bar:
    """Trips from `low` minutes up to `high`."""

    low: float
    high: float
    trips: int


@dataclass(frozen=True)
class LandingEstimate:
    name: str
    n: int
    mean: float | None
    spread: float | None
    # The mean without the outliers, which is what a yard should plan on.
    typical: float | None
    prediction: Prediction
    histogram: list[Bar]
    loading: Rate
    quota: Quota
    tonnes_a_load: float | None


@dataclass(frozen=True)
class Estimate:
    landings: list[LandingEstimate]
    unloading: Rate
    unloading_by_window: dict[Hours, Rate]
    equal_variance_p: float | None
    slot_minutes: int | None
    flags: list[Flag]
    # The first and last arrival.
    span: tuple[datetime, datetime] | None
    # None where the file's times have no zone.
    zone: tzinfo | None

    @property
    def trips(self) -> int:
        return sum(landing.n for landing in self.landings)


@dataclass(frozen=True)
class Wood:
    """What is known of the landings' production, and their stock in loads."""

    production: Sequence[ProductionDay]
    stock: Mapping[str, float]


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


def _tonnes_a_load(name: str, trips: Sequence[PastTrip], yard: Yard | None) -> float | None:
    weights = [trip.tonnes for trip in trips if trip.tonnes]
    if yard and not weights:
        serving = [group for group in yard.trucks if group.serves(name) and group.payload_tonnes]
        weights = [group.payload_tonnes for group in serving for _ in group.names]
    return fmean(weights) if weights else None


def _hauled_by_day(
    trips: Sequence[PastTrip], zone: tzinfo, day_starts: int, today: date | None
) -> dict[str, list[float]]:
    """From each landing's first day to its last, on the whole days when the yard worked."""
    shift = day_starts * MINUTE
    loads: defaultdict[str, Counter[date]] = defaultdict(Counter)
    for trip in trips:
        day = (trip.arrived.astimezone(zone) - shift).date()
        if day != today and not trip.empty:
            loads[trip.landing][day] += 1
    worked = {day for days in loads.values() for day in days}
    spans = {name: (min(days), max(days)) for name, days in loads.items()}
    return {
        name: [loads[name][day] for day in worked if first <= day <= last]
        for name, (first, last) in spans.items()
    }


def _landing(
    name: str, trips: Sequence[PastTrip], its_quota: Quota, tonnes: float | None, flags: list[Flag]
) -> LandingEstimate:
    timed = [trip for trip in trips if not trip.empty]
    minutes = [trip.minutes for trip in timed]
    usual = usual_range(minutes)
    ordinary = []
    for trip, length in zip(timed, minutes, strict=True):
        if usual and not usual[0] <= length <= usual[1]:
            reason = f"{length:.0f} min; {usual[0]:.0f} to {usual[1]:.0f} is usual"
            flags.append(Flag(trip, "outlier", reason, counted=True))
        else:
            ordinary.append(length)
    mean, spread = mean_and_spread(minutes) if minutes else (None, None)
    return LandingEstimate(
        name,
        len(minutes),
        mean,
        spread if len(minutes) > 1 else None,
        fmean(ordinary) if ordinary else None,
        predict(minutes),
        histogram(minutes, usual),
        loading_rate(trips),
        its_quota,
        tonnes,
    )


def estimate(
    trips: Sequence[PastTrip],
    *,
    yard: Yard | None = None,
    zone: tzinfo | None = None,
    unfinished: Sequence[PastTrip] = (),
    wood: Wood | None = None,
    today: date | None = None,
) -> Estimate:
    """`today` is a working day that is not over, and so says nothing of a whole day's loads."""
    kept, flags = screen(trips)
    flags += [Flag(trip, "unfinished", "it has no arrival") for trip in unfinished]
    flags += [Flag(trip, "empty", "it came back with no load") for trip in kept if trip.empty]
    # A diverted truck's time says nothing, but it did bring a load and take its turn.
    delivered = kept + [flag.trip for flag in flags if flag.kind == "disturbed"]
    wood = wood or Wood((), {})
    by_landing: defaultdict[str, list[PastTrip]] = defaultdict(list)
    for trip in kept:
        by_landing[trip.landing].append(trip)
    produced: defaultdict[str, list[ProductionDay]] = defaultdict(list)
    for day in wood.production:
        produced[day.landing].append(day)
    hauled = _hauled_by_day(delivered, zone or UTC, yard.day_starts if yard else 0, today)
    landings = []
    names = {*by_landing, *produced, *(flag.trip.landing for flag in flags)}
    for name in sorted(names, key=lambda each: (natural_order(each), each)):
        tonnes, stock = _tonnes_a_load(name, by_landing[name], yard), wood.stock.get(name)
        if produced[name]:
            its_quota = quota_from_production(produced[name], tonnes, stock)
        else:
            its_quota = quota("hauled", hauled.get(name, []), stock or 0)
        landings.append(_landing(name, by_landing[name], its_quota, tonnes, flags))
    normals = [each.prediction.intervals["normal"] for each in landings]
    widths = [high - low for low, high in filter(None, normals)]
    unloading = unloading_rate(delivered)
    windows = [window.hours for window in yard.unloading] if yard else []
    by_window = dict.fromkeys(windows, unloading)
    if yard and len(windows) > 1:
        by_window = {hours: unloading_rate(delivered, (yard, hours)) for hours in windows}
    arrivals = [trip.arrived for trip in kept]
    return Estimate(
        landings,
        unloading,
        by_window,
        equal_variance_p(
            [[trip.minutes for trip in its if not trip.empty] for its in by_landing.values()]
        ),
        max(1, math.ceil(max(widths))) if widths else None,
        sorted(flags, key=lambda flag: (flag.counted, flag.trip.departed)),
        (min(arrivals), max(arrivals)) if arrivals else None,
        zone,
    )
