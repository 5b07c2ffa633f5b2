"""Looking after the store, and the shell."""

from pathlib import Path

import click
from click.shell_completion import get_completion_class

from haulboard.cli.output import FILE, complain, db_option, given_store, json_option, say, say_json
from haulboard.desk.desk import store_path
from haulboard.desk.upkeep import back_up, check_store

_COUNTED = {
    "entries": "log entries",
    "revisions": "plan revisions",
    "yards": "yard versions",
    "imported_trips": "imported trips",
}


@click.command()
@click.argument("file", type=FILE)
@db_option
def backup(file: Path) -> None:
    """Copy the store to a new file, even while the board is open."""
    path = store_path(given_store())
    back_up(path, file.expanduser())
    say(f"Copied {path} to {file}.")


@click.command()
@json_option
@db_option
def check(as_json: bool) -> None:
    """Verify the store, and that the board follows from its log."""
    path = store_path(given_store())
    verdict = check_store(path)
    counts = {table: verdict.counts.get(table) for table in _COUNTED}
    if as_json:
        say_json({"ok": not verdict.faults, "faults": verdict.faults, **counts})
    elif verdict.faults:
        say(*verdict.faults)
    else:
        held = ", ".join(f"{noun} {counts[table]:,}" for table, noun in _COUNTED.items())
        say(f"{path} is sound.", f"{held.capitalize()}.")
    if verdict.faults:
        complain(f"{path} has faults. Void any impossible report; otherwise restore a backup.")
        click.get_current_context().exit(1)


@click.command()
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
def completion(shell: str) -> None:
    """Print the script that completes commands in your shell."""
    script = get_completion_class(shell)
    assert script
    root = click.get_current_context().find_root().command
    click.echo(script(root, {}, "haulboard", "_HAULBOARD_COMPLETE").source())
