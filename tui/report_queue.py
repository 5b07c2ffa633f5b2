"""What the dispatcher types, taken to the desk in order and off the event loop."""

import asyncio
import math
import re
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

from haulboard.desk.reports import corrections
from haulboard.desk.reports import recording as reporting
from haulboard.desk.reports.answers import Answer
from haulboard.desk.reports.corrections import LogLine
from haulboard.desk.reports.requests import ABOUT_A_PLACE, NotOut, Request
from haulboard.desk.reports.words import WORDS, parse_words, words_of
from haulboard.engine.day.moments import parse_past
from haulboard.engine.day.reports import Event
from haulboard.engine.refusal import Refusal
from haulboard.tui.messages import Messages, in_plain_words
from haulboard.tui.prompt import Prompt
from haulboard.tui.store_reader import StoreReader

# A truck and a landing, for a line that names neither.
Subject = tuple[str | None, str | None]
_STARTS_WITH_NO_NAME = re.compile(r"\s*($|[+-]\d|\d+:)")
_SLOW_SECONDS = 1.0
# A key pressed this soon after a refusal was pressed without having seen it.
_REACTION_SECONDS = 0.3


class Offer(Refusal):
    """An arrival that was refused, and the forgotten departure that would let it stand."""

    def __init__(self, refusal: NotOut, arrival: Request) -> None:
        super().__init__(str(refusal))
        self.arrival = arrival
        self.departure = refusal.departure


@dataclass
class _Job:
    """`typed` is quoted if it is refused. `afterwards` runs once the board has caught up."""

    work: Callable[[], Answer] | None
    typed: str = ""
    afterwards: Callable[[], object] | None = None
    is_undo: bool = False
    typed_at: float = field(default_factory=time.monotonic)


class ReportQueue:
    def __init__(
        self,
        reader: StoreReader,
        messages: Messages,
        changed: Callable[[], None],
        bell: Callable[[], None],
    ) -> None:
        self._desk, self._reader, self._messages = reader.desk, reader, messages
        self._changed, self._bell = changed, bell
        self._jobs: deque[_Job] = deque()
        self._runner: asyncio.Task[None] | None = None
        self._busy_since = 0.0
        self._refused_at = -math.inf
        self._last_lines: dict[Event, str] = {}
        self.offers: list[Offer] = []

    @property
    def unsaved(self) -> int:
        return sum(job.work is not None for job in self._jobs)

    @property
    def is_held_up(self) -> bool:
        return bool(self._jobs) and time.monotonic() - self._busy_since > _SLOW_SECONDS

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

    def _send(self, job: _Job) -> None:
        self._jobs.append(job)
        if len(self._jobs) == 1:
            self._runner = asyncio.create_task(self._run())

    async def _run(self) -> None:
        while self._jobs:
            job, self._busy_since = self._jobs[0], time.monotonic()
            try:
                if job.is_undo and job.typed_at < self._refused_at + _REACTION_SECONDS:
                    # It was meant for the report just before it, and would take an older one.
                    self._messages.say("Nothing undone: that report was not recorded.", "warning")
                    self._refused_at = -math.inf
                elif job.work:
                    stands = await self._carry_out(job.work, job.typed)
                    self._refused_at = -math.inf if stands or not job.typed else time.monotonic()
                if job.afterwards:
                    job.afterwards()
            except Exception as error:
                self._messages.say(in_plain_words(error), "refused")
            self._jobs.popleft()
            self._changed()

    async def _carry_out(self, work: Callable[[], Answer], typed: str) -> bool:
        try:
            answer = await asyncio.to_thread(work)
        except Exception as error:
            if isinstance(error, Offer):
                truck = error.departure.truck
                self.offers = [each for each in self.offers if each.departure.truck != truck]
                self.offers.append(error)
            lead = f"Not recorded ({typed[:30].strip()}): " if typed else ""
            self._messages.say(lead + in_plain_words(error), "refused")
            self._bell()
            return False
        self._messages.say(answer.text, warnings=answer.warnings)
        self._changed()
        await self._reader.look(after_writing=True)
        return True

    def ask(self, event: Event, subject: Callable[[], Subject]) -> Prompt:
        """The subject is fixed now, or behind reports typed ahead, and no refresh changes it."""
        fixed: list[Subject] = []

        def fix() -> None:
            fixed.append(subject())
            truck, landing = fixed[0]
            if event is Event.DEPART:
                prompt.default = " to ".join(filter(None, fixed[0]))
            elif event is not Event.NOTE:
                prompt.default = (landing if event in ABOUT_A_PLACE else truck) or ""

        def submit(line: str) -> None:
            self._last_lines[event] = line or prompt.last_line
            self._send(_Job(lambda: self._report(event, line, *fixed[0]), f"{event} {line}"))

        prompt = Prompt(event, WORDS[event], submit, last_line=self._last_lines.get(event, ""))
        self.then(fix)
        return prompt

    def _report(self, event: Event, line: str, truck: str | None, landing: str | None) -> Answer:
        name = landing if event in ABOUT_A_PLACE else truck
        if name and event not in (Event.DEPART, Event.NOTE) and _STARTS_WITH_NO_NAME.match(line):
            line = f"{name} {line}"
        request = parse_words(event, line, self._desk.yard)
        if event is Event.DEPART and request.truck is None:
            if truck is None:
                raise Refusal("No truck in the yard has a departure on the board. Say which.")
            request = replace(request, truck=truck, place=request.place or landing)
        try:
            return reporting.report(self._desk, request)
        except NotOut as refusal:
            # The truck arrived when that was first typed, however long the offer waits.
            now = self._desk.now()
            at = (
                parse_past(request.at, self._desk.yard, now)
                if request.at
                else now.replace(second=0)
            )
            raise Offer(refusal, replace(request, at=at.isoformat())) from None

    def take_offer(self) -> Prompt:
        offer = self.offers[-1]
        truck = offer.departure.truck
        self._messages.shown.clear()

        def record(line: str) -> Answer:
            departure = parse_words(Event.DEPART, f"{truck} {line}", self._desk.yard)
            answer = reporting.report(self._desk, offer.arrival, departure)
            self.offers = [each for each in self.offers if each is not offer]
            return answer

        return Prompt(
            f"{truck} left for",
            "landing [time]",
            lambda line: self._send(_Job(partial(record, line), f"{truck} {line}")),
            f"{offer.departure.place} {offer.departure.at}",
            verb="record both",
        )

    def drop_stale_offers(self) -> None:
        """Those for a truck whose departure has been reported some other way."""
        out = {truck.name for truck in self._reader.board.trucks if truck.due}
        self.offers = [offer for offer in self.offers if offer.departure.truck not in out]

    def edit(self, line: LogLine) -> Prompt:
        event, board = line.report.event, self._reader.board

        def submit(words: str) -> None:
            work = partial(corrections.edit, self._desk, line.number, words)
            self._send(_Job(work, f"edit {words}"))

        words = words_of(line.report, board.yard, board.now)
        return Prompt(f"edit {event}", WORDS[event], submit, words, verb="correct")

    def void(self, line: LogLine) -> None:
        self._send(_Job(partial(corrections.void, self._desk, line.number)))

    def undo(self) -> None:
        self._send(_Job(partial(corrections.undo, self._desk), is_undo=True))

    def redo(self) -> None:
        self._send(_Job(partial(corrections.redo, self._desk)))
