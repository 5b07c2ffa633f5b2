"""Seeded yard documents that use every key, from tiny to small."""

import random


def random_document(seed, *, tiny=False):
    chance = random.Random(seed)
    slot = chance.choice([120, 180, 240] if tiny else [15, 20, 30, 60])
    window = {
        "hours": chance.choice(["06:00-18:00", "08:00-24:00", "07:30-16:10", "20:00-10:00"]),
        "per_hour": chance.choice([0.5, 1] if tiny else [1.5, 2, 3, 5]),
    }
    if chance.random() < 0.3:
        window["min_per_hour"] = min(window["per_hour"], chance.choice([0.25, 1]))
    yard = {
        "name": f"Random {seed}",
        "timezone": chance.choice(["UTC", "America/Toronto"]),
        "slot_minutes": slot,
        "revenue_per_load": chance.choice([100, 250]),
        "revenue_per_tonne": chance.choice([0, 2.5]),
        "turnaround_minutes": chance.choice([0, 10, 25]),
        "day_starts": chance.choice(["00:00", "00:00", "04:00"]),
        "overnight": not tiny and chance.random() < 0.2,
        "unloading": [window],
    }
    landings = [_landing(f"L{n}", chance, tiny) for n in range(chance.randint(1, 2 if tiny else 4))]
    trucks = []
    for group in range(chance.randint(1, 2)):
        trucks.append(
            {
                "names": [f"T{group}{n}" for n in range(1 if tiny else chance.randint(1, 4))],
                "shift": chance.choice(["04:00-19:00", "06:00-15:00", "18:00-12:00"]),
                "payload_tonnes": chance.choice([25, 35, 40]),
                "cost_factor": chance.choice([1, 1.1]),
            }
        )
    if chance.random() < 0.3:
        trucks[-1]["landings"] = ["L0"]
    return {"yard": yard, "landings": landings, "trucks": trucks}


def _landing(name, chance, tiny):
    most = chance.randint(1, 3 if tiny else 9)
    landing = {
        "name": name,
        "min_loads": chance.randint(0, most),
        "max_loads": most,
        "cost": chance.randint(40, 220),
        "round_trip_minutes": chance.randint(200, 420) if tiny else chance.randint(50, 300),
        "loads_per_hour": chance.choice([0.5, 1, 2, 3]),
    }
    if chance.random() < 0.3:
        landing["hours"] = [chance.choice(["05:00-14:00", "21:00-09:00"])]
    if chance.random() < 0.3:
        landing["max_tonnes"] = most * 33
        landing["min_tonnes"] = chance.choice([0, most * 20])
    return landing
