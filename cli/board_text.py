"""The board as text."""

from haulboard.cli.output import table, terminal_width
from haulboard.cli.plan_text import inventory_lines
from haulboard.desk.board import wording
from haulboard.desk.board.departures import Departure
from haulboard.desk.board.fleet import TruckRow
from haulboard.desk.board.one_mill import arrivals, mill_facts
from haulboard.desk.board.read_model import Board
from haulboard.desk.week.text import order_lines, weight
from haulboard.engine.day.hauls import is_seen_at
from haulboard.engine.model.workday import clock
from haulboard.engine.yard_file.known_names import known_names

_INDENT = "  "
_TO = ">"


def _heading(board: Board) -> list[str]:
    yard, now, revision = board.yard, board.now, board.revision
    name = f"{yard.name}: {board.only_mill}" if board.only_mill else yard.name
    planned = f"planned {clock(yard, revision.planned_at, now)}" if revision else "no plan yet"
    if board.is_ahead:
        day = f"{board.today.date:%a %d %b}"
        return [f"{name}   {day}   {board.loads_in_plan} loads planned   {planned}"]
    states = ("parked", "out", "waiting", "down", "off")
    counts = [f"{state.title()} {board.states[state]}" for state in states]
    return [
        f"{name}   {now.astimezone(yard.zone):%a %d %b %H:%M}   "
        f"{board.delivered} of {board.loads_in_plan} loads in   {planned}",
        "   ".join([*counts, f"Late {len(board.late)}"]),
    ]


def _notices(board: Board) -> list[str]:
    yard, now, lines = board.yard, board.now, []
    if board.day_off:
        following = board.next_working_day
        lines.append(board.day_off)
        lines += [f"`haulboard status --date {following}` shows it."] if following else []
    lines += [f"! {alert}" for alert in board.alerts]
    lines += [wording.note(yard, note, now) for note in board.notes]
    lines += [wording.outage_ahead(yard, *each, now) for each in board.outages_ahead]
    return lines + [wording.stop_ahead(yard, *each, now) for each in board.stops_ahead]


def _departure(board: Board, each: Departure) -> list[str]:
    trip, yard, now = each.trip, board.yard, board.now
    remarks = (
        each.warning and f"! {each.warning}",
        each.change and f"* {each.change}",
        not yard.is_region and trip.home and f"from {trip.home}",
        each.pinned and "pinned",
        board.told.get(trip),
        wording.relay_driver(yard, trip),
    )
    return [
        "NOW" if each.is_now and not board.is_ahead else clock(yard, trip.depart, now),
        trip.truck + ("" if each.is_firm else "?"),
        *([trip.origin, _TO, trip.landing, _TO, trip.mill] if yard.is_region else [trip.landing]),
        *([trip.product or ""] if yard.products else []),
        f"{wording.back_or_due(yard)} {clock(yard, trip.arrive, now)}",
        "  ".join(remark for remark in remarks if remark),
    ]


def _landings(board: Board, width: int | None) -> list[str]:
    rows = board.landings
    columns = {
        "in": [str(row.delivered) for row in rows],
        "out": [str(row.on_the_road) for row in rows],
        "planned": [str(row.planned) for row in rows],
        "min": [wording.least(row) for row in rows],
        "max": [wording.most(row) for row in rows],
        "chance of min": [
            wording.chance(row.chance_of_minimum)
            if row.chance_of_minimum is not None and wording.least(row) != "0"
            else ""
            for row in rows
        ],
        "stock": ["" if row.stock is None else str(row.stock) for row in rows],
        "days left": ["" if row.days_left is None else f"{row.days_left:.1f}" for row in rows],
    }
    used = [[heading, *cells] for heading, cells in columns.items() if any(cells)]
    names = ["", *(row.landing.name for row in rows)]
    shortened = known_names(board.yard).in_columns(["landing"])
    return table(zip(names, *used, strict=True), range(1, len(used) + 1), width, shortened)


def _mills(board: Board, width: int | None) -> list[str]:
    yard, rows = board.yard, [["", "in", "out", "planned", "queue", "this week, in/ordered"]]
    for row in board.mills:
        orders = ", ".join(wording.order_so_far(order, row.units) for order in row.orders)
        figures = row.delivered, row.on_the_road, row.planned, len(row.line)
        assumed = "some arrivals assumed" if row.has_assumed else ""
        remarks = ("closed" if row.closed else "", orders, assumed)
        rows.append([row.name, *map(str, figures), "; ".join(filter(None, remarks))])
    return table(rows, range(1, 5), width, known_names(yard).in_columns(["mill"]))


