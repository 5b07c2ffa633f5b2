"""The next working day's board."""

from haulboard.tui.drawing.panels import MARGINS, Column, Panel
from haulboard.tui.pages.landings import landings_panel
from haulboard.tui.pages.page import Page, View
from haulboard.tui.pages.traffic import call_panel, departures_panel
from haulboard.tui.store_reader import read_day_ahead

_TWO_COLUMNS = 68


def _columns(view: View) -> list[Column]:
    if not view.board.is_ahead:
        return [Column(view.width, [Panel("The next working day", [], empty="Reading it…")])]
    left = view.width * 22 // 40 if view.width >= _TWO_COLUMNS else view.width
    calls = call_panel(view, left - MARGINS)
    columns = [Column(left, [departures_panel(view, left - MARGINS), *[calls] * bool(calls.rows)])]
    if right := view.width - left:
        columns.append(Column(right, [landings_panel(view, right - MARGINS)]))
    return columns


DAY_AHEAD = Page("next day", _columns, (read_day_ahead,), has_notices=True)
