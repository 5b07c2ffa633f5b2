"""Trucks by the hour, wood by the landing, and arrivals against the crane's capacity."""

from collections.abc import Iterable
from datetime import datetime
from functools import partial

from rich.style import Style

from haulboard.desk.board.read_model import CraneHour, LandingRow
from haulboard.engine.yard.workday import HOUR, clock
from haulboard.tui.drawing.panels import MARGINS, Column, Panel, Row, text_rows
from haulboard.tui.drawing.text import (
    CHANGED,
    GOOD,
    MOVING,
    PLAIN,
    QUIET,
    STRONG,
    URGENT,
    Line,
    cell,
    styled,
    widest,
)
from haulboard.tui.pages.page import Page, View

_LABEL_WIDTH = 8


def _figures(label: str, values: Iterable[object], step: int, style: Style = PLAIN) -> Line:
    figures = "".join(f"{value:>{step}}" for value in values)
    return styled((cell(label, _LABEL_WIDTH), QUIET), (figures, style))


def _hours(view: View, times: Iterable[datetime], step: int) -> Line:
    return _figures("hour", (clock(view.board.yard, time)[:2] for time in times), step, STRONG)


def inventory_panel(view: View, width: int) -> Panel:
    hours = view.board.inventory
    step = max(3, 1 + len(str(len(view.board.trucks))))
    hours = hours[: max(1, (width - _LABEL_WIDTH) // step)]
    lines = [
        _hours(view, (hour.time for hour in hours), step),
        _figures("parked", (hour.parked for hour in hours), step),
        _figures("leaving", (hour.departures for hour in hours), step),
        _figures("arriving", (hour.arrivals for hour in hours), step),
    ]
    if view.height >= 24:
        lines.insert(2, _figures("out", (hour.out for hour in hours), step))
    return Panel("Inventory", text_rows(lines), "trucks by the hour", least=len(lines))


def quota(row: LandingRow) -> str:
    if row.most_loads is None:
        return f"{row.landing.min_tonnes:g}–{row.most_tonnes:g} t"
    return f"{row.landing.min_loads}–{row.most_loads}"


def _progress(row: LandingRow) -> str:
    done = f"{row.tonnes_delivered:.0f} t" if row.most_loads is None else row.delivered
    return f"{done}+{row.on_the_road}"


def _flag(row: LandingRow) -> str:
    return "closed" if row.closed else "short" if row.short else "slow" if row.pace > 1 else ""


def wood_bar(row: LandingRow, width: int) -> Line:
    """Delivered, on the road, on the board, and left in the woods."""
    counts = row.delivered, row.on_the_road, row.planned
    whole, line, total, drawn = max(1, row.most_loads or 0, sum(counts)), [], 0, 0
    for count, sign, style in zip(counts, "█▒░", (GOOD, MOVING, QUIET), strict=True):
        total += count
        cells = min(width - drawn, max(bool(count), round(width * total / whole) - drawn))
        line += styled((sign * cells, style))
        drawn += cells
    return line + styled(("·" * (width - drawn), QUIET))


def landings_panel(view: View, width: int) -> Panel:
    landings = [row for row in view.board.landings if view.finds(row.landing.name)]
    # Those in trouble come first, since a small screen shows only a few.
    landings.sort(key=lambda row: not (row.closed or row.short))
    done_width, quota_width = widest(map(_progress, landings), 12), widest(map(quota, landings), 14)
    flag_width = max((len(flag) + 1 for flag in map(_flag, landings) if flag), default=0)
    room = width - done_width - quota_width - flag_width - 3
    name_width = view.landing_width(room - 5)
    bar_width = max(0, min(30, room - name_width))
    has_reasons = room - name_width - bar_width > 20

    def draw(row: LandingRow) -> Line:
        reason = f": {row.short_reason}" if has_reasons and row.short else ""
        return [
            *styled(f"{cell(row.landing.name, name_width)} "),
            *wood_bar(row, bar_width),
            *styled(
                f" {_progress(row):>{done_width}}",
                (f"/{quota(row):<{quota_width}}", QUIET),
                (f" {_flag(row)}{reason}", URGENT if row.closed or row.short else CHANGED),
            ),
        ]

    rows = [Row(partial(draw, row), row.landing.name, None, row.landing.name) for row in landings]
    key = "█ in  ▒ out  ░ on the board   " if width > 60 else ""
    return Panel("Landings", rows, f"{key}in+out/min–max", empty=view.none(""), least=3)


def _crane_bar(hour: CraneHour, level: int, scale: float, step: int) -> Line:
    arrived, total, capacity = (
        max(bool(count), round(count * scale))
        for count in (hour.arrived, hour.arrived + hour.expected, hour.capacity)
    )
    if level > total:
        return styled(("─" * step if level == capacity else " " * step, QUIET))
    sign, style = ("█", GOOD) if level <= arrived else ("▒", MOVING)
    if level > capacity:
        sign, style = "!", URGENT
    return styled(("─" if level == capacity else " ", QUIET), (sign * (step - 1), style))


def _peak(hours: list[CraneHour]) -> int:
    return max(1, *(max(hour.capacity, hour.arrived + hour.expected) for hour in hours))


def crane_panel(view: View, width: int, height: int) -> Panel:
    hours, now = view.board.crane, view.board.now
    busy = [n for n, hour in enumerate(hours) if hour.capacity or hour.arrived or hour.expected]
    hours = hours[busy[0] : busy[-1] + 1] if busy else hours
    step = max(3, len(str(_peak(hours))) + 1, min(7, (width - _LABEL_WIDTH) // len(hours)))
    count = max(1, (width - _LABEL_WIDTH) // step)
    past = sum(hour.time + HOUR <= now for hour in hours)
    hours = hours[max(0, min(past - count // 3, len(hours) - count)) :][:count]
    peak, levels = _peak(hours), max(1, height - 4)
    # A whole number of lines to a load, so that equal steps look equal.
    levels -= levels % peak if levels > peak else 0
    lines: list[Line] = [[] for _ in range(height - 4 - levels)]
    for level in range(levels, 0, -1):
        label = f"{peak:>{_LABEL_WIDTH - 1}} " if level == levels else " " * _LABEL_WIDTH
        bars = (part for hour in hours for part in _crane_bar(hour, level, levels / peak, step))
        lines.append([*styled((label, QUIET)), *bars])
    lines += [
        _hours(view, (hour.time for hour in hours), step),
        _figures("arrivals", (hour.arrived + hour.expected for hour in hours), step),
        _figures("capacity", (hour.capacity for hour in hours), step),
        _figures("queue", (hour.longest_queue or "·" for hour in hours), step, CHANGED),
    ]
    key = "█ in  ▒ expected  ─ capacity" + ("  ! over" if width > 48 else "")
    return Panel("Crane", text_rows(lines), key, least=len(lines))


def crane_columns(view: View) -> list[Column]:
    return [Column(view.width, [crane_panel(view, view.width - MARGINS, view.height - 2)])]


def landings_columns(view: View) -> list[Column]:
    return [Column(view.width, [landings_panel(view, view.width - MARGINS)])]


CRANE = Page("crane", crane_columns)
LANDINGS = Page("landings", landings_columns)
