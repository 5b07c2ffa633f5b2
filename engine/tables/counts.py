"""Tables of counts: arrivals by the hour, and a landing's production by the day."""

from itertools import pairwise

from haulboard.engine.model.yard import Yard
from haulboard.engine.refusal import Refusal
from haulboard.engine.statistics.production import ProductionDay
from haulboard.engine.statistics.queues import ArrivalDay
from haulboard.engine.tables.dates import Dates
from haulboard.engine.tables.names import Names
from haulboard.engine.tables.numbers import Numbers
from haulboard.engine.tables.sheet import RowFault, cell_text
from haulboard.engine.tables.table import Table
from haulboard.engine.tables.units import LOADS, WEIGHT, bare_unit
from haulboard.engine.text.words import quoted, tidy
from haulboard.engine.yard_file.keys import read_count, read_number

_MOST_DAYS = 100_000
_MOST_REMARKS = 20
_RATE = "unloads_per_hour"


def _hour_columns(table: Table) -> list[str]:
    """In the order of the day, which may run through midnight."""
    hours = [int(name[5:]) for name in table.columns if name.startswith("hour_")]
    if len(hours) < 2:
        raise Refusal("there are no columns of hourly arrivals, such as hour_1 to hour_24.")
    if any((before + 1 - after) % 24 for before, after in pairwise(hours)):
        hours.sort()
    for before, after in pairwise(hours):
        if (before + 1 - after) % 24:
            raise Refusal(f"row {table.header.row}: there is no column for hour {before + 1}.")
    return [f"hour_{hour}" for hour in hours]


def _within_limit(days: int) -> None:
    if days >= _MOST_DAYS:
        raise Refusal(f"it has more than the limit of {_MOST_DAYS:,} days.")


def read_arrivals(table: Table, rate: float | None) -> list[ArrivalDay]:
    """A rate that is given stands in for the file's."""
    hours = _hour_columns(table)
    if rate is None and _RATE not in table.columns:
        raise Refusal(f"there is no column {_RATE}. Give the crane's rate with --rate.")
    numbers, yards = Numbers(table, [_RATE, *hours]), Names(table)
    days: list[ArrivalDay] = []
    for number, row in table.rows():
        _within_limit(len(days))
        column, arrivals = "yard", []
        try:
            yard = yards.read(table.cell(row, column)) if column in table.columns else "yard"
            column = _RATE
            if rate is None and table.cell(row, column) == "":
                raise Refusal("can't be empty. Fill it in, or give --rate.")
            per_hour = rate or numbers.read(table.cell(row, column), column)
            read_number(per_hour, 10_000, above_zero=True)
            for column in hours:
                cell = table.cell(row, column)
                if cell in ("", "-"):
                    table.remark("an empty hour was read as no arrivals.", number)
                arrivals.append(0 if cell in ("", "-") else read_count(numbers.read(cell, column)))
        except Refusal as refusal:
            raise table.fault(number, column, refusal) from None
        day = tidy(cell_text(table.cell(row, "day")))[:40] or f"day {len(days) + 1}"
        days.append(ArrivalDay(yard, day, per_hour, tuple(arrivals)))
    return days


def read_production(table: Table, yard: Yard | None) -> list[ProductionDay]:
    """Stock and room are in the unit of the production: loads, or else tonnes.

    A row that can't be read is left out with a remark, so long as some row can.
    """
    made = "loads" if "loads" in table.columns else "tonnes"
    in_tonnes = made == "tonnes"
    for column in ("stock", "room"):
        unit = bare_unit(table.columns[column].unit) if column in table.columns else ""
        if (WEIGHT if in_tonnes else LOADS).factor(unit) is None:
            cause = f"must be in {made}, as the production is, not in {quoted(unit)}."
            raise table.fault(table.header.row, column, cause)
    numbers, dates = Numbers(table, [made, "stock", "room"]), Dates(table, ["date"])
    landings = Names(table, yard, "landings")
    products = Names(table, yard, "products")
    days: dict[object, ProductionDay] = {}
    faults: list[RowFault] = []
    for number, row in table.rows(faults.append):
        _within_limit(len(days) + len(faults))
        try:
            landing = landings.read(table.cell(row, column := "landing"))
            day = dates.read(table.cell(row, column := "date")).day
            if day is None:
                raise Refusal(f"{quoted(table.cell(row, column))} is not a date.")
            cell = table.cell(row, column := "product")
            product = None if cell == "" else products.read(cell)
            if product and yard and yard.products and product not in yard.product_named:
                raise Refusal(f"the yard has no product {quoted(product)}.")
            column = "date"
            if (landing, day, product) in days:
                raise Refusal(f"{landing} has a row for {day} already.")
            amount = numbers.read(table.cell(row, column := made), made)
            kept = {}
            for column in ("stock", "room"):
                cell = table.cell(row, column)
                kept[column] = None if cell == "" else numbers.read(cell, column)
        except Refusal as refusal:
            if not isinstance(fault := table.fault(number, column, refusal), RowFault):
                raise fault from None
            faults.append(fault)
            continue
        days[landing, day, product] = ProductionDay(
            landing, day, amount, in_tonnes, kept["stock"], kept["room"], product
        )
    if faults and not days:
        raise faults[0]
    for fault in faults[:_MOST_REMARKS]:
        table.remark(f"left out of the production; {fault.cause}", fault.row)
    for fault in faults[_MOST_REMARKS:]:
        table.remark("left out of the production too.", fault.row)
    return list(days.values())
