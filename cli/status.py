"""The `status` command."""

from contextlib import suppress

import click

from haulboard.cli.board_text import board_lines
from haulboard.cli.output import db_option, json_option, open_desk, say, say_json
from haulboard.db.store import StoreTrouble
from haulboard.desk.board.as_json import status_json
from haulboard.desk.board.one_mill import narrowed
from haulboard.desk.board.read_model import read_board
from haulboard.desk.messages.failures import with_failures
from haulboard.desk.planning.replanning import plan_new_day
from haulboard.desk.week.ahead import read_day, snapshot_for
from haulboard.engine.yard_file.known_names import known_names


@click.command()
@click.option("--date", "day", metavar="D", help="A later day's board, up to a week ahead.")
@click.option("--mill", metavar="NAME", help="Only one mill's gate.")
@json_option
@db_option
def status(day: str | None, mill: str | None, as_json: bool) -> None:
    """The board as text."""
    desk = open_desk()
    mill = click.get_current_context().meta.get("mill") if mill is None else mill
    if mill is not None:
        mill = known_names(desk.yard).mills.find(mill)
    date = read_day(day, desk.snapshot().day.today.date) if day else None
    # A store that can't be written can still be shown.
    with suppress(StoreTrouble):
        plan_new_day(desk, date)
    snapshot = snapshot_for(desk, date)
    board = narrowed(with_failures(desk, snapshot, read_board(snapshot)), mill)
    if as_json:
        say_json(status_json(board))
    else:
        say(*board_lines(board))
