"""Keeping the board current: the clock, other terminals' reports, and a store in trouble."""

import asyncio
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date

from haulboard.desk.board.read_model import Board, read_board
from haulboard.desk.desk import Desk
from haulboard.desk.errors_log import in_plain_words
from haulboard.desk.messages.failures import with_failures
from haulboard.desk.reports.corrections import day_log
from haulboard.desk.week.ahead import MOST_DAYS_AHEAD, snapshot_for
from haulboard.engine.model.calendar import next_working_day
from haulboard.engine.model.yard import Yard
from haulboard.engine.stock.outlook import Outlook

Read = Callable[[Desk], object]
_LOCKED = -1
# Every commit locks the store for a moment. That is not worth a word.
_PATIENCE_SECONDS = 2
_RETRY_SECONDS = 5
# Slots close on the half minute, so the board can change then as well as on the minute.
_TICK_SECONDS = 30


@dataclass(frozen=True, eq=False)
class NextWeek:
    """Its outlook, or why there is none, and what `read_basis` gave when it was planned."""

    basis: object = None
    outlook: Outlook | None = None
    trouble: str | None = None


@dataclass(frozen=True, eq=False)
class Reading:
    """The board, and whatever else the open pages read."""

    board: Board
    extras: Mapping[Read, object] = field(default_factory=dict)
    next_week: NextWeek = field(default_factory=NextWeek)


def day_ahead(yard: Yard, today: date) -> date | None:
    """The next working day, if a board can be made for it yet."""
    day = next_working_day(yard, today)
    return day if day and (day - today).days <= MOST_DAYS_AHEAD else None


def read_day_ahead(desk: Desk) -> Reading | None:
    snapshot = desk.snapshot()
    if day := day_ahead(snapshot.yard, snapshot.day.today.date):
        return Reading(read_board(snapshot_for(desk, day)), {day_log: []})
    return None


def read_basis(desk: Desk) -> object:
    """It changes whenever next week's plan may. Routine reports count once they are planned for."""
    snapshot = desk.snapshot()
    news = (a.id for a in snapshot.entries if a.report is None or a.report.disrupts)
    return (
        snapshot.day.today.date,
        snapshot.yard_version,
        snapshot.revision_id,
        max(news, default=0),
    )


class StoreReader:
    """Holds the latest reading, and any trouble with the store."""

    def __init__(self, desk: Desk) -> None:
        self.desk = desk
        self.wanted: set[Read] = set()
        self.trouble: str | None = None
        self._version = desk.store.version()
        self._snapshot = desk.snapshot()
        self._locked_since: float | None = None
        self._retry_at = 0.0
        self._turn = asyncio.Lock()
        self.reading = Reading(read_board(self._snapshot))
        # Set from the thread that plans it, and shown from the next look on.
        self.next_week = self.reading.next_week

    @property
    def board(self) -> Board:
        return self.reading.board

    @property
    def ahead(self) -> Reading | None:
        """The next working day's, while a page shows it."""
        found = self.reading.extras.get(read_day_ahead) if read_day_ahead in self.wanted else None
        return found if isinstance(found, Reading) else None

    async def look(self, *, after_writing: bool = False) -> bool:
        """Read whatever is new, off the event loop. True if there is something to redraw."""
        async with self._turn:
            before = self.reading, self.trouble
            self.reading, self.trouble = await asyncio.to_thread(self._look, after_writing)
            if self.reading.next_week is not self.next_week:
                self.reading = replace(self.reading, next_week=self.next_week)
            return (self.reading, self.trouble) != before

    def _look(self, after_writing: bool) -> tuple[Reading, str | None]:
        trouble = self.trouble
        if after_writing or time.monotonic() >= self._retry_at:
            try:
                version = self.desk.store.version()
                if version != _LOCKED or after_writing:
                    self._locked_since = None
                    return self._read(version), None
                self._locked_since = self._locked_since or time.monotonic()
                if time.monotonic() - self._locked_since > _PATIENCE_SECONDS:
                    trouble = "The store is locked by another program. This board may be behind."
            except Exception as error:
                trouble = f"This board may be behind: {in_plain_words(error)}"
                self._retry_at = time.monotonic() + _RETRY_SECONDS
        return self._carried_on(), trouble

    def _has_ticked(self) -> bool:
        then, now = self.board.now.timestamp(), self.desk.now().timestamp()
        return then // _TICK_SECONDS != now // _TICK_SECONDS

    def _read(self, version: int) -> Reading:
        wanted = self.wanted
        lacks_some = not wanted <= self.reading.extras.keys()
        if version == self._version != _LOCKED and not (self._has_ticked() or lacks_some):
            return self.reading
        snapshot = self.desk.snapshot()
        board = with_failures(self.desk, snapshot, read_board(snapshot))
        reading = Reading(board, {read: read(self.desk) for read in wanted})
        self._version, self._snapshot = version, snapshot
        return reading

    def _carried_on(self) -> Reading:
        """With no store to read, the clock still runs and trucks still turn late."""
        now = self.desk.now()
        if not (self._has_ticked() and self._snapshot.day.today.holds(now)):
            return self.reading
        return replace(self.reading, board=read_board(replace(self._snapshot, now=now)))
