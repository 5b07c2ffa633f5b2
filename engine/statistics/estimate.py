"""Every estimate that a set of trips supports."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, tzinfo
from operator import attrgetter
from statistics import fmean

from haulboard.engine.day.hauls import Visit
from haulboard.engine.day.history import PastTrip
from haulboard.engine.day.reports import Report
from haulboard.engine.duty.totals import landing_breaks
from haulboard.engine.model.calendar import holds_on, is_hauled_on
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.units import TONNE
from haulboard.engine.model.workday import MINUTE, day_of
from haulboard.engine.model.yard import Yard
from haulboard.engine.statistics.cranes import CraneEstimate, estimate_cranes
from haulboard.engine.statistics.cutting import Cutting, from_counts, from_production
from haulboard.engine.statistics.histogram import Bar, histogram
from haulboard.engine.statistics.intervals import (
    CONFIDENCE,
    Prediction,
    equal_variance_p,
    mean_and_spread,
    predict,
    usual_range,
    without_outliers,
)
from haulboard.engine.statistics.least_squares import Part
from haulboard.engine.statistics.production import (
    ProductionDay,
    Quota,
    quota,
    quota_from_production,
)
from haulboard.engine.statistics.rates import Rate, loading_rate, unloading_rate
from haulboard.engine.statistics.roads import BACK, LandingRoads, RoadEstimate, learn_roads
from haulboard.engine.statistics.screening import STILL_DELIVERED, Flag, outlier, screen
from haulboard.engine.statistics.spread import Spread, find_spread
from haulboard.engine.text.words import natural_order

# Trip times, daily production and the rates must all hold for a plan to work.
JOINT_CONFIDENCE = CONFIDENCE**3
# Minutes at the landing, by truck and departure.
_Breaks = Mapping[tuple[str, datetime], float]


@dataclass(frozen=True)
class LandingEstimate:
    """What the records say of one landing. Times are minutes, of round trips from the yard."""

    name: str
    n: int
    mean: float | None
    deviation: float | None
    # The mean without the outliers, which is what a yard should plan on.
    typical: float | None
    prediction: Prediction
    histogram: list[Bar]
    loading: Rate
    quota: Quota
    tonnes_a_load: float | None
    cutting: Cutting | None
    # These two are learnt only where there are several mills, or trackers.
    roads: list[RoadEstimate]
    loading_minutes: Part | None
    # The stops at the landing that trackers timed, from which `loading_minutes` then comes.
    tracked_stops: int = 0


@dataclass(frozen=True)
class Estimate:
    """What the records say of the whole yard."""

    landings: list[LandingEstimate]
    # By mill.
    cranes: dict[str, CraneEstimate]
    # Whether any wood goes to a mill other than the yard.
    has_mills: bool
    # Those that were timed from end to end.
    trips: int
    equal_variance_p: float | None
    slot_minutes: int | None
    spread: Spread
    flags: list[Flag]
    # Rows of a file that hold no trip, each with the cause.
    unreadable: Sequence[tuple[int, str]]
    # The first and last arrival.
    span: tuple[datetime, datetime] | None
    # None where the file's times have no zone.
    zone: tzinfo | None

    @property
    def own_crane(self) -> CraneEstimate:
        return self.cranes.get(YARD) or CraneEstimate(unloading_rate(()), {}, [])

    @property
    def roads(self) -> list[RoadEstimate]:
        return [road for landing in self.landings for road in landing.roads]


@dataclass
class Records:
    """All that an estimate is made from."""

    trips: list[PastTrip] = field(default_factory=list)
    # Rows that a file's reader has set aside already.
    flags: list[Flag] = field(default_factory=list)
    unreadable: list[tuple[int, str]] = field(default_factory=list)
    visits: list[Visit] = field(default_factory=list)
    # Radioed counts of stock.
    counts: list[Report] = field(default_factory=list)
    production: Sequence[ProductionDay] = ()
    # In loads, by landing. It stands in for the stock in `production`.
    stock: Mapping[str, float] = field(default_factory=dict)
    # None where a file's times have no zone.
    zone: tzinfo | None = None


def _tonnes_a_load(name: str, trips: Sequence[PastTrip], yard: Yard | None) -> float | None:
    weights = [trip.tonnes for trip in trips if trip.tonnes]
    if yard and not weights:
        serving = [group for group in yard.trucks if group.serves(name) and group.payload_tonnes]
        weights = [group.payload_tonnes for group in serving for _ in group.names]
    return fmean(weights) if weights else None


def _hauled_by_day(
    trips: Sequence[PastTrip], zone: tzinfo, yard: Yard | None, today: date | None
) -> defaultdict[str, Counter[date]]:
    """From each landing's first day to its last, on the whole days when it and the yard worked."""
    shift = (yard.day_starts if yard else 0) * MINUTE
    loads: defaultdict[str, Counter[date]] = defaultdict(Counter)
    for trip in trips:
        day = (trip.arrived.astimezone(zone) - shift).date()
        if day != today and not trip.empty:
            loads[trip.landing][day] += 1
    worked = {day for days in loads.values() for day in days}
    for name, days in loads.items():
        first, last = min(days), max(days)
        landing = yard.landing_named.get(name) if yard else None
        for day in (each for each in worked if first <= each <= last):
            if not yard or not landing or is_hauled_on(yard, landing, day):
                days.setdefault(day, 0)
    return loads


