"""What the board knows of a simulated day: what it has been told, and what it has assumed."""

from collections import defaultdict
from collections.abc import Sequence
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

    def of(self, truck: str) -> list[Report]:
        return [each for each in self.reports if each.truck == truck]

    def revise(self, old: Sequence[Report], new: Sequence[Report]) -> list[Report]:
        """Put one truck's `new` reports in place of its `old`, and return those that differ.

        One that takes another's place keeps its order, as an edit does.
        """
        as_made = {replace(each, order=0): each for each in old}
        gone = [each for made, each in as_made.items() if made not in new]
        added = [each for each in new if each not in as_made]
        is_in_order = not gone and all(
            self.day().heard.get(each.subject, each.at) <= each.at for each in added
        )
        for report in gone:
            self.reports.remove(report)
        for report in added:
            if was := next((each for each in gone if each.event is report.event), None):
                gone.remove(was)
                self.reports.append(replace(report, order=was.order))
            else:
                self.add(report)
        if not is_in_order:
            self._follow_afresh()
        return added

    def _follow_afresh(self) -> None:
        self._day, self._unfollowed = self._morning, list(self.reports)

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
            self._follow_afresh()
