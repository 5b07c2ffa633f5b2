"""The board, the drivers' slips and the trip log, as files."""

import sys
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path

import click

from haulboard.cli.output import FILE, db_option, json_option, open_desk, say, say_json
from haulboard.cli.table_options import range_options
from haulboard.db.store import StoreTrouble
from haulboard.desk.planning.replanning import plan_new_day
from haulboard.desk.records import exporting
from haulboard.desk.records.exporting import FORMATS
from haulboard.engine.refusal import Refusal


def _form(file: Path | None, given: str | None) -> str:
    form = given or (FORMATS.get(file.suffix.lower()) if file else "text")
    if form is None:
        raise Refusal(f"{file}: end the name in .csv, .xlsx or .txt, or give --format.")
    if form == "xlsx" and not file and sys.stdout.isatty():
        raise Refusal("A workbook needs a file name, as in `haulboard export board board.xlsx`.")
    return form


@click.command()
@click.argument("what", type=click.Choice(["board", "slips", "trips"], case_sensitive=False))
@click.argument("file", type=FILE, required=False)
@click.option(
    "--format",
    "given",
    type=click.Choice(list(FORMATS.values())),
    help="By default, what FILE's name ends in, or text.",
)
@click.option("--truck", metavar="TRUCK", help="Only this truck.")
@click.option("--force", is_flag=True, help="Write over FILE if it exists.")
@range_options
@json_option
@db_option
def export(
    what: str,
    file: Path | None,
    given: str | None,
    truck: str | None,
    force: bool,
    first: date | None,
    last: date | None,
    as_json: bool,
) -> None:
    """The board, drivers' slips or the trip log, as CSV, xlsx or text.

    With no FILE it is printed. The trip log is all of it, unless dates are given.
    """
    file = None if str(file) == "-" else file
    desk, form = open_desk(), _form(file, given)
    if file:
        exporting.check_target(desk, file, force)
    if what == "trips":
        found = exporting.export_trips(desk, first, last, truck)
    elif first or last:
        raise Refusal("The board and the slips are as they stand now. Dates go with trips.")
    else:
        with suppress(StoreTrouble):
            plan_new_day(desk)
        found = (exporting.export_board if what == "board" else exporting.export_slips)(desk, truck)
    headings, rows = found.whole.headings, found.whole.rows
    if file:
        exporting.write_file(file, found.as_bytes(form))
        if as_json:
            say_json({"file": str(file), "format": form, "rows": len(rows)})
        else:
            say(f"Wrote {len(rows):,} trip{'s' * (len(rows) != 1)} to {file}.")
    elif as_json:
        plain = ((v.isoformat() if isinstance(v, datetime) else v for v in row) for row in rows)
        say_json({"trips": [dict(zip(headings, row, strict=True)) for row in plain]})
    else:
        click.echo(found.as_bytes(form), nl=False)
