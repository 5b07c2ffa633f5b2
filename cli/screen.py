"""Opening the board, on a store or on the demo."""

import gc
import os
import sys
from contextlib import suppress
from typing import TYPE_CHECKING

import click

from haulboard.cli.output import complain, given_store, open_desk, say
from haulboard.engine.refusal import Refusal

if TYPE_CHECKING:
    from haulboard.desk.desk import Desk
    from haulboard.tui.refresh import Demo


def _has_terminal() -> bool:
    return os.isatty(0) and os.isatty(1) and os.environ.get("TERM") != "dumb"


def _show(
    desk: "Desk | None", ascii_only: bool, living: "Demo | None" = None, mill: str | None = None
) -> None:
    from haulboard.tui.app import BoardApp
    from haulboard.tui.terminal import needs_ascii

    app = BoardApp(
        desk, store=given_store(), ascii_only=ascii_only or needs_ascii(), demo=living, mill=mill
    )
    # A key should wait neither for a thread that is reading the store, nor for a collection of
    # everything that has been imported.
    sys.setswitchinterval(0.001)
    gc.freeze()
    gc.set_threshold(700)
    try:
        app.run(mouse=False)
    finally:
        if app.desk and not desk:
            app.desk.close()
    if app.failure:
        raise app.failure
    # The terminal may be gone.
    with suppress(OSError):
        if app.controller is None:
            say("Nothing was set up. Run `haulboard` again, or try `haulboard demo`.")
        elif unread := app.controller.messages.unread_refusals():
            complain("\n".join(unread))


def open_board(view_only: bool, ascii_only: bool, mill: str | None) -> None:
    from haulboard.db.schema import NoStore
    from haulboard.engine.yard_file.known_names import known_names

    if not _has_terminal():
        raise Refusal(
            "The board needs a terminal. Over SSH, use `ssh -t`.\n"
            "`haulboard status` prints the board as text."
        )
    try:
        desk = open_desk()
    except NoStore:
        if view_only or mill is not None:
            raise
        desk = None
    if desk and mill is not None:
        mill = known_names(desk.yard).mills.find(mill)
    _show(desk, ascii_only, mill=mill)


@click.command()
@click.option("--ascii", "plain", is_flag=True, help="Draw with ASCII only, for old terminals.")
@click.option("--mills", is_flag=True, help="A made-up region, with several mills.")
@click.option("--tracked", is_flag=True, help="With made-up positions. # shows the map.")
@click.pass_context
def demo(ctx: click.Context, plain: bool, mills: bool, tracked: bool) -> None:
    """The board on a made-up yard, with a simulated day under way."""
    from haulboard.cli.board_text import board_lines
    from haulboard.desk.board.read_model import read_board
    from haulboard.desk.demo import living_demo

    if _has_terminal():
        say("Playing a made-up morning...")
    with living_demo(mills=mills, tracked=tracked) as living:
        if _has_terminal():
            _show(living.desk, plain or ctx.meta.get("ascii", False), living)
        else:
            say(*board_lines(read_board(living.desk.snapshot())))