def _production_by_landing(
    rows: Sequence[ProductionDay], yard: Yard | None
) -> defaultdict[str, list[ProductionDay]]:
    """A day off on which nothing was cut is no poor day."""
    by_landing: defaultdict[str, list[ProductionDay]] = defaultdict(list)
    for row in rows:
        landing = yard.landing_named.get(row.landing) if yard else None
        if row.amount or not yard or not landing or holds_on(yard, landing.hours, row.day):
            by_landing[row.landing].append(row)
    return by_landing


def _without_breaks(trips: Sequence[PastTrip], breaks: _Breaks) -> list[PastTrip]:
    """The trips that brought a load, as long as they would be with no break at the landing."""
    timed = []
    for trip in (each for each in trips if not each.empty):
        rest = breaks.get((trip.truck, trip.departed), 0)
        if 0 < rest < trip.minutes:
            # A tracker's `loaded` comes after the break, and a driver's before it.
            loaded = trip.stop[1] - rest * MINUTE if trip.stop else trip.loaded
            trip = replace(trip, loaded=loaded, arrived=trip.arrived - rest * MINUTE)
        timed.append(trip)
    return timed


def _outliers(timed: Sequence[PastTrip]) -> list[Flag]:
    low, high = usual_range([trip.minutes for trip in timed]) or (0, math.inf)
    return [
        outlier(trip, trip.minutes, (low, high))
        for trip in timed
        if not low <= trip.minutes <= high
    ]


def _is_round_trip(trip: PastTrip) -> bool:
    return trip.home is None and trip.last_mill == trip.mill == YARD


def _is_half_seen(flag: Flag) -> bool:
    """One end of it was assumed, but a `loaded` time still times its other drive.

    A tracker times some part of any trip that was left out, unless that can't be true.
    """
    trip = flag.trip
    if trip.stop:
        return flag.kind in STILL_DELIVERED and flag.kind != "overnight"
    return flag.kind == "assumed" and trip.loaded is not None and not trip.disturbed


def _by_landing(trips: Iterable[PastTrip]) -> defaultdict[str, list[PastTrip]]:
    by_landing: defaultdict[str, list[PastTrip]] = defaultdict(list)
    for trip in trips:
        by_landing[trip.landing].append(trip)
    return by_landing


