import tomllib
from collections import Counter
from dataclasses import replace
from datetime import date

import pytest

from haulboard.desk.board.as_json import plan_json
from haulboard.desk.files import load_yard
from haulboard.engine.planning.planner import plan_day
from haulboard.engine.planning.task import Task
from haulboard.engine.yard_file.file import yard_from_document
from tests.checker import brute_force, faults, score
from tests.office import EXAMPLES, small_document
from tests.random_yards import random_document

MONDAY = date(2027, 1, 11)
CLOCKS_CHANGE = (date(2027, 3, 14), date(2027, 11, 7))


def planned(document, day=MONDAY, **options):
    yard = yard_from_document(document)
    return plan_json(yard, plan_day(Task.whole_day(yard, day, **options)))


def example(name):
    return tomllib.loads((EXAMPLES / f"{name}.toml").read_text())


@pytest.mark.parametrize(
    ("name", "profit", "trucks"),
    [
        ("shen-1", 1060, 27),
        ("shen-2", 4596, 35),
        ("shen-3", 967, 8),
        ("shen-3-short-day", 967, 12),
        ("usual", 29536, 28),
    ],
)
def test_examples_are_solved_and_proven(name, profit, trucks):
    plan = planned(example(name))
    assert faults(example(name), plan, MONDAY) == []
    assert (plan["profit"], plan["trucks"], plan["shortfall"]) == (profit, trucks, 0)
    assert plan["proven"]
    assert plan["bound"] == profit
    assert plan["ceiling"]["profit"] >= profit


@pytest.mark.parametrize("seed", range(40))
def test_random_yards_pass_the_checker(seed):
    document, day = random_document(seed), (MONDAY, *CLOCKS_CHANGE)[seed % 3]
    plan = planned(document, day)
    assert faults(document, plan, day) == []
    assert plan["bound"] >= plan["profit"]
    assert all(short["reason"] for short in plan["short"])
    fleet = {name for group in document["trucks"] for name in group["names"]}
    busy = {trip["truck"] for trip in plan["trips"]}
    assert {idle["truck"] for idle in plan["idle"]} == fleet - busy


@pytest.mark.parametrize("seed", range(40))
def test_tiny_yards_match_brute_force(seed):
    document = random_document(seed, tiny=True)
    plan = planned(document)
    assert tuple(score(document, plan, MONDAY)) == pytest.approx(
        tuple(brute_force(document, MONDAY))
    )
    assert plan["proven"]


@pytest.mark.parametrize("seed", range(12))
def test_priced_waiting_never_does_worse_than_strict(seed):
    document = random_document(seed)
    strict = planned(document)
    document["yard"]["waiting_cost_per_hour"] = (0, 20, 60)[seed % 3]
    priced = planned(document)

    def missing(plan):
        return plan["shortfall"], plan.get("short_tonnes", 0), plan.get("short_arrivals", 0)

    assert (missing(priced), -priced["net"]) <= (missing(strict), -strict["profit"])
    assert priced["bound"] >= priced["net"]


def test_a_queue_is_planned_where_the_load_pays_for_it():
    plan = planned(example("usual-live"))
    assert plan["net"] > 29536
    assert plan["net"] == plan["profit"] - 60 * plan["waiting_hours"]


@pytest.mark.parametrize("seed", range(10))
def test_the_rough_plan_is_feasible_too(seed):
    document = random_document(seed)
    yard = yard_from_document(document)
    rough = Task.whole_day(yard, MONDAY).rough_plan()
    assert faults(document, plan_json(yard, rough), MONDAY) == []
    assert rough.bound >= planned(document)["profit"]


def test_the_same_input_gives_the_same_board():
    assert planned(example("usual-live")) == planned(example("usual-live"))


def test_an_exact_search_reports_its_progress():
    heard = []
    yard = load_yard(EXAMPLES / "shen-3.toml")
    plan = plan_day(Task.whole_day(yard, MONDAY, exact=True), heard.append)
    assert plan.proven
    assert any("profit 967, proven" in line for line in heard if isinstance(line, str))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"hours": ["13:00-14:00"], "loads_per_hour": 1}, "its loader stops at 14:00"),
        ({"round_trip_minutes": 800}, "does not fit in what is left of any truck's shift"),
        ({"min_loads": 40, "max_loads": 40}, "too few trucks"),
    ],
)
def test_a_shortfall_names_its_cause(change, reason):
    document = small_document()
    document["landings"][0] |= change
    shorts = {short["landing"]: short["reason"] for short in planned(document)["short"]}
    assert reason in shorts["L1"]


