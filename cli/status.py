"""The `status` command."""

from contextlib import suppress

import click

from haulboard.cli.board_text import board_lines
from haulboard.cli.output import db_option, json_option, open_desk, say, say_json
from haulboard.db.store import StoreTrouble
from haulboard.desk.board.as_json import status_json
from haulboard.desk.board.read_model import read_board
from haulboard.desk.messages.failures import with_failures
from haulboard.desk.planning.replanning import plan_new_day
from haulboard.desk.week.ahead import read_day, snapshot_for


@click.command()
@click.option("--date", "day", metavar="D", help="A later day's board, up to a week ahead.")
@json_option
@db_option
def status(day: str | None, as_json: bool) -> None:
    """The board as text."""
    desk = open_desk()
    date = read_day(day, desk.snapshot().day.today.date) if day else None
    # A store that can't be written can still be shown.
    with suppress(StoreTrouble):
        plan_new_day(desk, date)
    snapshot = snapshot_for(desk, date)
    board = with_failures(desk, snapshot, read_board(snapshot))
    if as_json:
        say_json(status_json(board))
    else:
        say(*board_lines(board))