class _Screened:
    """The records, sorted by landing and by what each trip can tell."""

    def __init__(self, records: Records, yard: Yard | None, today: date | None) -> None:
        self._records, self._yard = records, yard
        zone = records.zone or UTC
        self.has_mills = bool(yard and yard.is_region) or any(a.mill != YARD for a in records.trips)
        self.kept, flags = screen(records.trips, yard, zone, self.has_mills)
        self.delivered = self.kept + [flag.trip for flag in flags if flag.kind in STILL_DELIVERED]
        breaks = landing_breaks(yard, self.delivered) if yard else {}
        self.timed = _by_landing(_without_breaks(self.kept, breaks))
        flags += [Flag(t, "empty", "it came back with no load") for t in self.kept if t.empty]
        tracked = {trip.landing for trip in self.delivered if trip.stop}
        half_seen = (flag.trip for flag in flags if _is_half_seen(flag))
        usable = [a for a in (*self.kept, *half_seen) if self.has_mills or a.landing in tracked]
        drives = _by_landing(_without_breaks(usable, breaks))
        self._roads = {name: learn_roads(yard, name, its) for name, its in drives.items()}
        if self.has_mills:
            flags += [flag for roads in self._roads.values() for flag in roads.outliers]
        else:
            flags += [flag for timed in self.timed.values() for flag in _outliers(timed)]
        self.flags = sorted(flags + records.flags, key=attrgetter("counted", "trip.departed"))
        self._kept, self._delivered = _by_landing(self.kept), _by_landing(self.delivered)
        self._produced = _production_by_landing(records.production, yard)
        self._hauled = _hauled_by_day(self.delivered, zone, yard, today)

    def landing_names(self) -> list[str]:
        names = {*self._kept, *self._produced, *(flag.trip.landing for flag in self.flags)}
        names |= {str(count.place) for count in self._records.counts}
        return sorted(names, key=lambda each: (natural_order(each), each))

    def _cutting(self, name: str, tonnes: float | None) -> Cutting | None:
        yard = self._yard
        landing = yard.landing_named.get(name) if yard else None
        if yard is None or landing is None or landing.stock is None:
            return None
        if rows := self._produced[name]:
            return from_production(yard, landing, rows, tonnes)
        return from_counts(yard, landing, self._records.counts, self._delivered[name])

    def round_trips(self, name: str) -> list[float]:
        return [trip.minutes for trip in self.timed[name] if _is_round_trip(trip)]

    def _at_the_loader(self, trips: Iterable[PastTrip]) -> list[PastTrip]:
        groups = self._yard.group_of if self._yard else {}
        return [a for a in trips if not (a.truck in groups and groups[a.truck].self_loading)]

    def _loading(self, name: str, roads: Iterable[RoadEstimate]) -> Rate:
        yard = self._yard
        if yard and name in yard.landing_named and not yard.landing_named[name].loads_per_hour:
            return Rate(0, reason="it has no loader")
        if not self.has_mills and name not in self._roads:
            return loading_rate(self._at_the_loader(self._kept[name]))
        way_out = {each.road.place: each.found.minutes for each in roads if each.road.way != BACK}

        def reached(trip: PastTrip) -> datetime:
            """A truck whose departure is no guide took a turn, but is not known to have queued."""
            if trip.stop:
                return trip.stop[0]
            origin = trip.route(yard).origin
            if trip.loaded and (trip.assumed or trip.disturbed or origin not in way_out):
                return trip.loaded
            return trip.departed + way_out.get(origin, 0) * MINUTE

        return loading_rate(self._at_the_loader(self._delivered[name]), reached)

    def landing(self, name: str) -> LandingEstimate:
        tonnes = _tonnes_a_load(name, self._delivered[name], self._yard)
        stock = self._records.stock.get(name)
        if self._produced[name]:
            weight = self._yard.units.weight if self._yard else TONNE
            its_quota = quota_from_production(self._produced[name], tonnes, stock, weight)
        else:
            its_quota = quota("hauled", list(self._hauled[name].values()), stock or 0)
        minutes, roads = self.round_trips(name), self._roads.get(name, LandingRoads([], None, []))
        mean, deviation = mean_and_spread(minutes) if minutes else (None, None)
        return LandingEstimate(
            name,
            len(minutes),
            mean,
            deviation if len(minutes) > 1 else None,
            fmean(without_outliers(minutes)) if minutes else None,
            predict(minutes),
            histogram(minutes, usual_range(minutes)),
            self._loading(name, roads.roads),
            its_quota,
            tonnes,
            self._cutting(name, tonnes),
            roads.roads,
            roads.loading,
            roads.stops,
        )


def estimate(records: Records, yard: Yard | None = None, now: datetime | None = None) -> Estimate:
    """The working day that holds `now` is not over, and so says nothing of a whole day's loads."""
    screened = _Screened(records, yard, day_of(yard, now).date if yard and now else None)
    landings = [screened.landing(name) for name in screened.landing_names()]
    normals = [each.prediction.intervals["normal"] for each in landings]
    widths = [high - low for low, high in filter(None, normals)]
    arrivals = [trip.arrived for trip in screened.kept]
    return Estimate(
        landings,
        estimate_cranes(yard, [*screened.delivered, *records.visits], now),
        screened.has_mills,
        sum(map(len, screened.timed.values())),
        equal_variance_p([screened.round_trips(name) for name in screened.timed]),
        max(1, math.ceil(max(widths))) if widths else None,
        find_spread(screened.timed, yard),
        screened.flags,
        records.unreadable,
        (min(arrivals), max(arrivals)) if arrivals else None,
        records.zone,
    )
