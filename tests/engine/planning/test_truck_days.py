from collections import Counter
from itertools import product

import pytest

from haulboard.engine.board.pins import hold_pins
from haulboard.engine.board.situation import size_up
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.model.workday import work_day
from haulboard.engine.planning.truck_days.planner import plan_truck_days
from haulboard.engine.yard_file.file import yard_from_document
from tests.checker import Rules
from tests.duty_checker import DutyChecker, drive_load_drive, duty_faults
from tests.duty_yards import MONDAY, at, monday, paper_document, random_duty_document, trip


def situation_of(document, reports=(), now=None, *, repeating=False):
    yard = yard_from_document(document)
    day = monday(yard, reports) if reports else DaySoFar(work_day(yard, MONDAY))
    situation = size_up(yard, day, now or day.today.start, repeating=repeating)
    hold_pins(situation, [])
    return situation


def as_json(situation, plan, earlier=()):
    trips = [situation.trip(run) for run in plan.runs + situation.pinned]
    rows = [(each.truck, each.landing, each.depart, each.arrive, each.home) for each in trips]
    return {
        "trips": [
            {"truck": truck, "landing": landing, "from": home or "yard"}
            | {"depart": depart.isoformat(), "arrive": arrive.isoformat()}
            for truck, landing, depart, arrive, home in [*earlier, *rows]
        ],
        "breaks": [
            {"truck": each.truck, "start": each.start.isoformat(), "end": each.end.isoformat()}
            for each in plan.breaks
        ],
    }


def goals(situation, trips):
    """The shortfall and minus the profit of trips given as (truck, landing)."""
    yard, loads = situation.yard, Counter(landing for _, landing in trips)
    short = sum(max(0, each.min_loads - loads[each.name]) for each in yard.landings)
    margins = (yard.margin(yard.landing_named[to], yard.group_of[truck]) for truck, to in trips)
    return short, -sum(margins)


def landings(plan):
    return sorted(run.landing for run in plan.runs)


def test_nine_hours_at_the_wheel_are_two_far_trips_and_a_near_one():
    document = paper_document()
    situation, found = situation_of(document), []
    plan = plan_truck_days(situation, found=found.append)
    assert landings(plan) == ["Far", "Far", "Near"]
    assert (plan.bound, plan.proven, plan.bottleneck[:3]) == (700, True, ("trucks", None, 700))
    assert plan.breaks
    assert duty_faults(document, as_json(situation, plan), MONDAY) == []
    assert found[-1].runs == plan.runs


def test_the_checker_sees_a_missing_break():
    document = paper_document()
    situation = situation_of(document)
    plan = as_json(situation, plan_truck_days(situation)) | {"breaks": []}
    assert "T1 is over break_after_driving_hours" in duty_faults(document, plan, MONDAY)


@pytest.mark.parametrize("seed", range(12))
def test_plans_of_random_yards_break_no_rule(seed):
    document = random_duty_document(seed)
    situation = situation_of(document)
    plan = plan_truck_days(situation)
    assert plan.runs
    assert duty_faults(document, as_json(situation, plan), MONDAY) == []
    assert -goals(situation, [run[1:3] for run in plan.runs])[1] <= plan.bound + 0.01


def legal_days(document, situation, group, rules):
    """By trial: every run of trips, with a break wherever the truck stands long enough."""
    grid, truck = situation.grid, group["names"][0]
    home = next((each for each in document["homes"] if each["name"] == group.get("home")), None)
    pause = group.get("duty", {}).get("break_minutes", 30)
    turnaround = document["yard"]["turnaround_minutes"]

    def span(start, end):
        return {"truck": truck, "start": _iso(grid, start), "end": _iso(grid, end)}

    def extended(trips, breaks, free):
        for slot, landing, rest in product(range(grid.slots), document["landings"], (0, pause)):
            leaves, start = slot * grid.slot_minutes, None if trips else home
            if leaves < free:
                continue
            out, loading, back = drive_load_drive(landing, start)
            at_gate = leaves + out + loading + rest + back
            new = {"truck": truck, "landing": landing["name"], "depart": _iso(grid, leaves)}
            new["arrive"] = grid.time(grid.up(at_gate)).isoformat()
            new |= {"from": start["name"] if start else "yard", "rest": rest}
            more = [span(free, leaves)] if trips and leaves - free >= pause else []
            more += [span(leaves + out + loading, leaves + out + loading + rest)] if rest else []
            done = at_gate + turnaround
            for last in ([], [span(done, done + pause)]) if home else ([],):
                day = {"trips": [*trips, new], "breaks": breaks + more + last}
                if not DutyChecker(document, day, rules).faults:
                    yield day
                    yield from extended(day["trips"], breaks + more, done)
                    break

    return [{"trips": [], "breaks": []}, *extended([], [], 0)]


