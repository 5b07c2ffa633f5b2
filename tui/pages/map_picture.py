"""The picture on the map page: places, trucks, their names and a scale."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, product

from rich.style import Style

from haulboard.desk.tracking.whereabouts import Look, Whereabouts
from haulboard.engine.tracking.fences import Fence, Fences, Site
from haulboard.engine.tracking.fixes import Point
from haulboard.tui.drawing.chart import Cell, Chart
from haulboard.tui.drawing.text import (
    CHANGED,
    CURSOR,
    GOOD,
    PLAIN,
    QUIET,
    STRONG,
    TITLE,
    URGENT,
    Line,
)
from haulboard.tui.pages.map_frame import MapFrame
from haulboard.tui.pages.page import View

TRUCK_SIGNS = {
    Look.DOWN: ("×", URGENT),
    Look.STANDING: ("=", URGENT),
    Look.LATE: ("!", URGENT),
    Look.BEHIND: ("!", CHANGED),
    Look.UNSEEN: ("?", CHANGED),
    Look.LOADED: ("●", GOOD),
    Look.EMPTY: ("○", PLAIN),
}
PLACE_SIGNS = {Site.MILL: ("■", TITLE), Site.LANDING: ("▲", STRONG), Site.BASE: ("□", QUIET)}
_ALL_IS_WELL = (Look.LOADED, Look.EMPTY)
_LONGEST_NAME = 12
# Past this share of the cells, the picture would drown in names.
_CROWDED = 0.3
# Past this share of the cells, trucks with nothing wrong are only dots.
_ROOM_FOR_SIGNS = 0.06
_MOST_LANES = 12
# The rank of a cell with a truck in trouble. Only one with a mill comes before it.
_TROUBLE = 1
_SCALE_LENGTHS = [step * 10.0**power for power in range(-2, 5) for step in (1, 2, 5)]
Mapped = Fence | Whereabouts


def urgency(each: Whereabouts) -> int:
    """0 is the most urgent. Those that are loaded or empty rank alike."""
    return list(Look).index(Look.EMPTY if each.look in _ALL_IS_WELL else each.look)


def place_label(view: View, place: Fence, width: int) -> str:
    names = view.landings if place.site is Site.LANDING else view.origins
    return names.label(place.name, width) if place.name in names.names else place.name[:width]


@dataclass
class _Huddle:
    """All that falls in one cell, the most important first."""

    places: list[Fence] = field(default_factory=list)
    trucks: list[Whereabouts] = field(default_factory=list)

    @property
    def trouble(self) -> Whereabouts | None:
        return next((each for each in self.trucks if each.look not in _ALL_IS_WELL), None)

    def sign(self) -> tuple[str, Style]:
        if self.trouble and self.rank == _TROUBLE:
            return TRUCK_SIGNS[self.trouble.look]
        if self.places:
            return PLACE_SIGNS[self.places[0].site]
        if (count := len(self.trucks)) > 1:
            return (str(count) if count < 10 else "+"), PLAIN
        return TRUCK_SIGNS[self.trucks[0].look]

    @property
    def rank(self) -> int:
        """For the room that there is for labels."""
        site = self.places[0].site if self.places else None
        needs = site is Site.MILL, self.trouble, site is Site.LANDING, site is None, True
        return next(rank for rank, holds in enumerate(needs) if holds)

    def labels(self, view: View) -> Iterator[tuple[str, Style]]:
        """Ever shorter. A place's has the count of its trucks."""
        if self.places:
            place, count = self.places[0], f"({len(self.trucks)})" if self.trucks else ""
            _, style = TRUCK_SIGNS[self.trouble.look] if self.trouble else PLACE_SIGNS[place.site]
            for width in (_LONGEST_NAME, _LONGEST_NAME // 2):
                yield place_label(view, place, width) + count, style
        elif truck := self.trouble or (None if self.trucks[1:] else self.trucks[0]):
            yield view.truck(truck.truck.name).strip(), self.sign()[1] if self.trouble else QUIET


def _draw_scale(chart: Chart, frame: MapFrame, view: View) -> None:
    """In the first corner that has room. It is drawn before the labels."""
    unit = view.board.yard.units.distance
    cells = {each: unit.kept(each) * 1000 / frame.metres_a_cell for each in _SCALE_LENGTHS}
    length = max((a for a in cells if cells[a] <= chart.width / 4), default=_SCALE_LENGTHS[0])
    scale = f"├{'─' * (round(cells[length]) - 1)}┤ {length:g} {unit.symbol}"
    lines = sorted(range(chart.height), key=lambda y: min(y + 0.5, chart.height - 1 - y))
    corners = ((x, y) for y in lines for x in (0, chart.width - len(scale)))
    any(chart.write(at, scale, QUIET, over=over) for over, at in product((False, True), corners))


def _lanes(fences: Fences, trucks: Sequence[Whereabouts]) -> set[tuple[Fence, Fence]]:
    ends = (
        (fences.landings.get(each.truck.landing or ""), fences.bases.get(each.truck.mill or ""))
        for each in trucks
    )
    return {(landing, mill) for landing, mill in ends if landing and mill}


def _draw_ways(
    chart: Chart, frame: MapFrame, fences: Fences, trucks: list[Whereabouts], focus: Mapped | None
) -> None:
    """What the chosen truck has yet to drive. With none, the lanes in use, if they are few."""
    if isinstance(focus, Whereabouts):
        for lane in _lanes(fences, [focus]):
            stops: list[Point] = [focus.seen, *(lane[1:] if focus.seen.is_loaded else lane)]
            for start, end in pairwise(map(frame.point, stops)):
                chart.dot_line(start, end)
    elif len(lanes := _lanes(fences, trucks)) <= _MOST_LANES:
        for landing, mill in lanes:
            chart.dot_line(frame.point(landing), frame.point(mill))


def _huddles(
    chart: Chart, frame: MapFrame, fences: Fences, trucks: list[Whereabouts]
) -> dict[Cell, _Huddle]:
    huddles: defaultdict[Cell, _Huddle] = defaultdict(_Huddle)
    for place in sorted(fences.every, key=lambda each: list(PLACE_SIGNS).index(each.site)):
        if cell := chart.cell_at(frame.point(place)):
            huddles[cell].places.append(place)
    for each in sorted(trucks, key=urgency):
        if cell := chart.cell_at(frame.point(each.seen)):
            huddles[cell].trucks.append(each)
    return huddles


def _name_of(view: View, focus: Mapped) -> str:
    if isinstance(focus, Fence):
        return place_label(view, focus, _LONGEST_NAME)
    return view.truck(focus.truck.name).strip()


def draw_map(
    view: View, frame: MapFrame, fences: Fences, trucks: list[Whereabouts], focus: Mapped | None
) -> list[Line]:
    """Where room is short, the name of a mill or of the `focus` may cover signs of no weight."""
    chart = Chart(frame.width, frame.height)
    _draw_ways(chart, frame, fences, trucks, focus)
    huddles = _huddles(chart, frame, fences, trucks)
    chosen = next((at for at, a in huddles.items() if focus in (*a.places, *a.trucks)), None)
    plain = [at for at, huddle in huddles.items() if not (huddle.places or huddle.trouble)]
    if len(plain) > _ROOM_FOR_SIGNS * chart.width * chart.height:
        for each in (each for at in plain for each in huddles.pop(at).trucks):
            chart.dot(frame.point(each.seen))
    for cell, huddle in huddles.items():
        chart.write(cell, *huddle.sign())
    if focus and chosen:
        sign = PLACE_SIGNS[focus.site] if isinstance(focus, Fence) else TRUCK_SIGNS[focus.look]
        chart.write(chosen, sign[0], CURSOR, over=True)
        name = _name_of(view, focus)
        any(chart.label(chosen, name, CURSOR, over=over) for over in (False, True))
    for cell in (at for at, huddle in huddles.items() if huddle.rank <= _TROUBLE):
        chart.keep(cell)
    _draw_scale(chart, frame, view)
    for cell, huddle in sorted(huddles.items(), key=lambda each: each[1].rank):
        is_named = focus in (huddle.places[:1] or huddle.trucks)
        if not is_named and (huddle.rank <= _TROUBLE or chart.share_taken < _CROWDED):
            tries = product((False, huddle.rank < _TROUBLE), huddle.labels(view))
            any(chart.label(cell, *label, over=over) for over, label in tries)
    return chart.lines()
