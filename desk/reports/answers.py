"""What the desk says back after a report: what it recorded, what comes next, and any warning."""

from dataclasses import dataclass, replace
from datetime import datetime

from haulboard.desk.board.lateness import due_back
from haulboard.desk.desk import Snapshot
from haulboard.desk.reports.amending import Reading
from haulboard.desk.reports.drafting import Draft
from haulboard.desk.reports.from_board import OtherBoards, idle_reason, outlook, pin_warning
from haulboard.engine.day.hauls import Haul, haul_legs, haul_tonnes
from haulboard.engine.day.reports import Event, Report, describe, mill_name
from haulboard.engine.day.so_far import Pin
from haulboard.engine.duty.clocks import driver_days
from haulboard.engine.model.calendar import is_working_day
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.shifts import shifts
from haulboard.engine.model.workday import MINUTE, clock, day_of
from haulboard.engine.model.yard import Yard
from haulboard.engine.stock.wood import amount_in_words
from haulboard.engine.text.words import count_of

__all__ = ["Answer", "answer", "idle_reason"]

_ASK_WHERE_NEXT = (Event.ARRIVE, Event.UNLOADED, Event.ETA, Event.UP)


@dataclass(frozen=True)
class Answer:
    """What was done, and then the `outlook`: where the truck goes next, which may change.

    A warning may outstay its answer on the screen, so each names whom it is about.
    """

    done: str
    warnings: tuple[str, ...] = ()
    report: Report | None = None
    outlook: str = ""

    @property
    def text(self) -> str:
        return f"{self.done} {self.outlook}" if self.outlook else self.done


def answer(snapshot: Snapshot, draft: Draft, reading: Reading) -> Answer:
    """`snapshot` already holds the report."""
    report, text, ahead = draft.report, _recorded(snapshot, draft), ""
    warnings = [doubt.text for doubt in draft.doubts]
    has_left_again = draft.ticketed and snapshot.day.out(str(report.truck))
    if report.event in _ASK_WHERE_NEXT and not has_left_again:
        ahead = outlook(snapshot, snapshot.standing(), str(report.truck))
    if report.event is Event.DEPART and draft.haul:
        warnings += _departure_warnings(snapshot, report, draft.haul)
    if (other := draft.taken_from) and not snapshot.day.out(other):
        warnings.append(f"{report.truck} took {other}'s departure: tell {other} its new one.")
    if report.event in (Event.DEPART, Event.DIVERT) and draft.haul:
        if report.place:
            warnings += _landing_warnings(snapshot, report, draft.haul)
        warnings += _closed_mill_warnings(snapshot, report, draft.haul)
        if snapshot.wood and snapshot.day.today.holds(report.at):
            warnings += snapshot.wood.warnings(draft.haul)
    if report.event is Event.PIN:
        warnings += _pin_warnings(snapshot, report, reading)
    if report.event is Event.ORDER:
        warnings += _order_warnings(snapshot.yard, report)
    if report.event is Event.DECK:
        warnings += _count_warnings(snapshot.yard, report)
    return Answer(text, tuple(warnings), report, ahead)


def _order_warnings(yard: Yard, report: Report) -> list[str]:
    order, warnings = yard.orders[report.mill or YARD, report.product], []
    name = yard.order_name(order.key)
    for by_weight, ordered in (False, report.loads), (True, report.tonnes):
        if (ordered or 0) > (most := order.a_week(by_weight=by_weight).most):
            limit = (
                f"its weekly maximum of {amount_in_words(most, yard.units, by_weight=by_weight)}"
            )
            warnings.append(f"The order for {name} is over {limit}.")
    if report.tonnes and not all(kind.payload_tonnes for kind in yard.kinds):
        warnings.append(f"Trucks with no payload_tonnes are not planned to fill {name}'s order.")
    return warnings


