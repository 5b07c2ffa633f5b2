"""One command for each thing that comes over the radio."""

from collections.abc import Callable
from typing import Any

import click

from haulboard.cli.output import db_option, json_option, open_desk, say_answer
from haulboard.engine.day.reports import Event
from haulboard.engine.refusal import Refusal

_Decorator = Callable[[Any], Any]
_truck = click.argument("truck")
_landing = click.argument("place", metavar="LANDING")
_any_landing = click.argument("place", metavar="[LANDING]", required=False)
_until = click.option("--until", "time", metavar="TIME", help="When it ends, if that is known.")
_at = click.option("--at", metavar="TIME", help="When it happened: 9:40, 0940, -10 or ISO.")


def _record(event: Event, as_json: bool, typed: dict[str, Any]) -> None:
    from haulboard.desk.reports.recording import report
    from haulboard.desk.reports.requests import NotOut, Request

    came_from, left = typed.pop("came_from", None), typed.pop("left", None)
    forgotten = Request(Event.DEPART, place=came_from, at=left) if came_from or left else None
    if event is Event.NOTE:
        typed["text"] = " ".join(typed["text"])
    if any(typed.get(key) == "" for key in ("truck", "place", "at", "time")):
        raise Refusal("A name or a time is empty.")
    desk = open_desk()
    if event in (Event.DEPART, Event.PIN) and not typed["place"]:
        from haulboard.desk.planning.replanning import plan_new_day

        plan_new_day(desk)
    try:
        say_answer(report(desk, Request(event, **typed), forgotten), as_json)
    except NotOut as refusal:
        hint = "If its departure was never reported, add --from LANDING."
        raise Refusal(f"{refusal} {hint}") from None


def _command(event: Event, summary: str, *parameters: _Decorator) -> click.Command:
    def callback(as_json: bool, **typed: Any) -> None:
        _record(event, as_json, typed)

    decorated: Any = callback
    for decorate in reversed((*parameters, _at, json_option, db_option)):
        decorated = decorate(decorated)
    # So that -2 and -10 are figures, not flags.
    signed = {"ignore_unknown_options": event in (Event.WOOD, Event.ETA)}
    return click.command(event.value, help=summary, context_settings=signed)(decorated)


depart_command = _command(
    Event.DEPART,
    "A truck left. The landing defaults to its next on the board.",
    _truck,
    _any_landing,
)
loaded_command = _command(Event.LOADED, "A truck is loaded and on its way back.", _truck)
arrive_command = _command(
    Event.ARRIVE,
    "A truck is at the gate.",
    _truck,
    click.option("--empty", is_flag=True, help="It brought no load."),
    click.option("--tonnes", metavar="X", help="The weight of its load."),
    click.option("--from", "came_from", metavar="LANDING", help="Add its unreported departure."),
    click.option("--left", metavar="TIME", help="When it left, for an unreported departure."),
)
unloaded_command = _command(Event.UNLOADED, "A truck is through the crane.", _truck)
eta_command = _command(
    Event.ETA, "A new arrival time. +20 is twenty minutes from now.", _truck, click.argument("time")
)
divert_command = _command(Event.DIVERT, "A truck is going to another landing.", _truck, _landing)
down_command = _command(Event.DOWN, "A truck is out of service.", _truck, _until)
up_command = _command(Event.UP, "A truck is back in service.", _truck)
close_command = _command(
    Event.CLOSE, "A landing has stopped, or `yard` for the crane.", click.argument("place"), _until
)
open_command = _command(Event.OPEN, "A landing or the crane works again.", click.argument("place"))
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
)
unpin_command = _command(
    Event.UNPIN, "Free a truck's pinned departures.", _truck, click.argument("time", required=False)
)
note_command = _command(
    Event.NOTE,
    "Put a note in the log.",
    click.argument("text", nargs=-1, required=True),
    click.option("--truck", help="The truck that it is about."),
)
