"""Importing trips, or parts of the yard."""

from pathlib import Path

import click

from haulboard.cli.output import FILE, complain, db_option, json_option, open_desk, say, say_json
from haulboard.cli.table_options import hint_options, progress_bar, say_remarks
from haulboard.desk.records.importing import Imported, import_tables
from haulboard.engine.tables.sheet import Hints
from haulboard.engine.tables.sources import KINDS
from haulboard.engine.text.names import listed


def _outcome(result: Imported, dry_run: bool) -> str:
    noun = result.kind.removesuffix("s") if result.added == 1 else result.kind
    add, change = ("Would add", "change") if dry_run else ("Added", "changed")
    text = f"{add} {result.added:,} {noun}"
    text += f" and {change} {result.changed:,}" if result.changed else ""
    text += f": {listed(result.names, 6)}." if result.names else "."
    text += f" {result.already_known:,} already known." if result.already_known else ""
    return f"{text} Nothing was changed." if dry_run else text


def _as_json(tables: list[Imported]) -> dict[str, object]:
    keys = "added", "changed", "already_known"
    counts = {key: sum(getattr(each, key) for each in tables) for key in keys}
    if len(tables) == 1:
        return {"kind": tables[0].kind, **counts}
    return {"kind": "several", **counts, "tables": [_as_json([each]) for each in tables]}


@click.command("import")
@click.argument("files", type=FILE, nargs=-1, required=True, metavar="FILE...")
@click.option("--dry-run", is_flag=True, help="Check the file and say what it would do.")
@click.option("--as", "kind", type=click.Choice(KINDS), help="What the file holds.")
@click.option("--replace", is_flag=True, help="Correct trips that were imported before.")
@click.option("--mill", metavar="MILL", help="Where the trips went, if the file does not say.")
@hint_options
@json_option
@db_option
def import_file(
    files: tuple[Path, ...],
    dry_run: bool,
    kind: str | None,
    replace: bool,
    mill: str | None,
    hints: Hints,
    as_json: bool,
) -> None:
    """Add trips, or parts of the yard, from a table: all or none.

    FILE is CSV, xlsx or ods, and holds trips, landings, trucks, products, homes, drivers, mills,
    orders, roads or rates. The tables of a region may come together, as files or as worksheets.
    """
    desk = open_desk()
    with progress_bar() as progress:
        result = import_tables(
            desk,
            files,
            hints,
            kind=kind,
            dry_run=dry_run,
            replace=replace,
            mill=mill,
            progress=progress,
        )
    if as_json:
        say_json(_as_json(result.tables) | {"dry_run": dry_run})
    else:
        say(*(_outcome(each, dry_run) for each in result.tables))
    say_remarks([*result.remarks, *(remark for each in result.tables for remark in each.remarks)])
    for warning in result.warnings:
        (complain if as_json else say)(f"Warning: {warning}")
