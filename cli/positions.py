"""Taking the trucks' positions from files."""

from pathlib import Path

import click

from haulboard.cli.output import FILE, db_option, json_option, open_desk, say, say_json
from haulboard.cli.table_options import hint_options, progress_bar, say_remarks
from haulboard.desk.tracking.feeds import read_files
from haulboard.desk.tracking.intake import take_fixes
from haulboard.desk.tracking.keeping import forget_old_positions
from haulboard.desk.tracking.summary import reports_made, taken_as_json, warnings_of
from haulboard.engine.tables.sheet import Hints
from haulboard.engine.text.words import count_of


@click.command()
@click.argument("files", metavar="FILE...", type=FILE, nargs=-1, required=True)
@click.option("--truck", metavar="NAME", help="Whose they are, if the file does not say.")
@hint_options
@json_option
@db_option
def positions(files: tuple[Path, ...], truck: str | None, hints: Hints, as_json: bool) -> None:
    """Read the trucks' positions from CSV or GPX, and report their stops.

    A table needs the columns truck, at, lat and lon. To read a file again changes nothing.
    """
    desk = open_desk()
    with progress_bar() as progress:
        fixes, remarks = read_files(desk, files, truck, hints, progress)
    say_remarks(remarks)
    taken = take_fixes(desk, fixes)
    forget_old_positions(desk)
    if as_json:
        say_json(taken_as_json(taken, desk.yard, desk.now()))
        return
    known = f" {taken.known:,} already known." if taken.known else ""
    say(*(each.text for each in reports_made(taken, desk.yard, desk.now())))
    say(f"Kept {count_of(taken.new, 'position')}.{known}")
    say(*(f"Warning: {each}" for each in warnings_of(taken, desk.yard)))
