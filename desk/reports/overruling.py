"""A real report outranks what was assumed of its truck, which gives up its place or makes way."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from haulboard.db.log import Entry, voided
from haulboard.desk.desk import Snapshot
from haulboard.desk.reports.requests import Request
from haulboard.engine.board.forecast import arrival_alone
from haulboard.engine.day.assumptions import (
    assumed_load,
    binds,
    fitted_together,
    least_minutes,
)
from haulboard.engine.day.hauls import Haul, haul_route, is_seen_at
from haulboard.engine.day.moments import parse_coming
from haulboard.engine.day.reports import SAME_ARRIVAL, Event, Report
from haulboard.engine.day.so_far import IN_TIME_ORDER, DaySoFar, follow_reports
from haulboard.engine.model.workday import HOUR, MINUTE
from haulboard.engine.model.yard import Yard

# A report this long before or after all of a truck's assumptions is about other trips.
_UNRELATED = 12 * HOUR
_ON_THE_ROAD = (Event.LOADED, Event.ETA, Event.DIVERT)


def implied_arrival(yard: Yard, day: DaySoFar, report: Report) -> Report | None:
    """A truck that is unloaded or leaves again has been to its mill, though nobody saw it there."""
    haul = day.out(report.truck or "")
    if report.event not in (Event.DEPART, Event.UNLOADED) or haul is None:
        return None
    if is_seen_at(yard, haul.mill) or report.at <= haul.heard_at:
        return None
    if report.at < haul.departed + least_minutes(yard, haul):
        return None
    latest = report.at - max(1, round(yard.turnaround_at(haul.mill))) * MINUTE
    at = max(haul.heard_at, min(arrival_alone(yard, day, haul) or latest, latest))
    return Report(Event.ARRIVE, at, haul.truck, mill=haul.mill, assumed=True, order=report.order)


@dataclass
class Story:
    """Where one truck was, by the log and then by the new reports, in the true order."""

    snapshot: Snapshot
    # Those that stand in the log, by their places in it.
    entries: dict[int, Entry]
    reports: list[Report] = field(init=False)

    def __post_init__(self) -> None:
        reports = (entry.report for entry in self.entries.values() if entry.report)
        self.yard, self.reports = self.snapshot.yard, sorted(reports, key=IN_TIME_ORDER)
        self._replaced: set[int] = set()
        times = [report.at for report in self.reports if report.assumed]
        self._span = min(times) - _UNRELATED, max(times) + _UNRELATED

    def meet(self, report: Report, request: Request) -> Entry | None:
        """Take a new report's outline in. Return the assumption whose place it takes, if any."""
        if not (binds(report) and self._span[0] < report.at < self._span[1]) or request.starts:
            return None
        hauls = follow_reports(self.yard, self.snapshot.day.today, self.reports).hauls
        if report.event is Event.DEPART:
            return self._depart(report, hauls)
        if report.event is Event.ARRIVE:
            return self._arrive(report, hauls)
        begun = [haul for haul in hauls if haul.departed <= report.at]
        self._drop_from(self._shown_false(report, request, begun) or report.at + MINUTE / 60)
        if report.event in (Event.LOADED, Event.UNLOADED):
            self._insert(report)
        return None

    def edit(self, report: Report) -> None:
        """Take in the outline of a correction, which has its original's place in the log."""
        if report.order in self.entries and report.event in (Event.DEPART, Event.ARRIVE):
            self._replace(report, report.order)

    def changes(self) -> tuple[list[Report], list[Entry]]:
        """The assumptions with new times, and the entries that they and the fallen ones void."""
        now = {report.order: report for report in self.reports}
        changed = {
            order: entry
            for order, entry in self.entries.items()
            if order not in self._replaced and now.get(order) != entry.report
        }
        return [now[order] for order in changed if order in now], list(changed.values())

    def _depart(self, report: Report, hauls: Sequence[Haul]) -> Entry | None:
        haul = next((each for each in hauls if report.at < self._next_from(each, report)), None)
        if haul and self._is_corrected(haul, report):
            return self._replace(report, haul.order)
        report = self._completed(report)
        if hauls and haul is None and hauls[-1].arrival_assumed:
            self._fit([*self.reports, report])
        else:
            self._insert(report)
        return None

    def _next_from(self, haul: Haul, departure: Report) -> datetime:
        """From when a departure can't be this trip's own."""
        is_unheard = haul.arrival_assumed or not haul.arrived
        is_same = not (haul.arrived or haul.confirmed) and departure.place in (None, haul.landing)
        if is_unheard and not is_seen_at(self.yard, haul.mill) and not is_same:
            return haul.departed + least_minutes(self.yard, haul)
        return haul.arrived or haul.due

    def _was_unseen(self, haul: Haul) -> bool:
        """Whether the board assumed that it left, and not a ticket."""
        origin = haul_route(self.yard, haul).origin
        is_unseen = bool(haul.home) or not is_seen_at(self.yard, origin)
        return haul.assumed and is_unseen and haul.order in self.entries

    def _is_corrected(self, haul: Haul, departure: Report) -> bool:
        if not self._was_unseen(haul) or haul.order in self._replaced:
            return False
        is_before_its_news = haul.arrived is not None or departure.at < haul.heard_at
        return not haul.confirmed or (self.yard.is_region and is_before_its_news)

    def _arrive(self, report: Report, hauls: Sequence[Haul]) -> Entry | None:
        ticketed = (haul.arrived for haul in hauls if haul.ticket and haul.arrived)
        if any(abs(arrived - report.at) <= SAME_ARRIVAL for arrived in ticketed):
            return None
        recent = [each for each in hauls if report.at - (each.arrived or report.at) < _UNRELATED]
        haul = assumed_load(self.yard, recent, report.at, report.mill, report.place)
        if haul and haul.arrival_order in self.entries:
            return self._replace(report, haul.arrival_order)
        self._insert(report)
        return None

    def _shown_false(
        self, report: Report, request: Request, begun: Sequence[Haul]
    ) -> datetime | None:
        """The time of the first assumption before a report that can't be true if that is."""
        if not begun:
            return None
        haul, at = begun[-1], report.at
        is_in = haul.arrived is not None and haul.arrived <= at
        if is_in:
            is_sent_on = report.event is Event.DIVERT and report.place is None
            is_still_out = report.event in _ON_THE_ROAD and not is_sent_on
            return haul.arrived if haul.arrival_assumed and is_still_out else None
        if haul.confirmed or not self._was_unseen(haul):
            return None
        if report.event is Event.DOWN:
            return haul.departed if at < haul.due else None
        before = begun[-2] if len(begun) > 1 and not haul.home else None
        soonest = haul.departed + least_minutes(self.yard, haul)
        if before and report.event is Event.UNLOADED and at < soonest:
            return haul.departed
        if before and before.arrival_assumed and report.event is Event.ETA and request.time:
            due = parse_coming(request.time, self.yard, self.snapshot.now, after=at)
            return before.arrived if due < soonest else None
        return None

    def _drop_from(self, moment: datetime) -> None:
        """Only those that no real report has followed. The board makes them anew if it can."""
        while self.reports and self.reports[-1].assumed and self.reports[-1].at >= moment:
            if self.reports[-1].order not in self.entries:
                return
            self.reports.pop()

    def _insert(self, report: Report) -> None:
        self.reports = sorted([*self.reports, report], key=IN_TIME_ORDER)

    def _completed(self, departure: Report) -> Report:
        """Any landing and mill will do for one that is left to the board."""
        landing = departure.place or self.yard.landing_names[0]
        return replace(departure, place=landing, mill=departure.mill or self.yard.mill_names[0])

    def _replace(self, report: Report, order: int) -> Entry:
        index = next(i for i, each in enumerate(self.reports) if each.order == order)
        old, later = self.reports[index], self.reports[index + 1 :]
        new = replace(
            old,
            at=report.at,
            place=report.place or old.place if old.event is Event.DEPART else None,
            mill=report.mill or old.mill,
            assumed=False,
        )
        if old.event is Event.DEPART and later and later[0].event is Event.ARRIVE:
            later = self._after_departure(old, new, later)
        self._replaced.add(order)
        self._fit([*self.reports[:index], new, *later])
        return self.entries[order]

    def _after_departure(self, old: Report, new: Report, later: list[Report]) -> list[Report]:
        """An assumed arrival moves with its departure, and falls if the trip was another."""
        arrival, *rest = later
        if not arrival.assumed:
            return later
        arrival = replace(arrival, at=arrival.at + (new.at - old.at), mill=new.mill)
        if not all(each.assumed and each.order in self.entries for each in later):
            return [arrival, *rest]
        if (new.place, new.mill) != (old.place, old.mill) or arrival.at >= self.snapshot.now:
            return []
        # Held fast, so that those after it make way.
        held = [replace(arrival, assumed=False), *rest]
        return [arrival, *fitted_together(self.yard, held, self.snapshot.now)[1:]]

    def _fit(self, sequence: list[Report]) -> None:
        self.reports = fitted_together(self.yard, sequence, self.snapshot.now)


def stories_with_assumptions(snapshot: Snapshot) -> dict[str | None, Story]:
    """By truck."""
    trucks = {report.truck for report in snapshot.reports if report.assumed and binds(report)}
    void = voided(snapshot.entries) if trucks else {}
    entries: dict[str | None, dict[int, Entry]] = {truck: {} for truck in trucks}
    for entry in snapshot.entries if trucks else ():
        report = entry.report
        if report and report.truck in trucks and binds(report) and entry.id not in void:
            entries[report.truck][report.order] = entry
    return {truck: Story(snapshot, own) for truck, own in entries.items()}
