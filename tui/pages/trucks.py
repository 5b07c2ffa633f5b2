"""Every truck in a table: where it is, what it does next, and why any stands idle."""

from dataclasses import dataclass
from functools import partial

from rich.style import Style

from haulboard.desk.board import wording
from haulboard.desk.board.fleet import TruckRow
from haulboard.engine.text.shortening import Shortener
from haulboard.tui.drawing.panels import MARGINS, Column, Panel, Row, text_rows
from haulboard.tui.drawing.text import (
    CHANGED,
    PLAIN,
    QUIET,
    STRONG,
    TITLE,
    URGENT,
    Line,
    cell,
    paragraph,
    styled,
    widest,
)
from haulboard.tui.pages.page import Page, View
from haulboard.tui.pages.truck_order import state_of
from haulboard.tui.pages.ways import Ways, fair_way_width, ways_within

TRUCKS_PANEL = "Trucks"
_SORTED_BY = TITLE + Style(underline=True)
_MOST_NAMES = 8
_IN_A_REGION = {"landing": "trip"}
_FEW_MINUTES_LEFT = 60
_LONGEST_TIME, _SHORTEST_REMARK = 16, 12


def _state(truck: TruckRow) -> tuple[str, Style]:
    if minutes := truck.late_minutes:
        return (f"late {minutes}m" if minutes < 100 else f"late {minutes // 60}h"), URGENT
    state = state_of(truck)
    return state, {"down": URGENT, "held": CHANGED, "assumed": CHANGED}.get(state, QUIET)


def _hours_left(truck: TruckRow) -> tuple[str, Style]:
    if truck.hours_left is None:
        return "", PLAIN
    left = truck.hours_left.minutes
    text = f"{'-' if left < 0 else ''}{abs(left) // 60}h{abs(left) % 60:02}".rjust(len("hours"))
    if left < 0 or truck.hours_warning:
        return text, URGENT
    return text, CHANGED if left < _FEW_MINUTES_LEFT else PLAIN


def _due(view: View, truck: TruckRow) -> str:
    return view.time(truck.due) if truck.due else ""


def _leaves(view: View, truck: TruckRow) -> str:
    if (trip := truck.next_trip) is None:
        return ""
    is_now = trip.depart < view.board.now and not truck.due
    return ("now" if is_now else view.time(trip.depart)) + ("" if truck.next_is_firm else "?")


def _standing(view: View, truck: TruckRow, width: int) -> str:
    """What keeps a truck where it is. A region says where that is, within about this width."""
    why = _what_keeps(view, truck)
    if not (view.is_region and truck.place):
        return why
    number = view.board.place_in_line(truck.name)
    lead = f"no. {number} at " if number and not truck.down else "at "
    place = lead + view.origins.label(truck.place, max(view.origins.least_width, width - len(lead)))
    if why and (truck.down or not number) and not truck.next_trip:
        return f"{place}, {why}"
    return place


def _what_keeps(view: View, truck: TruckRow) -> str:
    board = view.board
    if truck.down:
        return wording.until_and_why(board.yard, truck.down, board.now).lstrip(": ")
    if number := board.place_in_line(truck.name):
        return f"no. {number} at crane"
    if truck.missed:
        return wording.was_due(board.yard, truck, board.now)
    return f"until {view.time(truck.rests_until)}" if truck.rests_until else ""


def _remark(view: View, truck: TruckRow) -> str:
    """The one thing that the columns most need adding to."""
    trip, due, expected = truck.next_trip, truck.due, truck.expected
    if due and truck.down:
        return _what_keeps(view, truck)
    if due and truck.late_minutes:
        return str(truck.at_risk)
    if truck.is_held:
        return "landing closed"
    if expected and truck.is_behind:
        return f"expected {view.time(expected)}"
    if trip and view.is_region and (truck.down or truck.missed or truck.rests_until):
        # Its place has taken the room for this.
        return _what_keeps(view, truck)
    if trip:
        home = None if trip.home == view.in_region(truck.place) else trip.home
        return ", ".join(filter(None, (home and f"from {home}", trip.product)))
    if due:
        return "last trip" if expected else ""
    return "" if truck.down else truck.idle_reason or ""


