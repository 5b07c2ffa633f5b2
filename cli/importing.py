"""Importing trips, or parts of the yard."""

from pathlib import Path

import click

from haulboard.cli.output import FILE, db_option, json_option, open_desk, say, say_json
from haulboard.cli.table_options import hint_options, progress_bar, say_remarks
from haulboard.desk.records.importing import KINDS, Imported, import_table
from haulboard.desk.records.importing_trips import listed
from haulboard.engine.tables.sheet import Hints


def _outcome(result: Imported, dry_run: bool) -> str:
    noun = result.kind.removesuffix("s") if result.added == 1 else result.kind
    add, change = ("Would add", "change") if dry_run else ("Added", "changed")
    text = f"{add} {result.added:,} {noun}"
    text += f" and {change} {result.changed:,}" if result.changed else ""
    text += f": {listed(result.names)}." if result.names else "."
    text += f" {result.already_known:,} already known." if result.already_known else ""
    return f"{text} Nothing was changed." if dry_run else text


@click.command("import")
@click.argument("file", type=FILE)
@click.option("--dry-run", is_flag=True, help="Check the file and say what it would do.")
@click.option("--as", "kind", type=click.Choice(list(KINDS)), help="What the file holds.")
@click.option("--replace", is_flag=True, help="Correct trips that were imported before.")
@click.option("--mill", metavar="MILL", help="Where the trips went, if the file does not say.")
@hint_options
@json_option
@db_option
def import_file(
    file: Path,
    dry_run: bool,
    kind: str | None,
    replace: bool,
    mill: str | None,
    hints: Hints,
    as_json: bool,
) -> None:
    """Add trips, or parts of the yard, from a table: all or none.

    FILE is CSV, xlsx or ods, and holds trips, landings, trucks, products, homes or drivers.
    """
    desk = open_desk()
    with progress_bar() as progress:
        result = import_table(
            desk,
            file,
            hints,
            kind=kind,
            dry_run=dry_run,
            replace=replace,
            mill=mill,
            progress=progress,
        )
    if as_json:
        counts = {key: getattr(result, key) for key in ("added", "changed", "already_known")}
        say_json({"kind": result.kind, **counts, "dry_run": dry_run})
    else:
        say(_outcome(result, dry_run))
    say_remarks(result.remarks)
