"""Text in columns."""

from collections.abc import Iterable, Mapping, Sequence

from haulboard.engine.text.shortening import Shortener, share_room
from haulboard.engine.text.widths import text_width
from haulboard.engine.text.words import printable

PAPER_WIDTH = 80
_GAP = "  "
# A line may rather be too long than have its names cut to less.
_NARROWEST_NAME = 12


def _shorten(cells: list[list[str]], width: int, names: Mapping[int, Shortener]) -> None:
    columns = list(zip(*cells, strict=True))
    widths = [max(map(text_width, column)) for column in columns]
    excess = sum(widths) + len(_GAP) * (len(widths) - 1) - width
    if excess <= 0:
        return
    shorteners = [known.showing(columns[at]) for at, known in names.items()]
    shares = share_room(shorteners, sum(widths[at] for at in names) - excess)
    for at, shortener, share in zip(names, shorteners, shares, strict=True):
        room = max(share, min(shortener.least_width, _NARROWEST_NAME))
        for row in cells:
            row[at] = shortener.label(row[at], room)


def aligned(
    rows: Iterable[Sequence[str]],
    sides: str,
    width: int | None = None,
    names: Mapping[int, Shortener] | None = None,
) -> list[str]:
    """Columns set to the left (<) or right (>).

    To fit a width, the columns in `names` are shortened, or with none of those, the first one.
    """
    cells = [[printable(cell) for cell in row] for row in rows]
    if width and cells:
        _shorten(cells, width, names or {0: Shortener(())})
    widths = [max(map(text_width, column)) for column in zip(*cells, strict=True)]
    lines = []
    for row in cells:
        padded = []
        for cell, room, side in zip(row, widths, sides, strict=True):
            gap = " " * (room - text_width(cell))
            padded.append(cell + gap if side == "<" else gap + cell)
        lines.append(_GAP.join(padded).rstrip())
    return lines
