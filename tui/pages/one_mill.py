"""One mill's gate: who is coming, who waits, who leaves, and what it has ordered."""

from functools import partial

from haulboard.desk.board.one_mill import Arrival, arrivals, mill_facts
from haulboard.desk.week.text import order_lines, units_of
from haulboard.engine.day.hauls import Haul
from haulboard.engine.model.workday import HOUR
from haulboard.engine.text.shortening import Shortener, share_room
from haulboard.tui.drawing.panels import MARGINS, Column, Panel, Row, text_rows
from haulboard.tui.drawing.text import (
    CHANGED,
    PLAIN,
    QUIET,
    STRONG,
    URGENT,
    Line,
    cell,
    paragraph,
    styled,
    widest,
)
from haulboard.tui.pages.hours import LOWEST_CHART, crane_panel
from haulboard.tui.pages.page import View
from haulboard.tui.pages.traffic import call_panel, crane_lines, departures_panel

_TWO_COLUMNS = 140
_NEWS_WIDTH = len("assumed to have left")


class _Loads:
    """The columns that the loads to come share with those that are in."""

    def __init__(self, view: View, width: int, coming: list[Arrival]) -> None:
        self.view, self.drivers = view, Shortener(filter(None, (a.driver for a in coming)))
        self.time_width = widest(["00:00", *(view.time(each.due) for each in coming)], 9)
        room = width - self.time_width - view.truck_width - _NEWS_WIDTH - 7
        names = view.landings, view.products, self.drivers
        self.landing_width, self.product_width, self.driver_width = share_room(names, room)

    def _start(self, time: str, truck: str, landing: str, product: str | None) -> Line:
        view = self.view
        return styled(
            f" {cell(time, self.time_width)} ",
            (f"{view.truck(truck)}  ", STRONG),
            f"{view.landing(landing, self.landing_width)} ",
            f"{view.product(product, self.product_width)} " if self.product_width else "",
        )

    def coming(self, arrival: Arrival) -> Line:
        due, truck, landing, product, driver, news, is_out, is_in_doubt = arrival
        style = PLAIN if is_out else QUIET
        return self._start(self.view.time(due), truck, landing, product) + styled(
            (f" {cell(news, _NEWS_WIDTH)} ", URGENT if is_in_doubt else style),
            (self.drivers.label(driver or "", self.driver_width), QUIET),
        )

    def arrived(self, haul: Haul) -> Line:
        time = self.view.time(haul.arrived or haul.due)
        facts = (
            haul.empty and "empty",
            haul.tonnes and self.view.board.yard.units.weight.text(haul.tonnes),
            haul.ticket and f"ticket {haul.ticket}",
        )
        return self._start(time, haul.truck, haul.landing, haul.product) + styled(
            (" assumed" if haul.arrival_assumed else "", CHANGED),
            (f" {', '.join(fact for fact in facts if fact)}", QUIET),
        )


def _load_panels(view: View, width: int) -> tuple[Panel, Panel]:
    """Those to come, and those that are in."""
    board = view.board
    coming = [a for a in arrivals(board) if view.finds(a.truck, a.landing, a.product, a.driver)]
    loads, crane = _Loads(view, width, coming), crane_lines(view, width)
    # A truck's trip under way keeps the cursor when its time changes.
    rows = [
        Row(partial(loads.coming, a), a.truck if a.is_out else a[:2], a.truck, a.landing)
        for a in coming
    ]
    soon = sum(each.due < board.now + 2 * HOUR for each in coming)
    empty, least = view.none("Nobody else is coming today."), len(crane) + 3
    to_come = Panel("Coming", rows, "", crane, empty, least, len(crane) + soon, stretches=True)
    hauls = [a for a in board.hauls if a.arrived and view.finds(a.truck, a.landing, a.product)]
    hauls.sort(key=lambda haul: haul.arrived or haul.due, reverse=True)
    rows = [
        Row(partial(loads.arrived, haul), haul.order, haul.truck, haul.landing) for haul in hauls
    ]
    return to_come, Panel("In today", rows, "newest first", enough=1, gives_way=True)


def _orders_panel(view: View, width: int) -> Panel:
    board, orders = view.board, view.board.mills[0].orders
    lines: list[Line] = []
    if orders:
        heading, *figures = order_lines(board.yard, orders, width, with_mills=False)
        lines.append(styled((heading.text, QUIET)))
        lines += [styled((text, URGENT if is_short else PLAIN)) for text, is_short in figures]
    lines += paragraph(mill_facts(board), width, QUIET)
    title, note = (
        ("Orders", f"{units_of(orders, view.board.yard.units)} this week")
        if orders
        else ("Hours", "")
    )
    return Panel(title, text_rows(lines), note, least=min(3, len(lines)), urgent=len(lines))


def gate_columns(view: View) -> list[Column]:
    left = view.width // 2 if view.width >= _TWO_COLUMNS else view.width
    right = (view.width - left or left) - MARGINS
    coming, arrived = _load_panels(view, left - MARGINS)
    leaving, calls = departures_panel(view, right), call_panel(view, right)
    leaving.least, leaving.urgent = 2, min(leaving.urgent, view.height // 4)
    calls.least, calls.gives_way = 2, True
    others = [leaving, *([calls] if calls.rows else []), _orders_panel(view, right)]
    past = [arrived] if arrived.rows else []
    if left == view.width:
        return [Column(left, [coming, *others, *past])]
    chart = crane_panel(view, right, max(LOWEST_CHART, view.height // 3))
    return [Column(left, [coming, *past]), Column(view.width - left, [*others, chart])]
