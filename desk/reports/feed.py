"""Recording a feed's lines, all or none. The work is done before the store is locked."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

from sqlalchemy import Connection

from haulboard.db import log, staging
from haulboard.db.store import StoreTrouble, stored_format
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.reports.amending import Reading, through
from haulboard.desk.reports.drafting import Draft, Drafting
from haulboard.desk.reports.feed_ids import FAST_CLOCK, new_lines
from haulboard.desk.reports.json_lines import Line, Takers, line_as_json, parse_lines
from haulboard.engine.day.doubts import Kind
from haulboard.engine.refusal import Refusal

__all__ = ["line_as_json", "record"]

_MOST_WARNINGS_OF_A_KIND = 10
# With more entries made meanwhile than this, it starts again rather than read them under the lock.
_MOST_MEANWHILE = 2_000


class Recorded(NamedTuple):
    """How many lines were new, how many were already known, and what was doubted."""

    new: int
    known: int
    warnings: tuple[str, ...] = ()


def record(desk: Desk, data: bytes, takers: Takers | None = None) -> Recorded:
    lines = parse_lines(data, takers or {})
    while True:
        with desk.writing() as (_, snapshot):
            pass
        fresh = new_lines(desk.store.reading, snapshot.yard, snapshot.now, lines)
        drafts = _drafts(snapshot, desk.store.reading, fresh)
        batch = _Batch(desk, snapshot, fresh, drafts)
        staged = [
            (line.uid, draft.amendment.add, draft.amendment.void)
            for line, draft in zip(fresh, drafts, strict=True)
            if draft.amendment.add
        ]
        if not staged or staging.add_all(desk.store, staged, snapshot.now, desk.by, batch.holds):
            return Recorded(len(staged), len(lines) - len(staged), _warnings(fresh, drafts))


def _drafts(snapshot: Snapshot, reading: Reading, lines: list[Line]) -> list[Draft]:
    drafting = Drafting(snapshot, reading, FAST_CLOCK)
    try:
        return drafting.drafts([line.request for line in lines]) if lines else []
    except StoreTrouble:
        raise
    except Refusal as refusal:
        raise Refusal(f"line {lines[drafting.at_fault].number}: {refusal}") from None


@dataclass
class _Batch:
    """Lines that were checked against a snapshot, while other terminals went on reporting."""

    desk: Desk
    snapshot: Snapshot
    lines: list[Line]
    drafts: list[Draft]

    def holds(self, connection: Connection) -> bool:
        """Only the lines about a truck or a place that was reported on meanwhile are read again."""
        then = self.snapshot
        if stored_format(connection) != self.desk.store.format:
            return False
        if log.last_entry_id(connection) - then.last_entry > _MOST_MEANWHILE:
            return False
        current = self.desk.snapshot(connection)
        if current.yard_version != then.yard_version or current.assumed:
            return False
        if not (made := log.entries_after(connection, then.last_entry)):
            return True
        uids = {entry.uid for entry in made if entry.uid}
        if any(line.uid in uids for line in self.lines):
            return False
        touched = log.entries_with_corrections(connection, [e.target or e.id for e in made])
        subjects = {entry.report.subject for entry in touched if entry.report}
        again = [i for i, draft in enumerate(self.drafts) if draft.report.subject in subjects]
        lines = [_at_its_time(self.lines[index], self.drafts[index]) for index in again]
        redone = _drafts(current, through(connection), lines)
        return [each.amendment for each in redone] == [self.drafts[i].amendment for i in again]


def _at_its_time(line: Line, draft: Draft) -> Line:
    return replace(line, request=replace(line.request, at=draft.report.at.isoformat()))


def _warnings(lines: list[Line], drafts: list[Draft]) -> tuple[str, ...]:
    """A year's history doubts every date, so only the first of each kind are spelled out."""
    counts, warnings = Counter[Kind](), []
    for line, draft in zip(lines, drafts, strict=True):
        for doubt in draft.doubts:
            counts[doubt.kind] += 1
            if counts[doubt.kind] <= _MOST_WARNINGS_OF_A_KIND:
                warnings.append(f"line {line.number}: {doubt.text}")
    more = counts.total() - len(warnings)
    return (*warnings, f"And {more:,} more like these.") if more else tuple(warnings)
