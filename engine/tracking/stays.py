"""A truck's track: its fixes, and each time that it was within a place's fence."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise

from haulboard.engine.model.roads import YARD
from haulboard.engine.model.workday import MINUTE
from haulboard.engine.parameters import TRACKING
from haulboard.engine.tracking.fences import Fence, Fences, Site
from haulboard.engine.tracking.fixes import Fix, Point, believable, metres, minutes_between

# A truck's speed next to a gap is taken from so many fixes.
_FIXES_FOR_SPEED = 6


@dataclass(frozen=True, slots=True)
class Stay:
    """A time within a fence, whether the truck stopped there or drove through."""

    fence: Fence
    reached: datetime
    # None while it is still there.
    left: datetime | None
    # From `reached` to `left`, or to the last fix.
    minutes: float
    # Those of them in which it was seen to stand.
    stood: float = 0
    # From the place's middle to the middle fix.
    metres_off: float = 0
    turned_back: bool = False
    # False for a stay that a gap in the fixes must have held.
    is_seen: bool = True

    @property
    def until(self) -> datetime:
        return self.reached + self.minutes * MINUTE

    def lasted(self, minutes: float) -> bool:
        """Whether it was a stop of that length. Many trackers go quiet once they stand."""
        return self.stood >= minutes or (self.stood > 0 and self.minutes >= 2 * minutes)


@dataclass(frozen=True)
class Track:
    """The fixes that can be believed, and the stays, both in order of time."""

    fences: Fences
    truck: str
    fixes: list[Fix]
    stays: list[Stay]

    @classmethod
    def of(cls, fences: Fences, truck: str, fixes: Iterable[Fix]) -> "Track":
        """The fixes may come in any order."""
        kept, home = believable(fixes), fences.yard.group_of[truck].home
        stays = [
            _stay(fence, kept, inside)
            for fence, inside in _passages(fences, kept)
            if fence.site is not Site.BASE or fence.name in (home, YARD)
        ]
        return cls(fences, truck, kept, sorted(stays, key=lambda a: (a.reached, a.metres_off)))


def _has_left(fence: Fence, outside: Sequence[Fix]) -> bool:
    """One stray fix is no departure, unless it is further off than any stray."""
    return len(outside) > 1 or any(fence.metres_from(a) > TRACKING.stray_m for a in outside)


def _passages(fences: Fences, fixes: Sequence[Fix]) -> Iterator[tuple[Fence, range]]:
    """Each with the fixes from the first within the fence to the last near it."""
    near: dict[Fence, range] = {}
    for index, fix in enumerate(fixes):
        for fence in fences.near(fix):
            distance = metres(fence, fix)
            if distance > (fence.outer_radius if fence in near else fence.radius):
                continue
            near[fence] = range(near[fence].start if fence in near else index, index + 1)
        for fence, inside in list(near.items()) if near else ():
            if inside.stop <= index and _has_left(fence, fixes[inside.stop : index + 1]):
                yield fence, near.pop(fence)
    yield from near.items()


def is_standing(first: Fix, second: Fix) -> bool:
    return metres(first, second) < TRACKING.standing_m


def speed_along(fixes: Sequence[Fix]) -> float:
    """Metres a minute as the crow flies, from the first fix on until a gap or a stop."""
    last = fixes[0]
    for fix in fixes[1:_FIXES_FOR_SPEED]:
        if abs(minutes_between(last, fix)) > TRACKING.gap_minutes or is_standing(last, fix):
            break
        last = fix
    if last is fixes[0]:
        return TRACKING.usual_speed
    speed = metres(fixes[0], last) / abs(minutes_between(fixes[0], last))
    return max(speed, TRACKING.usual_speed / 3)


def _drive(place: Point, fixes: Sequence[Fix]) -> float:
    """Minutes between a place and the first of the fixes that lead away from it."""
    return round(metres(place, fixes[0]) / speed_along(fixes))


def reached_after(place: Point, fixes: Sequence[Fix], index: int) -> datetime:
    """When a truck that drove on from that fix would have been at the place."""
    before = fixes[max(0, index - _FIXES_FOR_SPEED) : index + 1]
    return fixes[index].at + max(1, _drive(place, before[::-1])) * MINUTE


def left_before(place: Point, fixes: Sequence[Fix], index: int) -> datetime:
    """When a truck must have left the place, to be at that fix."""
    after = fixes[index : index + _FIXES_FOR_SPEED]
    return fixes[index].at - max(1, _drive(place, after)) * MINUTE


def _last_within(fence: Fence, fixes: Sequence[Fix], inside: range) -> Fix:
    """Or the last at which it stood, if that was just outside."""
    index = inside[-1]
    while fence.metres_from(fixes[index]) and not is_standing(fixes[index - 1], fixes[index]):
        index -= 1
    return fixes[index]


def _stay(fence: Fence, fixes: Sequence[Fix], inside: range) -> Stay:
    first, last = fixes[inside[0]], fixes[inside[-1]]
    reached, left, turned_back = first.at, None, False
    if inside.start and minutes_between(fixes[inside.start - 1], first) > 2:
        reached = min(reached, reached_after(first, fixes, inside.start - 1))
    if _has_left(fence, after := fixes[inside.stop : inside.stop + 2]):
        left = _last_within(fence, fixes, inside).at
        if minutes_between(last, after[0]) > 2:
            left = max(left, left_before(last, fixes, inside.stop))
        if inside.start:
            ends = fixes[inside.start - 1], after[0]
            turned_back = metres(*ends) < max(metres(fence, each) for each in ends)
    hops = (hop for hop in pairwise(fixes[inside.start : inside.stop]) if is_standing(*hop))
    # Across a gap it may have gone on and come back, so only a little of that is sure.
    stood = sum(a for hop in hops if (a := minutes_between(*hop)) <= TRACKING.gap_minutes)
    minutes = ((left or last.at) - reached) / MINUTE
    middle = fixes[inside[len(inside) // 2]]
    return Stay(fence, reached, left, minutes, stood, metres(fence, middle), turned_back)
