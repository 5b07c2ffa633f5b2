"""Taking fixes in, from wherever they come. The work is done before the store is locked."""

import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property

from sqlalchemy import Connection

from haulboard.db import log, positions
from haulboard.db.log import ActionKind, Entry
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.reports.amending import Amendment, write
from haulboard.desk.reports.feed_ids import FAST_CLOCK
from haulboard.desk.tickets.loads import Load
from haulboard.desk.tickets.names import ScaleNames
from haulboard.desk.tracking.keeping import SECONDS_LOCKED, Shifts, kept_since
from haulboard.desk.tracking.reconciling import TRACKER, Reconciling
from haulboard.desk.tracking.sent import Boards
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.model.workday import DAY, HOUR, MINUTE
from haulboard.engine.tracking.fences import fences_of
from haulboard.engine.tracking.fixes import Fix, Sighting, is_on_earth
from haulboard.engine.tracking.progress import sighting_of
from haulboard.engine.tracking.stays import Track

# By truck.
Fixes = Mapping[str, Sequence[Fix]]
# A stay is read with the fixes that lead up to it.
_LEAD_IN = 30 * MINUTE
# A fix bears on no report that is further from it than this.
_REACH = 36 * HOUR
# As much as is written under one lock.
_FIXES_AT_ONCE, _TRUCKS_AT_ONCE = 5_000, 100


@dataclass
class Taken:
    """What became of some fixes. Each is counted once."""

    new: int = 0
    known: int = 0
    off_shift: int = 0
    wrong_date: int = 0
    # At 0, 0, or off the globe.
    nowhere: int = 0
    reports: list[Report] = field(default_factory=list)
    taken_back: list[Report] = field(default_factory=list)


@dataclass
class _Outcome:
    """What one truck's fixes change."""

    truck: str
    fixes: list[Fix]
    known: int
    amendments: list[Amendment] = field(default_factory=list)
    sighting: Sighting | None = None
    # Fixes from after a shift that no trip needs any more.
    spent: list[Fix] = field(default_factory=list)


def take_fixes(desk: Desk, fixes: Fixes) -> Taken:
    """Store them, and bring the log in step. To send a fix again changes nothing."""
    taken, hours = Taken(), Shifts(desk.snapshot().yard)
    by_day: defaultdict[date, dict[str, list[Fix]]] = defaultdict(dict)
    for truck, theirs in fixes.items():
        for fix in _usable(truck, theirs, hours, desk.now(), taken):
            by_day[fix.at.date()].setdefault(truck, []).append(fix)
    batches = [batch for day in sorted(by_day) for batch in _batches(by_day[day])]
    for batch in batches:
        while batch:
            batch = _Batch(desk, hours).take(batch, taken)
        time.sleep(SECONDS_LOCKED if len(batches) > 3 else 0)
    return taken


def _usable(
    truck: str, fixes: Iterable[Fix], hours: Shifts, now: datetime, taken: Taken
) -> Iterator[Fix]:
    oldest, last = kept_since(hours.yard, now), None
    for fix in sorted(fixes):
        if not is_on_earth(fix):
            taken.nowhere += 1
        elif not oldest < fix.at <= now + FAST_CLOCK:
            taken.wrong_date += 1
        elif not (hours.is_on(truck, fix.at) or hours.is_overtime(truck, fix.at)):
            taken.off_shift += 1
        elif fix.at == last:
            taken.known += 1
        else:
            last = fix.at
            yield fix


def _batches(fixes: Mapping[str, list[Fix]]) -> Iterator[Fixes]:
    batch: dict[str, list[Fix]] = {}
    size = 0
    for truck, theirs in fixes.items():
        batch[truck], size = theirs, size + len(theirs)
        if size >= _FIXES_AT_ONCE or len(batch) >= _TRUCKS_AT_ONCE:
            yield batch
            batch, size = {}, 0
    if batch:
        yield batch


def _last_arrival(entries: Sequence[Entry], before: datetime) -> datetime | None:
    arrivals = (a for a in log.standing_reports(entries) if a.event is Event.ARRIVE)
    return max((a.at for a in arrivals if not a.assumed and a.at <= before), default=None)


