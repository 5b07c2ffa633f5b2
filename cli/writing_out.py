"""What the commands that write a table share: its flags, and where it goes."""

import functools
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from haulboard.cli.output import FILE, say, say_json
from haulboard.cli.table_options import Command
from haulboard.desk.board.as_json import Json
from haulboard.desk.desk import Desk
from haulboard.desk.records.exporting import Export
from haulboard.desk.records.saving import FORMATS, check_target, write_file
from haulboard.engine.refusal import Refusal


@dataclass(frozen=True)
class Destination:
    """A file, or else standard output."""

    file: Path | None
    form: str
    force: bool

    def check(self, desk: Desk) -> None:
        if self.file:
            check_target(desk, self.file, self.force)

    def write(
        self, export: Export, as_json: bool, document: Json | None = None, noun: str = "trip"
    ) -> None:
        """`document` is its JSON, if that is more than its rows. `noun` is what a row is."""
        count = len(export.whole.rows)
        if self.file:
            write_file(self.file, export.as_bytes(self.form))
        if self.file and as_json:
            say_json({"file": str(self.file), "format": self.form, "rows": count})
        elif self.file:
            say(f"Wrote {count:,} {noun}{'s' * (count != 1)} to {self.file}.")
        elif as_json:
            say_json(document or {"trips": export.json_rows()})
        else:
            click.echo(export.as_bytes(self.form), nl=False)


def destination_options(command: Command) -> Command:
    """Adds FILE, --format and --force, and passes them on as `destination`."""

    @click.argument("file", type=FILE, required=False)
    @click.option(
        "--format",
        "given",
        type=click.Choice(list(FORMATS.values())),
        help="By default, what FILE's name ends in, or text.",
    )
    @click.option("--force", is_flag=True, help="Write over FILE if it exists.")
    @functools.wraps(command)
    def with_destination(file: Path | None, given: str | None, force: bool, **others: Any) -> None:
        file = None if str(file) == "-" else file
        form = given or (FORMATS.get(file.suffix.lower()) if file else "text")
        if form is None:
            raise Refusal(f"{file}: end the name in .csv, .xlsx or .txt, or give --format.")
        if form == "xlsx" and not file and sys.stdout.isatty():
            raise Refusal("A workbook needs a file name, such as trips.xlsx.")
        command(destination=Destination(file, form, force), **others)

    return with_destination
