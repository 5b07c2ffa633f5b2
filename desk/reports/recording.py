"""Recording what came over the radio."""

from dataclasses import replace

from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.reports.amending import Amendment, Impossible, check, write
from haulboard.desk.reports.answers import Answer, answer
from haulboard.desk.reports.requests import NotOut, Request, Resolver
from haulboard.engine.day.reports import Event, Report, describe
from haulboard.engine.day.so_far import follow_reports
from haulboard.engine.refusal import Refusal


def with_reports(snapshot: Snapshot, added: list[Report]) -> Snapshot:
    """The snapshot as it will be once these reports are in the log."""
    reports = snapshot.reports + added
    day = follow_reports(snapshot.yard, snapshot.day.today, reports)
    return replace(snapshot, reports=reports, day=day, last_entry=snapshot.last_entry + len(added))


def report(desk: Desk, request: Request, forgotten: Request | None = None) -> Answer:
    """Record a report. An arrival may bring the departure that was `forgotten` with it."""
    with desk.store.writing() as connection:
        snapshot = desk.snapshot(connection)
        resolver = Resolver(snapshot)
        main = resolver.report(request)
        amendment = Amendment(add=[main])
        if forgotten:
            amendment.add.insert(0, _forgotten_departure(resolver, main, forgotten))
        if main.event is Event.ARRIVE:
            _check_origin(snapshot, main, forgotten)
            amendment.add[-1] = replace(main, place=None)
        try:
            added = check(connection, snapshot, amendment)
        except Impossible as refusal:
            is_arrival = main.event is Event.ARRIVE and refusal.report.at == main.at
            if is_arrival and not forgotten and (likely := resolver.forgotten_departure(main)):
                raise NotOut(str(refusal), likely) from None
            raise
        action = write(desk, connection, amendment)
    desk.own_actions.add(action)
    said = answer(with_reports(snapshot, added), added[-1])
    if forgotten:
        departure = describe(added[0], snapshot.yard, snapshot.now)
        return replace(said, warnings=(f"Added: {departure}.", *said.warnings))
    return said


def _forgotten_departure(resolver: Resolver, arrival: Report, typed: Request) -> Report:
    if not typed.at:
        place = resolver.report(replace(typed, truck=arrival.truck)).place
        likely = resolver.forgotten_departure(replace(arrival, place=place))
        if likely is None:
            raise Refusal(f"Say when {arrival.truck} left.")
        typed = likely
    return resolver.report(replace(typed, truck=arrival.truck))


def _check_origin(snapshot: Snapshot, arrival: Report, forgotten: Request | None) -> None:
    haul = snapshot.day.out(str(arrival.truck))
    if haul and arrival.place not in (None, haul.landing) and not forgotten:
        raise Refusal(f"{haul.truck} went to {haul.landing}. If that changed, divert it first.")
