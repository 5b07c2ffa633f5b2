"""What the estimate and the report share: a full screen of panels, worked out in a thread."""

import asyncio
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TypeVar

from rich.cells import cell_len

from haulboard.desk.desk import Desk
from haulboard.desk.errors_log import log_unexpected
from haulboard.engine.refusal import Refusal
from haulboard.tui.drawing.canvas import FullScreen
from haulboard.tui.drawing.panels import MARGINS, Column, Cursor, Panel, Row, draw_columns
from haulboard.tui.drawing.text import CURSOR, QUIET, STRONG, Line, cell, paragraph, styled

Result = TypeVar("Result")
Actions = Mapping[str, Callable[[], object]]
READING = "Reading the records..."
_MESSAGE_LINES = 2


class RecordsPage(FullScreen[None]):
    """A title, panels, a message and the keys. The page keys scroll the last panel."""

    KEYS = ""

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.heading = ""
        self.message = ""
        self.cursor = Cursor()

    def panels(self, width: int) -> list[Panel]:
        """`width` is the room inside one."""
        raise NotImplementedError

    def actions(self) -> Actions:
        raise NotImplementedError

    def lines(self, width: int, height: int) -> list[Line]:
        message = paragraph(self.message, width - 2, STRONG, " ")[:_MESSAGE_LINES] or [[]]
        columns = [Column(width, self.panels(width - MARGINS))]
        return [
            styled((cell(f" {self.heading}", width), CURSOR)),
            *draw_columns(columns, height - 2 - len(message), self.cursor),
            *message,
            styled((f" {self.KEYS}", QUIET)),
        ]

    def press(self, key: str) -> None:
        actions: Actions = {
            **dict.fromkeys(("escape", "q", "Q", "ctrl+c"), self.dismiss),
            "down": partial(self.scroll_text, 1),
            "up": partial(self.scroll_text, -1),
            "pagedown": partial(self.scroll_text, 1, by_page=True),
            "pageup": partial(self.scroll_text, -1, by_page=True),
            **self.actions(),
        }
        if key in actions:
            actions[key]()
        elif key.isupper():
            # With Caps Lock on, a report that was meant for the board is typed here.
            self.message = "Is Caps Lock on? Nothing was recorded. Esc goes back to the board."

    def scroll_text(self, direction: int, *, by_page: bool = False) -> None:
        panel = self.panels(self.app.size.width - MARGINS)[-1]
        page = max(1, self.cursor.heights.get(panel.title, 1) - 1)
        self.cursor.key = None
        self.cursor.move(panel, direction * (page if by_page else 1))

    def tell(self, message: str) -> None:
        self.message = message
        self.draw()

    async def attempt(self, job: Callable[[], Result]) -> Result | None:
        """Do a job off the event loop. If it fails, the screen says why, and stays up."""
        try:
            return await asyncio.to_thread(job)
        except Refusal as refusal:
            self.tell(str(refusal))
        except Exception as error:
            self.tell(log_unexpected(error))
        return None


def rows_of(texts: Iterable[str], width: int) -> list[Row]:
    """A line that is too long is wrapped, and keeps its indent."""
    rows = []
    for text in texts:
        if cell_len(text) <= width:
            rows.append(Row(partial(styled, text)))
        else:
            lead = " " * (len(text) - len(text.lstrip()))
            rows += [Row(partial(list, line)) for line in paragraph(text, width, lead=lead)]
    return rows
