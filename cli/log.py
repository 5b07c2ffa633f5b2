"""Reading the log, correcting it, and feeding it."""

import sys
from pathlib import Path

import click

from haulboard.cli.output import (
    FILE,
    db_option,
    json_option,
    open_desk,
    say,
    say_answer,
    say_json,
    table,
)
from haulboard.cli.table_options import typed_day
from haulboard.desk.board.as_json import outage_json, saw_json
from haulboard.desk.files import read_bytes
from haulboard.desk.replies.from_feed import FedReplies
from haulboard.desk.reports import corrections, feed
from haulboard.desk.tracking.feeds import FedPositions
from haulboard.engine.day.reports import place_name, saw_name
from haulboard.engine.limits import MOST_REPORT_FILE_BYTES
from haulboard.engine.model.workday import clock
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import count_of
from haulboard.engine.yard_file.values import located


@click.command()
@click.option("--date", "day", metavar="D", help="Another working day: 2027-01-11, Mon, yesterday.")
@click.option("--all", "everything", is_flag=True, help="With --json, void reports too.")
@json_option
@db_option
def log(day: str | None, everything: bool, as_json: bool) -> None:
    """The day's reports. Its JSON Lines can be fed to `record`."""
    desk = open_desk()
    lines, yard = corrections.day_log(desk, typed_day(day)), desk.yard
    if as_json:
        for line in lines:
            if everything or not line.voided_at:
                say_json(feed.line_as_json(line, yard))
        return
    rows = [("No.", "Time", "Report", "Recorded")]
    for line in lines:
        at = line.report.at
        record = f"{clock(yard, line.recorded_at, at)} by {line.recorded_by}"
        if line.voided_at:
            record += f", voided {clock(yard, line.voided_at, at)} by {line.voided_by}"
        mark = "VOID " if line.voided_at else "(edited) " if line.edited else ""
        rows.append((str(line.number), clock(yard, at), mark + line.text, record))
    say(*table(rows, right=[0]) if lines else ["No reports."])


@click.command()
@json_option
@db_option
def undo(as_json: bool) -> None:
    """Take back the last report."""
    say_answer(corrections.undo(open_desk()), as_json)


@click.command()
@json_option
@db_option
def redo(as_json: bool) -> None:
    """Put back what the last undo took."""
    say_answer(corrections.redo(open_desk()), as_json)


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("number", type=int)
@click.argument("words", nargs=-1, required=True)
@json_option
@db_option
def edit(number: int, words: tuple[str, ...], as_json: bool) -> None:
    """Correct a report. NUMBER is from `log`; WORDS are as on the board: 12 L4 9:40."""
    say_answer(corrections.edit(open_desk(), number, " ".join(words)), as_json)


@click.command()
@click.argument("number", type=int)
@json_option
@db_option
def void(number: int, as_json: bool) -> None:
    """Strike out a report. NUMBER is from `log`."""
    say_answer(corrections.void(open_desk(), number), as_json)


@click.command()
@click.argument("file", type=FILE, required=False)
@json_option
@db_option
def record(file: Path | None, as_json: bool) -> None:
    """Reports as JSON Lines, all or none. From FILE or standard input."""
    desk, piped = open_desk(), file is None or str(file) == "-"
    if file and not piped:
        data = read_bytes(file, MOST_REPORT_FILE_BYTES)
    elif len(data := sys.stdin.buffer.read(MOST_REPORT_FILE_BYTES + 1)) > MOST_REPORT_FILE_BYTES:
        raise Refusal(f"The input is over the limit of {MOST_REPORT_FILE_BYTES / 1e6:g} MB.")
    replies, positions = FedReplies(desk), FedPositions(desk)
    takers = {"reply": replies.take, "position": positions.take}
    with located("standard input" if piped else str(file)):
        new, known, warnings = feed.record(desk, data, takers)
    heard, troubles = replies.hear_and_answer()
    new, known = new + len(heard), known + len(replies.taken) - len(heard)
    warnings += troubles
    more: dict[str, object] = {"replies": [each.facts for each in heard]} if replies.taken else {}
    recorded = [count_of(new, "report")] if new or not positions.fixes else []
    if positions.fixes:
        taken, made, doubts = positions.store()
        recorded.append(count_of(taken.new, "position"))
        new, known, heard = new + taken.new, known + taken.known, heard + made
        warnings += doubts
        more["reports"] = [each.facts for each in made]
    if as_json:
        say_json({"recorded": new, "already_known": known, "warnings": warnings} | more)
    else:
        say(f"Recorded {' and '.join(recorded)}." + (f" {known} already known." if known else ""))
        say(*(each.text for each in heard), *(f"Warning: {warning}" for warning in warnings))


@click.command()
@json_option
@db_option
def ahead(as_json: bool) -> None:
    """The stops that are known ahead. `cancel` calls one off."""
    snapshot = open_desk().snapshot()
    yard, now = snapshot.yard, snapshot.now
    outages = [
        (truck or place_name(place), dict[str, object](truck=truck, place=place), each)
        for (truck, place), each in snapshot.day.outages_ahead(now)
    ]
    outages += [
        (saw_name(yard, key), {"truck": None, "place": None} | saw_json(key), each)
        for key, each in snapshot.day.stops_ahead(now)
    ]
    outages.sort(key=lambda row: row[-1].start)
    if as_json:
        rows = [whose | outage_json(yard, each) for _, whose, each in outages]
        say_json({"ahead": rows})
        return
    lines = [
        (
            name,
            clock(yard, each.start, now),
            clock(yard, each.end, now) if each.end else "further notice",
            each.reason or "",
        )
        for name, _, each in outages
    ]
    say(*table([("Stops", "From", "Until", "Why"), *lines]) if lines else ["No stop is ahead."])
