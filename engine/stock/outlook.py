"""The week at a glance: each product ordered, delivered, planned and short, and each deck."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import astuple, dataclass, field
from datetime import date, datetime
from functools import cached_property

from haulboard.engine.model.calendar import is_working_day, unloads_on
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.week_plan import WeekPlan, why_missed
from haulboard.engine.model.wood import Order, OrderKey
from haulboard.engine.model.yard import Yard
from haulboard.engine.stock.course import as_later, planned_arrivals, todays
from haulboard.engine.stock.deck_outlook import DeckRow, deck_row
from haulboard.engine.stock.ledger import cut_on
from haulboard.engine.stock.orders import week_of
from haulboard.engine.stock.wood import Wood, amount_in_words


@dataclass(frozen=True)
class Amounts:
    """An order's week, in loads or in tonnes. What is on the road is `planned`."""

    ordered: float
    delivered: float
    planned: float
    short: float


@dataclass(frozen=True)
class ProductRow:
    """Loads for the week, and its orders in tonnes if it has any."""

    name: str
    ordered: int
    delivered: int
    planned: int
    short: int
    reason: str | None
    tonnes: Amounts | None = None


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
    tonnes: Amounts | None = None


@dataclass(frozen=True)
class Outlook:
    """`loads` holds each day's by mill and product, delivered or planned, and `tonnes` the same."""

    yard: Yard
    today: date
    products: list[ProductRow]
    orders: list[OrderRow]
    loads: dict[date, Counter[OrderKey]]
    working: list[date]
    tonnes: dict[date, defaultdict[OrderKey, float]] = field(default_factory=dict)
    decks: list[DeckRow] = field(default_factory=list)

    @cached_property
    def days(self) -> dict[date, Counter[str | None]]:
        """The same by product alone."""
        return {day: _by_product(loads) for day, loads in self.loads.items()}

    def alerts(self) -> list[str]:
        return [
            *filter(None, map(self.deck_alert, self.decks)),
            *filter(None, map(self.order_alert, self.orders)),
        ]

    def order_alert(self, row: OrderRow) -> str | None:
        tonnes = (
            row.tonnes
            and row.tonnes.short
            and amount_in_words(row.tonnes.short, self.yard.units, by_weight=True)
        )
        if not (short := " and ".join(str(each) for each in (row.short, tonnes) if each)):
            return None
        name = self.yard.order_name((row.mill, row.product))
        week = "this" if self.today in self.loads else "next"
        return f"{name} will be {short} short {week} week: {row.reason}."

    def deck_alert(self, row: DeckRow) -> str | None:
        if row.low_on is None:
            return None
        name = self.yard.order_name((row.mill, row.product))
        when = "today" if row.low_on == self.today else f"on {row.low_on:%A}"
        when += "" if self.today in self.loads else " next week"
        if not row.levels[row.low_on]:
            return f"The deck of {name} will run out {when}: {row.reason}."
        left, least = (
            amount_in_words(a, self.yard.units, by_weight=True, decimals=0)
            for a in (row.levels[row.low_on], row.deck.min)
        )
        return f"The deck of {name} will run low {when}, to {left} of its {least}: {row.reason}."


def _by_product(loads: Mapping[OrderKey, int]) -> Counter[str | None]:
    total: Counter[str | None] = Counter()
    for (_, product), count in loads.items():
        total[product] += count
    return total


def _delivered(wood: Wood) -> Counter[OrderKey]:
    out = (haul for haul, _ in wood.entered.loads if not haul.arrived)
    return wood.taken_this_week - Counter((haul.mill, haul.product) for haul in out)


