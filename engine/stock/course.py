"""Whether a day is on course for the week that was planned with it."""

import zlib
from collections import Counter
from collections.abc import Iterable
from datetime import date

from haulboard.engine.model.plan import Trip
from haulboard.engine.model.week_plan import LaterLoads
from haulboard.engine.model.wood import OrderKey
from haulboard.engine.model.workday import DAY
from haulboard.engine.model.yard import Yard
from haulboard.engine.stock.decks import Change
from haulboard.engine.stock.ledger import group_of
from haulboard.engine.stock.wood import Wood


def todays(wood: Wood, trips: Iterable[Trip]) -> list[Trip]:
    """An overnight yard's board also holds trips that serve tomorrow."""
    return [trip for trip in trips if trip.arrive < wood.day.today.end]


def as_later(yard: Yard, day: date, trip: Trip) -> LaterLoads:
    """A trip as one of a day's planned loads."""
    payload = group_of(yard, trip.truck).payload_tonnes
    return LaterLoads(day, trip.landing, trip.product, 1, trip.mill, payload)


def planned_arrivals(wood: Wood, key: OrderKey, trips: Iterable[Trip]) -> list[Change]:
    """Today's loads for an order that have yet to come in: those on the road, and these."""
    yard, end = wood.yard, wood.day.today.end
    out = (haul for haul, _ in wood.entered.loads if not haul.arrived)
    loads = [(haul.due, haul.truck) for haul in out if (haul.mill, haul.product) == key]
    loads += [(a.arrive, a.truck) for a in todays(wood, trips) if (a.mill, a.product) == key]
    return [Change(min(at, end), 0, group_of(yard, truck).payload_tonnes) for at, truck in loads]


def _by_weight(wood: Wood, key: OrderKey, trips: list[Trip]) -> tuple[float, ...]:
    """An order's tonnes, owed and had, and its deck at the end of the day."""
    theirs = (trip for trip in trips if (trip.mill, trip.product) == key)
    had = sum(group_of(wood.yard, trip.truck).payload_tonnes for trip in theirs)
    had += wood.today(key, by_weight=True) + wood.before_today(key, by_weight=True)
    figures = [wood.owed(key, by_weight=True).least, had]
    if key in wood.yard.decks:
        figures.append(wood.on_deck(key, wood.day.today.end, planned_arrivals(wood, key, trips)))
    return tuple(map(round, figures))


def course_of(wood: Wood, trips: Iterable[Trip]) -> int:
    """A checksum of all that the week's plan rests on, as it will be once these trips are made."""
    yard, day, trips = wood.yard, wood.day, todays(wood, trips)
    piles = Counter((trip.landing, trip.product) for trip in trips)
    loads = wood.sent + Counter(trip.landing for trip in trips)
    products = wood.taken_this_week + Counter((trip.mill, trip.product) for trip in trips)
    facts = [
        yard,
        [
            (loads[landing.name], float(wood.lying(landing.name, each) - piles[landing.name, each]))
            for landing in yard.landings
            for each in wood.products_at(landing)
        ],
        [(products[key], wood.owed(key, by_weight=False).least) for key in yard.orders],
        [
            wood.owed(key, by_weight=a, monday=wood.monday + 7 * DAY)
            for key in yard.orders
            for a in (False, True)
        ],
        [
            _by_weight(wood, key, trips)
            for key in yard.orders
            if wood.is_by_weight(key) or key in yard.decks
        ],
        [
            (name, outage.start, outage.end)
            for each in (day.downs, day.closures, day.stops)
            for name, outages in sorted(each.items(), key=repr)
            for outage in outages
            if outage.end is None or outage.end > day.today.start
        ],
        sorted(day.wood.items()),
        [pin for pin in day.pins if pin.time >= day.today.end],
    ]
    return zlib.crc32(repr(facts).encode())
