"""What a person or a scale says outranks the tracker, whose reports give way or make room."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta

from haulboard.engine.day.reports import SAME_ARRIVAL, Event, Report
from haulboard.engine.day.so_far import DaySoFar, follow
from haulboard.engine.day.ticket import QUICKEST
from haulboard.engine.model.workday import HOUR, MINUTE, day_of
from haulboard.engine.model.yard import Yard
from haulboard.engine.rules.routes import round_trip_minutes

_ENDS = (Event.DEPART, Event.ARRIVE)
_ON_THE_ROAD = (Event.LOADED, Event.ETA, Event.DIVERT)
# Reports of the same time are played in the log's order, which may not be the true one.
_JUST_AFTER = timedelta(seconds=1)
_FURTHEST_APART = 4 * HOUR


def _too_soon_to_be_back(yard: Yard, departure: Report) -> timedelta:
    if departure.place not in yard.landing_named:
        return SAME_ARRIVAL
    return QUICKEST * round_trip_minutes(yard, departure.place) * MINUTE


def _is_same_event(yard: Yard, tracked: Report, other: Report, story: Sequence[Report]) -> bool:
    """People report late, and now and then early, but not by a whole trip."""
    start, end = sorted((tracked.at, other.at))
    if other.event is not tracked.event or end - start > _FURTHEST_APART:
        return False
    if tracked.event is Event.DIVERT and other.place != tracked.place:
        return False
    between = [each for each in story if each.event in _ENDS and start < each.at < end]
    is_late = other.at > tracked.at
    if tracked.event is Event.DEPART and is_late:
        return not between and end - start < 2 * _too_soon_to_be_back(yard, tracked)
    if not between:
        return True
    first, *others = between
    if others or not first.tracked or first.event is tracked.event:
        return False
    if tracked.event is Event.ARRIVE:
        return is_late and other.at - first.at < _too_soon_to_be_back(yard, first)
    return tracked.event is Event.DEPART and first.at - other.at <= SAME_ARRIVAL


def same_events(
    yard: Yard, tracked: Sequence[Report], others: Sequence[Report], story: Sequence[Report] = ()
) -> dict[Report, Report]:
    """For each of a truck's tracked reports, the other that tells of the same event, if any.

    `story` has any more of its reports, which may lie between the two.
    """
    story = sorted({*tracked, *story}, key=lambda each: each.at)
    pairs = [(a, b) for a in tracked for b in others if _is_same_event(yard, a, b, story)]
    same: dict[Report, Report] = {}
    for one, other in sorted(pairs, key=lambda pair: abs(pair[0].at - pair[1].at)):
        if one not in same and other not in same.values():
            same[one] = other
    return same


def _place_of(yard: Yard, report: Report, sequence: Sequence[Report], firm: set[Report]) -> int:
    """By its time, but on the side of a tracked arrival or departure where it can be true."""
    index = next((i for i, each in enumerate(sequence) if each.at > report.at), len(sequence))
    before = sequence[index - 1] if index and sequence[index - 1] not in firm else None
    after = sequence[index] if index < len(sequence) and sequence[index] not in firm else None
    last_end = next((a.event for a in reversed(sequence[:index]) if a.event in _ENDS), None)
    # The event that it must follow, if that is about to come.
    coming = after.event if after and after.at - report.at <= SAME_ARRIVAL else None
    if report.event is Event.UNLOADED:
        if before and before.event is Event.DEPART:
            return index - (report.at - before.at < _too_soon_to_be_back(yard, before))
        return index + (coming is Event.ARRIVE)
    if report.event in _ON_THE_ROAD and (report.place or report.event is not Event.DIVERT):
        if before and before.event is Event.ARRIVE and report.at - before.at <= SAME_ARRIVAL:
            return index - 1
        return index + (coming is Event.DEPART and last_end is not Event.DEPART)
    return index


def _fitted(sequence: list[Report], firm: set[Report]) -> Iterator[tuple[Report, Report]]:
    """Each with itself at a time that keeps this order."""
    times = [each.at for each in sequence]
    movable = [index for index, each in enumerate(sequence) if each not in firm]
    for index in filter(None, movable):
        times[index] = max(times[index], times[index - 1] + _JUST_AFTER)
    for index in reversed(movable):
        if index + 1 < len(sequence):
            times[index] = min(times[index], times[index + 1] - _JUST_AFTER)
    for each, at in zip(sequence, times, strict=True):
        yield each, each if at == each.at else replace(each, at=at)


def _played(
    yard: Yard, story: list[tuple[Report, Report]], firm: set[Report]
) -> dict[Report, Report]:
    """The tracked reports that can be true, tell something new, and leave the firm ones true."""
    day, kept = DaySoFar(day_of(yard, story[0][1].at)), dict[Report, Report]()
    last_end: Report | None = None
    for was, report in story:
        haul = day.out(str(report.truck))
        if was not in firm and report.event is Event.DIVERT and haul:
            if haul.landing == report.place:
                continue
        elif was not in firm and report.event is Event.LOADED and haul and haul.loaded:
            continue
        if follow(yard, day, report) is None:
            if report.event in _ENDS:
                last_end = None if was in firm else was
            if was not in firm:
                kept[was] = report
        elif was in firm and last_end:
            return _played(yard, [each for each in story if each[0] != last_end], firm)
    return kept


def outranked(
    yard: Yard, tracked: Sequence[Report], known: Sequence[Report]
) -> dict[Report, Report]:
    """Those of a truck's tracked reports that stand beside the known ones, each as it then is.

    Both are given in order of time.
    """
    same, firm = same_events(yard, tracked, known, known), set(known)
    sequence = [same.get(each, each) for each in tracked]
    for report in known:
        if report not in same.values():
            sequence.insert(_place_of(yard, report, sequence, firm), report)
    story = sorted(_fitted(sequence, firm), key=lambda pair: (pair[1].at, pair[1].order))
    return _played(yard, story, firm) if story else {}
