"""One change to the log, checked as a whole: nothing in it may make a report impossible."""

from collections import deque
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property

from sqlalchemy import Connection

from haulboard.db import log
from haulboard.db.log import ActionKind, Entry
from haulboard.desk.desk import Desk, Snapshot
from haulboard.engine.day.reports import Report, Subject, describe
from haulboard.engine.day.so_far import IN_TIME_ORDER, DaySoFar, follow, follow_reports
from haulboard.engine.model.workday import MINUTE, clock, day_of
from haulboard.engine.refusal import Refusal

# Gives a connection for one short read.
Reading = Callable[[], AbstractContextManager[Connection]]


class Impossible(Refusal):
    """`report` can't be true. `cause` is the new report that is to blame, which may be itself."""

    def __init__(self, message: str, report: Report, cause: Report | None) -> None:
        super().__init__(message)
        self.report = report
        self.cause = cause


@dataclass(slots=True)
class Amendment:
    """A report with an `order` is an edit, and keeps that place among reports of the same time."""

    add: list[Report] = field(default_factory=list)
    void: list[Entry] = field(default_factory=list)
    restore: list[Entry] = field(default_factory=list)


def through(connection: Connection) -> Reading:
    return lambda: nullcontext(connection)


class Replay:
    """The log played forward once, so that each new report meets the day as it was then."""

    def __init__(
        self,
        snapshot: Snapshot,
        reading: Reading,
        new: Sequence[Report],
        void: Sequence[Report],
        moved: Sequence[Report] = (),
    ) -> None:
        """The `moved` are void assumptions that come back at other times."""
        self._snapshot = snapshot
        self._last_added: dict[Subject, Report] = {}
        self._waiting: deque[Report] = deque()
        # The reports that stood before, as far back as the new ones reach.
        self.before = snapshot.reports
        earliest = min(report.at for report in (*new, *void, *moved))
        if earliest < snapshot.day.today.start:
            self.before = self._history(reading, [*new, *void, *moved])
        elif not void and snapshot.day.ends_by(earliest):
            self.day = snapshot.day.copy()
            return
        self.day, gone = DaySoFar(snapshot.day.today), set(void)
        standing = (each for each in self.before if each not in gone)
        self._waiting.extend(sorted([*standing, *moved], key=IN_TIME_ORDER))

    def _history(self, reading: Reading, changed: list[Report]) -> list[Report]:
        yard, today = self._snapshot.yard, self._snapshot.day.today
        since = {report.subject: today.start for report in changed}
        for report in changed:
            since[report.subject] = min(since[report.subject], report.at)
        reports = [report for report in self._snapshot.reports if report.subject not in since]
        for subject, moment in since.items():
            with reading() as connection:
                reports += log.reports_about(connection, yard, subject, day_of(yard, moment).start)
        return reports

    @cached_property
    def _impossible_before(self) -> set[Report]:
        before = follow_reports(self._snapshot.yard, self.day.today, self.before)
        return {conflict.report for conflict in before.conflicts}

    def play_up_to(self, new: Report | None = None) -> None:
        """Play the old reports that come before a new one, or all that are left."""
        yard, waiting = self._snapshot.yard, self._waiting
        while waiting and (new is None or IN_TIME_ORDER(waiting[0]) <= IN_TIME_ORDER(new)):
            old = waiting.popleft()
            if follow(yard, self.day, old) and old not in self._impossible_before:
                later = describe(old, yard, self._snapshot.now)
                cause = self._last_added.get(old.subject)
                raise Impossible(f'That clashes with a later report, "{later}".', old, cause)

    def add(self, report: Report) -> None:
        self.play_up_to(report)
        yard, now = self._snapshot.yard, self._snapshot.now
        self._last_added[report.subject] = report
        if reason := follow(yard, self.day, report):
            then = "" if now - report.at < MINUTE else f"At {clock(yard, report.at, now)}, "
            raise Impossible(f"{then}{reason}.", report, report)


def check(connection: Connection, snapshot: Snapshot, amendment: Amendment) -> list[Report]:
    """Refuse what can't have happened. Return the added reports, with their places in the log."""
    added = [
        replace(report, order=report.order or order)
        for order, report in enumerate(amendment.add, snapshot.last_entry + 1)
    ]
    voided = [entry.report for entry in amendment.void if entry.report]
    gained = added + [entry.report for entry in amendment.restore if entry.report]
    replay = Replay(snapshot, through(connection), gained, voided)
    for report in sorted(gained, key=IN_TIME_ORDER):
        replay.add(report)
    replay.play_up_to()
    return added


def write(
    desk: Desk,
    connection: Connection,
    amendment: Amendment,
    kind: ActionKind = ActionKind.REPORT,
    reverts: int | None = None,
    uid: str | None = None,
    by: str | None = None,
) -> int:
    """Append it as one action, and return the action."""
    action = log.add_action(connection, kind, desk.now(), by or desk.by, reverts)
    for report in amendment.add:
        log.add_report(connection, action, report, uid, is_edit=report.order > 0)
    for entry in amendment.void:
        log.add_correction(connection, action, entry, voids=True)
    for entry in amendment.restore:
        log.add_correction(connection, action, entry, voids=False)
    return action
