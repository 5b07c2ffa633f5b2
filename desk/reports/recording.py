"""Recording what came over the radio."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta

from haulboard.db.log import ActionKind
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.reports.amending import Amendment, Impossible, through, write
from haulboard.desk.reports.answers import Answer, answer
from haulboard.desk.reports.drafting import Drafting
from haulboard.desk.reports.from_board import top_truck
from haulboard.desk.reports.requests import NotOut, Request, outline
from haulboard.desk.reports.saws import as_meant
from haulboard.desk.reports.sending import forgotten_departure, told_of
from haulboard.engine.day.doubts import Kind
from haulboard.engine.day.reports import Event, Report, describe
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.workday import WorkDay
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import count_of


def report(desk: Desk, request: Request, forgotten: Request | None = None) -> Answer:
    """Record a report. An arrival may bring the departure that was `forgotten` with it."""
    with desk.writing() as (connection, snapshot):
        requests = _requests(snapshot, request, forgotten)
        drafting = Drafting(snapshot, through(connection))
        try:
            drafts = drafting.drafts(requests)
        except Impossible as refusal:
            if request.event is Event.ARRIVE and not forgotten and refusal.cause is refusal.report:
                _offer_departure(snapshot, request, refusal)
            raise
        amendment = Amendment(
            add=[each for draft in drafts for each in draft.amendment.add],
            void=[each for draft in drafts for each in draft.amendment.void],
        )
        if amendment.add:
            desk.own_actions.add(write(desk, connection, amendment))
    void = [entry.report for entry in amendment.void]
    reports = [each for each in snapshot.reports if each not in void]
    reports += [draft.report for draft in drafts if not draft.ticketed]
    reports += [each for draft in drafts if draft.ticketed for each in draft.amendment.add]
    after = replace(snapshot, day=drafting.day, reports=reports)
    said = answer(after, drafts[-1], desk.store.reading)
    if forgotten:
        added = f"Added: {describe(drafts[0].report, snapshot.yard, snapshot.now)}."
        hours = [doubt.text for doubt in drafts[0].doubts if doubt.kind is Kind.HOURS]
        return replace(said, warnings=(added, *hours, *said.warnings))
    return said


def _outline(snapshot: Snapshot, request: Request) -> Report:
    return outline(snapshot, request, snapshot.day.heard, timedelta())


def _requests(snapshot: Snapshot, request: Request, forgotten: Request | None) -> list[Request]:
    if request.event is Event.DEPART and not request.truck:
        if (truck := top_truck(snapshot)) is None:
            raise Refusal("No truck in the yard has a departure on the board.")
        return [replace(request, truck=truck)]
    if forgotten is None:
        return [as_meant(snapshot, request)]
    arrival = _outline(snapshot, request)
    departure = replace(forgotten, truck=arrival.truck)
    if not departure.at:
        named = _outline(snapshot, departure)
        mill = arrival.mill or named.mill
        likely = forgotten_departure(snapshot, replace(arrival, place=named.place, mill=mill))
        if likely is None:
            raise Refusal(f"Say when {arrival.truck} left.")
        departure = replace(likely, product=departure.product)
    departure = replace(departure, mill=departure.mill or arrival.mill)
    return [departure, replace(request, place=None, place_may_be_time=False)]


def _offer_departure(snapshot: Snapshot, arrival: Request, refusal: Impossible) -> None:
    if likely := forgotten_departure(snapshot, _outline(snapshot, arrival)):
        raise NotOut(str(refusal), likely) from None


def record_told(
    desk: Desk,
    told: Mapping[tuple[str, str | None], Trip | None],
    day: WorkDay,
    kind: ActionKind = ActionKind.REPORT,
) -> Answer:
    """Tick off calls as one action: for each truck and driver, the trip they were given, if any."""
    if not told:
        raise Refusal("There is no call to tick off.")
    with desk.writing() as (connection, snapshot):
        reports = []
        for (truck, driver), trip in told.items():
            said = replace(_outline(snapshot, Request(Event.TOLD, truck)), driver=driver)
            reports.append(told_of(snapshot.yard, said, trip, day))
        action = write(desk, connection, Amendment(add=reports), kind)
    desk.own_actions.add(action)
    if len(reports) > 1:
        return Answer(f"Ticked off {count_of(len(reports), 'call')}.")
    return Answer(f"{describe(reports[0], snapshot.yard, snapshot.now)}.")
