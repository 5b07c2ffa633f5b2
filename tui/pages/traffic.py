"""The panels about trucks: who leaves, whom to call, who is late, and who is due."""

import math
from collections import Counter
from functools import partial
from typing import NamedTuple

from rich.cells import cell_len

from haulboard.desk.board import wording
from haulboard.desk.board.departures import Departure, Unready
from haulboard.desk.board.fleet import TruckRow
from haulboard.desk.board.told import SENT
from haulboard.engine.day.hauls import is_seen_at
from haulboard.engine.day.reports import CONFIRMED
from haulboard.engine.model.workday import HOUR
from haulboard.engine.text.shortening import Shortener, share_room
from haulboard.tui.drawing.panels import Panel, Row, wrapped_rows
from haulboard.tui.drawing.text import (
    CHANGED,
    GOOD,
    MOVING,
    PLAIN,
    QUIET,
    READY,
    STRONG,
    URGENT,
    Line,
    cell,
    hanging,
    paragraph,
    styled,
    widest,
    width_of,
)
from haulboard.tui.pages.page import View
from haulboard.tui.pages.ways import ARROW, ASSUMED, ASSUMED_KEY, Ways, ways_within

DEPARTURES, CALLS = "Departures", "Call"
# Room for the shortest form of a remark: "* moved", or "from home".
_MARK_WIDTH, _HOME_MARK_WIDTH = 7, 9
_MOST_CRANE_LINES = 3
_BESIDE_A_LATE_LANDING = len("  32 min  told 07:00")
# A truck that leaves or is due this soon keeps its line, whatever else must go.
_SOON = HOUR
# So do this many of those on the road, however far off they are.
_ALWAYS_DUE = 24
_RULES, _SHORTEST_LANDING = 3, 4
_NO_NAMES = Shortener(())


def remarks(view: View, departure: Departure) -> list[Line]:
    """The most important first."""
    trip, told = departure.trip, view.board.told.get(departure.trip)
    parts = [
        (departure.warning and f"! {departure.warning}", URGENT),
        (departure.change and f"* {departure.change}", CHANGED),
        (not view.is_region and trip.home and f"from {trip.home}", MOVING),
        (departure.pinned and "pinned", MOVING),
        (told, MOVING if told == SENT else GOOD),
    ]
    return [styled((f"{text} ", style)) for text, style in parts if text]


def _brief_remark(view: View, departure: Departure) -> Line:
    if departure.warning:
        return styled(("! down " if departure.warning is Unready.DOWN else "! out ", URGENT))
    if departure.change:
        return styled(("* moved ", CHANGED))
    if view.board.told.get(departure.trip) == CONFIRMED:
        return styled(("OK ", GOOD))
    return styled(("from home " if departure.trip.home and not view.is_region else "", MOVING))


class _DepartureLayout(NamedTuple):
    width: int
    time_width: int
    ways: Ways
    product_width: int
    origin_width: int


def _origin(view: View, departure: Departure, width: int) -> str:
    return cell(view.origins.label(departure.trip.origin, width), width) + ARROW if width else ""


def _departure_line(view: View, departure: Departure, layout: _DepartureLayout) -> Line:
    trip, is_now = departure.trip, departure.is_now and not view.board.is_ahead
    width, time_width, ways, product_width, origin_width = layout
    truck = view.truck(trip.truck).rstrip() + ("" if departure.is_firm else "?")
    line = styled(
        ("►" if departure is view.top_departure else " ", READY),
        (cell("NOW" if is_now else view.time(trip.depart), time_width), READY if is_now else PLAIN),
        (f" {cell(truck, view.truck_width + 1)} ", STRONG if departure.is_firm else QUIET),
        (_origin(view, departure, origin_width), QUIET),
        f"{ways.cell(trip.landing, trip.mill)} ",
        f"{view.product(trip.product, product_width)} " if product_width else "",
    )
    # Each remark is there whole or not at all.
    shown: Line = []
    for remark in remarks(view, departure):
        if width_of(line + shown + remark) <= width + 1:
            shown += remark
        elif not shown:
            shown = _brief_remark(view, departure)
    back = styled((f"{wording.back_or_due(view.board.yard)} {view.time(trip.arrive)}  ", QUIET))
    has_room = width_of(line + back + shown) <= width + (1 if shown else 2)
    line += (back if has_room else []) + shown
    driver = styled((wording.relay_driver(view.board.yard, trip), QUIET))
    return line + driver if width_of(line + driver) <= width else line


