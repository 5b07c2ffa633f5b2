"""`week`: the orders and the decks, and the plan for the rest of the week or for the next."""

from typing import TYPE_CHECKING

import click

from haulboard.cli.output import db_option, json_option, open_desk, say, say_json, terminal_width
from haulboard.engine.text.columns import PAPER_WIDTH

if TYPE_CHECKING:
    from haulboard.engine.stock.outlook import Outlook

_BARS = 6


@click.command()
@click.option("--date", "day", metavar="D", help="A day of next week, or `next`.")
@json_option
@db_option
def week(day: str | None, as_json: bool) -> None:
    """The week's orders: delivered, planned and short, by day."""
    from haulboard.desk.planning.replanning import plan_new_day
    from haulboard.desk.week.ahead import read_week
    from haulboard.desk.week.outlook import fresh_outlook, outlook_json

    desk = open_desk()
    today = desk.snapshot().day.today.date
    is_next = day is not None and read_week(day, today) > today
    plan_new_day(desk)
    outlook = fresh_outlook(desk, of_next_week=is_next)
    if as_json:
        say_json(outlook_json(outlook))
    else:
        say(*_lines(outlook))


def _lines(outlook: "Outlook") -> list[str]:
    from haulboard.desk.week import text
    from haulboard.desk.week.deck_chart import PLAIN_SIGNS, chart_key, deck_chart

    yard, width, days = outlook.yard, terminal_width(), [*outlook.loads]
    counted_in = text.units_of(outlook.orders, yard.units)
    lines = [f"{yard.name}, the week of {days[0]:%A %d %B %Y}, in {counted_in}"]
    if outlook.orders:
        lines += ["", *(line.text for line in text.order_lines(yard, outlook.orders, width))]
    lines += ["", text.days_note(outlook).capitalize(), *text.day_lines(outlook, width)]
    if outlook.decks:
        unit = yard.units.weight.plural
        lines += ["", f"On the deck at each day's end, in {unit}:  {chart_key(PLAIN_SIGNS)}"]
    for row in outlook.decks:
        chart = deck_chart(
            row, days, outlook.today, width or PAPER_WIDTH, _BARS, PLAIN_SIGNS, yard.units
        )
        lines += ["", text.deck_title(outlook, row)]
        lines += ["".join(part for part, _ in line).rstrip() for line in chart]
    return [*lines, "", *alerts] if (alerts := outlook.alerts()) else lines
