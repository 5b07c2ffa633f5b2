"""The plan keeps a mill's deck within its limits."""

import random
from datetime import timedelta

import pytest

from haulboard.engine.day.reports import Event, Report
from tests.duty_yards import MONDAY, at
from tests.followed_weeks import SAW, followed, loads_of, sawmill


def deck(tonnes=300, uses=SAW, **limits):
    return {"tonnes": tonnes, "uses": uses, **limits}


def levels(morning):
    return list(morning.outlook.decks[0].levels.values())


def test_the_fewest_loads_that_lose_money_keep_it_up_and_they_come_early():
    week = followed(sawmill(deck=deck(min=200)))
    assert loads_of(week) == [10, 10, 2, 0, 0]
    assert levels(week[0]) == levels(week[-1]) == [450, 600, 510, 360, 210, 210, 210]
    assert (week[0].outlook.decks[0].days_of_cover, week[0].outlook.alerts()) == (2, [])


def test_loads_that_pay_fill_it_to_its_maximum_and_no_higher():
    (monday,) = followed(sawmill(revenue_per_load=300, deck=deck(max=400)), 1)
    assert levels(monday) == [390] * 7


def test_friday_stocks_up_for_a_saw_that_works_at_the_weekend():
    every_day = [{"hours": "06:00-16:00", "tonnes_per_hour": 9}]
    (friday,) = followed(
        sawmill(deck=deck(100, every_day, min=100)), 1, first=MONDAY + timedelta(4)
    )
    assert (len(friday.plan.trips), levels(friday)) == (9, [280, 190, 100])


def test_friday_stocks_up_for_a_monday_when_the_crane_is_closed():
    friday = MONDAY + timedelta(4)
    times = {"starts": at("00:00") + timedelta(7), "time": at("00:00") + timedelta(8)}
    closed = Report(Event.CLOSE, at("00:00"), place="yard", order=1, **times)
    assert loads_of(followed(sawmill(deck=deck(min=300)), 1, [closed], friday)) == [10]


def test_a_stopped_saw_takes_nothing_and_a_count_replaces_the_figure():
    reports = [
        Report(Event.STOP, at("00:00"), time=at("11:00"), order=1),
        Report(Event.DECK, at("00:00"), product="logs", tonnes=215, order=2),
    ]
    (monday,) = followed(sawmill(deck=deck(min=200, max=220)), 1, reports)
    assert (len(monday.plan.trips), levels(monday)[0]) == (2, 200)


@pytest.mark.parametrize(
    ("landing", "terms", "alert"),
    [
        (
            {"stock": 9},
            {},
            "low on Wednesday, to 120 t of its 200 t: the landings will have no more",
        ),
        (
            {},
            {"max_per_day": 3},
            "low on Tuesday, to 180 t of its 200 t: the mill takes only 3 loads",
        ),
        ({"max_loads": 1}, {}, "low today, to 180 t of its 200 t: the daily maximum is reached"),
    ],
)
def test_if_it_must_run_low_the_board_says_when_and_why(landing, terms, alert):
    (monday,) = followed(sawmill(landing, deck=deck(min=200), **terms), 1)
    assert alert in monday.outlook.alerts()[0]


def test_on_a_holiday_nothing_can_be_done_for_it():
    document = sawmill(deck=deck(100, min=200))
    document["yard"]["holidays"] = [MONDAY]
    (monday,) = followed(document, 1)
    assert monday.outlook.alerts()[0].endswith("of its 200 t: the crane does not work that day.")


def test_a_full_deck_is_why_an_order_is_short():
    (monday,) = followed(sawmill(min_per_week=40, deck=deck(max=300)), 1)
    assert monday.outlook.alerts() == [
        "logs will be 15 short this week: the deck has no room for more."
    ]


def minute_by_minute(tonnes, rate, hours, arrivals):
    for minute in range(1440):
        tonnes += sum(payload for at_minute, payload in arrivals if at_minute == minute)
        tonnes = max(0, tonnes - rate / 60 * (hours[0] * 60 <= minute < hours[1] * 60))
    return tonnes


@pytest.mark.parametrize("seed", range(5))
def test_every_day_ends_within_the_limits_and_as_foretold(seed):
    chance = random.Random(seed)
    rate, hours = chance.uniform(8, 14), (chance.randint(0, 8), chance.randint(14, 20))
    least = chance.randint(150, 400)
    most, tonnes = least + chance.randint(50, 400), least + chance.randint(0, 50)
    uses = [{"hours": f"Mon-Fri {hours[0]}:00-{hours[1]}:00", "tonnes_per_hour": rate}]
    terms = {"revenue_per_load": chance.choice([50, 300])}
    document = sawmill(deck=deck(tonnes, uses, min=least, max=most), **terms)
    payloads = {"T1": 30, "T2": 30, "T3": chance.choice([22.5, 37])}
    third = {"names": ["T3"], "payload_tonnes": payloads["T3"], "duty": chance.choice([{}, "eu"])}
    document["trucks"].append(document["trucks"][0] | third)
    for plan, outlook in followed(document, 3):
        arrivals = [(a.arrive.hour * 60 + a.arrive.minute, payloads[a.truck]) for a in plan.trips]
        tonnes = minute_by_minute(tonnes, rate, hours, arrivals)
        assert least - 1e-6 <= tonnes <= most + 1e-6
        assert outlook.decks[0].levels[outlook.today] == pytest.approx(tonnes, abs=0.01)
        assert outlook.alerts() == []
