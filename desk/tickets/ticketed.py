"""Whether a report that is being typed is of a load that the scale has brought in already."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from haulboard.engine.day.hauls import is_too_soon_back
from haulboard.engine.day.reports import SAME_ARRIVAL, Event, Report
from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.day.ticket import bare, may_be_one_visitor
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.yard import Yard


def _ticket_key(report: Report) -> tuple[str | None, int]:
    """An arrival's truck, or None for a visitor, and the hour in which it came."""
    return report.truck, int(report.at.timestamp()) // 3600


class TicketedLoads:
    """The arrivals and visitors with a ticket, among some reports."""

    def __init__(self, yard: Yard, reports: Iterable[Report]) -> None:
        self._yard = yard
        self._typed_visitors: set[int] = set()
        self._tickets: defaultdict[tuple[str | None, int], list[Report]] = defaultdict(list)
        for report in reports:
            if report.ticket and report.event in (Event.ARRIVE, Event.VISITOR):
                self._tickets[_ticket_key(report)].append(report)

    def of(self, report: Report, day: DaySoFar) -> Report | None:
        if not self._tickets or report.ticket:
            return None
        haul = day.latest.get(report.truck or "")
        left_scale = haul.unloaded if haul and haul.ticket else None
        was_just_there = left_scale and report.at - left_scale <= SAME_ARRIVAL
        if haul and (
            (report.event is Event.UNLOADED and left_scale)
            or (report.event is Event.ARRIVE and was_just_there)
        ):
            report = replace(report, at=haul.arrived or report.at)
        elif report.event not in (Event.ARRIVE, Event.VISITOR):
            return None
        truck, hour = _ticket_key(report)
        near = [each for ahead in (-1, 0, 1) for each in self._tickets[truck, hour + ahead]]
        if report.event is Event.VISITOR:
            return self._visitors_ticket(report, near)
        ticket = min(near, key=lambda each: abs(each.at - report.at), default=None)
        if ticket is None or abs(ticket.at - report.at) > SAME_ARRIVAL:
            return None
        # On a very short haul, the truck may really have been out and back since.
        if haul and not haul.arrived and haul.departed >= ticket.at:
            return ticket if is_too_soon_back(self._yard, haul, report.at) else None
        return ticket

    def _visitors_ticket(self, typed: Report, near: list[Report]) -> Report | None:
        """One of the same name, or else one that nobody has typed yet."""
        near = [
            each
            for each in near
            if each.at - SAME_ARRIVAL <= typed.at <= (each.time or each.at) + SAME_ARRIVAL
            and (each.mill or YARD) == (typed.mill or YARD)
        ]
        named = [each for each in near if typed.text and bare(each.text) == bare(typed.text)]
        untyped = [
            each
            for each in near
            if each.assumed
            and each.order not in self._typed_visitors
            and may_be_one_visitor(typed.text, each.text)
        ]
        ticket = min(
            named or untyped,
            key=lambda each: (each.product != typed.product, abs(each.at - typed.at)),
            default=None,
        )
        if ticket:
            self._typed_visitors.add(ticket.order)
        return ticket
