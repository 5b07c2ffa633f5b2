"""The board itself: which panels go where, for the size of the screen."""

from haulboard.tui.drawing.panels import MARGINS, Column, Panel, has_room_for
from haulboard.tui.pages.hours import LOWEST_CHART, crane_panel, inventory_panel
from haulboard.tui.pages.landings import landings_panel
from haulboard.tui.pages.page import Page, View
from haulboard.tui.pages.traffic import (
    call_panel,
    departures_panel,
    departures_width,
    due_panel,
    late_panel,
)
from haulboard.tui.pages.trucks import idle_panel, trucks_panel

_TWO_COLUMNS, _THREE_COLUMNS, _TALL = 68, 140, 26


def _unless_empty(*panels: Panel) -> list[Panel]:
    return [panel for panel in panels if panel.rows]


def _one_column(view: View) -> list[Column]:
    inner = view.width - MARGINS
    panels = [
        departures_panel(view, inner),
        *_unless_empty(call_panel(view, inner), late_panel(view, inner)),
        due_panel(view, inner),
    ]
    for panel in panels:
        panel.least = min(panel.least, 2)
    return [
        Column(view.width, [*panels, landings_panel(view, inner), inventory_panel(view, inner)])
    ]


def _two_columns(view: View) -> list[Column]:
    left_width = view.width * 21 // 40
    right_width = view.width - left_width
    left, right = left_width - MARGINS, right_width - MARGINS
    leaving = Column(
        left_width, [departures_panel(view, left), *_unless_empty(call_panel(view, left))]
    )
    coming = Column(right_width, [late_panel(view, right), due_panel(view, right)])
    # Each has a usual side, and moves over if the trucks need that side's room.
    for make, sides in ((landings_panel, (coming, leaving)), (inventory_panel, (leaving, coming))):
        for width, panels, *_ in sides:
            if has_room_for(panel := make(view, width - MARGINS), panels, view.height):
                panels.append(panel)
                break
    chart_height = view.height - 2 - sum(panel.wanted + 1 for panel in coming.panels)
    if view.height >= _TALL:
        leaving.panels.extend(_unless_empty(idle_panel(view, left)))
        chart_height = max(chart_height, view.height // 4 + 1)
    if chart_height >= LOWEST_CHART:
        coming.panels.append(crane_panel(view, right, chart_height))
    return [leaving, coming]


def _three_columns(view: View) -> list[Column]:
    usual, most = view.width * 31 // 100, view.width * 37 // 100
    left_width = max(usual, min(most, departures_width(view) + MARGINS))
    middle_width = most - (left_width - usual) * 2 // 3
    right_width = view.width - left_width - middle_width
    left, middle, right = (width - MARGINS for width in (left_width, middle_width, right_width))
    leaving = [departures_panel(view, left), *_unless_empty(call_panel(view, left))]
    trucks, inventory = trucks_panel(view, middle), inventory_panel(view, middle)
    trucks.stretches = True
    fleet = [trucks, inventory]
    coming = [late_panel(view, right), due_panel(view, right), landings_panel(view, right)]
    # The chart goes where there is most room for it.
    spare = [view.height - 2 - sum(each.wanted + 1 for each in some) for some in (fleet, coming)]
    if spare[0] > spare[1] and spare[0] >= LOWEST_CHART:
        fleet.append(crane_panel(view, middle, spare[0]))
    else:
        coming.append(crane_panel(view, right, max(LOWEST_CHART, spare[1])))
    return [Column(left_width, leaving), Column(middle_width, fleet), Column(right_width, coming)]


def board_columns(view: View) -> list[Column]:
    if view.width < _TWO_COLUMNS:
        return _one_column(view)
    return _two_columns(view) if view.width < _THREE_COLUMNS else _three_columns(view)


BOARD = Page("board", board_columns, has_notices=True)
