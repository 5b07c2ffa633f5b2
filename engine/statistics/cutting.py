"""What a landing with a stock cuts in a day: its `produces`."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from haulboard.engine.day.history import PastTrip
from haulboard.engine.day.reports import Report
from haulboard.engine.model.calendar import holds_on
from haulboard.engine.model.workday import DAY, day_of
from haulboard.engine.model.yard import Landing, Yard
from haulboard.engine.statistics.production import FEWEST_DAYS, ProductionDay, latest


@dataclass(frozen=True)
class Cutting:
    """Loads a day by product. `basis` is "production", or "stock counts"."""

    by_product: dict[str | None, float]
    days: int
    basis: str
    room: float | None = None


def _shares(yard: Yard, landing: Landing) -> dict[str | None, float]:
    """How wood of no named product divides: as the landing is said to cut, or else to hold it."""
    for loads in (landing.produces, landing.stock):
        if loads and loads.total:
            return {product: each / loads.total for product, each in loads.by_product if each}
    only = yard.product_names or (None,)
    return {only[0]: 1} if len(only) == 1 else {}


def from_production(
    yard: Yard, landing: Landing, rows: Sequence[ProductionDay], tonnes_a_load: float | None
) -> Cutting | None:
    days, per_load = len({row.day for row in rows}), tonnes_a_load if rows[0].in_tonnes else 1
    if days < FEWEST_DAYS or not per_load:
        return None
    totals: defaultdict[str | None, float] = defaultdict(float)
    for row in rows:
        shares = _shares(yard, landing)
        if row.product and yard.products:
            shares = {row.product: 1} if row.product in yard.product_named else {}
        for product, share in shares.items():
            totals[product] += share * row.amount / per_load / days
    room = latest(rows, "room")
    return Cutting(dict(totals), days, "production", room and room / per_load)


def from_counts(
    yard: Yard, landing: Landing, counts: Iterable[Report], trips: Sequence[PastTrip]
) -> Cutting | None:
    """Between a product's first and last count, it cut what was hauled and what the stock grew."""
    only = yard.product_names[0] if len(yard.products) == 1 else None
    by_product: defaultdict[str | None, list[Report]] = defaultdict(list)
    for count in sorted(counts, key=lambda each: each.at):
        if count.place == landing.name and (count.product or len(yard.products) < 2):
            by_product[count.product or only].append(count)
    rates, longest = {}, 0
    for product, (first, *later) in by_product.items():
        last = later[-1] if later else first
        start, end = (day_of(yard, count.at).date for count in (first, last))
        dates = (start + ahead * DAY for ahead in range((end - start).days))
        days = sum(holds_on(yard, landing.hours, day) for day in dates)
        sent = (trip for trip in trips if first.at < trip.departed <= last.at and not trip.empty)
        hauled = Counter(trip.product or only for trip in sent)[product]
        if days >= FEWEST_DAYS and product in (yard.product_names or (None,)):
            rates[product] = max(0, (last.loads or 0) - (first.loads or 0) + hauled) / days
            longest = max(longest, days)
    return Cutting(rates, longest, "stock counts") if rates else None
