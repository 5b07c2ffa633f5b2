"""The board itself: which panels go where, for the size of the screen."""

from haulboard.tui.drawing.panels import MARGINS, Column, Panel
from haulboard.tui.pages.hours import crane_panel, inventory_panel
from haulboard.tui.pages.landings import landings_panel
from haulboard.tui.pages.page import Page, View
from haulboard.tui.pages.traffic import (
    call_panel,
    departures_panel,
    due_panel,
    late_panel,
)
from haulboard.tui.pages.trucks import idle_panel, trucks_panel

_TWO_COLUMNS, _THREE_COLUMNS, _TALL = 68, 140, 26
_LOWEST_CHART = 7


def _unless_empty(*panels: Panel) -> list[Panel]:
    return [panel for panel in panels if panel.rows]


def _one_column(view: View) -> list[Column]:
    inner = view.width - MARGINS
    panels = [
        departures_panel(view, inner),
        *_unless_empty(call_panel(view, inner), late_panel(view, inner)),
        due_panel(view, inner),
        inventory_panel(view, inner),
        landings_panel(view, inner),
    ]
    for panel in panels[:-2]:
        panel.least = min(panel.least, 2)
    return [Column(view.width, panels)]


def _two_columns(view: View) -> list[Column]:
    left_width = view.width * 21 // 40
    right_width = view.width - left_width
    left, right = left_width - MARGINS, right_width - MARGINS
    leaving = [
        departures_panel(view, left),
        *_unless_empty(call_panel(view, left)),
        inventory_panel(view, left),
    ]
    coming = [late_panel(view, right), due_panel(view, right), landings_panel(view, right)]
    chart_height = view.height - 2 - sum(panel.wanted + 1 for panel in coming)
    if view.height >= _TALL:
        leaving += _unless_empty(idle_panel(view, left))
        chart_height = max(chart_height, view.height // 4 + 1)
    if chart_height >= _LOWEST_CHART:
        coming.append(crane_panel(view, right, chart_height))
    return [Column(left_width, leaving), Column(right_width, coming)]


def _three_columns(view: View) -> list[Column]:
    left_width, middle_width = view.width * 31 // 100, view.width * 37 // 100
    right_width = view.width - left_width - middle_width
    left, middle, right = (width - MARGINS for width in (left_width, middle_width, right_width))
    leaving = [departures_panel(view, left), *_unless_empty(call_panel(view, left))]
    trucks, inventory = trucks_panel(view, middle), inventory_panel(view, middle)
    trucks.stretches = True
    fleet = [trucks, inventory]
    coming = [late_panel(view, right), due_panel(view, right), landings_panel(view, right)]
    # The chart goes where there is most room for it.
    spare = [view.height - 2 - sum(each.wanted + 1 for each in some) for some in (fleet, coming)]
    if spare[0] > spare[1] and spare[0] >= _LOWEST_CHART:
        fleet.append(crane_panel(view, middle, spare[0]))
    else:
        coming.append(crane_panel(view, right, max(_LOWEST_CHART, spare[1])))
    return [Column(left_width, leaving), Column(middle_width, fleet), Column(right_width, coming)]


def board_columns(view: View) -> list[Column]:
    if view.width < _TWO_COLUMNS:
        return _one_column(view)
    return _two_columns(view) if view.width < _THREE_COLUMNS else _three_columns(view)


BOARD = Page("board", board_columns, has_notices=True)
