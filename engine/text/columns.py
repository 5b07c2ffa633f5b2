"""Text in columns. It is measured here because loading Rich would slow every command down."""

import unicodedata
from collections.abc import Iterable, Sequence

from haulboard.engine.text.words import printable


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    shown = (each for each in text if not unicodedata.combining(each))
    return sum(1 + (unicodedata.east_asian_width(each) in "WF") for each in shown)


def _cut(text: str, width: int) -> str:
    if _width(text) <= width:
        return text
    while _width(text) > width - 2:
        text = text[:-1]
    return f"{text}.."


def aligned(rows: Iterable[Sequence[str]], sides: str, width: int | None = None) -> list[str]:
    """Columns set to the left (<) or right (>). To fit a width, the first one is cut short."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    if width and widths:
        widths[0] = min(widths[0], max(12, width - sum(widths[1:]) - 2 * len(widths[1:])))
    lines = []
    for row in cells:
        padded = []
        for cell, room, side in zip(row, widths, sides, strict=True):
            cell = _cut(cell, room)
            gap = " " * (room - _width(cell))
            padded.append(cell + gap if side == "<" else gap + cell)
        lines.append("  ".join(padded).rstrip())
    return lines
