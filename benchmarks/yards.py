"""Made-up yards of any size. `python -m benchmarks.yards 30 90` prints one as a yard file."""

import argparse
import math
import random
from typing import Any

import tomli_w

Document = dict[str, Any]

# Landings and trucks.
SIZES = {"usual": (12, 30), "large": (30, 90), "tenfold": (120, 300)}
# A little more wood than the fleet can fetch, so that the planner has to choose.
_LOADS_A_TRUCK = 3.8
_CRANE_HOURS = 16


def made_up_yard(
    landings: int,
    trucks: int,
    seed: int = 1,
    *,
    mixed_fleet: bool = False,
    crane_bound: bool = False,
    priced_waiting: bool = False,
) -> Document:
    """A yard file's tables. The same arguments give the same yard."""
    chance = random.Random(seed)
    wood = trucks * _LOADS_A_TRUCK
    sizes = [chance.uniform(1, 6) for _ in range(landings)]
    tables = [
        _landing(f"L{number}", max(1, round(wood * size / sum(sizes))), chance)
        for number, size in enumerate(sizes, 1)
    ]
    crane_rate = math.ceil(wood / _CRANE_HOURS * (0.65 if crane_bound else 1))
    yard = {
        "name": f"Made-up yard {landings}x{trucks}, seed {seed}",
        "timezone": "UTC",
        "slot_minutes": 15,
        "revenue_per_load": 520,
        "turnaround_minutes": 15,
        "unloading": [{"hours": "06:00-22:00", "per_hour": crane_rate}],
    }
    if priced_waiting:
        yard["waiting_cost_per_hour"] = 60
    names = [f"T{number}" for number in range(1, trucks + 1)]
    late = names[2::3]
    groups: list[Document] = [
        {"names": [name for name in names if name not in late], "shift": "04:00-19:00"},
        {"names": late, "shift": "08:00-21:00"},
    ]
    if mixed_fleet:
        yard |= {"revenue_per_load": 0, "revenue_per_tonne": 15}
        groups = _mixed(groups, tables, chance)
    return {"yard": yard, "landings": tables, "trucks": [each for each in groups if each["names"]]}


def _landing(name: str, loads: int, chance: random.Random) -> Document:
    minutes = chance.randint(80, 310)
    return {
        "name": name,
        "min_loads": loads // 2,
        "max_loads": loads,
        "cost": round(1.15 * minutes + chance.uniform(-10, 60)),
        "round_trip_minutes": minutes,
        "loads_per_hour": chance.randint(2, 4),
    }


def _mixed(
    groups: list[Document], landings: list[Document], chance: random.Random
) -> list[Document]:
    """Weigh the wood, and make half of the early trucks too heavy for some of the roads."""
    early, late = groups
    for landing in landings:
        landing["min_tonnes"] = 33 * landing["min_loads"]
        landing["max_tonnes"] = 36 * landing["max_loads"]
    firm = [each["name"] for each in landings if each is landings[0] or chance.random() < 0.7]
    heavy = {"payload_tonnes": 40, "cost_factor": 1.1, "landings": firm}
    return [
        early | heavy | {"names": early["names"][1::2]},
        early | {"names": early["names"][::2], "payload_tonnes": 35},
        late | {"payload_tonnes": 30, "cost_factor": 0.9},
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("landings", type=int)
    parser.add_argument("trucks", type=int)
    parser.add_argument("--seed", type=int, default=1)
    for flag in "--mixed-fleet", "--crane-bound", "--priced-waiting":
        parser.add_argument(flag, action="store_true")
    print(tomli_w.dumps(made_up_yard(**vars(parser.parse_args()))), end="")


if __name__ == "__main__":
    main()
