"""The line at the foot of the board, where a report or a search is typed."""

from collections.abc import Callable
from dataclasses import dataclass

from haulboard.engine.limits import LONGEST_NOTE
from haulboard.tui.drawing.editor import LineEditor
from haulboard.tui.drawing.text import QUIET, STRONG, TITLE, Line, spread, styled, width_of

# Past the longest note, so that one too long is refused and not silently cut.
_LONGEST_LINE = 2 * LONGEST_NOTE


@dataclass
class Prompt:
    """A question, the answer so far, and what Enter does with it."""

    label: str
    hint: str
    submit: Callable[[str], object]
    start: str = ""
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
        self.editor = LineEditor(self.start, len(self.start), _LONGEST_LINE)

    @property
    def text(self) -> str:
        return self.editor.text

    def edit(self, key: str) -> None:
        """`key` is a character, or a key's name."""
        if len(key) == 1:
            self.editor.insert(key)
        elif key == "up" and self.last_line:
            self.editor.cursor = None
            self.editor.insert(self.last_line)
        else:
            self.editor.press(key)

    def draw(self, width: int) -> Line:
        line = styled((f" {self.label}> ", TITLE))
        line += self.editor.draw(max(1, width - width_of(line) - 2))
        if self.default and not self.text:
            line += styled((" Enter: ", QUIET), (self.default, STRONG))
        return spread(line, styled((f"{self.hint} ", QUIET)), width)