def _amounts(
    wood: Wood, order: Order, outlook: Outlook, *, by_weight: bool
) -> tuple[Amounts, list[date]]:
    """And the days that miss their minimum, if the week meets its own."""
    key, since = order.key, wood.ledger.since.get(order.product or "", date.min)
    by_day, mill = outlook.tonnes if by_weight else outlook.loads, wood.yard.mill_named[order.mill]
    in_all, a_day = sum(day[key] for day in by_day.values()), order.a_day(by_weight=by_weight).least
    delivered: float = _delivered(wood)[key]
    if by_weight:
        coming = sum(each.tonnes for each in planned_arrivals(wood, key, ()))
        delivered = (
            wood.before_today(key, by_weight=True) + wood.today(key, by_weight=True) - coming
        )
    owed = [day for day in outlook.working if day >= since and unloads_on(wood.yard, mill, day)]
    missed = {day: max(0, round(a_day - by_day[day][key], 3)) for day in owed}
    ordered = wood.owed(key, by_weight=by_weight).least
    short = max(0, ordered - in_all, sum(missed.values()))
    figures = ordered or a_day * len(owed), delivered, in_all - delivered, short
    days = [day for day in owed if missed[day] and round(ordered - in_all, 3) <= 0]
    return Amounts(*(round(each, 3) + 0 for each in figures)), days


def _order_row(wood: Wood, order: Order, outlook: Outlook, week: WeekPlan | None) -> OrderRow:
    loads, days = _amounts(wood, order, outlook, by_weight=False)
    tonnes, reason = None, None
    if wood.is_by_weight(order.key):
        tonnes, more_days = _amounts(wood, order, outlook, by_weight=True)
        days = sorted({*days, *more_days})
    if loads.short or (tonnes and tonnes.short):
        reason = why_missed(week.short if week else None, order.key)
    if days:
        when = f"under its daily minimum on {', '.join(f'{day:%a}' for day in days)}"
        reason = f"it was {when}" if days[-1] < outlook.today else f"it is {when}, as {reason}"
    ordered, delivered, planned, short = map(round, astuple(loads))
    return OrderRow(*order.key, ordered, delivered, planned, short, reason, tonnes)


def _product_row(wood: Wood, name: str, outlook: Outlook) -> ProductRow:
    """Its orders added up, and any loads that went to a mill with none."""
    orders = [row for row in outlook.orders if row.product == name]
    delivered = _by_product(_delivered(wood))[name]
    planned = sum(loads[name] for loads in outlook.days.values()) - delivered
    missed = [row for row in orders if row.reason]
    reason = missed[0].reason if missed else None
    if missed and wood.yard.is_region:
        reason = f"at {missed[0].mill}, {reason}"
    ordered, short = sum(row.ordered for row in orders), sum(row.short for row in orders)
    weighed = [astuple(row.tonnes) for row in orders if row.tonnes]
    tonnes = Amounts(*(round(sum(a), 3) for a in zip(*weighed, strict=True))) if weighed else None
    return ProductRow(name, ordered, delivered, planned, short, reason, tonnes)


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


def outlook_of(
    wood: Wood, board: Iterable[Trip], week: WeekPlan | None, now: datetime | None = None
) -> Outlook:
    """With no `now`, the decks are as the day starts."""
    yard, ledger, today, board = wood.yard, wood.ledger, wood.ledger.day, todays(wood, board)
    loads = {day: Counter(ledger.delivered.get(day, {})) for day in week_of(today)}
    tonnes = {day: defaultdict(float, ledger.tonnes.get(day, {})) for day in week_of(today)}
    loads[today], tonnes[today] = Counter(wood.taken_today), defaultdict(float, wood.tonnes_today)
    for each in [*(as_later(yard, today, trip) for trip in board), *(week.later if week else ())]:
        loads[each.date][each.mill, each.product] += each.loads
        tonnes[each.date][each.mill, each.product] += each.tonnes
    decks = [deck_row(wood, key, now or wood.day.today.start, board, week) for key in yard.decks]
    working = [day for day in loads if is_working_day(yard, day)]
    outlook = Outlook(yard, today, [], [], loads, working, tonnes, decks)
    orders = yard.orders.values() if yard.products or yard.other_orders else ()
    outlook.orders.extend(_order_row(wood, each, outlook, week) for each in orders)
    outlook.products.extend(_product_row(wood, name, outlook) for name in yard.product_names)
    return outlook
