"""A deck through the week, as a bar for the end of each day against its minimum and maximum."""

from datetime import date
from enum import Enum, auto

from haulboard.desk.week.text import weight_figure
from haulboard.engine.model.units import Units
from haulboard.engine.stock.deck_outlook import DeckRow

_WIDEST_BAR = 8


class Mark(Enum):
    """What a part of the chart is. Each kind of bar has a sign of its own."""

    FRAME = auto()
    LIMIT = auto()
    PAST = auto()
    PLANNED = auto()
    OUTSIDE = auto()


Signs = dict[Mark, str]
PLAIN_SIGNS: Signs = {Mark.LIMIT: "-", Mark.PAST: "#", Mark.PLANNED: "=", Mark.OUTSIDE: "!"}
ChartLine = list[tuple[str, Mark]]


def chart_key(signs: Signs) -> str:
    meanings = {Mark.PAST: "past", Mark.PLANNED: "planned", Mark.OUTSIDE: "low or over"}
    return "  ".join(f"{signs[mark]} {meaning}" for mark, meaning in meanings.items())


def _mark(row: DeckRow, day: date, today: date) -> Mark:
    level, deck = round(row.levels[day]), row.deck
    if day == row.low_on or level < round(deck.min) or (deck.max and level > round(deck.max)):
        return Mark.OUTSIDE
    return Mark.PAST if day < today else Mark.PLANNED


class _Scale:
    """It has few lines, so it bends to keep each bar on the right side of both limits."""

    def __init__(self, row: DeckRow, height: int) -> None:
        self._min, self._max = round(row.deck.min), round(row.deck.max or 0)
        self.top = max(1, self._min, self._max, *map(round, row.levels.values()))
        self._height = height
        self._max_line = height
        if self._max and self.top > self._max:
            self._max_line = min(height - 1, max(3, self._plain(self._max)))
        self._min_line = min(self._max_line - 1, max(2, self._plain(self._min))) if self._min else 1

    def _plain(self, tonnes: float) -> int:
        return max(1, round(tonnes / self.top * self._height))

    def lines_for(self, tonnes: float) -> int:
        tonnes, lines = round(tonnes), self._plain(tonnes)
        if tonnes < self._min:
            return min(lines, self._min_line - 1)
        if tonnes == self._min:
            return self._min_line
        if self._max and tonnes >= self._max:
            return self._max_line if tonnes == self._max else max(lines, self._max_line + 1)
        return min(max(lines, self._min_line), self._max_line)


def deck_chart(
    row: DeckRow, days: list[date], today: date, width: int, height: int, signs: Signs, units: Units
) -> list[ChartLine]:
    """`height` lines of bars, the days under them, and their tonnes if there is room."""
    deck, scale = row.deck, _Scale(row, height)
    limits = {
        scale.lines_for(tonnes): f"{name} {weight_figure(tonnes, units)}"
        for name, tonnes in (("max", deck.max), ("min", deck.min))
        if tonnes
    }
    labels = {height: weight_figure(scale.top, units)} | limits
    margin = max(map(len, labels.values()))
    step = max(2, min(_WIDEST_BAR, (width - margin) // len(days)))
    lines: list[ChartLine] = []
    for level in range(height, 0, -1):
        behind = signs[Mark.LIMIT] if level in limits else " "
        line = [(labels.get(level, "").rjust(margin), Mark.FRAME)]
        for day in days:
            if day in row.levels and level <= scale.lines_for(row.levels[day]):
                mark = _mark(row, day, today)
                sign = signs[mark] if round(row.levels[day]) else "_"
                line += [(behind, Mark.LIMIT), (sign * (step - 1), mark)]
            else:
                line.append((behind * step, Mark.LIMIT))
        lines.append(line)
    names = ["today" if day == today and step > 5 else f"{day:%a}"[: step - 1] for day in days]
    figures = [weight_figure(row.levels[day], units) if day in row.levels else "" for day in days]
    for texts in (names, figures):
        if max(map(len, texts)) < step:
            lines.append([(" " * margin + "".join(a.rjust(step) for a in texts), Mark.FRAME)])
    return lines
