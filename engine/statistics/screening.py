"""Trips that can't be true, or that stand out. Each is flagged; none goes quietly."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import tzinfo
from operator import attrgetter
from statistics import median

from haulboard.engine.day.history import PastTrip
from haulboard.engine.model.roads import Route
from haulboard.engine.model.workday import DAY, HOUR
from haulboard.engine.model.yard import Yard
from haulboard.engine.statistics.intervals import Interval

# Their time says nothing of the landing, but they brought a load and took a turn at the crane.
STILL_DELIVERED = ("disturbed", "overnight", "assumed", "from home")
# A trip that is out in the small hours, and this much longer than the others, had a night in it.
_NIGHT_MINUTES = 240
_LONG_TRIP_MINUTES = 360


@dataclass(frozen=True, slots=True)
class Flag:
    """`kind` is impossible, unfinished, repeated, empty, overlapping, outlier or as above."""

    trip: PastTrip
    kind: str
    reason: str
    # Whether its round trip still counts in the intervals.
    counted: bool = False


def repeated(trip: PastTrip) -> Flag:
    return Flag(trip, "repeated", "the same trip is listed twice")


def outlier(trip: PastTrip, minutes: float, usual: Interval) -> Flag:
    """`minutes` are those of the trip, or of the part of it that stands out."""
    return Flag(
        trip, "outlier", f"{minutes:.0f} min; {usual[0]:.0f} to {usual[1]:.0f} is usual", True
    )


def out_of_order(trip: PastTrip) -> tuple[str, str] | None:
    """The first time that can't be right, and why."""
    if trip.arrived < trip.departed:
        return "arrived", "it arrives before it leaves"
    if trip.loaded and not trip.departed <= trip.loaded <= trip.arrived:
        return "loaded", "it is loaded before it leaves, or after it arrives"
    if trip.unloaded and trip.unloaded < trip.arrived:
        return "unloaded", "it is unloaded before it arrives"
    return None


def _left_out(trip: PastTrip, has_mills: bool) -> Flag | None:
    if trip.arrived < trip.departed:
        return Flag(trip, "impossible", "it arrives before it leaves")
    if trip.assumed:
        return Flag(trip, "assumed", "nobody saw it leave")
    if trip.arrival_assumed:
        return Flag(trip, "assumed", "nobody saw it arrive")
    if trip.arrived == trip.departed:
        return Flag(trip, "impossible", "it took no time")
    if trip.arrived - trip.departed > DAY:
        return Flag(trip, "impossible", "it took more than a day")
    if trip.disturbed:
        return Flag(trip, "disturbed", "it was diverted, broke down or was parked out overnight")
    if trip.home and not has_mills:
        return Flag(trip, "from home", "it left from home, not from the yard")
    return None


def _parked_out(trips: Sequence[PastTrip], yard: Yard | None, zone: tzinfo) -> set[int]:
    """The ids of such trips. The log knows its own; these may be from a file."""

    def has_a_night(trip: PastTrip) -> bool:
        left, back = trip.departed.astimezone(zone), trip.arrived.astimezone(zone)
        return left.date() != back.date() or (left - 3 * HOUR).date() != (back - 3 * HOUR).date()

    suspects = {id(t): t for t in trips if t.minutes > _NIGHT_MINUTES and has_a_night(t)}
    by_day: defaultdict[Route, list[float]] = defaultdict(list)
    for trip in trips if suspects else ():
        if id(trip) not in suspects:
            by_day[trip.route(yard)._replace(product=None)].append(trip.minutes)
    medians = {route: median(minutes) for route, minutes in by_day.items()}

    def usual(trip: PastTrip) -> float:
        route = trip.route(yard)._replace(product=None)
        if route in medians:
            return medians[route]
        return legs.to_gate if (legs := trip.legs(yard)) else _LONG_TRIP_MINUTES

    return {key for key, trip in suspects.items() if trip.minutes > usual(trip) + _NIGHT_MINUTES}


def screen(
    trips: Iterable[PastTrip], yard: Yard | None, zone: tzinfo, has_mills: bool = False
) -> tuple[list[PastTrip], list[Flag]]:
    """The trips whose times count, in the order of leaving, and the flags."""
    sound, flags = [], []
    before = None
    for trip in sorted(trips, key=attrgetter("departed", "truck", "arrived")):
        key = trip.truck, trip.departed, trip.arrived
        if trip.truck and key == before:
            flags.append(repeated(trip))
        elif flag := _left_out(trip, has_mills):
            flags.append(flag)
        else:
            sound.append(trip)
        before = key
    kept, parked = [], _parked_out(sound, yard, zone)
    latest: dict[str, PastTrip] = {}
    for trip in sound:
        if id(trip) in parked:
            flags.append(Flag(trip, "overnight", "it was parked out overnight"))
            continue
        if fault := out_of_order(trip):
            flags.append(Flag(trip, "impossible", f"{fault[1]}; that time is not used", True))
            trip = replace(trip, loaded=None, unloaded=None)
        elif trip.truck and trip.truck in latest and trip.departed < latest[trip.truck].arrived:
            flags.append(Flag(trip, "overlapping", "the truck was not back yet", True))
        latest[trip.truck] = trip
        kept.append(trip)
    return kept, flags
