"""A desk: one terminal's hold on the store, and what it last read there."""

import os
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path

from sqlalchemy import Connection

from haulboard.db import log, revisions, stock, yards
from haulboard.db.log import ActionKind, Entry
from haulboard.db.positions import load_sightings
from haulboard.db.revisions import Revision
from haulboard.db.schema import open_store
from haulboard.db.sources import Heartbeat, load_heartbeats
from haulboard.db.store import Store
from haulboard.db.tickets import Gate, load_gate
from haulboard.desk.assuming import THE_BOARD, assumed_before, numbered, struck_out
from haulboard.desk.clock import Clock, dispatcher_name, office_clock
from haulboard.engine.board.assumed import assumed_reports, has_unseen_mills
from haulboard.engine.board.standing import Standing, stand, still_to_leave
from haulboard.engine.day.reports import Report
from haulboard.engine.day.so_far import DaySoFar, follow_reports, followed_on
from haulboard.engine.model.calendar import is_hauled_on
from haulboard.engine.model.roads import Lane
from haulboard.engine.model.week_plan import WeekPlan
from haulboard.engine.model.workday import WorkDay, day_of
from haulboard.engine.model.yard import Landing, Yard
from haulboard.engine.stock.ledger import Ledger, group_of, keeps_books
from haulboard.engine.stock.wood import Wood
from haulboard.engine.tracking.fences import fences_of
from haulboard.engine.tracking.fixes import Sighting
from haulboard.engine.tracking.progress import watched_until, with_progress


def store_path(given: Path | None = None) -> Path:
    """`--db`, or HAULBOARD_DB, or the user's data folder."""
    if path := given or os.environ.get("HAULBOARD_DB"):
        return Path(path).expanduser()
    from platformdirs import user_data_path

    return user_data_path("haulboard") / "haulboard.db"


@dataclass(frozen=True)
class Snapshot:
    """The store at one moment, as far as it bears on today."""

    now: datetime
    yard: Yard
    yard_version: int
    entries: list[Entry]
    # The reports that stand, which `day` follows from.
    reports: list[Report]
    day: DaySoFar
    last_entry: int
    revision_id: int | None
    revision: Revision | None
    # What `day` takes to have happened, and the log has yet to be given.
    assumed: tuple[Report, ...] = ()
    gate: Gate = field(default_factory=Gate)
    heartbeats: tuple[Heartbeat, ...] = ()
    # Where each truck was last seen. `day` has those that are out due when this says.
    sightings: Mapping[str, Sighting] = field(default_factory=dict)
    # Stock and deliveries as the day started, in a yard with stock or products.
    ledger: Ledger | None = None
    # For a day that is still ahead, the real time. `now` is then the start of that day.
    seen_at: datetime | None = None

    @property
    def todays_revision(self) -> Revision | None:
        revision = self.revision
        return revision if revision and revision.day == self.day.today.date else None

    @cached_property
    def wood(self) -> Wood | None:
        return Wood(self.yard, self.day, self.ledger) if self.ledger else None

    @property
    def week(self) -> WeekPlan | None:
        """The later days, as they were planned with today's board."""
        return self.revision.week_from(self.day.today.date) if self.revision else None

    def likely_lane(
        self, truck: str, landing: str, mill: str | None = None, product: str | None = None
    ) -> Lane:
        """What a truck that is sent off the board will fetch, and for which mill."""
        wood = self.wood or Wood.of(self.yard, self.day)
        board = (trip.lane for trip in still_to_leave(self.todays_revision, self.day))
        return wood.likely_lane(group_of(self.yard, truck), landing, board, mill, product)

    def likely_product(self, truck: str, landing: str) -> str | None:
        return self.likely_lane(truck, landing).product if self.yard.products else None

    def least_loads(self, landing: Landing) -> int:
        """Today's minimum: none on a day with no work, and more if the landing would overflow."""
        if self.wood:
            return self.wood.least_loads(landing)
        return landing.min_loads if is_hauled_on(self.yard, landing, self.day.today.date) else 0

    def standing(self) -> Standing:
        wood = self.wood or Wood.of(self.yard, self.day)
        return stand(wood, self.now.replace(second=0), self.revision)


def _read_log(
    connection: Connection, yard: Yard, today: WorkDay, last: Snapshot | None
) -> tuple[list[Entry], list[Report], DaySoFar]:
    """New reports that only carry the day on are played on the last snapshot's."""
    added = log.entries_after(connection, last.last_entry) if last else []
    if last and added and all(today.holds(entry.at) for entry in added):
        entries = last.entries + added
        new = [each.report for each in added if each.report and each.report.order == each.id]
        if len(new) == len(added) and last.day.ends_by(min(report.at for report in new)):
            return entries, last.reports + new, followed_on(yard, last.day, new)
    else:
        entries = log.entries_between(connection, yard, today.start, today.end)
    reports = log.standing_reports(entries)
    return entries, reports, follow_reports(yard, today, reports)


def _with_reports(snapshot: Snapshot, assumed: tuple[Report, ...]) -> Snapshot:
    if not assumed:
        return snapshot
    yard, day, every = snapshot.yard, snapshot.day, snapshot.assumed + assumed
    if day.ends_by(assumed[0].at):
        return replace(snapshot, day=followed_on(yard, day, assumed), assumed=every)
    day = follow_reports(yard, day.today, [*snapshot.reports, *every])
    return replace(snapshot, day=day, assumed=every)


