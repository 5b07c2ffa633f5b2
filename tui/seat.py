"""The dispatcher's seat: which page is open, what is being typed, and what each key does."""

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
from haulboard.tui.answers import Answers, in_plain_words
from haulboard.tui.pages.board import board_columns
from haulboard.tui.pages.details import landing_page, truck_page
from haulboard.tui.pages.keys import Reasons, help_columns, palette_columns
from haulboard.tui.pages.log import LOG
from haulboard.tui.pages.notices import notices_columns
from haulboard.tui.pages.traffic import DEPARTURES
from haulboard.tui.pages.view import Page, View
from haulboard.tui.panels import Row
from haulboard.tui.place import Place
from haulboard.tui.prompt import Prompt
from haulboard.tui.radio import Radio, Subject
from haulboard.tui.rounds import Demo, Rounds
from haulboard.tui.watch import Watch

_BOARD = Page("board", board_columns)
_DEEPEST = 8


class Terminal(Protocol):
    """What the seat asks of the app."""

    def changed(self) -> None: ...
    def bell(self) -> None: ...
    def redraw(self) -> None: ...
    def close(self) -> None: ...
    async def open_setup(self) -> None: ...
    async def open_estimate(self) -> None: ...
    async def open_report(self) -> None: ...


class Seat:
    def __init__(self, desk: Desk, terminal: Terminal, demo: Demo | None = None) -> None:
        self.desk = desk
        self.terminal: Terminal = terminal
        self.answers = Answers(desk.now)
        self.watch = Watch(desk)
        self.radio: Radio = Radio(self.watch, self.answers, terminal.changed, terminal.bell)
        self.rounds = Rounds(self.watch, self.answers, terminal.changed, demo)
        self.places = [Place(_BOARD)]
        self.prompt: Prompt | None = None
        self.leaving = False
        # The page's width and height, as last drawn.
        self.size = (80, 20)

    @property
    def place(self) -> Place:
        return self.places[-1]

    @property
    def view(self) -> View:
        return View(self.watch.reading, *self.size, self.place.search.strip())

    @property
    def chosen(self) -> Row | None:
        return self.place.chosen(self.view)

    @property
    def in_log(self) -> bool:
        return self.place.page.name == "log" or self.place.cursor.panel == LOG

    def why_not(self, action: Action) -> str | None:
        lacking = {
            "writing": self.desk.view_only and "This board is view-only.",
            "offer": not self.radio.offers and "No forgotten departure is on offer.",
            "log": not self.in_log and "Open the log with L, and choose a report.",
            "demo": not self.rounds.demo and "That key is for the demo.",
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
            self.answers.say(in_plain_words(error), "refused")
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
                self.answers.say(f"Pasted, and not a report: {quoted(line)}.", "warning")
                self.terminal.changed()

    async def _command(self, key: str) -> object:
        if action := action_for(key, self.in_log):
            return await self._do(action)
        if len(key) == 1:
            self.answers.say(f"{quoted(key)} does nothing here. ? lists the keys.", "hint")
        return None

    async def _do(self, action: Action) -> object:
        if "offer" in action.needs:
            await self.radio.caught_up()
        if reason := self.why_not(action):
            self.answers.say(reason, "warning")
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
            if prompt.search and prompt.text != self.place.search:
                prompt.search(prompt.text)
        return None

    def ask(self, event: Event) -> None:
        self.prompt = self.radio.ask(
            event, self._leaver if event is Event.DEPART else self._subject
        )

    def _subject(self) -> Subject:
        row, page = self.chosen, self.place.page
        return (row and row.truck) or page.truck, (row and row.landing) or page.landing

    def _leaver(self) -> Subject:
        """The chosen departure or truck, or else the top one."""
        name, landing = self._subject()
        if name and self.place.cursor.panel == DEPARTURES:
            return name, landing
        truck = self.watch.board.truck_named.get(name or "")
        if truck and not self.in_log and (self.place.page.truck or not truck.due):
            return name, truck.next_trip.landing if truck.next_trip else None
        view = self.view if len(self.places) == 1 else View(self.watch.reading, *self.size)
        top = view.top_departure
        return (top.trip.truck, top.trip.landing) if top else (None, None)

    def take_offer(self) -> None:
        self.prompt = self.radio.take_offer()

    def _chosen_report(self) -> LogLine:
        row = self.chosen
        for line in self.watch.reading.log or ():
            if row and line.number == row.key:
                if line.voided_at:
                    raise Refusal("That report is void. To bring it back, type it again.")
                return line
        raise Refusal("Choose a report first, with the arrow keys.")

    def edit_report(self) -> None:
        self.prompt = self.radio.edit(self._chosen_report())

    def void_report(self) -> None:
        self.radio.void(self._chosen_report())

    def ask_for_replan(self) -> None:
        self.radio.then(self.rounds.ask_for_replan)

    def steer_demo(self, steer: Callable[[Demo], object]) -> None:
        demo = self.rounds.demo
        assert demo
        was_driving = demo.driving
        steer(demo)
        if demo.driving != was_driving:
            yours = "The reports are yours: d Enter sends the top truck. m hands them back."
            self.answers.say("The reports are simulated again." if demo.driving else yours, "hint")

    def find(self) -> None:
        search = self.place.search_for
        self.prompt = Prompt(
            "find",
            "truck, landing or word",
            search,
            self.place.search,
            verb="keep",
            search=search,
            cancel=partial(search, ""),
        )

    def move(self, steps: int, *, pages: bool = False) -> None:
        self.place.move(self.view, steps, pages=pages)

    def change_panel(self, steps: int) -> None:
        self.place.change_panel(self.view, steps)

    async def _open(self, page: Page) -> None:
        self.places = [self.places[0], *self.places[1:][-_DEEPEST:], Place(page)]
        self.answers.clear()
        self.watch.wants_history = any(place.page.needs_history for place in self.places)
        if page.needs_history:
            # Keys typed ahead wait here, since they are meant for rows that are not read yet.
            self.terminal.changed()
            await self.radio.caught_up()
            await asyncio.wait([self.rounds.look_now()], timeout=1)
        if page.name == "log":
            self.move(0)

    async def turn_to(self, page: Page) -> None:
        """A page's key opens it over the board, and closes it again."""
        was_open = self.place.page.name == page.name
        del self.places[1:]
        self.watch.wants_history = False
        if not was_open:
            await self._open(page)

    def _reasons(self) -> Reasons:
        shown = (each for each in ACTIONS if self.rounds.demo or "demo" not in each.needs)
        return {action: self.why_not(action) for action in shown}

    async def show_help(self) -> None:
        if self.place.page.name == "help":
            self.places.pop()
        else:
            await self._open(Page("help", partial(help_columns, self._reasons())))

    async def show_notices(self) -> None:
        await self.turn_to(Page("notices", partial(notices_columns, self.answers.history)))

    async def show_details(self, row: Row | None = None) -> None:
        row, page = row or self.chosen, self.place.page
        if row and row.truck and row.truck != page.truck:
            await self._open(truck_page(row.truck))
        elif row and row.landing:
            await self._open(landing_page(row.landing))

    async def open_palette(self) -> None:
        async def choose(_: str) -> object:
            row = self.chosen
            self.places.pop()
            if row is None:
                raise Refusal("Nothing in the palette matches that.")
            return self._do(row.key) if isinstance(row.key, Action) else self.show_details(row)

        def narrow(text: str) -> None:
            self.place.search_for(text)
            self.move(0)

        await self._open(Page("palette", partial(palette_columns, self._reasons())))
        hint = "action, truck or landing"
        self.prompt = Prompt(
            "palette", hint, choose, verb="choose", search=narrow, cancel=self.places.pop
        )
        self.move(0)

    def back(self) -> None:
        """One step at a time: the search, the page, the cursor, then an offer."""
        if self.place.search:
            self.place.search = ""
        elif len(self.places) > 1:
            self.places.pop()
            self.watch.wants_history = any(place.page.needs_history for place in self.places)
        elif self.place.cursor.panel:
            self.place.let_go()
        elif self.radio.offers:
            self.radio.offers.pop()
        self.answers.clear()

    def leave(self) -> None:
        if not self.leaving:
            self.leaving, self.prompt = True, None
            self.radio.then(self.terminal.close)
