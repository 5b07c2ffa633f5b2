"""Trips that can't be true, or that stand out. Each is flagged; none goes quietly."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from operator import attrgetter

from haulboard.engine.day.history import PastTrip
from haulboard.engine.yard.workday import DAY


@dataclass(frozen=True, slots=True)
class Flag:
    """`kind` is impossible, unfinished, repeated, disturbed, empty, overlapping or outlier."""

    trip: PastTrip
    kind: str
    reason: str
    # Whether its round trip still counts in the intervals.
    counted: bool = False


def out_of_order(trip: PastTrip) -> tuple[str, str] | None:
    """The first time that can't be right, and why."""
    if trip.arrived < trip.departed:
        return "arrived", "it arrives before it leaves"
    if trip.loaded and not trip.departed <= trip.loaded <= trip.arrived:
        return "loaded", "it is loaded before it leaves, or after it arrives"
    if trip.unloaded and trip.unloaded < trip.arrived:
        return "unloaded", "it is unloaded before it arrives"
    return None


def _left_out(trip: PastTrip, before: PastTrip | None) -> Flag | None:
    if trip.arrived < trip.departed:
        return Flag(trip, "impossible", "it arrives before it leaves")
    if trip.arrived == trip.departed:
        return Flag(trip, "impossible", "it took no time")
    if trip.arrived - trip.departed > DAY:
        return Flag(trip, "impossible", "it took more than a day")
    if before and (before.departed, before.arrived) == (trip.departed, trip.arrived):
        return Flag(trip, "repeated", "the same trip is listed twice")
    if trip.disturbed:
        return Flag(trip, "disturbed", "the truck was diverted or broke down")
    return None


def screen(trips: Iterable[PastTrip]) -> tuple[list[PastTrip], list[Flag]]:
    """The trips whose round trips count, in the order of leaving, and the flags."""
    kept, flags = [], []
    latest: dict[str, PastTrip] = {}
    for trip in sorted(trips, key=attrgetter("departed")):
        before = latest.get(trip.truck) if trip.truck else None
        if flag := _left_out(trip, before):
            flags.append(flag)
            continue
        if fault := out_of_order(trip):
            flags.append(Flag(trip, "impossible", f"{fault[1]}; that time is not used", True))
            trip = replace(trip, loaded=None, unloaded=None)
        elif before and trip.departed < before.arrived:
            flags.append(Flag(trip, "overlapping", "the truck was not back yet", True))
        latest[trip.truck] = trip
        kept.append(trip)
    return kept, flags