def _names(view: View) -> list[Shortener]:
    """The landing, the mill, the product and the start of a trip. The first get the most room."""
    mills = view.mills if view.is_region else _NO_NAMES
    origins = view.origins if view.is_region and not view.board.only_mill else _NO_NAMES
    return [view.landings, mills, view.products, origins]


def _fixed_width(view: View, time_width: int, mark_width: int) -> int:
    """Of a departure's line, all but the names of places and products."""
    _, mills, products, origins = (bool(each.names) for each in _names(view))
    between = products + cell_len(ARROW) * (mills + origins)
    return time_width + view.truck_width + 5 + between + mark_width


def departures_width(view: View) -> int:
    """What it takes to show every name whole. It stays the same all day."""
    names = sum(each.full_width for each in _names(view))
    return _fixed_width(view, len("00:00"), _MARK_WIDTH) + names


def _mark_width(view: View) -> int:
    if not view.is_region and any(each.trip.home for each in view.departures):
        return _HOME_MARK_WIDTH
    # With no mark, the space before it is free too.
    return _MARK_WIDTH if any(remarks(view, each) for each in view.departures) else -1


def departures_panel(view: View, width: int) -> Panel:
    listed, board = view.departures, view.board
    time_width = widest((view.time(each.trip.depart) for each in listed[:1] + listed[-1:]), 9)
    room = width - _fixed_width(view, time_width, _mark_width(view))
    landing_width, mill_width, *widths = share_room(_names(view), room)
    layout = _DepartureLayout(width, time_width, Ways(view, landing_width, mill_width), *widths)
    # A row is known by its truck and which of its trips it is, so the cursor follows a new time.
    made, rows = Counter(haul.truck for haul in board.hauls), []
    for each in listed:
        truck = each.trip.truck
        made[truck] += 1
        draw = partial(_departure_line, view, each, layout)
        rows.append(Row(draw, (truck, made[truck]), truck, each.trip.landing))
    empty = "None left today." if board.revision else "This day has no plan yet."
    if board.only_mill and board.revision:
        empty = "No more trips start here today."
    empty = empty if board.is_working_day else "No work today. > shows the next day."
    note = "" if all(each.is_firm for each in listed) else "? = likely"
    soon = sum(each.trip.depart < board.now + _SOON for each in listed)
    return Panel(
        DEPARTURES, rows, note, empty=view.none(empty), least=5, urgent=soon, stretches=True
    )


def call_panel(view: View, width: int) -> Panel:
    rows: list[Row] = []
    for call in view.board.calls:
        if view.finds(call.truck, call.text, call.driver):
            name = styled((f"{view.truck(call.truck)} ", STRONG))
            lines = hanging(name, call.text, width, CHANGED if call.trip else URGENT)
            who = [", ".join(filter(None, (call.driver, call.phone)))]
            if width_of(name) + cell_len(who[0]) > width:
                who = [call.driver or "", call.phone or ""]
            for text, style in (*((each, PLAIN) for each in who), (call.failure, URGENT)):
                lines += paragraph(text or "", width, style, " " * width_of(name))
            rows += wrapped_rows(lines, call.who, call.truck)
    note = f"{len(view.board.calls)} left, T ticks off"
    return Panel(CALLS, rows, note, least=4, urgent=len(rows), counts_rest=False)


def _finds(view: View, truck: TruckRow, landing: str | None) -> bool:
    return view.finds(truck.name, landing, view.in_region(truck.mill or truck.place))


def _late_for(view: View, truck: TruckRow, ways: Ways, room: int) -> str:
    """In a region, a truck that has not left is known by where it stands."""
    if view.is_region and truck.place:
        width = max(ways.width, min(room, len("at ") + view.origins.width_within(room)))
        return cell(f"at {view.origins.label(truck.place, width - len('at '))}", width)
    return ways.cell(truck.late_landing, truck.mill)


def late_panel(view: View, width: int) -> Panel:
    room = width - view.truck_width - _BESIDE_A_LATE_LANDING
    ways = ways_within(view, room)
    rows: list[Row] = []
    late = [truck for truck in view.board.late if _finds(view, truck, truck.late_landing)]
    for truck in late:
        line = styled(
            (f"{view.truck(truck.name)} ", STRONG),
            (f"{truck.late_minutes:>3} min ", URGENT),
            f"{_late_for(view, truck, ways, room)} ",
            (f"{wording.was_due(view.board.yard, truck, view.board.now)}  ", QUIET),
        )
        risk = str(truck.at_risk)
        if width_of(line) + cell_len(risk) <= width:
            lines = [line + styled((risk, CHANGED))]
        elif len(late) > view.height // 4:
            # One line each, so that more of them are in sight.
            lines = [line]
        else:
            lines = [line, *hanging(styled("  "), risk, width, CHANGED)]
        rows += wrapped_rows(lines, truck.name, truck.name, truck.late_landing)
    return Panel("Late", rows, empty=view.none("Nobody is late."), least=4, urgent=len(rows))