@dataclass(frozen=True)
class _Table:
    """Each column's width, by its heading. One that the table lacks is not there."""

    view: View
    widths: dict[str, int]
    drivers: Shortener
    # For the trip that a truck is on, and its next.
    ways: Ways
    next_ways: Ways

    def heading(self) -> Line:
        line = Line()
        for heading, width in self.widths.items():
            style = _SORTED_BY if heading == self.view.truck_order.column else QUIET
            words = _IN_A_REGION.get(heading, heading) if self.ways.mill_width else heading
            line += styled((words, style), " " * (width + 1 - len(words)))
        return line

    def row(self, truck: TruckRow) -> Line:
        view, widths = self.view, self.widths
        driver = self.drivers.label(truck.driver or "", widths.get("driver", 0))
        cells = {
            "truck": (view.truck(truck.name), STRONG),
            "driver": (driver, PLAIN),
            "state": _state(truck),
            "hours": _hours_left(truck),
        }
        line = Line()
        for heading, (text, style) in cells.items():
            line += styled((f"{cell(text, widths[heading])} ", style)) if heading in widths else []
        return line + self._trips(truck)

    def _trips(self, truck: TruckRow) -> Line:
        """Words take the place of a trip that it lacks."""
        view, widths, trip = self.view, self.widths, truck.next_trip
        room = widths["due"] + 1 + widths["landing"]
        now, landing, mill = _standing(view, truck, room), truck.landing, truck.mill
        if trip and not (landing or now or "to" in widths):
            landing = trip.landing
        if landing:
            due = cell(_due(view, truck), widths["due"])
            now = f"{due} {cell(self.ways.cell(landing, mill), widths['landing'])}"
        remark = _remark(view, truck)
        if trip is None:
            return styled(now, " " if landing else "; " * bool(now and remark), (remark, QUIET))
        following = f"{cell(_leaves(view, truck), widths['next'])} "
        if "to" in widths:
            following += f"{cell(self.next_ways.cell(trip.landing, trip.mill), widths['to'])} "
        return styled(
            f"{cell(now, room)} ",
            (following, PLAIN if truck.next_is_firm else QUIET),
            (remark if "" in widths else "", QUIET),
        )


def _table(view: View, width: int) -> _Table:
    """The landings come first, then the drivers, and the remarks get the rest."""
    trucks = view.board.trucks
    drivers = Shortener(filter(None, (truck.driver for truck in trucks)))
    fixed = {
        "truck": max(view.truck_width, len("truck")),
        "state": widest(["waiting", *(_state(truck)[0] for truck in trucks)], 9),
        "hours": widest(["hours", *(_hours_left(truck)[0] for truck in trucks)], 7),
        "due": widest(["00:00", *(_due(view, truck) for truck in trucks)], _LONGEST_TIME),
        "next": widest(["00:00", *(_leaves(view, truck) for truck in trucks)], _LONGEST_TIME),
    }
    if not any(truck.hours_left for truck in trucks):
        del fixed["hours"]
    room = width - sum(fixed.values()) - len(fixed)
    # A narrow table has one landing for each truck: where it is, or else where it goes next.
    fair = 2 * (fair_way_width(view) + 1)
    if view.is_region:
        # The next trip can do with its mill.
        fair = min(fair, fair_way_width(view) + view.mills.least_width + 2)
    columns = ["landing", "to"] if room >= fair else ["landing"]
    driver = max(drivers.least_width, len("driver"))
    has_drivers = bool(drivers.names) and room - driver >= fair
    room -= len(columns) - 1 + (driver + 1 if has_drivers else 0)
    ways = next_ways = ways_within(view, room // len(columns))
    if not ways.landing_width and "to" in columns:
        next_ways = ways_within(view, view.mills.least_width)
        ways = ways_within(view, room - next_ways.width)
    for heading, way in zip(columns, (ways, next_ways), strict=False):
        fixed[heading] = max(len(heading), way.width)
        room -= fixed[heading]
    if has_drivers:
        fixed["driver"] = max(driver, drivers.width_within(driver + room))
        room -= fixed["driver"] - driver
    if room > _SHORTEST_REMARK:
        fixed[""] = 0
    headings = ("truck", "driver", "state", "hours", "due", "landing", "next", "to", "")
    return _Table(
        view, {each: fixed[each] for each in headings if each in fixed}, drivers, ways, next_ways
    )


def trucks_panel(view: View, width: int) -> Panel:
    table, order, rows = _table(view, width), view.truck_order, []
    for truck in order.sorted(view.board):
        going_to = truck.next_trip.landing if truck.next_trip else None
        mills = truck.mill, truck.place, truck.next_trip.mill if truck.next_trip else None
        places = truck.landing, going_to, *map(view.in_region, mills)
        if view.finds(truck.name, *places, truck.state, state_of(truck)):
            rows.append(Row(partial(table.row, truck), truck.name, truck.name))
    return Panel(TRUCKS_PANEL, rows, f"{order}; O sorts", [table.heading()], view.none(""), least=3)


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
    return Panel("Idle", text_rows(lines), enough=view.height // 6, gives_way=True)


TRUCKS = Page(
    "trucks", lambda view: [Column(view.width, [trucks_panel(view, view.width - MARGINS)])]
)
