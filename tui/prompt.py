"""The line editor. It takes its keys straight from the app, so none waits for focus."""

from collections.abc import Callable
from dataclasses import dataclass

from rich.cells import cell_len

from haulboard.engine.limits import LONGEST_NOTE
from haulboard.tui.drawing.text import CURSOR, QUIET, STRONG, TITLE, Line, spread, styled

# Past the longest note, so that one too long is refused and not silently cut.
_LONGEST_LINE = 2 * LONGEST_NOTE


@dataclass
class Prompt:
    label: str
    hint: str
    submit: Callable[[str], object]
    text: str = ""
    # What Enter does, for the footer.
    verb: str = "record"
    # What an empty line stands for.
    default: str = ""
    # What the up arrow brings back.
    last_line: str = ""
    # For a prompt that narrows the page as it is typed, and whose arrows choose a row there.
    search: Callable[[str], None] | None = None
    cancel: Callable[[], object] = lambda: None

    def __post_init__(self) -> None:
        self.position = len(self.text)

    def _replace(self, start: int, end: int, text: str = "") -> None:
        start = max(0, start)
        self.text, self.position = self.text[:start] + text + self.text[end:], start + len(text)

    def edit(self, key: str) -> None:
        """`key` is a character, or a key's name."""
        here, end = self.position, len(self.text)
        moves = {"left": here - 1, "right": here + 1, "home": 0, "end": end}
        moves |= {"ctrl+a": 0, "ctrl+e": end}
        cuts = {
            "backspace": (here - 1, here),
            "delete": (here, here + 1),
            "ctrl+u": (0, here),
            "ctrl+k": (here, end),
            "ctrl+w": (self.text[:here].rstrip().rfind(" ") + 1, here),
        }
        if len(key) == 1 and end < _LONGEST_LINE:
            self._replace(here, here, key)
        elif key in moves:
            self.position = max(0, min(end, moves[key]))
        elif key in cuts:
            self._replace(*cuts[key])
        elif key == "up" and self.last_line:
            self._replace(0, end, self.last_line)

    def draw(self, width: int) -> Line:
        label, here = f" {self.label}> ", self.position
        before = self.text[max(0, here - width) : here]
        while before and cell_len(label + before) > width - 3:
            before = before[1:]
        line = styled(
            (label, TITLE),
            (before, STRONG),
            (self.text[here : here + 1] or " ", CURSOR),
            (self.text[here + 1 : here + width], STRONG),
        )
        if self.default and not self.text:
            line += styled((" Enter: ", QUIET), (self.default, STRONG))
        return spread(line, styled((f"{self.hint} ", QUIET)), width)