def test_an_hour_that_cannot_be_fed_says_why():
    document = small_document(
        unloading=[{"hours": "05:00-09:00", "per_hour": 4, "min_per_hour": 1}]
    )
    plan = planned(document)
    assert plan["short_arrivals"] == 1
    assert plan["short_arrivals_by_hour"] == [
        {"hour": "05:00", "loads": 1, "reason": "no trip that arrives then fits a truck's shift"}
    ]


@pytest.mark.parametrize(
    ("kind", "trucks", "crane", "loader", "wood"),
    [
        ("trucks", 2, 8, 8, 90),
        ("crane", 20, 1, 8, 90),
        ("loader", 20, 8, 1, 90),
        ("wood", 20, 8, 8, 5),
    ],
)
def test_the_bottleneck_is_named_with_what_one_more_would_earn(kind, trucks, crane, loader, wood):
    def yard_with(trucks, crane, loader, wood):
        document = small_document(slot_minutes=60, turnaround_minutes=0)
        document["yard"]["unloading"][0]["per_hour"] = crane
        change = {"min_loads": 0, "max_loads": wood, "loads_per_hour": loader}
        document["landings"] = [document["landings"][0] | change]
        document["trucks"][0]["names"] = [f"T{number}" for number in range(trucks)]
        return document

    sizes = {"trucks": trucks, "crane": crane, "loader": loader, "wood": wood}
    plan = planned(yard_with(**sizes))
    more = planned(yard_with(**sizes | {kind: sizes[kind] + 1}))
    assert plan["bottleneck"]["kind"] == kind
    assert plan["bottleneck"]["worth"] == pytest.approx(more["profit"] - plan["profit"])


def test_work_is_spread_over_the_trucks_in_use():
    yard = load_yard(EXAMPLES / "usual.toml")
    plan = plan_day(replace(Task.whole_day(yard, MONDAY), explain=False))
    hours = Counter()
    for trip in plan.trips:
        hours[trip.truck] += (trip.arrive - trip.depart).total_seconds() / 3600
    mean = hours.total() / len(hours)
    assert 0.8 * mean < min(hours.values()) <= max(hours.values()) < 1.15 * mean


def test_a_yard_where_nothing_can_move_still_gets_a_plan():
    plan = planned(small_document(unloading=[{"hours": "01:00-02:00", "per_hour": 4}]))
    assert (plan["trips"], plan["shortfall"], plan["proven"]) == ([], 5, True)


@pytest.mark.parametrize("seed", range(8))
def test_a_small_priced_yard_gets_its_best_net_by_default(seed):
    document = random_document(seed)
    document["yard"]["waiting_cost_per_hour"] = 60
    default, exact = planned(document), planned(document, exact=True)
    assert (default["shortfall"], default["net"]) == (exact["shortfall"], exact["net"])


def test_a_crane_too_slow_for_every_slot_is_still_named():
    document = small_document(unloading=[{"hours": "07:00-15:00", "per_hour": 0.5}])
    for landing in document["landings"]:
        landing |= {"min_loads": 0, "loads_per_hour": 0.5, "hours": ["06:30-16:00"]}
    assert planned(document)["bottleneck"]["kind"] == "crane"


def test_a_shortfall_says_so_when_the_trucks_have_no_time_either():
    document = small_document(unloading=[{"hours": "07:00-08:00", "per_hour": 1}])
    document["trucks"] = [{"names": ["T1"]}]
    reasons = [each["reason"] for each in planned(document)["short"]]
    assert reasons and all("crane" in reason and "few trucks" in reason for reason in reasons)
    document["trucks"] = [{"names": [f"T{number}" for number in range(8)]}]
    assert not any("truck" in each["reason"] for each in planned(document)["short"])


@pytest.mark.parametrize("group", [{}, {"duty": "eu"}])
def test_a_slow_crane_and_a_slow_loader_need_not_be_in_step(group):
    document = small_document(unloading=[{"hours": "06:00-18:00", "per_hour": 2}])
    change = {"max_loads": 8, "round_trip_minutes": 90, "loads_per_hour": 2}
    document["landings"] = [document["landings"][0] | change]
    document["trucks"][0] |= group
    plan = planned(document)
    assert (plan["loads"], plan["ceiling"]["profit"]) == (8, plan["profit"])


def test_the_papers_bound_holds_where_its_fixed_turns_shut_a_landing_out():
    document = small_document(unloading=[{"hours": "06:00-20:00", "per_hour": 2}])
    document["landings"] = [
        document["landings"][0] | {"round_trip_minutes": 90, "loads_per_hour": 2}
    ]
    assert planned(document, by_paper=True)["bound"] >= planned(document)["profit"] == 6 * 350
