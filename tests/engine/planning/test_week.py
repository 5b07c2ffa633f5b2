import re
from dataclasses import replace
from datetime import date

import pytest

from haulboard.engine.planning.planner import plan_day
from haulboard.engine.planning.task import Task
from haulboard.engine.yard_file.file import yard_from_document
from tests.duty_yards import MONDAY, at
from tests.engine.paper_days import document


def pulp_week(wood=200, crane=8, loader=8, trucks=8, a_day=40, **landing):
    """Sixty loads are ordered. The crane works four hours a day, and a trip takes one."""
    far = {"stock": {"pulp": wood}, "loads_per_hour": loader, "round_trip_minutes": 60} | landing
    paper = document(trucks, unloading=[{"hours": "Mon-Fri 07:00-11:00", "per_hour": crane}])
    paper["landings"] = [{"name": "Far", "cost": 450} | far]
    paper["products"] = [{"name": "pulp", "min_per_week": 60, "max_per_day": a_day}]
    return paper


def week_of(paper):
    plan = plan_day(Task.whole_day(yard_from_document(paper), MONDAY))
    short = 60 - plan.loads - sum(each.loads for each in plan.week.later)
    return short, plan.week.short[0].reason if plan.week.short else None


@pytest.mark.parametrize(
    ("limit", "short", "reason"),
    [
        ({}, 0, None),
        ({"wood": 45}, 15, "the landings will have no more of it in time"),
        ({"crane": 2}, 20, "the crane has no room for more"),
        ({"loader": 2}, 20, "the loaders at Far can fill no more trucks"),
        ({"trucks": 2}, 20, "there are too few trucks to fetch it in time"),
        ({"max_loads": 10}, 10, "the daily maximum is reached at Far"),
        ({"a_day": 9}, 15, "the mill takes only 9 loads a day"),
    ],
)
def test_a_short_order_is_put_down_to_the_limit_that_causes_it(limit, short, reason):
    assert week_of(pulp_week(**limit)) == (short, reason)


@pytest.mark.parametrize(
    ("wood", "first", "lifted"),
    [(30, "the landings", {"wood": 200}), (50, "the crane", {"crane": 8})],
)
def test_of_two_limits_the_tighter_leads_and_lifting_it_does_what_is_claimed(wood, first, lifted):
    limits = {"wood": wood, "crane": 2}
    short, reason = week_of(pulp_week(**limits))
    assert reason.startswith(first)
    claimed = int(re.search(r"(\d+) more would come", reason)[1])
    assert short - week_of(pulp_week(**limits | lifted))[0] == claimed == 10


def test_tonight_fetches_only_what_lies_there_already():
    paper = document(1, overnight=True, unloading=[{"hours": "18:00-03:00", "per_hour": 4}])
    paper["landings"] = [
        paper["landings"][0] | {"stock": {"fir": 1, "pulp": 5}, "produces": {"fir": 4}}
    ]
    paper["products"] = [{"name": "fir"}, {"name": "pulp"}]
    paper["trucks"] = [{"names": ["T1"], "products": ["fir"]}]
    plan = plan_day(replace(Task.whole_day(yard_from_document(paper), MONDAY), standalone=False))
    assert sum(trip.depart < at("00:00", 1) for trip in plan.trips) == 1 < len(plan.trips)


@pytest.mark.parametrize("starts", [{"day_starts": "12:00"}, {"overnight": True}])
def test_what_works_round_the_clock_sees_out_the_night_before_a_holiday(starts):
    def loads(holiday):
        crane = [{"hours": "Mon-Fri 18:00-06:00", "per_hour": 4}]
        paper = document(1, near={"max_loads": 30}, unloading=crane, holidays=[holiday], **starts)
        del paper["trucks"][0]["shift"]
        task = replace(Task.whole_day(yard_from_document(paper), MONDAY), standalone=False)
        trips = plan_day(replace(task, now=at("12:00"), exact=True)).trips
        return sum(at("00:30", 1) < trip.arrive < at("06:00", 1) for trip in trips)

    assert loads(date(2027, 1, 12)) >= 2


def test_the_bound_and_the_ceiling_are_no_more_than_all_of_todays_wood_could_earn():
    paper = pulp_week(trucks=1, cost=100, stock={"pulp": 10, "saw": 2}, produces={"pulp": 20})
    paper["products"] = [{"name": "pulp"}, {"name": "saw", "revenue_per_load": 900}]
    yard = yard_from_document(paper)
    plan = plan_day(Task.whole_day(yard, MONDAY))
    all_of_it = 10 * (yard.revenue_per_load - 100) + 2 * 800
    assert plan.profit <= plan.bound <= all_of_it
    assert plan.profit < plan.ceiling.profit <= all_of_it
