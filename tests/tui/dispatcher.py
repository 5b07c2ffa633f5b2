"""A board under the pilot, and the few things that a dispatcher does at it."""

import asyncio
from contextlib import asynccontextmanager

from textual import events

from haulboard.desk.reports.corrections import day_log
from haulboard.tui.app import BoardApp

KEYS = {"\r": "enter", "\x1b": "escape", "\t": "tab", "\b": "backspace", "↓": "down", "↑": "up"}


class Dispatcher:
    def __init__(self, app, pilot):
        self.app, self.pilot = app, pilot

    @property
    def controller(self):
        return self.app.controller

    @property
    def board(self):
        return self.controller.reader.board

    @property
    def lines(self):
        """As they reach the terminal, filters and all."""
        return [strip.text for strip in self.app.screen._compositor.render_strips()]

    @property
    def screen(self):
        return "\n".join(self.lines)

    @property
    def highlighted(self):
        parts = (part for line in self.app.canvas.lines for part in line if part.style.reverse)
        return " ".join("".join(part.text for part in parts).split())

    def burst(self, keys):
        """All at once, with no pause for the board to answer."""
        for key in keys:
            self.app.post_message(events.Key(KEYS.get(key, key), None if key in KEYS else key))

    async def type(self, keys):
        self.burst(keys)
        await self.settle()

    async def settle(self):
        done = asyncio.Event()
        self.app.call_later(
            lambda: self.controller.queue.then(done.set) if self.controller else done.set()
        )
        await asyncio.wait_for(done.wait(), 20)
        await self.pilot.pause(0.001)

    async def until(self, condition, seconds=20):
        async with asyncio.timeout(seconds):
            while not condition():
                await asyncio.sleep(0.02)

    async def sees(self, text, seconds=20):
        try:
            await self.until(lambda: text in self.screen, seconds)
        except TimeoutError:
            raise AssertionError(f"{text!r} is not on:\n{self.screen}") from None

    async def sees_plan(self, number, next_at):
        await self.until(lambda: self.board.revision and self.board.revision.number == number)
        await self.sees(f"re-plan {next_at}")

    async def look(self):
        """As the next round would, after a test has moved the clock."""
        await self.controller.refresher.look_now()
        await self.pilot.pause(0.001)


@asynccontextmanager
async def sitting_at(desk, size=(80, 24), **options):
    app = BoardApp(desk, **options)
    async with app.run_test(size=size) as pilot:
        dispatcher = Dispatcher(app, pilot)
        await dispatcher.settle()
        yield dispatcher
        assert "Something went wrong" not in "".join(map(str, app.canvas.lines))


def logged(desk):
    return [line.text for line in day_log(desk) if not line.voided_at]