def _count_warnings(yard: Yard, report: Report) -> list[str]:
    key = report.mill or YARD, report.product
    deck, tonnes, name = yard.decks[key], report.tonnes or 0, yard.order_name(key)
    if tonnes < deck.min:
        least = amount_in_words(deck.min, yard.units, by_weight=True)
        return [f"The deck of {name} is under its minimum of {least}."]
    if deck.max is not None and tonnes > deck.max:
        most = amount_in_words(deck.max, yard.units, by_weight=True)
        return [f"The deck of {name} is over its maximum of {most}."]
    return []


def _recorded(snapshot: Snapshot, draft: Draft) -> str:
    yard, now, report, haul = snapshot.yard, snapshot.now, draft.report, draft.haul
    if ticket := draft.ticketed:
        who = ticket.truck or ticket.text or "That visitor"
        was, added = ticket, draft.amendment.add
        ticket = next((each for each in added if each.event is was.event), was)
        more = "Nothing added."
        if any(replace(each, assumed=was.assumed) != was for each in added):
            more = "What you typed is kept with it."
        weight = "" if ticket.tonnes is None else f", {yard.units.weight.text(ticket.tonnes)}"
        when = clock(yard, ticket.at, now)
        return f"{who} is already in: ticket {ticket.ticket} at {when}{weight}. {more}"
    if report.event is Event.CLEAR and len(draft.amendment.add) > 1:
        return f"Cleared {count_of(len(draft.amendment.add), 'note')}."
    if report.event is Event.UNPIN and len(draft.amendment.add) > 1:
        return f"{report.truck} unpinned from {len(draft.amendment.add)} departures."
    if report.event is Event.ARRIVE and haul:
        product = None if haul.empty else haul.product
        mill = haul.mill if yard.is_region else None
        report = replace(report, place=haul.landing, product=product, mill=mill)
    text = describe(report, yard, now)
    if report.event is Event.NOTE:
        return text
    text = text.removesuffix(".") + "."
    if report.event in (Event.DEPART, Event.DIVERT, Event.LOADED) and haul and not haul.arrived:
        due = due_back(haul, driver_days(yard, snapshot.day, now))
        return f"{text} Due {clock(yard, due, now)}."
    void = (entry.report for entry in draft.amendment.void if report.event is Event.DOWN)
    if called_off := next((a for a in void if a and a.event is Event.DEPART), None):
        trip = "its trip from home" if called_off.home else f"its trip to {called_off.place}"
        return f"{text} Cancelled {trip}. If it had left, undo and report that."
    if report.event is Event.CLOSE and yard.is_region and not report.starts:
        hauls = (each for each in snapshot.day.todays_hauls() if each.mill == report.place)
        if bound := [_with_other_mill(snapshot, each) for each in hauls if not each.arrived]:
            return f"{text} Bound there: {', '.join(bound)}."
    if report.event in (Event.CLOSE, Event.WOOD) and not report.starts:
        hauls = (each for each in snapshot.day.todays_hauls() if each.landing == report.place)
        if on_the_way := [each.truck for each in hauls if not (each.arrived or each.loaded)]:
            return f"{text} Out there: {', '.join(on_the_way)}."
    return text


def _with_other_mill(snapshot: Snapshot, haul: Haul) -> str:
    """Its truck, and the nearest open mill that it could be diverted to."""
    yard = snapshot.yard
    drives = [
        (drive.minutes, mill)
        for mill, product in yard.orders
        if product == haul.product and yard.group_of[haul.truck].delivers_to(mill)
        if (drive := yard.roads.to_mill(haul.landing, mill)).is_known
        if mill != haul.mill and not snapshot.day.closed(mill, haul.due)
    ]
    if not (drives and snapshot.day.closed(haul.mill, haul.due)):
        return haul.truck
    return f"{haul.truck} (could go to {mill_name(min(drives)[1])})"


def _is_off_its_time(snapshot: Snapshot, haul: Haul, planned: datetime) -> bool:
    """A truck that came in too late for its departure is on time if it leaves once it can."""
    yard, latest = snapshot.yard, planned
    grace = max(yard.slot_minutes, yard.late_after_minutes) * MINUTE
    earlier = (each for each in reversed(snapshot.day.hauls) if each.departed < haul.departed)
    last = next((each for each in earlier if each.truck == haul.truck), None)
    if last and last.arrived:
        free = last.unloaded or last.arrived + yard.turnaround_at(last.mill) * MINUTE
        latest = max(planned, free + yard.slot_minutes * MINUTE) if free > planned else planned
    return not planned - grace <= haul.departed <= latest + grace


