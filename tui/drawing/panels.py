"""A page is columns of panels. Only the rows in sight are drawn."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby, takewhile
from operator import attrgetter
from typing import NamedTuple

from haulboard.tui.drawing.text import QUIET, TITLE, Line, cell, fit, highlighted, styled, width_of

# A border and a space on each side.
MARGINS = 4
# A rule and a row.
_LOWEST_BAND = 2


class Row(NamedTuple):
    """The cursor can rest on a row that has a `key`, and stays with that key."""

    draw: Callable[[], Line]
    key: Hashable = None
    truck: str | None = None
    landing: str | None = None
    # It goes on from the row before.
    continues: bool = False
    mill: str | None = None


def text_rows(lines: Iterable[Line]) -> list[Row]:
    return [Row(partial(list, line)) for line in lines]


def wrapped_rows(
    lines: list[Line], key: Hashable = None, truck: str | None = None, landing: str | None = None
) -> list[Row]:
    """One item on several lines. The cursor rests on the first."""
    first, *rest = text_rows(lines)
    return [
        first._replace(key=key, truck=truck, landing=landing),
        *(row._replace(continues=True) for row in rest),
    ]


@dataclass
class Panel:
    """A titled box of rows, which scrolls."""

    title: str
    rows: list[Row]
    note: str = ""
    # These stay in place while the rows scroll.
    heading: list[Line] = field(default_factory=list)
    empty: str = ""
    # Lines that it gets before any other panel gets more.
    least: int = 1
    # Lines that hold what can't wait. It gets them before a panel that `gives_way` gets any.
    urgent: int = 0
    gives_way: bool = False
    # Lines past which it grows only when no other panel wants them.
    enough: int = 1_000
    # Rows side by side on one line.
    across: int = 1
    # It takes the lines that no panel has a use for.
    stretches: bool = False
    # Its rule says how many rows are out of sight.
    counts_rest: bool = True

    @property
    def length(self) -> int:
        return -(-len(self.rows) // self.across)

    @property
    def wanted(self) -> int:
        return len(self.heading) + max(1, self.length)

    @property
    def needed(self) -> int:
        return min(self.wanted, max(self.least, self.urgent))

    @property
    def has_keys(self) -> bool:
        return any(row.key is not None for row in self.rows)


class Column(NamedTuple):
    """Panels, one above another. Columns stand side by side in bands, from the top band down."""

    width: int
    panels: list[Panel]
    band: int = 0
    # Its band's lines. One band gives none, and takes those that the others leave.
    height: int = 0


@dataclass
class Cursor:
    """Where the dispatcher is on a page. No row is chosen until an arrow key is pressed."""

    panel: str | None = None
    key: Hashable = None
    # For each panel, its first line in sight, and how many were in sight when last drawn.
    tops: dict[str, int] = field(default_factory=dict)
    heights: dict[str, int] = field(default_factory=dict)

    def index_in(self, panel: Panel) -> int | None:
        if self.panel != panel.title or self.key is None:
            return None
        return next((index for index, row in enumerate(panel.rows) if row.key == self.key), None)

    def move(self, panel: Panel, steps: int) -> None:
        """Choose another row, or scroll a panel that is only text."""
        index, top = self.index_in(panel), self.tops.get(panel.title, 0)
        self.panel = panel.title
        keyed = [number for number, row in enumerate(panel.rows) if row.key is not None]
        if not keyed:
            self.tops[panel.title] = max(0, min(panel.length, top + steps))
            return
        if index is None:
            above = sum(number < top * panel.across for number in keyed)
            place = above + (steps if abs(steps) > 1 else 0)
        else:
            place = keyed.index(index) + steps
        self.key = panel.rows[keyed[max(0, min(len(keyed) - 1, place))]].key

    def scroll(self, panel: Panel, height: int, index: int | None) -> int:
        top = self.tops.get(panel.title, 0)
        if index is not None:
            line = index // panel.across
            rest = sum(1 for _ in takewhile(attrgetter("continues"), panel.rows[index + 1 :]))
            top = min(max(top, line + rest - height + 1), line)
        elif self.panel != panel.title or self.key is not None:
            top = 0
        self.tops[panel.title] = top = max(0, min(top, panel.length - height))
        self.heights[panel.title] = height
        return top


def has_room_for(panel: Panel, above: list[Panel], height: int) -> bool:
    return sum(each.needed + 1 for each in (*above, panel)) < height


def _grow(heights: dict[int, int], limits: list[int], left: int) -> int:
    """A line each in turn, up to their limits. It returns the lines that are left."""
    while left and (wanting := [each for each in heights if heights[each] < limits[each]]):
        for each in wanting[:left]:
            heights[each] += 1
            left -= 1
    return left


def _share_out(panels: list[Panel], height: int) -> list[tuple[Panel, int]]:
    """Each panel's lines, by urgency. A panel that finds no room is left out."""
    left = height - 1
    heights: dict[int, int] = {}
    for gives_way in (False, True):
        for index, panel in enumerate(panels):
            least = min(panel.least, panel.wanted, panel.least if heights else left - 1)
            if panel.gives_way == gives_way and 0 < least < left:
                heights[index] = least
                left -= least + 1
        left = _grow(heights, [panel.needed for panel in panels], left)
    left = _grow(heights, [min(panel.wanted, panel.enough) for panel in panels], left)
    left = _grow(heights, [panel.wanted for panel in panels], left)
    shown = sorted(heights)
    if shown:
        heights[next((each for each in shown if panels[each].stretches), shown[-1])] += left
    return [(panels[each], heights[each]) for each in shown]


