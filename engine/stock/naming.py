"""Putting a product on each trip."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from haulboard.engine.model.plan import Trip
from haulboard.engine.model.yard import TruckGroup
from haulboard.engine.stock.allotment import Allotment, stands_for
from haulboard.engine.stock.ledger import group_of
from haulboard.engine.stock.wood import Wood


def name_products(allotment: Allotment, trips: Sequence[Trip]) -> list[Trip]:
    """The same trips, in order. Each keeps its own product while the allotment has any of it."""
    wood, yard = allotment.wood, allotment.wood.yard
    if not yard.products:
        return [replace(trip, product=None) if trip.product else trip for trip in trips]
    kind_of, named = stands_for(yard), list(trips)
    taken: Counter[tuple[str, int]] = Counter()
    fetched: Counter[tuple[str, str | None]] = Counter()

    def turn(at: int) -> tuple[bool, bool, bool]:
        # Today's trips choose first, and of those the ones that have the least choice.
        trip, group = trips[at], group_of(yard, trips[at].truck)
        is_free = all(group.carries(lot.product) for lot in allotment.lots[trip.landing])
        return trip.arrive >= wood.day.today.end, is_free, trip.product is None

    for at in sorted(range(len(trips)), key=turn):
        trip, group = trips[at], group_of(yard, trips[at].truck)
        lots = allotment.lots[trip.landing]
        is_free = turn(at)[1]
        choices = [
            (
                is_free or lot.truck == kind_of.get(trip.truck),
                lot.product == trip.product,
                taken[trip.landing, number] < lot.needed,
                yard.revenue(group.payload_tonnes, lot.product),
                -number,
            )
            for number, lot in enumerate(lots)
            if taken[trip.landing, number] < lot.loads and group.carries(lot.product)
        ]
        if choices:
            number = -max(choices)[-1]
            taken[trip.landing, number] += 1
            product = lots[number].product
        else:
            product = _from_stock(wood, group, trip.landing, fetched)
        fetched[trip.landing, product] += 1
        if product != trip.product:
            named[at] = replace(trip, product=product)
    return named


def _from_stock(
    wood: Wood, group: TruckGroup, landing: str, fetched: Counter[tuple[str, str | None]]
) -> str | None:
    ranked = wood.ranked_products(group, wood.yard.landing_named[landing])
    lying = (
        each
        for each in ranked
        if group.carries(each) and wood.lying(landing, each) - fetched[landing, each] >= 1
    )
    return next(lying, ranked[0] if ranked else None)


def likely_product(allotment: Allotment, truck: str, landing: str) -> str | None:
    """What a truck that is sent off the board will fetch."""
    today = allotment.wood.day.today
    return name_products(allotment, [Trip(truck, landing, today.start, today.start)])[0].product
