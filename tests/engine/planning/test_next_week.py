"""This week leaves alone the wood that next week's orders need."""

from datetime import timedelta

from haulboard.engine.day.reports import Event, Report
from tests.duty_yards import MONDAY, at
from tests.followed_weeks import followed, loads_of, sawmill

FRIDAY, NEXT_MONDAY = MONDAY + timedelta(4), at("00:00") + timedelta(7)
PAYS = {"revenue_per_load": 300}


def test_only_what_next_week_can_spare_is_hauled_beyond_the_order():
    week = followed(sawmill({"stock": 25}, min_per_week=10, **PAYS))
    assert sum(loads_of(week)) == 15
    assert week[-1].outlook.alerts() == []
    assert week[-1].plan.idle["T1"].endswith("or take wood that next week needs")


def test_this_weeks_order_comes_first():
    week = followed(sawmill({"stock": 14}, min_per_week=10, **PAYS))
    assert sum(loads_of(week)) == 10
    assert "cut next week's shortfall by about 1" in week[0].plan.bottleneck.summary


def test_what_will_be_cut_in_time_is_counted_on():
    # Friday's cut and four more can be hauled next week.
    landing = {"stock": 9, "produces": 3, "hours": ["Mon-Fri 00:00-24:00"]}
    order = Report(Event.ORDER, at("00:00"), product="logs", loads=20, time=NEXT_MONDAY, order=1)
    assert loads_of(followed(sawmill(landing, **PAYS), 1, [order], FRIDAY)) == [4]


def test_nothing_is_kept_at_a_landing_that_will_be_closed():
    ban = Report(Event.CLOSE, at("00:00"), place="Near", starts=NEXT_MONDAY, order=1)
    assert loads_of(followed(sawmill({"stock": 8}, min_per_week=10, **PAYS), 1, [ban], FRIDAY)) == [
        8
    ]


def test_the_landing_that_will_close_is_emptied_first_though_it_costs_more():
    document = sawmill({"stock": 5}, min_tonnes_per_week=150, max_tonnes_per_week=150)
    document["landings"].append(document["landings"][0] | {"name": "Swamp", "cost": 140})
    ban = Report(Event.CLOSE, at("00:00"), place="Swamp", starts=NEXT_MONDAY, order=1)
    trips = [trip for each in followed(document, 5, [ban]) for trip in each.plan.trips]
    assert [trip.landing for trip in trips] == ["Swamp"] * 5
