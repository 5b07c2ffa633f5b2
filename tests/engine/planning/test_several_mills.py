from dataclasses import replace

import pytest

from haulboard.engine.board.standing import Published
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.planning.planner import plan_day
from haulboard.engine.planning.task import Task
from haulboard.engine.simulation.luck import Weather
from haulboard.engine.simulation.study import Study, simulate_day
from tests.duty_yards import MONDAY, at, monday
from tests.regions import monday_only

THERE, BACK = ("yard", "West", "Kenora", "pulp"), ("Kenora", "East", "yard", "spruce")


def live(yard):
    return replace(Task.whole_day(replace(yard, spread=0), MONDAY), standalone=False)


def test_a_truck_that_unloads_at_one_mill_loads_next_on_its_way_to_the_other():
    plan = plan_day(live(monday_only(cost_per_hour=60)))
    assert [trip.route for trip in plan.trips] == [THERE, BACK] * 2
    assert (plan.profit, plan.proven) == (4 * (400 - 105), True)


def test_the_drive_home_from_another_mill_is_paid_for():
    plan = plan_day(live(monday_only(cost_per_hour=60, products=["pulp"])))
    assert [trip.route[0] for trip in plan.trips] == ["yard", "Kenora"]
    assert plan.profit == 800 - 105 - 150 - 60


def test_a_truck_that_is_out_goes_on_from_the_mill_that_it_is_bound_for():
    morning = live(monday_only(cost_per_hour=60))
    left = Report(Event.DEPART, at("06:00"), "T1", "West", product="pulp", mill="Kenora", order=1)
    day, published = monday(morning.yard, [left]), Published(plan_day(morning), morning.now, 0)
    task = replace(morning, day=day, now=at("06:30"), published=published)
    assert [trip.route for trip in task.standing().trips()] == [BACK, THERE, BACK]
    assert [trip.route for trip in plan_day(task).trips] == [BACK, THERE, BACK]


def test_when_a_trip_is_lost_the_next_starts_from_where_the_truck_is():
    morning = live(monday_only(cost_per_hour=60))
    closed = monday(morning.yard, [Report(Event.CLOSE, at("05:00"), place="West", order=1)])
    task = replace(morning, day=closed, published=Published(plan_day(morning), morning.now, 0))
    assert {trip.route for trip in task.standing().trips()} == {("yard", *BACK[1:])}


@pytest.mark.slow
def test_every_rule_can_play_two_mills():
    yard = replace(monday_only(2, cost_per_hour=60), spread=0)
    outcomes = simulate_day(Study(yard, Weather(spread=0)), 0)
    assert outcomes["hourly"].profit == outcomes["morning"].profit == plan_day(live(yard)).profit
    assert all(each.loads for each in outcomes.values())
