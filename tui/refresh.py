"""What the board does unasked, twice a second: look at the store, and re-plan when that is due."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from datetime import date
from typing import Protocol

from haulboard.desk.board.read_model import Board
from haulboard.desk.errors_log import in_plain_words
from haulboard.engine.board.changes import count_moved
from haulboard.engine.model.workday import clock
from haulboard.engine.text.words import count_of
from haulboard.tui.call_sender import CallSender
from haulboard.tui.messages import Messages
from haulboard.tui.next_week import NextWeekPlanner
from haulboard.tui.replanner import Replanner
from haulboard.tui.store_reader import StoreReader

_REFRESH_SECONDS = 0.5


class Demo(Protocol):
    """A simulated day on a fast clock."""

    @property
    def paused(self) -> bool: ...
    @property
    def speed(self) -> float: ...
    @property
    def driving(self) -> bool: ...
    def step(self) -> list[str]: ...
    def toggle_pause(self) -> object: ...
    def faster(self) -> object: ...
    def slower(self) -> object: ...
    def toggle_driving(self) -> object: ...


def _revision_news(board: Board) -> str:
    revision = board.revision
    assert revision
    if revision.number == 1:
        return f"Today's plan is out: {count_of(board.loads_in_plan, 'load')}."
    moved = count_moved(revision.changes)
    changes = f"{count_of(moved, 'departure') if moved else 'no departure'} moved"
    return f"Re-planned {clock(board.yard, revision.planned_at)}: {changes}."


class Refresher:
    """The loop that keeps the board current."""

    def __init__(
        self,
        reader: StoreReader,
        messages: Messages,
        changed: Callable[[], None],
        on_new_day: Callable[[], Awaitable[None]],
        demo: Demo | None,
    ) -> None:
        self._reader, self._messages, self._changed, self.demo = reader, messages, changed, demo
        self._loop = asyncio.get_running_loop()
        self._wake = asyncio.Event()
        self._announced = reader.board.revision
        self._replan_ended = False
        self._day: date | None = None
        self._asked_for: date | None = None
        self._on_new_day = on_new_day
        self._tasks: set[asyncio.Task[None]] = set()
        self._sender = CallSender(reader.desk)
        self._shown_troubles: list[str] = []
        self.replanner = Replanner(reader.desk, self._after_replan)
        self._next_week = NextWeekPlanner(reader.desk, reader, self._wake_soon)
        self._keep(asyncio.create_task(self._keep_refreshing()))

    @property
    def troubles(self) -> list[str]:
        sources = self._reader, self.replanner, self._sender
        return [source.trouble for source in sources if source.trouble]

    def _keep(self, task: asyncio.Task[None]) -> asyncio.Task[None]:
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
        return task

    def look_now(self) -> asyncio.Task[None]:
        return self._keep(asyncio.create_task(self._look()))

    def ask_for_replan(self, day: date | None = None) -> None:
        self.replanner.asked, self._asked_for = True, day
        self._wake.set()

    def _after_replan(self) -> None:
        self._replan_ended = True
        self._wake_soon()

    def _wake_soon(self) -> None:
        self._loop.call_soon_threadsafe(self._wake.set)

    async def _look(self) -> None:
        if await self._reader.look():
            self._changed()

    async def _keep_refreshing(self) -> None:
        while True:
            self._wake.clear()
            try:
                await self._refresh()
            except Exception as error:
                self._messages.say(in_plain_words(error), "refused")
                self._changed()
                await asyncio.sleep(10 * _REFRESH_SECONDS)
            with suppress(TimeoutError):
                async with asyncio.timeout(_REFRESH_SECONDS):
                    await self._wake.wait()

    async def _refresh(self) -> None:
        replanner, ended = self.replanner, self._replan_ended
        before = replanner.running, self._shown_troubles, self._announced
        if self.demo and (heard := await asyncio.to_thread(self.demo.step)):
            self._messages.say(f"Radio: {heard[-1]}", "news")
        await self._look()
        if ended:
            # Only now is its revision on the board, so that the next is not started in vain.
            self._replan_ended = replanner.running = False
        board = self._reader.board
        if board.revision and board.revision is not self._announced:
            self._announced = board.revision
            if board.is_working_day:
                self._messages.say(_revision_news(board), "news")
        if board.today.date != self._day:
            self._day = board.today.date
            await self._on_new_day()
            self._changed()
        self._consider_replan()
        if not replanner.running:
            self._next_week.consider()
        if not self.demo:
            self._sender.consider(board)
        self._shown_troubles = self.troubles
        if ended or before != (replanner.running, self._shown_troubles, self._announced):
            self._changed()

    def _consider_replan(self) -> None:
        """Today comes first, unless it was the later day's board that was asked for."""
        today, ahead = self._reader.board, self._reader.ahead
        is_sound = not self._reader.trouble
        if self.replanner.asked:
            self.replanner.consider(due=True, day=self._asked_for)
        elif ahead and not today.replan_due:
            due = is_sound and ahead.board.replan_due is not None
            self.replanner.consider(due, ahead.board.today.date)
        else:
            self.replanner.consider(due=is_sound and today.replan_due is not None)

    def stop(self) -> None:
        for task in self._tasks:
            task.cancel()
        self.replanner.stop()
        self._next_week.stop()
