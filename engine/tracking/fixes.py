"""Fixes, which are a tracker's positions, and which of them can be believed."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import pairwise
from typing import NamedTuple, Protocol

from haulboard.engine.parameters import TRACKING

METRES_A_DEGREE = 111_195
_SINCE_1970 = re.compile(r"(1\d{9})(?:\d{3}|\.\d+)?")
# A run of fixes may follow on from any of so many before it.
_RUNS_COMPARED = 30


class Point(Protocol):
    """Anything that lies somewhere, in degrees."""

    @property
    def lat(self) -> float: ...
    @property
    def lon(self) -> float: ...


class Fix(NamedTuple):
    """Where a truck was at one moment."""

    at: datetime
    lat: float
    lon: float


@dataclass(frozen=True, slots=True)
class Sighting:
    """A truck's last fix that can be believed, and what its track says of it."""

    at: datetime
    lat: float
    lon: float
    # Since when it has been at this place, or has stood on this spot.
    since: datetime
    is_loaded: bool = False
    # It stood empty at a base then, so later fixes change nothing before that.
    settled: datetime | None = None

    @property
    def minutes_there(self) -> float:
        return (self.at - self.since).total_seconds() / 60


def exact_moment(written: str) -> datetime | None:
    """A time that needs no zone: ISO with an offset, or seconds or milliseconds since 1970.

    Any year will do, since a tracker's date may be far out.
    """
    with suppress(ValueError, OverflowError):
        if since_1970 := _SINCE_1970.fullmatch(written):
            return datetime.fromtimestamp(int(since_1970[1]), UTC)
        if (moment := datetime.fromisoformat(written)).tzinfo:
            return moment.astimezone(UTC).replace(microsecond=0)
    return None


def metres(one: Point, other: Point) -> float:
    """As the crow flies. Over a day's drive the earth is flat enough."""
    east = (one.lon - other.lon + 180) % 360 - 180
    east *= math.cos(math.radians((one.lat + other.lat) / 2))
    return math.hypot(one.lat - other.lat, east) * METRES_A_DEGREE


def minutes_between(first: Fix, second: Fix) -> float:
    return (second.at - first.at).total_seconds() / 60


def is_on_earth(fix: Point) -> bool:
    """A tracker that sees no satellites says 0, 0."""
    return abs(fix.lat) <= 90 and abs(fix.lon) <= 180 and abs(fix.lat) + abs(fix.lon) > 0.01


def _is_possible(first: Fix, second: Fix) -> bool:
    reach = TRACKING.top_speed * minutes_between(first, second) + TRACKING.jitter_m
    return metres(first, second) <= reach


def _runs(fixes: Sequence[Fix]) -> list[list[Fix]]:
    """Cut at each jump, and at each gap, after which a wild fix would pass for a true one."""
    runs = [[fixes[0]]]
    for first, second in pairwise(fixes):
        if minutes_between(first, second) > TRACKING.gap_minutes or not _is_possible(first, second):
            runs.append([])
        runs[-1].append(second)
    return runs


def _without_jumps(fixes: list[Fix]) -> list[Fix]:
    """The chain of runs that keeps the most fixes, where a jump costs as much as several."""
    if all(_is_possible(*hop) for hop in pairwise(fixes)):
        return fixes
    runs = _runs(fixes)
    # For each run, the worth of the best chain that ends in it, and the run before it there.
    chains: list[tuple[int, int]] = []
    for index, run in enumerate(runs):
        joins = [(0, -1)]
        for before in range(max(0, index - _RUNS_COMPARED), index):
            cost = 0 if _is_possible(runs[before][-1], run[0]) else TRACKING.fixes_worth_a_jump
            joins.append((chains[before][0] - cost, before))
        worth, before = max(joins)
        chains.append((worth + len(run), before))
    index, kept = max(range(len(runs)), key=lambda each: chains[each][0]), list[Fix]()
    while index >= 0:
        kept[:0], index = runs[index], chains[index][1]
    return kept


def believable(fixes: Iterable[Fix]) -> list[Fix]:
    """In order of time, and no more than one in each minute."""
    by_minute: dict[float, Fix] = {}
    for fix in _without_jumps(sorted(filter(is_on_earth, fixes))):
        by_minute.setdefault(fix.at.timestamp() // 60, fix)
    return list(by_minute.values())
