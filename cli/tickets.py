"""The weighbridge: reading its tickets, and settling those that fit no trip."""

from datetime import date
from pathlib import Path

import click

from haulboard.cli.output import (
    FILE,
    db_option,
    end_well_when_stopped,
    json_option,
    open_desk,
    say,
    say_answer,
    say_json,
)
from haulboard.cli.table_options import hint_options, progress_bar, say_remarks, typed_day
from haulboard.db.tickets import Outcome
from haulboard.desk.desk import Desk
from haulboard.desk.tickets import settling
from haulboard.desk.tickets.following import Follower, forget_source
from haulboard.desk.tickets.intake import Intake, take_tickets
from haulboard.desk.tickets.notices import handle_of, ticket_text, waiting_as_json, waiting_text
from haulboard.desk.tickets.reading import TicketReader, age_of, files_in, table_bytes
from haulboard.engine.day.ticket import Ticket
from haulboard.engine.model.workday import clock
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.sheet import Hints, faults_listed
from haulboard.engine.text.words import count_of

_MOST_LISTED, _MOST_NOTES = 10, 100


@click.command()
@click.argument("file", type=FILE)
@click.option("--mill", metavar="NAME", help="The mill whose scale it is. Default: the yard.")
@click.option("--follow", is_flag=True, help="Keep reading as the scale writes, until stopped.")
@click.option("--dry-run", is_flag=True, help="Say what the tickets would do.")
@click.option("--from", "start", metavar="D", help="Take tickets from this day on, however old.")
@click.option("--forget", is_flag=True, help="Stop missing a file that is no longer followed.")
@hint_options
@json_option
@db_option
def tickets(
    file: Path,
    mill: str | None,
    follow: bool,
    dry_run: bool,
    start: str | None,
    forget: bool,
    hints: Hints,
    as_json: bool,
) -> None:
    """Read a scale's tickets, from a file or a folder, as arrivals."""
    if follow + dry_run + forget > 1:
        raise click.UsageError("Give only one of --follow, --dry-run and --forget.")
    desk, since = open_desk(), typed_day(start)
    if forget:
        forget_source(desk, file)
        say(f"The board no longer expects tickets from {file}.")
    elif follow:
        _follow(desk, file, Follower(desk, file, hints, since, mill), as_json)
    else:
        _read_once(desk, file, TicketReader(desk, hints, mill), since, dry_run, as_json)


def _read_once(
    desk: Desk, source: Path, reader: TicketReader, since: date | None, dry_run: bool, as_json: bool
) -> None:
    found: list[Ticket] = []
    notes: list[str] = []
    refusals: list[Refusal] = []
    files, unreadable = files_in(source), 0
    for path, facts in files:
        try:
            data = table_bytes(path)
            with progress_bar() as progress:
                read, remarks = reader.read(path, data, age_of(facts), progress=progress)
        except Refusal as refusal:
            refusals.append(refusal)
            continue
        found += read.tickets
        unreadable += len({fault.row for fault in read.faults})
        remarks += [f"Skipped {fault}" for fault in faults_listed(read.faults)]
        notes += remarks if path == source else [f"{path.name}: {each}" for each in remarks]
    if len(refusals) == len(files):
        raise refusals[-1] if refusals else Refusal(f"{source} holds no CSV or xlsx file.")
    intake = take_tickets(desk, found, dry_run=dry_run, since=since)
    _say_intake(desk, intake, as_json, unreadable=unreadable, dry_run=dry_run)
    say_remarks([*notes, *(f"Skipped {refusal}" for refusal in refusals)])


def _follow(desk: Desk, source: Path, follower: Follower, as_json: bool) -> None:
    end_well_when_stopped()
    if not as_json:
        say(f"Following {source}. Ctrl+C stops.")
    for news in follower.follow():
        for intake in news.intakes:
            if intake.outcomes or intake.already_known or intake.earlier or intake.not_begun:
                _say_intake(desk, intake, as_json)
        say_remarks(news.notes)


def _say_intake(
    desk: Desk, intake: Intake, as_json: bool, *, unreadable: int = 0, dry_run: bool = False
) -> None:
    counts, snapshot = intake.counts(), desk.snapshot()
    yard, now = snapshot.yard, snapshot.now
    skipped = {"earlier": intake.earlier, "later": intake.not_begun, "unreadable": unreadable}
    skipped = {key: count for key, count in skipped.items() if count}
    if as_json:
        say_json(counts | skipped)
    else:
        parts = [f"{count:,} {key.replace('_', ' ')}" for key, count in (counts | skipped).items()]
        if corrected := intake.outcomes[Outcome.CORRECTED]:
            parts[1] += f" ({corrected:,} reissued)"
        say(f"Tickets: {', '.join(parts)}.{' Nothing was changed.' * dry_run}")
        say(*(waiting_text(each, snapshot) for each in intake.waiting[-_MOST_LISTED:]))
        if (intake.waiting or intake.disputed) and not dry_run:
            say("`haulboard settle` lists all that wait, and settles them.")
    notes = [f"{ticket_text(ticket, yard, now)}: {text}" for ticket, text in intake.warnings]
    if len(notes) > _MOST_NOTES:
        notes = [
            *notes[-_MOST_NOTES:],
            f"And {len(notes) - _MOST_NOTES:,} earlier notes like these.",
        ]
    if intake.earlier:
        notes.append(f"Tickets from before {intake.first_day} were passed over. --from takes them.")
    if intake.not_begun:
        first = min(ticket.at for ticket in intake.ahead if ticket.at > now)
        notes.append(
            f"{count_of(intake.not_begun, 'ticket')} dated {clock(yard, first, now)} or later "
            f"can't count yet: it is {clock(yard, now)}. "
            "Check the scale's clock, or give --timezone."
        )
    say_remarks(notes)


@click.command()
@click.argument("words", nargs=-1, metavar="[TICKET WORDS]")
@json_option
@db_option
def settle(words: tuple[str, ...], as_json: bool) -> None:
    """Say what an unplaced, voided or disputed ticket is, or list them.

    An unplaced ticket takes TRUCK [LANDING], visitor or drop. A voided one takes keep or drop,
    for its load. A disputed one takes ticket or typed, for which is right.
    In a region, a ticket whose mill is not known takes the mill last.
    For example: haulboard settle 1042 12 L4
    """
    desk = open_desk()
    if words:
        say_answer(settling.settle(desk, " ".join(words)), as_json)
        return
    waiting, snapshot = settling.waiting_tickets(desk), desk.snapshot()
    if as_json:
        say_json({"unplaced": [waiting_as_json(each, snapshot.yard) for each in waiting]})
    elif waiting:
        say(*(f"{handle_of(each, waiting)}  {waiting_text(each, snapshot)}" for each in waiting))
    else:
        say("No ticket is waiting to be settled.")
