"""What the dispatcher types, taken to the desk in order and off the event loop."""

import asyncio
import time
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from haulboard.desk.board.overtaking import LiveAnswer
from haulboard.desk.errors_log import in_plain_words
from haulboard.desk.reports.answers import Answer
from haulboard.engine.text.words import tidy
from haulboard.tui.messages import Messages, keep_true
from haulboard.tui.store_reader import StoreReader

_SLOW_SECONDS = 1.0


class _Job(NamedTuple):
    """`typed` is quoted if it is refused. `afterwards` runs once the board has caught up."""

    work: Callable[[], Answer] | None
    typed: str = ""
    afterwards: Callable[[], object] | None = None


class ReportQueue:
    """Does each job in turn, and says how it went."""

    def __init__(
        self,
        reader: StoreReader,
        messages: Messages,
        changed: Callable[[], None],
        bell: Callable[[], None],
    ) -> None:
        self._reader, self._messages = reader, messages
        self._changed, self._bell = changed, bell
        self._jobs: deque[_Job] = deque()
        self._runner: asyncio.Task[None] | None = None
        self._aside: list[asyncio.Task[None]] = []
        self._busy_since = 0.0
        # Whether the last job was a typed line that was not recorded.
        self.last_was_refused = False

    @property
    def unsaved(self) -> int:
        return sum(job.work is not None for job in self._jobs)

    @property
    def is_held_up(self) -> bool:
        return bool(self._jobs) and time.monotonic() - self._busy_since > _SLOW_SECONDS

    def send(self, work: Callable[[], Answer], typed: str = "") -> None:
        self._jobs.append(_Job(work, typed))
        if len(self._jobs) == 1:
            self._busy_since = time.monotonic()
            self._runner = asyncio.create_task(self._run())

    def then(self, step: Callable[[], object]) -> None:
        """Do it once everything typed so far is on the board: at once, as a rule."""
        if self._jobs:
            self._jobs.append(_Job(None, afterwards=step))
        else:
            step()

    async def caught_up(self) -> None:
        """Wait for what has been typed, unless the store is holding it up."""
        if self._runner and self._jobs:
            await asyncio.wait([self._runner], timeout=_SLOW_SECONDS)

    async def _run(self) -> None:
        while self._jobs:
            job, self._busy_since = self._jobs[0], time.monotonic()
            try:
                if job.work:
                    await self._carry_out(job.work, job.typed)
                if job.afterwards:
                    job.afterwards()
            except Exception as error:
                self._messages.say(in_plain_words(error), "refused")
            self._jobs.popleft()
            self._changed()

    async def _carry_out(self, work: Callable[[], Answer], typed: str) -> None:
        try:
            answer = await asyncio.to_thread(work)
        except Exception as error:
            self.last_was_refused = bool(typed)
            lead = f"Not recorded ({tidy(typed)[:30].strip()}): " if typed else ""
            self._messages.say(lead + in_plain_words(error), "refused")
            self._bell()
            return
        self.last_was_refused = False
        said = self._messages.say(answer.text, warnings=answer.warnings)
        self._changed()
        await self._reader.look(after_writing=True)
        if answer.report and not self._reader.trouble:
            keep_true(said, LiveAnswer(answer, answer.report, self._reader.board).text_on)

    def aside(self, work: Callable[[], Answer]) -> None:
        """Start it in its turn, but let no report wait for a printer or a gateway."""

        async def do() -> None:
            try:
                answer = await asyncio.to_thread(work)
                self._messages.say(answer.text, warnings=answer.warnings)
            except Exception as error:
                self._messages.say(in_plain_words(error), "refused")
                self._bell()
            self._changed()

        def start() -> None:
            self._aside = [task for task in self._aside if not task.done()]
            self._aside.append(asyncio.create_task(do()))

        self.then(start)
