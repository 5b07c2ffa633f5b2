"""A deck through the week, as a bar for the end of each day against its minimum and maximum."""

from datetime import date
from enum import Enum, auto

from haulboard.desk.week.text import figure_in_tonnes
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


def deck_chart(
    row: DeckRow, days: list[date], today: date, width: int, height: int, signs: Signs
) -> list[ChartLine]:
    """`height` lines of bars, the days under them, and their tonnes if there is room."""
    deck = row.deck
    top = max(1, deck.max or 0, deck.min, *row.levels.values())

    def lines_for(tonnes: float) -> int:
        return max(1, round(tonnes / top * height))

    limits = {lines_for(deck.max): f"max {figure_in_tonnes(deck.max)}"} if deck.max else {}
    if deck.min:
        level = lines_for(deck.min)
        limits[max(1, level - (level in limits))] = f"min {figure_in_tonnes(deck.min)}"
    labels = {height: figure_in_tonnes(top)} | limits
    margin = max(map(len, labels.values()))
    step = max(2, min(_WIDEST_BAR, (width - margin) // len(days)))
    lines: list[ChartLine] = []
    for level in range(height, 0, -1):
        behind = signs[Mark.LIMIT] if level in limits else " "
        line = [(labels.get(level, "").rjust(margin), Mark.FRAME)]
        for day in days:
            if day in row.levels and level <= lines_for(row.levels[day]):
                mark = _mark(row, day, today)
                sign = signs[mark] if round(row.levels[day]) else "_"
                line += [(behind, Mark.LIMIT), (sign * (step - 1), mark)]
            else:
                line.append((behind * step, Mark.LIMIT))
        lines.append(line)
    names = ["today" if day == today and step > 5 else f"{day:%a}"[: step - 1] for day in days]
    figures = [figure_in_tonnes(row.levels[day]) if day in row.levels else "" for day in days]
    for texts in (names, figures):
        if max(map(len, texts)) < step:
            lines.append([(" " * margin + "".join(a.rjust(step) for a in texts), Mark.FRAME)])
    return lines
