"""The trips of some days as lines of a statement, at what they now come to."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date

from haulboard.desk.desk import Desk
from haulboard.desk.records.exporting import driver_of_trip, origin_name
from haulboard.desk.records.reporting import day_records
from haulboard.engine.day.history import PastTrip
from haulboard.engine.model.yard import Yard
from haulboard.engine.rules.rates import Charge
from haulboard.engine.statistics.pay import haulier_of, is_yards_own, worth_of
from haulboard.engine.statistics.performance import DayRecord
from haulboard.engine.statistics.statement import Line
from haulboard.engine.statistics.workings import Flag, doubts_about, workings


def _how_without_a_rate(yard: Yard, line: Line) -> str | None:
    if line.cost is None:
        return None
    group = yard.group_of.get(line.truck)
    if group and group.has_running_costs:
        return "the truck's running costs"
    return "the landing's cost"


def _explained(line: Line, record: DayRecord, trip: PastTrip, charge: Charge | None) -> Line:
    doubts = {
        Flag.UNWEIGHED: not (line.weighed or line.empty),
        Flag.ASSUMED: line.assumed,
        Flag.DISPUTED: trip.disputed,
        Flag.NO_RATE: not (charge or is_yards_own(record.yard, line.truck, line.haulier)),
    }
    flags = [flag for flag, holds in doubts.items() if holds]
    if charge is None:
        return replace(line, how=_how_without_a_rate(record.yard, line), flags=tuple(flags))
    return replace(
        line,
        rate=charge.rate.name,
        paid_tonnes=0 if charge.is_empty else charge.tonnes,
        km=charge.km or None,
        waiting_minutes=round(charge.seconds_waiting / 60, 2),
        how=workings(charge, record.latest.units),
        flags=(*flags, *doubts_about(charge)),
    )


def _line(record: DayRecord, trip: PastTrip, haulier: str | None) -> Line:
    yard, day = record.yard, record.day.date
    worth = worth_of(yard, trip, day, haulier, record.latest)
    line = Line(
        date=day,
        haulier=haulier,
        truck=trip.truck,
        landing=trip.landing,
        mill=trip.mill,
        product=trip.product,
        ticket=trip.ticket,
        origin=origin_name(yard, trip),
        driver=driver_of_trip(yard, trip),
        departed=trip.departed,
        arrived=trip.arrived,
        tonnes=worth.tonnes,
        weighed=trip.tonnes is not None,
        empty=trip.empty,
        assumed=trip.arrival_assumed,
        cost=worth.cost,
        cost_home=worth.cost_home,
    )
    if record.latest.rates or worth.charge:
        return _explained(line, record, trip, worth.charge)
    return line


def lines_of(
    desk: Desk, yard: Yard, first: date, last: date, paid_to: Mapping[tuple[str, date], str]
) -> Iterator[Line]:
    """A truck is the haulier's that it was on the day.

    If it had none yet, it is the one's that was paid for it that day, or else today's.
    """
    for record in day_records(desk, yard, first, last, with_boards=False):
        for trip in record.trips:
            haulier = haulier_of(trip.truck, record.yard)
            haulier = haulier or paid_to.get((trip.truck, record.day.date))
            yield _line(record, trip, haulier or haulier_of(trip.truck, yard))
