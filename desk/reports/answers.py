"""What the desk says back after a report: what it recorded, what comes next, and any warning."""

from dataclasses import dataclass, replace

from haulboard.desk.desk import Snapshot
from haulboard.engine.board.reasons import DOWN, LONG_OVERDUE, why_unavailable
from haulboard.engine.board.standing import Standing
from haulboard.engine.day.reports import Event, Report, describe
from haulboard.engine.day.so_far import Pin, haul_tonnes
from haulboard.engine.text.words import count_of
from haulboard.engine.yard.grid import shifts
from haulboard.engine.yard.workday import MINUTE, clock

_ASK_WHERE_NEXT = (Event.ARRIVE, Event.UNLOADED, Event.ETA, Event.UP)
# A trip that takes less than this share of its usual time is queried.
_TOO_QUICK = 0.7


@dataclass(frozen=True)
class Answer:
    """`outlook` is the end of `text` that says where the truck goes next, which may change."""

    text: str
    warnings: tuple[str, ...] = ()
    report: Report | None = None
    outlook: str = ""


def idle_reason(snapshot: Snapshot, standing: Standing, truck: str) -> str:
    """Why a truck has no trip on the board."""
    if truck not in standing.situation.forecast.free_slot:
        return why_unavailable(standing.situation, truck)
    if (revision := snapshot.todays_revision) is None:
        return "today has no plan yet"
    if any(run.truck == truck for run in standing.outcome):
        return "its trip no longer fits; the next re-plan may find another"
    reason = revision.plan.idle.get(truck, "its planned trips are done")
    return "the next re-plan will look for one" if reason in (DOWN, LONG_OVERDUE) else reason


def _next_trip(snapshot: Snapshot, standing: Standing, truck: str) -> str:
    situation = standing.situation
    run = min((run for run in standing.runs + situation.pinned if run.truck == truck), default=None)
    if run is None:
        planned = snapshot.revision.last_entry if snapshot.revision else 0
        is_stale = any(each.disrupts and each.order > planned for each in snapshot.reports)
        if is_stale and truck in situation.forecast.free_slot:
            return "No next trip yet: a re-plan is due."
        return f"No next trip: {idle_reason(snapshot, standing, truck)}."
    when = clock(snapshot.yard, situation.grid.time(run.slot), snapshot.now)
    return f"Next: {when}{' (now)' if run.slot == situation.first_slot else ''} to {run.landing}."


def _departure_warnings(snapshot: Snapshot, standing: Standing, report: Report) -> list[str]:
    assert report.truck and report.place
    yard, day, grid = snapshot.yard, snapshot.day, standing.situation.grid
    truck, landing = report.truck, yard.landing_named[report.place]
    group, warnings = yard.group_of[truck], []
    if report.event is Event.DEPART:
        if report.time is None:
            warnings.append(f"Off the board: {truck} was not planned for {landing.name}.")
        elif (
            abs(report.at - report.time) > max(yard.slot_minutes, yard.late_after_minutes) * MINUTE
        ):
            warnings.append(
                f"Off the board: {truck} was to leave at {clock(yard, report.time, report.at)}."
            )
        leaves = grid.minute(report.at)
        grace = yard.slot_minutes / 2
        if not any(
            start - grace <= leaves and leaves + landing.round_trip_minutes <= end + grace
            for start, end in shifts(grid, group.shift)
        ):
            warnings.append(f"The trip is outside {truck}'s shift, {group.shift}.")
    if not group.serves(landing.name):
        warnings.append(f"{truck} is not listed for {landing.name}.")
    if day.closed(landing.name, report.at):
        warnings.append(f"{landing.name} is closed.")
    hauls = [haul for haul in day.todays_hauls() if haul.landing == landing.name and not haul.empty]
    hauls = [
        haul for haul in hauls if haul.arrived or haul.due < day.today.end or not yard.overnight
    ]
    loads, tonnes = day.most(landing)
    if loads is not None and len(hauls) > loads:
        warnings.append(f"{landing.name} is over its maximum of {count_of(loads, 'load')}.")
    elif tonnes is not None and sum(haul_tonnes(yard, haul) for haul in hauls) > tonnes:
        warnings.append(f"{landing.name} is over its maximum of {tonnes:g} tonnes.")
    return warnings


def _eta_warnings(snapshot: Snapshot, report: Report) -> list[str]:
    """+20 is easily taken for twenty minutes later than it was due."""
    haul = snapshot.day.out(str(report.truck))
    if haul is None or haul.disturbed:
        return []
    usual = snapshot.yard.landing_named[haul.landing].round_trip_minutes
    if (minutes := (haul.due - haul.departed) // MINUTE) >= _TOO_QUICK * usual:
        return []
    return [f"{haul.truck}'s {usual:g}-minute trip would take {minutes}. +20 counts from now."]


def answer(snapshot: Snapshot, report: Report) -> Answer:
    """`snapshot` already holds the report."""
    yard, day, now = snapshot.yard, snapshot.day, snapshot.now
    truck, standing, warnings = report.truck or "", snapshot.standing(), []
    if report.event is Event.ARRIVE:
        hauls = (haul for haul in day.hauls if haul.truck == truck and haul.arrived == report.at)
        report = replace(report, place=next((haul.landing for haul in hauls), None))
    text = describe(report, yard, now) + ("" if report.event is Event.NOTE else ".")
    if report.event in (Event.DEPART, Event.DIVERT, Event.LOADED) and (haul := day.out(truck)):
        text += f" Due {clock(yard, haul.due, now)}."
    if report.event in (Event.DEPART, Event.DIVERT):
        warnings = _departure_warnings(snapshot, standing, report)
    elif report.event in _ASK_WHERE_NEXT:
        text += f" {_next_trip(snapshot, standing, truck)}"
        warnings = _eta_warnings(snapshot, report) if report.event is Event.ETA else []
    elif report.event is Event.PIN and report.place and report.time:
        pin = Pin(truck, report.place, report.time)
        if reason := standing.broken_pins.get(pin):
            warnings = [f"The pin can't hold: {reason}."]
        elif place := standing.situation.pins_that_queue.get(pin):
            warnings = [f"{truck} will have to queue at {place}."]
    elif report.event in (Event.CLOSE, Event.WOOD):
        hauls = (haul for haul in day.todays_hauls() if haul.landing == report.place)
        if on_the_way := [haul.truck for haul in hauls if not (haul.arrived or haul.loaded)]:
            text += f" Out there: {', '.join(on_the_way)}."
    return Answer(text, tuple(warnings))
