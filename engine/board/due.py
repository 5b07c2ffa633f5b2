"""When a re-plan is due, and whether anything has happened that its board did not foresee."""

from collections.abc import Sequence
from datetime import datetime

from haulboard.engine.board.standing import Published, Standing
from haulboard.engine.day.hauls import Haul, haul_legs
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.so_far import IN_TIME_ORDER, DaySoFar, follow_reports
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.workday import MINUTE, hour_of
from haulboard.engine.model.yard import Yard
from haulboard.engine.parameters import BOARD, TRACKING

_OUTAGES = (Event.DOWN, Event.UP, Event.CLOSE, Event.OPEN)


def why_due(
    yard: Yard,
    now: datetime,
    published: Published,
    since: Sequence[Report],
    standing: Standing | None = None,
) -> str | None:
    """`since` are the reports that the board has not been planned for.

    Given the `standing` board, a departure that is about to be lost counts too.
    """
    if published.planned_at < hour_of(yard, now):
        return "the hour"
    if any(report.disrupts for report in since):
        return "a disruption"
    back = {each.truck for each in since if each.event is Event.ARRIVE}
    back &= set(published.plan.left_out)
    if back and (standing is None or back & standing.situation.team_of.keys()):
        return "a truck is back"
    if standing and _is_losing_a_departure(standing, published):
        return "a departure at risk"
    return None


def _is_losing_a_departure(standing: Standing, published: Published) -> bool:
    """While a truck is at hand, another trip may yet use that turn at the crane."""
    situation, first = standing.situation, standing.situation.first_slot
    return (
        situation.now - published.planned_at
        >= situation.grid.slot_minutes * BOARD.slots_between_replans * MINUTE
        and first in situation.forecast.free_slot.values()
        and any(was.slot <= first and now is None for was, now in standing.outcome.items())
    )


def _is_any_behind(yard: Yard, day: DaySoFar) -> bool:
    """By a slot or more, going by its tracker."""
    return any(haul.behind >= yard.slot_minutes for haul in day.latest.values() if not haul.arrived)


def is_due_for_a_delay(yard: Yard, day: DaySoFar, now: datetime, published: Published) -> bool:
    """Positions come every minute, and the standing board allows for them between re-plans."""
    is_old = now - published.planned_at >= TRACKING.minutes_between_replans * MINUTE
    return is_old and _is_any_behind(yard, day)


def has_changed_course(yard: Yard, reports: Sequence[Report], published: Published) -> bool:
    """Whether a truck has gone to a landing or a mill that its day was not planned round."""
    if not yard.is_region:
        return False
    planned = {(trip.truck, trip.landing, trip.mill, trip.depart) for trip in published.plan.trips}
    bound_for: dict[str | None, str | None] = {}
    for report in sorted(reports, key=IN_TIME_ORDER):
        truck, is_new = report.truck, report.order > published.last_entry
        if report.event is Event.DEPART:
            bound_for[truck] = report.mill or YARD
            if is_new and (truck, report.place, bound_for[truck], report.time) not in planned:
                return True
        elif report.event is Event.DIVERT and report.mill:
            bound_for[truck] = report.mill
        is_elsewhere = report.mill not in (None, bound_for.get(truck, report.mill))
        if report.event is Event.ARRIVE and is_new and is_elsewhere:
            return True
    return False


def has_news(yard: Yard, day: DaySoFar, reports: Sequence[Report], published: Published) -> bool:
    """Whether the day has strayed from a board. If not, a re-plan leaves that board as it is."""
    since = [report for report in reports if report.order > published.last_entry]
    if any(each.event is Event.VISITOR for each in since) or _is_any_behind(yard, day):
        return True
    if has_changed_course(yard, reports, published):
        return True
    if disruptions := [report for report in since if report.disrupts]:
        if any(each.event not in _OUTAGES for each in disruptions):
            return True
        known = [report for report in reports if report.order <= published.last_entry]
        if _outages(follow_reports(yard, day.today, known)) != _outages(day):
            return True
    arrivals = {(each.truck, each.at) for each in since if each.event is Event.ARRIVE}
    return any(
        (haul.order > published.last_entry and not _left_on_time(yard, haul))
        or ((haul.truck, haul.arrived) in arrivals and not _came_as_planned(yard, haul))
        for haul in day.hauls
    )


def _outages(day: DaySoFar) -> list[object]:
    return [
        {name: each for name, each in kind.items() if each} for kind in (day.downs, day.closures)
    ]


def _left_on_time(yard: Yard, haul: Haul) -> bool:
    grace = yard.slot_minutes / 2 * MINUTE
    return haul.planned is not None and abs(haul.departed - haul.planned) <= grace


def _came_as_planned(yard: Yard, haul: Haul) -> bool:
    """With its payload, and within half a slot of the time that a plan allows for the trip."""
    assert haul.arrived
    grace, group = yard.slot_minutes / 2, yard.group_of[haul.truck]
    least = haul_legs(yard, haul).to_gate
    most = least + ((group.duty.break_minutes or 0) if group.duty else 0)
    most += -most % yard.slot_minutes
    is_in_time = least - grace <= (haul.arrived - haul.departed) / MINUTE <= most + grace
    return is_in_time and haul.tonnes in (None, group.payload_tonnes)
