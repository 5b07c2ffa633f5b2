"""What the commands that read a table share: its flags, its progress bar and its remarks."""

import functools
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Any

import click

from haulboard.cli.output import complain, given_store, open_desk
from haulboard.engine.model.workday import DAY, day_of
from haulboard.engine.model.zones import zone_named
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.sheet import Hints
from haulboard.engine.text.times import NEAR_DAYS, is_day_word, parse_date, plain_form
from haulboard.engine.text.words import quoted
from haulboard.engine.yard_file.file import located
from haulboard.engine.yard_file.keys import YARD_KEYS

if TYPE_CHECKING:
    from haulboard.desk.desk import Desk
    from haulboard.engine.tables.table import Progress

Command = Callable[..., None]
_BAR_STEPS = 100
_MARKS = {"point": ".", "comma": ","}
_WEIGHTS = {"t": "t", "kg": "kg", "lb": "lb", "short-tons": "short tons"}
_PASSED_ON = ("day_first", "dotted_times", "encoding", "sheet")
_HINT_OPTIONS = (
    click.option(
        "--map", "pairs", multiple=True, metavar="HEADING=COLUMN", help="What a heading stands for."
    ),
    click.option("--day-first/--month-first", default=None, help="How to read 03/04/2027."),
    click.option("--decimal", type=click.Choice(list(_MARKS)), help="How to read 1,250 or 1.250."),
    click.option("--dotted-times", type=click.Choice(["clock", "hours"]), help="How to read 6.25."),
    click.option("--weights", type=click.Choice(list(_WEIGHTS)), help="If the file names no unit."),
    click.option("--encoding", metavar="NAME", help="The file's code page, such as cp1250."),
    click.option("--sheet", metavar="NAME", help="The worksheet to read."),
    click.option("--timezone", metavar="ZONE", help="Of times with no offset, if not the yard's."),
)


def split_pair(flag: str, text: str, example: str) -> tuple[str, str]:
    left, _, right = text.rpartition("=")
    if not (left.strip() and right.strip()):
        raise Refusal(f'{flag}: {quoted(text)} must look like "{example}".')
    return left.strip(), right.strip()


def hint_options(command: Command) -> Command:
    """Adds the flags that settle how a file is read, and passes them on as `hints`."""

    @functools.wraps(command)
    def with_hints(
        pairs: tuple[str, ...], decimal: str | None, timezone: str | None, **others: Any
    ) -> None:
        with located("--timezone"):
            zone = zone_named(YARD_KEYS["timezone"].read(timezone)) if timezone else None
        hints = Hints(
            columns=tuple(split_pair("--map", pair, "Rig=truck") for pair in pairs),
            decimal=_MARKS.get(decimal or ""),
            zone=zone,
            weights=_WEIGHTS.get(others.pop("weights")),
            **{name: others.pop(name) for name in _PASSED_ON},
        )
        command(hints=hints, **others)

    return functools.reduce(lambda inner, option: option(inner), _HINT_OPTIONS[::-1], with_hints)


def typed_day(text: str | None, looks_ahead: bool = False) -> date | None:
    """A date, or a word such as yesterday. A weekday is the last one, or the next."""
    if not text:
        return None
    if not is_day_word(text):
        return parse_date(text)
    from haulboard.desk.week.ahead import read_day

    desk = open_desk()
    today = day_of(desk.yard, desk.now()).date
    day = read_day(text, today)
    is_weekday = plain_form(text) not in NEAR_DAYS
    return day - 7 * DAY if is_weekday and day > today and not looks_ahead else day


@dataclass(frozen=True)
class Days:
    """The ends of a range, as they were typed."""

    first: str | None
    last: str | None

    def ends(self, *, looks_ahead: bool = False) -> tuple[date | None, date | None]:
        return typed_day(self.first, looks_ahead), typed_day(self.last, looks_ahead)


def range_options(command: Command) -> Command:
    """Adds --date, --from and --to, and passes them on as `days`."""

    @click.option("--date", "day", metavar="D", help="One working day: 2027-01-11, Mon, yesterday.")
    @click.option("--from", "start", metavar="D", help="The first day of a range.")
    @click.option("--to", "end", metavar="D", help="The last day of a range.")
    @functools.wraps(command)
    def with_range(day: str | None, start: str | None, end: str | None, **others: Any) -> None:
        if day and (start or end):
            raise Refusal("Give --date, or --from and --to, but not both.")
        command(days=Days(day or start, day or end), **others)

    return with_range


def desk_if_any() -> "Desk | None":
    """For a command that needs no store, but does better with the yard's zone and names."""
    from haulboard.desk.desk import store_path

    try:
        return open_desk() if store_path(given_store()).is_file() else None
    except (Refusal, OSError) as trouble:
        complain(f"Note: going on without the store. {trouble}")
        return None


@contextmanager
def progress_bar(label: str = "Reading") -> Iterator["Progress"]:
    """On a terminal's standard error, and only once a file turns out to be long."""
    with ExitStack() as stack:

        @functools.cache
        def bar() -> Any:
            hidden = not sys.stderr.isatty()
            drawn = click.progressbar(
                length=_BAR_STEPS, label=label, file=sys.stderr, hidden=hidden
            )
            stack.enter_context(drawn)
            return drawn

        def advance(done: int, rows: int) -> None:
            bar().update(min(_BAR_STEPS, done * _BAR_STEPS // rows) - bar().pos)

        yield advance
        if bar.cache_info().currsize:
            advance(1, 1)


def say_remarks(remarks: list[str]) -> None:
    """On standard error, so that the result is the same however the file was saved."""
    for remark in remarks:
        complain(f"Note: {remark}")
