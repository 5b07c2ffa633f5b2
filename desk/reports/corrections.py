"""Undo, redo, edit and void. Each is a new entry: the log forgets nothing."""

from dataclasses import dataclass, replace
from datetime import date, datetime

from sqlalchemy import Connection

from haulboard.db import log
from haulboard.db.log import ActionKind, Entry
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.reports.amending import Amendment, check, write
from haulboard.desk.reports.answers import Answer
from haulboard.desk.reports.requests import Resolver
from haulboard.desk.reports.words import parse_words
from haulboard.engine.day.reports import Event, Report, describe
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard.workday import work_day


@dataclass(frozen=True)
class LogLine:
    """A report as the log shows it. `number` is what `edit` and `void` take."""

    number: int
    uid: str
    report: Report
    text: str
    recorded_at: datetime
    recorded_by: str
    edited: bool
    voided_at: datetime | None
    voided_by: str | None


def day_log(desk: Desk, day: date | None = None) -> list[LogLine]:
    """A working day's reports in the order in which things happened, void ones included."""
    with desk.store.reading() as connection:
        snapshot = desk.snapshot(connection)
        yard, entries, wanted = snapshot.yard, snapshot.entries, snapshot.day.today
        if day not in (None, wanted.date):
            wanted = work_day(yard, day or wanted.date)
            entries = log.entries_between(connection, yard, wanted.start, wanted.end)
    void = log.voided(entries)
    lines = [
        LogLine(
            entry.id,
            str(entry.uid),
            entry.report,
            describe(entry.report, yard, entry.at),
            entry.recorded_at,
            entry.recorded_by,
            edited=entry.report.order != entry.id,
            voided_at=void[entry.id].recorded_at if entry.id in void else None,
            voided_by=void[entry.id].recorded_by if entry.id in void else None,
        )
        for entry in entries
        if entry.report and wanted.holds(entry.at)
    ]
    return sorted(lines, key=lambda line: (line.report.at, line.report.order))


def _standing_entry(connection: Connection, number: int) -> tuple[Entry, Report]:
    found = log.entries_with_corrections(connection, [number]) if 0 < number < 2**62 else []
    if not found or found[0].report is None:
        raise Refusal(f"There is no report number {number}.")
    if log.voided(found):
        raise Refusal(f"Report {number} is already void.")
    return found[0], found[0].report


def _sentence(snapshot: Snapshot, reports: list[Report | None]) -> str:
    return "; ".join(describe(each, snapshot.yard, snapshot.now) for each in reports if each) + "."


def void(desk: Desk, number: int) -> Answer:
    with desk.store.writing() as connection:
        snapshot = desk.snapshot(connection)
        entry, report = _standing_entry(connection, number)
        check(connection, snapshot, amendment := Amendment(void=[entry]))
        action = write(desk, connection, amendment)
    desk.own_actions.add(action)
    return Answer(f"Voided: {_sentence(snapshot, [report])}")


def edit(desk: Desk, number: int, words: str) -> Answer:
    """Replace a report by one typed as on the board. With no time given, it keeps its own."""
    with desk.store.writing() as connection:
        snapshot = desk.snapshot(connection)
        entry, old = _standing_entry(connection, number)
        request = parse_words(old.event, words, snapshot.yard)
        request = replace(
            request, truck=request.truck or old.truck, at=request.at or old.at.isoformat()
        )
        if old.event is Event.DEPART:
            request = replace(request, place=request.place or old.place)
        new = replace(Resolver(snapshot).report(request), order=old.order)
        if old.event is Event.DEPART:
            same_trip = (new.truck, new.place) == (old.truck, old.place)
            new = replace(new, time=old.time if same_trip else None)
        if old.event is Event.ARRIVE:
            new = replace(new, place=None)
        if new == old:
            raise Refusal("That is what the report already says.")
        check(connection, snapshot, amendment := Amendment(add=[new], void=[entry]))
        action = write(desk, connection, amendment)
    desk.own_actions.add(action)
    return Answer(f"Corrected: {_sentence(snapshot, [new])}")


def _stacks(connection: Connection) -> tuple[list[int], list[tuple[int, int]]]:
    """The actions that undo can take back, and the (undo, action) pairs that redo can."""
    done: dict[int, None] = {}
    undone: dict[int, int] = {}
    for action, kind, reverts in log.undo_history(connection):
        if kind == ActionKind.ASSUMED:
            continue
        if kind == ActionKind.UNDO and reverts:
            done.pop(reverts, None)
            undone[reverts] = action
        else:
            done[reverts or action] = None
            undone.pop(reverts or action, None)
    return list(done), [(undo, action) for action, undo in undone.items()]


def _revert(desk: Desk, connection: Connection, action: int, kind: ActionKind) -> tuple[int, str]:
    snapshot, made = desk.snapshot(connection), log.entries_of_action(connection, action)
    touched = log.entries_with_corrections(connection, [each.target or each.id for each in made])
    void_now, by_id, amendment = (
        log.voided(touched),
        {each.id: each for each in touched},
        Amendment(),
    )
    for entry in made:
        target = by_id[entry.target or entry.id]
        should_stand = entry.voids == (kind is ActionKind.UNDO)
        if should_stand != (target.id in void_now):
            raise Refusal(f"That report has been corrected since. Use the log to {kind} it.")
        (amendment.restore if should_stand else amendment.void).append(target)
    check(connection, snapshot, amendment)
    added: list[Report | None] = [entry.report for entry in made if entry.report]
    if len(added) == len(made):
        what = _sentence(snapshot, added)
    else:
        reports = added or [by_id[entry.target].report for entry in made if entry.target]
        what = f"the {'edit to' if added else 'voiding of'} {_sentence(snapshot, reports)}"
    return write(desk, connection, amendment, kind, reverts=action), what


def undo(desk: Desk) -> Answer:
    """Take back the last report: this desk's own, if it has one that still stands."""
    with desk.store.writing() as connection:
        done, _ = _stacks(connection)
        done = [action for action in done if action in desk.own_actions] or done
        if not done:
            raise Refusal("There is nothing to undo.")
        action, what = _revert(desk, connection, done[-1], ActionKind.UNDO)
    desk.own_actions.add(action)
    return Answer(f"Undone: {what}")


def redo(desk: Desk) -> Answer:
    """Put back what the last undo took, unless a new report has been made since."""
    with desk.store.writing() as connection:
        done, undone = _stacks(connection)
        if own := [pair for pair in undone if pair[0] in desk.own_actions]:
            done, undone = [action for action in done if action in desk.own_actions], own
        if not undone or undone[-1][0] < max(done, default=0):
            raise Refusal("There is nothing to redo.")
        _, what = _revert(desk, connection, undone[-1][1], ActionKind.REDO)
    return Answer(f"Redone: {what}")
