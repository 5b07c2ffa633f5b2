"""Trucks by the hour, and arrivals against the crane's capacity."""

from collections.abc import Iterable
from datetime import datetime
from functools import partial

from rich.style import Style

from haulboard.desk.board import wording
from haulboard.desk.board.mills import CraneHour, MillRow
from haulboard.engine.model.workday import HOUR, clock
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
)
from haulboard.tui.pages.page import Page, View

LOWEST_CHART = 7
_LABEL_WIDTH = 8
_CRANE_KEY, _SHORT_CRANE_KEY = "█ in  ▒ expected  ─ capacity  ! over", "─ capacity  ! over"
_CRANES_KEY, _STEP = "arrivals  · open  ! over capacity", 4
_ROOM_FOR_THE_TITLE = 9
_ROOM_FOR_EVERY_ROW = 24


def _figures(label: str, values: Iterable[object], step: int, style: Style = PLAIN) -> Line:
    figures = "".join(f"{value:>{step}}" for value in values)
    return styled((cell(label, _LABEL_WIDTH), QUIET), (figures, style))


def _hours(view: View, times: Iterable[datetime], step: int) -> Line:
    return _figures("hour", (clock(view.board.yard, time)[:2] for time in times), step, STRONG)


def inventory_panel(view: View, width: int) -> Panel:
    hours = view.board.inventory
    step = max(3, 1 + len(str(len(view.board.trucks))))
    hours = hours[: max(1, (width - _LABEL_WIDTH) // step)]
    rows = wording.inventory_rows(hours)
    if view.height < _ROOM_FOR_EVERY_ROW:
        del rows["out"]
    lines = [_hours(view, (hour.time for hour in hours), step)]
    lines += [_figures(label, counts, step) for label, counts in rows.items()]
    return Panel(
        "Inventory", text_rows(lines), "trucks by the hour", least=len(lines), gives_way=True
    )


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


def _queue(hour: CraneHour, now: datetime) -> str:
    """It is a forecast, so an hour that has passed has none."""
    return "" if hour.time + HOUR <= now else str(hour.longest_queue or "·")


def _around_now(hours: list[CraneHour], now: datetime, count: int) -> list[CraneHour]:
    past = sum(hour.time + HOUR <= now for hour in hours)
    return hours[max(0, min(past - count // 3, len(hours) - count)) :][:count]


def crane_panel(view: View, width: int, height: int) -> Panel:
    """For a board with one mill."""
    hours, now = view.board.mills[0].hours, view.board.now
    busy = [n for n, hour in enumerate(hours) if hour.capacity or hour.arrived or hour.expected]
    hours = hours[busy[0] : busy[-1] + 1] if busy else hours
    step = max(3, len(str(_peak(hours))) + 1, min(7, (width - _LABEL_WIDTH) // len(hours)))
    hours = _around_now(hours, now, max(1, (width - _LABEL_WIDTH) // step))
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
        _figures("queue", (_queue(hour, now) for hour in hours), step, CHANGED),
    ]
    key = _CRANE_KEY if width >= len(_CRANE_KEY) + _ROOM_FOR_THE_TITLE else _SHORT_CRANE_KEY
    return Panel("Crane", text_rows(lines), key, least=len(lines), gives_way=True)


def _arrivals(hour: CraneHour) -> Line:
    loads = hour.arrived + hour.expected
    if loads > hour.capacity:
        return styled((f"{loads}!".rjust(_STEP), URGENT))
    if loads:
        return styled((f"{loads} ".rjust(_STEP), MOVING if hour.expected else GOOD))
    return styled((("· " if hour.capacity else "").rjust(_STEP), QUIET))


def _cranes_panel(view: View, width: int) -> Panel:
    """A line for each mill. Enter opens its gate."""
    mills = view.board.mills
    name_width = view.mills.width_within(max(view.mills.least_width, width // 4))
    name_width = max(name_width, len("hour"))
    busy = {hour.time for row in mills for hour in row.hours if hour.arrived or hour.expected}
    hours = [a for a in mills[0].hours if not busy or min(busy) <= a.time <= max(busy)]
    count = max(1, (width - name_width) // _STEP)
    times = [hour.time for hour in _around_now(hours, view.board.now, count)]

    def draw(row: MillRow) -> Line:
        name = styled((cell(view.mills.label(row.name, name_width), name_width), STRONG))
        return sum((_arrivals(hour) for hour in row.hours if hour.time in times), name)

    figures = "".join(f"{clock(view.board.yard, time)[:2]} ".rjust(_STEP) for time in times)
    heading = styled((cell("hour", name_width), QUIET), (figures, STRONG))
    rows = [
        Row(partial(draw, row), row.name, mill=row.name) for row in mills if view.finds(row.name)
    ]
    return Panel("Cranes", rows, _CRANES_KEY, [heading], view.none(""), least=3, stretches=True)


def crane_columns(view: View) -> list[Column]:
    """The inventory is here too, since a busy board has no room for it."""
    width = view.width - MARGINS
    inventory = inventory_panel(view, width)
    if len(view.board.mills) > 1:
        return [Column(view.width, [_cranes_panel(view, width), inventory])]
    height = view.height - 3 - inventory.wanted
    if height < LOWEST_CHART or view.board.only_mill:
        return [Column(view.width, [crane_panel(view, width, view.height - 2)])]
    return [Column(view.width, [crane_panel(view, width, height), inventory])]


CRANE = Page("crane", crane_columns)
