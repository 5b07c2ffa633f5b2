"""`week`: the orders, and the plan for the rest of the week."""

import click

from haulboard.cli.output import db_option, json_option, open_desk, say, say_json, terminal_width


@click.command()
@json_option
@db_option
def week(as_json: bool) -> None:
    """This week's orders: delivered, planned and short, by day."""
    from haulboard.desk.planning.replanning import plan_new_day
    from haulboard.desk.week.outlook import day_lines, fresh_outlook, order_lines, outlook_json

    desk = open_desk()
    plan_new_day(desk)
    outlook = fresh_outlook(desk)
    if as_json:
        say_json(outlook_json(outlook))
        return
    say(f"{desk.yard.name}, the week of {min(outlook.days):%A %d %B %Y}, in loads")
    if outlook.orders:
        say("", *order_lines(outlook.yard, outlook.orders, terminal_width()))
    say(
        "",
        "Delivered before today, and planned from today on",
        *day_lines(outlook, terminal_width()),
    )
    if alerts := outlook.alerts():
        say("", *alerts)
