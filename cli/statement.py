"""What each haulier is owed."""

import click

from haulboard.cli.output import db_option, json_option, open_desk
from haulboard.cli.table_options import Days, range_options
from haulboard.cli.writing_out import Destination, destination_options
from haulboard.desk.records.statements import make_statement, statement_export, statement_json


@click.command()
@destination_options
@click.option("--haulier", metavar="NAME", help="Only this haulier.")
@range_options
@json_option
@db_option
def statement(
    destination: Destination,
    haulier: str | None,
    days: Days,
    as_json: bool,
) -> None:
    """Each haulier's trips and their cost, as text, CSV or xlsx.

    With no FILE it is printed. With no dates it is today's.
    """
    desk = open_desk()
    destination.check(desk)
    found = make_statement(desk, *days.ends(), haulier)
    destination.write(statement_export(found), as_json, statement_json(found))
