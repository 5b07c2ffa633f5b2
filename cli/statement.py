"""What each haulier is owed."""

import click

from haulboard.cli.output import db_option, json_option, open_desk, say, say_json
from haulboard.cli.table_options import Days, range_options, say_remarks
from haulboard.cli.writing_out import Destination, destination_options
from haulboard.desk.records.closing import close_statement, closing_remarks, reopen_statement
from haulboard.desk.records.report_text import dates_text
from haulboard.desk.records.statement_files import statement_export, statement_json
from haulboard.desk.records.statements import make_statement
from haulboard.engine.refusal import Refusal


@click.command()
@destination_options
@click.option("--haulier", metavar="NAME", help="Only this haulier.")
@click.option("--close", is_flag=True, help="Fix these days, once they are paid.")
@click.option("--reopen", is_flag=True, help="Take back a --close that was a mistake.")
@range_options
@json_option
@db_option
def statement(
    destination: Destination,
    haulier: str | None,
    close: bool,
    reopen: bool,
    days: Days,
    as_json: bool,
) -> None:
    """Each haulier's trips and their cost, as text, CSV or xlsx.

    With no FILE it is printed. With no dates it is today's. A closed statement never changes: a
    later correction is an adjustment on the next one.
    """
    if reopen and (close or destination.file):
        raise Refusal("--reopen takes only dates and a haulier.")
    desk = open_desk()
    destination.check(desk)
    if reopen:
        opened = reopen_statement(desk, *days.ends(), haulier)
        if as_json:
            say_json({"from": str(opened.first), "to": str(opened.last), "closed": False})
        else:
            say(f"{dates_text(opened.first, opened.last)} is open again.")
        return
    found = (close_statement if close else make_statement)(desk, *days.ends(), haulier)
    if close:
        say_remarks(closing_remarks(desk, found))
    noun = "line" if found.whole.adjustments else "trip"
    destination.write(statement_export(found), as_json, statement_json(found), noun)