class _Batch:
    """Some trucks' fixes of one day, against one snapshot."""

    def __init__(self, desk: Desk, hours: Shifts) -> None:
        desk.write_down_assumed()
        self.desk, self.snapshot = desk, desk.snapshot()
        self.hours = hours if hours.yard is self.snapshot.yard else Shifts(self.snapshot.yard)
        self.boards = Boards(self.snapshot, desk.store.reading)
        self._todays: defaultdict[str | None, list[Entry]] = defaultdict(list)
        for entry in self.snapshot.entries:
            self._todays[entry.truck].append(entry)

    def take(self, fixes: Fixes, taken: Taken) -> Fixes:
        """Return those of the trucks that were reported on meanwhile, to be read again."""
        known = [truck for truck in fixes if truck in self.snapshot.yard.group_of]
        outcomes = [self._outcome(truck, fixes[truck]) for truck in known]
        with self.desk.writing() as (connection, current):
            again = self._changed_since(connection, current, known)
            outcomes = [each for each in outcomes if each.truck not in again]
            self._write(connection, outcomes)
        for each in outcomes:
            taken.new, taken.known = taken.new + len(each.fixes), taken.known + each.known
            taken.off_shift += len(fixes[each.truck]) - len(each.fixes) - each.known
            for amendment in each.amendments:
                taken.reports += [report for report in amendment.add if report.tracked]
                gone = () if amendment.add else (entry.report for entry in amendment.void)
                taken.taken_back += [report for report in gone if report and report.tracked]
        return {truck: fixes[truck] for truck in again}

    def _changed_since(
        self, connection: Connection, current: Snapshot, trucks: list[str]
    ) -> list[str]:
        then = self.snapshot
        if current.yard_version != then.yard_version:
            return trucks
        heard = {each.truck for each in log.entries_after(connection, then.last_entry)}
        return [
            a for a in trucks if a in heard or current.sightings.get(a) != then.sightings.get(a)
        ]

    def _write(self, connection: Connection, outcomes: list[_Outcome]) -> None:
        for each in outcomes:
            if each.spent:
                start = self.hours.last_end(each.truck, each.spent[-1].at)
                positions.forget_fixes(connection, each.truck, start, each.spent[-1].at)
            for amendment in each.amendments:
                is_real = any(a.tracked for a in (*amendment.add, *_reports(amendment.void)))
                kind = ActionKind.FEED if is_real else ActionKind.ASSUMED
                write(self.desk, connection, amendment, kind, by=TRACKER)
        positions.add_fixes(connection, {each.truck: each.fixes for each in outcomes})
        positions.save_sightings(connection, {a.truck: a.sighting for a in outcomes if a.sighting})

    def _story(self, truck: str, earliest: datetime) -> tuple[list[Entry], datetime, datetime]:
        """Its entries, from when they are open to change, and from when its fixes are needed."""
        snapshot, entries = self.snapshot, self._todays[truck]
        seen, today = snapshot.sightings.get(truck), snapshot.day.today
        settled = seen.settled if seen and seen.at < earliest else None
        starts = [settled, _last_arrival(entries, earliest - _LEAD_IN)]
        if max(filter(None, starts), default=earliest - _REACH) < today.start:
            with self.desk.store.reading() as connection:
                earlier = log.entries_of_truck(connection, truck, earliest - 2 * _REACH, today.end)
            entries = sorted({*entries, *earlier}, key=lambda each: each.id)
            starts[1] = _last_arrival(entries, earliest - _LEAD_IN)
        oldest = max(earliest - _REACH, kept_since(snapshot.yard, snapshot.now) + HOUR)
        start = max(filter(None, [*starts, min(oldest, earliest - _LEAD_IN)]))
        return entries, start, start if start == settled else start - _LEAD_IN

    def _outcome(self, truck: str, fixes: Sequence[Fix]) -> _Outcome:
        now, end = self.snapshot.now, fixes[-1].at + DAY
        entries, start, first = self._story(truck, fixes[0].at)
        with self.desk.store.reading() as connection:
            stored = positions.fixes_of(connection, truck, first, end + DAY / 2)
        times = {each.at for each in stored}
        new = [each for each in fixes if each.at not in times]
        outcome = _Outcome(truck, new, len(fixes) - len(new))
        track = Track.of(fences_of(self.snapshot.yard), truck, (*stored, *new))
        # A clock that runs fast must not put a report in the future.
        track = track if track.fixes[-1].at <= now else _until(track, now)
        if not track.fixes:
            return outcome
        was = self.snapshot.sightings.get(truck)
        earlier = was if was and was.at < fixes[0].at else None
        reconciling = Reconciling(track, entries, (start, end), self.boards, self.hours)
        outcome.amendments = reconciling.changes(self._ticketed_landing)
        trip = reconciling.trips[-1]
        is_at_work = not (trip.is_waiting or self.hours.is_overtime(truck, trip.since))
        is_at_work &= bool(trip.sent or trip.landing)
        last = max(fixes[-1].at, track.fixes[-1].at)
        followed = self.hours.last_end(truck, last) if is_at_work else last
        spent = {
            a for a in (*stored, *new) if a.at <= followed and not self.hours.is_on(truck, a.at)
        }
        outcome.fixes = [each for each in new if each not in spent]
        outcome.spent = [each for each in stored if each in spent]
        if track.fixes[-1] not in spent and not (was and was.at > end):
            seen = sighting_of(track, trip)
            settled = earlier.settled if earlier else None
            outcome.sighting = replace(seen, settled=seen.settled or settled)
        return outcome

    @cached_property
    def _scale_names(self) -> ScaleNames:
        return ScaleNames(self.snapshot, ())

    def _ticketed_landing(self, arrival: Entry) -> str | None:
        with self.desk.store.reading() as connection:
            ticket = Load(arrival).ticket(connection)
        return self._scale_names.landing(ticket.landing) if ticket else None


def _reports(entries: Iterable[Entry]) -> list[Report]:
    return [each.report for each in entries if each.report]


def _until(track: Track, now: datetime) -> Track:
    """With the first of the fixes that lie ahead taken to be of now."""
    past = [each for each in track.fixes if each.at < now]
    ahead = [each._replace(at=now) for each in track.fixes if each.at >= now]
    return Track.of(track.fences, track.truck, [*past, ahead[0]])