def crane_lines(view: View, width: int) -> list[Line]:
    names, has_one = view.board.at_the_crane, len(view.board.mills) == 1
    for count in range(len(names), 0, -1):
        rest = f" and {len(names) - count} more" if names[count:] else ""
        lead = styled(("At the crane: " if has_one else "At a crane: ", QUIET))
        lines = hanging(lead, ", ".join(names[:count]) + rest, width, STRONG, indent=2)
        if len(lines) <= (_MOST_CRANE_LINES if has_one else 1):
            return lines
    return []


class _DueLayout(NamedTuple):
    across: int
    ways: Ways
    # A word such as "held" takes the place of its truck's landing.
    is_tight: bool = False


def _due_layout(
    view: View, due: list[TruckRow], width: int, time_width: int, lines: int
) -> _DueLayout:
    """Names are shortened to put two on a line, and lose letters only if trucks would be hidden."""
    if view.is_region:
        used = time_width + view.truck_width + 2
        ways = ways_within(view, width - used)
        return _DueLayout(max(1, (width + 1) // (used + ways.width + 1)), ways, is_tight=True)
    doubts = filter(None, map(wording.doubt_about_due, due))
    doubt_width = max((len(doubt) + 1 for doubt in doubts), default=0)
    used = time_width + view.truck_width + 3
    landing_width = view.landing_width(width - used - doubt_width + 1)
    across = max(1, (width + 1) // (used + doubt_width + landing_width))
    half = width // 2 - used
    if across == 1 and len(due) > min(lines, view.height // 2):
        if half - doubt_width >= view.landings.least_width:
            return _DueLayout(2, Ways(view, half - doubt_width))
        if len(due) > lines and half >= _SHORTEST_LANDING:
            return _DueLayout(2, Ways(view, half), is_tight=True)
    return _DueLayout(across, Ways(view, landing_width))


def _due_times(view: View, due: list[TruckRow]) -> list[str]:
    """A region assumes so much that a sign takes the place of the word."""
    times = [view.time(truck.due or view.board.now) for truck in due]
    unseen = [a.assumed or not is_seen_at(view.board.yard, str(a.mill)) for a in due]
    if not (view.is_region and any(unseen)):
        return times
    return [(ASSUMED if sign else " ") + time for sign, time in zip(unseen, times, strict=True)]


def due_panel(view: View, width: int) -> Panel:
    due = [truck for truck in view.board.due_in if _finds(view, truck, truck.landing)]
    times = _due_times(view, due)
    time_width = widest(times, 9)
    crane = crane_lines(view, width)
    late = max(1, min(2 * len(view.board.late), view.height // 2))
    lines = view.height - len(crane) - late - _RULES
    across, ways, is_tight = _due_layout(view, due, width, time_width, lines)

    def draw(truck: TruckRow, time: str) -> Line:
        start = styled(f"{cell(time, time_width)} ", (f"{view.truck(truck.name)} ", STRONG))
        doubt = wording.doubt_about_due(truck) if truck.is_held or not view.is_region else ""
        if doubt and is_tight:
            return start + styled((cell(doubt, ways.width), CHANGED))
        way = ways.cell(str(truck.landing), truck.mill)
        return start + styled((way, QUIET), (doubt and f" {doubt}", CHANGED))

    rows = [
        Row(partial(draw, truck, time), truck.name, truck.name, truck.landing)
        for truck, time in zip(due, times, strict=True)
    ]
    soon = sum((truck.due or view.board.now) < view.board.now + _SOON for truck in due)
    return Panel(
        "Due in",
        rows,
        ASSUMED_KEY if any(time.startswith(ASSUMED) for time in times) else "",
        heading=crane,
        empty=view.none("Nobody is due."),
        least=2 + len(crane),
        urgent=len(crane) + math.ceil(max(soon, _ALWAYS_DUE) / across),
        enough=view.height // 4 + len(crane),
        across=across,
    )
