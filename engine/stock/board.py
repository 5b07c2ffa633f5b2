"""A day's board in a yard that keeps stock or has products: its trips, figures and course."""

import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace

from haulboard.engine.model.plan import Plan, Shortfall, Trip
from haulboard.engine.model.yard import Landing
from haulboard.engine.stock.allotment import Allotment, stands_for
from haulboard.engine.stock.ledger import group_of
from haulboard.engine.stock.naming import name_products
from haulboard.engine.stock.wood import Wood
from haulboard.engine.text.words import count_of


def todays(wood: Wood, trips: Iterable[Trip]) -> list[Trip]:
    """An overnight yard's board also holds trips that serve tomorrow."""
    return [trip for trip in trips if trip.arrive < wood.day.today.end]


def course_of(wood: Wood, trips: Iterable[Trip]) -> int:
    """A checksum of all that the week's plan rests on, as it will be once these trips are made."""
    yard, day, trips = wood.yard, wood.day, todays(wood, trips)
    piles = Counter((trip.landing, trip.product) for trip in trips)
    loads = wood.sent + Counter(trip.landing for trip in trips)
    products = wood.taken_this_week + Counter(trip.product for trip in trips)
    facts = [
        yard,
        [
            (loads[landing.name], float(wood.lying(landing.name, each) - piles[landing.name, each]))
            for landing in yard.landings
            for each in wood.products_at(landing)
        ],
        [(products[name], order.least) for name, order in wood.orders.items()],
        [
            (name, outage.start, outage.end)
            for name, outages in (*sorted(day.downs.items()), *sorted(day.closures.items()))
            for outage in outages
            if outage.end is None or outage.end > day.today.start
        ],
        sorted(day.wood.items()),
        [pin for pin in day.pins if pin.time >= day.today.end],
    ]
    return zlib.crc32(repr(facts).encode())


def _with_products(allotment: Allotment, trips: tuple[Trip, ...]) -> tuple[Trip, ...]:
    """The best products for as many trips as each landing has, on the trips that had them."""
    best = name_products(allotment, [replace(trip, product=None) for trip in trips])
    wood, kind_of = allotment.wood, stands_for(allotment.wood.yard)
    # Trips that can swap their products.
    alike: defaultdict[tuple[str, str | None, bool], list[int]] = defaultdict(list)
    for at, trip in enumerate(trips):
        alike[trip.landing, kind_of.get(trip.truck), trip.arrive < wood.day.today.end].append(at)
    for places in alike.values():
        products, changed = [best[at].product for at in places], []
        for at in places:
            if trips[at].product and trips[at].product in products:
                products.remove(trips[at].product)
                best[at] = trips[at]
            else:
                changed.append(at)
        for at, product in zip(changed, products, strict=True):
            best[at] = replace(trips[at], product=product)
    return tuple(best)


def _why_short(allotment: Allotment, landing: Landing, planned: int, reason: str) -> str:
    """The planner takes the allotment for all the wood that there is."""
    wood = allotment.wood
    lots = sum(lot.loads for lot in allotment.lots[landing.name])
    most, _ = wood.day.most(landing)
    if planned >= lots and (most is None or wood.sent[landing.name] + planned < most):
        lying = wood.stock_at(landing.name)
        if lying is not None and lying <= planned:
            return f"it has only {count_of(wood.sent[landing.name] + lying, 'load')} of wood today"
        if any(wood.wanted_today(each) < float("inf") for each in wood.products_at(landing)):
            return "the mill wants no more of what lies there"
        return "no truck that may go there carries what lies there"
    return reason


def _short(allotment: Allotment, plan: Plan, trips: list[Trip]) -> tuple[Shortfall, ...]:
    """Only a landing's true minimum is missed. What else it was allotted waits for another day."""
    wood, planned, found = allotment.wood, Counter(trip.landing for trip in trips), []
    for short in plan.short:
        landing, name = wood.yard.landing_named[short.place], short.place
        loads = wood.sent[name] + planned[name]
        if (missing := wood.least_loads(landing) - loads) > 0:
            reason = _why_short(allotment, landing, planned[name], short.reason)
            if loads < wood.overflow_minimum(landing):
                reason += ", so it will fill up and stop its crew"
            found.append(Shortfall(name, missing, reason))
    return tuple(found)


def restated(allotment: Allotment, plan: Plan) -> Plan:
    """The day's planner's plan, with products on its trips, and their prices in its figures."""
    wood, yard = allotment.wood, allotment.wood.yard
    trips = _with_products(allotment, plan.trips)
    gain = 0.0
    for trip in todays(wood, trips):
        group = group_of(yard, trip.truck)
        gain += yard.margin(yard.landing_named[trip.landing], group, trip.product)
        gain -= yard.margin(allotment.yard.landing_named[trip.landing], group)
    expected = plan.expected
    if expected:
        chances = {
            name: chance if wood.least_loads(yard.landing_named[name]) else 1.0
            for name, chance in expected.chance_of_minimum.items()
        }
        expected = replace(expected, net=round(expected.net + gain, 2), chance_of_minimum=chances)
    bottleneck, ceiling = plan.bottleneck, plan.ceiling
    if ceiling:
        ceiling = replace(ceiling, profit=round(max(ceiling.profit, plan.profit) + gain, 2))
    if bottleneck and bottleneck.kind == "wood":
        summary = "The bottleneck is wood: the week's plan has no more for this day."
        bottleneck = replace(bottleneck, landing=None, worth=0, summary=summary)
    return replace(
        plan,
        trips=trips,
        profit=round(plan.profit + gain, 2),
        bound=round(plan.bound + gain, 2),
        short=_short(allotment, plan, todays(wood, trips)),
        expected=expected,
        bottleneck=bottleneck,
        ceiling=ceiling,
        week=allotment.week,
    )
