"""What becomes of a truck's assumed arrivals and departures when a real time is learnt.

A typed arrival and a ticket follow the same two rules: which assumed arrival they replace, and how
the assumptions round it make way.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from haulboard.engine.day.hauls import Haul, haul_legs, origin_of
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.ticket import QUICKEST
from haulboard.engine.model.roads import YARD, Route
from haulboard.engine.model.workday import HOUR, MINUTE
from haulboard.engine.model.yard import Yard
from haulboard.engine.rules.routes import legs_of

_ON_TRIPS = (Event.DEPART, Event.LOADED, Event.ETA, Event.DIVERT, Event.ARRIVE, Event.UNLOADED)
# A trip that has run for less than this share of its time is not over yet.
_TOO_QUICK = 0.6
_MOST_EARLY, _MOST_LATE = 3 * HOUR, 12 * HOUR
# Trucks are late more often than early, and seldom go where they were not sent. So a minute early
# counts as so many late, and another place as so long a delay.
_EARLY = 2
_OTHER_MILL, _OTHER_LANDING = 4 * HOUR, 2 * HOUR
# Reports of the same time are played in the log's order, which may not be the true one.
_JUST_AFTER = timedelta(seconds=1)


def assumed_load(
    yard: Yard,
    hauls: Sequence[Haul],
    at: datetime,
    mill: str | None = None,
    landing: str | None = None,
) -> Haul | None:
    """Of one truck's hauls in order, the one whose assumed arrival a real one replaces.

    None if there is no such haul, or if the trip that is under way fits better.
    """
    fitting = [
        haul
        for index, haul in enumerate(hauls)
        if (haul.arrival_assumed or haul.arrived is None)
        and _is_near(yard, haul, at, mill, landing)
        and all(each <= at for each in _known_before(yard, hauls[:index], haul))
        and all(each >= at for each in _known_after(yard, haul, hauls[index + 1 :]))
    ]
    best = min(fitting, key=lambda haul: _misfit(haul, at, mill, landing), default=None)
    return best if best and best.arrived else None


def _usual(yard: Yard, haul: Haul) -> timedelta:
    return haul_legs(yard, haul).to_gate * MINUTE


def least_minutes(yard: Yard, haul: Haul) -> timedelta:
    """Sooner than this after it left, a trip is not over."""
    return _TOO_QUICK * _usual(yard, haul)


def _is_near(yard: Yard, haul: Haul, at: datetime, mill: str | None, landing: str | None) -> bool:
    usual = _usual(yard, haul)
    if haul.arrived is None:
        return haul.confirmed or at - haul.departed >= least_minutes(yard, haul)
    late = at - haul.arrived
    if mill not in (None, haul.mill):
        return abs(late) <= usual / 2
    if landing not in (None, haul.landing):
        return abs(late) <= usual
    return late >= -_MOST_EARLY and (mill is None or late <= _MOST_LATE)


def _misfit(haul: Haul, at: datetime, mill: str | None, landing: str | None) -> timedelta:
    late = at - (haul.arrived or haul.due)
    misfit = max(late, -_EARLY * late)
    if mill not in (None, haul.mill):
        misfit += _OTHER_MILL
    if landing not in (None, haul.landing):
        misfit += _OTHER_LANDING
    return misfit


def _heard_on_the_road(haul: Haul) -> Iterator[datetime]:
    if not haul.assumed:
        yield haul.departed
    if haul.heard_at > haul.departed:
        yield haul.heard_at


def _known_before(yard: Yard, earlier: Sequence[Haul], haul: Haul) -> Iterator[datetime]:
    """Moments before which, by the real reports, a haul can't have arrived."""
    for each in (*earlier, haul):
        yield from _heard_on_the_road(each)
    for each in earlier:
        if each.arrived and not each.arrival_assumed:
            yield each.arrived + QUICKEST * _usual(yard, haul)


def _known_after(yard: Yard, haul: Haul, later: Sequence[Haul]) -> Iterator[datetime]:
    """Moments by which, by the real reports, it had."""
    for each in (haul, *later):
        if each.unloaded:
            yield each.unloaded
    for each in later:
        yield from _heard_on_the_road(each)
        if each.arrived and not each.arrival_assumed:
            yield each.arrived - QUICKEST * _usual(yard, each)


def fitted_together(yard: Yard, sequence: Iterable[Report], now: datetime) -> list[Report]:
    """A truck's trips, given in their true order, with the assumed times fitted to the real ones.

    Assumptions at the end are left out if they would lie ahead, or if the truck would have been
    seen to leave.
    """
    reports = [each for each in sequence if binds(each)]
    mills = _mills_of(yard, reports)
    times = [each.at for each in reports]
    guessed = [index for index, each in enumerate(reports) if each.assumed]
    for index in filter(None, guessed):
        gap = _usual_gap(yard, reports[index - 1], reports[index], mills[index - 1])
        times[index] = max(times[index], times[index - 1] + gap)
    for index in reversed(guessed):
        if index + 1 < len(reports):
            last_mill = mills[index - 1] if index else YARD
            gap = _least_gap(yard, reports[index], reports[index + 1], last_mill, mills[index + 1])
            times[index] = min(times[index], times[index + 1] - gap)
    for index in filter(None, guessed):
        gap = _tie_gap(reports[index - 1], reports[index])
        times[index] = max(times[index], times[index - 1] + gap)
    fitted = [replace(each, at=at) for each, at in zip(reports, times, strict=True)]
    while fitted and fitted[-1].assumed and fitted[-1].at > now + _JUST_AFTER:
        fitted.pop()
    if len(fitted) > 1 and _would_be_seen(yard, fitted[-1], mills[len(fitted) - 2]):
        fitted.pop()
    return fitted


def binds(report: Report) -> bool:
    """Whether it says where its truck was at the time."""
    return report.event in _ON_TRIPS or (report.event is Event.DOWN and not report.starts)


def _mills_of(yard: Yard, reports: Sequence[Report]) -> list[str]:
    """After each report, the mill that the truck is at or is bound for."""
    mills, mill = [], yard.mill_names[0]
    for each in reports:
        mill = each.mill or (YARD if each.event is Event.DEPART else mill)
        mills.append(mill)
    return mills


def _would_be_seen(yard: Yard, report: Report, origin: str) -> bool:
    is_from_a_mill = report.event is Event.DEPART and not report.home
    return report.assumed and is_from_a_mill and yard.mill_named[origin].reported


def _tie_gap(first: Report, second: Report) -> timedelta:
    return timedelta() if 0 < first.order < second.order else _JUST_AFTER


def _usual_gap(yard: Yard, first: Report, second: Report, mill: str) -> timedelta:
    """How long after one report the assumption that follows it should lie."""
    is_turnaround = first.event is Event.ARRIVE
    turnaround = round(yard.turnaround_at(mill)) * MINUTE
    if first.assumed:
        as_assumed = max(second.at - first.at, timedelta())
        return min(as_assumed, turnaround) if is_turnaround else as_assumed
    return turnaround if is_turnaround else timedelta()


def _least_gap(yard: Yard, first: Report, second: Report, last_mill: str, mill: str) -> timedelta:
    """How long before the next report an assumption must lie."""
    if (first.event, second.event) != (Event.DEPART, Event.ARRIVE):
        return _tie_gap(first, second)
    origin = origin_of(yard, str(first.truck), first.home, last_mill)
    usual = legs_of(yard, Route(origin, str(first.place), mill)).to_gate
    return round(_TOO_QUICK * usual) * MINUTE
