"""The start of the next day, if the rest of this one goes to plan."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

from haulboard.engine.day.hauls import Haul
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.so_far import DaySoFar, followed_on
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.week_plan import LaterLoads
from haulboard.engine.model.workday import DAY, work_day
from haulboard.engine.model.yard import Yard
from haulboard.engine.stock.ledger import Ledger, next_day


def played_out(yard: Yard, day: DaySoFar, now: datetime, trips: list[Trip]) -> DaySoFar:
    """The day at its end, with the trucks that are out back in, and these trips made."""
    order = max([0] + [haul.order for haul in day.hauls] + [a.order for a in day.counts]) + 1
    leaves = {trip.truck: max(trip.depart, now) for trip in reversed(trips)}
    reports = [
        Report(Event.ARRIVE, min(max(haul.due, now), leaves.get(truck, day.today.end)), truck)
        for truck, haul in day.latest.items()
        if haul.arrived is None
    ]
    for trip in trips:
        leaving = Report(Event.DEPART, max(trip.depart, now), trip.truck, trip.landing, trip.depart)
        reports.append(replace(leaving, product=trip.product, home=trip.home, mill=trip.mill))
        reports.append(Report(Event.ARRIVE, trip.arrive, trip.truck))
    made = [
        replace(report, order=number)
        for number, report in enumerate(reports, order)
        if report.at < day.today.end
    ]
    return followed_on(yard, day, made)


def next_morning(yard: Yard, day: DaySoFar) -> DaySoFar:
    return replace(day, today=work_day(yard, day.today.date + DAY), wood={})


def next_ledger(
    yard: Yard, day: DaySoFar, ledger: Ledger, planned: Iterable[LaterLoads] = ()
) -> Ledger:
    """`planned` are loads that the day has no trips for, since it has no board yet."""
    today = day.today
    hauls = [haul for haul in day.todays_hauls() if haul.arrived]
    for each in planned:
        haul = Haul("", each.landing, today.start, today.start, 1, today.start, (today.start, 1))
        haul = replace(haul, arrived=today.start, tonnes=each.tonnes / max(1, each.loads))
        hauls += [replace(haul, product=each.product, mill=each.mill)] * each.loads
    counts = [count for count in day.counts if today.holds(count.at)]
    return next_day(yard, ledger, hauls, counts, day.todays_visits(), day.stops)
