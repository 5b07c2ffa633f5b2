"""A truck that was just reported in, and is reported again with what it brought."""

from dataclasses import replace

from haulboard.db.log import Entry, voided
from haulboard.desk.desk import Snapshot
from haulboard.desk.reports.requests import Request
from haulboard.engine.day.hauls import is_too_soon_back
from haulboard.engine.day.reports import SAME_ARRIVAL, Event, Report


def arrival_to_complete(snapshot: Snapshot, report: Report, request: Request) -> Entry | None:
    """One that says no more than that the truck is in, as a driver's `in` does.

    Tickets, trackers and assumptions have their own rules.
    """
    says_more = request.tonnes is not None or request.empty or request.product
    is_typed = not (request.ticket or request.assumed or request.tracked)
    if not (report.event is Event.ARRIVE and says_more and is_typed):
        return None
    hauls = [each for each in snapshot.day.hauls if each.truck == report.truck]
    begun = [each for each in hauls if each.departed < report.at]
    if begun and not begun[-1].arrived and is_too_soon_back(snapshot.yard, begun[-1], report.at):
        begun.pop()
    if not (begun and begun[-1].arrived) or abs(begun[-1].arrived - report.at) > SAME_ARRIVAL:
        return None
    void = voided(snapshot.entries)
    for entry in snapshot.entries:
        old = entry.report
        if old and old.order == begun[-1].arrival_order and entry.id not in void:
            is_plain = old.tonnes is None and not old.empty
            return entry if is_plain and not (old.ticket or old.assumed or old.tracked) else None
    return None


def completing(old: Report, report: Report, request: Request) -> tuple[Report, Request]:
    """The load keeps its time, and whatever the new report leaves out."""
    product = request.product or (None if request.empty else old.product)
    report = replace(report, at=old.at, mill=report.mill or old.mill)
    return report, replace(request, product=product)
