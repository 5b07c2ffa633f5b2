"""Where each key goes: to the open prompt, or to an action."""

import inspect
import time
from collections.abc import Callable
from functools import partial
from typing import Protocol

from haulboard.desk.desk import Desk
from haulboard.desk.errors_log import in_plain_words
from haulboard.desk.reports.answers import Answer
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import name_key, quoted
from haulboard.engine.yard_file.known_names import known_names
from haulboard.tui.correcting import Correcting
from haulboard.tui.key_decoder import NOT_AN_ESCAPE
from haulboard.tui.keymap import Action, Keymap
from haulboard.tui.messages import Messages
from haulboard.tui.navigation import Navigation
from haulboard.tui.pages.day_ahead import DAY_AHEAD
from haulboard.tui.pages.help import Reasons, help_columns, palette_columns
from haulboard.tui.pages.notices import notices_columns
from haulboard.tui.pages.page import Page
from haulboard.tui.prompt import Prompt
from haulboard.tui.refresh import Demo, Refresher
from haulboard.tui.report_queue import ReportQueue
from haulboard.tui.reporting import Reporting
from haulboard.tui.store_reader import StoreReader, day_ahead

# A capital this soon after another is the start of a name, not a second command.
_WITHIN_A_WORD_SECONDS = 0.7


class Terminal(Protocol):
    """What the controller asks of the app."""

    def changed(self) -> None: ...
    def bell(self) -> None: ...
    def redraw(self) -> None: ...
    def close(self) -> None: ...
    async def open_setup(self) -> None: ...
    async def open_estimate(self) -> None: ...
    async def open_report(self) -> None: ...


