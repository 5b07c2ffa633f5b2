"""How fast a loader or the crane works. Only a queue shows it: an idle crane looks slow."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from statistics import fmean, median

from haulboard.engine.day.hauls import Visit
from haulboard.engine.day.history import PastTrip
from haulboard.engine.model.calendar import holds_on
from haulboard.engine.model.workday import DAY, MINUTE
from haulboard.engine.model.yard import Hours, Yard
from haulboard.engine.statistics.intervals import lower_limit
from haulboard.engine.text.times import DAY_MINUTES

QUEUEING, WORKING = "queueing", "working"
_FEWEST_HOURS = 3
# A turn this many times the usual one, and over an hour, was a stoppage or the night.
_STOPPAGE = 4

# When a truck joined the queue, and when it was done, if that was reported.
Stay = tuple[datetime, datetime | None]
# When a truck was done, and the minutes since the one before it was.
Turn = tuple[datetime, float]


@dataclass(frozen=True)
class Rate:
    """Loads an hour. `basis` says which hours count: those with a queue, or all with a load."""

    hours: int
    basis: str = QUEUEING
    mean: float | None = None
    lower_limit: float | None = None
    reason: str | None = None


def _queued_turns(stays: Iterable[Stay]) -> list[Turn]:
    """The turns of trucks that were already waiting when the one before was done."""
    stays = list(stays)
    done = sorted((end, start) for start, end in stays if end)
    unreported = sorted(start for start, end in stays if not end)
    turns = []
    for (end_before, start_before), (end, start) in pairwise(done):
        first, last = sorted((start_before, start))
        # A truck that came between them and was never reported took a turn as well.
        if start < end_before and bisect_left(unreported, first) == bisect_right(unreported, last):
            turns.append((end, (end - end_before) / MINUTE))
    longest = max(60, _STOPPAGE * median(minutes for _, minutes in turns)) if turns else 0
    return [turn for turn in turns if turn[1] <= longest]


def _hourly(turns: Iterable[Turn]) -> list[float]:
    """The rate in each hour of work, with the idle time between turns cut out."""
    rates, loads, minutes = [], 0, 0.0
    for _, length in turns:
        loads, minutes = loads + 1, minutes + length
        if minutes >= 60:
            rates.append(60 * loads / minutes)
            loads, minutes = 0, 0
    return rates


def _rate(rates: Sequence[float], basis: str) -> Rate:
    if len(rates) < _FEWEST_HOURS:
        reason = f"needs {_FEWEST_HOURS} hours of {basis}, and has {len(rates)}"
        return Rate(len(rates), basis, reason=reason)
    return Rate(len(rates), basis, fmean(rates), lower_limit(rates))


def _seen_unloaded(load: PastTrip | Visit) -> datetime | None:
    """A load whose arrival was assumed took a turn, but nobody knows if it queued for it."""
    return None if isinstance(load, PastTrip) and load.arrival_assumed else load.unloaded


def unloading_rate(
    trips: Iterable[PastTrip | Visit], within: tuple[Yard, Hours] | None = None
) -> Rate:
    """Of one crane, all day or within one of a yard's windows."""
    loads = (each for each in trips if isinstance(each, Visit) or not each.empty)
    stays = [(load.arrived, _seen_unloaded(load)) for load in loads]
    if not any(end for _, end in stays):
        return Rate(0, reason="no trip has an unloaded time")
    turns = _queued_turns(stays)
    if within:
        turns = [turn for turn in turns if _falls_in(turn[0], *within)]
    return _rate(_hourly(turns), QUEUEING)


def _falls_in(moment: datetime, yard: Yard, hours: Hours) -> bool:
    local = moment.astimezone(yard.zone)
    days_back, minutes = divmod(local.hour * 60 + local.minute - hours.start, DAY_MINUTES)
    opened = local.date() + days_back * DAY
    return minutes < hours.end - hours.start and holds_on(yard, [hours], opened)


def loading_rate(
    trips: Sequence[PastTrip], reached: Callable[[PastTrip], datetime] | None = None
) -> Rate:
    """Of one landing's loader. With too little queueing it is the rate at which trucks came.

    Nobody reports reaching a landing. Unless `reached` says when a trip did, the way out is taken
    to be as long as the way home.
    """
    loaded = [(trip, trip.loaded) for trip in trips if trip.loaded]
    if not loaded:
        return Rate(0, reason="no trip has a loaded time")
    way_out = MINUTE * min(
        median((trip.arrived - at) / MINUTE for trip, at in loaded),
        median((at - trip.departed) / MINUTE for trip, at in loaded),
    )
    stays = (
        (reached(trip) if reached else trip.departed + way_out, trip.loaded)
        for trip in trips
        if not trip.empty
    )
    queued = _rate(_hourly(_queued_turns(stays)), QUEUEING)
    if queued.mean is not None:
        return queued
    by_hour = Counter(at.timestamp() // 3600 for _, at in loaded)
    return _rate(list(by_hour.values()), WORKING)
