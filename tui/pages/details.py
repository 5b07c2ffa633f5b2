"""The whole of one truck's or one landing's day."""

from dataclasses import replace
from datetime import datetime
from functools import partial

from haulboard.desk.board import wording
from haulboard.desk.board.departures import Departure
from haulboard.desk.board.fleet import TruckRow
from haulboard.desk.reports.corrections import day_log
from haulboard.engine.day.hauls import Haul, haul_legs
from haulboard.engine.model.plan import Break
from haulboard.engine.model.workday import MINUTE
from haulboard.engine.model.yard import Landing
from haulboard.engine.rules.routes import round_trip_minutes
from haulboard.tui.drawing.panels import MARGINS, Column, Panel, Row, text_rows
from haulboard.tui.drawing.text import (
    CHANGED,
    PLAIN,
    QUIET,
    STRONG,
    URGENT,
    Line,
    cell,
    hanging,
    paragraph,
    styled,
)
from haulboard.tui.pages import landings
from haulboard.tui.pages.itinerary import itinerary_panel
from haulboard.tui.pages.landings import wood_bar
from haulboard.tui.pages.log import log_panel
from haulboard.tui.pages.page import Page, View
from haulboard.tui.pages.traffic import remarks
from haulboard.tui.pages.ways import ARROW

_NEAR_MILLS = 3


