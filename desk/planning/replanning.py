"""Re-planning: store, snapshot, engine, store. No lock is held while the solver works."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

from haulboard.db import log, revisions
from haulboard.db.revisions import Revision
from haulboard.desk.board.departures import changes_to_carry
from haulboard.desk.board.lateness import due_out_to_carry, not_gone
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.planning.solver import Solver
from haulboard.desk.tracking.keeping import forget_old_positions
from haulboard.desk.week.ahead import days_to_plan_first, looking_ahead, snapshot_for
from haulboard.engine.board import due
from haulboard.engine.board.figures import as_plan
from haulboard.engine.board.standing import Published, Standing
from haulboard.engine.day.reports import Event
from haulboard.engine.model.plan import Plan
from haulboard.engine.planning.task import Task
from haulboard.engine.refusal import Refusal

_LASTING = (
    *(Event.DOWN, Event.UP, Event.CLOSE, Event.OPEN, Event.CANCEL),
    *(Event.STOP, Event.START, Event.PIN, Event.UNPIN, Event.DECLINE),
)


def _entries_since(snapshot: Snapshot, revision: Revision) -> list[log.Entry]:
    return [entry for entry in snapshot.entries if entry.id > revision.last_entry]


def _bears_on_later_days(entry: log.Entry) -> bool:
    """Stock and orders need no mention here: the week's plan sees for itself if they moved."""
    return entry.report is None or entry.report.event in _LASTING


def _has_news(snapshot: Snapshot, revision: Revision) -> bool:
    if revision.yard_version != snapshot.yard_version:
        return True
    if revision.plan.interrupted or revision.is_behind:
        return True
    since, starts = _entries_since(snapshot, revision), snapshot.day.today.start
    if any(_bears_on_later_days(entry) for entry in since if entry.at < starts):
        return True
    if any(entry.report and entry.report.truck in revision.plan.left_out for entry in since):
        return True
    if _is_corrected(snapshot, revision):
        return True
    reports = [
        each for each in snapshot.reports if each.order <= revision.last_entry or each.at >= starts
    ]
    return due.has_news(snapshot.yard, snapshot.day, reports, revision)


def _is_corrected(snapshot: Snapshot, revision: Revision) -> bool:
    """Whether a report that the plan rests on has since been changed or taken back."""
    since = _entries_since(snapshot, revision)
    return any(entry.target and entry.target <= revision.last_entry for entry in since)


def why_due(snapshot: Snapshot, standing: Standing | None = None) -> str | None:
    """Why a re-plan should run now without being asked for, if it should.

    Given the `standing` board, a departure that is about to be lost counts too.
    """
    revision, yard = snapshot.todays_revision, snapshot.yard
    if revision is None:
        return "a new day"
    if revision.yard_version != snapshot.yard_version:
        return "the yard changed"
    if revision.is_behind:
        return "a disruption"
    if snapshot.seen_at:
        return "a disruption" if _has_news(snapshot, revision) else None
    if _is_corrected(snapshot, revision):
        return "a correction"
    if due.has_changed_course(yard, snapshot.reports, revision):
        return "a change of course"
    if due.is_due_for_a_delay(yard, snapshot.day, snapshot.now, revision):
        return "a delay"
    since = [entry.report for entry in _entries_since(snapshot, revision) if entry.report]
    return due.why_due(yard, snapshot.now, revision, since, standing)


def task_for(snapshot: Snapshot, *, exact: bool = False) -> Task:
    revision, published = snapshot.todays_revision, snapshot.revision
    if published and not (revision or snapshot.yard.overnight):
        published = None
    doubted = not_gone(snapshot) if revision else {}
    return Task(
        yard=snapshot.yard,
        day=snapshot.day,
        now=snapshot.now,
        published=published
        and Published(published.plan, published.planned_at, published.last_entry),
        new_facts=exact or revision is None or bool(doubted) or _has_news(snapshot, revision),
        exact=exact,
        ledger=snapshot.ledger,
        not_gone=doubted,
    )


