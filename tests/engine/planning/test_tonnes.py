"""Orders in tonnes."""

import random

import pytest

from haulboard.engine.day.reports import Event, Report
from haulboard.engine.stock.outlook import Amounts
from tests.duty_yards import at
from tests.followed_weeks import followed, loads_of, sawmill


def test_an_order_takes_the_fewest_whole_loads_that_weigh_enough():
    week = followed(sawmill(min_tonnes_per_week=1000))
    assert sum(loads_of(week)) == 34
    assert week[0].outlook.orders[0].tonnes == Amounts(1000, 0, 1020, 0)
    assert all(not each.outlook.alerts() for each in week)


def test_no_day_goes_past_its_tonnes_and_the_week_is_seen_to_be_short_on_monday():
    week = followed(sawmill(min_tonnes_per_week=700, max_tonnes_per_day=145), days=1)
    assert loads_of(week) == [4]
    assert week[0].outlook.alerts() == [
        "logs will be 100 t short this week: the mill takes only 145 t a day."
    ]


def test_a_daily_minimum_in_tonnes_is_met_on_every_day():
    week = followed(sawmill(min_tonnes_per_day=100), days=2)
    assert loads_of(week) == [4, 4]
    assert week[0].outlook.orders[0].tonnes == Amounts(500, 0, 600, 0)


def test_a_load_counts_as_it_was_weighed():
    reports = [
        Report(Event.DEPART, at("00:00"), "T1", "Near", product="logs", order=1),
        Report(Event.ARRIVE, at("00:00"), "T1", tonnes=41, order=2),
        Report(Event.VISITOR, at("00:00"), tonnes=29, product="logs", order=3),
    ]
    (monday,) = followed(sawmill(min_tonnes_per_week=100), 1, reports)
    assert monday.outlook.orders[0].tonnes == Amounts(100, 70, 30, 0)


def test_a_reported_order_in_tonnes_replaces_one_in_loads():
    order = Report(Event.ORDER, at("00:00"), product="logs", tonnes=90, order=1)
    (monday,) = followed(sawmill(min_per_week=20), 1, [order])
    assert (monday.outlook.orders[0].ordered, monday.outlook.orders[0].planned) == (0, 3)


def test_an_order_that_whole_loads_cannot_fill_within_its_maximum_says_so():
    (monday,) = followed(sawmill(min_tonnes_per_week=100, max_tonnes_per_week=110), 1)
    assert monday.outlook.alerts() == [
        "logs will be 10 t short this week: another load would take it past its maximum for the "
        "week."
    ]


@pytest.mark.parametrize("seed", range(4))
def test_unlike_trucks_keep_within_every_limit_and_no_shortfall_is_foretold_in_vain(seed):
    chance = random.Random(seed)
    least, most_a_day = chance.randint(300, 700), chance.randint(200, 260)
    document = sawmill(
        revenue_per_load=chance.choice([50, 300]),
        min_tonnes_per_week=least,
        max_tonnes_per_week=least + 60,
        max_tonnes_per_day=most_a_day,
    )
    payloads = {"T1": 30, "T2": 30, "T3": chance.choice([22.5, 37, 44])}
    document["trucks"].append(
        document["trucks"][0] | {"names": ["T3"], "payload_tonnes": payloads["T3"]}
    )
    week = followed(document)
    days = [sum(payloads[trip.truck] for trip in each.plan.trips) for each in week]
    assert max(days) <= most_a_day
    assert least <= sum(days) <= least + 60
    assert [each.outlook.alerts() for each in week] == [[]] * 5
