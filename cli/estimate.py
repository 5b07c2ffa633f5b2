"""Trip times and rates, from the yard's own records."""

from functools import partial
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
from haulboard.cli.table_options import (
    Days,
    desk_if_any,
    hint_options,
    progress_bar,
    range_options,
    say_remarks,
    split_pair,
)
from haulboard.desk.records.as_json import changes_json, estimate_json
from haulboard.desk.records.estimate_text import NOTHING_TO_CHANGE, estimate_lines, proposal_lines
from haulboard.desk.records.estimating import Findings, Sources, apply_proposals, find_estimates
from haulboard.engine.tables.sheet import Hints
from haulboard.engine.text.columns import PAPER_WIDTH
from haulboard.engine.yard_file.file import located
from haulboard.engine.yard_file.keys import read_count


def _changes(findings: Findings, applied: bool) -> list[str]:
    if not findings.proposals:
        return [NOTHING_TO_CHANGE]
    heading, groups = proposal_lines(
        findings.proposals, findings.yard, terminal_width() or PAPER_WIDTH
    )
    title = "Changed in the yard" if applied else "With --apply, the yard would change"
    after = ["The next re-plan uses the new values."] if applied else []
    return [title, heading, *(line for lines in groups for line in lines), *after]


@click.command()
@click.argument("file", type=FILE, required=False)
@click.option("--apply", is_flag=True, help="Update the yard, and show old against new.")
@click.option("--production", type=FILE, metavar="FILE", help="Each landing's daily production.")
@click.option("--stock", multiple=True, metavar="LANDING=LOADS", help="What lies at a landing.")
@click.option("--mill", metavar="MILL", help="Where the trips went, if FILE does not say.")
@range_options
@hint_options
@json_option
@db_option
def estimate(
    file: Path | None,
    apply: bool,
    production: Path | None,
    stock: tuple[str, ...],
    mill: str | None,
    days: Days,
    hints: Hints,
    as_json: bool,
) -> None:
    """Trip times, roads and rates, from a FILE of trips or from the store."""
    first, last = days.ends()
    pairs = [split_pair("--stock", each, "L1=6") for each in stock]
    with located("--stock"):
        loads = {name: read_count(amount) for name, amount in pairs}
    desk = desk_if_any() if (file or production) and not apply else open_desk()
    sources = Sources(
        trips=file,
        mill=mill,
        production=production,
        stock=loads,
        first=first,
        last=last,
        hints=hints,
    )
    with progress_bar() as progress:
        findings = find_estimates(desk, sources, progress)
    if apply and desk:
        apply_proposals(desk, findings, findings.proposals)
    lines = partial(
        estimate_lines, findings.estimate, findings.yard, terminal_width() or PAPER_WIDTH
    )
    if as_json:
        changes = {
            "changes": changes_json(findings.proposals, findings.estimate.has_mills),
            "applied": apply,
        }
        say_json(estimate_json(findings.estimate) | changes)
    elif apply:
        say(*lines(brief=True), "", *_changes(findings, apply))
    else:
        say(*lines())
        if findings.proposals:
            say("", *_changes(findings, apply))
    say_remarks(findings.remarks)
