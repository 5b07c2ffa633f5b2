"""The `status` command."""

from contextlib import suppress

import click

from haulboard.cli.board_text import board_lines
from haulboard.cli.output import db_option, json_option, open_desk, say, say_json
from haulboard.db.store import StoreTrouble
from haulboard.desk.board.as_json import status_json
from haulboard.desk.board.read_model import read_board
from haulboard.desk.planning.replanning import plan_new_day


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
