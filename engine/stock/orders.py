"""What a mill wants of a product in a week."""

import math
from datetime import date, datetime

from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.model.calendar import is_working_day, week_start
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.wood import Order, Wanted
from haulboard.engine.model.workday import DAY, day_of
from haulboard.engine.model.yard import Yard
from haulboard.engine.stock.ledger import Ledger


def week_of(day: date) -> list[date]:
    return [week_start(day) + ahead * DAY for ahead in range(7)]


def first_day_owed(yard: Yard, entered: datetime) -> date:
    """A product that enters the store when the crane has finished owes nothing for that day."""
    today = day_of(yard, entered)
    grid = Grid.over(yard, today)
    windows = (window for mill in yard.mills for window in mill.unloading)
    hours = (each for window in windows for each in grid.stretches(window.hours))
    now, day_ends = grid.minute(entered), grid.minute(today.end)
    if any(end > now and start < day_ends for start, end in hours):
        return today.date
    return today.date + DAY


def _crane_loads(yard: Yard, order: Order, day: date) -> float:
    windows = (each for each in yard.mill_named[order.mill].unloading if each.hours.starts_on(day))
    loads = sum(each.per_hour * (each.hours.end - each.hours.start) for each in windows)
    return loads if is_working_day(yard, day) else 0


def _share(yard: Yard, order: Order, today: date, since: date) -> float:
    """How much of the week's unloading falls on or after the first day."""
    if since <= week_start(today):
        return 1
    loads = {day: _crane_loads(yard, order, day) for day in week_of(today)}
    if not any(loads.values()):
        return 1
    return sum(each for day, each in loads.items() if day >= since) / sum(loads.values())


def todays_share(yard: Yard, order: Order, today: date) -> float:
    """How much of the unloading that is left of the week falls on this day."""
    left = sum(_crane_loads(yard, order, day) for day in week_of(today) if day >= today)
    return _crane_loads(yard, order, today) / left if left else 0


def owed_in(
    yard: Yard, order: Order, ledger: Ledger, day: DaySoFar, monday: date, *, by_weight: bool
) -> Wanted:
    """A product that starts in mid-week owes its share. A reported order is taken as it is.

    It replaces the week's minimums both in loads and in tonnes.
    """
    share = _share(yard, order, monday, ledger.since.get(order.product or "", date.min))
    least, most = order.a_week(by_weight=by_weight)
    if share < 1:
        least, most = (
            round(least * share),
            most if most == math.inf else math.ceil(most * share - 1e-9),
        )
    if report := day.orders.get((monday, order.key)):
        least = (report.tonnes if by_weight else report.loads) or 0
    if by_weight and least > most:
        # No whole loads would weigh exactly that.
        return Wanted(least, least + max((kind.payload_tonnes for kind in yard.kinds), default=0))
    return Wanted(least, max(least, most))
