"""One value being typed.

Textual's Input takes its keys later than the screen does, so a key typed ahead of a move to the
next value could land in the last one. This takes each key at once.
"""

from dataclasses import dataclass

from rich.cells import cell_len
from rich.text import Text

from haulboard.engine.text.words import printable

_LONGEST = 300_000


@dataclass
class Line:
    text: str = ""
    # None while the whole text is selected, so that typing replaces it.
    cursor: int | None = None

    def insert(self, typed: str) -> None:
        if self.cursor is None:
            self.text, self.cursor = "", 0
        typed = printable(typed)[: max(0, _LONGEST - len(self.text))]
        self.text = self.text[: self.cursor] + typed + self.text[self.cursor :]
        self.cursor += len(typed)

    def press(self, key: str) -> bool:
        """Act on an editing key. False if it is none, or an arrow that runs off the end."""
        end, at = len(self.text), self.cursor
        if key == "ctrl+u" or (key in ("backspace", "delete") and at is None):
            self.text, self.cursor = "", 0
        elif key in ("home", "ctrl+a"):
            self.cursor = 0
        elif key in ("end", "ctrl+e") or (key == "right" and at is None and end):
            self.cursor = end
        elif at is None:
            return False
        elif key == "backspace":
            self.text, self.cursor = self.text[: max(0, at - 1)] + self.text[at:], max(0, at - 1)
        elif key == "delete":
            self.text = self.text[:at] + self.text[at + 1 :]
        elif key == "left" and at > 0:
            self.cursor = at - 1
        elif key == "right" and at < end:
            self.cursor = at + 1
        else:
            return False
        return True

    def shown(self, width: int) -> Text:
        """The part around the cursor, exactly `width` cells wide."""
        if self.cursor is None:
            return Text(fitted(self.text, width), "reverse")
        before, under = self.text[: self.cursor][-width:], self.text[self.cursor :][:1] or " "
        while before and cell_len(before + under) > width:
            before = before[1:]
        shown = Text.assemble(before, (under, "reverse"), self.text[self.cursor + 1 :][:width])
        shown.truncate(width, pad=True)
        shown.stylize("bold underline")
        return shown


def fitted(text: str, width: int) -> str:
    """Padded to a width, or cut to it with a mark."""
    cut = Text(text[: width * 2])
    if cut.cell_len > width:
        cut.truncate(width - 1, pad=True)
        return f"{cut.plain}>"
    cut.truncate(width, pad=True)
    return cut.plain
