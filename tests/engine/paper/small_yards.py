"""Seeded yards that are small and awkward, and the paper's own."""

import random
import tomllib
from datetime import date
from pathlib import Path

from haulboard.engine.model.workday import work_day
from haulboard.engine.yard_file.file import yard_from_document

MONDAY = date(2027, 1, 11)
# In Toronto the last two have 23 and 25 hours.
DAYS = (MONDAY, MONDAY, date(2027, 3, 14), date(2027, 11, 7))


def example(name):
    return tomllib.loads((Path(__file__).parents[3] / "examples" / f"{name}.toml").read_text())


def yard_and_day(document, day=MONDAY):
    yard = yard_from_document(document)
    return yard, work_day(yard, day)


def _hours(start, length):
    return f"{start % 24:02}:00-{(start + length) % 24:02}:00"


def awkward_yard(seed):
    """No trucks, but wrapping hours, losses, and minimums that often can't be met."""
    chance = random.Random(seed)
    opens, length = chance.randrange(24), chance.randint(1, 6)
    windows = [
        {"hours": hours, "per_hour": chance.choice([1, 1.5, 3]), "min_per_hour": least}
        for hours, least in (
            (_hours(opens, length), chance.choice([0, 0, 1])),
            (_hours(opens + length + chance.randint(0, 3), 3), chance.choice([0, 0.5])),
        )
    ]
    landings = [
        {
            "name": f"L{number}",
            "min_loads": (least := chance.randint(0, 4)),
            "max_loads": least + chance.randint(0, 6),
            "cost": chance.randint(1000, 13000) / 100,
            "round_trip_minutes": chance.randint(30, 500),
            "loads_per_hour": chance.choice([0.5, 1, 2.5]),
            "hours": [chance.choice(["00:00-24:00", _hours(chance.randrange(24), 12)])],
        }
        for number in range(1, chance.randint(2, 5))
    ]
    yard = {
        "name": "Awkward",
        "timezone": "America/Toronto",
        "slot_minutes": chance.choice([30, 45, 60, 120]),
        "revenue_per_load": 100,
        "turnaround_minutes": chance.choice([0, 20]),
        "overnight": chance.random() < 0.4,
        "day_starts": chance.choice(["00:00", "05:00"]),
        "unloading": windows,
    }
    return {"yard": yard, "landings": landings}, chance.choice(DAYS)


def weighed(document, seed, trucks):
    """The same yard with quotas in tonnes too, and these truck groups."""
    chance = random.Random(seed)
    landings = []
    for landing in document["landings"]:
        least = chance.choice([0, 50, 95.5])
        landings.append(
            landing | {"min_tonnes": least, "max_tonnes": least + chance.randint(0, 150)}
        )
        if chance.random() < 0.3:
            del landings[-1]["max_loads"]
    yard = document["yard"] | {"revenue_per_load": 10, "revenue_per_tonne": 2.5}
    return {"yard": yard, "landings": landings, "trucks": trucks}
