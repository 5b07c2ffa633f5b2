"""What the board says of the trucks' positions. That a tracker is silent is no news."""

from collections.abc import Iterator

from haulboard.desk.desk import Snapshot
from haulboard.desk.tracking.keeping import Shifts
from haulboard.engine.day.hauls import Haul
from haulboard.engine.day.reports import mill_name
from haulboard.engine.model.workday import HOUR, clock
from haulboard.engine.tracking.fences import Fences, fences_of
from haulboard.engine.tracking.fixes import Sighting, metres
from haulboard.engine.tracking.progress import is_stranded

# A truck that is on no trip, and has not been heard for this long, has been switched off.
_STILL_THERE = HOUR / 2


def _may_be_at_a_place(fences: Fences, truck: str, haul: Haul | None) -> bool:
    """One that is not on the map."""
    if haul:
        return haul.landing not in fences.landings or haul.mill not in fences.bases
    return fences.yard.group_of[truck].base not in fences.bases


def _whereabouts(fences: Fences, seen: Sighting) -> str:
    nearest = min(fences.every, key=lambda fence: metres(fence, seen))
    km = metres(nearest, seen) / 1000
    distance = fences.yard.units.distance.text(km, ",.0f" if km >= 5 else ".1f")
    return f"{distance} from {mill_name(nearest.name)}"


def standing_still(snapshot: Snapshot) -> Iterator[tuple[str, str]]:
    """Each truck that may be in trouble, with a sentence."""
    yard, day, now = snapshot.yard, snapshot.day, snapshot.now
    hours = Shifts(yard)
    for truck, seen in snapshot.sightings.items():
        fences, haul = fences_of(yard), day.out(truck)
        if truck not in yard.group_of or not is_stranded(fences, seen) or day.down(truck, now):
            continue
        is_at_work = hours.is_on(truck, now) and now - seen.at <= _STILL_THERE
        is_unheard = day.heard.get((truck, None), seen.at) <= seen.at
        if (is_at_work or (haul and is_unheard)) and not _may_be_at_a_place(fences, truck, haul):
            since = clock(yard, seen.since, now)
            yield truck, f"{truck} has stood still since {since}, {_whereabouts(fences, seen)}."


def running_behind(snapshot: Snapshot) -> dict[str, Haul]:
    """By truck, the trips that will be late, and are not yet. The latest comes first."""
    least = max(1, snapshot.yard.late_after_minutes)
    hauls = filter(None, map(snapshot.day.out, snapshot.sightings))
    behind = [each for each in hauls if each.behind >= least and each.due >= snapshot.now]
    return {each.truck: each for each in sorted(behind, key=lambda each: -each.behind)}
