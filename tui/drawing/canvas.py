"""The one widget, and a screen that is nothing else."""

from itertools import zip_longest
from typing import TypeVar

from textual import events
from textual.app import ComposeResult
from textual.geometry import Region
from textual.screen import ModalScreen
from textual.strip import Strip
from textual.widget import Widget

from haulboard.tui.drawing.text import PLAIN, Line

Result = TypeVar("Result")
_SAME_KEY = {"ctrl+j": "enter", "ctrl+m": "enter", "ctrl+h": "backspace"}


def key_of(event: events.Key) -> str:
    """The character typed, or else the key's name."""
    if event.is_printable and event.character:
        return event.character
    return _SAME_KEY.get(event.key, event.key)


class Canvas(Widget):
    """It is never rebuilt, and sends the terminal only the lines that changed."""

    DEFAULT_CSS = "Canvas { width: 100%; height: 100%; }"
    ALLOW_SELECT = False

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[Line] = []

    def show(self, lines: list[Line]) -> None:
        changed = [
            Region(0, y, self.size.width, 1)
            for y, (old, new) in enumerate(zip_longest(self.lines, lines))
            if old != new
        ]
        self.lines = lines
        if changed:
            self.refresh(*changed)

    def render_line(self, y: int) -> Strip:
        line = self.lines[y] if y < len(self.lines) else []
        return Strip(line).adjust_cell_length(self.size.width, PLAIN).simplify()


class FullScreen(ModalScreen[Result]):
    """A page that covers the board and takes every key, until it is dismissed."""

    DEFAULT_CSS = "FullScreen { background: $background; overflow: hidden; }"

    def __init__(self) -> None:
        super().__init__()
        self.canvas = Canvas()

    def lines(self, width: int, height: int) -> list[Line]:
        raise NotImplementedError

    def press(self, key: str) -> None:
        """`key` is a character, or a key's name."""
        raise NotImplementedError

    def paste(self, text: str) -> None:
        """Pasted text is ignored, unless a page has a use for it."""

    def draw(self) -> None:
        """It follows every key. Call it after a change that no key made."""
        self.canvas.show(self.lines(*self.app.size))

    def compose(self) -> ComposeResult:
        yield self.canvas

    def on_resize(self) -> None:
        self.draw()

    def on_key(self, event: events.Key) -> None:
        event.stop().prevent_default()
        self.press(key_of(event))
        self.draw()

    def on_paste(self, event: events.Paste) -> None:
        self.paste(event.text)
        self.draw()
