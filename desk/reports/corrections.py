"""Undo, redo, edit and void. Each is a new entry: the log forgets nothing."""

from dataclasses import dataclass, replace
from datetime import date, datetime

from sqlalchemy import Connection

from haulboard.db import log
from haulboard.db.log import Action, ActionKind, Entry
from haulboard.desk.assuming import THE_BOARD
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.reports.amending import Amendment, through, write
from haulboard.desk.reports.answers import Answer
from haulboard.desk.reports.drafting import Drafting
from haulboard.desk.reports.editing import edited_request
from haulboard.desk.reports.retracting import check_with_assumptions
from haulboard.desk.reports.words import WORDS
from haulboard.desk.tickets.typed_later import follow_correction
from haulboard.engine.board.assumed import has_unseen_mills
from haulboard.engine.day.reports import Event, Report, describe
from haulboard.engine.model.workday import work_day
from haulboard.engine.refusal import Refusal

_MOST_NAMED = 3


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
    if has_unseen_mills(desk.yard):
        desk.write_down_assumed()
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
    real = [each for each in reports if each and (each.ticket or not each.assumed)]
    named = real if real and has_unseen_mills(snapshot.yard) else filter(None, reports)
    shown = [describe(each, snapshot.yard, snapshot.now) for each in named]
    more = f"; and {len(shown) - _MOST_NAMED} more" if len(shown) > _MOST_NAMED else ""
    return "; ".join(shown[:_MOST_NAMED]) + more + "."


def void(desk: Desk, number: int) -> Answer:
    with desk.writing() as (connection, snapshot):
        entry, report = _standing_entry(connection, number)
        check_with_assumptions(desk, connection, snapshot, amendment := Amendment(void=[entry]))
        follow_correction(connection, snapshot, amendment, entry)
        action = write(desk, connection, amendment)
    desk.own_actions.add(action)
    return Answer(f"Voided: {_sentence(snapshot, [report])}")


def edit(desk: Desk, number: int, words: str, offered: str = "") -> Answer:
    """Replace a report by one typed as on the board. It keeps what the words do not mention."""
    with desk.writing() as (connection, snapshot):
        entry, old = _standing_entry(connection, number)
        if old.event not in WORDS or old.event is Event.CLEAR:
            raise Refusal("That report can't be edited, only voided.")
        request = edited_request(old, words, snapshot.yard, offered)
        (draft,) = Drafting(snapshot, through(connection)).drafts([request], entry)
        new = draft.report
        # An assumption stays so until someone gives its time.
        new = replace(new, assumed=old.assumed and new.at == old.at)
        if new == old:
            raise Refusal("That is what the report already says.")
        amendment = Amendment([new, *draft.amendment.add[1:]], draft.amendment.void)
        follow_correction(connection, snapshot, amendment, entry)
        action = write(desk, connection, amendment)
    desk.own_actions.add(action)
    return Answer(f"Corrected: {_sentence(snapshot, [new])}", tuple(d.text for d in draft.doubts))


def _stacks(connection: Connection) -> tuple[list[Action], list[Action]]:
    """The actions that undo can take back, and the undos that redo can, each as last done."""
    done: dict[int, Action] = {}
    undone: dict[int, Action] = {}
    for action in log.latest_actions(connection):
        original = action.reverts or action.id
        if action.kind == ActionKind.UNDO:
            done.pop(original, None)
            undone[original] = action
        else:
            done[original] = action
            undone.pop(original, None)
    return list(done.values()), list(undone.values())


def _own(desk: Desk, snapshot: Snapshot, actions: list[Action]) -> list[Action]:
    """Those that this user made by hand in this working day."""
    return [
        action
        for action in actions
        if action.recorded_by == desk.by
        and action.kind != ActionKind.FEED
        and snapshot.day.today.holds(action.recorded_at)
    ]


def _at_this_desk(desk: Desk, actions: list[Action]) -> list[Action]:
    return [action for action in actions if action.id in desk.own_actions]


def _revert(
    desk: Desk, connection: Connection, snapshot: Snapshot, last: Action, kind: ActionKind
) -> str:
    action = last.reverts or last.id
    made = log.entries_of_action(connection, action)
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
            if not should_stand and void_now[target.id].recorded_by == THE_BOARD:
                continue
            raise Refusal(f"That report has been corrected since. Use the log to {kind} it.")
        (amendment.restore if should_stand else amendment.void).append(target)
    check_with_assumptions(desk, connection, snapshot, amendment)
    desk.own_actions.add(write(desk, connection, amendment, kind, reverts=action))
    added: list[Report | None] = [entry.report for entry in made if entry.report]
    if not added:
        voided = [by_id[entry.target].report for entry in made if entry.target]
        return f"the voiding of {_sentence(snapshot, voided)}"
    is_edit = any(entry.report and entry.report.order != entry.id for entry in made)
    return ("the edit to " if is_edit else "") + _sentence(snapshot, added)


def undo(desk: Desk, *, only_own: bool = False) -> Answer:
    """Take back the last report: this desk's, if it has one that still stands."""
    with desk.writing() as (connection, snapshot):
        done, _ = _stacks(connection)
        if only_own:
            done = _own(desk, snapshot, done)
        if not done:
            raise Refusal(f"There is nothing{' of yours from today' * only_own} to undo.")
        last = (_at_this_desk(desk, done) or done)[-1]
        return Answer(f"Undone: {_revert(desk, connection, snapshot, last, ActionKind.UNDO)}")


def redo(desk: Desk, *, only_own: bool = False) -> Answer:
    """Put back what the last undo took, unless a new report has been made since."""
    with desk.writing() as (connection, snapshot):
        done, undone = _stacks(connection)
        if only_own:
            done, undone = _own(desk, snapshot, done), _own(desk, snapshot, undone)
        if here := _at_this_desk(desk, undone):
            done, undone = _at_this_desk(desk, done), here
        if not undone or any((each.reverts or each.id) > undone[-1].id for each in done):
            raise Refusal("There is nothing to redo.")
        return Answer(f"Redone: {_revert(desk, connection, snapshot, undone[-1], ActionKind.REDO)}")


def undo_own(desk: Desk) -> Answer:
    """The board's undo, which touches nobody else's report and no earlier day's."""
    return undo(desk, only_own=True)


def redo_own(desk: Desk) -> Answer:
    return redo(desk, only_own=True)
