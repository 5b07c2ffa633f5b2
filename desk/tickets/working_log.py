"""The end of the log in memory, so that placing a ticket looks only at one truck's few trips."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

from sqlalchemy import Connection

from haulboard.db import log
from haulboard.db.log import Entry
from haulboard.desk.reports.amending import Amendment
from haulboard.engine.day.reports import SAME_ARRIVAL, Event, Report
from haulboard.engine.model.workday import DAY, day_of
from haulboard.engine.model.yard import Yard

# Who the log says made a ticket's reports.
SCALE = "scale"
_AT_THE_GATE = (Event.VISITOR, Event.WITHDRAWN, Event.DISPUTED)


def report_of(entry: Entry) -> Report:
    assert entry.report
    return entry.report


def _position(entry: Entry) -> tuple[datetime, int]:
    return entry.at, report_of(entry).order


def _time(entry: Entry) -> datetime:
    return entry.at


def _is_seen_to_leave(report: Report) -> bool:
    return report.event is Event.DEPART and not report.assumed


class WorkingLog:
    """The reports that stand, from `start` on."""

    def __init__(self, connection: Connection, yard: Yard, start: datetime) -> None:
        self.yard = yard
        self.last_entry = log.last_entry_id(connection)
        self._by_id: dict[int, Entry] = {}
        self._by_order: dict[int, Entry] = {}
        # Each report with its edits, void or not, oldest first.
        self._editions: dict[int, list[Entry]] = {}
        # Each truck's in the order in which they happened, and under None those of no truck.
        self._by_truck: dict[str | None, list[Entry]] = {}
        self._take(log.entries_between(connection, yard, start))

    def catch_up(self, connection: Connection) -> None:
        if added := log.entries_after(connection, self.last_entry):
            self._take(added)
            self.last_entry = added[-1].id

    def pretend(self, amendment: Amendment) -> None:
        """Take in a change that a dry run will not write."""
        for entry in amendment.void:
            self._remove(entry)
        for report in amendment.add:
            self.last_entry += 1
            placed = replace(report, order=report.order or self.last_entry)
            self._take([Entry(self.last_entry, 0, None, report.at, SCALE, placed, report.at)])

    def standing(self, order: int) -> Entry | None:
        """That report as it now stands, after any edits."""
        return self._by_order.get(order)

    def editions(self, entry: Entry) -> list[Entry]:
        """All that a report has been, up to this edit of it."""
        return [each for each in self._editions[report_of(entry).order] if each.id <= entry.id]

    def between(self, truck: str | None, start: datetime, end: datetime) -> list[Entry]:
        """With no truck: visitors, their disputes, and voided tickets."""
        found = self._by_truck.get(truck, [])
        return found[bisect_left(found, start, key=_time) : bisect_right(found, end, key=_time)]

    def story(self, truck: str, start: datetime, end: datetime) -> list[Entry]:
        """From two departures before `start` to one that was seen after `end`: all they bind."""
        found = self._by_truck.get(truck, [])
        first, departures = bisect_left(found, start - SAME_ARRIVAL, key=_time), 0
        while first > 0 and departures < 2:
            first -= 1
            departures += report_of(found[first]).event is Event.DEPART
        last = bisect_right(found, end + SAME_ARRIVAL, key=_time)
        while last < len(found) and not _is_seen_to_leave(report_of(found[last])):
            last += 1
        return found[first : last + 1]

    def _take(self, entries: Iterable[Entry]) -> None:
        for entry in entries:
            if entry.report:
                self._by_id[entry.id] = entry
                self._editions.setdefault(entry.report.order, []).append(entry)
                self._add(entry)
            elif target := self._by_id.get(entry.target or 0):
                self._remove(target)
                if not entry.voids:
                    self._add(target)

    def _add(self, entry: Entry) -> None:
        report = report_of(entry)
        if earlier := self._by_order.get(report.order):
            self._remove(earlier)
        self._by_order[report.order] = entry
        if report.truck or report.event in _AT_THE_GATE:
            insort(self._by_truck.setdefault(report.truck, []), entry, key=_position)

    def _remove(self, entry: Entry) -> None:
        report = report_of(entry)
        if self._by_order.get(report.order) is not entry:
            return
        del self._by_order[report.order]
        if report.truck or report.event in _AT_THE_GATE:
            found = self._by_truck[report.truck]
            del found[bisect_left(found, _position(entry), key=_position)]


def working_log(connection: Connection, yard: Yard, earliest: datetime) -> WorkingLog:
    """One that holds the whole trip of any load from `earliest` on."""
    return WorkingLog(connection, yard, day_of(yard, earliest - DAY).start)
