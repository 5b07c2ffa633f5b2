"""The listener's source of positions: each truck's last fix, and its history where that has gaps.

A truck sends what it saw in the woods once it is back in coverage, perhaps hours later and newest
first. So a gap is asked for again and again, at ever longer intervals.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from haulboard.db.positions import fixes_of
from haulboard.desk.desk import Desk
from haulboard.desk.listening.source import News
from haulboard.desk.listening.traccar import Traccar
from haulboard.desk.messages.settings import load_settings
from haulboard.desk.reports.feed_ids import FAST_CLOCK
from haulboard.desk.tracking.feeds import trucks_by_tracker
from haulboard.desk.tracking.intake import take_fixes
from haulboard.desk.tracking.keeping import forget_old_positions, kept_since
from haulboard.desk.tracking.summary import reports_made
from haulboard.engine.day.ticket import bare
from haulboard.engine.model.workday import DAY, HOUR, MINUTE
from haulboard.engine.model.yard import Yard
from haulboard.engine.parameters import TRACKING
from haulboard.engine.refusal import Refusal
from haulboard.engine.tracking.fixes import Fix, is_on_earth

# After this long, the server may have fixes between the last one heard and the latest.
_NEXT_FIX = 1.5 * MINUTE
# A tracker may report every few seconds, but a fix a minute is all that is needed.
_SOONEST_FIX = 0.75 * MINUTE
_FIRST_WAIT, _LONGEST_WAIT, _GIVE_UP = MINUTE / 2, HOUR, DAY
# A listener that was stopped catches up on this much.
_MOST_MISSED = 7 * DAY
_NEW_DEVICES = 10 * MINUTE


class _Gap(NamedTuple):
    """A time with no fixes, and when to ask for it next."""

    start: datetime
    end: datetime
    ask_at: datetime
    wait: timedelta


@dataclass
class _Heard:
    """Of one device: the time of its newest fix, and the gaps before that."""

    until: datetime
    gaps: list[_Gap] = field(default_factory=list)


def _gaps(times: list[datetime], now: datetime, wait: timedelta) -> list[_Gap]:
    hops = pairwise(sorted(times))
    return [_Gap(a, b, now + wait, wait) for a, b in hops if b - a > TRACKING.gap_minutes * MINUTE]


class PositionSource:
    """What it remembers can all be worked out again from the store, so a kill loses nothing."""

    name = "positions"
    pause = 15.0

    def __init__(self, desk: Desk, server: Traccar) -> None:
        self._desk, self._server = desk, server
        self._heard: dict[tuple[int, str], _Heard] = {}
        self._truck_of: dict[int, str] = {}
        self._matched: tuple[Yard, datetime] | None = None
        self._missing: list[str] = []
        self._tidied: datetime | None = None

    def look(self, news: News, *, once: bool) -> None:
        desk, now = self._desk, self._desk.now()
        if self._tidied is None or abs(now - self._tidied) >= HOUR:
            forget_old_positions(desk)
            self._tidied = now
        self._match_devices(desk.snapshot().yard, now, news)
        fixes, heard = defaultdict[str, list[Fix]](list), {}
        try:
            for device, latest in self._server.latest().items():
                if truck := self._truck_of.get(device):
                    heard[device, truck] = self._ask(device, truck, latest, now, fixes[truck])
        finally:
            news.heard += reports_made(take_fixes(desk, fixes), desk.yard, desk.now())
            self._heard |= heard

    def _match_devices(self, yard: Yard, now: datetime, news: News) -> None:
        if (
            self._matched
            and self._matched[0] is yard
            and abs(now - self._matched[1]) < _NEW_DEVICES
        ):
            return
        if not (trucks := trucks_by_tracker(yard)):
            raise Refusal("no truck has a tracker. Give their ids in the yard, as trackers.")
        devices = self._server.devices().items()
        self._truck_of = {number: trucks[bare(a)] for number, a in devices if bare(a) in trucks}
        self._matched, found = (yard, now), set(self._truck_of.values())
        missing = [truck for truck in trucks.values() if truck not in found]
        if missing and missing != self._missing:
            news.notes.append(f"Traccar has no device with the tracker of {', '.join(missing)}.")
        self._missing = missing

    def _from_the_store(self, truck: str, now: datetime) -> _Heard:
        with self._desk.store.reading() as connection:
            times = [fix.at for fix in fixes_of(connection, truck, now - _GIVE_UP)]
        if times:
            gaps = _gaps([now - _GIVE_UP, *times], now, timedelta())
            return _Heard(times[-1], gaps)
        seen, oldest = self._desk.snapshot().sightings.get(truck), kept_since(self._desk.yard, now)
        return _Heard(max(seen.at if seen else now - _GIVE_UP, now - _MOST_MISSED, oldest))

    def _ask(
        self, device: int, truck: str, latest: Fix | None, now: datetime, fixes: list[Fix]
    ) -> _Heard:
        """Add what is new to `fixes`."""
        was = self._heard.get((device, truck)) or self._from_the_store(truck, now)
        due = [gap for gap in was.gaps if gap.ask_at <= now]
        heard = _Heard(was.until, [gap for gap in was.gaps if gap not in due])
        for span in _together(due):
            found = self._server.history(device, span[0].start, span[-1].end)
            for start, end, _, waited in span:
                fixes += (inside := [fix for fix in found if start < fix.at < end])
                wait = min(max(2 * waited, _FIRST_WAIT), _LONGEST_WAIT)
                left = _gaps([start, end, *(fix.at for fix in inside)], now, wait)
                heard.gaps += [gap for gap in left if now - gap.end < _GIVE_UP]
        # A fix that is dated in the future stays the server's latest, and hides those after it.
        is_sound = latest is not None and is_on_earth(latest) and latest.at <= now + FAST_CLOCK
        if latest and is_sound and latest.at - was.until <= _NEXT_FIX:
            new = [latest] if latest.at - was.until >= _SOONEST_FIX else []
        else:
            new = self._server.history(device, was.until, now + FAST_CLOCK)
        fixes += new
        times = [was.until, *(a.at for a in new if was.until < a.at <= now + FAST_CLOCK)]
        heard.until = max(times)
        heard.gaps += _gaps(times, now, _FIRST_WAIT)
        return heard


def _together(gaps: list[_Gap]) -> list[list[_Gap]]:
    """Gaps that lie close are asked for in one request."""
    spans: list[list[_Gap]] = []
    for gap in sorted(gaps):
        if not spans or gap.start - spans[-1][-1].end > HOUR:
            spans.append([])
        spans[-1].append(gap)
    return spans


def position_source(desk: Desk) -> PositionSource | None:
    url = load_settings(desk.store.path).traccar
    return PositionSource(desk, Traccar(url)) if url else None
