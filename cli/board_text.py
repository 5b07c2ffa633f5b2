"""The board as text."""

from haulboard.cli.output import table, terminal_width
from haulboard.cli.plan_text import inventory_lines
from haulboard.desk.board import wording
from haulboard.desk.board.departures import Departure
from haulboard.desk.board.read_model import Board
from haulboard.engine.model.workday import clock
from haulboard.engine.yard_file.known_names import known_names

_INDENT = "  "


def _heading(board: Board) -> list[str]:
    yard, now, revision = board.yard, board.now, board.revision
    planned = f"planned {clock(yard, revision.planned_at, now)}" if revision else "no plan yet"
    if board.is_ahead:
        day = f"{board.today.date:%a %d %b}"
        return [f"{yard.name}   {day}   {board.loads_in_plan} loads planned   {planned}"]
    states = ("parked", "out", "waiting", "down", "off")
    counts = [f"{state.title()} {board.states[state]}" for state in states]
    return [
        f"{yard.name}   {now.astimezone(yard.zone):%a %d %b %H:%M}   "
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
    return lines + [wording.outage_ahead(yard, *each, now) for each in board.outages_ahead]


def _departure(board: Board, each: Departure) -> list[str]:
    trip, yard, now = each.trip, board.yard, board.now
    remarks = (
        each.warning and f"! {each.warning}",
        each.change and f"* {each.change}",
        trip.home and f"from {trip.home}",
        each.pinned and "pinned",
        trip in board.told and "told",
    )
    return [
        "NOW" if each.is_now and not board.is_ahead else clock(yard, trip.depart, now),
        trip.truck + ("" if each.is_firm else "?"),
        trip.landing,
        *([trip.product or ""] if yard.products else []),
        f"back {clock(yard, trip.arrive, now)}",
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


def _sections(board: Board) -> dict[str, list[str]]:
    yard, now = board.yard, board.now
    width = (columns := terminal_width()) and columns - len(_INDENT)
    named = known_names(yard).in_columns
    leaving = table(
        (_departure(board, each) for each in board.departures),
        width=width,
        names=named(["time", "truck", "landing", "product" if yard.products else ""]),
    )
    if not all(each.is_firm for each in board.departures):
        leaving.append("A name with ? is the likely truck: the trip goes to the first one back.")
    return {
        "Late": table(
            (
                t.name,
                t.late_landing,
                wording.was_due(yard, t, now),
                f"{t.late_minutes} min late",
                t.at_risk,
            )
            for t in board.late
        ),
        "Call": table(
            (c.truck, c.text, c.driver or "", c.phone or "", c.failure or "") for c in board.calls
        ),
        "Tickets to settle": [text for _, text in board.tickets],
        "At the crane": [", ".join(board.at_the_crane)] if board.at_the_crane else [],
        "Departures": leaving or ["None left today."],
        "Due in": table(
            (clock(yard, t.due or now, now), t.name, t.landing, wording.doubt_about_due(t))
            for t in board.due_in
        ),
        "Breaks": table(
            (each.truck, f"{clock(yard, each.start, now)} to {clock(yard, each.end, now)}")
            for each in board.breaks
        ),
        "Hours": table((t.name, wording.hours_left(t)) for t in board.trucks if t.hours_left),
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
    for title, rows in _sections(board).items():
        lines += ["", title, *(_INDENT + row for row in rows)] if rows else []
    outlook = board.outlook
    if board.replan_due and board.revision:
        day = f" --date {board.today.date}" if board.is_ahead else ""
        outlook = [f"A re-plan is due ({board.replan_due}). `haulboard replan{day}` makes it."]
    return [*lines, "", *outlook] if outlook else lines
