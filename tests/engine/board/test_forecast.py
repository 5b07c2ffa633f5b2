import random

import pytest

from tests.engine.paper_days import slot, standing_at, yard_of

OUT = "06:00 depart T1 Far"


def forecast_at(face, *log):
    return standing_at(face, yard_of(), log=log).situation.forecast


def due(face, *log):
    minute = forecast_at(face, *log).arrives.get("T1")
    return minute and f"{minute // 60:02.0f}:{minute % 60:02.0f}"


def test_a_truck_is_free_a_turnaround_after_its_trip():
    forecast = forecast_at("06:30", OUT)
    assert forecast.arrives == {"T1": 480}
    assert forecast.free_slot == {"T1": slot("08:15"), "T2": slot("06:30")}


@pytest.mark.parametrize(
    ("log", "expected"),
    [
        (["06:10 close Far 07:30"], "08:30"),
        (["06:10 close Far 06:50"], "08:00"),
        (["06:10 close Far", "06:10 open Far"], "08:00"),
        (["06:10 close Far"], None),
        (["06:10 eta T1 08:20"], "08:20"),
        (["06:10 eta T1 08:20", "06:20 down T1 07:20"], "09:20"),
        (["06:10 down T1"], None),
    ],
)
def test_closures_breakdowns_and_the_drivers_word_move_an_arrival(log, expected):
    assert due("06:30", OUT, *log) == expected


@pytest.mark.parametrize("seed", range(10))
def test_a_longer_closure_never_brings_a_truck_back_sooner(seed):
    chance = random.Random(seed)
    place, shuts = chance.choice(["Far", "yard"]), f"06:{chance.randint(20, 59)}"
    log = [OUT, f"06:{chance.randint(10, 19)} depart T2 Far"]
    before = dict.fromkeys(("T1", "T2"), 0)
    for minute in range(7 * 60 + 5, 12 * 60, 25):
        closure = f"{shuts} close {place} {minute // 60}:{minute % 60:02}"
        free = forecast_at("07:00", *log, closure).free_slot
        assert all(free[truck] >= before[truck] for truck in before)
        before = free


def test_an_overdue_truck_is_expected_later_and_a_silent_one_not_at_all():
    assert [due(face, OUT) for face in ("08:05", "08:40", "11:30")] == ["08:05", "09:00", None]


def test_trucks_at_the_gate_wait_in_the_order_in_which_they_came():
    log = [OUT, "06:00 depart T2 Far", "07:50 close yard 09:00"]
    forecast = forecast_at("08:10", *log, "07:55 arrive T2", "08:05 arrive T1")
    assert forecast.crane_order == ["T2", "T1"]
    assert forecast.free_slot == {"T2": slot("09:15"), "T1": slot("09:30")}
