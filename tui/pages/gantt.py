"""Each truck's day as bars: the morning's plan, over what happened and what is still to come."""

from collections import defaultdict
from dataclasses import replace
from datetime import datetime
from functools import partial
from itertools import groupby

from rich.cells import cell_len
from rich.style import Style

from haulboard.desk.board.read_model import morning_trips
from haulboard.engine.board.standing import by_truck
from haulboard.engine.day.so_far import Haul, Outage
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.workday import HOUR, MINUTE, clock, hour_of
from haulboard.engine.text.widths import MARK
from haulboard.tui.drawing.panels import MARGINS, Column, Panel, Row
from haulboard.tui.drawing.text import (
    CHANGED,
    GOOD,
    MOVING,
    PLAIN,
    QUIET,
    STRONG,
    URGENT,
    Line,
    cell,
    styled,
)
from haulboard.tui.pages.page import Page, View
from haulboard.tui.pages.ways import ASSUMED

_Cells = list[tuple[str, Style]]
_KEY = "─ first plan  █ done  ▒ out  ! overdue  ░ to come  ▼ now"


def _unless_blank(label: str) -> str:
    return "" if label == MARK else label


class _Chart:
    """The day's trips on one scale of time."""

    def __init__(self, view: View) -> None:
        board, self.view = view.board, view
        morning = view.read(morning_trips) or ()
        self.morning = by_truck(morning)
        self.to_come = by_truck(each.trip for each in board.departures)
        self.hauls: defaultdict[str, list[Haul]] = defaultdict(list)
        for haul in board.hauls:
            self.hauls[haul.truck].append(haul)
        trips = [*morning, *(each.trip for each in board.departures)]
        starts = [trip.depart for trip in trips] + [haul.departed for haul in board.hauls]
        ends = [trip.arrive for trip in trips] + [h.arrived or h.due for h in board.hauls]
        first = max(board.today.start - 6 * HOUR, min([board.now, *starts]))
        self.start, self.end = hour_of(board.yard, first), max([board.now + HOUR, *ends])
        self.label_width = view.truck_width + 6
        self.width = max(1, view.width - MARGINS - self.label_width - 6)

    def _x(self, moment: datetime) -> int:
        share = (moment - self.start) / (self.end - self.start)
        return max(0, min(self.width - 1, round(share * (self.width - 1))))

    def _blank(self) -> _Cells:
        cells = [(" ", PLAIN)] * self.width
        cells[self._x(self.view.board.now)] = ("│", CHANGED)
        return cells

    def _length(self, start: datetime, end: datetime) -> int:
        return max(1, self._x(end) - self._x(start))

    def _trip(
        self,
        cells: _Cells,
        start: datetime,
        end: datetime,
        sign: str,
        style: Style,
        trip: Haul | Trip,
    ) -> None:
        self._bar(cells, start, end, sign, style, self._label(trip, self._length(start, end)))

    def _bar(
        self, cells: _Cells, start: datetime, end: datetime, sign: str, style: Style, text: str = ""
    ) -> None:
        left, length = self._x(start), self._length(start, end)
        # A wide character takes two cells, of which the second is empty.
        signs = [part for each in text for part in [each, ""][: cell_len(each)]]
        signs += [sign] * (length - len(signs))
        self._clear_halves(cells, left, left + length)
        cells[left : left + length] = [(each, style) for each in signs]

    def _label(self, trip: Haul | Trip, length: int) -> str:
        """Some of the bar is left to show, since its sign tells its kind without colour."""
        room = length - 1 - length // 8
        landings, mills = self.view.landings, self.view.mills
        if room <= 1:
            return ""
        if not self.view.is_region:
            return _unless_blank(landings.label(trip.landing, room))
        mill = mills.label(trip.mill, max(min(mills.least_width, room - 1), room // 2))
        left = room - 1 - cell_len(mill)
        has_room = left >= min(cell_len(trip.landing), landings.least_width)
        landing = landings.label(trip.landing, left) if has_room else ""
        return f"{landing}→{mill}" if _unless_blank(mill) else ""

    def _clear_halves(self, cells: _Cells, *edges: int) -> None:
        for edge in edges:
            if edge < len(cells) and not cells[edge][0]:
                cells[edge - 1] = cells[edge] = (" ", PLAIN)

    def _line(self, cells: _Cells) -> Line:
        runs = groupby(cells, key=lambda each: each[1])
        return styled(*(("".join(sign for sign, _ in run), style) for style, run in runs))

    def _trips(self, cells: _Cells, trips: list[Trip], sign: str, style: Style) -> _Cells:
        for trip in trips:
            self._trip(cells, trip.depart, trip.arrive, sign, style, trip)
        return cells

    def _down(self, cells: _Cells, outage: Outage) -> None:
        start, end = outage.start, outage.end or self.end
        text = f"down: {outage.reason}" if outage.reason else "down"
        self._bar(cells, start, end, "·", URGENT, cell(text, self._length(start, end)).rstrip())

    def axis(self) -> list[Line]:
        hours = (self.end - self.start) // HOUR
        every = next((n for n in (1, 2, 3, 4, 6) if 3 * hours <= n * (self.width - 1)), 12)
        text, ticks = "", [("─", QUIET)] * self.width
        for hour in (self.start + n * HOUR for n in range(0, hours + 1, every)):
            text = text.ljust(self._x(hour)) + clock(self.view.board.yard, hour)[:2]
            ticks[self._x(hour)] = ("┬", QUIET)
        ticks[self._x(self.view.board.now)] = ("▼", CHANGED)
        margin = styled(" " * self.label_width)
        figures = styled((cell(text, self.width + 1), STRONG), (" left", QUIET))
        return [margin + figures, margin + self._line(ticks) + styled(("  late", QUIET))]

    def planned(self, truck: str) -> Line:
        label = styled((self.view.truck(truck), STRONG), (" plan ", QUIET))
        return label + self._line(self._trips(self._blank(), self.morning[truck], "─", QUIET))

    def actual(self, truck: str) -> Line:
        cells, now = self._blank(), self.view.board.now
        for haul in self.hauls[truck]:
            if haul.arrived:
                sign = ASSUMED if haul.arrival_assumed else "█"
                self._trip(cells, haul.departed, haul.arrived, sign, GOOD, haul)
                continue
            self._trip(cells, haul.departed, haul.due, "▒", MOVING, haul)
            if self.view.board.truck_named[truck].late_minutes:
                self._bar(cells, haul.due, now, "!", URGENT)
        if outage := self.view.board.truck_named[truck].down:
            self._down(cells, outage)
        self._trips(cells, self.to_come[truck], "░", PLAIN)
        for rest in self.view.board.breaks:
            if rest.truck == truck:
                self._bar(cells, rest.start, rest.end, "z", CHANGED)
        slips = [(h.departed - h.planned) // MINUTE for h in self.hauls[truck] if h.planned]
        slip = f"{slips[-1]:>+5}m" if slips and slips[-1] else ""
        label = styled((" " * self.view.truck_width + " real ", QUIET))
        return label + self._line(cells) + styled((slip, CHANGED))


def gantt_columns(view: View) -> list[Column]:
    """Narrowed to a mill, it has the whole day of each truck that goes there."""
    board, chart, rows = view.board, _Chart(replace(view, mill=None)), []
    shown = {each.truck for each in board.hauls} | {each.trip.truck for each in board.departures}
    for name in board.truck_named:
        trips: list[Haul | Trip] = [*chart.to_come[name], *chart.hauls[name]]
        places = (place for each in trips for place in (each.landing, view.in_region(each.mill)))
        if (name in shown or not board.only_mill) and view.finds(name, *places):
            rows.append(Row(partial(chart.planned, name), name, name))
            rows.append(Row(partial(chart.actual, name), continues=True))
    key = _KEY.replace("▼ now", "z break") if board.breaks else _KEY
    if any(haul.arrival_assumed for haul in board.hauls):
        key = key.replace("first plan", "plan").replace("! overdue", f"{ASSUMED} assumed")
    panel = Panel("Gantt", rows, key, chart.axis(), view.none(""))
    return [Column(view.width, [panel])]


GANTT = Page("gantt", gantt_columns, (morning_trips,))
