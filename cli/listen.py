"""The service that collects what drivers and trucks send."""

import click

from haulboard.cli.output import (
    complain,
    db_option,
    end_well_when_stopped,
    json_option,
    open_desk,
    say,
    say_json,
)
from haulboard.desk.listening.listener import listening
from haulboard.desk.listening.sources import sources_of


@click.command()
@click.option("--once", is_flag=True, help="Collect what is waiting, and end.")
@json_option
@db_option
def listen(once: bool, as_json: bool) -> None:
    """Collect drivers' replies and trucks' positions, until stopped.

    Name the drivers' ntfy topics, a Traccar server, or both, at the top of messages.toml,
    beside the store:

    \b
        replies = "ntfys://TOKEN@ntfy.example.com/{to}-reply"
        traccar = "https://TOKEN@traccar.example.com"

    A driver can say ok, no, left, loaded, in, +20, down with a reason, and up. Anything else
    becomes a note.
    """
    desk = open_desk()
    sources = sources_of(desk)
    with listening(desk, sources, once=once) as looks:
        if not once:
            end_well_when_stopped()
            if not as_json:
                say(f"Listening for {' and '.join(each.name for each in sources)}. Ctrl+C stops.")
        found, troubles = {}, []
        for source, news in looks:
            found[source.name] = [each.facts for each in news.heard]
            troubles += [news.trouble] if once and news.trouble else []
            if not as_json:
                say(*(each.text for each in news.heard))
                if once and not (news.heard or news.trouble):
                    say(f"No new {source.name}.")
            elif news.heard and not once:
                say_json({source.name: found[source.name]})
            for note in news.notes:
                complain(note)
    if as_json:
        say_json(found | {"troubles": troubles})
    if troubles:
        click.get_current_context().exit(1)
