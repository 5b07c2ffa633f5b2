"""A short list of things to do, each with its key."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from haulboard.tui.drawing.text import CURSOR, PLAIN, Line, styled


@dataclass(frozen=True)
class Choice:
    """One line of a menu."""

    key: str
    label: str
    detail: str
    act: Callable[[], object]


@dataclass
class Menu:
    """A question, and its choices under a cursor."""

    about: str
    choices: list[Choice]
    # What Esc does.
    back: Callable[[], object]
    cursor: int = 0
    # Shown under the choices, each as a paragraph.
    notes: Sequence[str] = ()

    def press(self, key: str) -> None:
        keys = [choice.key for choice in self.choices]
        if key in ("down", "tab", "up", "shift+tab"):
            self.cursor = (self.cursor + (1 if key in ("down", "tab") else -1)) % len(keys)
        elif key == "enter":
            self.choices[self.cursor].act()
        elif key.lower() in keys:
            self.choices[keys.index(key.lower())].act()

    def lines(self) -> list[Line]:
        lines: list[Line] = [[]]
        for index, choice in enumerate(self.choices):
            mark, style = (">", CURSOR) if index == self.cursor else (" ", PLAIN)
            label = f" {choice.key}  {choice.label:<22}"
            lines.append(styled(mark, (label, style), "  ", choice.detail))
        return lines
