from collections import Counter
from datetime import date

import pytest

from benchmarks.week_yards import week_yard as made_up_week
from haulboard.desk.board.read_model import read_board
from haulboard.desk.week.ahead import read_day, snapshot_for
from haulboard.desk.week.outlook import fresh_outlook, published_outlook
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard_file.file import yard_from_document
from tests.desk.week.yards import week_yard
from tests.office import small_yard

TUESDAY = date(2027, 1, 12)


@pytest.fixture
def office(open_office):
    return open_office(week_yard(), "2027-01-11T05:30")


def test_tomorrow_starts_from_the_stock_that_today_will_leave_and_today_stays(office):
    list(office.follow_the_board("09:30"))
    today = office.board()
    assert office.replan(date=TUESDAY).number == 1
    wood = snapshot_for(office.desk, TUESDAY).wood
    assert wood.stock_at("L1") + wood.stock_at("L2") == 25 - 6 + 4
    assert wood.taken_this_week == {("yard", "saw"): 4, ("yard", "pulp"): 2}
    assert office.board() == today


@pytest.mark.parametrize("yard", [week_yard(), small_yard()], ids=["stock", "plain"])
@pytest.mark.quick_cases(1)
def test_it_stands_in_the_morning(open_office, yard):
    office = open_office(yard, "2027-01-11T04:30")
    list(office.follow_the_board("09:30"))
    told = office.replan(date=TUESDAY).plan.trips
    list(office.follow_the_board("17:30"))
    assert tuple(office.at("2027-01-12T04:30").trips()) == told
    assert office.replan(if_due=True).plan.trips == told
    assert office.board().calls == []


def test_when_facts_change_overnight_the_changes_are_calls(office):
    told = office.replan(date=TUESDAY).plan.trips
    list(office.follow_the_board("13:30"))
    office.at("20:00").radio(f"close {told[0].landing}")
    assert read_board(snapshot_for(office.desk, TUESDAY)).replan_due
    office.at("2027-01-12T05:00").replan(if_due=True)
    assert told[0].truck in [call.truck for call in office.board().calls]


def test_a_pin_holds_on_tomorrows_board(office):
    office.radio("pin 2 L2 tomorrow 9:00")
    trips = office.replan(date=TUESDAY).plan.trips
    pin = ("T2", "L2", office.time("2027-01-12T09:00"))
    assert pin in [(trip.truck, trip.landing, trip.depart) for trip in trips]


def test_a_day_next_week_allows_for_the_days_between(office):
    office.at("2027-01-14T05:00").replan(date=date(2027, 1, 20))
    assert snapshot_for(office.desk, date(2027, 1, 20)).wood.taken_this_week["yard", "pulp"] == 4
    assert office.board().revision.day == date(2027, 1, 14)


@pytest.mark.parametrize(("day", "cause"), [(10, "has passed"), (19, "up to a week ahead")])
def test_other_days_are_refused(office, day, cause):
    with pytest.raises(Refusal, match=cause):
        office.replan(date=date(2027, 1, day))


def test_a_day_is_a_date_or_a_word():
    days = [read_day(text, TUESDAY).day for text in ("2027-01-14", "Tomorrow", "mon", "Tuesday")]
    assert days == [14, 13, 18, 12]


@pytest.mark.slow
def test_the_week_shows_tomorrows_board_once_that_is_published(open_office):
    office = open_office(yard_from_document(made_up_week(5, 6, seed=2)), "2027-01-11T19:30")
    office.replan()
    trips = office.replan(date=TUESDAY).plan.trips
    for outlook in published_outlook(office.desk), fresh_outlook(office.at("20:30").desk):
        assert outlook.days[TUESDAY] == Counter(trip.product for trip in trips)
        assert not any(row.short for row in outlook.products)


@pytest.mark.parametrize("was_ticked_off", [False, True])
def test_another_product_from_the_same_landing_is_a_call(open_office, was_ticked_off):
    def one_landing(document):
        document["landings"] = [document["landings"][0] | {"stock": {"saw": 40, "pulp": 0}}]
        document["products"][1] = {"name": "pulp", "revenue_per_load": 150}

    office = open_office(week_yard(one_landing), "2027-01-11T05:30")
    first = office.trips()[0]
    if was_ticked_off:
        assert office.radio(f"told {first.truck}").text.endswith("for L1, saw.")
    office.radio("stock L1 0 saw")
    office.radio("stock L1 40 pulp")
    office.replan()
    (call,) = (each for each in office.board().calls if each.truck == first.truck)
    assert call.text == "Leave 06:00 for L1, pulp (not saw)"
    assert not office.board().told
    office.radio(f"told {first.truck}")
    assert first.truck not in [each.truck for each in office.board().calls]


def test_a_replan_changes_no_product_that_it_need_not(office):
    before = office.trips()
    office.radio("stock L1 25 saw")
    office.replan()
    assert (office.trips(), office.board().calls) == (before, [])


def test_the_week_shows_tomorrows_board_though_a_pin_has_made_a_replan_due(office):
    office.at("19:30").replan()
    office.replan(date=TUESDAY)
    office.radio("pin T1 L2 tue 07:00")
    board = office.replan(date=TUESDAY).plan.trips
    assert fresh_outlook(office.desk).days[TUESDAY] == Counter(trip.product for trip in board)
