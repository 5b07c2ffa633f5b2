"""The Textual app: it hands each key to the controller, in order, and draws the result."""

import asyncio
import importlib
import signal
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from textual import events
from textual.app import App, ComposeResult
from textual.filter import LineFilter, NoColor

from haulboard.desk.desk import Desk
from haulboard.desk.errors_log import log_unexpected
from haulboard.desk.setup import create_store, update_warnings, update_yard
from haulboard.engine.model.yard import Yard
from haulboard.tui.actions import KEYMAP
from haulboard.tui.controller import Controller
from haulboard.tui.drawing.ascii import AsciiOnly
from haulboard.tui.drawing.canvas import Canvas, key_of
from haulboard.tui.drawing.text import URGENT, paragraph
from haulboard.tui.frame import draw_frame
from haulboard.tui.refresh import Demo
from haulboard.tui.terminal import LineDropped, OfficeDriver, is_monochrome

_CLOSING_SECONDS = 0.05


class BoardApp(App[None]):
    """With no `desk`, it first offers to set up a store at `store`."""

    TITLE = "haulboard"
    ENABLE_COMMAND_PALETTE = False

    def __init__(
        self,
        desk: Desk | None,
        *,
        store: Path | None = None,
        ascii_only: bool = False,
        demo: Demo | None = None,
        mill: str | None = None,
    ) -> None:
        self._own_filters: list[LineFilter] = [AsciiOnly()] if ascii_only else []
        self._own_filters += [NoColor()] if is_monochrome() else []
        super().__init__(driver_class=OfficeDriver, ansi_color=True)
        self.theme = "ansi-dark"
        self.animation_level = "none"
        self.desk = desk
        self.controller: Controller | None = None
        # Why the app ended, if it was not asked to.
        self.failure: Exception | None = None
        self.canvas = Canvas()
        self._store, self._demo, self._mill = store, demo, mill
        self._draw_due = False
        self._last_key = ""
        self._held: list[events.Event] | None = None
        self._reminder: asyncio.TimerHandle | None = None

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *self._own_filters]

    def compose(self) -> ComposeResult:
        yield self.canvas

    async def on_mount(self) -> None:
        if not self.is_headless:
            for number in (signal.SIGHUP, signal.SIGTERM, signal.SIGINT):
                asyncio.get_running_loop().add_signal_handler(
                    number, self.post_message, LineDropped()
                )
        if self.desk:
            self._open_board()
        else:
            await self._push(
                "setup.screen", "SetupScreen", None, self._create, then=self._open_board
            )

    def _create(self, yard: Yard) -> None:
        self.desk = create_store(self._store, yard)

    def _open_board(self, _: object = None) -> None:
        if self.desk is None:
            self.exit()
        else:
            self.controller = Controller(self.desk, self, KEYMAP, self._demo, self._mill)
            self.changed()

    def on_unmount(self) -> None:
        if self.controller:
            self.controller.refresher.stop()

    async def on_event(self, event: events.Event) -> None:
        """The board's keys never travel through widgets, where a change of focus could lose one."""
        controller = self.controller if len(self.screen_stack) == 1 else None
        if not isinstance(event, events.Key | events.Paste) or event.is_forwarded:
            await super().on_event(event)
        elif self._held is not None:
            self._held.append(event)
        elif controller is None:
            if self.controller:
                self.controller.forget_last_key()
            if isinstance(event, events.Key) and event.key == "escape":
                # That screen may be about to close, and the next keys are then the board's.
                self._held = []
                self.set_timer(_CLOSING_SECONDS, self._release_keys)
            await super().on_event(event)
        elif isinstance(event, events.Key):
            previous, self._last_key = self._last_key, event.key
            if event.key == "ctrl+q":
                controller.leave()
            elif (previous, event.key) != ("enter", "ctrl+j"):
                await controller.press(key_of(event))
        else:
            await controller.paste(event.text)

    async def _release_keys(self) -> None:
        held, self._held = self._held or [], None
        for event in held:
            await self.on_event(event)

    def on_resize(self) -> None:
        self.changed()

    def on_line_dropped(self) -> None:
        if self.controller:
            self.controller.leave()
        else:
            self.exit()

    async def action_quit(self) -> None:
        self.on_line_dropped()

    def changed(self) -> None:
        """Draw soon: once, for a whole burst of keys."""
        if not self._draw_due:
            self._draw_due = True
            asyncio.get_running_loop().call_soon(self._draw)

    def _draw(self) -> None:
        self._draw_due = False
        if self.controller is None:
            return
        try:
            lines = draw_frame(self.controller, *self.size)
        except Exception as error:
            # The keys still work, and Esc leads away from a page that can't be drawn.
            lines = paragraph(log_unexpected(error), self.size.width, URGENT)
        self.canvas.show(lines)
        if self._reminder:
            self._reminder.cancel()
        if self.controller.queue.unsaved or self.controller.messages.is_fading:
            # A report that is held up, or an old answer that goes, can't wait for the next key.
            self._reminder = asyncio.get_running_loop().call_later(0.5, self.changed)

    def redraw(self) -> None:
        self.canvas.refresh()

    def close(self) -> None:
        self.exit()

    def _handle_exception(self, error: Exception) -> None:
        """Textual would print a traceback. Under the pilot, a test should see it."""
        if self.is_headless:
            super()._handle_exception(error)
        else:
            self.failure = self.failure or error
            self.panic()

    async def _push(
        self, module: str, name: str, *arguments: object, then: Callable[[Any], None] | None = None
    ) -> None:
        """These screens are imported late, since some of them load SciPy."""
        loaded = await asyncio.to_thread(importlib.import_module, f"haulboard.tui.{module}")
        await self.push_screen(getattr(loaded, name)(*arguments), then)

    async def open_estimate(self) -> None:
        await self._push("records.estimate", "EstimateScreen", self.desk)

    async def open_report(self) -> None:
        await self._push("records.report", "ReportScreen", self.desk)

    async def open_setup(self) -> None:
        assert self.desk and self.controller
        yard, messages = self.desk.yard, self.controller.messages

        def closed(saved: bool | None) -> None:
            if saved:
                messages.say("The yard is saved. The plan follows in a moment.")
                self.changed()

        save = partial(update_yard, self.desk, based_on=yard)
        warnings = partial(update_warnings, self.desk)
        await self._push("setup.screen", "SetupScreen", yard, save, warnings, then=closed)
