"""The board itself: which panels go where, for the size of the screen."""

from haulboard.tui.drawing.panels import MARGINS, Column, Panel
from haulboard.tui.pages.inventories import crane_panel, inventory_panel, landings_panel
from haulboard.tui.pages.page import Page, View
from haulboard.tui.pages.traffic import (
    call_panel,
    departures_panel,
    due_panel,
    idle_panel,
    late_panel,
)

_TWO_COLUMNS, _THREE_COLUMNS, _TALL = 68, 128, 26
_LOWEST_CHART = 7


def _unless_empty(*panels: Panel) -> list[Panel]:
    return [panel for panel in panels if panel.rows]


def _one_column(view: View) -> list[Column]:
    inner = view.width - MARGINS
    panels = [
        departures_panel(view, inner),
        *_unless_empty(late_panel(view, inner), call_panel(view)),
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
        *_unless_empty(call_panel(view)),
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
    left_width, middle_width = view.width * 36 // 100, view.width * 28 // 100
    right_width = view.width - left_width - middle_width
    left, middle, right = (width - MARGINS for width in (left_width, middle_width, right_width))
    due, landings = due_panel(view, middle), landings_panel(view, right)
    due.stretches = landings.stretches = True
    due.enough = view.height
    coming = [
        late_panel(view, middle),
        due,
        *_unless_empty(call_panel(view), idle_panel(view, middle)),
    ]
    chart_height = max(view.height * 2 // 5, view.height - 3 - landings.wanted)
    return [
        Column(left_width, [departures_panel(view, left), inventory_panel(view, left)]),
        Column(middle_width, coming),
        Column(right_width, [landings, crane_panel(view, right, chart_height)]),
    ]


def board_columns(view: View) -> list[Column]:
    if view.width < _TWO_COLUMNS:
        return _one_column(view)
    return _two_columns(view) if view.width < _THREE_COLUMNS else _three_columns(view)


BOARD = Page("board", board_columns)
