"""The fleet as a list, and the whole of one truck's or one landing's day."""

from functools import partial

from haulboard.desk.board.departures import Departure
from haulboard.desk.board.fleet import TruckRow
from haulboard.desk.reports.corrections import day_log
from haulboard.engine.day.so_far import Haul, Outage
from haulboard.engine.text.words import count_of
from haulboard.engine.yard.workday import MINUTE
from haulboard.tui.drawing.panels import MARGINS, Column, Panel, Row, text_rows
from haulboard.tui.drawing.text import (
    CHANGED,
    PLAIN,
    QUIET,
    STRONG,
    URGENT,
    Line,
    cell,
    paragraph,
    styled,
)
from haulboard.tui.pages.inventories import quota, wood_bar
from haulboard.tui.pages.log import log_panel
from haulboard.tui.pages.page import Page, View
from haulboard.tui.pages.traffic import marks


def _outage(view: View, outage: Outage) -> str:
    until = f" until {view.time(outage.end)}" if outage.end else ""
    return f"since {view.time(outage.start)}{until}"


def _whereabouts(view: View, truck: TruckRow) -> str:
    parts = [_outage(view, truck.down)] if truck.down else []
    if truck.due:
        parts.append(f"{truck.landing}, due {view.time(truck.due)}")
    if truck.late_minutes:
        parts.append(f"{truck.late_minutes} min late: {truck.at_risk}")
    elif trip := truck.next_trip:
        parts.append(f"next {view.time(trip.depart)} to {trip.landing}")
    elif truck.idle_reason:
        parts.append(f"no next trip: {truck.idle_reason}")
    return "; ".join(parts)


def _truck_line(view: View, truck: TruckRow) -> Line:
    in_trouble = truck.late_minutes or truck.down
    return styled(
        (f"{cell(truck.name, view.truck_width)}  ", STRONG),
        (f"{'late' if truck.late_minutes else truck.state:<8}", URGENT if in_trouble else QUIET),
        _whereabouts(view, truck),
    )


def fleet_columns(view: View) -> list[Column]:
    rows = [
        Row(partial(_truck_line, view, truck), truck.name, truck.name)
        for truck in view.board.trucks
        if view.finds(truck.name, truck.landing, truck.state, "late" if truck.late_minutes else "")
    ]
    return [Column(view.width, [Panel("Trucks", rows, empty=view.none(""))])]


def _trip_start(view: View, truck: str, landing: str, times: str) -> Line:
    landing = cell(landing, view.landing_width(view.width // 6))
    return styled((f"{cell(truck, view.truck_width)} ", STRONG), f"{landing}  {times}  ")


def _haul_line(view: View, haul: Haul) -> Line:
    times = f"{view.time(haul.departed)}–{view.time(haul.arrived or haul.due)}"
    facts = ["out" + (", loaded" if haul.loaded else "")]
    if haul.arrived:
        minutes = (haul.arrived - haul.departed) // MINUTE
        usual = round(view.board.yard.landing_named[haul.landing].round_trip_minutes)
        facts = [f"in, {minutes} min ({minutes - usual:+})"]
    facts += ["empty"] if haul.empty else [f"{haul.tonnes:g} t"] if haul.tonnes else []
    board = f"  board said {view.time(haul.planned)}" if haul.planned else "  off the board"
    return _trip_start(view, haul.truck, haul.landing, times) + styled(
        ", ".join(facts), (board, QUIET)
    )


def _departure_line(view: View, departure: Departure) -> Line:
    trip = departure.trip
    times = f"{view.time(trip.depart)}–{view.time(trip.arrive)}"
    start = _trip_start(view, trip.truck, trip.landing, times)
    return start + styled(("to come  ", QUIET)) + marks(departure)


def _day_of(view: View, name: str, is_truck: bool, summary: list[Line]) -> list[Column]:
    """The summary, then the trips and the reports that concern a truck or a landing."""

    def concerns(truck: str | None, landing: str | None) -> bool:
        return name == (truck if is_truck else landing)

    trips = [
        Row(partial(_haul_line, view, haul), haul.order, haul.truck, haul.landing)
        for haul in view.board.hauls
        if concerns(haul.truck, haul.landing) and view.finds(haul.truck, haul.landing)
    ] + [
        Row(partial(_departure_line, view, each), each.trip, each.trip.truck, each.trip.landing)
        for each in view.departures
        if concerns(each.trip.truck, each.trip.landing)
    ]
    log = (
        line for line in view.read(day_log) or () if concerns(line.report.truck, line.report.place)
    )
    panels = [
        Panel(f"{'Truck' if is_truck else 'Landing'} {name}", text_rows(summary), least=6),
        Panel("Trips", trips, empty=view.none("None today."), least=3),
        log_panel(view, log),
    ]
    return [Column(view.width, panels)]


def _truck_columns(name: str, view: View) -> list[Column]:
    truck, width = view.board.truck_named.get(name), view.width - MARGINS
    if truck is None:
        return _day_of(view, name, True, [styled("It is no longer in the fleet.")])
    group = view.board.yard.group_of[name]
    facts = [f"Shift {group.shift}"]
    facts += [f"{group.payload_tonnes:g} t"] if group.payload_tonnes else []
    facts.append(f"serves {', '.join(group.landings)}" if group.landings else "serves any landing")
    style = URGENT if truck.late_minutes or truck.down else PLAIN
    summary = paragraph(f"{truck.state.title()}: {_whereabouts(view, truck)}.", width, style)
    if truck.expected and truck.due and truck.expected - truck.due >= MINUTE:
        summary.append(styled((f"The plan expects it at {view.time(truck.expected)}.", CHANGED)))
    return _day_of(view, name, True, summary + paragraph("; ".join(facts) + ".", width, QUIET))


def _landing_columns(name: str, view: View) -> list[Column]:
    row = next((row for row in view.board.landings if row.landing.name == name), None)
    if row is None:
        return _day_of(view, name, False, [styled("It is no longer in the yard file.")])
    landing, width = row.landing, view.width - MARGINS
    tonnes = f" ({row.tonnes_delivered:.0f} t)" if row.tonnes_delivered else ""
    counts = (
        f"  {row.delivered} in{tonnes}, {row.on_the_road} out, {row.planned} to come, "
        f"of {quota(row)}"
    )
    summary = [wood_bar(row, width // 4) + styled(counts)]
    if row.closed:
        summary.append(styled((f"Closed {_outage(view, row.closed)}.", URGENT)))
    if row.short:
        short = f"{count_of(row.short, 'load')} short: {row.short_reason}."
        summary += paragraph(short, width, URGENT)
    if row.pace > 1:
        summary.append(styled((f"Its trips run {row.pace - 1:.0%} long today.", CHANGED)))
    facts = (
        f"Round trip {landing.round_trip_minutes:g} min, cost {landing.cost:g}. "
        f"Loads {landing.loads_per_hour:g} an hour, {', '.join(map(str, landing.hours))}."
    )
    return _day_of(view, name, False, summary + paragraph(facts, width, QUIET))


def truck_page(name: str) -> Page:
    return Page("truck", partial(_truck_columns, name), (day_log,), truck=name)


def landing_page(name: str) -> Page:
    return Page("landing", partial(_landing_columns, name), (day_log,), landing=name)


TRUCKS = Page("trucks", fleet_columns)
