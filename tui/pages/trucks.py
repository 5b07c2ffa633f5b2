"""Every truck: where it is, what it does next, and why any stands idle."""

from datetime import datetime

from haulboard.desk.board import wording
from haulboard.desk.board.fleet import TruckRow
from haulboard.engine.model.workday import MINUTE
from haulboard.tui.drawing.panels import MARGINS, Column, Panel, Row, text_rows, wrapped_rows
from haulboard.tui.drawing.text import QUIET, STRONG, URGENT, hanging, paragraph, styled
from haulboard.tui.pages.page import Page, View

_MOST_NAMES = 8
_WORTH_SAYING = 20 * MINUTE


def _trip_under_way(view: View, truck: TruckRow, due: datetime) -> str:
    if truck.down:
        return f"on a trip to {truck.landing}"
    if truck.is_held:
        back = f", expected {view.time(truck.expected)}" if truck.expected else ""
        return f"held at {truck.landing}, which is closed{back}"
    text = f"{truck.landing}, due {view.time(due)}" + " (assumed)" * truck.assumed
    if truck.expected and not truck.late_minutes and truck.expected - due >= _WORTH_SAYING:
        return f"{text}, but expected {view.time(truck.expected)}"
    return text


def whereabouts(view: View, truck: TruckRow) -> str:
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


def trucks_panel(view: View, width: int) -> Panel:
    rows: list[Row] = []
    for truck in view.board.trucks:
        state = "late" if truck.late_minutes else truck.state
        if view.finds(truck.name, truck.landing, truck.state, state):
            style = URGENT if truck.late_minutes or truck.down else QUIET
            lead = styled((f"{view.truck(truck.name)} ", STRONG), (f"{state:<8}", style))
            lines = hanging(lead, whereabouts(view, truck), width)
            rows += wrapped_rows(lines, truck.name, truck.name)
    return Panel("Trucks", rows, empty=view.none(""), least=3)


def idle_reasons(view: View) -> list[str]:
    """One sentence for each reason why trucks that could work have no trip."""
    trucks: dict[str, list[str]] = {}
    for truck in view.board.trucks:
        if truck.idle_reason and truck.state == "parked" and view.finds(truck.name):
            trucks.setdefault(truck.idle_reason, []).append(truck.name)
    sentences = []
    for reason, names in trucks.items():
        rest = f" and {len(names) - _MOST_NAMES} more" if names[_MOST_NAMES:] else ""
        sentences.append(f"{', '.join(names[:_MOST_NAMES])}{rest}: {reason}.")
    return sentences


def idle_panel(view: View, width: int) -> Panel:
    lines = [line for reason in idle_reasons(view) for line in paragraph(reason, width)]
    return Panel("Idle", text_rows(lines), enough=view.height // 6)


TRUCKS = Page(
    "trucks", lambda view: [Column(view.width, [trucks_panel(view, view.width - MARGINS)])]
)
