"""Where each truck was last seen, and what is worth knowing of it there. It is for the map."""

from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from haulboard.desk.board.fleet import TruckRow
from haulboard.desk.desk import Desk
from haulboard.desk.tracking.notices import running_behind, standing_still
from haulboard.engine.model.workday import MINUTE
from haulboard.engine.tracking.fixes import Sighting

_LONG_UNSEEN = 30 * MINUTE


class Look(StrEnum):
    """Most pressing first."""

    DOWN = "down"
    STANDING = "standing"
    LATE = "late"
    BEHIND = "behind"
    UNSEEN = "unseen"
    LOADED = "loaded"
    EMPTY = "empty"


class Whereabouts(NamedTuple):
    """`minutes` is how long it has stood or been unseen, or how late or far behind it is."""

    truck: TruckRow
    seen: Sighting
    look: Look
    minutes: int = 0


class Sightings(NamedTuple):
    """What the trackers say, by truck."""

    latest: dict[str, Sighting]
    standing: set[str]
    minutes_behind: dict[str, int]

    def of(self, truck: TruckRow, now: datetime) -> Whereabouts | None:
        """None if it has no position, or its driver has gone home."""
        if (seen := self.latest.get(truck.name)) is None:
            return None
        is_unseen = now - seen.at >= _LONG_UNSEEN
        if truck.down:
            return Whereabouts(truck, seen, Look.DOWN)
        if truck.name in self.standing:
            return Whereabouts(truck, seen, Look.STANDING, (now - seen.since) // MINUTE)
        if truck.late_minutes:
            return Whereabouts(truck, seen, Look.LATE, truck.late_minutes)
        if behind := self.minutes_behind.get(truck.name):
            return Whereabouts(truck, seen, Look.BEHIND, behind)
        if is_unseen and truck.state == "off":
            return None
        if is_unseen:
            return Whereabouts(truck, seen, Look.UNSEEN, (now - seen.at) // MINUTE)
        is_loaded = truck.state == "waiting" or (truck.state == "out" and seen.is_loaded)
        return Whereabouts(truck, seen, Look.LOADED if is_loaded else Look.EMPTY)


def read_sightings(desk: Desk) -> Sightings:
    snapshot = desk.snapshot()
    return Sightings(
        dict(snapshot.sightings),
        {truck for truck, _ in standing_still(snapshot)},
        {truck: haul.behind for truck, haul in running_behind(snapshot).items()},
    )
