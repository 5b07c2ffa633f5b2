"""The whole of one truck's or one landing's day."""

from datetime import datetime
from functools import partial

from haulboard.desk.board import wording
from haulboard.desk.board.departures import Departure
from haulboard.desk.board.fleet import TruckRow
from haulboard.desk.reports.corrections import day_log
from haulboard.engine.day.so_far import Haul
from haulboard.engine.model.plan import Break
from haulboard.engine.model.workday import MINUTE
from haulboard.engine.rules.routes import round_trip_minutes
from haulboard.tui.drawing.panels import MARGINS, Column, Panel, Row, text_rows
from haulboard.tui.drawing.text import (
    CHANGED,
    PLAIN,
    QUIET,
    STRONG,
    URGENT,
    Line,
    hanging,
    paragraph,
    styled,
)
from haulboard.tui.pages import landings
from haulboard.tui.pages.landings import wood_bar
from haulboard.tui.pages.log import log_panel
from haulboard.tui.pages.page import Page, View
from haulboard.tui.pages.traffic import remarks
from haulboard.tui.pages.trucks import WORTH_SAYING


def _trip_start(view: View, truck: str, landing: str, times: str) -> Line:
    landing = view.landing(
        landing, view.landing_width(max(view.landings.least_width, view.width // 5))
    )
    return styled((f"{view.truck(truck)} ", STRONG), f"{landing}  {times}  ")


def _product(view: View, name: str | None) -> str:
    return view.products.label(name or "", max(view.products.least_width, view.width // 6))


def _haul_line(view: View, haul: Haul) -> Line:
    times = f"{view.time(haul.departed)}–{view.time(haul.arrived or haul.due)}"
    facts = ["out" + (", loaded" if haul.loaded else "")]
    if haul.arrived:
        minutes = (haul.arrived - haul.departed) // MINUTE
        usual = round(round_trip_minutes(view.board.yard, haul.landing))
        facts = [f"in, {minutes} min ({minutes - usual:+})"]
    cargo = (
        ("empty" if haul.empty else _product(view, haul.product)),
        haul.tonnes and f"{haul.tonnes:g} t",
    )
    origin = haul.home and f"from {haul.home}", haul.assumed and "start assumed"
    facts += [each for each in (*cargo, *origin, haul.ticket and f"ticket {haul.ticket}") if each]
    board = f"  board said {view.time(haul.planned)}" if haul.planned else "  off the board"
    return _trip_start(view, haul.truck, haul.landing, times) + styled(
        ", ".join(facts), (board, QUIET)
    )


def _departure_line(view: View, departure: Departure) -> Line:
    trip = departure.trip
    times = f"{view.time(trip.depart)}–{view.time(trip.arrive)}"
    start = _trip_start(view, trip.truck, trip.landing, times)
    facts = ", ".join(
        filter(None, ("to come" if departure.is_firm else "likely", _product(view, trip.product)))
    )
    return sum(remarks(view, departure), start + styled((f"{facts}  ", QUIET)))


def _break_line(view: View, rest: Break) -> Line:
    return _trip_start(
        view, rest.truck, "", f"{view.time(rest.start)}–{view.time(rest.end)}"
    ) + styled(("break", QUIET))


def _day_of(view: View, name: str, is_truck: bool, summary: list[Line]) -> list[Column]:
    """The summary, then the trips and the reports that concern a truck or a landing."""

    def concerns(truck: str | None, landing: str | None) -> bool:
        return name == (truck if is_truck else landing)

    trips = [
        Row(partial(_haul_line, view, haul), haul.order, haul.truck, haul.landing)
        for haul in view.board.hauls
        if concerns(haul.truck, haul.landing) and view.finds(haul.truck, haul.landing)
    ]
    ahead = [
        (
            each.trip.depart,
            Row(
                partial(_departure_line, view, each), each.trip, each.trip.truck, each.trip.landing
            ),
        )
        for each in view.departures
        if concerns(each.trip.truck, each.trip.landing)
    ]
    ahead += [
        (each.start, Row(partial(_break_line, view, each)))
        for each in view.board.breaks
        if concerns(each.truck, None)
    ]
    trips += [row for _, row in sorted(ahead, key=lambda pair: pair[0])]
    log = (
        line for line in view.read(day_log) or () if concerns(line.report.truck, line.report.place)
    )
    panels = [
        Panel(f"{'Truck' if is_truck else 'Landing'} {name}", text_rows(summary), least=6),
        Panel("Trips", trips, empty=view.none("None today."), least=3),
        log_panel(view, log),
    ]
    return [Column(view.width, panels)]


def _trip_under_way(view: View, truck: TruckRow, due: datetime) -> str:
    if truck.down:
        return f"on a trip to {truck.landing}"
    if truck.is_held:
        back = f", expected {view.time(truck.expected)}" if truck.expected else ""
        return f"held at {truck.landing}, which is closed{back}"
    text = f"{truck.landing}, due {view.time(due)}" + " (assumed)" * truck.assumed
    if truck.expected and not truck.late_minutes and truck.expected - due >= WORTH_SAYING:
        return f"{text}, but expected {view.time(truck.expected)}"
    return text


def _whereabouts(view: View, truck: TruckRow) -> str:
    board, parts = view.board, []
    if truck.down:
        until = wording.until_and_why(board.yard, truck.down, board.now)
        parts.append(f"since {view.time(truck.down.start)}{until}")
    if truck.due:
        parts.append(_trip_under_way(view, truck, truck.due))
    if truck.name in board.at_the_crane:
        parts.append(f"no. {board.at_the_crane.index(truck.name) + 1} at the crane")
    if truck.rests_until:
        parts.append(f"rests until {view.time(truck.rests_until)}")
    if truck.late_minutes:
        parts.append(f"{truck.late_minutes} min late: {truck.at_risk}")
    elif trip := truck.next_trip:
        lead = "next" if truck.next_is_firm else "likely"
        when = "now" if trip.depart < board.now and not truck.due else view.time(trip.depart)
        origin = f" from {trip.home}" if trip.home else ""
        parts.append(f"{lead} {when}{origin} to {trip.landing}")
    elif truck.due and truck.expected and not truck.down:
        parts.append("no trip planned after it")
    elif truck.idle_reason and not (truck.due or truck.down):
        parts.append(f"no trip: {truck.idle_reason}")
    if truck.hours_left:
        parts.append(wording.hours_left(truck))
    return "; ".join(parts)


def _truck_columns(name: str, view: View) -> list[Column]:
    truck, width = view.board.truck_named.get(name), view.width - MARGINS
    if truck is None:
        return _day_of(view, name, True, [styled("It is no longer in the fleet.")])
    group = view.board.yard.group_of[name]
    facts = [f"Shift {group.shift}"]
    facts += [f"{group.payload_tonnes:g} t"] if group.payload_tonnes else []
    facts.append(f"serves {', '.join(group.landings)}" if group.landings else "serves any landing")
    facts += [f"starts from {group.home}"] if group.home else []
    if driver := next(iter(view.board.yard.drivers_of.get(name, ())), None):
        facts += filter(None, (driver.name, driver.phone))
    style = URGENT if truck.late_minutes or truck.down else PLAIN
    summary = paragraph(f"{truck.state.title()}: {_whereabouts(view, truck)}.", width, style)
    summary += paragraph(truck.hours_warning or "", width, URGENT)
    if truck.expected and (truck.late_minutes or truck.down):
        summary.append(styled((f"The plan expects it at {view.time(truck.expected)}.", CHANGED)))
    return _day_of(view, name, True, summary + paragraph("; ".join(facts) + ".", width, QUIET))


def _landing_columns(name: str, view: View) -> list[Column]:
    row = next((row for row in view.board.landings if row.landing.name == name), None)
    if row is None:
        return _day_of(view, name, False, [styled("It is no longer in the yard file.")])
    landing, width = row.landing, view.width - MARGINS
    tonnes = f" ({row.tonnes_delivered:.0f} t)" if row.tonnes_delivered else ""
    counts = f"{row.delivered} in{tonnes}, {row.on_the_road} out, {row.planned} to come"
    limits = {"at least": wording.least(row), "at most": wording.most(row)}
    counts += "".join(
        f"; {words} {limit}" for words, limit in limits.items() if limit not in ("", "0")
    )
    summary = hanging(wood_bar(row, width // 5) + styled("  "), counts, width)
    style = URGENT if row.closed or row.short else CHANGED
    summary += paragraph(" ".join(landings.remarks(view, row)), width, style)
    summary += paragraph(wording.stock(row), width)
    minutes = round_trip_minutes(view.board.yard, landing.name)
    facts = (
        f"Round trip {minutes:g} min, cost {landing.cost or 0:g}. "
        f"Loads {landing.loads_per_hour:g} an hour, {', '.join(map(str, landing.hours))}."
    )
    return _day_of(view, name, False, summary + paragraph(facts, width, QUIET))


def truck_page(name: str) -> Page:
    return Page("truck", partial(_truck_columns, name), (day_log,), truck=name)


def landing_page(name: str) -> Page:
    return Page("landing", partial(_landing_columns, name), (day_log,), landing=name)