def _decks(board: Board, width: int | None) -> list[str]:
    names = ["mill", "product"] if board.yard.is_region else ["product"]
    rows = [["", "", "now", "min", "max", "days of cover", ""]]
    for row in board.decks:
        limits = (
            weight(each, board.yard.units) if each else "-" for each in (row.deck.min, row.deck.max)
        )
        days = "-" if row.days_of_cover is None else f"{row.days_of_cover:.1f}"
        remark = wording.deck_remark(board.today.date, board.saws_stopped, row)
        rows.append(
            [
                row.mill,
                row.product or "wood",
                weight(row.tonnes, board.yard.units),
                *limits,
                days,
                remark,
            ]
        )
    figures, shortened = (
        range(len(names), len(names) + 4),
        known_names(board.yard).in_columns(names),
    )
    return table((row[2 - len(names) :] for row in rows), figures, width, shortened)


def _crane_lines(board: Board) -> list[str]:
    lines = ((row.name, ", ".join(row.line)) for row in board.mills if row.line)
    return table(lines) if len(board.mills) > 1 else [line for _, line in lines]


def _late(board: Board, truck: TruckRow) -> list[str | None]:
    where = [f"at {truck.place}" if truck.place else f"to {truck.mill}"]
    return [
        truck.name,
        truck.late_landing,
        *(where if board.yard.is_region else []),
        wording.was_due(board.yard, truck, board.now),
        f"{truck.late_minutes} min late",
        truck.at_risk,
    ]


def _due(board: Board, truck: TruckRow) -> list[str | None]:
    yard, doubt = board.yard, wording.doubt_about_due(truck)
    if not is_seen_at(yard, str(truck.mill)):
        doubt = doubt or "will be assumed"
    mill = [_TO, truck.mill] if yard.is_region else []
    return [clock(yard, truck.due or board.now, board.now), truck.name, truck.landing, *mill, doubt]


def _hours(board: Board, truck: TruckRow) -> tuple[str, str]:
    return truck.name, wording.drivers_hours(board.yard, truck)


def _gate_sections(board: Board, whole: dict[str, list[str]]) -> dict[str, list[str]]:
    """In place of the `whole` board's."""
    yard, orders = board.yard, board.mills[0].orders
    lines = order_lines(yard, orders, with_mills=False)
    coming = table(
        (clock(yard, a.due, board.now), a.truck, a.landing, a.product or "", a.news, a.driver or "")
        for a in arrivals(board)
    )
    return {
        "At the crane": whole["At the crane"],
        "Coming": coming or ["Nobody else is coming today."],
        "Departures": whole["Departures"],
        "Call": whole["Call"],
        "Tickets to settle": whole["Tickets to settle"],
        "Orders this week": [each.text for each in lines] if orders else [],
        "Decks": whole["Decks"],
        "Hours": [mill_facts(board)],
    }


def _sections(board: Board) -> dict[str, list[str]]:
    yard, now = board.yard, board.now
    width = (columns := terminal_width()) and columns - len(_INDENT)
    named = known_names(yard).in_columns
    places = ["mill", "", "landing", "", "mill"] if yard.is_region else ["landing"]
    leaving = table(
        (_departure(board, each) for each in board.leaving),
        width=width,
        names=named(["time", "truck", *places, "product" if yard.products else ""]),
    )
    if not all(each.is_firm for each in board.leaving):
        leaving.append("A name with ? is the likely truck: the trip goes to the first one back.")
    return {
        "Late": table(_late(board, truck) for truck in board.late),
        "Call": table(
            (c.truck, c.text, c.driver or "", c.phone or "", c.failure or "") for c in board.calls
        ),
        "Tickets to settle": [text for _, text in board.tickets],
        "At the crane": _crane_lines(board),
        "Departures": leaving or ["None left today."],
        "Due in": table(_due(board, truck) for truck in board.due_in),
        "Breaks": table(
            (each.truck, f"{clock(yard, each.start, now)} to {clock(yard, each.end, now)}")
            for each in board.breaks
        ),
        "Hours": table(_hours(board, truck) for truck in board.trucks if truck.hours_left),
        "Mills": _mills(board, width) if yard.is_region else [],
        "Decks": _decks(board, width) if board.decks else [],
        "Landings": _landings(board, width),
        "Inventory": inventory_lines(yard, board.inventory),
        "Idle": table(
            (t.name, t.idle_reason) for t in board.trucks if t.idle_reason and t.state == "parked"
        ),
    }


def board_lines(board: Board) -> list[str]:
    lines = _heading(board) + _notices(board)
    if board.day_off and not (board.hauls or board.departures):
        return lines
    sections = _sections(board)
    if board.only_mill:
        sections = _gate_sections(board, sections)
    for title, rows in sections.items():
        lines += ["", title, *(_INDENT + row for row in rows)] if rows else []
    outlook = board.outlook
    if board.replan_due and board.revision:
        day = f" --date {board.today.date}" if board.is_ahead else ""
        outlook = [f"A re-plan is due ({board.replan_due}). `haulboard replan{day}` makes it."]
    return [*lines, "", *outlook] if outlook else lines
