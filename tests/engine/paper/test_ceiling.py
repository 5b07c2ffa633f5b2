import random

import pytest

from benchmarks.plain_milp import PlainModel
from haulboard.engine.model.plan import Ceiling
from haulboard.engine.paper.ceiling import unlimited_ceiling
from haulboard.engine.paper.timetable import network_plan
from tests.engine.paper.small_yards import awkward_yard, example, weighed, yard_and_day


def ceiling_of(document):
    return unlimited_ceiling(*yard_and_day(document))


def test_shifts_keep_it_tight():
    assert ceiling_of(example("usual")).profit == 29536


def test_a_slot_is_worth_nothing_once_all_the_wood_is_in():
    assert ceiling_of(example("shen-3")) == Ceiling(967, 0, None)


def test_a_landing_that_no_truck_may_use_earns_nothing():
    document = example("shen-3") | {"trucks": [{"names": ["T1"], "landings": ["L1"]}]}
    assert ceiling_of(document).profit == 4 * (60 - 13)


def test_without_a_fleet_it_is_the_papers_optimum():
    for seed in range(150):
        yard, today = yard_and_day(*awkward_yard(seed))
        assert unlimited_ceiling(yard, today).profit == network_plan(yard, today).profit, seed


def test_no_mixed_fleet_that_meets_its_minimums_beats_it():
    compared = 0
    for seed in range(60):
        document, day = awkward_yard(seed)
        fleet = [
            {
                "names": list("ABCD"),
                "payload_tonnes": 40,
                "cost_factor": 1.2,
                "shift": "20:00-12:00",
            },
            {"names": list("EFGH"), "payload_tonnes": 27.5, "cost_factor": 0.7, "landings": ["L1"]},
            {"names": list("IJKL"), "payload_tonnes": 33, "shift": "04:00-23:00"},
        ]
        document = weighed(document, seed, fleet)
        for table in document["landings"] + document["yard"]["unloading"] if seed % 4 else ():
            for key in {"min_loads", "min_tonnes", "min_per_hour"} & set(table):
                table[key] = 0
        yard, today = yard_and_day(document, day)
        best = next(figures for figures in PlainModel(yard, day).solve() if "profit" in figures)
        if not best["shortfall"] + best["tonnes_missing"] + best["arrivals_missing"]:
            compared += 1
            assert unlimited_ceiling(yard, today).profit >= best["profit"] - 0.011, seed
    assert compared > 40


@pytest.mark.parametrize("seed", range(40))
def test_the_slots_worth_is_what_solving_again_with_it_gains(seed):
    chance = random.Random(seed)
    document, _ = awkward_yard(seed)
    document["yard"] |= {"slot_minutes": 60, "timezone": "UTC"}
    windows = document["yard"]["unloading"] = []
    for hour in range(8, 16):
        rate = chance.randint(1, 2)
        least = chance.choice([0, 0, rate])
        windows.append(
            {"hours": f"{hour}:00-{hour + 1}:00", "per_hour": rate, "min_per_hour": least}
        )
    ceiling = ceiling_of(document)
    gains = {}
    for hour, window in enumerate(windows, 8):
        window["per_hour"] += 1
        gains[hour] = round(ceiling_of(document).profit - ceiling.profit, 2)
        window["per_hour"] -= 1
    assert ceiling.slot_worth == max(0, *gains.values())
    assert ceiling.slot_time is None or gains[ceiling.slot_time.hour] == ceiling.slot_worth
