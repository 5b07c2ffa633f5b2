"""Making the log say what one truck's track says, with as few changes as will do.

The recent part of the track is read afresh each time, so the order of the fixes does not matter.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

from haulboard.db.log import Entry, voided
from haulboard.desk.assuming import THE_BOARD
from haulboard.desk.reports.amending import Amendment
from haulboard.desk.tickets.loads import is_made_up
from haulboard.desk.tickets.working_log import report_of
from haulboard.desk.tracking.keeping import Shifts
from haulboard.desk.tracking.sent import JUST_NOW, Boards
from haulboard.engine.day.assumptions import binds
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.so_far import IN_TIME_ORDER, follow_reports
from haulboard.engine.model.roads import YARD, Lane
from haulboard.engine.model.workday import HOUR, MINUTE
from haulboard.engine.tracking.implied import reports_of
from haulboard.engine.tracking.outranking import outranked, same_events
from haulboard.engine.tracking.stays import Track
from haulboard.engine.tracking.trips import trips_of

# Who the log says made a tracker's reports.
TRACKER = "tracker"
# Later fixes move a report's time by less than this.
_SAME_REPORT = 30 * MINUTE
_STOPPAGES = (Event.DOWN, Event.UP, Event.CANCEL)
# The landing that an arrival's ticket names, if any.
TicketedLanding = Callable[[Entry], str | None]


def _overruled(entries: Sequence[Entry]) -> tuple[list[Report], set[int]]:
    """The tracker's reports that somebody took back, and the ids of those that somebody put back.

    One that only made way for a typed report or a ticket is in neither.
    """
    void, by_id = voided(entries), {each.id: each for each in entries}
    adds = Counter(each.action for each in entries if each.report)
    struck = [
        report
        for number, mark in void.items()
        if number in by_id
        and (report := report_of(by_id[number])).tracked
        and mark.recorded_by not in (TRACKER, THE_BOARD)
        and not adds[mark.action]
    ]
    dropped = {each.target for each in entries if each.voids and each.recorded_by == TRACKER}
    return struck, {number for number in dropped if number and number not in void}


class Reconciling:
    """Of the truck's `entries`, it changes only guesses and the tracker's own, within `span`."""

    def __init__(
        self,
        track: Track,
        entries: Sequence[Entry],
        span: tuple[datetime, datetime],
        boards: Boards,
        hours: Shifts,
    ) -> None:
        self.track, self.yard, self._span = track, track.fences.yard, span
        self._boards, self._hours = boards, hours
        void = voided(entries)
        self._struck, put_back = _overruled(entries)
        self._entries = {
            each.report: each
            for each in entries
            if each.report
            and each.id not in void
            and (binds(each.report) or each.report.event in _STOPPAGES)
        }
        self._story = sorted(self._entries, key=IN_TIME_ORDER)
        self._open = [a for a in self._open_to_change() if self._entries[a].id not in put_back]
        self._known = [each for each in self._story if each not in self._open]
        self._sent: dict[datetime, Report | None] = {}
        # For each place in the log, when the tracker first had it.
        self._made_at = {
            a.report.order: a.recorded_at
            for a in reversed(entries)
            if a.report and a.report.tracked
        }
        self._standing = [each.report for each in entries if each.report and each.id not in void]
        self.trips = trips_of(track, self._known, self._bound_for)

    def _open_to_change(self) -> Iterator[Report]:
        start, end = self._span
        bases, mill = self.track.fences.bases, YARD
        for report in self._story:
            if report.event is Event.DEPART:
                place, mill = report.home or mill, report.mill or YARD
            else:
                place = mill = report.mill or mill
            if not start < report.at <= end:
                continue
            if report.tracked:
                yield from [report] if self._has_its_fixes(report) else []
            elif report.assumed and place in bases and not report.ticket:
                yield report

    def _has_its_fixes(self, report: Report) -> bool:
        """Those of a trip that outlasted its shift are forgotten once it is in."""
        is_overtime = self._hours.is_overtime(self.track.truck, report.at)
        end = self._hours.last_end(self.track.truck, report.at)
        return not is_overtime or any(end < fix.at <= report.at for fix in self.track.fixes)

    def _bound_for(self, at: datetime) -> Lane | None:
        if at not in self._sent:
            self._sent[at] = self._departure_meant(at)
        sent = self._sent[at]
        return Lane(str(sent.place), sent.mill or YARD, sent.product) if sent else None

    def _departure_meant(self, at: datetime) -> Report | None:
        for report in self._open:
            is_same = report.tracked and report.event is Event.DEPART and report.time
            if is_same and abs(report.at - at) <= JUST_NOW and self._was_made_at_once(report):
                # It was taken from the screen, which has changed since.
                return report
        if at < self._span[0] - _SAME_REPORT or self._hours.is_overtime(self.track.truck, at):
            return None
        return self._boards.trip_of(self.track.truck, at, self._standing)

    def _was_made_at_once(self, report: Report) -> bool:
        return self._made_at.get(report.order, report.at + HOUR) - report.at <= JUST_NOW

    def _seen(self, ticketed: Mapping[Report, str]) -> list[Report]:
        truck = self.track.truck
        at_work = [each for each in self.trips if not self._hours.is_overtime(truck, each.since)]
        seen = reports_of(self.track, at_work, self._known)
        undone = same_events(self.yard, seen, self._struck, self._known).items()
        struck = {one for one, other in undone if abs(one.at - other.at) <= _SAME_REPORT}
        seen = [self._as_planned(each) for each in seen if each not in struck]
        for arrival, landing in ticketed.items():
            seen = _from_landing(seen, same_events(self.yard, seen, [arrival]), arrival, landing)
        return seen

    def _as_planned(self, report: Report) -> Report:
        sent = self._sent.get(report.at) if report.event is Event.DEPART else None
        return replace(report, time=sent.time) if sent and sent.place == report.place else report

    def _contradicts(self, guess: Report) -> bool:
        fixes = self.track.fixes
        return not is_made_up(guess) and fixes[0].at <= guess.at <= fixes[-1].at

    def _needed_guesses(self, seen: list[Report]) -> Iterator[Report]:
        """The assumed departures of trips that somebody has reported on, and the track lacks."""
        for guess, then in pairwise(each for each in self._story if binds(each)):
            is_guess = guess.assumed and guess.event is Event.DEPART and guess in self._open
            if is_guess and then in self._known:
                end = next(iter(same_events(self.yard, seen, [then])), then).at
                if not ((last := _last_end(seen, end)) and last.event is Event.DEPART):
                    yield guess

    def changes(self, ticketed_landing: TicketedLanding) -> list[Amendment]:
        """In order of time. Each is one action, which an undo can take back."""
        start, end = self._span
        loads = (each for each in self._known if each.ticket and start < each.at)
        named = {each: name for each in loads if (name := ticketed_landing(self._entries[each]))}
        seen = self._seen(named)
        needed = list(self._needed_guesses(seen))
        self._open = [each for each in self._open if each not in needed]
        self._known = sorted([*self._known, *needed], key=IN_TIME_ORDER)
        guesses = [each for each in self._open if each.assumed]
        likely = [each for each in guesses if not self._contradicts(each)]
        # A typed report may rest on a guess, or on a report that the track no longer bears out.
        for kept in likely, guesses, self._open:
            wanted = [
                a for a in outranked(self.yard, seen, self._known).values() if start < a.at <= end
            ]
            firm = sorted([*self._known, *wanted], key=IN_TIME_ORDER)
            wanted += outranked(self.yard, kept, firm).values() if kept else ()
            amendments = self._amendments(sorted(wanted, key=IN_TIME_ORDER))
            if not amendments or self._can_be_true(amendments):
                return amendments
        return []

    def _amendments(self, wanted: list[Report]) -> list[Amendment]:
        left = [each for each in self._open if each not in wanted]
        amendments, mill = [], None
        for report in wanted:
            if report not in self._open:
                old = _edition_of(report, left)
                left = [each for each in left if each is not old]
                report = self._completed(report, old, mill)
                if report != old:
                    amendments.append(Amendment([report], [self._entries[old]] if old else []))
            mill = report.mill or mill
        if left:
            amendments.insert(0, Amendment(void=[self._entries[each] for each in left]))
        return amendments

    def _completed(self, report: Report, old: Report | None, mill: str | None) -> Report:
        """On the same trip, it keeps what was worked out for it before."""
        if report.order:
            return report
        if old and old.place == report.place and report.mill in (None, old.mill):
            kept = replace(report, mill=old.mill, product=old.product, order=old.order)
            return replace(kept, driver=old.driver)
        return replace(self._boards.completed(report, mill), order=old.order if old else 0)

    def _can_be_true(self, amendments: list[Amendment]) -> bool:
        gone = {entry.report for each in amendments for entry in each.void}
        added = enumerate(
            (a for each in amendments for a in each.add), self._boards.snapshot.last_entry + 1
        )
        after = [each for each in self._story if each not in gone]
        after += [replace(each, order=each.order or order) for order, each in added]
        today = self._boards.snapshot.day.today
        before, then = (
            {each.report for each in follow_reports(self.yard, today, story).conflicts}
            for story in (self._story, after)
        )
        return then <= before


def _edition_of(report: Report, standing: Sequence[Report]) -> Report | None:
    """The one in the log that tells of the same event."""
    alike = [
        each
        for each in standing
        if each.event is report.event
        and report.order in (0, each.order)
        and (report.order or abs(each.at - report.at) <= _SAME_REPORT * (1 if each.tracked else 2))
    ]
    return min(alike, key=lambda each: abs(each.at - report.at), default=None)


def _last_end(seen: Sequence[Report], before: datetime) -> Report | None:
    """The last departure or arrival."""
    ends = (each for each in reversed(seen) if each.event in (Event.DEPART, Event.ARRIVE))
    return next((each for each in ends if each.at < before), None)


def _from_landing(
    seen: list[Report], same: Mapping[Report, Report], arrival: Report, landing: str
) -> list[Report]:
    """A ticket has the last word on where its load came from."""
    end = next(iter(same), arrival).at
    last = _last_end(seen, end)
    departure = last if last and last.event is Event.DEPART else None
    start = last.at if last else end - 12 * HOUR
    diversions = [each for each in seen if each.event is Event.DIVERT and start <= each.at <= end]
    if any(each.place == landing for each in diversions):
        return seen
    seen = [each for each in seen if each not in diversions]
    if departure and departure.place != landing:
        seen[seen.index(departure)] = replace(departure, place=landing, time=None, product=None)
    return seen
