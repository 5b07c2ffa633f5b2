"""Where a truck is going when its tracker sees it leave, and what it will fetch."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

from haulboard.desk.desk import Snapshot
from haulboard.desk.reports.amending import Reading
from haulboard.desk.reports.from_board import OtherBoards
from haulboard.desk.reports.sending import told_of
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.so_far import IN_TIME_ORDER
from haulboard.engine.model.shifts import shift_driver
from haulboard.engine.model.workday import HOUR, MINUTE
from haulboard.engine.rules.routes import round_trip_minutes

# A truck that leaves further from its time than this is on an errand, until it stops at a landing.
_NEAR_ITS_TIME = HOUR


class Boards:
    """It goes by what was told, pinned and published by then, however late the fixes come."""

    def __init__(self, snapshot: Snapshot, reading: Reading) -> None:
        self.snapshot, self._others = snapshot, OtherBoards(snapshot, reading)

    def _is_about_then(self, sent: Report, at: datetime) -> bool:
        if sent.time is None or sent.place not in self.snapshot.yard.landing_named:
            return False
        half_a_trip = round_trip_minutes(self.snapshot.yard, sent.place) / 2 * MINUTE
        return -_NEAR_ITS_TIME <= at - sent.time <= min(_NEAR_ITS_TIME, half_a_trip)

    def _published(self, truck: str, at: datetime) -> list[Report]:
        revision = self._others.revision_at(at)
        trips = (a for a in (revision.plan.trips if revision else ()) if a.truck == truck)
        blank = Report(Event.TOLD, at, truck)
        return [told_of(self.snapshot.yard, blank, a, self.snapshot.day.today) for a in trips]

    def trip_of(self, truck: str, at: datetime, reports: Iterable[Report]) -> Report | None:
        """The word that sent it, with its time on the board. `reports` are the truck's own."""
        said: list[Report] = []
        for report in sorted((each for each in reports if each.at <= at), key=IN_TIME_ORDER):
            if report.event is Event.TOLD:
                said = [*(each for each in said if each.event is Event.PIN), report]
            elif report.event is Event.PIN:
                said.append(report)
            elif report.event in (Event.UNPIN, Event.DECLINE):
                time = report.starts or report.time
                said = [each for each in said if time not in (None, each.time)]
        published = [each for each in self._published(truck, at) if self._is_about_then(each, at)]
        published.sort(key=lambda each: abs((each.time or at) - at))
        word = next((each for each in reversed(said) if self._is_about_then(each, at)), None)
        if word is None:
            return next(iter(published), None)
        if word.event is Event.PIN:
            # A pin may leave its mill and its product to the plan.
            return next(
                (a for a in published if (a.place, a.time) == (word.place, word.time)), word
            )
        return word

    def completed(self, report: Report, mill: str | None = None) -> Report:
        """With its driver, and with the likeliest mill and product if it is off the board."""
        yard, truck = self.snapshot.yard, str(report.truck)
        if report.event is Event.DEPART:
            report = replace(report, driver=shift_driver(yard, truck, report.time or report.at))
        is_whole = (report.mill or not yard.is_region) and (report.product or not yard.products)
        if report.place is None or is_whole:
            return report
        lane = self.snapshot.likely_lane(truck, report.place, report.mill or mill)
        if not report.mill and lane[1:] not in yard.orders:
            lane = self.snapshot.likely_lane(truck, report.place)
        return replace(report, mill=lane.mill if yard.is_region else None, product=lane.product)
