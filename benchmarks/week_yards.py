"""Made-up yards with stock and orders. `python -m benchmarks.week_yards 8 11` prints one."""

import argparse
import math
import random
from typing import Any

import tomli_w

Document = dict[str, Any]

KINDS = ("plain", "crane-bound", "truck-bound", "tight-orders", "limited", "priced")
_PRICES = {"spruce": 700, "fir": 600, "pulp": 260}
_CRANE_HOURS = ("Mon-Fri 06:00-17:00", "Sat 06:00-12:00")
_LOADS_A_TRUCK = 3.5
_WORKING_DAYS = 5.5


def _landing(number: int, loads_a_day: float, chance: random.Random) -> Document:
    minutes = chance.randint(90, 270)
    products = chance.sample(list(_PRICES), 2) if number > 3 else [[*_PRICES][number - 1], "pulp"]
    return {
        "name": f"L{number}",
        "cost": round(1.25 * minutes),
        "round_trip_minutes": minutes,
        "loads_per_hour": max(2, math.ceil(loads_a_day / 4)),
        "hours": ["Mon-Fri 05:00-16:00", *(["Sat 05:00-10:00"] if number % 2 else [])],
        "stock": {each: round(loads_a_day * chance.uniform(0.5, 2.5)) for each in products},
        "produces": {each: round(loads_a_day * chance.uniform(0.25, 0.85)) for each in products},
    }


def week_yard(landings: int, trucks: int, seed: int = 1, kind: str = "plain") -> Document:
    """A yard file's tables. Pulp pays little or nothing, so it comes only because it is ordered."""
    chance, a_day = random.Random(seed), trucks * _LOADS_A_TRUCK
    wood = a_day * (1.4 if kind.endswith("bound") else 1)
    tables = [_landing(number, wood / landings, chance) for number in range(1, landings + 1)]
    supply = {
        name: sum(each["stock"].get(name, 0) + 4 * each["produces"].get(name, 0) for each in tables)
        for name in _PRICES
    }
    a_week = a_day * _WORKING_DAYS * (0.7 if kind == "crane-bound" else 1)
    pulp = round(min(0.9 * supply["pulp"], a_week * (0.5 if kind == "tight-orders" else 0.35)))
    spruce = round(min(0.9 * supply["spruce"], a_week * (0.4 if kind == "tight-orders" else 0.25)))
    limits = {
        "spruce": {"min_per_week": spruce, "max_per_week": round(1.6 * spruce)},
        "fir": {"max_per_day": math.ceil(a_day / 4)},
        "pulp": {"min_per_week": pulp, "max_per_day": math.ceil(pulp / 4)},
    }
    rate = math.ceil(a_day / 10 * {"crane-bound": 0.7, "truck-bound": 2}.get(kind, 1))
    yard = {
        "name": f"Made-up week {landings}x{trucks}, {kind}, seed {seed}",
        "timezone": "UTC",
        "slot_minutes": 15,
        "turnaround_minutes": 15,
        "unloading": [{"hours": hours, "per_hour": rate} for hours in _CRANE_HOURS],
    }
    if kind == "priced":
        yard["waiting_cost_per_hour"] = 60
    names = [f"T{number}" for number in range(1, trucks + 1)]
    groups: list[Document] = [{"names": names}]
    if kind == "limited":
        groups = [
            {"names": names[::3], "products": ["pulp"]},
            {"names": names[1::3], "products": ["spruce", "fir"]},
            {"names": names[2::3]},
        ]
    return {
        "yard": yard,
        "products": [{"name": a, "revenue_per_load": b, **limits[a]} for a, b in _PRICES.items()],
        "landings": tables,
        "trucks": [each | {"shift": ["Mon-Fri 04:30-17:00", "Sat 04:30-12:00"]} for each in groups],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("landings", type=int)
    parser.add_argument("trucks", type=int)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--kind", choices=KINDS, default="plain")
    print(tomli_w.dumps(week_yard(**vars(parser.parse_args()))), end="")


if __name__ == "__main__":
    main()
