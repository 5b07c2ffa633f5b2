"""`plan` and `replan`. Both start the solver first, so that it loads while they do."""

import math
from pathlib import Path
from typing import TYPE_CHECKING

import click

from haulboard.cli.output import (
    FILE,
    complain,
    db_option,
    json_option,
    open_desk,
    say,
    say_json,
    table,
)
from haulboard.desk.planning.solver import Solver
from haulboard.engine.refusal import Refusal

if TYPE_CHECKING:
    from haulboard.desk.desk import Desk


def _finite_seconds(_: click.Context, __: click.Parameter, seconds: float | None) -> float | None:
    if seconds is not None and not (math.isfinite(seconds) and 0 < seconds <= 1e6):
        raise click.BadParameter("must be a number of seconds above 0, up to a million.")
    return seconds


_seconds = click.option(
    "--seconds", type=float, callback=_finite_seconds, metavar="S", help="A hard limit on the time."
)
_exact = click.option("--exact", is_flag=True, help="Go on to a proof, and show the progress.")


def _start_solver() -> Solver:
    solver = Solver()
    click.get_current_context().call_on_close(solver.stop)
    return solver


@click.command()
@click.argument("file", type=FILE, metavar="YARD.toml")
@click.option("--date", "day", metavar="D", help="The working day, as 2027-01-11. Default: today.")
@_seconds
@_exact
@click.option(
    "--method",
    type=click.Choice(["fleet", "network"]),
    default="fleet",
    help="network is the 1988 paper's method, which ignores [[trucks]].",
)
@json_option
@db_option
def plan(
    file: Path, day: str | None, seconds: float | None, exact: bool, method: str, as_json: bool
) -> None:
    """One day's plan from a yard file, with no store."""
    solver = _start_solver()
    from haulboard.cli import plan_text
    from haulboard.desk.board.as_json import inventory_json, plan_json
    from haulboard.desk.clock import office_clock
    from haulboard.desk.files import load_yard
    from haulboard.desk.week.ahead import read_day
    from haulboard.engine.board.inventory import plan_inventory
    from haulboard.engine.model.calendar import is_working_day
    from haulboard.engine.model.workday import day_of
    from haulboard.engine.planning.task import Task
    from haulboard.engine.yard_file.warnings import yard_warnings

    yard = load_yard(file)
    for warning in yard_warnings(yard):
        (complain if as_json else say)(f"Warning: {warning}")
    date = day_of(yard, office_clock(yard.zone)()).date
    date = read_day(day, date) if day else date
    task = Task.whole_day(yard, date, exact=exact, by_paper=method == "network")
    result = solver.solve(task, seconds, complain if exact else None)
    today = task.day.today
    hours = plan_inventory(0 if task.by_paper else len(yard.truck_names), result, today)
    if as_json:
        say_json(plan_json(yard, result) | {"inventory": inventory_json(yard, hours)})
        return
    if not (result.trips or is_working_day(yard, date)):
        say(plan_text.day_off_line(yard, date))
        return
    say(f"{yard.name}, {date:%A %d %B %Y}", "", *plan_text.timetable_lines(yard, result, today))
    say(*plan_text.break_lines(yard, result))
    say("", "Truck inventory", *plan_text.inventory_lines(yard, hours))
    say("", *plan_text.summary_lines(yard, result), *plan_text.idle_lines(result))


@click.command()
@click.option("--if-due", is_flag=True, help="Only for a new hour or a disruption. For cron.")
@click.option("--date", "day", metavar="D", help="Plan a later day, up to a week ahead.")
@_seconds
@_exact
@json_option
@db_option
def replan(
    if_due: bool, day: str | None, seconds: float | None, exact: bool, as_json: bool
) -> None:
    """Re-solve the rest of the day and publish it."""
    solver = None if if_due and not seconds else _start_solver()
    from haulboard.cli import plan_text
    from haulboard.desk.board.as_json import replan_json
    from haulboard.desk.board.read_model import read_board
    from haulboard.desk.planning import replanning
    from haulboard.desk.week.ahead import read_day, snapshot_for
    from haulboard.engine.model.calendar import is_working_day
    from haulboard.engine.model.workday import clock
    from haulboard.engine.text.words import count_of

    desk = open_desk()
    date = read_day(day, desk.snapshot().day.today.date) if day else None
    progress = complain if exact else None
    revision = replanning.replan(
        desk,
        date=date,
        if_due=if_due,
        for_stand_ins=False,
        seconds=seconds,
        exact=exact,
        solver=solver,
        progress=progress,
    )
    snapshot = snapshot_for(desk, date)
    if as_json:
        say_json(replan_json(snapshot, revision))
    elif revision is None:
        say("No re-plan is due.")
    elif not (revision.plan.trips or is_working_day(desk.yard, revision.day)):
        say(plan_text.day_off_line(desk.yard, revision.day))
    else:
        which = f" {revision.day:%A %d %B}" if snapshot.seen_at else ""
        say(
            f"Re-planned{which} at {clock(desk.yard, revision.planned_at)} "
            f"(plan {revision.number} of the day): "
            f"{count_of(revision.plan.fixed, 'truck')} out, "
            f"{count_of(len(revision.plan.trips), 'departure')} left, "
            f"{revision.departures_moved} moved.",
            *plan_text.summary_lines(desk.yard, revision.plan),
        )
        if calls := read_board(snapshot).calls:
            say("Call:", *table((f"  {call.who}", call.text) for call in calls))
    if snapshot.seen_at is None:
        _send_calls(desk)


def _send_calls(desk: "Desk") -> None:
    """If the office is set to. The plan is published whatever becomes of them."""
    from haulboard.desk.messages.sending import send_calls

    try:
        if (sent := send_calls(desk, last_chance=True)).results:
            complain("\n".join([sent.text, *sent.warnings]))
    except Refusal as refusal:
        complain(str(refusal))
