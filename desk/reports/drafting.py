"""From requests to checked changes of the log: the one way in for keys, commands and feeds."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cached_property

from haulboard.db.log import Entry, voided
from haulboard.desk.desk import Snapshot
from haulboard.desk.reports.amending import Amendment, Impossible, Reading, Replay
from haulboard.desk.reports.overruling import implied_arrival, stories_with_assumptions
from haulboard.desk.reports.requests import Request, outline
from haulboard.desk.reports.resolving import Resolver
from haulboard.desk.reports.same_load import arrival_to_complete, completing
from haulboard.desk.reports.sending import Sending
from haulboard.desk.reports.tracked import meet_tracker, tracked_stories
from haulboard.desk.tickets.names import ScaleNames
from haulboard.desk.tickets.ticketed import TicketedLoads
from haulboard.desk.tickets.typed_later import TypedLater, meet_ticket
from haulboard.desk.tickets.working_log import working_log
from haulboard.engine.day.disputes import NOTHING, Account
from haulboard.engine.day.doubts import Doubt, Kind, date_doubt, doubts, mill_doubts
from haulboard.engine.day.hauls import Haul, haul_route
from haulboard.engine.day.reports import REMARKS, Event, Report, describe
from haulboard.engine.day.so_far import IN_TIME_ORDER, DaySoFar
from haulboard.engine.model.workday import HOUR, MINUTE
from haulboard.engine.rules.routes import legs_of

_LONG_FEED = 200
# They say nothing of where a truck was at the time.
_OF_PLANS = REMARKS | {Event.PIN, Event.UNPIN, Event.CANCEL, Event.DECLINE}
# A departure that is more than so many trips before a ticket was for an earlier load.
_LONGEST_TRIP = 1.75


@dataclass(slots=True)
class Draft:
    """What one request comes to. `report` is its last, with its place in the log."""

    request: Request
    report: Report
    amendment: Amendment = field(default_factory=Amendment)
    haul: Haul | None = None
    doubts: tuple[Doubt, ...] = ()
    # The scale's report of the same load, which is not counted again.
    ticketed: Report | None = None
    # The truck in the yard that had been given this departure.
    taken_from: str | None = None
    # The departure that it takes the place of.
    was: Report | None = None


class Drafting:
    """Requests are read against the day as it was at each one's time, and stand or fall together.

    If one is refused, `at_fault` is its index. A `fast` clock's times are taken to mean now.
    """

    def __init__(self, snapshot: Snapshot, reading: Reading, fast: timedelta = timedelta()) -> None:
        self.snapshot, self._reading, self._fast = snapshot, reading, fast
        self.at_fault = 0
        # As it will be once the drafts are written.
        self.day: DaySoFar = snapshot.day

    def drafts(self, requests: Sequence[Request], editing: Entry | None = None) -> list[Draft]:
        drafts = self._outlines(requests, editing)
        moved = [] if editing else self._overrule_trackers(drafts)
        self._complete_arrivals(drafts)
        moved += self._overrule_assumptions(drafts, editing)
        void = [each.report for draft in drafts for each in draft.amendment.void if each.report]
        new, shifted = [draft.report for draft in drafts], [a for _, each in moved for a in each]
        replay = Replay(self.snapshot, self._reading, new, void, shifted)
        self.day = replay.day
        ticketed = TicketedLoads(self.snapshot.yard, replay.before if editing is None else ())
        try:
            self._play(replay, drafts, ticketed)
        except Impossible as refusal:
            cause = refusal.cause or refusal.report
            blamed = (i for i, each in enumerate(drafts) if each.report.order == cause.order)
            self.at_fault = next(blamed, self.at_fault)
            raise
        for draft, reports in moved:
            draft.amendment.add += reports
        self._meet_tickets(drafts)
        self._doubt(drafts, replay.before)
        return drafts

    def _outlines(self, requests: Sequence[Request], editing: Entry | None) -> list[Draft]:
        snapshot, drafts = self.snapshot, list[Draft]()
        heard = dict(snapshot.day.heard)
        for self.at_fault, request in enumerate(requests):
            report = outline(snapshot, request, heard, self._fast)
            order = snapshot.last_entry + 1 + self.at_fault
            draft = Draft(request, replace(report, order=order, tracked=request.tracked))
            if editing and editing.report:
                _make_edit(draft, editing)
            heard[report.subject] = max(report.at, heard.get(report.subject, report.at))
            drafts.append(draft)
        return drafts

    def _overrule_trackers(self, drafts: list[Draft]) -> list[tuple[Draft, list[Report]]]:
        """Return the tracked reports that get other times, with the draft that is to bring them."""
        stories, moved = tracked_stories(self.snapshot), []
        typed: defaultdict[str | None, dict[Report, Draft]] = defaultdict(dict)
        for draft in drafts:
            if draft.report.truck in stories and not draft.request.assumed:
                typed[draft.report.truck][draft.report] = draft
        for truck, theirs in typed.items():
            meeting = meet_tracker(self.snapshot, stories[truck], list(theirs))
            for report, entry in meeting.replaced.items():
                _make_edit(draft := theirs[report], entry)
                if report.event is Event.ARRIVE and draft.was:
                    draft.report = replace(draft.report, mill=report.mill or draft.was.mill)
            *_, last = theirs.values()
            last.amendment.void += meeting.void
            moved.append((last, meeting.moved))
        return moved

    def _complete_arrivals(self, drafts: list[Draft]) -> None:
        """Only a truck's first new report can be about the load that it has just brought."""
        first: dict[str | None, Draft] = {}
        for index in _in_time_order(drafts):
            if drafts[index].report.event in (Event.DEPART, Event.ARRIVE):
                first.setdefault(drafts[index].report.truck, drafts[index])
        for draft in (each for each in first.values() if not each.was):
            entry = arrival_to_complete(self.snapshot, draft.report, draft.request)
            if entry and entry.report:
                draft.report, draft.request = completing(entry.report, draft.report, draft.request)
                _make_edit(draft, entry)

    def _overrule_assumptions(
        self, drafts: list[Draft], editing: Entry | None
    ) -> list[tuple[Draft, list[Report]]]:
        """Return the assumptions that get other times, with the draft that is to bring them."""
        stories, last = stories_with_assumptions(self.snapshot), dict[str | None, Draft]()
        for self.at_fault in _in_time_order(drafts) if stories else ():
            draft = drafts[self.at_fault]
            if story := stories.get(draft.report.truck):
                last[draft.report.truck] = draft
                if draft.was:
                    story.edit(draft.report)
                elif entry := story.meet(draft.report, draft.request):
                    _make_edit(draft, entry)
            if draft.report.event is Event.DEPART and not (draft.was or draft.request.assumed):
                self._overrule_ticket(draft, drafts)
        moved = []
        for truck, draft in last.items():
            reports, void = stories[truck].changes()
            draft.amendment.void += [each for each in void if each not in draft.amendment.void]
            moved.append((draft, reports))
        return moved

    def _overrule_ticket(self, draft: Draft, others: list[Draft]) -> None:
        """A departure that is typed late takes the place of the one that a ticket assumed."""
        report, yard = draft.report, self.snapshot.yard
        if report.truck not in self._assumed_trips:
            return
        for haul in self._assumed_trips[report.truck]:
            assert haul.arrived
            route = haul_route(yard, haul)
            routes = route, route._replace(landing=report.place or haul.landing)
            usual = max(legs_of(yard, each).to_gate for each in routes) * MINUTE
            is_taken = any(each.report.order == haul.order for each in others)
            if timedelta() < haul.arrived - report.at < _LONGEST_TRIP * usual and not is_taken:
                _make_edit(draft, self._departure_of(haul))
                return

    @cached_property
    def _assumed_trips(self) -> dict[str | None, list[Haul]]:
        trips: dict[str | None, list[Haul]] = {}
        for haul in self.snapshot.day.hauls:
            if haul.assumed and haul.ticket and not haul.home:
                trips.setdefault(haul.truck, []).append(haul)
        return trips

    def _departure_of(self, haul: Haul) -> Entry:
        entries = self.snapshot.entries
        void = voided(entries)
        return next(
            each
            for each in entries
            if each.report and each.report.order == haul.order and each.id not in void
        )

    def _play(self, replay: Replay, drafts: list[Draft], ticketed: TicketedLoads) -> None:
        sending = Sending(self.snapshot, self.day, self._reading, len(drafts) > _LONG_FEED)
        resolver = Resolver(self.snapshot, self.day, sending)
        for index in _in_time_order(drafts):
            self.at_fault, draft = index, drafts[index]
            replay.play_up_to(draft.report)
            if implied := implied_arrival(self.snapshot.yard, self.day, draft.report):
                replay.add(implied)
            named = draft.report.place
            reports = resolver.completed(draft.report, draft.request, draft.was)
            draft.report = report = reports[-1]
            draft.ticketed = ticketed.of(report, self.day)
            draft.taken_from = sending.taken_from.get(report.order)
            draft.doubts = tuple(filter(None, [resolver.doubts.get(report.order)]))
            if draft.ticketed:
                draft.report = replace(report, place=named)
                continue
            if report.event is Event.DEPART and (text := sending.hours_warning(report)):
                draft.doubts += (Doubt(Kind.HOURS, text),)
            for each in reports:
                replay.add(each)
                is_edit = each.order <= self.snapshot.last_entry
                draft.amendment.add.append(each if is_edit else replace(each, order=0))
            draft.amendment.add += [replace(implied, order=0)] if implied else []
            draft.haul = self.day.latest.get(report.truck or "")
            draft.doubts += tuple(mill_doubts(self.snapshot.yard, report, draft.haul))
        replay.play_up_to()

    def _meet_tickets(self, drafts: list[Draft]) -> None:
        """What is typed of a load that the scale has already is added to it, or disputes it."""
        typed: defaultdict[int, TypedLater] = defaultdict(TypedLater)
        last: dict[int, int] = {}
        for index, draft in enumerate(drafts):
            report, haul = draft.report, draft.haul
            said = Account(report.place, report.tonnes, report.product, report.empty, report.mill)
            if draft.ticketed and (said != NOTHING or report.event is Event.VISITOR):
                order = draft.ticketed.order
            elif report.event in (Event.DEPART, Event.DIVERT) and haul and haul.ticket:
                order, said = haul.arrival_order, Account(haul.landing, product=_new_product(draft))
                if order > self.snapshot.last_entry:
                    continue
                typed[order].has_own_departure = True
            else:
                continue
            typed[order].add(said)
            last[order] = index
        if not typed:
            return
        with self._reading() as connection:
            earliest = min(drafts[index].report.at for index in last.values())
            log = working_log(connection, self.snapshot.yard, earliest)
            names = ScaleNames(self.snapshot, ())
            for order, self.at_fault in last.items():
                more = meet_ticket(connection, log, names, order, typed[order])
                draft = drafts[self.at_fault]
                draft.amendment.add += more.add
                draft.amendment.void += more.void
                draft.doubts += tuple(
                    Doubt(Kind.TICKET, f"{describe(each, self.snapshot.yard, each.at)}.")
                    for each in more.add
                    if each.event is Event.DISPUTED
                )

    def _doubt(self, drafts: list[Draft], before: list[Report]) -> None:
        yard, now = self.snapshot.yard, self.snapshot.now
        last: dict[str | None, datetime] = {}
        for old in before:
            if not (old.event in _OF_PLANS or old.assumed or old.starts):
                last[old.truck] = max(old.at, last.get(old.truck, old.at))
        for draft in drafts:
            report = draft.report
            if draft.ticketed:
                continue
            # Only an edit can make a departure too late for its arrival.
            is_judged = report.event is not Event.DEPART or draft.was
            draft.doubts += tuple(doubts(yard, report, draft.haul if is_judged else None))
            doubt = date_doubt(yard, report, last.get(report.truck), now)
            is_small_edit = any(abs(each.at - report.at) < HOUR for each in draft.amendment.void)
            if doubt and not is_small_edit:
                draft.doubts += (doubt,)
            last[report.truck] = max(report.at, last.get(report.truck, report.at))


def _in_time_order(drafts: list[Draft]) -> list[int]:
    return sorted(range(len(drafts)), key=lambda index: IN_TIME_ORDER(drafts[index].report))


def _new_product(draft: Draft) -> str | None:
    """One that was typed just now, and not kept from the report that is being edited."""
    kept = [each.report.product for each in draft.amendment.void if each.report]
    if draft.request.product and draft.report.product not in kept:
        return draft.report.product
    return None


def _make_edit(draft: Draft, entry: Entry) -> None:
    """It takes an entry's place."""
    assert entry.report
    draft.report, draft.was = replace(draft.report, order=entry.report.order), entry.report
    draft.amendment.void.append(entry)
