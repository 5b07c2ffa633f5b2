"""The panels about trucks: who leaves, who is late, who is due, whom to call, who stands idle."""

from collections import Counter
from functools import partial

from rich.cells import cell_len

from haulboard.desk.board.departures import Departure
from haulboard.desk.board.fleet import TruckRow
from haulboard.tui.drawing.panels import Panel, Row, text_rows
from haulboard.tui.drawing.text import (
    CHANGED,
    MOVING,
    PLAIN,
    QUIET,
    READY,
    STRONG,
    URGENT,
    Line,
    cell,
    paragraph,
    styled,
    widest,
    width_of,
)
from haulboard.tui.pages.page import View

DEPARTURES = "Departures"
# Room for "! still out" or "* was 09:45".
_MARK_WIDTH = 11


def marks(departure: Departure) -> Line:
    return styled(
        (f"! {departure.warning}  " if departure.warning else "", URGENT),
        ("pinned  " if departure.pinned else "", MOVING),
        (f"* {departure.change}" if departure.change else "", CHANGED),
    )


def departures_panel(view: View, width: int) -> Panel:
    listed, board = view.departures, view.board
    time_width = widest((view.time(each.trip.depart) for each in listed[:1] + listed[-1:]), 9)
    used = time_width + view.truck_width + 5
    landing_width = view.landing_width(width - used - _MARK_WIDTH)

    def draw(departure: Departure) -> Line:
        trip, is_now = departure.trip, departure.is_now
        line = styled(
            ("►" if departure is view.top_departure else " ", READY),
            (
                cell("NOW" if is_now else view.time(trip.depart), time_width),
                READY if is_now else PLAIN,
            ),
            (f"  {cell(trip.truck, view.truck_width)} ", STRONG),
            f"{cell(trip.landing, landing_width)} ",
        )
        back, remarks = styled((f"back {view.time(trip.arrive)}  ", QUIET)), marks(departure)
        if departure.warning and width_of(line + remarks) > width:
            remarks = styled((f"! {departure.warning}", URGENT))
        has_room = not remarks or width_of(line + back + remarks) <= width
        return line + (back if has_room else []) + remarks

    # A row is known by its truck and which of its trips it is, so the cursor follows a new time.
    made, rows = Counter(haul.truck for haul in board.hauls), []
    for each in listed:
        truck = each.trip.truck
        made[truck] += 1
        rows.append(Row(partial(draw, each), (truck, made[truck]), truck, each.trip.landing))
    empty = "None left today." if board.revision else "Today has no plan yet."
    return Panel(DEPARTURES, rows, empty=view.none(empty), least=6, stretches=True)


def late_panel(view: View, width: int) -> Panel:
    late = [truck for truck in view.board.late if view.finds(truck.name, truck.landing)]
    landing_width = view.landing_width(width - view.truck_width - 17)
    on_one_line = width >= view.truck_width + landing_width + 48

    def draw(truck: TruckRow) -> Line:
        return styled(
            (f"{cell(truck.name, view.truck_width)} ", STRONG),
            (f"{f'+{truck.late_minutes}':>4} ", URGENT),
            f"{cell(str(truck.landing), landing_width)} ",
            (f"due {view.time(truck.due or view.board.now)}", QUIET),
            (f"  {truck.at_risk}" if on_one_line else "", CHANGED),
        )

    rows = []
    for truck in late:
        rows.append(Row(partial(draw, truck), truck.name, truck.name, truck.landing))
        if not on_one_line:
            rows += text_rows([styled((f"  {truck.at_risk}", CHANGED))])
    return Panel("Late", rows, empty=view.none("Nobody is late."), least=4)


def due_panel(view: View, width: int) -> Panel:
    due = [truck for truck in view.board.due_in if view.finds(truck.name, truck.landing)]
    times = [view.time(truck.due or view.board.now) for truck in due]
    time_width = widest(times, 9)
    used = time_width + view.truck_width + 3
    landing_width = view.landing_width(width - used)
    across = max(1, width // (used + landing_width))
    # Two columns of short names show more than one of long names, where their first words differ.
    words = {row.landing.name.split()[0] for row in view.board.landings}
    brief = across == 1 and view.height < 30 and len(words) == len(view.board.landings)
    if brief := brief and used + max(map(cell_len, words)) <= width // 2:
        across = 2

    def draw(truck: TruckRow, time: str) -> Line:
        landing = str(truck.landing)
        return styled(
            f"{cell(time, time_width)} ",
            (f"{cell(truck.name, view.truck_width)} ", STRONG),
            (landing.split()[0] if brief else landing, QUIET),
        )

    rows = [
        Row(partial(draw, truck, time), truck.name, truck.name, truck.landing)
        for truck, time in zip(due, times, strict=True)
    ]
    empty = view.none("Nobody is due.")
    return Panel("Due in", rows, empty=empty, least=2, enough=view.height // 4, across=across)


def call_panel(view: View) -> Panel:
    rows = [
        Row(
            partial(
                styled, (f"{cell(call.truck, view.truck_width)} ", STRONG), (call.text, CHANGED)
            ),
            call.truck,
            call.truck,
        )
        for call in view.board.calls
        if view.finds(call.truck, call.text)
    ]
    return Panel("Call", rows, "soonest first", least=2, enough=view.height // 6)


def idle_reasons(view: View) -> list[str]:
    """One sentence for each reason why trucks in the yard have no trip."""
    trucks: dict[str, list[str]] = {}
    for truck in view.board.trucks:
        if truck.idle_reason and truck.state in ("parked", "down") and view.finds(truck.name):
            trucks.setdefault(truck.idle_reason, []).append(truck.name)
    return [
        f"{', '.join(names[:8])}{f' and {len(names) - 8} more' if names[8:] else ''}: {reason}."
        for reason, names in trucks.items()
    ]


def idle_panel(view: View, width: int) -> Panel:
    lines = [line for reason in idle_reasons(view) for line in paragraph(reason, width)]
    return Panel("Idle", text_rows(lines), enough=view.height // 6)
