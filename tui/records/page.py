"""What the estimate and the report share: a full screen of text, worked out in a thread."""

import asyncio
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import ClassVar, TypeVar

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Static

from haulboard.desk.desk import Desk
from haulboard.desk.errors_log import log_unexpected
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import printable

Result = TypeVar("Result")


class RecordsPage(ModalScreen[None]):
    """Its parts are #title, #body with #text in it, #message and #keys."""

    CSS_PATH = Path(__file__).with_name("records.tcss")
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,q", "dismiss", "back"),
        Binding("pagedown", "turn_page(1)", "next page", priority=True),
        Binding("pageup", "turn_page(-1)", "page before", priority=True),
    ]

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk

    def show(self, part: str, lines: Iterable[str]) -> None:
        self.query_one(part, Static).update(Text("\n".join(map(printable, lines))))

    def tell(self, message: str) -> None:
        self.show("#message", message.split("\n"))

    async def attempt(self, job: Callable[[], Result]) -> Result | None:
        """Do a job off the event loop. If it fails, the screen says why, and stays up."""
        try:
            return await asyncio.to_thread(job)
        except Refusal as refusal:
            self.tell(str(refusal))
        except Exception as error:
            self.tell(log_unexpected(error))
        return None

    def action_turn_page(self, pages: int) -> None:
        body = self.query_one("#body", VerticalScroll)
        body.scroll_relative(y=pages * max(1, body.size.height - 1), animate=False)
