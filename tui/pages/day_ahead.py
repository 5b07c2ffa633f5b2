"""The next working day's board."""

from haulboard.tui.drawing.panels import MARGINS, Column, Panel
from haulboard.tui.pages.decks import above_the_decks
from haulboard.tui.pages.landings import landings_panel
from haulboard.tui.pages.mills import mills_panel
from haulboard.tui.pages.one_mill import gate_columns
from haulboard.tui.pages.page import Page, View
from haulboard.tui.pages.traffic import call_panel, departures_panel, departures_width
from haulboard.tui.store_reader import read_day_ahead

_TWO_COLUMNS, _NARROWEST = 68, 30


def _columns(view: View) -> list[Column]:
    if not view.board.is_ahead:
        return [Column(view.width, [Panel("The next working day", [], empty="Reading it…")])]
    return above_the_decks(view, _traffic)


def _traffic(view: View) -> list[Column]:
    if view.board.only_mill:
        return gate_columns(view)
    left = view.width * 22 // 40
    if view.is_region:
        left = max(left, departures_width(view) + MARGINS)
    left = left if view.width >= _TWO_COLUMNS and view.width - left >= _NARROWEST else view.width
    calls = call_panel(view, left - MARGINS)
    columns = [Column(left, [departures_panel(view, left - MARGINS), *[calls] * bool(calls.rows)])]
    if right := view.width - left:
        mills = [mills_panel(view, right - MARGINS, view.height - 3)] if view.is_region else []
        columns.append(Column(right, [*mills, landings_panel(view, right - MARGINS)]))
    elif view.is_region:
        mills = [mills_panel(view, left - MARGINS, lines := view.height // 3)]
        columns.append(Column(left, mills, band=1, height=min(mills[0].wanted, lines + 1) + 1))
    return columns


DAY_AHEAD = Page("next day", _columns, (read_day_ahead,), has_notices=True)
