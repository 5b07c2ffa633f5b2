"""Stops that nobody saw: where a truck can have been while its tracker was silent."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from datetime import datetime
from operator import attrgetter

from haulboard.engine.model.workday import MINUTE
from haulboard.engine.parameters import TRACKING
from haulboard.engine.tracking.fences import Fence
from haulboard.engine.tracking.fixes import metres, minutes_between
from haulboard.engine.tracking.stays import (
    Stay,
    Track,
    is_standing,
    left_before,
    reached_after,
    speed_along,
)

_AT = attrgetter("at")


def hops_between(track: Track, start: datetime, end: datetime, minutes: float) -> Iterator[int]:
    """The fixes after which the next took at least so long, as far as that was in this time."""
    fixes = track.fixes
    first = max(0, bisect_right(fixes, start, key=_AT) - 1)
    for index in range(first, min(bisect_left(fixes, end, key=_AT), len(fixes) - 1)):
        if min(end, fixes[index + 1].at) - max(start, fixes[index].at) >= minutes * MINUTE:
            yield index


def hidden_stay(track: Track, index: int, fence: Fence, least_minutes: float) -> Stay | None:
    """A stop of at least so long between that fix and the next, if the drive leaves time for it."""
    fixes = track.fixes
    before, after = fixes[index], fixes[index + 1]
    is_at_an_end = min(fence.metres_from(before), fence.metres_from(after)) == 0
    was_parked = index > 0 and is_standing(fixes[index - 1], before)
    if was_parked and not is_at_an_end and metres(before, after) < TRACKING.stray_m:
        return None
    ways = fixes[max(0, index - 6) : index + 1][::-1], fixes[index + 1 : index + 7]
    speed = max(map(speed_along, ways)) * TRACKING.unseen_haste
    drive = (fence.metres_from(before) + fence.metres_from(after)) / speed
    spare = minutes_between(before, after) - drive
    if spare < least_minutes or (spare > TRACKING.longest_hidden_minutes and not is_at_an_end):
        return None
    reached = before.at if not fence.metres_from(before) else reached_after(fence, fixes, index)
    left = after.at if not fence.metres_from(after) else left_before(fence, fixes, index + 1)
    reached, left = min(reached, after.at), max(left, before.at)
    if left < reached:
        reached = left = left + round((reached - left) / MINUTE / 2) * MINUTE
    off = min(metres(fence, before), metres(fence, after))
    return Stay(fence, reached, left, (left - reached) / MINUTE, metres_off=off, is_seen=False)
