"""Outages: a truck down, or a landing or the crane closed, now or at a time known ahead."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from haulboard.engine.day.reports import Report

_NEVER = datetime.max.replace(tzinfo=UTC)


@dataclass(frozen=True, slots=True)
class Outage:
    """No end means until further notice. One that is known ahead may overlap another."""

    start: datetime
    end: datetime | None
    reason: str | None = None

    def covers(self, moment: datetime) -> bool:
        return self.start <= moment and (self.end is None or moment < self.end)


def _ending(outage: Outage) -> datetime:
    return outage.end or _NEVER


def in_order(outages: Iterable[Outage]) -> list[Outage]:
    return sorted(outages, key=_ending)


def _first_unfinished(outages: list[Outage], moment: datetime) -> int:
    """A list is kept in the order in which its outages end, so that years of them cost nothing."""
    return bisect_right(outages, moment, key=_ending)


def unfinished(outages: list[Outage], moment: datetime) -> list[Outage]:
    """Those that hold at a moment, or come after it."""
    return outages[_first_unfinished(outages, moment) :]


def covering(outages: list[Outage] | None, moment: datetime) -> Outage | None:
    """Of those that hold at a moment, the one that lasts longest."""
    if not outages:
        return None
    return next((each for each in unfinished(outages, moment)[::-1] if each.start <= moment), None)


def _change(outages: list[Outage], at: datetime, changed: Iterable[Outage]) -> None:
    """Replace the unfinished ones. One that never lasted leaves no trace."""
    lasting = [each for each in changed if each.start != each.end]
    outages[_first_unfinished(outages, at) :] = in_order(lasting)


def begin(outages: list[Outage], report: Report) -> None:
    """A second `down` or `close` for one outage changes its end and its reason."""
    others, start = [], report.starts or report.at
    for each in unfinished(outages, report.at):
        is_same = each.start == report.starts if report.starts else each.covers(report.at)
        if is_same:
            start = min(start, each.start)
        else:
            others.append(each)
    _change(outages, report.at, [*others, Outage(start, report.time, report.text)])


def end(outages: list[Outage], at: datetime) -> None:
    """End all that hold at that moment."""
    left = unfinished(outages, at)
    _change(outages, at, (replace(each, end=at) if each.covers(at) else each for each in left))


def cancel(outages: list[Outage], report: Report) -> None:
    left = unfinished(outages, report.at)
    _change(outages, report.at, (each for each in left if each.start != report.starts))
