"""One command for each thing that comes over the radio."""

import re
from collections.abc import Callable
from itertools import islice
from typing import Any

import click

from haulboard.cli.output import db_option, json_option, open_desk, say_answer
from haulboard.engine.day.reports import Event
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import printable

_Decorator = Callable[[Any], Any]
_NEVER_EMPTY = ("truck", "place", "at", "time", "starts", "product", "mill", "driver")
_truck = click.argument("truck")
_landing = click.argument("place", metavar="LANDING")
_any_landing = click.argument("place", metavar="[LANDING]", required=False)
_until = click.option("--until", "time", metavar="TIME", help="When it ends, if that is known.")
_from = click.option("--from", "starts", metavar="TIME", help="When it begins, if known ahead.")
_reason = click.argument("words", metavar="[REASON]...", nargs=-1)
_product = click.option("--product", metavar="P", help="The kind of wood.")
_mill = click.option("--mill", metavar="M", help="Which mill, in a yard with several.")
_driver = click.option("--driver", metavar="NAME", help="Which driver, of a truck with several.")
_any_place = click.argument("place", required=False)
_tonnes = click.option("--tonnes", metavar="X", help="The weight of its load.")
_date = click.option("--date", "day", metavar="D", help="A later working day: tomorrow, or Tue.")
_at = click.option("--at", metavar="TIME", help="When it happened: 9:40, 0940, -10 or ISO.")


def _record(event: Event, as_json: bool, typed: dict[str, Any]) -> None:
    from haulboard.desk.reports.arguments import with_arguments
    from haulboard.desk.reports.recording import report
    from haulboard.desk.reports.requests import NotOut, Request

    came_from, left = typed.pop("came_from", None), typed.pop("left", None)
    forgotten = Request(Event.DEPART, place=came_from, at=left) if came_from or left else None
    context = click.get_current_context()
    fields = [str(each.name) for each in context.command.params if isinstance(each, click.Argument)]
    words = [*typed.pop("words", ()), *context.args]
    if any(typed.get(key) == "" for key in _NEVER_EMPTY):
        raise Refusal("A name or a time is empty.")
    desk = open_desk()
    request, extra = with_arguments(Request(event, **typed), fields, words, desk.yard)
    if extra:
        context.fail(f"Got unexpected extra arguments ({printable(' '.join(extra))})")
    lacks_mill = desk.yard.is_region and not request.mill
    if event in (Event.DEPART, Event.PIN, Event.TOLD) and (lacks_mill or not request.place):
        from haulboard.desk.planning.replanning import plan_new_day
        from haulboard.desk.week.ahead import read_day

        today = desk.snapshot().day.today.date
        plan_new_day(desk, read_day(request.day, today) if request.day else None)
    try:
        say_answer(report(desk, request, forgotten), as_json)
    except NotOut as refusal:
        hint = "If its departure was never reported, add --from LANDING."
        raise Refusal(f"{refusal} {hint}") from None


class _Report(click.Command):
    """A word such as -2, -10 or "-20 and windy" is a figure or free text, not a flag."""

    # A name may have several words, and only the yard knows how many.
    allow_extra_args = True

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        options = [each for each in self.get_params(ctx) if isinstance(each, click.Option)]
        valued = {name for each in options if not each.is_flag for name in each.opts}
        flags, words, rest = list[str](), list[str](), iter(args)
        for word in rest:
            if word == "--":
                words += rest
            elif re.fullmatch(r"--[A-Za-z][\w-]*(=.*)?|-[A-Za-z]", word, re.DOTALL):
                flags += [word, *islice(rest, 1 if word in valued else 0)]
            else:
                words.append(word)
        if ctx.resilient_parsing or (flags and flags[-1] in valued):
            return super().parse_args(ctx, args)
        return super().parse_args(ctx, [*flags, "--", *words])


def _command(event: Event, summary: str, *parameters: _Decorator) -> click.Command:
    def callback(as_json: bool, **typed: Any) -> None:
        _record(event, as_json, typed)

    decorated: Any = callback
    for decorate in reversed((*parameters, _at, json_option, db_option)):
        decorated = decorate(decorated)
    return click.command(event.value, cls=_Report, help=summary)(decorated)


