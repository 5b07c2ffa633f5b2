"""The board itself: which panels go where, for the size of the screen."""

import math
from dataclasses import replace

from haulboard.tui.drawing.panels import MARGINS, Column, Panel, has_room_for
from haulboard.tui.pages.decks import above_the_decks
from haulboard.tui.pages.hours import LOWEST_CHART, crane_panel, inventory_panel
from haulboard.tui.pages.landings import landings_panel
from haulboard.tui.pages.mills import mills_panel
from haulboard.tui.pages.one_mill import gate_columns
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
# What a region's trucks that are due in need beside its departures, and its mills beside those.
_DUE_WIDTH, _MILLS_WIDTH = 34, 44
# A panel's rule and its heading.
_ABOVE_THE_MILLS = 2
_FOR_TWO_PANELS = 7


def _unless_empty(*panels: Panel) -> list[Panel]:
    return [panel for panel in panels if panel.rows]


def _one_column(view: View) -> list[Column]:
    inner = view.width - MARGINS
    panels = [
        departures_panel(view, inner),
        *_unless_empty(call_panel(view, inner), late_panel(view, inner)),
        due_panel(view, inner),
        *([mills_panel(view, inner, view.height // 4)] if view.is_region else []),
    ]
    for panel in panels:
        panel.least = min(panel.least, 2)
    return [
        Column(view.width, [*panels, landings_panel(view, inner), inventory_panel(view, inner)])
    ]


def _two_columns(view: View, least_left: int = 0) -> list[Column]:
    left_width = max(least_left, view.width * 21 // 40)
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
    if chart_height >= LOWEST_CHART and len(view.board.mills) == 1:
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


def _mills_below(view: View, left_width: int) -> list[Column]:
    """They give up lines only to keep calls and late trucks in sight."""
    lines = math.ceil(view.height / 3)
    if view.board.calls or view.board.late:
        lines = max(1, min(lines, view.height - 1 - _ABOVE_THE_MILLS - _FOR_TWO_PANELS))
    mills = mills_panel(view, view.width - MARGINS, lines)
    height = min(mills.wanted + 1, lines + _ABOVE_THE_MILLS)
    above = _two_columns(replace(view, height=view.height - height), left_width)
    for panel in (panel for column in above for panel in column.panels if not panel.gives_way):
        panel.least = min(panel.least, 2)
    return [*above, Column(view.width, [mills], band=1, height=height)]


def _mills_beside(view: View, left_width: int) -> list[Column]:
    middle_width = max(_DUE_WIDTH, (view.width - left_width) * 9 // 20)
    right_width = view.width - left_width - middle_width
    left, middle, right = (width - MARGINS for width in (left_width, middle_width, right_width))
    leaving = [departures_panel(view, left), *_unless_empty(call_panel(view, left))]
    leaving += _unless_empty(idle_panel(view, left)) if view.height >= _TALL else []
    coming = [late_panel(view, middle), due_panel(view, middle), inventory_panel(view, middle)]
    mills = mills_panel(view, right, view.height - 1 - _ABOVE_THE_MILLS)
    wood = [mills, landings_panel(view, right)]
    return [Column(left_width, leaving), Column(middle_width, coming), Column(right_width, wood)]


def _departures_above(view: View) -> list[Column]:
    """For names that need the whole width. Each half has the lines that the other can spare."""
    inner, left_width = view.width - MARGINS, view.width * 21 // 40
    left, right = left_width - MARGINS, view.width - left_width - MARGINS
    departures, calls = departures_panel(view, inner), call_panel(view, inner)
    departures.least, calls.least = 3, 2
    leaving = [departures, *_unless_empty(calls)]
    coming = [*_unless_empty(late_panel(view, left)), due_panel(view, left)]
    coming[0].least = min(coming[0].least, 2)
    below = max(sum(each.wanted + 1 for each in coming), len(view.board.mills) + _ABOVE_THE_MILLS)
    fair = view.height * 2 // 5 + 2 * bool(calls.rows)
    height = min(sum(each.wanted + 1 for each in leaving), max(fair, view.height - 1 - below))
    mills = mills_panel(view, right, view.height - 1 - height - _ABOVE_THE_MILLS)
    return [
        Column(view.width, leaving, height=height),
        Column(left_width, coming, band=1),
        Column(view.width - left_width, [mills, landings_panel(view, right)], band=1),
    ]


def _region(view: View) -> list[Column]:
    left_width = departures_width(view) + MARGINS
    roomy = max(left_width, view.width // 3)
    if view.width - roomy >= _DUE_WIDTH + _MILLS_WIDTH:
        return _mills_beside(view, roomy)
    if view.width - left_width >= _DUE_WIDTH:
        return _mills_below(view, left_width)
    return _departures_above(view)


def board_columns(view: View) -> list[Column]:
    return above_the_decks(view, _traffic)


def _traffic(view: View) -> list[Column]:
    if view.board.only_mill:
        return gate_columns(view)
    if view.width < _TWO_COLUMNS:
        return _one_column(view)
    if view.is_region:
        return _region(view)
    return _two_columns(view) if view.width < _THREE_COLUMNS else _three_columns(view)


BOARD = Page("board", board_columns, has_notices=True)


def mill_page(name: str) -> Page:
    return replace(BOARD, name="mill", mill=name)
