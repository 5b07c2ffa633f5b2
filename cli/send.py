"""Messages to drivers."""

from typing import Any

import click

from haulboard.cli.output import db_option, json_option, open_desk, say, say_json
from haulboard.cli.table_options import typed_day
from haulboard.db.messages import Message, Try
from haulboard.desk.messages import sending
from haulboard.engine.model.shifts import driver_named
from haulboard.engine.model.workday import day_of, iso
from haulboard.engine.model.yard import Yard


def _as_json(yard: Yard, message: Message, outcome: str, cause: str | None) -> dict[str, Any]:
    only = driver_named(yard, message.truck, None)
    return {
        "truck": message.truck,
        "driver": message.driver or (only.name if only else None),
        "kind": message.kind,
        "to": message.address,
        "text": message.text,
        "outcome": outcome,
        "cause": cause,
    }


def _show_log(yard: Yard, tries: list[Try], as_json: bool) -> None:
    if as_json:
        rows = [
            _as_json(yard, each.message, each.outcome, each.cause)
            | {"at": iso(yard, each.at), "by": each.by}
            for each in tries
        ]
        say_json({"messages": rows})
        return
    for each in tries:
        message, outcome = each.message, ": ".join(filter(None, (each.outcome, each.cause)))
        when = f"{each.at.astimezone(yard.zone):%a %H:%M}"
        who = f"{sending.who_gets(message)} ({message.address})"
        say(f"{when} {message.kind} to {who} by {each.by}, {outcome}")
        say(*(f"    {line}" for line in message.text.splitlines()))
    if not tries:
        say("No messages were sent for that day.")


def _show(yard: Yard, sent: sending.Sent, as_json: bool, dry_run: bool) -> None:
    if as_json:
        rows = [_as_json(yard, each.message, each.outcome, each.cause) for each in sent.results]
        counts = {"sent": sent.count("sent"), "failed": sent.failed}
        say_json({"text": sent.text, "warnings": sent.warnings, **counts, "messages": rows})
        return
    for each in sent.results:
        if dry_run and each.outcome == "to_send":
            say(f"To {each.message.address}:", *each.message.text.splitlines(), "")
    say(sent.text, *(f"Warning: {warning}" for warning in sent.warnings))


@click.command()
@click.option("--date", "day", metavar="D", help="A day up to a week ahead. Default: today.")
@click.option("--truck", metavar="T", help="Only this truck's drivers.")
@click.option("--driver", metavar="NAME", help="Only this driver.")
@click.option("--calls", is_flag=True, help="Send the open calls, in place of the slips.")
@click.option("--again", is_flag=True, help="Send even what was sent before.")
@click.option("--dry-run", is_flag=True, help="Show the messages, and send nothing.")
@click.option("--log", "show_log", is_flag=True, help="List the day's messages, and send nothing.")
@json_option
@db_option
def send(
    day: str | None,
    truck: str | None,
    driver: str | None,
    calls: bool,
    again: bool,
    dry_run: bool,
    show_log: bool,
    as_json: bool,
) -> None:
    """Send each driver their slip.

    A driver's address is `notify`, under [[drivers]]. It takes the place of {to} in a gateway's
    Apprise URL. Put that in HAULBOARD_GATEWAY, or in messages.toml beside the store:

    \b
        send_calls = true    # also send each call as it arises
        [gateways]
        default = "ntfys://TOKEN@ntfy.example.com/{to}"
        sms = "twilio://AC0123:TOKEN@+15555550100/{to}"

    For the second, write notify = "sms:+15555550101". AC0123 stands for the account's SID.
    """
    if calls and day:
        raise click.UsageError("--calls sends today's calls, so it takes no --date.")
    desk = open_desk()
    today = day_of(desk.yard, desk.now()).date
    date = typed_day(day, looks_ahead=not show_log) or today
    if show_log:
        _show_log(desk.yard, sending.tries_of_day(desk, date, truck, driver), as_json)
        return
    kind = sending.CALL if calls else sending.SLIP
    sent = sending.send(desk, kind, date, truck, driver=driver, dry_run=dry_run, again=again)
    _show(desk.yard, sent, as_json, dry_run)
    if sent.failed:
        click.get_current_context().exit(1)
