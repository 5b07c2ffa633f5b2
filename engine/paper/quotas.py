"""The paper knows one daily quota and one price for each landing, and no stock or products.

As in the paper, a yard that keeps stock derives each day's quotas: here from that day's trips.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import fmean

from haulboard.engine.model.calendar import is_hauled_on, is_working_day
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.yard import Landing, Yard
from haulboard.engine.stock.ledger import group_of
from haulboard.engine.stock.wood import Wood


def beyond_the_paper(yard: Yard) -> str | None:
    """What the yard has that a network of round trips can't stand for, if anything."""
    if yard.is_region:
        return "several mills"
    if yard.has_self_loaders:
        return "trucks that load themselves"
    if any(group.has_running_costs for group in yard.trucks):
        return "cost_per_hour or cost_per_km"
    if yard.rates:
        return "[[rates]]"
    return None


def _owing(wood: Wood, landing: Landing) -> Landing:
    if is_hauled_on(wood.yard, landing, wood.ledger.day):
        return replace(landing, min_loads=wood.least_loads(landing))
    return replace(landing, min_loads=0, min_tonnes=0)


def by_the_calendar(wood: Wood) -> Yard:
    """A landing owes no minimum on a day when it can't be hauled from, nor does an idle crane."""
    yard, windows = wood.yard, wood.yard.unloading
    if not is_working_day(yard, wood.ledger.day):
        windows = tuple(replace(window, min_per_hour=0) for window in windows)
    landings = tuple(_owing(wood, landing) for landing in yard.landings)
    return replace(yard, landings=landings, unloading=windows)


def with_quotas(wood: Wood, trips: Iterable[Trip]) -> Yard:
    """Wood that earns less than the best costs that much more, and if it loses money it is owed."""
    yard, revenues = by_the_calendar(wood), defaultdict(list)
    for trip in trips:
        payload = group_of(yard, trip.truck).payload_tonnes
        revenues[trip.landing].append(yard.revenue(payload, trip.product, trip.mill))
    best = round(max(map(fmean, revenues.values()), default=0), 2)
    landings = []
    for landing in yard.landings:
        theirs = revenues.get(landing.name, [])
        cost = round((landing.cost or 0) + best - fmean(theirs or [best]), 2)
        least = max(landing.min_loads, len(theirs) * (cost >= best))
        landings.append(replace(landing, min_loads=least, max_loads=len(theirs), cost=cost))
    yard = replace(yard, revenue_per_load=best, revenue_per_tonne=0, products=())
    return replace(yard, landings=tuple(landings))


def with_products(trips: Sequence[Trip], planned: Iterable[Trip]) -> tuple[Trip, ...]:
    """Each landing's trips fetch what the `planned` ones did, which gave it its quota."""
    products = defaultdict(list)
    for trip in planned:
        products[trip.landing].append(trip.product)
    return tuple(replace(trip, product=products[trip.landing].pop()) for trip in trips)
