"""A drawing in cells: Braille dots, signs over them, and labels that never cover one another."""

import math

from rich.cells import cell_len
from rich.style import Style

from haulboard.tui.drawing.text import QUIET, Line, styled

# Across and down.
Cell = tuple[int, int]
_NO_DOTS = 0x2800
# A cell's dots, by row and column.
_DOTS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))


class Chart:
    """A point is a complex number of cells: across, and down."""

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self._dots: dict[Cell, int] = {}
        # A text stands in its first cell, and leaves the others that it covers empty.
        self._texts: dict[Cell, tuple[str, Style]] = {}
        self._kept: set[Cell] = set()

    def cell_at(self, point: complex) -> Cell | None:
        x, y = math.floor(point.real), math.floor(point.imag)
        return (x, y) if 0 <= x < self.width and 0 <= y < self.height else None

    def _part_in_sight(self, start: complex, way: complex) -> tuple[float, float]:
        first, last = 0.0, 1.0
        for at, step, size in (
            (start.real, way.real, self.width),
            (start.imag, way.imag, self.height),
        ):
            if step:
                enters, leaves = sorted((-at / step, (size - at) / step))
                first, last = max(first, enters), min(last, leaves)
            elif not 0 <= at < size:
                return 1, 0
        return first, last

    def dot(self, point: complex) -> None:
        if cell := self.cell_at(point):
            dot = _DOTS[int(point.imag % 1 * 4)][int(point.real % 1 * 2)]
            self._dots[cell] = self._dots.get(cell, _NO_DOTS) | dot

    def dot_line(self, start: complex, end: complex) -> None:
        way = end - start
        steps = max(1, round(max(2 * abs(way.real), 4 * abs(way.imag))))
        first, last = self._part_in_sight(start, way)
        for step in range(math.ceil(first * steps), math.floor(last * steps) + 1):
            self.dot(start + way * step / steps)

    def _covered(self, cell: Cell, width: int) -> list[Cell]:
        return [(cell[0] + each, cell[1]) for each in range(width)]

    def write(self, cell: Cell, text: str, style: Style, *, over: bool = False) -> bool:
        """Return whether it had room. It may go `over` signs, but never over a label."""
        cells = self._covered(cell, cell_len(text))
        is_within = all(self.cell_at(complex(*each)) for each in cells)
        if not is_within or any(a in (self._kept if over else self._texts) for a in cells):
            return False
        self._texts |= {each: (text if each == cell else "", style) for each in cells}
        if over or len(cells) > 1:
            self._kept.update(cells)
        return True

    def keep(self, cell: Cell) -> None:
        """No label may go over this sign."""
        self._kept.add(cell)

    def label(self, sign: Cell, text: str, style: Style, *, over: bool = False) -> bool:
        """Beside the sign, or else above or below it. It touches nothing else on its line."""
        (x, y), width = sign, cell_len(text)
        spots = [(x + 1, y), (x - width, y)]
        spots += [(x - back, y + down) for back in (width // 2, 0, width - 1) for down in (-1, 1)]
        for left, line in spots:
            ends = {(left - 1, line), (left + width, line)} - {sign}
            is_touching = any(each in (self._kept if over else self._texts) for each in ends)
            if not is_touching and self.write((left, line), text, style, over=over):
                self._kept.update(self._covered((left, line), width))
                return True
        return False

    @property
    def share_taken(self) -> float:
        return len(self._texts) / (self.width * self.height)

    def _part(self, cell: Cell) -> tuple[str, Style]:
        return self._texts.get(cell) or (chr(self._dots.get(cell, ord(" "))), QUIET)

    def lines(self) -> list[Line]:
        return [
            styled(*(self._part((x, y)) for x in range(self.width))) for y in range(self.height)
        ]
