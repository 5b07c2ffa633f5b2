from collections import Counter
from dataclasses import replace
from itertools import product

import pytest

from haulboard.desk.board.as_json import plan_json
from haulboard.engine.board.standing import Published
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.planning.planner import plan_day
from haulboard.engine.planning.task import Task
from haulboard.engine.yard_file.file import yard_from_document
from tests.checker import Rules
from tests.duty_checker import DutyChecker, drive_load_drive, duty_faults
from tests.duty_yards import MONDAY, at, monday, paper_document, random_duty_document, trip


def task_of(document, reports=(), now=None, **options):
    """A plan on paper, which uses the hours to the minute."""
    yard = yard_from_document(document)
    task = Task.whole_day(yard, MONDAY)
    return replace(task, day=monday(yard, reports), now=now or task.now, **options)


def planned(*arguments, **options):
    return plan_day(task_of(*arguments, **options))


def faults_of(document, plan, earlier=()):
    found = plan_json(yard_from_document(document), plan)
    return duty_faults(document, found | {"trips": [*earlier, *found["trips"]]}, MONDAY)


def goals(rules, trips):
    """The shortfall and minus the profit of trips given as (truck, landing)."""
    score = rules.score([rules.journey(truck, to, rules.dawn) for truck, to in trips])
    return score.shortfall, -score.profit


def landings(plan):
    return sorted(each.landing for each in plan.trips)


def test_nine_hours_at_the_wheel_are_two_far_trips_and_a_near_one():
    plan = planned(document := paper_document())
    assert landings(plan) == ["Far", "Far", "Near"]
    assert (plan.bound, plan.proven) == (700, True)
    assert (plan.bottleneck.kind, plan.bottleneck.worth) == ("trucks", 700)
    assert plan.breaks
    assert faults_of(document, plan) == []


def test_the_checker_sees_a_missing_break():
    plan = replace(planned(document := paper_document()), breaks=())
    assert "T1 is over break_after_driving_hours" in faults_of(document, plan)


@pytest.mark.parametrize("seed", range(12))
def test_plans_of_random_yards_break_no_rule(seed):
    document = random_duty_document(seed)
    plan = planned(document)
    assert plan.trips
    assert faults_of(document, plan) == []
    assert plan.profit <= plan.bound


@pytest.mark.parametrize("seed", range(8))
def test_published_and_mended_boards_break_no_rule(seed):
    document = random_duty_document(seed)
    morning = task_of(document, standalone=False, explain=False)
    board = plan_day(morning)
    assert faults_of(document, board) == []
    now, lost = morning.now, board.trips[0]
    reports = [Report(Event.DOWN, now, lost.truck, order=1)]
    reports.append(Report(Event.CLOSE, now, place=board.trips[-1].landing, order=2))
    task = replace(morning, day=monday(morning.yard, reports), published=Published(board, now, 0))
    mended = task.standing()
    assert faults_of(document, task.plan_of(mended, mended.runs)) == []
    assert faults_of(document, plan_day(task)) == []


def legal_days(document, grid, group, rules):
    """By trial: every run of trips, with a break wherever the truck stands long enough."""
    truck = group["names"][0]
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
            done = grid.up(at_gate) * grid.slot_minutes + turnaround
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
    grid = task_of(document).standing().situation.grid
    rules = Rules(document, MONDAY)
    days = [legal_days(document, grid, group, rules) for group in document["trucks"]]

    def rank(plan):
        return goals(rules, [(each["truck"], each["landing"]) for each in plan["trips"]])

    pairs = ({key: one[key] + other[key] for key in one} for one, other in product(*days))
    legal = (
        each for each in sorted(pairs, key=rank) if not DutyChecker(document, each, rules).faults
    )
    best = plain = next(legal)
    # The planner takes a break at a landing only where it must, and the bound allows for any.
    while any(each["rest"] for each in plain["trips"]):
        plain = next(legal)
    plan = planned(document)
    assert rank(best) <= (plan.shortfall, -plan.profit) <= rank(plain)
    assert plan.bound >= -rank(best)[1]


def test_minimums_come_before_profit_and_profit_before_fewer_trucks():
    document = paper_document(trucks=4)
    near, far = document["landings"]
    near |= {"min_loads": 1, "cost": 450}
    far |= {"max_loads": 4}
    plan = planned(document)
    assert landings(plan) == ["Far"] * 4 + ["Near"]
    assert plan.trucks == 2


def test_tonnes_bind_as_loads_do():
    document = paper_document(trucks=2, payload_tonnes=30)
    near, far = document["landings"]
    near |= {"min_tonnes": 100, "cost": 450}
    far |= {"max_tonnes": 70}
    assert landings(planned(document)) == ["Far"] * 2 + ["Near"] * 4


def test_a_running_clock_and_a_truck_that_is_out_leave_less():
    plan = planned(document := paper_document(), trip("Far", "05:00"), at("06:00"))
    assert landings(plan) == ["Far", "Near"]
    times = {"depart": at("05:00").isoformat(), "arrive": at("08:45").isoformat()}
    earlier = [{"truck": "T1", "landing": "Far", "from": "yard", **times}]
    assert faults_of(document, plan, earlier) == []


