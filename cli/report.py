"""How a day went, and what a queue costs."""

from datetime import date
from pathlib import Path

import click

from haulboard.cli.output import (
    FILE,
    db_option,
    json_option,
    open_desk,
    say,
    say_json,
    terminal_width,
)
from haulboard.cli.table_options import Days, hint_options, progress_bar, range_options, say_remarks
from haulboard.desk.records import report_text
from haulboard.desk.records.as_json import queues_json, report_json
from haulboard.desk.records.reporting import report_days, report_queues
from haulboard.engine.refusal import Refusal
from haulboard.engine.tables.sheet import Hints
from haulboard.engine.text.columns import PAPER_WIDTH
from haulboard.engine.yard_file.file import located
from haulboard.engine.yard_file.keys import LANDING_KEYS, YARD_KEYS


def _say_queues(
    file: Path, hints: Hints, rate: str | None, price: float | None, as_json: bool
) -> None:
    with located("--rate"):
        per_hour = None if rate is None else LANDING_KEYS["loads_per_hour"].read(rate)
    remarks: list[str] = []
    queues = report_queues(file, hints, per_hour, remarks)
    if as_json:
        say_json(queues_json(queues, price))
    else:
        say(*report_text.queue_lines(queues, price))
    say_remarks(remarks)


def _say_days(first: date | None, last: date | None, price: float | None, as_json: bool) -> None:
    desk = open_desk()
    found = report_days(desk, first, last, price)
    if as_json:
        say_json(report_json(found))
        return
    say(f"{desk.yard.name}, {report_text.period(found)}", "", *report_text.summary_lines(found))
    for title, lines in report_text.tables(
        found, desk.yard, terminal_width() or PAPER_WIDTH
    ).items():
        say("", title, *lines)


def _say_comparison(
    first: date | None, last: date | None, price: float | None, as_json: bool
) -> None:
    from haulboard.desk.records.comparing import compare_days
    from haulboard.desk.records.comparison_text import comparison_json, comparison_lines

    desk = open_desk()
    with progress_bar("Replaying") as progress:
        found = compare_days(desk, first, last, price, progress)
    if as_json:
        whole = report_json(report_days(desk, first, last, price))
        say_json(whole | {"compare": comparison_json(found)})
        return
    say(f"{desk.yard.name}, {report_text.dates_text(found.first, found.last)}", "")
    say(*comparison_lines(found))
    if not (first or last):
        say("For other days, add --date or --from, as in --from Mon.")


@click.command()
@range_options
@click.option("--compare", is_flag=True, help="Estimate what the board saved on those days.")
@click.option("--cost-per-hour", "cost", metavar="X", help="What a waiting truck costs.")
@click.option("--arrivals", type=FILE, metavar="FILE", help="Find the queue in hourly arrivals.")
@click.option("--rate", metavar="R", help="With --arrivals: loads unloaded an hour.")
@hint_options
@json_option
@db_option
def report(
    days: Days,
    compare: bool,
    cost: str | None,
    arrivals: Path | None,
    rate: str | None,
    hints: Hints,
    as_json: bool,
) -> None:
    """Loads, punctuality, truck use and waiting, for a day or a range."""
    first, last = days.ends()
    with located("--cost-per-hour"):
        price = None if cost is None else YARD_KEYS["waiting_cost_per_hour"].read(cost)
    if arrivals and (first or last):
        raise Refusal("--arrivals reports every day in its file, and takes no dates.")
    if arrivals and compare:
        raise Refusal("--compare replays the store's own days, so it takes no --arrivals.")
    if arrivals:
        _say_queues(arrivals, hints, rate, price, as_json)
    elif rate or hints != Hints():
        raise Refusal("--rate, and the flags on how to read a file, go with --arrivals FILE.")
    elif compare:
        _say_comparison(first, last, price, as_json)
    else:
        _say_days(first, last, price, as_json)