def _departure_warnings(snapshot: Snapshot, report: Report, haul: Haul) -> list[str]:
    assert report.truck and report.place
    yard, truck, warnings = snapshot.yard, report.truck, []
    if report.time is None:
        warnings.append(f"Off the board: {truck} was not planned for {report.place}.")
    elif _is_off_its_time(snapshot, haul, report.time):
        planned = clock(yard, report.time, report.at)
        warnings.append(f"Off the board: {truck} was to leave at {planned}.")
    grid, group = Grid.over(yard, day_of(yard, report.at)), yard.group_of[truck]
    shift = ", ".join(map(str, group.hours))
    leaves, grace = grid.minute(report.at), yard.slot_minutes / 2
    back = leaves + haul_legs(yard, haul).to_gate
    if not any(
        start - grace <= leaves and back <= end + grace for start, end in shifts(grid, group)
    ):
        crew = yard.drivers_of.get(truck, ())
        if driver := next((a for a in crew if a.shift and a.name and a.name == haul.driver), None):
            truck, shift = str(driver.name), ", ".join(map(str, driver.shift or ()))
        warnings.append(f"The trip is outside {truck}'s shift, {shift}.")
    return warnings


def _closed_mill_warnings(snapshot: Snapshot, report: Report, haul: Haul) -> list[str]:
    yard = snapshot.yard
    if not (yard.is_region and (closure := snapshot.day.closed(haul.mill, haul.due))):
        return []
    reason = f": {closure.reason}" if closure.reason else ""
    return [f"{haul.truck} will find {yard.crane_name(haul.mill)} closed{reason}."]


def _landing_warnings(snapshot: Snapshot, report: Report, sent: Haul) -> list[str]:
    assert report.truck and report.place
    yard, day, warnings = snapshot.yard, snapshot.day, []
    landing = yard.landing_named[report.place]
    if not yard.group_of[report.truck].serves(landing.name):
        warnings.append(f"{report.truck} is not listed for {landing.name}.")
    elif not yard.may_load(yard.group_of[report.truck], landing.name) and yard.has_self_loaders:
        warnings.append(f"{landing.name} has no loader, and {report.truck} can't load itself.")
    there = report.at + haul_legs(yard, sent).out * MINUTE
    if closure := day.closed(landing.name, report.at) or day.closed(landing.name, there):
        start = clock(yard, closure.start, report.at)
        state = "is closed" if closure.start <= report.at else f"closes at {start}"
        warnings.append(f"{landing.name} {state}{f': {closure.reason}' if closure.reason else ''}.")
    hauls = [haul for haul in day.todays_hauls() if haul.landing == landing.name and not haul.empty]
    hauls = [
        haul for haul in hauls if haul.arrived or haul.due < day.today.end or not yard.overnight
    ]
    loads, tonnes = day.most(landing)
    if loads is not None and len(hauls) > loads:
        warnings.append(f"{landing.name} is over its maximum of {count_of(loads, 'load')}.")
    elif tonnes is not None and sum(haul_tonnes(yard, haul) for haul in hauls) > tonnes:
        warnings.append(
            f"{landing.name} is over its maximum of {yard.units.weight.in_full(tonnes)}."
        )
    return warnings


def _pin_warnings(snapshot: Snapshot, report: Report, reading: Reading) -> list[str]:
    assert report.truck and report.place and report.time
    date = day_of(snapshot.yard, report.time).date
    if not is_working_day(snapshot.yard, date) and date > snapshot.day.today.date:
        return [f"{report.truck}'s pin can't hold: {date} is not a working day."]
    later = max(date, snapshot.day.today.date)
    board = OtherBoards(snapshot, reading).standing_on(snapshot.day, later)
    pin = Pin(report.truck, report.place, report.time, report.mill, report.product)
    warning = board and pin_warning(board, pin)
    return [warning] if warning else []
