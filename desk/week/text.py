"""The week's orders and decks as text, the same on the screen and in the commands."""

from collections.abc import Iterator
from dataclasses import astuple
from datetime import date
from typing import NamedTuple

from haulboard.engine.model.units import Units
from haulboard.engine.model.wood import OrderKey
from haulboard.engine.model.yard import Yard
from haulboard.engine.stock.deck_outlook import DeckRow
from haulboard.engine.stock.outlook import OrderRow, Outlook
from haulboard.engine.stock.wood import amount_in_words
from haulboard.engine.text.columns import aligned
from haulboard.engine.yard_file.known_names import known_names


class OrderLine(NamedTuple):
    """A line of the table of orders."""

    text: str
    is_short: bool = False


def weight_figure(tonnes: float, units: Units) -> str:
    """Whole, for a column or a chart that names its unit."""
    return f"{units.weight.shown(tonnes):,.0f}"


def weight(tonnes: float, units: Units) -> str:
    """Whole, but what is short by less than one still shows."""
    return amount_in_words(
        tonnes, units, by_weight=True, decimals=int(units.weight.shown(tonnes) < 1)
    )


def is_short(order: OrderRow) -> bool:
    return bool(order.short or (order.tonnes and order.tonnes.short))


def is_in_loads(order: OrderRow) -> bool:
    """An order may be in loads and in tonnes at once."""
    return bool(order.ordered or not order.tonnes)


def units_of(orders: list[OrderRow], units: Units) -> str:
    in_tonnes = any(order.tonnes for order in orders)
    if in_tonnes and any(map(is_in_loads, orders)):
        return f"loads and {units.weight.plural}"
    return units.weight.plural if in_tonnes else "loads"


def cover(row: DeckRow) -> str:
    return "" if row.days_of_cover is None else f"{row.days_of_cover:.1f} days"


def deck_title(outlook: Outlook, row: DeckRow) -> str:
    yard = outlook.yard
    title = f"{yard.order_name((row.mill, row.product))}: {weight(row.tonnes, yard.units)}"
    if is_next_week(outlook):
        return f"{title} on Monday"
    return ", ".join(filter(None, (f"{title} now", cover(row))))


def is_next_week(outlook: Outlook) -> bool:
    return outlook.today < min(outlook.loads)


def days_note(outlook: Outlook) -> str:
    if is_next_week(outlook):
        return "planned, if this week goes to plan"
    return "delivered before today, and planned from today on"


def _lines(yard: Yard, rows: list[list[str]], width: int | None, with_mills: bool) -> list[str]:
    """Each row starts with a mill and a product, and the rest is figures."""
    names = ["mill", "product"] if with_mills and yard.is_region else ["product"]
    rows = [row[2 - len(names) :] for row in rows]
    sides = "<" * len(names) + ">" * (len(rows[0]) - len(names))
    return aligned(rows, sides, width, known_names(yard).in_columns(names))


def _figures(row: OrderRow, units: Units) -> Iterator[list[str]]:
    if is_in_loads(row):
        yield [*map(str, (row.ordered or "-", row.delivered, row.planned, row.short or "-"))]
    if row.tonnes:
        ordered, delivered, planned, short = astuple(row.tonnes)
        ordered, short = (weight(each, units) if each else "-" for each in (ordered, short))
        yield [ordered, weight(delivered, units), weight(planned, units), short]


def order_lines(
    yard: Yard, orders: list[OrderRow], width: int | None = None, *, with_mills: bool = True
) -> list[OrderLine]:
    """A heading, and a line for each order in each of its units."""
    rows = [
        [row.mill, row.product or "wood", *each]
        for row in orders
        for each in _figures(row, yard.units)
    ]
    heading = ["", "", "ordered", "delivered", "planned", "short"]
    first, *lines = _lines(yard, [heading, *rows], width, with_mills)
    return [OrderLine(first), *map(OrderLine, lines, (row[-1] != "-" for row in rows))]


def day_lines(outlook: Outlook, width: int | None = None, *, with_mills: bool = True) -> list[str]:
    """A heading, a line of loads for each order or else each product, and one for all loads.

    Under one that is ordered or sawn by weight, a second line has its tonnes.
    """
    days = [day for day, loads in outlook.loads.items() if loads or day in outlook.working]
    names = ["today" if day == outlook.today else f"{day:%a} {day.day}" for day in days]
    weighed = {(row.mill, row.product) for row in outlook.orders if row.tonnes}
    weighed |= {(row.mill, row.product) for row in outlook.decks}
    groups: dict[tuple[str, str], list[OrderKey]] = {}
    for row in outlook.orders:
        if with_mills or row.product:
            label = row.mill if with_mills else "", row.product or "wood"
            groups.setdefault(label, []).append((row.mill, row.product))

    def loads_on(day: date, keys: list[OrderKey]) -> int:
        if with_mills:
            return sum(outlook.loads[day][key] for key in keys)
        return outlook.days[day][keys[0][1]]

    rows = [["", "", *names, "week"]]
    for label, keys in groups.items():
        loads = [loads_on(day, keys) for day in days]
        rows.append([*label, *map(str, [*loads, sum(loads)])])
        if weighed.intersection(keys):
            tonnes = [sum(outlook.tonnes[day].get(key, 0) for key in keys) for day in days]
            rows.append(["", "", *(weight(a, outlook.yard.units) for a in (*tonnes, sum(tonnes)))])
    loads = [outlook.loads[day].total() for day in days]
    rows.append(["", "all loads", *map(str, [*loads, sum(loads)])])
    return _lines(outlook.yard, rows, width, with_mills)
