"""Following a file or folder that a scale writes to.

All that has been taken is known from the store, so a follower can be killed at any moment. What
it keeps in memory only saves it work.
"""

import os
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from pathlib import Path

from haulboard.db import tickets as stored_tickets
from haulboard.db.store import StoreReplaced, StoreTrouble
from haulboard.db.tickets import Feed, Outcome
from haulboard.desk.desk import Desk
from haulboard.desk.files import read_bytes
from haulboard.desk.reports.feed_ids import FAST_CLOCK
from haulboard.desk.tickets.growing import has_all_its_cells, split_at_last_line_end, was_whole
from haulboard.desk.tickets.intake import Intake, take_tickets
from haulboard.desk.tickets.notices import HEARTBEAT
from haulboard.desk.tickets.reading import age_of, files_in, tickets_in
from haulboard.engine.day.ticket import Ticket
from haulboard.engine.model.workday import DAY, clock
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.sheet import MOST_TABLE_BYTES, Hints

POLL_SECONDS = 1.0
# A file that is being replaced is gone or broken for a moment. That is not worth a word.
_PATIENCE = timedelta(seconds=4)
# A last row with no line end is taken once the file has been still for this long, or for the
# shorter time if this scale is known to end a row only when it begins the next.
_STILL, _STILL_BY_HABIT = timedelta(seconds=20), timedelta(seconds=1)
_RETRY = timedelta(seconds=15)
# In a folder, only the newest files are looked at each time.
_NEWEST_FILES = 10
_FULL_SCAN = timedelta(seconds=30)
# A row that can't be read is shown on the board until this many have followed it.
_RECENT_ROWS = 100


@dataclass
class News:
    """What one look found, for the follower's own output."""

    intakes: list[Intake] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass
class _File:
    """What is remembered of one file."""

    facts: os.stat_result
    changed_at: datetime
    read_again_at: datetime | None
    marks: set[int] = field(default_factory=set)
    unended: bytes = b""
    ends_rows_late: bool = False
    trouble: str | None = None
    said: set[str] = field(default_factory=set)


def _signature(facts: os.stat_result) -> tuple[int, ...]:
    return facts.st_ino, facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns


def source_name(source: Path) -> str:
    return os.fsencode(source.absolute()).decode(errors="replace")


def forget_source(desk: Desk, source: Path) -> None:
    """For a scale that is no longer followed, so that the board stops missing it."""
    with desk.store.writing() as connection:
        if not stored_tickets.forget_feed(connection, source_name(source)):
            raise Refusal(f"{source.absolute()} has not been followed.")


