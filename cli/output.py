"""What every command shares: the store option, and printing."""

import json
import os
import shutil
import signal
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from haulboard.engine.text.columns import aligned
from haulboard.engine.text.shortening import Shortener
from haulboard.engine.text.words import printable

if TYPE_CHECKING:
    from haulboard.desk.desk import Desk
    from haulboard.desk.reports.answers import Answer

FILE = click.Path(path_type=Path, readable=False)


def _remember_store(ctx: click.Context, _: click.Parameter, path: Path | None) -> None:
    if path:
        ctx.meta["db"] = path


# It is taken before the command's name or after it.
db_option = click.option(
    "--db",
    type=FILE,
    metavar="FILE",
    expose_value=False,
    callback=_remember_store,
    help="The store (or set HAULBOARD_DB).",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def given_store() -> Path | None:
    return click.get_current_context().meta.get("db")


def open_desk() -> "Desk":
    """The desk for this command. It is closed when the command ends."""
    from haulboard.desk.desk import Desk

    context = click.get_current_context()
    desk = Desk.open(given_store(), view_only=context.meta.get("view", False))
    context.call_on_close(desk.close)
    return desk


def end_well_when_stopped() -> None:
    """For a service: to be stopped is how it is meant to end."""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))


def say(*lines: str) -> None:
    for line in lines:
        click.echo(printable(line))


def complain(message: str) -> None:
    # With a full disk or no terminal, the exit code is all that is left.
    with suppress(OSError):
        for line in message.split("\n"):
            click.echo(printable(line), err=True)


def say_json(value: Any) -> None:
    click.echo(json.dumps(value, allow_nan=False))


def say_answer(answer: "Answer", as_json: bool) -> None:
    if as_json:
        say_json({"text": answer.text, "warnings": answer.warnings})
    else:
        say(answer.text, *(f"Warning: {warning}" for warning in answer.warnings))


def terminal_width() -> int | None:
    """None for a pipe or a file, unless COLUMNS is set."""
    if sys.stdout.isatty() or os.environ.get("COLUMNS"):
        return shutil.get_terminal_size().columns
    return None


def table(
    rows: Iterable[Sequence[object]],
    right: Iterable[int] = (),
    width: int | None = None,
    names: Mapping[int, Shortener] | None = None,
) -> list[str]:
    """Rows as aligned lines. `right` lists the columns that hold figures; see `aligned`."""
    cells, right = [[str(cell) for cell in row] for row in rows], set(right)
    columns = range(len(cells[0]) if cells else 0)
    return aligned(
        cells, "".join(">" if column in right else "<" for column in columns), width, names
    )
