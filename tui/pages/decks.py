"""The decks: a strip at the foot of the board, and the week's charts."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import zip_longest

from haulboard.desk.board import wording
from haulboard.desk.week.deck_chart import Mark, chart_key, deck_chart
from haulboard.desk.week.text import cover, deck_title, weight
from haulboard.engine.stock.deck_outlook import DeckRow
from haulboard.engine.stock.outlook import Outlook
from haulboard.engine.text.shortening import share_room
from haulboard.tui.drawing.panels import MARGINS, Column, Panel, Row, text_rows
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
    fit,
    styled,
    widest,
)
from haulboard.tui.pages.page import View

_SIGNS = {Mark.LIMIT: "─", Mark.PAST: "█", Mark.PLANNED: "▒", Mark.OUTSIDE: "!"}
_STYLES = {Mark.PAST: GOOD, Mark.PLANNED: MOVING, Mark.OUTSIDE: URGENT}
_NARROWEST_CHART, _LOWEST_BARS, _HIGHEST_BARS = 38, 4, 8
# Its title, its days and its figures.
_ROUND_THE_BARS = 3
# The strip takes one line in so many of the page's.
_SHARE_OF_THE_PAGE = 9
_GAP, _WIDEST_CELL, _ROOM_FOR_A_REMARK = 2, 22, 48


def _worst_first(decks: list[DeckRow]) -> list[DeckRow]:
    return sorted(decks, key=lambda row: (not row.low_on, row.low_on, row.days_of_cover or 0))


def _lines_for_the_strip(view: View) -> int:
    return max(1, view.height // _SHARE_OF_THE_PAGE)


def _strip(view: View, width: int) -> Panel:
    """Names are cut to get all the decks in. If even that fails, the worst come first."""
    board, decks, lines = view.board, view.board.decks, _lines_for_the_strip(view)
    with_mills = view.is_region and not board.only_mill
    is_roomy = width // math.ceil(len(decks) / lines) >= _ROOM_FOR_A_REMARK

    def names_of(row: DeckRow) -> list[str]:
        return [row.mill, row.product or "wood"][not with_mills :]

    def figures_of(row: DeckRow) -> list[str]:
        remark = wording.deck_remark(board.today.date, board.saws_stopped, row)
        both = f"{cover(row)}  {remark}".strip()
        return [weight(row.tonnes, board.yard.units), both if is_roomy else remark or cover(row)]

    known = [view.mills, view.products][not with_mills :]
    names = [each.showing(names_of(a)[at] for a in decks) for at, each in enumerate(known)]
    tonnes, days = (widest((figures_of(a)[at] for a in decks), _WIDEST_CELL) for at in (0, 1))
    fixed = tonnes + days + len(names) + 1 + _GAP
    fair = width // (fixed + sum(each.full_width for each in names))
    most = width // (fixed + sum(each.least_width for each in names))
    across = max(1, fair, min(most, math.ceil(len(decks) / lines)))
    widths = share_room(names, width // across - fixed)

    def draw(row: DeckRow) -> Line:
        cells = zip(names, names_of(row), widths, strict=True)
        name = " ".join(cell(column.label(text, room), room) for column, text, room in cells)
        style = CHANGED if row.low_on or (row.mill, row.product) in board.saws_stopped else PLAIN
        style = URGENT if row.low_on == board.today.date else style
        now, lasts = figures_of(row)
        return styled((f"{name} ", STRONG), (f"{now:>{tonnes}} {lasts}", style))

    shown = _worst_first(decks) if len(decks) > across * lines else decks
    rows = [Row(partial(draw, row)) for row in shown]
    title = "Decks" if decks[1:] else "Deck"
    return Panel(title, rows, "now, and days of cover; W shows more", across=across)


def above_the_decks(view: View, columns_of: Callable[[View], list[Column]]) -> list[Column]:
    """A yard with no deck gives up no line."""
    if not view.board.decks:
        return columns_of(view)
    strip = _strip(view, view.width - MARGINS)
    height = 1 + min(strip.length, _lines_for_the_strip(view))
    above = columns_of(replace(view, height=view.height - height))
    return [*above, Column(view.width, [strip], band=above[-1].band + 1, height=height)]


def _chart(outlook: Outlook, row: DeckRow, width: int, bars: int) -> list[Line]:
    chart = deck_chart(
        row, [*outlook.loads], outlook.today, width, bars, _SIGNS, outlook.yard.units
    )
    title = styled((deck_title(outlook, row), URGENT if row.low_on else STRONG))
    return [title, *(styled(*((a, _STYLES.get(b, QUIET)) for a, b in line)) for line in chart)]


def charts_panel(outlook: Outlook, width: int, height: int) -> Panel:
    """Side by side, in about `height` lines. Those that will run low come first."""
    decks = sorted(outlook.decks, key=lambda row: not row.low_on)
    across = max(1, min(len(decks), width // _NARROWEST_CHART))
    each, rows = width // across, list[Row]()
    bars = height // math.ceil(len(decks) / across) - _ROUND_THE_BARS
    bars = max(_LOWEST_BARS, min(_HIGHEST_BARS, bars))
    for first in range(0, len(decks), across):
        charts = (_chart(outlook, row, each - 1, bars) for row in decks[first : first + across])
        lines = zip_longest(*charts, fillvalue=Line())
        rows += text_rows([part for a in parts for part in fit(a, each)] for parts in lines)
    note = f"{outlook.yard.units.weight.plural} at each day's end  {chart_key(_SIGNS)}"
    title = "Decks" if decks[1:] else "Deck"
    return Panel(title, rows, note, least=bars + _ROUND_THE_BARS, stretches=True)