class Follower:
    """Call `look` every so often, or iterate over `follow`."""

    def __init__(self, desk: Desk, source: Path, hints: Hints, since: date | None = None) -> None:
        self._desk, self._source, self._hints, self._since = desk, source, hints, since
        self._files: dict[Path, _File] = {}
        self._newest: list[Path] = []
        self._scan: tuple[datetime, tuple[int, ...]] | None = None
        # Tickets with a time in or out that has not come yet, and when it does.
        self._ahead: dict[Ticket, datetime] = {}
        self._last_ticket: Ticket | None = None
        self._store_version: int | None = None
        self._trouble_since: datetime | None = None
        self._saved: Feed | None = None
        self._store_trouble: str | None = None

    def follow(self) -> Iterator[News]:
        while True:
            yield self.look()
            time.sleep(POLL_SECONDS)

    def look(self) -> News:
        news, now = News(), self._desk.now()
        try:
            self._look_at_store(news)
            trouble = self._look_at_files(news, now)
            self._take_what_has_come_due(news, now)
            self._say_how_it_goes(news, trouble or self._clock_trouble(now))
            self._store_trouble = None
        except StoreReplaced:
            # A restored store lacks tickets that this follower takes for read.
            raise
        except StoreTrouble as refusal:
            if str(refusal) != self._store_trouble:
                news.notes.append(f"{refusal} Trying again.")
            self._store_trouble = str(refusal)
        return news

    def _take(self, news: News, tickets: list[Ticket]) -> Intake:
        intake = take_tickets(self._desk, tickets, since=self._since)
        now = self._desk.now()
        for ticket in intake.ahead:
            has_begun = ticket.at <= now + FAST_CLOCK
            self._ahead[ticket] = ticket.left if has_begun and ticket.left else ticket.at
        news.intakes.append(intake)
        return intake

    def _look_at_store(self, news: News) -> None:
        """A new report, or a new plate in the yard, may give a waiting ticket its place."""
        version = self._desk.store.version()
        if version != self._store_version:
            waiting = self._desk.snapshot().gate.waiting
            unplaced = [each.ticket for each in waiting if each.outcome is Outcome.UNPLACED]
            if unplaced:
                self._take(news, unplaced).already_known = 0
            self._store_version = version

    def _take_what_has_come_due(self, news: News, now: datetime) -> None:
        due = [ticket for ticket, moment in self._ahead.items() if moment <= now]
        if due:
            still_ahead = self._take(news, due).ahead
            for ticket in set(due).difference(still_ahead):
                del self._ahead[ticket]

    def _clock_trouble(self, now: datetime) -> str | None:
        last = self._last_ticket
        if last is None or last.at <= now + FAST_CLOCK:
            return None
        when = clock(self._desk.yard, last.at, now)
        return f"A ticket is dated {when}, and waits until then. Check the scale's clock."

    def _look_at_files(self, news: News, now: datetime) -> str | None:
        try:
            listed = self._listing(now)
        except Refusal as refusal:
            self._scan = None
            return f"The scale has gone quiet: {refusal}"
        for path, facts in listed:
            file = self._files.setdefault(path, _File(facts, now, now))
            if _signature(facts) != _signature(file.facts):
                file.facts, file.changed_at, file.read_again_at = facts, now, now
            if file.read_again_at and file.read_again_at <= now:
                self._read(news, path, file, now)
        if not listed:
            return f"The scale has gone quiet: {self._source} holds no table."
        files = [self._files[path] for path in reversed(self._newest)]
        recent = files[:1] + [file for file in files[1:] if age_of(file.facts) < DAY]
        return next((file.trouble for file in recent if file.trouble), None)

    def _listing(self, now: datetime) -> list[tuple[Path, os.stat_result]]:
        """A folder of years is listed only when a file comes or goes, and now and then."""
        signature: tuple[int, ...] = ()
        with suppress(OSError):
            signature = _signature(self._source.stat())
            if self._scan and self._scan[1] == signature and now - self._scan[0] < _FULL_SCAN:
                return [(path, path.stat()) for path in self._newest]
        listed = files_in(self._source)
        self._scan = now, signature
        self._files = {path: self._files[path] for path, _ in listed if path in self._files}
        self._newest = [path for path, _ in listed[-_NEWEST_FILES:]]
        return listed

    def _read(self, news: News, path: Path, file: _File, now: datetime) -> None:
        age = age_of(file.facts)
        try:
            data, again = self._whole_rows(read_bytes(path, MOST_TABLE_BYTES), file, now)
            if not data.strip():
                file.read_again_at, file.trouble = again, None
                return
            found, remarks = tickets_in(self._desk, path, data, age, self._hints, file.marks)
        except Refusal as refusal:
            file.trouble = f"Tickets can't be read: {' '.join(str(refusal).split())}"
            # A share may fail for a while. What is wrong inside an old file stays so.
            file.read_again_at = now + max(_RETRY, age / 10)
            return
        if found.tickets:
            self._take(news, found.tickets)
            self._last_ticket = max(found.tickets, key=lambda ticket: ticket.at)
        file.marks, file.read_again_at, file.trouble = found.marks, again, None
        for fault in found.faults:
            remarks.append(f"Skipped {fault}")
            if fault.row > found.last_row - _RECENT_ROWS:
                file.trouble = f"A ticket can't be read: {path.name}, {fault}"
        news.notes += [f"{path.name}: {each}" for each in remarks if each not in file.said]
        file.said = set(remarks)

    def _whole_rows(self, data: bytes, file: _File, now: datetime) -> tuple[bytes, datetime | None]:
        """Without a row that may be half written, and when to look at that one again."""
        rows, rest = split_at_last_line_end(data)
        if rest != file.unended:
            file.ends_rows_late = bool(rest) and was_whole(file.unended, rows)
            file.unended = rest
        if not rest or not has_all_its_cells(rows, rest):
            return rows, None
        still = _STILL_BY_HABIT if file.ends_rows_late else _STILL
        if max(now - file.changed_at, age_of(file.facts)) >= still:
            return data, None
        return rows, file.changed_at + still

    def _say_how_it_goes(self, news: News, trouble: str | None) -> None:
        """The board learns from the store that the follower lives, and what stands in its way."""
        now, saved = self._desk.now(), self._saved
        self._trouble_since = (self._trouble_since or now) if trouble else None
        if saved and self._trouble_since and now - self._trouble_since < _PATIENCE:
            return
        if saved and saved.trouble == trouble and abs(now - saved.looked_at) < HEARTBEAT:
            return
        feed = Feed(source_name(self._source), now, trouble)
        with self._desk.store.writing() as connection:
            stored_tickets.save_feed(connection, feed)
        if trouble != (saved and saved.trouble):
            news.notes.append(trouble or "Tickets are being read again.")
        self._saved = feed