def _iso(grid, minute):
    return grid.moment(-(-minute // 1)).isoformat()


@pytest.mark.parametrize(
    "seed", [0, 2, *(pytest.param(seed, marks=pytest.mark.office) for seed in range(3, 12))]
)
def test_a_tiny_yard_gets_its_best_plan_and_a_true_bound(seed):
    document = random_duty_document(seed, tiny=True)
    situation = situation_of(document)
    rules = Rules(document, MONDAY)
    days = [legal_days(document, situation, group, rules) for group in document["trucks"]]

    def rank(plan):
        return goals(situation, [(each["truck"], each["landing"]) for each in plan["trips"]])

    pairs = ({key: one[key] + other[key] for key in one} for one, other in product(*days))
    legal = (
        each for each in sorted(pairs, key=rank) if not DutyChecker(document, each, rules).faults
    )
    best = plain = next(legal)
    # The planner takes a break at a landing only where it must, and the bound allows for any.
    while any(each["rest"] for each in plain["trips"]):
        plain = next(legal)
    plan = plan_truck_days(situation)
    assert rank(best) <= goals(situation, [run[1:3] for run in plan.runs]) <= rank(plain)
    assert plan.bound >= -rank(best)[1]


def test_minimums_come_before_profit_and_profit_before_fewer_trucks():
    document = paper_document(trucks=4)
    near, far = document["landings"]
    near |= {"min_loads": 1, "cost": 450}
    far |= {"max_loads": 4}
    plan = plan_truck_days(situation_of(document))
    assert landings(plan) == ["Far"] * 4 + ["Near"]
    assert len({run.truck for run in plan.runs}) == 2


def test_tonnes_bind_as_loads_do():
    document = paper_document(trucks=2, payload_tonnes=30)
    near, far = document["landings"]
    near |= {"min_tonnes": 100, "cost": 450}
    far |= {"max_tonnes": 70}
    assert landings(plan_truck_days(situation_of(document))) == ["Far"] * 2 + ["Near"] * 4


def test_a_running_clock_and_a_truck_that_is_out_leave_less():
    document = paper_document()
    situation = situation_of(document, trip("Far", "05:00"), at("06:00"))
    plan = plan_truck_days(situation)
    assert landings(plan) == ["Far", "Near"]
    earlier = [("T1", "Far", at("05:00"), at("08:45"), None)]
    assert duty_faults(document, as_json(situation, plan, earlier), MONDAY) == []


def test_a_driver_who_ended_late_starts_late():
    situation = situation_of(paper_document(), trip("Near", "20:00", "22:00", days=-1), at("04:00"))
    plan = plan_truck_days(situation)
    assert min(situation.trip(run).depart for run in plan.runs) >= at("09:15")
    assert landings(plan) == ["Far", "Far"]


def test_the_day_is_planned_around_a_pin_a_service_and_a_closure():
    document = paper_document(trucks=2)
    reports = [
        Report(Event.PIN, at("04:00"), "T1", "Near", time=at("10:00")),
        Report(Event.DOWN, at("04:00"), "T2", starts=at("09:00"), time=at("15:00")),
        Report(Event.CLOSE, at("04:00"), place="Near", starts=at("12:00")),
    ]
    situation = situation_of(document, reports, at("04:00"))
    plan = plan_truck_days(situation)
    assert duty_faults(document, as_json(situation, plan), MONDAY) == []
    assert Counter(run[1:3] for run in plan.runs) == {("T1", "Far"): 2, ("T2", "Near"): 1} | {
        ("T2", "Far"): 1
    }


def test_a_pin_that_breaks_a_rule_still_leaves_the_trips_after_it():
    pin = Report(Event.PIN, at("08:50"), "T1", "Far", time=at("09:00"))
    situation = situation_of(paper_document(), [*trip("Far", "05:00", "08:40"), pin], at("08:50"))
    assert landings(plan_truck_days(situation)) == ["Near"]


@pytest.mark.parametrize("seed", range(4))
def test_a_replan_with_no_news_changes_nothing(seed):
    situation = situation_of(random_duty_document(seed))
    first = plan_truck_days(situation, with_bound=False)
    keep = dict.fromkeys(first.runs, 0.04 * situation.load_value)
    assert sorted(plan_truck_days(situation, keep, with_bound=False).runs) == sorted(first.runs)


def test_over_two_days_a_driver_goes_home_and_rests_between_them():
    document = paper_document(home="Farm")
    document["yard"]["overnight"] = True
    situation = situation_of(document)
    plan = plan_truck_days(situation)
    today = [run for run in plan.runs if run.slot < 96]
    tomorrow = [run for run in plan.runs if run.slot >= 96]
    assert [run.home for run in today] == [run.home for run in tomorrow] == ["Farm", None, None]
    gets_home = situation.trip(today[-1]).arrive.timestamp() + 30 * 60
    assert situation.trip(tomorrow[0]).depart.timestamp() - gets_home >= 11 * 3600
    assert plan.bound == 700


def test_a_night_shift_in_a_day_that_repeats_is_one_drivers_day():
    document = paper_document(shift="19:00-08:00")
    document["yard"]["overnight"] = True
    situation = situation_of(document, repeating=True)
    plan = plan_truck_days(situation)
    assert landings(plan) == ["Far", "Far", "Near"]
    assert all(0 <= run.slot + situation.spans(run).back < 96 for run in plan.runs)


def test_with_no_truck_to_send_the_plan_is_empty():
    down = Report(Event.DOWN, at("04:00"), "T1")
    plan = plan_truck_days(situation_of(paper_document(), [down], at("04:00")))
    assert (plan.runs, plan.breaks, plan.bound) == ([], (), 0)
