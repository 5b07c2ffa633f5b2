"""The week: each order, and the loads of each day."""

from haulboard.desk.week.outlook import at_mill, day_lines, order_lines, published_outlook
from haulboard.engine.stock.ledger import keeps_books
from haulboard.engine.stock.outlook import Outlook
from haulboard.tui.drawing.panels import MARGINS, Column, Panel, text_rows
from haulboard.tui.drawing.text import PLAIN, QUIET, URGENT, paragraph, styled
from haulboard.tui.pages.page import Page, View


def _orders(outlook: Outlook, width: int) -> Panel:
    orders = outlook.orders
    if outlook.yard.is_region:
        # A small screen shows only some.
        orders = sorted(orders, key=lambda row: not row.short)
    heading, *lines = order_lines(outlook.yard, orders, width)
    rows = text_rows(
        styled((line, URGENT if row.short else PLAIN))
        for line, row in zip(lines, orders, strict=True)
    )
    for alert in outlook.alerts():
        rows += text_rows(paragraph(alert, width))
    note = f"loads in the week of {min(outlook.days):%d %B}"
    return Panel("Orders", rows, note, [styled((heading, QUIET))])


def _days(outlook: Outlook, width: int) -> Panel:
    heading, *lines = day_lines(outlook, width, with_mills=False)
    note = "delivered before today, and planned from today on"
    rows = text_rows(styled(line) for line in lines)
    return Panel("By day", rows, note, [styled((heading, QUIET))], stretches=True)


def week_columns(view: View) -> list[Column]:
    outlook, width = view.read(published_outlook), view.width - MARGINS
    if outlook is None:
        empty = "This yard has no stock or products. Add them in set-up, with S."
        if keeps_books(view.board.yard):
            empty = "Reading the week…"
        return [Column(view.width, [Panel("Week", [], empty=empty, stretches=True)])]
    outlook = at_mill(outlook, view.board.only_mill)
    orders = [_orders(outlook, width)] if outlook.orders else []
    return [Column(view.width, [*orders, _days(outlook, width)])]


WEEK = Page("week", week_columns, (published_outlook,))
