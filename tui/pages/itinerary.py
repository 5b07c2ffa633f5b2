"""A truck's whole day, as a line for each stop."""

from datetime import datetime
from functools import partial

from haulboard.desk.board.itinerary import Stop, itinerary
from haulboard.engine.text.shortening import Shortener
from haulboard.tui.drawing.panels import MARGINS, Panel, Row
from haulboard.tui.drawing.text import PLAIN, QUIET, STRONG, Line, cell, styled, widest
from haulboard.tui.pages.page import View
from haulboard.tui.pages.traffic import remarks


def _names(view: View, stop: Stop) -> Shortener:
    return view.landings if stop.kind == "landing" else view.origins


def itinerary_panel(view: View, truck: str) -> Panel:
    stops = [stop for stop in itinerary(view.board, truck) if view.finds(stop.place, *stop.facts)]

    def time(moment: datetime | None) -> str:
        return view.time(moment) if moment else ""

    times = (time(moment) for stop in stops for moment in (stop.arrives, stop.leaves))
    time_width = widest(["00:00", *times], 16)
    place_width = widest((stop.place for stop in stops), (view.width - MARGINS) // 3)

    def draw(stop: Stop) -> Line:
        style = PLAIN if stop.is_reached else QUIET
        place = cell(_names(view, stop).label(stop.place, place_width), place_width)
        line = styled(
            (
                f"{cell(time(stop.arrives), time_width)} {cell(time(stop.leaves), time_width)}  ",
                style,
            ),
            (f"{place}  ", STRONG if stop.kind == "mill" else PLAIN),
            (f"{', '.join(stop.facts)}  ", style),
        )
        return sum(remarks(view, stop.departure) if stop.departure else [], line)

    rows = [
        Row(
            partial(draw, stop),
            number,
            truck,
            landing=stop.place if stop.kind == "landing" else None,
            mill=view.in_region(stop.place) if stop.kind == "mill" else None,
        )
        for number, stop in enumerate(stops)
    ]
    heading = [styled((f"{cell('in', time_width)} out", QUIET))] if rows else []
    note = "unreported times are by the roads" if rows else ""
    return Panel("Its day", rows, note, heading, view.none("No trips today."), 4, len(rows) + 1)
