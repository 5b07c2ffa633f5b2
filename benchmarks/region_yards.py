"""Made-up regions, drawn as points on a map. `python -m benchmarks.region_yards small` prints one.

Every order is for an exact number of loads, and all loads pay alike, so the best week is the
cheapest. The landings hold a little more wood than is ordered. Each sort lies anywhere on the map,
but the mills that take it stand in one part, so loads cross and there are backhauls to find.
"""

import argparse
import math
import random
from collections import Counter
from typing import Any, NamedTuple

import tomli_w

Document = dict[str, Any]
Point = tuple[float, float]


class Size(NamedTuple):
    mills: int
    landings: int
    homes: int
    trucks: int
    # In a week.
    loads: int


SIZES = {
    "tiny": Size(3, 5, 3, 6, 30),
    "small": Size(9, 18, 12, 24, 100),
    "medium": Size(12, 24, 20, 40, 170),
    "large": Size(16, 32, 28, 84, 520),
}
WORKING_DAYS = 5
_PRODUCTS = ("saw logs", "pulp", "hardwood")
_MAP_KM = (170, 110)
# Roads wind, and the last of the way to a landing is slow.
_WINDING, _KM_A_MINUTE, _FOREST_MINUTES = 1.25, 1.15, 10
_SPARE_WOOD = 1.1
# The most that a mill takes in a day, against an even share of its order.
_BUSIEST_DAY = 1.5
# The landings that hold an order's wood.
_SUPPLIERS = 3


def _points(letter: str, count: int, chance: random.Random) -> dict[str, Point]:
    return {
        f"{letter}{number}": (chance.uniform(0, _MAP_KM[0]), chance.uniform(0, _MAP_KM[1]))
        for number in range(1, count + 1)
    }


def _roads(start: Point, ends: dict[str, Point], slow_minutes: float = 0) -> Document:
    km = {name: 3 + _WINDING * math.dist(start, end) for name, end in ends.items()}
    return {
        "minutes_to": {name: round(slow_minutes + km[name] / _KM_A_MINUTE) for name in ends},
        "km_to": {name: round(km[name]) for name in ends},
    }


def _orders(mills: dict[str, Point], loads: int, chance: random.Random) -> Counter[tuple[str, str]]:
    """Loads by mill and product, with the products from west to east. A few mills take two."""
    keys = []
    for at, mill in enumerate(sorted(mills, key=mills.__getitem__)):
        own = at * len(_PRODUCTS) // len(mills)
        keys.append((mill, _PRODUCTS[own]))
        if at % 5 == 4:
            keys.append((mill, _PRODUCTS[own - 1]))
    return Counter(chance.choices(keys, [chance.uniform(1, 3) for _ in keys], k=loads))


def _stock(
    orders: Counter[tuple[str, str]], landings: list[str], chance: random.Random
) -> dict[str, Counter[str]]:
    stock: dict[str, Counter[str]] = {name: Counter() for name in landings}
    for (_, product), loads in sorted(orders.items()):
        shuffled = chance.sample(landings, len(landings))
        suppliers = sorted(shuffled, key=lambda name: stock[name].total())[:_SUPPLIERS]
        for name in chance.choices(suppliers, k=math.ceil(_SPARE_WOOD * loads)):
            stock[name][product] += 1
    return stock


def region(size: str, seed: int = 1, *, one_day: bool = False) -> Document:
    """A yard file's tables. With `one_day`, it works on Monday alone, on a day's share of loads."""
    days, weekdays = (1, "Mon") if one_day else (WORKING_DAYS, "Mon-Fri")
    counts, chance = SIZES[size], random.Random(f"{size} {seed}")
    mills = _points("M", counts.mills, chance)
    landings = _points("L", counts.landings, chance)
    homes = _points("H", counts.homes, chance)
    orders = _orders(mills, counts.loads * days // WORKING_DAYS, chance)
    stock = _stock(orders, list(landings), chance)
    trucks = [f"T{number}" for number in range(1, counts.trucks + 1)]
    return {
        "yard": {
            "name": f"Made-up region, {size}, seed {seed}",
            "timezone": "UTC",
            "turnaround_minutes": 30,
            "revenue_per_load": 1200,
        },
        "products": [{"name": name} for name in _PRODUCTS],
        "mills": [
            {
                "name": name,
                "unloading": [
                    {
                        "hours": f"{weekdays} {chance.choice(['06:00-18:00', '07:00-17:00'])}",
                        "per_hour": chance.choice([2, 3, 4]),
                    }
                ],
            }
            for name in mills
        ],
        "orders": [
            {
                "mill": mill,
                "product": product,
                "min_per_week": loads,
                "max_per_week": loads,
                "max_per_day": math.ceil(_BUSIEST_DAY * loads / days),
            }
            for (mill, product), loads in sorted(orders.items())
        ],
        "landings": [
            {
                "name": name,
                "stock": dict(stock[name]) or {_PRODUCTS[0]: 0},
                "loads_per_hour": 2,
                "hours": [f"{weekdays} 05:00-17:00"],
                **_roads(point, mills | homes, _FOREST_MINUTES),
            }
            for name, point in landings.items()
        ],
        "homes": [{"name": name, **_roads(point, mills)} for name, point in homes.items()],
        "trucks": [
            {
                "names": trucks[at :: len(homes)],
                "home": home,
                "shift": f"{weekdays} 05:00-18:30",
                "cost_per_hour": 75,
                "cost_per_km": 0.9,
            }
            for at, home in enumerate(homes)
        ],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("size", choices=SIZES)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--one-day", action="store_true")
    print(tomli_w.dumps(region(**vars(parser.parse_args()))), end="")


if __name__ == "__main__":
    main()
