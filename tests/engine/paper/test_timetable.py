import pytest

from benchmarks.plain_milp import PlainModel
from haulboard.engine.model.workday import iso
from haulboard.engine.paper.timetable import network_plan
from tests.checker import faults, score
from tests.engine.paper.small_yards import MONDAY, awkward_yard, example, weighed, yard_and_day


def checked_plan(document, day=MONDAY):
    yard, today = yard_and_day(document, day)
    plan = network_plan(yard, today)
    printed = {
        key: getattr(plan, key) for key in ("loads", "profit", "shortfall", "trucks", "bound")
    }
    printed["short"] = [
        {"landing": s.place, "loads": s.amount, "reason": s.reason} for s in plan.short
    ]
    printed["trips"] = [
        {
            "truck": t.truck,
            "landing": t.landing,
            "depart": iso(yard, t.depart),
            "arrive": iso(yard, t.arrive),
        }
        for t in plan.trips
    ]
    assert faults(document, printed, day) == []
    true = score(document, printed, day)
    assert sum(short.amount for short in plan.short_tonnes) == pytest.approx(true.tonnes_missing)
    assert sum(short.amount for short in plan.short_arrivals) == true.arrivals_missing
    return plan, true


@pytest.mark.parametrize(
    ("name", "loads", "profit", "papers_trucks"),
    [("shen-1", 64, 1060, 40), ("shen-2", 110, 4596, 45), ("shen-3", 39, 967, 18)],
)
def test_the_papers_examples(name, loads, profit, papers_trucks):
    plan, _ = checked_plan(example(name))
    assert (plan.loads, plan.profit, plan.bound, plan.shortfall) == (loads, profit, profit, 0)
    assert plan.trucks <= papers_trucks
    assert not plan.proven


def test_only_an_overnight_yard_leaves_the_day_before():
    document = example("shen-2")
    _, today = yard_and_day(document)
    assert checked_plan(document)[0].trips[0].depart < today.start
    document["yard"]["overnight"] = False
    assert checked_plan(document)[0].trips[0].depart >= today.start


def test_the_yards_own_trucks_are_ignored():
    document = example("usual")
    with_trucks = network_plan(*yard_and_day(document))
    del document["trucks"]
    assert with_trucks.trips == checked_plan(document)[0].trips


@pytest.mark.parametrize("seed", range(80))
def test_every_goal_down_to_profit_matches_a_milp(seed):
    document, day = awkward_yard(seed)
    if seed % 2:
        fleet = [{"names": [f"T{n}" for n in range(1, 60)], "payload_tonnes": 32.5}]
        document = weighed(document, seed, fleet)
    _, true = checked_plan(document, day)
    stages = PlainModel(yard_and_day(document)[0], day).solve()
    best = next(figures for figures in stages if "profit" in figures)
    for goal in "shortfall", "tonnes_missing", "arrivals_missing", "profit":
        assert getattr(true, goal) == pytest.approx(best[goal], rel=1e-4, abs=0.011)


def test_a_minimum_is_met_at_any_loss():
    document = example("shen-3")
    document["landings"][0]["cost"] = 99_999_999.99
    plan, _ = checked_plan(document)
    assert plan.shortfall == 0
    assert sum(trip.landing == "L1" for trip in plan.trips) == 3


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (
            {"hours": ["13:00-14:00"]},
            "its loader (13:00-14:00) can fill only 2 loads in time for the crane",
        ),
        ({"round_trip_minutes": 1440}, "a truck can't get there and back before the crane stops"),
        (
            {"min_loads": 70, "max_loads": 70, "loads_per_hour": 9},
            "the crane is full whenever its loads could arrive",
        ),
    ],
)
def test_a_shortfall_has_its_reason(change, reason):
    document = example("shen-3")
    document["landings"][0] |= change
    plan, _ = checked_plan(document)
    assert {short.place: short.reason for short in plan.short}["L1"] == reason


def test_an_hour_that_no_truck_can_feed_is_named():
    document = example("shen-3")
    document["yard"]["unloading"] = [{"hours": "01:00-24:00", "per_hour": 4, "min_per_hour": 1}]
    (short,) = checked_plan(document)[0].short_arrivals
    assert (short.place, short.reason) == ("01:00", "no truck can be loaded and back by then")


def test_with_priced_waiting_the_bound_allows_for_queues():
    document = example("shen-1")
    document["yard"]["waiting_cost_per_hour"] = 1
    revenue = document["yard"]["revenue_per_load"]
    all_the_wood = sum(
        each["max_loads"] * (revenue - each["cost"]) for each in document["landings"]
    )
    assert checked_plan(document)[0].bound == all_the_wood > 1060
