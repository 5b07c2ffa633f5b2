import random
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from haulboard.desk.files import yard_as_toml
from haulboard.engine.model.calendar import (
    fullest_day,
    is_hauled_on,
    is_working_day,
    next_working_day,
)
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.hours import Hours, parse_hours, split_spans
from haulboard.engine.model.roads import Route
from haulboard.engine.model.shifts import shifts
from haulboard.engine.model.workday import work_day
from haulboard.engine.model.yard import TruckGroup
from haulboard.engine.refusal import Refusal
from haulboard.engine.rules.routes import margin_of
from haulboard.engine.yard_file.draft import draft_of, yard_of
from haulboard.engine.yard_file.file import parse_yard, yard_from_document, yard_to_document
from tests.office import small_document, small_yard

CLEAN = (Path(__file__).parents[2] / "fixtures" / "every-week-key.toml").read_text("utf-8")
YARD = parse_yard(CLEAN.encode())


def january(day):
    """The 11th is a Monday, and the 15th a holiday."""
    return date(2027, 1, day)


def test_it_survives_its_file_and_the_forms():
    assert parse_yard(yard_as_toml(YARD).encode()) == yard_of(draft_of(YARD)) == YARD


def test_a_yard_with_none_of_these_keys_is_written_with_none():
    document = small_document()
    del document["landings"][2]["min_loads"]
    assert yard_to_document(small_yard()) == document


@pytest.mark.parametrize(
    ("typed", "days"),
    [
        ("Mon-Fri", (0, 1, 2, 3, 4)),
        ("monday to friday:", (0, 1, 2, 3, 4)),
        ("Weekdays", (0, 1, 2, 3, 4)),
        ("Mon, Wed", (0, 2)),
        ("Tues/Thurs", (1, 3)),
        ("Sat – Mon", (0, 5, 6)),
        ("Mo-We & Su", (0, 1, 2, 6)),
    ],
)
def test_days_as_people_write_them(typed, days):
    assert parse_hours(f"{typed} 6am to 6pm") == Hours(360, 1080, days)


def test_any_hours_are_read_back_from_a_line_of_them():
    chance = random.Random(1)
    for _ in range(200):
        days = [tuple(sorted(chance.sample(range(7), chance.randint(1, 7)))) for _ in range(3)]
        spans = [Hours(600, 600 + chance.randint(1, 1439), each) for each in days]
        assert [*map(parse_hours, split_spans(", ".join(map(str, spans))))] == spans


def test_hours_hold_on_their_days_and_a_night_belongs_to_its_evening():
    def open_minutes(day):
        grid = Grid.over(YARD, work_day(YARD, january(day)))
        stretches = shifts(grid, TruckGroup(names=(), shift=YARD.landings[0].hours))
        return [(start, end) for start, end in stretches if end > 0 and start < 1440]

    assert (open_minutes(11), open_minutes(12)) == ([(300, 960)], [])
    assert (open_minutes(8), open_minutes(9)) == ([(1320, 1560)], [(-120, 120)])
    assert open_minutes(15) == open_minutes(16) == []


def test_working_days():
    assert [day for day in range(11, 18) if is_working_day(YARD, january(day))] == [
        11,
        12,
        13,
        14,
        16,
    ]
    assert [day for day in range(11, 18) if is_hauled_on(YARD, YARD.landings[0], january(day))] == [
        11,
        13,
    ]
    assert [next_working_day(YARD, january(day)).day for day in (14, 16)] == [16, 18]
    assert fullest_day(YARD, january(15)) == january(18)
    sundays = replace(YARD.landings[0], hours=(parse_hours("Sun 06:00-12:00"),))
    assert next_working_day(replace(YARD, landings=(sundays,)), january(11)) is None


def test_a_product_has_its_own_price_or_the_yards():
    assert [YARD.revenue(30, each) for each in (*YARD.product_names, None)] == [700, 240, 400, 400]
    routes = [Route("yard", YARD.landing_names[0], product=each) for each in (None, "spruce")]
    assert [margin_of(YARD, YARD.trucks[0], route, date(2027, 1, 11)) for route in routes] == [
        250,
        550,
    ]


