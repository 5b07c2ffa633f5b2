import random
from datetime import datetime, timedelta

import pytest

from haulboard.engine.day.moments import parse_coming, parse_past
from haulboard.engine.model.hours import parse_hours
from haulboard.engine.model.workday import iso
from haulboard.engine.model.yard import Hours
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.times import parse_date
from tests.mangling import is_plain, mangled
from tests.office import small_yard

YARD = small_yard()
EVENING = "2027-01-11T22:00:30-05:00"


def read(parse, typed, now=EVENING):
    return iso(YARD, parse(typed, YARD, datetime.fromisoformat(now)))


@pytest.mark.parametrize(
    ("typed", "face"),
    [
        *((typed, "09:40") for typed in ("9:40", "0940", "940", "9.40", "9h40", " 9:40 AM ")),
        *((typed, "21:40") for typed in ("9:40pm", "9:40 p.m.", "-20", "−20", "-20min")),
        *((typed, "09:40") for typed in ("2027-01-11T09:40", "2027-01-11 14:40Z")),
        ("\uff19\uff1a\uff14\uff10", "09:40"),
        ("12am", "00:00"),
        ("12pm", "12:00"),
        ("now", "22:00"),
    ],
)
def test_times_as_typed(typed, face):
    assert read(parse_past, typed) == f"2027-01-11T{face}:00-05:00"


@pytest.mark.parametrize("typed", ["", "9", "2h", "25:00", "9:60", "13pm", "2027-01-11", "soon"])
def test_what_is_not_a_time(typed):
    with pytest.raises(Refusal, match="is not a time"):
        read(parse_past, typed)


def test_round_midnight():
    assert read(parse_past, "23:50", "2027-01-12T00:10-05:00") == "2027-01-11T23:50:00-05:00"
    assert read(parse_coming, "0:30") == "2027-01-12T00:30:00-05:00"
    with pytest.raises(Refusal, match="23:50 is in the future"):
        read(parse_past, "23:50", "2027-01-12T09:00-05:00")
    with pytest.raises(Refusal, match="21:30 has passed"):
        read(parse_coming, "21:30")


def test_a_day_in_front_of_the_time():
    tuesday = "2027-01-12T04:00-05:00"
    for typed in ("yesterday 6pm", "Mon 18:00", "monday 1800"):
        assert read(parse_past, typed, tuesday) == "2027-01-11T18:00:00-05:00"
    assert read(parse_coming, "tomorrow 9:00", tuesday) == "2027-01-13T09:00:00-05:00"
    assert read(parse_coming, "Fri 9:00", tuesday) == "2027-01-15T09:00:00-05:00"
    with pytest.raises(Refusal, match="Or type: yesterday 18:00"):
        read(parse_past, "18:00", tuesday)


def test_when_the_clocks_change():
    with pytest.raises(Refusal, match="the clocks skip it"):
        read(parse_coming, "2:30", "2027-03-14T01:00-05:00")
    assert read(parse_past, "-30", "2027-03-14T03:10-04:00") == "2027-03-14T01:40:00-05:00"
    assert read(parse_past, "1:30", "2027-11-07T01:10-05:00") == "2027-11-07T01:30:00-04:00"
    assert read(parse_past, "1:30", "2027-11-07T01:40-05:00") == "2027-11-07T01:30:00-05:00"
    for typed in ("2:30", "2027-03-14T02:30"):
        with pytest.raises(Refusal, match="the clocks skip it"):
            read(parse_past, typed, "2027-03-14T09:00-04:00")


@pytest.mark.parametrize(
    "typed",
    ["6:00-18:00", "06:00 – 18:00", "0600-1800", "6am to 6pm", "6h-18h", "6:00\uff5e18:00"],
)
def test_hours_as_typed(typed):
    assert parse_hours(typed) == Hours(360, 1080)


def test_hours_that_reach_midnight():
    assert parse_hours("18:00-06:00") == Hours(1080, 1800)
    assert parse_hours("18:00-00:00") == parse_hours("18:00-24:00") == Hours(1080, 1440)
    assert parse_hours("00:00-24:00") == Hours(0, 1440)


def test_mangled_hours_are_refused_or_mean_one_thing():
    chance, understood = random.Random(1), 0
    for _ in range(3000):
        try:
            hours = parse_hours(mangled(chance.choice(["06:00-22:00", "6pm-24:00"]), chance))
        except Refusal as refusal:
            assert is_plain(refusal)
        else:
            understood += 1
            assert 0 <= hours.start < 1440 and 0 < hours.end - hours.start <= 1440
            assert parse_hours(str(hours)) == hours
    assert understood > 100


def test_mangled_times_are_refused_or_on_the_right_side_of_now():
    chance, understood = random.Random(2), 0
    samples = ["2:30", "0130", "9:40pm", "-10", "+20", "2027-03-14T01:40-05:00", "2027-03-14"]
    for _ in range(6000):
        now = datetime.fromisoformat(chance.choice(["2027-03-14T00:00Z", "2027-11-07T00:00Z"]))
        now += timedelta(minutes=chance.randrange(1440))
        typed, parse = mangled(chance.choice(samples), chance), chance.randrange(3)
        try:
            assert parse != 0 or parse_past(typed, YARD, now) <= now
            assert parse != 1 or parse_coming(typed, YARD, now) >= now
            assert parse != 2 or 1971 <= parse_date(typed).year <= 2200
            understood += 1
        except Refusal as refusal:
            assert is_plain(refusal)
    assert understood > 300
