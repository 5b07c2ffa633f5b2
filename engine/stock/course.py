"""Whether a day is on course for the week that was planned with it."""

import zlib
from collections import Counter
from collections.abc import Iterable

from haulboard.engine.model.plan import Trip
from haulboard.engine.stock.wood import Wood


def todays(wood: Wood, trips: Iterable[Trip]) -> list[Trip]:
    """An overnight yard's board also holds trips that serve tomorrow."""
    return [trip for trip in trips if trip.arrive < wood.day.today.end]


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
        [(products[key], owed.least) for key, owed in wood.owed.items()],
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