class Controller:
    """The board's parts, wired together. An action that returns a prompt opens it."""

    def __init__(
        self,
        desk: Desk,
        terminal: Terminal,
        keymap: Keymap["Controller"],
        demo: Demo | None = None,
        mill: str | None = None,
    ) -> None:
        self.desk, self.terminal, self.keymap = desk, terminal, keymap
        self.messages = Messages(desk.now)
        self.reader = StoreReader(desk)
        self.queue = ReportQueue(self.reader, self.messages, terminal.changed, terminal.bell)
        self.refresher = Refresher(
            self.reader, self.messages, terminal.changed, self._begin_day, demo
        )
        self.pages = Navigation(self.reader, self._opened, terminal.changed, mill)
        self.reporting = Reporting(self.reader, self.queue, self.pages)
        self.correcting = Correcting(self.reader, self.queue, self.pages)
        self.prompt: Prompt | None = None
        self.leaving = False
        self._last_key, self._last_key_at = "", 0.0
        self._take_back_escape: Callable[[], None] = lambda: None

    async def _opened(self, page: Page) -> None:
        self.messages.clear()
        if page.reads:
            self.terminal.changed()
            await self.queue.caught_up()

    @property
    def has_day_ahead(self) -> bool:
        return day_ahead(self.reader.board.yard, self.reader.board.today.date) is not None

    async def _begin_day(self) -> None:
        """Yesterday's "next day" is today. With no work today, the next is what matters."""
        if any(each.page is DAY_AHEAD for each in self.pages.stack):
            self.pages.show(self.pages.stack[:1])
        board = self.reader.board
        is_idle = not (self.prompt or self.pages.stack[1:] or board.hauls or board.departures)
        if is_idle and board.day_off and self.has_day_ahead:
            await self.pages.open(DAY_AHEAD)

    async def press(self, key: str) -> None:
        """`key` is a character, or a key's name. Whatever goes wrong, the board stays up."""
        if self.leaving:
            return
        try:
            outcome = self._route(key)
            while inspect.isawaitable(outcome):
                outcome = await outcome
            if isinstance(outcome, Prompt):
                self.prompt = outcome
        except Exception as error:
            self.messages.say(in_plain_words(error), "refused")
        self.terminal.changed()

    def _route(self, key: str) -> object:
        previous, self._last_key = self._last_key, "" if self.prompt else key
        pause, self._last_key_at = time.monotonic() - self._last_key_at, time.monotonic()
        if key.isupper() and pause > _WITHIN_A_WORD_SECONDS:
            previous = ""
        if key == NOT_AN_ESCAPE:
            return self._take_back_escape()
        if key == "escape":
            self._remember_for_escape()
        if self.prompt:
            return self._type(self.prompt, key)
        action = self.keymap.action_for(key, self)
        if self._is_caps_lock(previous, key, action):
            self.pages.show(self.pages.stack[:1])
            return self._stray_line(previous + key)
        if action:
            return self._do(action)
        if key.isupper() or key.isdigit():
            return self._stray_line(key)
        if len(key) == 1:
            self.messages.say(f"{quoted(key)} does nothing here. ? lists the keys.", "hint")
        return None

    def forget_last_key(self) -> None:
        """Another screen has taken keys since."""
        self._last_key = ""

    def _remember_for_escape(self) -> None:
        """A slow line can split an arrow key or a paste just after its first byte, which is Esc."""
        page = self.pages.current
        before = self.prompt, self.pages.stack, page.search, page.cursor, [*self.reporting.offers]

        def take_back() -> None:
            self.prompt, stack, page.search, page.cursor, self.reporting.offers = before
            self.pages.show(stack)

        self._take_back_escape = take_back

    def _is_caps_lock(self, previous: str, key: str, action: Action["Controller"] | None) -> bool:
        """Whether the `previous` key was a report's, in upper case, and its words now follow."""
        meant = self.keymap.action_for(previous.lower(), self) if previous.isupper() else None
        if meant is None or meant.event is None or key == previous:
            return False
        is_the_pages_own = action and self.pages.current.page.name in action.footer
        return (key == " " or key.isupper() or key.isdigit()) and not is_the_pages_own

    def _stray_line(self, start: str) -> Prompt:
        """The rest of a mistyped report goes here, where it can't be run as keys."""
        why = "Start with the report's key, as in a 12."
        why = "Caps Lock seems to be on." if start[0].isupper() else why

        def refuse() -> Answer:
            raise Refusal(why)

        return Prompt("not a report", why, partial(self.queue.send, refuse), start, "drop it")

    async def paste(self, text: str) -> None:
        """It is only ever text for a prompt: it presses no Enter, and runs no other key."""
        lines = text.strip().splitlines()
        if not self.prompt and len(lines) == 1:
            action = self.keymap.action_for(lines[0][0], self)
            if action and action.event and not action.why_not(self):
                await self.press(lines[0][0])
                text = lines[0][1:].lstrip()
        if self.prompt:
            self.prompt.editor.insert(" ".join(text.splitlines()))
            self._narrow(self.prompt)
        elif lines:
            ignored = f"Pasted, and not recorded: {quoted(lines[0])}. For a note, press n first."
            self.messages.say(ignored, "warning")
        self.terminal.changed()

    async def _do(self, action: Action["Controller"]) -> object:
        if action.why_not(self):
            # A report typed just before may be about to allow it.
            await self.queue.caught_up()
        if reason := action.why_not(self):
            self.messages.say(reason, "warning")
            return None
        return action.run(self)

    def _type(self, prompt: Prompt, key: str) -> object:
        if key == "enter":
            self.prompt = None
            return prompt.submit(prompt.text)
        if key in ("escape", "ctrl+c"):
            self.prompt = None
            prompt.cancel()
        elif prompt.search and key in ("up", "down"):
            self.pages.move(1 if key == "down" else -1)
        else:
            prompt.edit(key)
            self._narrow(prompt)
        return None

    def _narrow(self, prompt: Prompt) -> None:
        if prompt.search and prompt.text != self.pages.current.search:
            prompt.search(prompt.text)

    def take_offer(self) -> Prompt:
        self.messages.shown.clear()
        return self.reporting.take_offer()

    def steer_demo(self, steer: Callable[[Demo], object]) -> None:
        demo = self.refresher.demo
        assert demo
        was_driving = demo.driving
        steer(demo)
        if demo.driving != was_driving:
            key = "Y" if self.desk.yard.is_region else "m"
            yours = f"The reports are yours: d Enter sends the top truck. {key} hands them back."
            self.messages.say("The reports are simulated again." if demo.driving else yours, "hint")

    def find(self) -> Prompt:
        page, hint = self.pages.current, "truck, landing or word"
        hint = "truck, landing, mill or word" if self.desk.yard.is_region else hint
        search = page.search_for
        cancel = partial(search, "")
        return Prompt("find", hint, search, page.search, "keep", search=search, cancel=cancel)

    def ask_for_mill(self) -> Prompt:
        row = self.pages.chosen
        chosen = row.mill if row else None

        def narrow(line: str) -> None:
            mills = known_names(self.desk.yard).mills
            if not line.strip():
                self.pages.narrow_to(chosen)
            elif name_key(line) == "all" and not mills.is_whole(line):
                self.pages.narrow_to(None)
            else:
                self.pages.narrow_to(mills.find(line.strip()))
            self.messages.clear()

        return Prompt("mill", "a mill, or all", narrow, verb="show", default=chosen or "all mills")

    def _reasons(self) -> Reasons:
        return {each: each.why_not(self) for each in self.keymap.actions if each.is_of_use(self)}

    async def show_help(self) -> None:
        if self.pages.current.page.name == "help":
            self.pages.close()
        else:
            await self.pages.open(Page("help", partial(help_columns, self.keymap, self._reasons())))

    async def show_notices(self) -> None:
        await self.pages.turn_to(Page("notices", partial(notices_columns, self.messages.history)))

    async def open_palette(self) -> Prompt:
        pages = self.pages

        def choose(_: str) -> object:
            row = pages.chosen
            pages.close()
            if row is None:
                raise Refusal("Nothing in the palette matches that.")
            return self._do(row.key) if isinstance(row.key, Action) else pages.show_details(row)

        def narrow(text: str) -> None:
            pages.current.search_for(text)
            pages.move(0)

        columns = partial(palette_columns, self._reasons())
        await pages.open(Page("palette", columns, chooses_first_row=True))
        hint = "action, truck or landing"
        return Prompt("palette", hint, choose, verb="choose", search=narrow, cancel=pages.close)

    def back(self) -> None:
        if not self.pages.back() and self.reporting.offers:
            self.reporting.offers.pop()
        self.messages.clear()

    def leave(self) -> None:
        if not self.leaving:
            self.leaving, self.prompt = True, None
            self.queue.then(self.terminal.close)
