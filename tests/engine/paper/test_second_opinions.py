"""The checker, the brute force and the baseline, which other tests and figures lean on."""

import random
import sys
from datetime import date

import pytest

from benchmarks.measure import measure
from benchmarks.plain_milp import PlainModel
from benchmarks.yards import made_up_yard
from haulboard.engine.yard_file.file import yard_from_document
from tests.checker import brute_force, faults
from tests.engine.paper.small_yards import MONDAY, example


def tiny_yard():
    landing = {"max_loads": 2, "cost": 30, "round_trip_minutes": 110, "loads_per_hour": 1}
    return {
        "yard": {
            "name": "Tiny",
            "timezone": "America/Toronto",
            "slot_minutes": 60,
            "revenue_per_load": 100,
            "unloading": [{"hours": "08:00-13:00", "per_hour": 1}],
        },
        "landings": [landing | {"name": "L1"}, landing | {"name": "L2"}],
        "trucks": [{"names": ["A"], "payload_tonnes": 30}, {"names": ["B"], "payload_tonnes": 40}],
    }


def plan_of(*trips, day=MONDAY):
    return {
        "trips": [
            {
                "truck": truck,
                "landing": landing,
                "depart": f"{day}T{hour:02}:00:00-05:00",
                "arrive": f"{day}T{hour + 2:02}:00:00-05:00",
            }
            for truck, landing, hour in trips
        ],
        "loads": len(trips),
        "profit": 70 * len(trips),
        "shortfall": 0,
        "short": [],
        "trucks": len({truck for truck, _, _ in trips}),
        "bound": 280,
    }


@pytest.mark.parametrize(
    ("section", "change", "fault"),
    [
        ("yard", {"turnaround_minutes": 11}, "A is in two places"),
        ("yard", {"day_starts": "07:00"}, "leaves before the day starts"),
        ("yard", {"day_starts": "00:30"}, "leaves between slots"),
        (
            "yard",
            {"unloading": [{"hours": "22:00-10:00", "per_hour": 1}]},
            "the crane is over its rate",
        ),
        ("yard", {"revenue_per_tonne": 1}, "profit is given as 140, and is 200"),
        ("landings", {"hours": ["05:00-09:00"]}, "L1 is over its rate"),
        ("landings", {"max_loads": 1}, "L1 doesn't have 2 loads"),
        ("landings", {"max_tonnes": 59}, "L1 doesn't have 60 tonnes"),
        ("landings", {"min_loads": 3}, "shortfall is given as 0, and is 1"),
        ("landings", {"round_trip_minutes": 60}, "should arrive at"),
        ("trucks", {"shift": "23:00-09:59"}, "outside the truck's shift"),
        ("trucks", {"landings": ["L2"]}, "may not use"),
        ("trucks", {"names": ["C"]}, "the yard doesn't have"),
    ],
)
def test_the_checker_finds_each_broken_rule(section, change, fault):
    document, plan = tiny_yard(), plan_of(("A", "L1", 6), ("A", "L1", 8))
    assert faults(document, plan, MONDAY) == []
    (document["yard"] if section == "yard" else document[section][0]).update(change)
    assert fault in "\n".join(faults(document, plan, MONDAY))


def test_the_checker_knows_when_the_clocks_change():
    day = date(2027, 3, 14)
    assert "T07:00-04:00" in faults(tiny_yard(), plan_of(("A", "L1", 6), day=day), day)[0]


@pytest.mark.parametrize("seed", range(12))
def test_brute_force_and_the_baseline_agree(seed):
    chance, document = random.Random(seed), tiny_yard()
    document["yard"]["revenue_per_tonne"] = 1
    document["yard"]["unloading"][0]["min_per_hour"] = chance.choice([0, 1])
    document["trucks"][1]["shift"] = chance.choice(["07:00-12:00", "22:00-10:00"])
    for landing in document["landings"]:
        landing["min_loads"] = chance.randint(0, 2)
        landing["min_tonnes"] = chance.choice([0, 75])
        landing["cost"] = chance.randint(20, 180)
        landing["round_trip_minutes"] = chance.randint(70, 250)
    *_, best = PlainModel(yard_from_document(document), MONDAY).solve()
    del best["bound"]
    assert brute_force(document, MONDAY)._asdict() == pytest.approx(best)


@pytest.mark.parametrize(("name", "profit", "trucks"), [("shen-2", 4596, 35), ("shen-3", 967, 8)])
def test_the_baseline_finds_the_known_optima(name, profit, trucks):
    *_, best = PlainModel(yard_from_document(example(name)), MONDAY).solve()
    assert (best["shortfall"], best["profit"], best["trucks"]) == (0, profit, trucks)


@pytest.mark.parametrize("option", ["mixed_fleet", "crane_bound", "priced_waiting"])
@pytest.mark.parametrize("size", [(1, 1), (30, 90)])
def test_made_up_yards_are_valid_and_repeatable(size, option):
    document = made_up_yard(*size, 5, **{option: True})
    yard = yard_from_document(document)
    assert (len(yard.landings), len(yard.truck_names)) == size
    assert document == made_up_yard(*size, 5, **{option: True})


def test_memory_is_measured_over_the_whole_tree():
    child = "import time; ballast = b'x' * 80_000_000; time.sleep(0.5)"
    parent = f"import subprocess, sys; subprocess.run([sys.executable, '-c', {child!r}])"
    assert measure([sys.executable, "-c", parent]).peak_megabytes > 80


def test_a_command_that_runs_too_long_is_killed():
    run = measure([sys.executable, "-c", "import time; time.sleep(60)"], limit=0.1)
    assert run.timed_out
    assert run.exit_code != 0
