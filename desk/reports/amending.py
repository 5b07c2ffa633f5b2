"""One change to the log, checked as a whole: nothing in it may make a report impossible."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from sqlalchemy import Connection

from haulboard.db import log
from haulboard.db.log import ActionKind, Entry
from haulboard.desk.desk import Desk, Snapshot
from haulboard.engine.day.reports import Report, describe
from haulboard.engine.day.so_far import Conflict, follow_reports
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard.workday import clock, day_of


class Impossible(Refusal):
    def __init__(self, message: str, report: Report) -> None:
        super().__init__(message)
        self.report = report


@dataclass
class Amendment:
    """A report with an `order` is an edit, and keeps that place among reports of the same time."""

    add: list[Report] = field(default_factory=list)
    void: list[Entry] = field(default_factory=list)
    restore: list[Entry] = field(default_factory=list)


def _subject(report: Report) -> tuple[str | None, str | None]:
    return report.truck, None if report.truck else report.place


def check(connection: Connection, snapshot: Snapshot, amendment: Amendment) -> list[Report]:
    """Refuse what can't have happened. Return the added reports, with their places in the log."""
    yard, today = snapshot.yard, snapshot.day.today
    added = [
        replace(report, order=report.order or snapshot.last_entry + 1 + index)
        for index, report in enumerate(amendment.add)
    ]
    voided = [entry.report for entry in amendment.void if entry.report]
    gained = added + [entry.report for entry in amendment.restore if entry.report]
    earliest = min(report.at for report in voided + gained)
    reports: Sequence[Report] = snapshot.reports
    if earliest < today.start:
        reports = log.reports_between(connection, yard, day_of(yard, earliest).start)
    subjects = {_subject(report) for report in voided + gained}
    before = [report for report in reports if _subject(report) in subjects]
    after = [report for report in before if report not in voided] + gained
    known = {conflict.report for conflict in follow_reports(yard, today, before).conflicts}
    for conflict in follow_reports(yard, today, after).conflicts:
        if conflict.report not in known:
            raise Impossible(
                _explain(snapshot, conflict, conflict.report in gained), conflict.report
            )
    return added


def _explain(snapshot: Snapshot, conflict: Conflict, is_new: bool) -> str:
    yard, report, now = snapshot.yard, conflict.report, snapshot.now
    if not is_new:
        return f'That clashes with a later report, "{describe(report, yard, now)}".'
    if (now - report.at).total_seconds() < 60:
        return f"{conflict.reason}."
    return f"At {clock(yard, report.at, now)}, {conflict.reason}."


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
