"""The `haulboard` command. Each subcommand's module is loaded only when it is run."""

import errno
import gc
import importlib
import os
import sys
from contextlib import suppress

import click

from haulboard.cli.output import complain, db_option
from haulboard.desk.errors_log import log_unexpected, start_logging
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import quoted, suggestion

# Section of the help, then each command's module in cli/ and its name there.
_SECTIONS = {
    "Start": {
        "demo": "screen:demo",
        "init": "yard:init",
        "update": "yard:update",
        "rename": "yard:rename_part",
        "yard": "yard:write_out",
    },
    "Reports": {
        name: f"reports:{name}_command"
        for name in (
            *("depart", "loaded", "arrive", "unloaded", "eta", "divert", "down", "up"),
            *("close", "open", "wood", "stock", "order", "deck", "stop", "start"),
            *("visitor", "pin", "unpin", "cancel", "told", "note", "clear"),
        )
    },
    "The gate": {name: f"tickets:{name}" for name in ("tickets", "settle")},
    "The log": {
        name: f"log:{name}" for name in ("log", "ahead", "undo", "redo", "edit", "void", "record")
    },
    "Planning": {
        "status": "status:status",
        "replan": "planning:replan",
        "week": "week:week",
        "plan": "planning:plan",
        "simulate": "simulate:simulate",
        "network": "network:network",
    },
    "Records": {
        "import": "importing:import_file",
        "estimate": "estimate:estimate",
        "report": "report:report",
        "export": "export:export",
        "send": "send:send",
        "listen": "listen:listen",
        "positions": "positions:positions",
        "statement": "statement:statement",
    },
    "Upkeep": {name: f"upkeep:{name}" for name in ("backup", "check", "completion")},
}
COMMANDS = {name: target for section in _SECTIONS.values() for name, target in section.items()}


_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_NOT_ON_WINDOWS = (
    "haulboard does not run on Windows itself. Install it on Linux, macOS or WSL,\n"
    "and open it from here with: ssh -t HOST haulboard"
)


class _Commands(click.Group):
    """The commands, in the help's sections."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            if ctx.resilient_parsing:
                return None
            raise click.UsageError(
                f"There is no command {quoted(cmd_name)}.{suggestion(cmd_name, COMMANDS)}", ctx
            )
        module, name = COMMANDS[cmd_name].split(":")
        command: click.Command = getattr(importlib.import_module(f"haulboard.cli.{module}"), name)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, names in _SECTIONS.items():
            commands = ((name, self.get_command(ctx, name)) for name in names)
            with formatter.section(title):
                formatter.write_dl(
                    [(name, each.get_short_help_str(66)) for name, each in commands if each]
                )


@click.group(
    "haulboard",
    cls=_Commands,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"]},
)
@db_option
@click.option("--view", is_flag=True, help="Read-only, for a wall screen.")
@click.option("--ascii", "plain", is_flag=True, help="Draw with ASCII only, for old terminals.")
@click.option("--mill", metavar="NAME", help="Narrow the board to one mill's gate.")
@click.version_option(package_name="haulboard", message="%(prog)s %(version)s")
@click.pass_context
def haulboard(ctx: click.Context, view: bool, plain: bool, mill: str | None) -> None:
    """The dispatch board of a log yard. With no command, it opens the board."""
    ctx.meta["view"], ctx.meta["ascii"], ctx.meta["mill"] = view, plain, mill
    if mill is not None and ctx.invoked_subcommand not in (None, "status"):
        raise click.UsageError("Before a command, --mill is only for status. Put it after.", ctx)
    if ctx.invoked_subcommand is None:
        from haulboard.cli.screen import open_board

        open_board(view_only=view, ascii_only=plain, mill=mill)


def run(arguments: list[str] | None = None) -> int:
    """Run a command and return its exit code. Nobody is shown a traceback."""
    start_logging()
    try:
        if sys.platform == "win32":
            raise Refusal(_NOT_ON_WINDOWS)
        code = haulboard.main(arguments, "haulboard", standalone_mode=False)
        if sys.stdout:
            sys.stdout.flush()
        return code if isinstance(code, int) else 0
    except Refusal as refusal:
        complain(str(refusal))
        return 1
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "haulboard"
        if isinstance(error, click.exceptions.NoArgsIsHelpError):
            click.echo(error.format_message(), err=True)
        else:
            complain(f"{error.format_message()}\nSee `{command} --help`.")
        return 2
    except (click.Abort, KeyboardInterrupt):
        return 130
    except BrokenPipeError:
        return 141
    except MemoryError:
        complain("There is not enough memory for that.")
        return 1
    except Exception as error:
        if isinstance(error, OSError) and error.errno in _NO_ROOM:
            complain(
                f"{error.filename or 'The output'} can't be written: {error.strerror}.\n"
                "It is incomplete. Anything that the command recorded still stands."
            )
            return 1
        complain(log_unexpected(error))
        return 70


def _drop_unwritable_output() -> None:
    """Or Python would try it again on the way out, and complain with an exit code of its own."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def main() -> None:
    # One thread is all that numpy needs here, and each of its others reserves memory.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="replace")
    # Most commands are mostly imports, whose objects live to the end: don't search them for cycles.
    gc.set_threshold(200_000)
    code = run()
    _drop_unwritable_output()
    gc.freeze()
    sys.exit(code)
