"""This week and the next: each order, each deck, and the loads of each day."""

from datetime import datetime, time

from haulboard.desk.board.read_model import Board
from haulboard.desk.week.outlook import at_mill, published_outlook
from haulboard.desk.week.text import day_lines, days_note, is_short, order_lines, units_of
from haulboard.engine.stock.ledger import keeps_books
from haulboard.engine.stock.orders import week_of
from haulboard.engine.stock.outlook import Outlook
from haulboard.tui.drawing.panels import MARGINS, Column, Panel, text_rows
from haulboard.tui.drawing.text import PLAIN, QUIET, URGENT, paragraph, styled
from haulboard.tui.pages.decks import charts_panel
from haulboard.tui.pages.page import Page, View
from haulboard.tui.store_reader import read_basis

_EVENING = time(17)


def _orders(outlook: Outlook, width: int, remark: str) -> Panel:
    orders = outlook.orders
    if outlook.yard.is_region:
        # A small screen shows only some.
        orders = sorted(orders, key=lambda row: not is_short(row))
    heading, *lines = order_lines(outlook.yard, orders, width)
    rows = text_rows(styled((text, URGENT if short else PLAIN)) for text, short in lines)
    for alert in outlook.alerts():
        rows += text_rows(paragraph(alert, width))
    counted_in = units_of(orders, outlook.yard.units)
    note = f"{counted_in} in the week of {min(outlook.days):%d %B}{remark}"
    return Panel("Orders", rows, note, [styled((heading.text, QUIET))], least=3, urgent=6)


def _days(outlook: Outlook, width: int) -> Panel:
    heading, *lines = day_lines(outlook, width, with_mills=False)
    rows = text_rows(styled(line) for line in lines)
    headings = [styled((heading, QUIET))]
    return Panel("By day", rows, days_note(outlook), headings, least=2, stretches=True)


def _columns(view: View, outlook: Outlook, remark: str = "") -> list[Column]:
    outlook, width = at_mill(outlook, view.board.only_mill), view.width - MARGINS
    panels = [_orders(outlook, width, remark)] if outlook.orders else []
    panels.append(_days(outlook, width))
    if outlook.decks:
        spare = view.height - 2 - sum(each.wanted + 1 for each in panels)
        panels.insert(1, charts_panel(outlook, width, spare))
    return [Column(view.width, panels)]


def _only_words(view: View, title: str, words: str) -> list[Column]:
    rows = text_rows(paragraph(words, view.width - MARGINS, QUIET))
    return [Column(view.width, [Panel(title, rows, stretches=True)])]


def week_columns(view: View) -> list[Column]:
    if outlook := view.read(published_outlook):
        return _columns(view, outlook)
    if keeps_books(view.board.yard):
        return _only_words(view, "Week", "Reading the week…")
    return _only_words(
        view, "Week", "This yard has no stock or products. Add them in set-up, with S."
    )


def _next_week_columns(view: View) -> list[Column]:
    found = view.reading.next_week
    is_fresh = found.basis == view.read(read_basis)
    if found.outlook and min(found.outlook.loads) > view.board.today.date:
        return _columns(view, found.outlook, "" if is_fresh else ", being planned again…")
    if is_fresh and found.trouble:
        return _only_words(view, "Next week", f"It can't be planned: {found.trouble}")
    return _only_words(view, "Next week", "Planning next week…")


WEEK = Page("week", week_columns, (published_outlook,))
NEXT_WEEK = Page("next week", _next_week_columns, (read_basis,))


def week_to_open(board: Board) -> Page:
    """From Sunday evening on, it is the week to come that matters."""
    evening = datetime.combine(week_of(board.today.date)[-1], _EVENING, board.yard.zone)
    return NEXT_WEEK if board.now >= evening else WEEK
