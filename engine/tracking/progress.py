"""Where a truck was last seen, and when that has it at its mill."""

from collections.abc import Mapping
from datetime import datetime

from haulboard.engine.day.hauls import Haul, haul_legs, haul_route
from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.model.workday import MINUTE
from haulboard.engine.parameters import TRACKING
from haulboard.engine.tracking.fences import Fence, Fences
from haulboard.engine.tracking.fixes import Sighting, metres, minutes_between
from haulboard.engine.tracking.stays import Track
from haulboard.engine.tracking.trips import TrackedTrip

_SETTLED_AFTER = 15 * MINUTE


def sighting_of(track: Track, trip: TrackedTrip) -> Sighting:
    """`trip` is the track's last."""
    last = first = track.fixes[-1]
    for fix in reversed(track.fixes):
        if metres(fix, last) > TRACKING.jitter_m:
            break
        # A truck that leaves coverage often comes back into it at the same spot.
        if first is last and minutes_between(fix, last) > TRACKING.gap_minutes:
            break
        first = fix
    since = min([first.at, *(stay.reached for stay in track.stays if stay.left is None)])
    is_loaded = bool(trip.landing and trip.landing.until < last.at)
    settled = None
    if trip.is_waiting and trip.origin and trip.origin.minutes > 2 * _SETTLED_AFTER / MINUTE:
        settled = last.at - _SETTLED_AFTER
    return Sighting(last.at, last.lat, last.lon, since, is_loaded, settled)


def _share_to_go(seen: Sighting, start: Fence | None, end: Fence) -> float | None:
    if start is None:
        return None
    behind, ahead = start.metres_from(seen), end.metres_from(seen)
    return ahead / (behind + ahead) if ahead else 0


def expected_arrival(fences: Fences, haul: Haul, seen: Sighting) -> datetime | None:
    """With the rest of its trip at the usual pace. None if the map lacks a place that it needs."""
    legs, landing = haul_legs(fences.yard, haul), fences.landings.get(haul.landing)
    if landing is None:
        return None
    if haul.loaded or seen.is_loaded:
        mill = fences.bases.get(haul.mill)
        share = _share_to_go(seen, landing, mill) if mill else None
        minutes = None if share is None else share * legs.back
    elif metres(landing, seen) <= landing.outer_radius:
        minutes = max(0, legs.loading - seen.minutes_there) + legs.back
    else:
        share = _share_to_go(seen, fences.bases.get(haul_route(fences.yard, haul).origin), landing)
        minutes = None if share is None else share * legs.out + legs.loading + legs.back
    return None if minutes is None else seen.at + minutes * MINUTE


def minutes_behind(fences: Fences, haul: Haul, seen: Sighting) -> int:
    """In whole steps, so that a bend in the road moves nothing. Below 0, it is ahead.

    A time that the driver radioed holds until the truck can no longer make it.
    """
    if seen.at < haul.heard_at or (expected := expected_arrival(fences, haul, seen)) is None:
        return 0
    steps = (expected - haul.due) / MINUTE / TRACKING.due_step_minutes
    if abs(steps) < 1 or (haul.radioed and seen.at <= haul.due):
        return 0
    return round(steps) * TRACKING.due_step_minutes


def with_progress(fences: Fences, day: DaySoFar, seen: Mapping[str, Sighting]) -> DaySoFar:
    """The day with each truck that is out due when its last position says."""
    hauls = ((truck, day.out(truck)) for truck in seen)
    behind = {truck: minutes_behind(fences, haul, seen[truck]) for truck, haul in hauls if haul}
    if not any(behind.values()):
        return day
    day = day.copy()
    for truck, minutes in behind.items():
        if minutes:
            haul = day.latest[truck]
            haul.due, haul.behind = haul.due + minutes * MINUTE, minutes
            # What held it up until then is in that time, and so is a break at the landing.
            haul.heard_at = seen[truck].at
            haul.radioed |= seen[truck].is_loaded and minutes > 0
    return day


def watched_until(
    fences: Fences, seen: Mapping[str, Sighting], now: datetime
) -> dict[str, datetime]:
    """For each truck, until when its tracker would have seen it come or go."""
    return {
        truck: now if now - each.at <= TRACKING.gap_minutes * MINUTE else each.at
        for truck, each in seen.items()
        if truck in fences.yard.group_of and fences.has_every_base_of(truck)
    }


def is_stranded(fences: Fences, seen: Sighting) -> bool:
    """Whether it has stood for long away from any place, and from any queue outside one."""
    return seen.minutes_there >= TRACKING.stranded_minutes and all(
        fence.metres_from(seen) > TRACKING.queue_m for fence in fences.every
    )
