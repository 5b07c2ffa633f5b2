"""What the board knows of a simulated day: what it has been told, and what it has assumed."""

from collections import defaultdict
from dataclasses import replace
from datetime import datetime

from haulboard.engine.board.assumed import assumed_reports
from haulboard.engine.board.standing import Published
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.so_far import DaySoFar, followed_on
from haulboard.engine.model.workday import MINUTE
from haulboard.engine.model.yard import Yard


class RadioLog:
    """The day's reports, and the assumed departures that no truck has really made yet."""

    def __init__(self, yard: Yard, morning: DaySoFar) -> None:
        self._yard, self._morning, self._day = yard, morning, morning
        self.reports: list[Report] = []
        self.last_entry = 0
        self.unmade: defaultdict[str, list[Report]] = defaultdict(list)
        self._unfollowed: list[Report] = []
        self._struck_out: list[Report] = []

    def add(self, report: Report) -> None:
        self.last_entry += 1
        report = replace(report, order=self.last_entry)
        self.reports.append(report)
        self._unfollowed.append(report)
        if report.assumed and report.event is Event.DEPART:
            self.unmade[str(report.truck)].append(report)

    def since(self, published: Published) -> list[Report]:
        return [each for each in self.reports if each.order > published.last_entry]

    def day(self) -> DaySoFar:
        if self._unfollowed:
            self._day, self._unfollowed = followed_on(self._yard, self._day, self._unfollowed), []
        return self._day

    def assume(self, published: Published, now: datetime) -> None:
        """Up to and including this minute, so that a driver can leave on time."""
        ended = now + MINUTE
        for report in assumed_reports(self._yard, self.day(), published, self._struck_out, ended):
            self.add(report)

    def strike_out_unmade(self, truck: str) -> None:
        """Its driver calls in to say so. All that was assumed of it since falls too."""
        if unmade := self.unmade.pop(truck, None):
            later = (each for each in self.reports if each.order >= unmade[0].order)
            struck = [each for each in later if each.truck == truck and each.assumed]
            self._struck_out.append(unmade[0])
            self.reports = [each for each in self.reports if each not in struck]
            self._day = followed_on(self._yard, self._morning, self.reports)
            self._unfollowed = []
