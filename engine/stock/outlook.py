"""The week at a glance: each product ordered, delivered, planned and short, by day."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date

from haulboard.engine.model.calendar import is_working_day
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.week_plan import WeekPlan
from haulboard.engine.model.wood import OrderKey, Product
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
class Outlook:
    """`days` holds each day's loads by product, delivered or planned."""

    yard: Yard
    today: date
    products: list[ProductRow]
    days: dict[date, Counter[str | None]]
    working: list[date]

    def alerts(self) -> list[str]:
        return [
            f"{row.name} will be {row.short} short this week: {row.reason}."
            for row in self.products
            if row.short
        ]


def _by_product(loads: Mapping[OrderKey, int]) -> Counter[str | None]:
    total: Counter[str | None] = Counter()
    for (_, product), count in loads.items():
        total[product] += count
    return total


def _row(wood: Wood, product: Product, outlook: Outlook, week: WeekPlan | None) -> ProductRow:
    name, since = product.name, wood.ledger.since.get(product.name, date.min)
    on_the_road = sum(haul.product == name and not haul.arrived for haul, _ in wood.entered.loads)
    delivered = _by_product(wood.taken_this_week)[name] - on_the_road
    in_all = sum(loads[name] for loads in outlook.days.values())
    owed = [day for day in outlook.working if day >= since]
    missed = {day: max(0, product.min_per_day - outlook.days[day][name]) for day in owed}
    ordered = sum(each.least for (_, theirs), each in wood.owed.items() if theirs == name)
    short = max(0, ordered - in_all, sum(missed.values()))
    reason = None
    if short and week is None:
        reason = "the week has no plan yet"
    elif short and week:
        reasons = (each.reason for each in week.short if each.product == name)
        reason = next(reasons, "the day has changed since the last re-plan")
    if short and in_all >= ordered:
        days = [day for day in owed if missed[day]]
        when = f"under its daily minimum on {', '.join(f'{day:%a}' for day in days)}"
        reason = f"it was {when}" if days[-1] < outlook.today else f"it is {when}, as {reason}"
    ordered = ordered or product.min_per_day * len(owed)
    return ProductRow(name, ordered, delivered, in_all - delivered, short, reason)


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
    today = wood.ledger.day
    days = {day: _by_product(wood.ledger.delivered.get(day, {})) for day in week_of(today)}
    days[today] = _by_product(wood.taken_today)
    days[today].update(trip.product for trip in todays(wood, board))
    for each in week.later if week else ():
        days[each.date][each.product] += each.loads
    outlook = Outlook(
        wood.yard, today, [], days, [day for day in days if is_working_day(wood.yard, day)]
    )
    outlook.products.extend(_row(wood, each, outlook, week) for each in wood.yard.products)
    return outlook
