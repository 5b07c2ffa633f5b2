"""Where a truck is going when its tracker sees it leave, and what it will fetch."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from functools import cached_property

from haulboard.desk.desk import Snapshot
from haulboard.desk.reports.amending import Reading
from haulboard.desk.reports.from_board import OtherBoards, trip_taken
from haulboard.desk.reports.sending import told_of
from haulboard.engine.board.standing import Standing
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.so_far import IN_TIME_ORDER
from haulboard.engine.model.shifts import shift_driver
from haulboard.engine.model.workday import HOUR, MINUTE
from haulboard.engine.rules.routes import round_trip_minutes

# A truck that leaves further from its time than this is on an errand, until it stops at a landing.
_NEAR_ITS_TIME = HOUR
# The board has hardly changed since a departure that is this recent.
JUST_NOW = 5 * MINUTE


class Boards:
    """It goes by what was told or pinned, and else by the board.

    For fixes that come late that is the board as published, so their order does not matter.
    """

    def __init__(self, snapshot: Snapshot, reading: Reading) -> None:
        self.snapshot, self._others = snapshot, OtherBoards(snapshot, reading)

    def _is_about_then(self, sent: Report, at: datetime) -> bool:
        if sent.time is None or sent.place not in self.snapshot.yard.landing_named:
            return False
        half_a_trip = round_trip_minutes(self.snapshot.yard, sent.place) / 2 * MINUTE
        return -_NEAR_ITS_TIME <= at - sent.time <= min(_NEAR_ITS_TIME, half_a_trip)

    @cached_property
    def _standing(self) -> Standing:
        return self.snapshot.standing()

    def _on_the_screen(self, truck: str, at: datetime) -> Report | None:
        """Between re-plans, the first truck that is back may have been given another's trip."""
        snapshot = self.snapshot
        if snapshot.now - at > JUST_NOW or snapshot.day.out(truck) or not snapshot.todays_revision:
            return None
        trip = trip_taken(self._standing, truck, at)
        sent = told_of(snapshot.yard, Report(Event.TOLD, at, truck), trip, snapshot.day.today)
        return sent if self._is_about_then(sent, at) else None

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
        said = [each for each in said if self._is_about_then(each, at)]
        if told := [each for each in said if each.event is Event.TOLD]:
            return told[0]
        if on_the_screen := self._on_the_screen(truck, at):
            return on_the_screen
        published = [each for each in self._published(truck, at) if self._is_about_then(each, at)]
        # A pin may leave its mill and its product to the plan, or be newer than the plan.
        planned = {(each.place, each.time) for each in published}
        pins = [each for each in said if (each.place, each.time) not in planned]
        return min([*pins, *published], key=lambda each: abs((each.time or at) - at), default=None)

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