def test_a_driver_who_ended_late_starts_late():
    plan = planned(paper_document(), trip("Near", "20:00", "22:00", days=-1), at("04:00"))
    assert plan.trips[0].depart >= at("09:15")
    assert landings(plan) == ["Far", "Far"]


def test_the_day_is_planned_around_a_pin_a_service_and_a_closure():
    document = paper_document(trucks=2)
    reports = [
        Report(Event.PIN, at("04:00"), "T1", "Near", time=at("10:00")),
        Report(Event.DOWN, at("04:00"), "T2", starts=at("09:00"), time=at("15:00")),
        Report(Event.CLOSE, at("04:00"), place="Near", starts=at("12:00")),
    ]
    plan = planned(document, reports, at("04:00"))
    assert faults_of(document, plan) == []
    trips = Counter((each.truck, each.landing) for each in plan.trips)
    assert trips == {("T1", "Far"): 2, ("T1", "Near"): 1, ("T2", "Far"): 1, ("T2", "Near"): 1}


def test_a_pin_that_breaks_a_rule_is_warned_of_and_leaves_the_trips_after_it():
    pin = Report(Event.PIN, at("08:50"), "T1", "Far", time=at("09:00"))
    task = task_of(paper_document(), [*trip("Far", "05:00", "08:40"), pin], at("08:50"))
    assert landings(plan_day(task)) == ["Far", "Near"]
    (warning,) = task.standing().situation.pin_warnings.values()
    assert "T1 needs a break first" in warning


@pytest.mark.parametrize("standalone", [True, False])
def test_a_pin_in_a_drivers_rest_is_warned_of_and_cancels_none_of_it(standalone):
    reports = trip("Near", "20:00", "22:00", days=-1)
    reports.append(Report(Event.PIN, at("00:05"), "T1", "Near", time=at("01:00")))
    task = task_of(paper_document(shift="00:00-24:00"), reports, at("00:10"), standalone=standalone)
    pinned, *others = plan_day(task).trips
    assert pinned.depart == at("01:00")
    assert others and others[0].depart >= at("09:15")
    (warning,) = task.standing().situation.pin_warnings.values()
    assert warning == "T1's rest of 11 h lasts until 09:15."


def test_over_two_days_a_driver_goes_home_and_rests_between_them():
    document = paper_document(home="Farm")
    document["yard"]["overnight"] = True
    plan = planned(document, standalone=False)
    today = [each for each in plan.trips if each.depart < at("00:00", 1)]
    tomorrow = [each for each in plan.trips if each not in today]
    assert [a.home for a in today] == [a.home for a in tomorrow] == ["Farm", None, None]
    assert (tomorrow[0].depart - today[-1].arrive).total_seconds() >= 11.5 * 3600
    assert plan.bound == 700


def test_a_night_shift_in_a_day_that_repeats_is_one_drivers_day():
    document = paper_document(shift="19:00-08:00")
    document["yard"]["overnight"] = True
    plan = planned(document)
    assert landings(plan) == ["Far", "Far", "Near"]
    assert all(at("00:00") <= each.arrive < at("00:00", 1) for each in plan.trips)
    assert plan.breaks and plan.trucks == 1


def test_with_no_truck_to_send_the_plan_is_empty():
    plan = planned(paper_document(), [Report(Event.DOWN, at("04:00"), "T1")], at("04:00"))
    assert (plan.trips, plan.breaks, plan.bound) == ((), (), 0)


def test_a_truck_with_a_home_changes_nothing_for_the_others():
    document = paper_document(trucks=3)
    del document["trucks"][0]["duty"]
    document["yard"]["waiting_cost_per_hour"] = 60
    without = planned(document)
    document["landings"].append(document["landings"][0] | {"name": "Own"})
    document["trucks"][0]["landings"] = ["Near", "Far"]
    document["trucks"].append({"names": ["H1"], "home": "Farm", "landings": ["Own"]})
    plan = planned(document)
    others = [each for each in plan.trips if each.truck != "H1"]
    assert Counter(each.landing for each in others) == Counter(landings(without))
    assert len(others) < len(plan.trips)


def test_trucks_with_hours_queue_where_the_load_pays_for_it():
    document = paper_document(trucks=3, shift="06:00-10:15")
    document["yard"]["unloading"] = [{"hours": "09:45-10:30", "per_hour": 4}]
    document["landings"] = [document["landings"][1] | {"loads_per_hour": 12}]
    document["trucks"][0]["shift"] = "06:00-09:45"
    assert planned(document).loads == 1
    document["yard"]["waiting_cost_per_hour"] = 60
    plan = planned(document)
    assert (plan.loads, plan.waiting_hours, plan.net, plan.proven) == (3, 0.75, 855, True)


def test_an_exact_search_with_hours_reports_what_it_proves():
    heard = []
    plan_day(task_of(paper_document(), exact=True), heard.append)
    assert any("profit 700, proven" in line for line in heard if isinstance(line, str))