def _trip_start(view: View, truck: str, landing: str, mill: str, times: str) -> Line:
    """A region lists trips only under their landing, so it names the mill."""
    names = view.mills if view.is_region else view.landings
    width = names.width_within(max(4, names.least_width, view.width // 5))
    place = cell(names.label(mill if view.is_region else landing, width), width)
    arrow = ARROW.lstrip() if view.is_region else ""
    return styled((f"{view.truck(truck)} ", STRONG), f"{arrow}{place}  {times}  ")


def _product(view: View, name: str | None) -> str:
    return view.products.label(name or "", max(view.products.least_width, view.width // 6))


def _usual_minutes(view: View, haul: Haul) -> float:
    if view.is_region:
        return haul_legs(view.board.yard, haul).to_gate
    return round_trip_minutes(view.board.yard, haul.landing)


def _haul_line(view: View, haul: Haul) -> Line:
    times = f"{view.time(haul.departed)}–{view.time(haul.arrived or haul.due)}"
    facts = ["out" + (", loaded" if haul.loaded else "")]
    if haul.arrived:
        minutes = (haul.arrived - haul.departed) // MINUTE
        usual = round(_usual_minutes(view, haul))
        facts = [
            "assumed in" if haul.arrival_assumed else f"in, {minutes} min ({minutes - usual:+})"
        ]
    cargo = (
        ("empty" if haul.empty else _product(view, haul.product)),
        haul.tonnes and view.board.yard.units.weight.text(haul.tonnes),
    )
    origin = haul.home and f"from {haul.home}", haul.assumed and "start assumed"
    facts += [each for each in (*cargo, *origin, haul.ticket and f"ticket {haul.ticket}") if each]
    board = f"  board said {view.time(haul.planned)}" if haul.planned else "  off the board"
    return _trip_start(view, haul.truck, haul.landing, haul.mill, times) + styled(
        ", ".join(facts), (board, QUIET)
    )


def _departure_line(view: View, departure: Departure) -> Line:
    trip = departure.trip
    times = f"{view.time(trip.depart)}–{view.time(trip.arrive)}"
    start = _trip_start(view, trip.truck, trip.landing, trip.mill, times)
    facts = ", ".join(
        filter(None, ("to come" if departure.is_firm else "likely", _product(view, trip.product)))
    )
    return sum(remarks(view, departure), start + styled((f"{facts}  ", QUIET)))


def _break_line(view: View, rest: Break) -> Line:
    return _trip_start(
        view, rest.truck, "", "", f"{view.time(rest.start)}–{view.time(rest.end)}"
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
    yard = view.board.yard
    if (
        is_truck
        and name in view.board.truck_named
        and (view.is_region or yard.group_of[name].is_relayed)
    ):
        panels[1] = itinerary_panel(view, name)
        panels[2].gives_way = True
    return [Column(view.width, panels)]


def _trip_under_way(view: View, truck: TruckRow, due: datetime) -> str:
    way = f"{truck.landing}{ARROW}{truck.mill}" if view.is_region else truck.landing
    if truck.down:
        return f"on a trip to {way}"
    if truck.is_held:
        back = f", expected {view.time(truck.expected)}" if truck.expected else ""
        return f"held at {truck.landing}, which is closed{back}"
    text = f"{way}, due {view.time(due)}" + " (assumed)" * truck.assumed
    if truck.expected and truck.is_behind and not truck.late_minutes:
        return f"{text}, but expected {view.time(truck.expected)}"
    return text


def _whereabouts(view: View, truck: TruckRow) -> str:
    board, parts = view.board, []
    if truck.down:
        until = wording.until_and_why(board.yard, truck.down, board.now)
        parts.append(f"since {view.time(truck.down.start)}{until}")
    if truck.due:
        parts.append(_trip_under_way(view, truck, truck.due))
    assumed = " (assumed)" if truck.assumed else ""
    if number := board.place_in_line(truck.name):
        parts.append(f"no. {number} at {board.yard.crane_name(str(truck.place))}{assumed}")
    elif view.in_region(truck.place):
        parts.append(f"at {truck.place}{assumed}")
    if truck.rests_until:
        parts.append(f"rests until {view.time(truck.rests_until)}")
    if truck.late_minutes:
        parts.append(f"{truck.late_minutes} min late: {truck.at_risk}")
    elif trip := truck.next_trip:
        lead = "next" if truck.next_is_firm else "likely"
        when = "now" if trip.depart < board.now and not truck.due else view.time(trip.depart)
        origin = (
            f" from {trip.home}" if trip.home and trip.home != view.in_region(truck.place) else ""
        )
        mill = f"{ARROW}{trip.mill}" if view.is_region else ""
        parts.append(f"{lead} {when}{origin} to {trip.landing}{mill}")
    elif truck.due and truck.expected and not truck.down:
        parts.append("no trip planned after it")
    elif truck.idle_reason and not (truck.due or truck.down):
        parts.append(f"no trip: {truck.idle_reason}")
    if truck.hours_left:
        parts.append(wording.drivers_hours(board.yard, truck))
    return "; ".join(parts)


def _truck_columns(name: str, view: View) -> list[Column]:
    view = replace(view, mill=None)
    truck, width = view.board.truck_named.get(name), view.width - MARGINS
    if truck is None:
        return _day_of(view, name, True, [styled("It is no longer in the fleet.")])
    group = view.board.yard.group_of[name]
    drivers = view.board.yard.drivers_of.get(name, ())
    facts = [] if group.is_relayed else [f"Shift {', '.join(map(str, group.hours))}"]
    facts += (
        [view.board.yard.units.weight.text(group.payload_tonnes)] if group.payload_tonnes else []
    )
    facts.append(f"serves {', '.join(group.landings)}" if group.landings else "serves any landing")
    facts += [f"starts from {group.home}"] if group.home else []
    facts += [f"delivers to {', '.join(group.mills)}"] if group.mills else []
    facts += ["loads itself"] if group.self_loading else []
    if group.is_relayed:
        facts[:0] = (", ".join(filter(None, (a.name, str(a.shift), a.phone))) for a in drivers)
    elif drivers:
        facts += filter(None, (drivers[0].name, drivers[0].phone))
    style = URGENT if truck.late_minutes or truck.down else PLAIN
    summary = paragraph(f"{truck.state.title()}: {_whereabouts(view, truck)}.", width, style)
    summary += paragraph(truck.hours_warning or "", width, URGENT)
    if truck.expected and (truck.late_minutes or truck.down):
        summary.append(styled((f"The plan expects it at {view.time(truck.expected)}.", CHANGED)))
    return _day_of(view, name, True, summary + paragraph("; ".join(facts) + ".", width, QUIET))


def _landing_facts(view: View, landing: Landing) -> str:
    yard = view.board.yard
    cost = "" if landing.cost is None else f", cost {landing.cost:g}"
    trip = f"Round trip {round_trip_minutes(yard, landing.name):g} min{cost}."
    if view.is_region:
        roads = ((yard.roads.to_mill(landing.name, mill), mill) for mill in yard.mill_names)
        nearest = sorted((leg.minutes, mill) for leg, mill in roads if leg.is_known)
        drives = ", ".join(
            f"{minutes:.0f} min to {mill}" for minutes, mill in nearest[:_NEAR_MILLS]
        )
        trip = f"{drives}." if drives else "No road leads to a mill."
    if not landing.loads_per_hour:
        return f"{trip} No loader: only for trucks that load themselves."
    return f"{trip} Loads {landing.loads_per_hour:g} an hour, {', '.join(map(str, landing.hours))}."


def _landing_columns(name: str, view: View) -> list[Column]:
    view = replace(view, mill=None)
    row = next((row for row in view.board.landings if row.landing.name == name), None)
    if row is None:
        return _day_of(view, name, False, [styled("It is no longer in the yard file.")])
    landing, width = row.landing, view.width - MARGINS
    tonnes = f" ({row.weight.text(row.tonnes_delivered, '.0f')})" if row.tonnes_delivered else ""
    counts = f"{row.delivered} in{tonnes}, {row.on_the_road} out, {row.planned} to come"
    limits = {"at least": wording.least(row), "at most": wording.most(row)}
    counts += "".join(
        f"; {words} {limit}" for words, limit in limits.items() if limit not in ("", "0")
    )
    summary = hanging(wood_bar(row, width // 5) + styled("  "), counts, width)
    style = URGENT if row.closed or row.short else CHANGED
    summary += paragraph(" ".join(landings.remarks(view, row)), width, style)
    summary += paragraph(wording.stock(row), width)
    facts = _landing_facts(view, landing)
    return _day_of(view, name, False, summary + paragraph(facts, width, QUIET))


def truck_page(name: str) -> Page:
    return Page("truck", partial(_truck_columns, name), (day_log,), truck=name)


def landing_page(name: str) -> Page:
    return Page("landing", partial(_landing_columns, name), (day_log,), landing=name)
