"""Which page is open, what is being typed, and what each key does."""

import asyncio
import inspect
import re
from collections.abc import Callable
from functools import partial
from typing import Protocol

from haulboard.desk.desk import Desk
from haulboard.desk.reports.corrections import LogLine
from haulboard.engine.day.reports import Event
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import printable, quoted
from haulboard.tui.actions import ACTIONS, Action, action_for
from haulboard.tui.drawing.panels import Row
from haulboard.tui.messages import Messages, in_plain_words
from haulboard.tui.pages.board import board_columns
from haulboard.tui.pages.details import landing_page, truck_page
from haulboard.tui.pages.help import Reasons, help_columns, palette_columns
from haulboard.tui.pages.log import LOG
from haulboard.tui.pages.notices import notices_columns
from haulboard.tui.pages.open_page import OpenPage
from haulboard.tui.pages.page import Page, View
from haulboard.tui.pages.traffic import DEPARTURES
from haulboard.tui.prompt import Prompt
from haulboard.tui.refresh import Demo, Refresher
from haulboard.tui.report_queue import ReportQueue, Subject
from haulboard.tui.store_reader import StoreReader

_BOARD = Page("board", board_columns)
_DEEPEST = 8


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
    def __init__(self, desk: Desk, terminal: Terminal, demo: Demo | None = None) -> None:
        self.desk = desk
        self.terminal: Terminal = terminal
        self.messages = Messages(desk.now)
        self.reader = StoreReader(desk)
        self.reports: ReportQueue = ReportQueue(
            self.reader, self.messages, terminal.changed, terminal.bell
        )
        self.refresher = Refresher(self.reader, self.messages, terminal.changed, demo)
        self.pages = [OpenPage(_BOARD)]
        self.prompt: Prompt | None = None
        self.leaving = False
        # The page's width and height, as last drawn.
        self.size = (80, 20)

    @property
    def current(self) -> OpenPage:
        return self.pages[-1]

    @property
    def view(self) -> View:
        return View(self.reader.reading, *self.size, self.current.search.strip())

    @property
    def chosen(self) -> Row | None:
        return self.current.chosen(self.view)

    @property
    def in_log(self) -> bool:
        return self.current.page.name == "log" or self.current.cursor.panel == LOG

    def why_not(self, action: Action) -> str | None:
        lacking = {
            "writing": self.desk.view_only and "This board is view-only.",
            "offer": not self.reports.offers and "No forgotten departure is on offer.",
            "log": not self.in_log and "Open the log with L, and choose a report.",
            "demo": not self.refresher.demo and "That key is for the demo.",
        }
        return next((reason for need in action.needs if (reason := lacking[need])), None)

    async def press(self, key: str) -> None:
        """`key` is a character, or a key's name. Whatever goes wrong, the board stays up."""
        if self.leaving:
            return
        try:
            outcome = self._type(self.prompt, key) if self.prompt else self._command(key)
            while inspect.isawaitable(outcome):
                outcome = await outcome
        except Exception as error:
            self.messages.say(in_plain_words(error), "refused")
        self.terminal.changed()

    async def paste(self, text: str) -> None:
        """As if typed, but a line that is no report is not taken for a string of commands."""
        for piece in re.findall(r"[^\r\n]+|\r\n?|\n", text):
            if piece[0] in "\r\n":
                await self.press("enter")
                continue
            line = printable(piece if self.prompt else piece.strip())
            first = action_for(line[:1], self.in_log)
            if self.prompt or len(line) < 2 or (first and first.event and not self.why_not(first)):
                for character in line:
                    await self.press(character)
            else:
                self.messages.say(f"Pasted, and not a report: {quoted(line)}.", "warning")
                self.terminal.changed()

    async def _command(self, key: str) -> object:
        if action := action_for(key, self.in_log):
            return await self._do(action)
        if len(key) == 1:
            self.messages.say(f"{quoted(key)} does nothing here. ? lists the keys.", "hint")
        return None

    async def _do(self, action: Action) -> object:
        if "offer" in action.needs:
            await self.reports.caught_up()
        if reason := self.why_not(action):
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
            self.move(1 if key == "down" else -1)
        else:
            prompt.edit(key)
            if prompt.search and prompt.text != self.current.search:
                prompt.search(prompt.text)
        return None

    def ask(self, event: Event) -> None:
        self.prompt = self.reports.ask(
            event, self._leaver if event is Event.DEPART else self._subject
        )

    def _subject(self) -> Subject:
        row, page = self.chosen, self.current.page
        return (row and row.truck) or page.truck, (row and row.landing) or page.landing

    def _leaver(self) -> Subject:
        """The chosen departure or truck, or else the top one."""
        name, landing = self._subject()
        if name and self.current.cursor.panel == DEPARTURES:
            return name, landing
        truck = self.reader.board.truck_named.get(name or "")
        if truck and not self.in_log and (self.current.page.truck or not truck.due):
            return name, truck.next_trip.landing if truck.next_trip else None
        view = self.view if len(self.pages) == 1 else View(self.reader.reading, *self.size)
        top = view.top_departure
        return (top.trip.truck, top.trip.landing) if top else (None, None)

    def take_offer(self) -> None:
        self.prompt = self.reports.take_offer()

    def _chosen_report(self) -> LogLine:
        row = self.chosen
        for line in self.reader.reading.log or ():
            if row and line.number == row.key:
                if line.voided_at:
                    raise Refusal("That report is void. To bring it back, type it again.")
                return line
        raise Refusal("Choose a report first, with the arrow keys.")

    def edit_report(self) -> None:
        self.prompt = self.reports.edit(self._chosen_report())

    def void_report(self) -> None:
        self.reports.void(self._chosen_report())

    def ask_for_replan(self) -> None:
        self.reports.then(self.refresher.ask_for_replan)

    def steer_demo(self, steer: Callable[[Demo], object]) -> None:
        demo = self.refresher.demo
        assert demo
        was_driving = demo.driving
        steer(demo)
        if demo.driving != was_driving:
            yours = "The reports are yours: d Enter sends the top truck. m hands them back."
            self.messages.say("The reports are simulated again." if demo.driving else yours, "hint")

    def find(self) -> None:
        search = self.current.search_for
        self.prompt = Prompt(
            "find",
            "truck, landing or word",
            search,
            self.current.search,
            verb="keep",
            search=search,
            cancel=partial(search, ""),
        )

    def move(self, steps: int, *, pages: bool = False) -> None:
        self.current.move(self.view, steps, pages=pages)

    def change_panel(self, steps: int) -> None:
        self.current.change_panel(self.view, steps)

    async def _open(self, page: Page) -> None:
        self.pages = [self.pages[0], *self.pages[1:][-_DEEPEST:], OpenPage(page)]
        self.messages.clear()
        self.reader.wants_history = any(place.page.needs_history for place in self.pages)
        if page.needs_history:
            # Keys typed ahead wait here, since they are meant for rows that are not read yet.
            self.terminal.changed()
            await self.reports.caught_up()
            await asyncio.wait([self.refresher.look_now()], timeout=1)
        if page.name == "log":
            self.move(0)

    async def turn_to(self, page: Page) -> None:
        """A page's key opens it over the board, and closes it again."""
        was_open = self.current.page.name == page.name
        del self.pages[1:]
        self.reader.wants_history = False
        if not was_open:
            await self._open(page)

    def _reasons(self) -> Reasons:
        shown = (each for each in ACTIONS if self.refresher.demo or "demo" not in each.needs)
        return {action: self.why_not(action) for action in shown}

    async def show_help(self) -> None:
        if self.current.page.name == "help":
            self.pages.pop()
        else:
            await self._open(Page("help", partial(help_columns, self._reasons())))

    async def show_notices(self) -> None:
        await self.turn_to(Page("notices", partial(notices_columns, self.messages.history)))

    async def show_details(self, row: Row | None = None) -> None:
        row, page = row or self.chosen, self.current.page
        if row and row.truck and row.truck != page.truck:
            await self._open(truck_page(row.truck))
        elif row and row.landing:
            await self._open(landing_page(row.landing))

    async def open_palette(self) -> None:
        async def choose(_: str) -> object:
            row = self.chosen
            self.pages.pop()
            if row is None:
                raise Refusal("Nothing in the palette matches that.")
            return self._do(row.key) if isinstance(row.key, Action) else self.show_details(row)

        def narrow(text: str) -> None:
            self.current.search_for(text)
            self.move(0)

        await self._open(Page("palette", partial(palette_columns, self._reasons())))
        hint = "action, truck or landing"
        self.prompt = Prompt(
            "palette", hint, choose, verb="choose", search=narrow, cancel=self.pages.pop
        )
        self.move(0)

    def back(self) -> None:
        """One step at a time: the search, the page, the cursor, then an offer."""
        if self.current.search:
            self.current.search = ""
        elif len(self.pages) > 1:
            self.pages.pop()
            self.reader.wants_history = any(place.page.needs_history for place in self.pages)
        elif self.current.cursor.panel:
            self.current.let_go()
        elif self.reports.offers:
            self.reports.offers.pop()
        self.messages.clear()

    def leave(self) -> None:
        if not self.leaving:
            self.leaving, self.prompt = True, None
            self.reports.then(self.terminal.close)
