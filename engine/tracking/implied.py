"""The reports that a truck's trips imply."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.so_far import has_no_night
from haulboard.engine.model.roads import YARD, Lane
from haulboard.engine.model.workday import MINUTE
from haulboard.engine.parameters import TRACKING
from haulboard.engine.tracking.outranking import outranked
from haulboard.engine.tracking.stays import Track
from haulboard.engine.tracking.trips import BoundFor, TrackedTrip, trips_of


def tracked_reports(
    track: Track, known: Sequence[Report] = (), bound_for: BoundFor = lambda at: None
) -> list[Report]:
    """What the track adds to the truck's `known` reports, in order of time."""
    seen = reports_of(track, trips_of(track, known, bound_for), known)
    return list(outranked(track.fences.yard, seen, known).values())


def reports_of(
    track: Track, trips: Sequence[TrackedTrip], known: Sequence[Report] = ()
) -> list[Report]:
    """Each stop at a landing is a diversion here, until it is found to be where it was sent.

    A departure that is off the board may lack its mill and its product.
    """
    reports: list[Report] = []
    for trip in trips:
        if not trip.is_waiting:
            reports += _departure(track, trip, [*known, *reports])
            reports += _on_the_way(track, trip)
    return [replace(each, tracked=True) for each in reports]


def _departure(track: Track, trip: TrackedTrip, earlier: Sequence[Report]) -> Iterator[Report]:
    yard, landing, origin = track.fences.yard, trip.landing, trip.origin
    group, at, lane = yard.group_of[track.truck], trip.since, trip.sent
    if landing:
        start = origin.fence.name if origin else group.base
        out = round(yard.roads.to_landing(start, landing.fence.name).minutes) * MINUTE
        if origin is None or landing.reached - at - out > TRACKING.longest_hidden_minutes * MINUTE:
            # Nobody saw it leave: its tracker was off, or it spent the night off the map.
            if landing.reached <= track.fixes[0].at and not trip.mill:
                return
            at, origin, lane = landing.reached - out, None, None
            at = max([at, *(a.at + MINUTE for a in earlier if a.at <= trip.since and _ends(a))])
    elif origin is None:
        return
    if lane is None and landing and (landing.is_seen or trip.mill or trip.is_vouched_for):
        lane = Lane(landing.fence.name, trip.mill.fence.name if trip.mill else "")
    if lane is None:
        return
    arrived = max((each.at for each in earlier if _ends(each) and each.at <= at), default=None)
    is_first = arrived is None or not has_no_night(yard, arrived, at)
    is_at_a_mill = origin is None or origin.fence.name in yard.mill_names
    is_from_home = (origin is None or origin.fence.name == group.home) and (
        is_first or not is_at_a_mill
    )
    home = group.home if is_from_home else None
    if origin and is_first and origin.fence.name not in (YARD, group.home):
        home = origin.fence.name
    mill = (lane.mill or None) if yard.is_region else None
    yield Report(
        Event.DEPART, at, track.truck, lane.landing, product=lane.product, home=home, mill=mill
    )


def _ends(report: Report) -> bool:
    return report.event is Event.ARRIVE


def _on_the_way(track: Track, trip: TrackedTrip) -> Iterator[Report]:
    truck, landing = track.truck, trip.landing
    if landing:
        was_there = landing.metres_off <= landing.fence.radius
        if landing.is_seen or was_there or trip.mill:
            yield Report(Event.DIVERT, landing.reached, truck, landing.fence.name)
        is_gone = track.fixes[-1].at > landing.until and landing.fence.metres_from(track.fixes[-1])
        if landing.left and (landing.is_seen or (was_there and is_gone)):
            reached = landing.reached if landing.is_seen else None
            yield Report(Event.LOADED, landing.left, truck, time=reached)
    if trip.mill:
        mill = trip.mill.fence.name if track.fences.yard.is_region else None
        yield Report(Event.ARRIVE, trip.mill.reached, truck, mill=mill)
