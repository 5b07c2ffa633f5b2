"""The board, the drivers' slips and the trip log, as files."""

from contextlib import suppress

import click

from haulboard.cli.output import db_option, json_option, open_desk
from haulboard.cli.table_options import Days, range_options
from haulboard.cli.writing_out import Destination, destination_options
from haulboard.db.store import StoreTrouble
from haulboard.desk.planning.replanning import plan_new_day
from haulboard.desk.records.exporting import export_board, export_slips, export_trips
from haulboard.engine.refusal import Refusal


@click.command()
@click.argument("what", type=click.Choice(["board", "slips", "trips"], case_sensitive=False))
@destination_options
@click.option("--truck", metavar="TRUCK", help="Only this truck.")
@range_options
@json_option
@db_option
def export(
    what: str,
    destination: Destination,
    truck: str | None,
    days: Days,
    as_json: bool,
) -> None:
    """The board, drivers' slips or the trip log, as CSV, xlsx or text.

    With no FILE it is printed. The board and the slips are today's, or those of a --date up to a
    week ahead. The trip log is all of it, unless dates are given.
    """
    desk = open_desk()
    destination.check(desk)
    first, last = days.ends(looks_ahead=what != "trips")
    if what == "trips":
        found = export_trips(desk, first, last, truck)
    elif first != last:
        raise Refusal("The board and the slips are for one day. Name it with --date.")
    else:
        with suppress(StoreTrouble):
            plan_new_day(desk, first)
        found = (export_board if what == "board" else export_slips)(desk, truck, first)
    destination.write(found, as_json)