def _rule(corners: str, title: str, notes: list[str], width: int) -> Line:
    """It carries the first of `notes` that fits."""
    title = cell(title, width - 5).rstrip()
    left = styled((corners[0], QUIET), (f" {title} " if title else "", TITLE))
    note = next((each for each in notes if width_of(left + styled(each)) + 5 <= width), "")
    right = styled((f" {note} " if note else "", QUIET), ("─" + corners[1], QUIET))
    fill = styled(("─" * (width - width_of(left) - width_of(right)), QUIET))
    return fit(left + fill + right, width)


def _notes(note: str, above: int, below: int) -> list[str]:
    """A panel's note and its rows out of sight, in ever shorter forms."""
    up, down = f"↑{above}" if above else "", f"↓{below}" if below else ""
    forms = (note, up, down and f"{down} more"), (note, up, down), (up, down), (down,)
    return ["  ".join(filter(None, form)) for form in forms]


def _draw_panel(panel: Panel, width: int, height: int, cursor: Cursor, corners: str) -> list[Line]:
    inner, across, chosen = width - MARGINS, panel.across, cursor.index_in(panel)
    lines = panel.heading[: height - 1]
    room = height - len(lines)
    top = cursor.scroll(panel, room, chosen)
    end = whole = min(len(panel.rows), (top + room) * across)
    # An item is shown whole or not at all, unless it is the only one in sight.
    while top < whole < len(panel.rows) and panel.rows[whole].continues:
        whole -= 1
    end = whole if whole > top else end
    for first in range(top * across, end, across):
        lines.append([])
        for index, row in enumerate(panel.rows[first : first + across], first):
            drawn = fit(row.draw(), inner // across)
            lines[-1] += highlighted(drawn) if index == chosen else drawn
    if not panel.rows:
        lines.append(styled((panel.empty, QUIET)))
    lines += [[]] * (height - len(lines))
    keyed = panel.has_keys
    above, below = (
        sum(row.key is not None for row in rows) if keyed else len(rows)
        for rows in (panel.rows[: top * across], panel.rows[end:])
    )
    notes = _notes(panel.note, above, below) if panel.counts_rest else [panel.note]
    left, right = styled(("│ ", QUIET)), styled((" │", QUIET))
    rule = _rule(corners, panel.title, notes, width)
    return [rule, *(left + fit(line, inner) + right for line in lines)]


def _draw_band(band: list[Column], height: int, cursor: Cursor, *, is_top: bool) -> list[Line]:
    """With the rule under it, which is one line more."""
    drawn: list[Line] = [[] for _ in range(height + 1)]
    for column in band:
        left = "├" if column is band[0] and not is_top else "┌"
        right = "┤" if column is band[-1] and not is_top else "┐"
        lines: list[Line] = []
        for panel, share in _share_out(column.panels, height + 1):
            lines += _draw_panel(
                panel, column.width, share, cursor, "├┤" if lines else left + right
            )
        for line, part in zip(drawn, [*lines, _rule("└┘", "", [], column.width)], strict=False):
            line += part
    return drawn


def draw_columns(columns: list[Column], height: int, cursor: Cursor) -> list[Line]:
    """On a page that has shrunk, a band that has a height gives up lines, and then goes."""
    cursor.heights.clear()
    bands = [list(band) for _, band in groupby(columns, attrgetter("band"))]
    heights, left = [], height - 1
    for band in bands:
        lines = min(band[0].height, left - _LOWEST_BAND)
        heights.append(lines if lines >= _LOWEST_BAND else 0)
        left -= heights[-1]
    page: list[Line] = []
    for band, lines in zip(bands, heights, strict=True):
        if lines := lines if band[0].height else left:
            page[-1:] = _draw_band(band, lines, cursor, is_top=not page)
    return page