def _brought_up_to_date(plan: Plan, solved: Snapshot, current: Snapshot) -> Plan:
    """The plan, mended for whatever was reported while it was being solved."""
    if (current.last_entry, current.yard_version) == (solved.last_entry, solved.yard_version):
        return plan
    draft = _revision(plan, solved, replace(current, last_entry=solved.last_entry))
    standing = replace(current, now=solved.now, revision=draft).standing()
    return replace(
        as_plan(standing.situation, standing.runs),
        expected=plan.expected,
        bottleneck=plan.bottleneck,
        week=plan.week,
        interrupted=plan.interrupted,
    )


def replan(
    desk: Desk,
    *,
    date: date | None = None,
    if_due: bool = False,
    for_stand_ins: bool = True,
    seconds: float | None = None,
    exact: bool = False,
    solver: Solver | None = None,
    progress: Callable[[str], None] | None = None,
    abandoned: Callable[[], bool] = lambda: False,
) -> Revision | None:
    """Re-solve the rest of the day and publish it. None if that was not due, or is no longer.

    Given a later `date`, it is that day's board, and today's stays as it is.
    To give up from another thread, make `abandoned` true and stop the `solver`.
    """
    if desk.view_only:
        raise Refusal("This board is view-only.")
    solver = solver or Solver(eager=False)
    # Something re-plans in every office, even one that has stopped taking positions in.
    forget_old_positions(desk)
    # A later day starts from the stock that the days before it leave.
    for earlier in days_to_plan_first(desk, date):
        replan(desk, date=earlier, seconds=seconds and seconds / 3, solver=solver)
        seconds = seconds and seconds * 2 / 3
    # A hard limit leaves no time to solve again.
    for last_try in (True,) if seconds else (False, False, True):
        desk.write_down_assumed()
        solved = snapshot_for(desk, date)
        if if_due and not why_due(solved, solved.standing() if for_stand_ins else None):
            return None
        task = task_for(solved, exact=exact)
        plan = solver.solve(task, seconds, progress)
        if plan.interrupted and plan.week is None:
            plan = replace(plan, week=task.published_week)
        if abandoned():
            return None
        with desk.writing() as (connection, today):
            current = looking_ahead(connection, today, date)
            overtaken = current.revision_id != solved.revision_id
            is_same = current.todays_revision and current.last_entry == solved.last_entry
            if overtaken and is_same and not if_due:
                # Another terminal has just planned from the same facts.
                return current.revision
            shaken = current.yard_version != solved.yard_version or any(
                entry.id > solved.last_entry and (entry.report is None or entry.report.disrupts)
                for entry in current.entries
            )
            if not last_try and (overtaken or shaken or current.day.today != solved.day.today):
                continue
            revision = _revision(_brought_up_to_date(plan, solved, current), solved, current)
            revision = replace(revision, is_behind=shaken)
            revisions.save_revision(connection, revision)
        return revision
    raise AssertionError("the last try always publishes")


def _revision(plan: Plan, solved: Snapshot, current: Snapshot) -> Revision:
    previous = current.todays_revision
    standing = current.standing()
    return Revision(
        plan=plan,
        planned_at=solved.seen_at or solved.now,
        last_entry=current.last_entry,
        day=solved.day.today.date,
        number=previous.number + 1 if previous else 1,
        yard_version=current.yard_version,
        changes=tuple(standing.changes_to(plan.trips) if previous or standing.published else ()),
        earlier_changes=changes_to_carry(current),
        due_out=due_out_to_carry(current, standing, plan.trips),
    )


def as_if_published(snapshot: Snapshot, plan: Plan) -> Snapshot:
    return replace(snapshot, revision=_revision(plan, snapshot, snapshot))


def plan_new_day(desk: Desk, date: date | None = None) -> None:
    """Give today, or a later day, its first plan, if it has none and this desk may."""
    if not desk.view_only and snapshot_for(desk, date).todays_revision is None:
        replan(desk, date=date, if_due=True, for_stand_ins=False)
