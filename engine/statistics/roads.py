"""The minutes of each road, from the trips that used it.

A trip is a drive to its landing, the loading, and a drive to its mill. A `loaded` time splits it
in two, and a tracker in three. Each landing's roads are fitted together, starting from the
yard's own figures.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from statistics import median
from typing import NamedTuple

from haulboard.engine.day.history import PastTrip
from haulboard.engine.model.places import AnyPlace
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.workday import DAY, MINUTE
from haulboard.engine.model.yard import Yard
from haulboard.engine.statistics.least_squares import Fit, Guess, Part, Sum, fit_parts
from haulboard.engine.statistics.proposal import FEWEST_TRIPS
from haulboard.engine.statistics.screening import Flag, outlier
from haulboard.engine.statistics.spread import USUAL_LEGS
from haulboard.engine.text.words import natural_order

OUT, BACK, BOTH_WAYS = "out", "back", "both ways"
# How far a figure in the file is thought to be out, as a share of it, and at least in minutes.
_DOUBT, _LEAST_DOUBT = 0.3, 10
# For a yard that gives none.
_USUAL_SPREAD = 0.2
# Of one landing. A file whose mills are all different would otherwise fill the memory.
_MOST_ROADS = 600
_LOADING = "loading"


class Road(NamedTuple):
    """Between a landing and a mill or a home. OUT leads to the landing, and BACK from it."""

    landing: str
    place: str
    way: str = BOTH_WAYS

    @property
    def ends(self) -> tuple[str, str]:
        return (self.landing, self.place) if self.way == BACK else (self.place, self.landing)


@dataclass(frozen=True)
class RoadEstimate:
    """`in_file` is None where the yard has no such road."""

    road: Road
    trips: int
    in_file: float | None
    found: Part


@dataclass(frozen=True)
class LandingRoads:
    """`loading` is there only if the trips tell it from the driving, and show the file wrong."""

    roads: list[RoadEstimate]
    loading: Part | None
    outliers: list[Flag]
    # Those that trackers timed. With any, `loading` is always there.
    stops: int = 0


class _Timing(NamedTuple):
    """A stretch of a trip of which both ends were seen."""

    trip: PastTrip
    parts: tuple[Road | str, ...]
    minutes: float


def giver_of(yard: Yard, road: Road) -> tuple[AnyPlace, str] | None:
    """The place whose `minutes_to` holds a road, and the name that it has there."""
    entries: list[tuple[AnyPlace, str]] = [(yard.landing_named[road.landing], road.place)]
    if place := yard.mill_named.get(road.place) or yard.home_named.get(road.place):
        entries.insert(int(road.way == BACK), (place, road.landing))
    return next(((own, name) for own, name in entries if name in dict(own.minutes_to)), None)


def _road(yard: Yard | None, landing: str, place: str, way: str) -> Road:
    """The two ways are one road, unless the file gives each a figure of its own."""
    if yard is None or landing not in yard.landing_named:
        return Road(landing, place)
    out, back = (giver_of(yard, Road(landing, place, each)) for each in (OUT, BACK))
    is_round_trip = place == YARD and out is None and yard.landing_named[landing].round_trip_minutes
    return Road(landing, place, way if is_round_trip or out != back else BOTH_WAYS)


def _in_file(yard: Yard | None, road: Road, way: str) -> float | None:
    if yard is None:
        return None
    leg = yard.roads.to_landing(road.place, road.landing)
    if way == BACK:
        leg = yard.roads.to_mill(road.landing, road.place)
    return leg.minutes if leg.is_known else None


def _with_no_queue(yard: Yard | None, trips: Iterable[PastTrip]) -> set[int]:
    """The ids of the tracked trips that time the loading. If too few came alone, all must do."""
    groups = yard.group_of if yard else {}
    stops = sorted(((a.stop, a) for a in trips if a.stop), key=lambda each: each[0])
    alone, busy_until = set(), None
    for (reached, left), trip in stops:
        if trip.truck in groups and groups[trip.truck].self_loading:
            alone.add(id(trip))
            continue
        if busy_until is None or reached >= busy_until:
            alone.add(id(trip))
        busy_until = max(left, busy_until or left)
    return alone if len(alone) >= FEWEST_TRIPS else {id(trip) for _, trip in stops}


class _Landing:
    """One landing's timings, and the roads that they add up from."""

    def __init__(self, yard: Yard | None, name: str, trips: Sequence[PastTrip]) -> None:
        self._yard, self._name, self.stops = yard, name, _with_no_queue(yard, trips)
        self._roads: dict[tuple[str, str], Road] = {}
        self.in_file: dict[Road, float | None] = {}
        self.trips: Counter[Road] = Counter()
        timings = [timing for trip in trips for timing in self._timings(trip)]
        self.roads = [road for road, _ in self.trips.most_common(_MOST_ROADS)]
        self._index: dict[Road | str, int] = {road: at for at, road in enumerate(self.roads)}
        self._index[_LOADING] = len(self.roads)
        self.timings: defaultdict[Sum, list[_Timing]] = defaultdict(list)
        for timing in timings:
            if all(part in self._index for part in timing.parts):
                self.timings[tuple(self._index[part] for part in timing.parts)].append(timing)

    def _road(self, place: str, way: str) -> Road:
        if (place, way) not in self._roads:
            road = self._roads[place, way] = _road(self._yard, self._name, place, way)
            self.in_file.setdefault(road, _in_file(self._yard, road, way))
        return self._roads[place, way]

    def _timings(self, trip: PastTrip) -> Iterator[_Timing]:
        out, back = self._road(trip.route(self._yard).origin, OUT), self._road(trip.mill, BACK)
        left = None if trip.assumed or trip.disturbed else trip.departed
        came = None if trip.arrival_assumed or trip.disturbed else trip.arrived
        stretches: list[tuple[datetime | None, datetime | None, tuple[Road | str, ...]]]
        stretches = [(left, came, (out, _LOADING, back))]
        if trip.stop:
            stretches = [(left, trip.reached, (out,)), (trip.loaded, came, (back,))]
            stretches += [(*trip.stop, (_LOADING,))] if id(trip) in self.stops else []
        elif trip.loaded and trip.loaded not in (left, came):
            stretches = [(left, trip.loaded, (out, _LOADING)), (trip.loaded, came, (back,))]
        timed: set[Road] = set()
        for start, end, parts in stretches:
            if start and end and start < end <= start + DAY:
                timed |= {out, back}.intersection(parts)
                yield _Timing(trip, parts, (end - start) / MINUTE)
        self.trips.update(sorted(timed))

    def fit(self, *, learns_loading: bool) -> Fit:
        minutes = {parts: [each.minutes for each in its] for parts, its in self.timings.items()}
        # What a road is likely to take, for those that the file does not have.
        drive = median(
            each / max(1, len(parts) - 1) for parts in minutes for each in minutes[parts]
        )
        loading = 2 * drive * USUAL_LEGS[1]
        if self._yard and self._name in self._yard.landing_named:
            loading = self._yard.landing_named[self._name].minutes_loading
        guesses = []
        for road in self.roads:
            known = self.in_file[road]
            guesses.append(Guess(drive, 2 * drive) if known is None else _doubted(known))
        guesses.append(_doubted(loading) if learns_loading else Guess(loading, 0))
        return fit_parts(guesses, minutes, self._yard.spread if self._yard else _USUAL_SPREAD)

    def outliers(self, fit: Fit) -> list[Flag]:
        flags = {}
        for parts, (low, high) in fit.usual.items():
            for trip, _, minutes in self.timings[parts]:
                if not low <= minutes <= high:
                    flags[id(trip)] = outlier(trip, minutes, (low, high))
        return list(flags.values())


def _doubted(minutes: float) -> Guess:
    return Guess(minutes, max(_LEAST_DOUBT, _DOUBT * minutes))


def learn_roads(yard: Yard | None, name: str, trips: Sequence[PastTrip]) -> LandingRoads:
    """From a landing's trips. An assumed time is passed over, and the rest of its trip is used."""
    landing = _Landing(yard, name, trips)
    if not landing.timings:
        return LandingRoads([], None, [])
    fit = landing.fit(learns_loading=True)
    loading: Part | None = fit.parts[-1]
    if not (landing.stops or (fit.parts[-1].is_told_apart and fit.parts[-1].differs)):
        fit, loading = landing.fit(learns_loading=False), None
    roads = [
        RoadEstimate(road, landing.trips[road], landing.in_file[road], part)
        for road, part in zip(landing.roads, fit.parts, strict=False)
    ]
    roads.sort(key=lambda each: (natural_order(each.road.place), each.road.way != OUT))
    return LandingRoads(roads, loading, landing.outliers(fit), len(landing.stops))