def test_loading_and_the_way_from_home():
    near, far = YARD.landings
    assert (YARD.roads.to_mill(near.name, "yard").minutes, far.minutes_loading) == (40, 30)
    assert [YARD.roads.to_landing(YARD.homes[0].name, a.name).minutes for a in (near, far)] == [
        25 + 60,
        43.5,
    ]
    duty = YARD.trucks[0].duty
    assert (duty.max_driving_hours, duty.break_minutes, duty.max_work_hours) == (10, 45, None)


def test_groups_that_plan_alike_are_one_kind():
    document = small_document()
    document["trucks"] = [
        {"names": ["A"], "duty": "EU", "haulier": "One", "plates": {"a": "1"}},
        {"names": ["B"], "duty": {"preset": "eu", "max_week_hours": 50}, "haulier": "Two"},
        {"names": ["C"], "duty": "nz"},
    ]
    assert [kind.names for kind in yard_from_document(document).kinds] == [("A", "B"), ("C",)]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("Sat 06:00", "Fri 16:00", "unloading: Mon-Fri 06:00-17:00 overlaps Fri 16:00-12:00"),
        ("Fri 22:00-02:00", "Sun 22:00-06:00", "L1: hours: Sun 22:00-06:00 overlaps Mon,Wed"),
        ("Sat 04:30", "Sad 04:30", 'shift: "sad" is not a day'),
        ("2027-01-15]", '"15/1"]', 'holidays: "15/1" is not a date'),
        ("spread = 0.15", "spread = 15", "spread: must be at most 1"),
        ("min_per_week = 10", "min_per_week = 31", "product spruce: min_per_week (31) is above"),
        (
            "spruce = 9",
            "spruse = 9",
            'L1: stock: there is no product "spruse". Did you mean',
        ),
        ("spruce = 9", "spruce = -1", "stock: spruce: can't be negative"),
        ("spruce = 9", "spruce = 9, Spruce = 1", "Spruce is given twice"),
        ("stock = {", "stock = 5 #", "stock: say which product"),
        ("stock = {", "#", "stock is missing, which produces needs"),
        ("room = 20", "room = 11", "stock (12) is above room (11)"),
        ('preset = "eu"', 'preset = "mars"', 'duty: preset: there is no preset "mars"'),
        ("break_minutes = 30,", "", "group 2: duty: break_minutes is missing"),
        ('home = "Village"', 'home = "Vilage"', 'home: there is no home "Vilage"'),
        ('"Blk 117" = 43.5', "L9 = 1", 'home Village: minutes_to: there is no landing "L9"'),
        ("C=D, 4", "ab-123", "T1 and T2 both have the plate"),
        ("T2 = ", "T3 = ", "plates: T3 is in another group"),
        ('truck = "T1"', 'truck = "T9"', 'driver of T9: truck: there is no truck "T9"'),
        ('"topic-1"', '"x"\n[[drivers]]\ntruck = "t1"', "T1 has two drivers"),
        ('"topic-1"', '"tgram://SECRET/1"', "notify: must be an address"),
        ('"topic-1"', "tgram://SECRET/1", "not valid TOML"),
    ],
)
def test_a_bad_value_gets_its_key_and_cause(old, new, cause):
    with pytest.raises(Refusal) as caught:
        parse_yard(CLEAN.replace(old, new).encode())
    assert cause in str(caught.value)
    assert "SECRET" not in str(caught.value)


@pytest.mark.parametrize("key", ["stock", "produces", "duty", "plates", "minutes_to"])
def test_an_empty_table_survives_the_file_and_the_forms(key):
    yard = parse_yard(CLEAN.replace(f"\n{key} = ", f"\n{key} = {{}} #").encode())
    assert parse_yard(yard_as_toml(yard).encode()) == yard_of(draft_of(yard)) == yard != YARD


def test_homes_have_a_wider_limit_than_other_kinds():
    def with_homes(count):
        document = small_document(slot_minutes=2)
        document["homes"] = [{"name": f"H{n}", "minutes_to_yard": 9} for n in range(count)]
        document["trucks"] = [{"names": [f"T{n}"], "home": f"H{n}"} for n in range(count)]
        return yard_from_document(document)

    assert len(with_homes(462).kinds) == 462
    with pytest.raises(Refusal, match="by home x landings x slots make 1,000,080"):
        with_homes(463)
