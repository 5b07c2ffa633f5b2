"""The week at a glance: each product ordered, delivered, planned and short, by day."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from haulboard.engine.model.calendar import is_working_day, unloads_on
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.week_plan import WeekPlan
from haulboard.engine.model.wood import Order, OrderKey
from haulboard.engine.model.yard import Yard
from haulboard.engine.stock.course import todays
from haulboard.engine.stock.ledger import cut_on
from haulboard.engine.stock.orders import week_of
from haulboard.engine.stock.wood import Wood


@dataclass(frozen=True)
class ProductRow:
    """Loads for the week. Those on the road are `planned`."""

    name: str
    ordered: int
    delivered: int
    planned: int
    short: int
    reason: str | None


@dataclass(frozen=True)
class OrderRow:
    """The same for one mill's order."""

    mill: str
    product: str | None
    ordered: int
    delivered: int
    planned: int
    short: int
    reason: str | None


@dataclass(frozen=True)
class Outlook:
    """`loads` holds each day's by mill and product, delivered or planned."""

    yard: Yard
    today: date
    products: list[ProductRow]
    orders: list[OrderRow]
    loads: dict[date, Counter[OrderKey]]
    working: list[date]

    @cached_property
    def days(self) -> dict[date, Counter[str | None]]:
        """The same by product alone."""
        return {day: _by_product(loads) for day, loads in self.loads.items()}

    def alerts(self) -> list[str]:
        return [
            f"{self.yard.order_name((row.mill, row.product))} will be {row.short} short this week: "
            f"{row.reason}."
            for row in self.orders
            if row.short
        ]


def _by_product(loads: Mapping[OrderKey, int]) -> Counter[str | None]:
    total: Counter[str | None] = Counter()
    for (_, product), count in loads.items():
        total[product] += count
    return total


def _delivered(wood: Wood) -> Counter[OrderKey]:
    out = (haul for haul, _ in wood.entered.loads if not haul.arrived)
    return wood.taken_this_week - Counter((haul.mill, haul.product) for haul in out)


def _order_row(wood: Wood, order: Order, outlook: Outlook, week: WeekPlan | None) -> OrderRow:
    key, since = order.key, wood.ledger.since.get(order.product or "", date.min)
    delivered, in_all = _delivered(wood)[key], sum(loads[key] for loads in outlook.loads.values())
    mill = wood.yard.mill_named[order.mill]
    owed = [day for day in outlook.working if day >= since and unloads_on(wood.yard, mill, day)]
    missed = {day: max(0, order.min_per_day - outlook.loads[day][key]) for day in owed}
    ordered = wood.owed[key].least
    short = max(0, ordered - in_all, sum(missed.values()))
    reason = None
    if short and week is None:
        reason = "the week has no plan yet"
    elif short and week:
        reasons = (each.reason for each in week.short if (each.mill, each.product) == key)
        reason = next(reasons, "the day has changed since the last re-plan")
    if short and in_all >= ordered:
        days = [day for day in owed if missed[day]]
        when = f"under its daily minimum on {', '.join(f'{day:%a}' for day in days)}"
        reason = f"it was {when}" if days[-1] < outlook.today else f"it is {when}, as {reason}"
    ordered = ordered or order.min_per_day * len(owed)
    return OrderRow(*key, ordered, delivered, in_all - delivered, short, reason)


def _product_row(wood: Wood, name: str, outlook: Outlook) -> ProductRow:
    """Its orders added up, and any loads that went to a mill with none."""
    orders = [row for row in outlook.orders if row.product == name]
    delivered = _by_product(_delivered(wood))[name]
    planned = sum(loads[name] for loads in outlook.days.values()) - delivered
    missed = [row for row in orders if row.short]
    reason = missed[0].reason if missed else None
    if missed and wood.yard.is_region:
        reason = f"at {missed[0].mill}, {reason}"
    ordered, short = sum(row.ordered for row in orders), sum(row.short for row in orders)
    return ProductRow(name, ordered, delivered, planned, short, reason)


def days_of_wood(wood: Wood, board: Iterable[Trip], week: WeekPlan | None) -> dict[str, float]:
    """Working days until each landing runs out, if the rest of the week's hauling goes on.

    A landing whose crew keeps up with its trucks, or that has no stock, is left out.
    """
    yard, left = wood.yard, {}
    ahead = [day for day in week_of(wood.ledger.day) if day >= wood.ledger.day]
    working = sum(is_working_day(yard, day) for day in ahead)
    hauled = wood.sent + Counter(trip.landing for trip in todays(wood, board))
    for each in week.later if week else ():
        hauled[each.landing] += each.loads
    for landing in yard.landings:
        cut = sum(sum(cut_on(yard, landing, day).values()) for day in ahead)
        lying, fall = wood.stock_at(landing.name), hauled[landing.name] - cut
        if lying is not None and working and fall > 0:
            left[landing.name] = round(lying * working / fall, 1)
    return left


def outlook_of(wood: Wood, board: Iterable[Trip], week: WeekPlan | None) -> Outlook:
    yard, today = wood.yard, wood.ledger.day
    loads = {day: Counter(wood.ledger.delivered.get(day, {})) for day in week_of(today)}
    loads[today] = wood.taken_today + Counter((a.mill, a.product) for a in todays(wood, board))
    for each in week.later if week else ():
        loads[each.date][each.mill, each.product] += each.loads
    outlook = Outlook(yard, today, [], [], loads, [a for a in loads if is_working_day(yard, a)])
    orders = yard.orders.values() if yard.products or yard.other_orders else ()
    outlook.orders.extend(_order_row(wood, each, outlook, week) for each in orders)
    outlook.products.extend(_product_row(wood, name, outlook) for name in yard.product_names)
    return outlook
