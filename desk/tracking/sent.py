"""Where a truck is going when its tracker sees it leave, and what it will fetch."""

from dataclasses import replace
from datetime import datetime

from haulboard.desk.desk import Snapshot
from haulboard.desk.reports.amending import Reading
from haulboard.desk.reports.from_board import OtherBoards, trip_taken
from haulboard.engine.board.standing import Standing
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.so_far import follow_reports
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.shifts import shift_driver
from haulboard.engine.model.workday import HOUR, MINUTE

# A truck that leaves further from its time than this is on an errand, until it stops at a landing.
_NEAR_ITS_TIME = HOUR
# The board has hardly changed since a departure that is this recent.
_JUST_NOW = 5 * MINUTE
# Mending the board takes a while. For any more moments, the published plan will do.
_MOST_BOARDS_MENDED = 10


class Boards:
    """The board as it stood when each truck left."""

    def __init__(self, snapshot: Snapshot, reading: Reading) -> None:
        self.snapshot, self._others = snapshot, OtherBoards(snapshot, reading)
        self._mended: dict[datetime, Standing] = {}

    def _standing_at(self, at: datetime) -> Standing | None:
        snapshot = self.snapshot
        at = snapshot.now if snapshot.now - at <= _JUST_NOW else at.replace(second=0)
        if at not in self._mended and snapshot.day.today.holds(at):
            if at == snapshot.now:
                self._mended[at] = snapshot.standing()
            elif len(self._mended) < _MOST_BOARDS_MENDED:
                before = (each for each in snapshot.reports if each.at < at)
                day = follow_reports(snapshot.yard, snapshot.day.today, before)
                self._mended[at] = self._others.standing_at(day, at)
        return self._mended.get(at)

    def trip_of(self, truck: str, at: datetime, *, is_log_behind: bool) -> Trip | None:
        """If the log lacks the truck's earlier trips, the mended board is wrong about it."""
        if (revision := self._others.revision_at(at)) is None:
            return None
        standing = None if is_log_behind else self._standing_at(at)
        if standing and not standing.situation.day.out(truck):
            trip = trip_taken(standing, truck, at)
        else:
            theirs = (each for each in revision.plan.trips if each.truck == truck)
            trip = min(theirs, key=lambda each: abs(each.depart - at), default=None)
        return trip if trip and abs(trip.depart - at) <= _NEAR_ITS_TIME else None

    def completed(self, report: Report, mill: str | None = None) -> Report:
        """With its driver, and with the likeliest mill and product if it is off the board."""
        yard, truck = self.snapshot.yard, str(report.truck)
        if report.event is Event.DEPART:
            report = replace(report, driver=shift_driver(yard, truck, report.time or report.at))
        if report.place is None or report.time or not (yard.is_region or yard.products):
            return report
        lane = self.snapshot.likely_lane(truck, report.place, report.mill or mill)
        if not report.mill and lane[1:] not in yard.orders:
            lane = self.snapshot.likely_lane(truck, report.place)
        return replace(report, mill=lane.mill if yard.is_region else None, product=lane.product)