depart_command = _command(
    Event.DEPART,
    "A truck left. Its landing and mill default to its next trip on the board.",
    _truck,
    _any_landing,
    click.argument("words", metavar="[MILL] [PRODUCT]", nargs=-1),
    _mill,
    _product,
    _driver,
)
loaded_command = _command(Event.LOADED, "A truck is loaded and on its way back.", _truck)
arrive_command = _command(
    Event.ARRIVE,
    "A truck is at the gate: of the mill that it was bound for, or one that you name.",
    _truck,
    _mill,
    click.option("--empty", is_flag=True, help="It brought no load."),
    _tonnes,
    _product,
    click.option("--from", "came_from", metavar="LANDING", help="Add its unreported departure."),
    click.option("--left", metavar="TIME", help="When it left, for an unreported departure."),
)
unloaded_command = _command(Event.UNLOADED, "A truck is through the crane.", _truck)
eta_command = _command(
    Event.ETA, "A new arrival time. +20 is twenty minutes from now.", _truck, click.argument("time")
)
divert_command = _command(
    Event.DIVERT,
    "A truck is going to another landing, another mill, or both.",
    _truck,
    _any_landing,
    click.argument("words", metavar="[MILL] [PRODUCT]", nargs=-1),
    _mill,
    _product,
)
down_command = _command(Event.DOWN, "A truck is out of service.", _truck, _reason, _from, _until)
up_command = _command(Event.UP, "A truck is back in service.", _truck)
close_command = _command(
    Event.CLOSE,
    "A landing or a mill has stopped, or `yard` for the crane.",
    _any_place,
    _reason,
    _mill,
    _from,
    _until,
)
open_command = _command(
    Event.OPEN, "A landing, a mill or the crane works again.", _any_place, _mill
)
wood_command = _command(
    Event.WOOD,
    "A landing's loads in all for today, or +2 or -2.",
    _landing,
    click.argument("loads", required=False),
    click.option("--tonnes", metavar="X", help="The same in tonnes."),
)
pin_command = _command(
    Event.PIN,
    "Fix a departure, so that no re-plan moves it. By default, the truck's next.",
    _truck,
    _any_landing,
    click.argument("time", required=False),
    _mill,
    _product,
    _date,
)
unpin_command = _command(
    Event.UNPIN,
    "Free a truck's pinned departures.",
    _truck,
    click.argument("time", required=False),
    _date,
)
note_command = _command(
    Event.NOTE,
    "Put a note on the board, until it is cleared.",
    click.argument("words", metavar="TEXT...", nargs=-1, required=True),
    click.option("--truck", help="The truck that it is about."),
)
clear_command = _command(
    Event.CLEAR,
    "Take a note off the board: by a word of it, its truck, or `all`.",
    click.argument("words", metavar="[WORDS]...", nargs=-1),
)
cancel_command = _command(
    Event.CANCEL,
    "Call off a stop that is known ahead. `ahead` lists them.",
    click.argument("truck", metavar="[TRUCK|PLACE|saw]", required=False),
    click.option("--from", "starts", metavar="TIME", help="When it was to begin."),
    _mill,
)
stock_command = _command(
    Event.STOCK,
    "A count of the loads at a landing's roadside, or +2 or -2.",
    _landing,
    click.argument("loads"),
    _product,
)
order_command = _command(
    Event.ORDER,
    "A product's order for the week: 12 loads, 4000t, 900m3, or +2 or -2.",
    click.argument("product"),
    click.argument("loads", metavar="AMOUNT [next week]", required=False),
    _mill,
    click.option("--tonnes", metavar="X", help="The order in tonnes."),
    click.option("--date", "time", metavar="D", help="A day of next week, or `next`."),
)
deck_command = _command(
    Event.DECK,
    "A count of the wood in a mill's own yard: 1200, 900m3, or +50 or -50.",
    click.argument("product"),
    click.argument("tonnes", metavar="TONNES", required=False),
    _mill,
)
stop_command = _command(
    Event.STOP,
    "The saw has stopped, or will. With no product, all of the mill's have.",
    click.argument("words", metavar="[MILL] [PRODUCT] [REASON]...", nargs=-1),
    _mill,
    _product,
    _from,
    _until,
)
start_command = _command(
    Event.START,
    "The saw runs again.",
    click.argument("words", metavar="[MILL] [PRODUCT]", nargs=-1),
    _mill,
    _product,
)
visitor_command = _command(
    Event.VISITOR,
    "A truck that is not ours is at the gate.",
    click.argument("words", metavar="[NAME]...", nargs=-1),
    _mill,
    _tonnes,
    _product,
)
told_command = _command(
    Event.TOLD,
    "A driver has been told their next departure, so the call is done.",
    _truck,
    _any_landing,
    click.argument("time", required=False),
    _mill,
    _driver,
)
