"""Creating the store, and changing its yard."""

from pathlib import Path

import click

from haulboard.cli.output import FILE, complain, db_option, given_store, open_desk, say
from haulboard.desk.desk import Desk
from haulboard.desk.files import load_yard, starter_toml
from haulboard.desk.planning.replanning import replan
from haulboard.desk.setup import create_store, rename, update_warnings, update_yard
from haulboard.desk.yard_printing import printed_yard
from haulboard.engine.model.calendar import is_working_day, next_working_day
from haulboard.engine.model.workday import day_of
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.words import count_of
from haulboard.engine.yard_file.parts import short_names_in
from haulboard.engine.yard_file.warnings import own_crane_notes, yard_warnings


def _warn(warnings: list[str]) -> None:
    say(*(f"Warning: {warning}" for warning in warnings))


def _plan(desk: Desk) -> None:
    revision, today = replan(desk, if_due=True), day_of(desk.yard, desk.now()).date
    if not is_working_day(desk.yard, today):
        if day := next_working_day(desk.yard, today):
            say(f"There is no work today. The next working day is {day:%A %Y-%m-%d}.")
        else:
            say("Warning: The crane, the landings and the trucks never work on the same day.")
    elif revision:
        plan = revision.plan
        short = f", {plan.shortfall} short of the minimums" if plan.shortfall else ""
        loads, trucks = count_of(plan.loads, "load"), count_of(plan.trucks, "truck")
        say(f"Today's plan: {loads} on {trucks}{short}.")
    if revision and revision.plan.interrupted:
        say(f"This is the best plan so far: {revision.plan.interrupted}.")


@click.command()
@click.argument("file", type=FILE, metavar="YARD.toml")
@db_option
def init(file: Path) -> None:
    """Create the store from a yard file. It never overwrites one."""
    desk = create_store(given_store(), load_yard(file))
    click.get_current_context().call_on_close(desk.close)
    yard = desk.yard
    landings, trucks = len(yard.landings), len(yard.truck_names)
    size = f"{count_of(landings, 'landing')}, {count_of(trucks, 'truck')}"
    if yard.is_region:
        size = f"{count_of(len(yard.mills), 'mill')}, {size}"
    say(f"Created {desk.store.path} for {yard.name}: {size}.")
    _warn([*yard_warnings(yard), *own_crane_notes(None, yard)])
    _plan(desk)


@click.command()
@click.argument("file", type=FILE, metavar="YARD.toml")
@db_option
def update(file: Path) -> None:
    """Change the yard from a file, and keep the history."""
    yard, desk = load_yard(file), open_desk()
    warnings = update_warnings(desk, yard)
    if changes := update_yard(desk, yard):
        say(f"Updated {yard.name}: {'; '.join(changes)}.")
        _warn([*yard_warnings(desk.yard), *warnings])
        _plan(desk)
    else:
        say("The yard is already as the file has it.")
        _warn(yard_warnings(desk.yard))


@click.command("rename")
@click.argument("old")
@click.argument("new")
@click.option("--truck", "section", flag_value="trucks", help="OLD is a truck.")
@click.option("--landing", "section", flag_value="landings", help="OLD is a landing.")
@click.option("--product", "section", flag_value="products", help="OLD is a product.")
@click.option("--mill", "section", flag_value="mills", help="OLD is a mill.")
@click.option("--haulier", "section", flag_value="hauliers", help="OLD is a haulier.")
@click.option("--short", metavar="NAME", help='Its short name from now on, or "" for none.')
@db_option
def rename_part(old: str, new: str, section: str | None, short: str | None) -> None:
    """Rename a truck, landing, product, mill or haulier, and keep its history."""
    desk = open_desk()
    change = rename(desk, old, new, section, short)
    if change.old != change.new:
        say(f"{change.old} is now {change.new}, in the history too.")
    if short_name := short_names_in(desk.yard, change.section).get(change.new):
        say(f"Its short name is {short_name}.")
    elif short is not None:
        say("It has no short name.")
    say("If you keep a yard file, change the name there before the next `update`.")
    _plan(desk)


@click.command("yard")
@click.option("--starter", is_flag=True, help="A made-up yard to start from. It needs no store.")
@click.option("--today", is_flag=True, help="With today's stock and decks, not those last given.")
@db_option
def write_out(starter: bool, today: bool) -> None:
    """Print the yard as TOML, to edit and give to `update`."""
    if starter and today:
        raise Refusal("--today is for your own yard's stock, so it does not go with --starter.")
    text, note = (
        (starter_toml(), None)
        if starter
        else printed_yard(open_desk().snapshot(), todays_stock=today)
    )
    # A yard file is UTF-8 whatever the terminal is.
    click.echo(text.encode(), nl=False)
    if note:
        complain(f"Note: {note}")
