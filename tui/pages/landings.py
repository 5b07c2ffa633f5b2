"""The wood at each landing: loads in, on the road and to come, against its limits."""

from collections.abc import Callable
from functools import partial

from haulboard.desk.board import wording
from haulboard.desk.board.landings import LandingRow
from haulboard.tui.drawing.panels import MARGINS, Column, Panel, Row, wrapped_rows
from haulboard.tui.drawing.text import (
    GOOD,
    MOVING,
    QUIET,
    URGENT,
    Line,
    hanging,
    styled,
    widest,
    width_of,
)
from haulboard.tui.pages.page import Page, View

_SHORTEST_BAR, _ROOM_FOR_A_BAR, _LONGEST_BAR = 5, 9, 30
_FEWEST_UNDER_A_FLAG = 3
_FIGURES: dict[str, Callable[[LandingRow], str]] = {
    "in": lambda row: (
        row.weight.word(row.tonnes_delivered, ".0f") if row.goes_by_tonnes else str(row.delivered)
    ),
    "out": lambda row: str(row.on_the_road),
    "planned": lambda row: str(row.planned),
    "min": lambda row: wording.least(row) if row.least_loads or row.landing.min_tonnes else "",
    "max": wording.most,
    "stock": lambda row: "" if row.stock is None else str(row.stock),
    "days": lambda row: "" if row.days_left is None else f"{row.days_left:.1f}",
}
# The order in which they go, as the panel narrows.
_LEAST_NEEDED = ("days", "max", "out")


def _flag(row: LandingRow) -> str:
    if row.closed:
        return "closed"
    return "short" if row.short else ""


def wood_bar(row: LandingRow, width: int) -> Line:
    """Delivered, on the road, on the board, and left in the woods."""
    counts = row.delivered, row.on_the_road, row.planned
    most = row.most_loads or row.delivered + row.on_the_road + (row.stock or 0)
    whole, line, total, drawn = max(1, most, sum(counts)), [], 0, 0
    for count, sign, style in zip(counts, "█▒░", (GOOD, MOVING, QUIET), strict=True):
        total += count
        cells = min(width - drawn, max(bool(count), round(width * total / whole) - drawn))
        line += styled((sign * cells, style))
        drawn += cells
    return line + styled(("·" * (width - drawn), QUIET))


def remarks(view: View, row: LandingRow) -> list[str]:
    """Sentences on whatever the figures leave out."""
    board, found = view.board, []
    if row.closed:
        until = wording.until_and_why(board.yard, row.closed, board.now)
        found.append(f"Closed since {view.time(row.closed.start)}{until}.")
    if row.short:
        found.append(f"{row.short} short: {row.short_reason}.")
    elif row.chance_of_minimum is not None and row.chance_of_minimum < 0.95:
        found.append(f"Chance of making its minimum: {wording.chance(row.chance_of_minimum)}.")
    if row.stock_by_product:
        piles = (f"{loads} {product}" for product, loads in row.stock_by_product.items())
        found.append(f"At the roadside: {', '.join(piles)}.")
    return found


def _figure_widths(
    view: View, landings: list[LandingRow], width: int, flag_width: int
) -> dict[str, int]:
    """Those that some landing has, as far as there is room."""
    widths = {
        heading: 1 + widest([heading, *map(figure, landings)], 9)
        for heading, figure in _FIGURES.items()
        if any(map(figure, landings))
    }
    if view.board.is_ahead:
        widths = {
            heading: width for heading, width in widths.items() if heading not in ("in", "out")
        }
    elif sum(widths.values()) + _ROOM_FOR_A_BAR + view.landings.full_width + flag_width > width:
        # The bar shows the same.
        widths.pop("planned", None)
    for heading in _LEAST_NEEDED:
        if sum(widths.values()) + view.fair_landing_width > width:
            widths.pop(heading, None)
    return widths


def _key(width: int, has_bar: bool, has_days: bool) -> str:
    parts = ["█ in  ▒ out  ░ planned"] if has_bar and width > 44 else []
    if has_days and (width > 60 or not parts):
        parts.append("days of wood left")
    return "; ".join(parts)


def landings_panel(view: View, width: int, *, in_full: bool = False) -> Panel:
    landings = [row for row in view.board.landings if view.finds(row.landing.name)]
    # Those in trouble come first, since a small screen shows only a few.
    landings.sort(key=lambda row: not (row.closed or row.short))
    flag_width = max((len(flag) + 1 for flag in map(_flag, landings) if flag), default=0)
    widths = _figure_widths(view, landings, width, flag_width)
    room = width - sum(widths.values())
    if room - flag_width >= view.landings.full_width or len(widths) < _FEWEST_UNDER_A_FLAG:
        room -= flag_width
    name_width = view.landing_width(room)
    bar_width = min(_LONGEST_BAR, room - name_width - 1)
    bar_width = bar_width if bar_width >= _SHORTEST_BAR else 0

    def draw(row: LandingRow) -> Line:
        line = styled(view.landing(row.landing.name, name_width), " " * bool(bar_width))
        line += wood_bar(row, bar_width)
        figures = [_FIGURES[heading](row).rjust(each) for heading, each in widths.items()]
        flag = _flag(row) and f" {_flag(row)}"
        # In a narrow panel a flag takes the place of its own row's last figures.
        while figures and width_of(line + styled(*figures, flag)) > width:
            figures.pop()
        return line + styled(*figures, (flag, URGENT))

    rows: list[Row] = []
    for row in landings:
        rows.append(Row(partial(draw, row), row.landing.name, None, row.landing.name))
        if in_full and (said := remarks(view, row)):
            rows += wrapped_rows(hanging(styled("  "), " ".join(said), width, QUIET))
    margin = " " * (name_width + bar_width + bool(bar_width))
    heading = styled((margin + "".join(map(str.rjust, widths, widths.values())), QUIET))
    key = _key(width, bool(bar_width), "days" in widths)
    return Panel("Landings", rows, key, [heading], view.none(""), least=4, gives_way=True)


def _columns(view: View) -> list[Column]:
    return [Column(view.width, [landings_panel(view, view.width - MARGINS, in_full=True)])]


LANDINGS = Page("landings", _columns)
