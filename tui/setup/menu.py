"""A short list of things to do, each with its key."""

from collections.abc import Callable
from dataclasses import dataclass

from rich.text import Text

from haulboard.tui.setup.line import fitted


@dataclass(frozen=True)
class Choice:
    key: str
    label: str
    detail: str
    act: Callable[[], object]


@dataclass
class Menu:
    about: str
    choices: list[Choice]
    # What Esc does.
    back: Callable[[], object]
    cursor: int = 0

    def press(self, key: str) -> None:
        keys = [choice.key for choice in self.choices]
        if key in ("down", "tab", "up", "shift+tab"):
            self.cursor = (self.cursor + (1 if key in ("down", "tab") else -1)) % len(keys)
        elif key == "enter":
            self.choices[self.cursor].act()
        elif key.lower() in keys:
            self.choices[keys.index(key.lower())].act()

    def lines(self) -> list[Text]:
        lines = [Text()]
        for index, choice in enumerate(self.choices):
            mark, style = (">", "reverse") if index == self.cursor else (" ", "")
            label = f" {choice.key}  {choice.label:<22}"
            lines.append(Text.assemble(mark, (label, style), "  ", fitted(choice.detail, 50)))
        return lines