def _with_assumed(connection: Connection, snapshot: Snapshot) -> Snapshot:
    yard, today, now = snapshot.yard, snapshot.day.today, snapshot.now
    watched = watched_until(fences_of(yard), snapshot.sightings, now) if snapshot.sightings else {}
    if has_unseen_mills(yard):
        snapshot = _with_reports(snapshot, assumed_before(connection, yard, today, now, watched))
    elif not yard.homes and not any(group.home for group in yard.fleet):
        return snapshot
    called_off = struck_out(snapshot.entries)
    found = assumed_reports(yard, snapshot.day, snapshot.revision, called_off, now, watched)
    snapshot = _with_reports(snapshot, numbered(found, snapshot.last_entry + len(snapshot.assumed)))
    if snapshot.ledger and (earlier := [a for a in snapshot.assumed if a.at < today.start]):
        return replace(snapshot, ledger=stock.ledger_for(connection, yard, today, earlier))
    return snapshot


def _with_progress(snapshot: Snapshot) -> Snapshot:
    if not snapshot.sightings:
        return snapshot
    day = with_progress(fences_of(snapshot.yard), snapshot.day, snapshot.sightings)
    return replace(snapshot, day=day)


class Desk:
    """Safe to share between threads. The modules beside this one do the work at it."""

    def __init__(self, store: Store, clock: Clock | None = None, by: str | None = None) -> None:
        self.store = store
        self.by = by or dispatcher_name()
        # What was done at this desk, which its undo takes back before anyone else's.
        self.own_actions: set[int] = set()
        self._reading = threading.Lock()
        self._generation = store.generation
        self._last: Snapshot | None = None
        self._assumed: tuple[object, Snapshot] | None = None
        with store.reading() as connection:
            self._yard_version = yards.yard_version(connection)
            self.yard = yards.load_yard_version(connection, self._yard_version)
        self.clock = clock or office_clock(self.yard.zone)

    @classmethod
    def open(
        cls,
        path: Path | None = None,
        *,
        view_only: bool = False,
        clock: Clock | None = None,
        by: str | None = None,
    ) -> "Desk":
        return cls(open_store(store_path(path), read_only=view_only), clock, by)

    @property
    def view_only(self) -> bool:
        return self.store.read_only

    def now(self) -> datetime:
        return self.clock().replace(microsecond=0)

    def close(self) -> None:
        self.store.close()

    def snapshot(self, connection: Connection | None = None) -> Snapshot:
        """Read only what is new. Inside a write, call this before changing anything."""
        if connection is None:
            with self.store.reading() as own:
                return self.snapshot(own)
        # This first read takes SQLite's lock, so that no thread waits for it while holding ours.
        last_entry = log.last_entry_id(connection)
        with self._reading:
            self._last = self._read(connection, last_entry, self._last)
            gate = load_gate(connection, self._last.yard, self._last.now)
            read, heartbeats = self._assuming(connection, self._last), load_heartbeats(connection)
            return replace(read, now=self._last.now, gate=gate, heartbeats=heartbeats)

    def _assuming(self, connection: Connection, read: Snapshot) -> Snapshot:
        """Assumptions change only with the store or the minute, and a board looks far oftener."""
        state = (self._generation, read.yard_version, read.last_entry, read.revision_id)
        sightings = load_sightings(connection)
        key = (*state, read.now.replace(second=0), sightings)
        if self._assumed is None or self._assumed[0] != key:
            assuming = _with_assumed(connection, replace(read, sightings=sightings))
            self._assumed = key, _with_progress(assuming)
        return self._assumed[1]

    @contextmanager
    def writing(self) -> Iterator[tuple[Connection, Snapshot]]:
        """The write lock, and a snapshot whose day rests on the log alone.

        Assumptions are committed first, so that a refusal can't roll back what was read.
        """
        while True:
            with self.store.writing() as connection:
                snapshot = self.snapshot(connection)
                if not snapshot.assumed:
                    if snapshot.ledger:
                        stock.keep_ledger(connection, snapshot.yard, snapshot.ledger)
                    yield connection, snapshot
                    return
                action = log.add_action(connection, ActionKind.ASSUMED, snapshot.now, THE_BOARD)
                for report in snapshot.assumed:
                    log.add_report(connection, action, report)

    def write_down_assumed(self) -> None:
        """Do this before the log is read, and before a re-plan takes away the trips they need."""
        if not self.view_only and self.snapshot().assumed:
            with self.writing():
                pass

    def _read(self, connection: Connection, last_entry: int, last: Snapshot | None) -> Snapshot:
        if self.store.generation != self._generation:
            # The store was restored from a backup, so ids now mean other rows.
            self._generation, self._yard_version, last = self.store.generation, -1, None
        version = yards.yard_version(connection)
        if version != self._yard_version:
            self.yard, self._yard_version = yards.load_yard_version(connection, version), version
        yard, now = self.yard, self.now()
        today = day_of(yard, now)
        revision_id = revisions.latest_revision_id(connection, today.date)
        if last and last.revision_id == revision_id and last.yard_version == version:
            revision = last.revision
        else:
            revision = revisions.load_revision(connection, revision_id) if revision_id else None
        if last and (last.yard_version, last.day.today) != (version, today):
            last = None
        if last and last.last_entry == last_entry:
            return replace(last, now=now, revision_id=revision_id, revision=revision)
        entries, reports, day = _read_log(connection, yard, today, last)
        ledger = last.ledger if last else None
        if keeps_books(yard) and not (last and stock.is_sound(connection, today, last.last_entry)):
            ledger = stock.ledger_for(connection, yard, today)
        facts = (yard, version, entries, reports, day, last_entry, revision_id, revision)
        return Snapshot(now, *facts, ledger=ledger)
