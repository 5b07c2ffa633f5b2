"""The board as text."""

from contextlib import suppress

import click

from haulboard.cli.output import db_option, json_option, open_desk, say, say_json, table
from haulboard.cli.plan_text import inventory_lines
from haulboard.db.store import StoreTrouble
from haulboard.desk.board.as_json import status_json
from haulboard.desk.board.departures import Departure
from haulboard.desk.board.read_model import Board, read_board
from haulboard.desk.planning.replanning import plan_new_day
from haulboard.engine.yard.workday import clock


def _remarks(departure: Departure) -> str:
    marks = (
        departure.warning and f"! {departure.warning}",
        departure.change and f"* {departure.change}",
        departure.pinned and "pinned",
    )
    return "  ".join(mark for mark in marks if mark)


def board_lines(board: Board) -> list[str]:
    yard, now, revision = board.yard, board.now, board.revision
    planned = (
        f"planned {clock(yard, revision.planned_at)} (rev {revision.number})"
        if revision
        else "no plan yet"
    )
    counts = [
        f"{state.title()} {board.states[state]}"
        for state in ("parked", "out", "waiting", "down", "off")
    ]
    lines = [
        f"{yard.name}   {now.astimezone(yard.zone):%a %d %b %H:%M}   "
        f"loads {board.delivered}/{board.loads_in_plan}   {planned}",
        "   ".join([*counts, f"Late {len(board.late)}"]),
        *(f"! {alert}" for alert in board.alerts),
    ]
    sections = {
        "Late": table(
            (
                t.name,
                t.landing,
                f"due {clock(yard, t.due or now, now)}",
                f"+{t.late_minutes}",
                t.at_risk,
            )
            for t in board.late
        ),
        "Call": table((call.truck, call.text) for call in board.calls),
        "Departures": table(
            (
                "NOW" if each.is_now else clock(yard, each.trip.depart, now),
                each.trip.truck,
                each.trip.landing,
                f"back {clock(yard, each.trip.arrive, now)}",
                _remarks(each),
            )
            for each in board.departures
        )
        or ["None left today."],
        "Due in": table((clock(yard, t.due or now, now), t.name, t.landing) for t in board.due_in),
        "Landings": table(
            [("", "in", "out", "planned", "min", "max")]
            + [
                (
                    row.landing.name,
                    *(str(count) for count in (row.delivered, row.on_the_road, row.planned)),
                    str(row.landing.min_loads),
                    f"{row.most_tonnes:g} t" if row.most_loads is None else str(row.most_loads),
                )
                for row in board.landings
            ],
            right=range(1, 6),
        ),
        "Inventory": inventory_lines(yard, board.inventory),
        "Idle": table(
            (truck.name, truck.idle_reason)
            for truck in board.trucks
            if truck.idle_reason and truck.state in ("parked", "down")
        ),
    }
    for title, rows in sections.items():
        lines += ["", title, *(f"  {row}" for row in rows)] if rows else []
    if revision and revision.plan.bottleneck:
        lines += ["", revision.plan.bottleneck.summary]
    return lines


@click.command()
@json_option
@db_option
def status(as_json: bool) -> None:
    """The board as text."""
    desk = open_desk()
    # A store that can't be written can still be shown.
    with suppress(StoreTrouble):
        plan_new_day(desk)
    board = read_board(desk.snapshot())
    if as_json:
        say_json(status_json(board))
    else:
        say(*board_lines(board))
