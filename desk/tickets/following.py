"""Following a file or folder that a scale writes to.

All that has been taken is known from the store, so a follower can be killed at any moment. What
it keeps in memory only saves it work.
"""

import os
import time
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from pathlib import Path

from haulboard.db import tickets as stored_tickets
from haulboard.db.tickets import Feed, Outcome
from haulboard.desk.desk import Desk
from haulboard.desk.reports.feed_ids import FAST_CLOCK
from haulboard.desk.services import Pulse
from haulboard.desk.tickets.growing import has_all_its_cells, split_at_last_line_end, was_whole
from haulboard.desk.tickets.intake import Intake, take_tickets
from haulboard.desk.tickets.notices import scale_name
from haulboard.desk.tickets.reading import (
    Listing,
    TicketReader,
    age_of,
    files_in,
    moved_to,
    rotated_from,
    table_bytes,
)
from haulboard.engine.day.ticket import Ticket
from haulboard.engine.model.workday import DAY, clock
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.sheet import Hints
from haulboard.engine.tables.tickets import Marks

POLL_SECONDS = 1.0
# A file that is being replaced is gone or broken for a moment. That is not worth a word.
_PATIENCE = timedelta(seconds=4)
# A last row with no line end is taken once the file has been still for this long, or for the
# shorter time if this scale is known to end a row only when it begins the next.
_STILL, _STILL_BY_HABIT = timedelta(seconds=20), timedelta(seconds=1)
_RETRY = timedelta(seconds=15)
# In a folder, only the newest files are looked at each time.
_NEWEST_FILES = 10
_FILES_COMPARED = 3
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
    # Whether it was seen to change, which outranks what a share says of its age.
    has_changed: bool = False
    checksum: int | None = None
    marks: Marks = field(default_factory=dict)
    unended: bytes = b""
    ends_rows_late: bool = False
    trouble: str | None = None
    said: set[str] = field(default_factory=set)

    def age(self, now: datetime) -> timedelta:
        return now - self.changed_at if self.has_changed else age_of(self.facts)

    def note_change(self, now: datetime) -> None:
        self.has_changed, self.changed_at, self.read_again_at = True, now, now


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

    def __init__(
        self,
        desk: Desk,
        source: Path,
        hints: Hints,
        since: date | None = None,
        mill: str | None = None,
    ) -> None:
        self._desk, self._source, self._since = desk, source, since
        self._reader = TicketReader(desk, hints, mill)
        self._compared_at = desk.now()
        self._files: dict[Path, _File] = {}
        self._newest: list[Path] = []
        # The newest files as they were at the last look.
        self._watched: dict[Path, _File] = {}
        self._scan: tuple[datetime, tuple[int, ...]] | None = None
        # Tickets with a time in or out that has not come yet, and when it does.
        self._ahead: dict[Ticket, datetime] = {}
        self._last_ticket: Ticket | None = None
        self._store_version: int | None = None
        self._pulse = Pulse(self._save_feed, _PATIENCE, "Tickets are being read again.")

    def follow(self) -> Iterator[News]:
        while True:
            yield self.look()
            time.sleep(POLL_SECONDS)

    def look(self) -> News:
        news, now = News(), self._desk.now()
        with self._pulse.outlasting_the_store(news.notes):
            self._look_at_store(news)
            trouble = self._look_at_files(news, now)
            self._take_what_has_come_due(news, now)
            news.notes += self._pulse.beat(self._desk.now(), trouble or self._clock_trouble(now))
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
            self._read_what_was_moved(news, [], now)
            return self._gone_quiet(str(refusal))
        self._read_what_was_moved(news, listed, now)
        is_time_to_compare = abs(now - self._compared_at) >= _FULL_SCAN
        for path, facts in listed:
            if path not in self._files:
                self._files[path] = _File(facts, now, now)
            file = self._files[path]
            if _signature(facts) != _signature(file.facts):
                file.facts = facts
                file.note_change(now)
            elif is_time_to_compare and self._has_changed_unseen(path, file):
                file.note_change(now)
            if file.read_again_at and file.read_again_at <= now:
                self._read(news, path, file, now)
        self._watched = {path: self._files[path] for path in self._newest}
        if is_time_to_compare:
            self._compared_at = now
        if not listed:
            return self._gone_quiet(f"{self._source} holds no table.")
        files = [self._files[path] for path in reversed(self._newest)]
        recent = files[:1] + [file for file in files[1:] if file.age(now) < DAY]
        return next((file.trouble for file in recent if file.trouble), None)

    def _gone_quiet(self, why: str) -> str:
        scale = scale_name(self._desk.yard, self._reader.scales.usual_mill())
        return f"{scale} has gone quiet: {why}"

    def _listing(self, now: datetime) -> Listing:
        """A folder of years is listed only when a file comes or goes, and now and then."""
        signature: tuple[int, ...] = ()
        with suppress(OSError):
            is_file = self._source.is_file()
            signature = _signature((self._source.parent if is_file else self._source).stat())
            if self._scan and self._scan[1] == signature and now - self._scan[0] < _FULL_SCAN:
                return [(path, path.stat()) for path in self._newest]
        listed = files_in(self._source)
        if not self._source.is_dir():
            listed = rotated_from(self._source) + listed
        self._scan = now, signature
        paths = [path for path, _ in listed]
        self._files = {path: self._files[path] for path in paths if path in self._files}
        growing = [path for path in paths[:-_NEWEST_FILES] if self._is_growing(path, now)]
        self._newest = growing[-_NEWEST_FILES:] + paths[-_NEWEST_FILES:]
        return listed

    def _is_growing(self, path: Path, now: datetime) -> bool:
        file = self._files.get(path)
        return bool(file and file.has_changed and file.age(now) < DAY)

    def _read_what_was_moved(self, news: News, listed: Listing, now: datetime) -> None:
        """A file may have gained rows just before it was put away under any name."""
        for path, file in self._watched.items():
            if any(os.path.samestat(facts, file.facts) for _, facts in listed):
                continue
            if moved := moved_to(path.parent, file.facts):
                file.note_change(now)
                self._read(news, moved, file, now, is_finished=True)
        self._watched = {}

    def _has_changed_unseen(self, path: Path, file: _File) -> bool:
        """While the scale holds a file open, a share may go on giving its old size and time."""
        if path not in self._newest[-_FILES_COMPARED:] or file.checksum is None:
            return False
        with suppress(Refusal):
            return zlib.crc32(table_bytes(path)) != file.checksum
        return False

    def _read(
        self, news: News, path: Path, file: _File, now: datetime, *, is_finished: bool = False
    ) -> None:
        age, again = file.age(now), None
        try:
            data = table_bytes(path)
            file.checksum = zlib.crc32(data)
            if not is_finished:
                data, again = self._whole_rows(data, file, now)
            if not data.strip():
                file.read_again_at, file.trouble = again, None
                return
            found, remarks = self._reader.read(path, data, age, file.marks)
        except Refusal as refusal:
            file.trouble = f"Tickets can't be read: {' '.join(str(refusal).split())}"
            # A share may fail for a while. What is wrong inside an old file stays so.
            file.read_again_at = now + max(_RETRY, (now - file.changed_at) / 2)
            if now - file.changed_at >= _PATIENCE and file.trouble not in file.said:
                news.notes.append(file.trouble)
                file.said.add(file.trouble)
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
        if now - file.changed_at >= still:
            return data, None
        return rows, file.changed_at + still

    def _save_feed(self, now: datetime, trouble: str | None) -> None:
        """The board learns from the store that the follower lives, and what stands in its way."""
        feed = Feed(source_name(self._source), now, trouble, self._reader.scales.usual_mill())
        with self._desk.store.writing() as connection:
            stored_tickets.save_feed(connection, feed)
