"""Outages: a truck down, or a landing or the crane closed, now or at a time known ahead."""

from dataclasses import dataclass, replace
from datetime import datetime
from operator import attrgetter

from haulboard.engine.day.reports import Report


@dataclass(frozen=True, slots=True)
class Outage:
    """No end means until further notice. One that is known ahead may overlap another."""

    start: datetime
    end: datetime | None
    reason: str | None = None

    def covers(self, moment: datetime) -> bool:
        return self.start <= moment and (self.end is None or moment < self.end)


def covering(outages: list[Outage] | None, moment: datetime) -> Outage | None:
    """Of those that hold at a moment, the one that lasts longest."""
    if not outages:
        return None
    holding = (each for each in outages if each.covers(moment))
    return max(holding, key=lambda each: (each.end is None, each.end or moment), default=None)


def begun(outages: list[Outage], report: Report) -> list[Outage]:
    """With a `down` or `close`. A second report of one outage changes its end and its reason."""
    if report.starts:
        same = [each for each in outages if each.start == report.starts]
    else:
        same = [each for each in outages if each.covers(report.at)]
    start = same[0].start if same else report.starts or report.at
    others = [each for each in outages if each not in same]
    return sorted([*others, Outage(start, report.time, report.text)], key=attrgetter("start"))


def ended(outages: list[Outage], at: datetime) -> list[Outage]:
    """With all that hold at that moment ended then. One that never lasted leaves no trace."""
    cut = (replace(each, end=at) if each.covers(at) else each for each in outages)
    return [each for each in cut if each.start != each.end]
