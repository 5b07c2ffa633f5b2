"""The line editor. It takes each key at once, where Textual's Input would wait for focus."""

from dataclasses import dataclass

from rich.cells import cell_len

from haulboard.engine.text.words import printable
from haulboard.tui.drawing.text import CURSOR, STRONG, Line, cell, styled


@dataclass
class LineEditor:
    """One line being typed."""

    text: str = ""
    # None while the whole text is selected, so that typing replaces it.
    cursor: int | None = None
    longest: int = 300_000

    def _replace(self, start: int, end: int, text: str = "") -> None:
        start = max(0, start)
        self.text, self.cursor = self.text[:start] + text + self.text[end:], start + len(text)

    def insert(self, typed: str) -> None:
        if self.cursor is None:
            self.text, self.cursor = "", 0
        room = max(0, self.longest - len(self.text))
        self._replace(self.cursor, self.cursor, printable(typed[:room]))

    def press(self, key: str) -> bool:
        """Act on an editing key. False if it is none, or an arrow that runs off the end."""
        here, end = self.cursor, len(self.text)
        moves = {"home": 0, "ctrl+a": 0, "end": end, "ctrl+e": end}
        cuts = {"ctrl+u": (0, end)}
        if here is None:
            moves |= {"right": end} if end else {}
            cuts |= {"backspace": (0, end), "delete": (0, end)}
        else:
            moves |= {"left": here - 1, "right": here + 1}
            cuts |= {
                "backspace": (here - 1, here),
                "delete": (here, here + 1),
                "ctrl+k": (here, end),
                "ctrl+w": (self.text[:here].rstrip().rfind(" ") + 1, here),
            }
        if key in cuts:
            self._replace(*cuts[key])
        elif key in moves and 0 <= moves[key] <= end:
            self.cursor = moves[key]
        else:
            return False
        return True

    def draw(self, width: int) -> Line:
        """The part around the cursor. It is not padded, and may run past `width`."""
        here = self.cursor
        if here is None:
            return styled((cell(self.text[: 2 * width], width), CURSOR))
        before, under = self.text[max(0, here - width) : here], self.text[here : here + 1] or " "
        while before and cell_len(before + under) > width:
            before = before[1:]
        after = self.text[here + 1 : here + width]
        return styled((before, STRONG), (under, CURSOR), (after, STRONG))
