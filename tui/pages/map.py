"""The map, beside lists of the trucks and the places. It follows the row that is chosen."""

from collections.abc import Iterator
from functools import partial

from haulboard.desk.board.fleet import TruckRow
from haulboard.desk.tracking.whereabouts import Look, Whereabouts, read_sightings
from haulboard.engine.model.yard import Yard
from haulboard.engine.tracking.fences import Fence, Fences, Site, fences_of
from haulboard.engine.tracking.fixes import metres
from haulboard.tui.drawing.panels import MARGINS, Column, Panel, Row, text_rows
from haulboard.tui.drawing.text import QUIET, STRONG, Line, styled, width_of
from haulboard.tui.pages.map_frame import MapFrame
from haulboard.tui.pages.map_picture import (
    PLACE_SIGNS,
    TRUCK_SIGNS,
    Mapped,
    draw_map,
    place_label,
    urgency,
)
from haulboard.tui.pages.page import Page, View

# Beside a truck's name: its sign, and as much as "standing 45m".
_ROOM_FOR_A_LOOK = 15
# Its two rules, and the line under the picture.
_LINES_ROUND_IT = 3
_PLACE_WORDS = {Site.MILL: "mill", Site.LANDING: "landing", Site.BASE: "home"}


def has_a_map(yard: Yard) -> bool:
    return bool(fences_of(yard).every)


def _look(each: Whereabouts) -> str:
    hours, minutes = divmod(each.minutes, 60)
    if not each.minutes:
        return each.look
    return f"{each.look} {hours}h" if hours > 1 else f"{each.look} {60 * hours + minutes}m"


def _truck_line(view: View, truck: TruckRow, found: Whereabouts | None) -> Line:
    name = (f"{view.truck(truck.name)} ", STRONG)
    if found is None:
        return styled(name, ("  off" if truck.state == "off" else "  no position", QUIET))
    sign, style = TRUCK_SIGNS[found.look]
    return styled(name, (f"{sign} {_look(found)}", style))


def _truck_rows(view: View, found: dict[str, Whereabouts]) -> Iterator[Row]:
    """Those in trouble come first, and those with no position last."""

    def rank(truck: TruckRow) -> int:
        return urgency(found[truck.name]) if truck.name in found else len(Look)

    for truck in sorted(view.board.trucks, key=rank):
        seen = found.get(truck.name)
        words = truck.landing, view.in_region(truck.mill), seen.look if seen else None
        if view.finds(truck.name, truck.driver, *words):
            yield Row(partial(_truck_line, view, truck, seen), truck.name, truck.name)


def _place_line(view: View, place: Fence, width: int) -> Line:
    return styled(PLACE_SIGNS[place.site], f" {place_label(view, place, width - 2)}")


def _place_rows(view: View, fences: Fences, width: int) -> Iterator[Row]:
    for place in sorted(fences.every, key=lambda each: list(PLACE_SIGNS).index(each.site)):
        if view.finds(place.name):
            yield Row(
                partial(_place_line, view, place, width),
                place,
                landing=place.name if place.site is Site.LANDING else None,
                mill=view.in_region(place.name) if place.site is Site.MILL else None,
            )


def _focus(view: View, rows: list[Row], found: dict[str, Whereabouts]) -> Mapped | None:
    """The chosen row, or else the first that the search finds."""
    keys = [row.key for row in rows]
    key = view.chosen if view.chosen in keys else next(iter(keys), None) if view.search else None
    return key if isinstance(key, Fence) else found.get(str(key)) if key else None


def _legend(width: int) -> Line:
    """With as many signs as fit. The list beside it explains those that are in use."""
    line = Line()
    # One that is behind has the sign of one that is late.
    for look in (each for each in reversed(Look) if each is not Look.BEHIND):
        sign = styled(TRUCK_SIGNS[look], (f" {look} ", QUIET))
        line += sign if width_of(line + sign) <= width + 1 else []
    return line


def _caption(view: View, fences: Fences, focus: Mapped | None, width: int) -> Line:
    if not isinstance(focus, Whereabouts):
        return _legend(width)
    seen = focus.seen
    nearest = min(fences.every, key=lambda place: metres(place, seen))
    away, where = metres(nearest, seen), "at"
    if away > nearest.outer_radius:
        distance = view.board.yard.units.distance
        where = f"{distance.text(away / 1000, ',.0f' if away > 5000 else '.1f')} from"
    said = f" seen {view.time(seen.at)}{', loaded' * seen.is_loaded}, {where} {nearest.name}"
    return styled((view.truck(focus.truck.name).strip(), STRONG), said)


def _map_panel(
    view: View, fences: Fences, trucks: list[Whereabouts], focus: Mapped | None, width: int
) -> Panel:
    size = max(1, width - MARGINS), max(1, view.height - _LINES_ROUND_IT)
    frame = MapFrame.round(fences.every, [each.seen for each in trucks], *size)
    frame = frame.zoomed(view.zoom, focus.seen if isinstance(focus, Whereabouts) else focus)
    sites = {each.site for each in fences.every}
    note = "  ".join(f"{PLACE_SIGNS[a][0]} {_PLACE_WORDS[a]}" for a in PLACE_SIGNS if a in sites)
    return Panel(
        f"Map ×{2**view.zoom}" if view.zoom else "Map",
        text_rows([_caption(view, fences, focus, size[0])]),
        note,
        draw_map(view, frame, fences, trucks, focus),
    )


def _columns(view: View) -> list[Column]:
    board, sightings = view.board, view.read(read_sightings)
    fences = fences_of(board.yard)
    if not fences.every:
        return [Column(view.width, [Panel("Map", [], empty="No place has a lat and lon.")])]
    seen = (sightings.of(each, board.now) for each in board.trucks) if sightings else ()
    found = {each.truck.name: each for each in seen if each}
    side = min(view.width // 2, MARGINS + view.truck_width + _ROOM_FOR_A_LOOK)
    trucks, places = list(_truck_rows(view, found)), list(_place_rows(view, fences, side - MARGINS))
    # A search for a place also finds the trucks that are bound for it.
    focus = _focus(view, places + trucks, found)
    shown = [found[row.truck] for row in trucks if row.truck in found]
    lists = [
        Panel("Trucks", trucks, empty="None.", stretches=True),
        Panel("Places", places, empty="None.", enough=view.height // 5),
    ]
    picture = _map_panel(view, fences, shown, focus, view.width - side)
    return [Column(view.width - side, [picture]), Column(side, lists)]


MAP = Page("map", _columns, (read_sightings,), follows_cursor=True)
