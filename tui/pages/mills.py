"""Every mill: today's loads, its queue and its orders."""

import math
from collections.abc import Callable
from functools import partial

from rich.cells import cell_len

from haulboard.desk.board import wording
from haulboard.desk.board.mills import MillRow
from haulboard.desk.week.text import is_in_loads
from haulboard.tui.drawing.panels import MARGINS, Column, Panel, Row, wrapped_rows
from haulboard.tui.drawing.text import (
    CHANGED,
    PLAIN,
    QUIET,
    STRONG,
    URGENT,
    Line,
    cell,
    fit,
    hanging,
    styled,
    widest,
)
from haulboard.tui.pages.page import Page, View
from haulboard.tui.pages.ways import ASSUMED, ASSUMED_KEY

MILLS_PANEL = "Mills"
_CLOSED = "closed"
_WIDEST_FIGURE, _WIDEST_WEEK = 9, len("10,000/10,000 ")
_ROOM_FOR_THE_KEY, _ROOM_FOR_AN_ORDER = 70, 16
# After the last figure: the sign that an order is short, and a gap.
_AFTER_THE_WEEK = 2
_Figures = dict[str, Callable[[MillRow], str]]


def _delivered(row: MillRow) -> str:
    return f"{ASSUMED if row.has_assumed else ''}{row.delivered}"


def _queue(row: MillRow) -> str:
    return str(len(row.line) or "·")


def _week(row: MillRow) -> str:
    """All its orders as one. Loads and tonnes don't add up, so a mix is given in per cent."""
    weighed = [a.tonnes for a in row.orders if a.tonnes and a.tonnes.ordered]
    counted = [order for order in row.orders if is_in_loads(order)]
    loads = sum(a.delivered for a in counted), sum(a.ordered for a in counted)
    tonnes = sum(a.delivered for a in weighed), sum(a.ordered for a in weighed)
    if loads[1] and weighed:
        return f"{(loads[0] / loads[1] + tonnes[0] / tonnes[1]) / 2:.0%}"
    if weighed:
        return wording.weight_so_far(*tonnes, row.units)
    return f"{loads[0]}/{loads[1]}" if loads[1] else ""


def _orders(row: MillRow) -> str:
    return ", ".join(wording.order_so_far(order, row.units) for order in row.orders)


_BRIEF: _Figures = {"today": lambda row: f"{_delivered(row)}/{row.loads}", "queue": _queue}
_IN_FULL: _Figures = {
    "in": _delivered,
    "out": lambda row: str(row.on_the_road),
    "planned": lambda row: str(row.planned),
    "queue": _queue,
}


class _Table:
    """As few mills on a line as will get them all into `lines`."""

    def __init__(self, view: View, figures: _Figures, width: int, lines: int) -> None:
        self.view, self.figures, mills = view, figures, view.board.mills
        self.widths = {
            heading: 1 + widest([heading, *map(figure, mills)], _WIDEST_FIGURE)
            for heading, figure in figures.items()
        }
        widest_week = _WIDEST_WEEK + len(view.board.yard.units.weight.symbol)
        self.week_width = 1 + widest([_CLOSED, *map(_week, mills)], widest_week)
        fixed = sum(self.widths.values()) + self.week_width + _AFTER_THE_WEEK
        most = max(1, width // (fixed + view.mills.least_width))
        self.across = max(1, min(most, math.ceil(len(mills) / max(1, lines))))
        self.width = width // self.across
        self.name_width = view.mills.width_within(max(4, self.width - fixed + (self.across == 1)))
        self.room = self.width - self.name_width - sum(self.widths.values()) - 2
        self.has_products = self.across == 1 and self.room >= _ROOM_FOR_AN_ORDER

    def heading(self) -> Line:
        text = " " * self.name_width + "".join(map(str.rjust, self.widths, self.widths.values()))
        if self.has_products and any(row.orders for row in self.view.board.mills):
            text += "  week: in/ordered"
        elif any(map(_week, self.view.board.mills)):
            text += "week".rjust(self.week_width)
        return fit(styled((text, QUIET)), self.width) * self.across

    def says_all(self, row: MillRow) -> bool:
        """Whether a mill's own line has room for each of its orders."""
        return self.has_products and not row.closed and cell_len(_orders(row)) <= self.room

    def _last_cell(self, row: MillRow) -> Line:
        style = URGENT if row.short or row.closed else PLAIN
        if self.says_all(row):
            return styled((f"  {_orders(row)}", style))
        text = _CLOSED if row.closed else _week(row)
        text = f"  {text}" if self.has_products else text.rjust(self.week_width)
        return styled((text + ("!" if row.short and not row.closed else ""), style))

    def line(self, row: MillRow) -> Line:
        name = cell(self.view.mills.label(row.name, self.name_width), self.name_width)
        line = styled((name, URGENT if row.closed else STRONG))
        for heading, figure in self.figures.items():
            style = CHANGED if heading == "queue" and len(row.line) > 1 else PLAIN
            line += styled((figure(row).rjust(self.widths[heading]), style))
        return line + self._last_cell(row)


def _remark(view: View, table: _Table, row: MillRow) -> str:
    """What its own line has no room for. Its gate tells why an order is short."""
    said = [] if table.says_all(row) or not row.orders else [f"{_orders(row)}."]
    if row.closed:
        until = wording.until_and_why(view.board.yard, row.closed, view.board.now)
        said.insert(0, f"Closed since {view.time(row.closed.start)}{until}.")
    return " ".join(said)


def _found(view: View, room: int) -> list[MillRow]:
    """Each keeps its place, unless some would be out of sight. Those in trouble then come first."""
    mills = [
        row for row in view.board.mills if view.finds(row.name, *(a.product for a in row.orders))
    ]
    if len(mills) > room:
        mills.sort(key=lambda row: (not row.closed, not row.short, -len(row.line), not row.loads))
    return mills


def _row(table: _Table, row: MillRow) -> Row:
    return Row(partial(table.line, row), row.name, mill=row.name)


def mills_panel(view: View, width: int, lines: int) -> Panel:
    """For the board, where it has about so many `lines` under its heading."""
    table = _Table(view, _BRIEF, width, lines)
    # Calls and answers may leave it fewer lines than it was promised.
    mills = sorted(_found(view, lines * table.across), key=lambda row: not row.closed)
    rows = [_row(table, row) for row in mills]
    note = "m shows more"
    if width >= _ROOM_FOR_THE_KEY:
        has_week = not table.has_products and any(map(_week, view.board.mills))
        note = f"today: in/total; {'week: in/ordered; ' if has_week else ''}{note}"
    panel = Panel(MILLS_PANEL, rows, note, [table.heading()], view.none(""), across=table.across)
    panel.least, panel.urgent = 3, lines + 1
    return panel


def _columns(view: View) -> list[Column]:
    width, rows = view.width - MARGINS, []
    table = _Table(view, _IN_FULL, width, len(view.board.mills))
    for row in _found(view, view.height - 3):
        rows.append(_row(table, row))
        if remark := _remark(view, table, row):
            lines = hanging(styled("  "), remark, width, QUIET)
            rows += [each._replace(continues=True) for each in wrapped_rows(lines)]
    note = (
        f"today's loads; {ASSUMED_KEY}"
        if any(a.has_assumed for a in view.board.mills)
        else "today's loads"
    )
    return [Column(view.width, [Panel(MILLS_PANEL, rows, note, [table.heading()], view.none(""))])]


MILLS = Page("mills", _columns)
