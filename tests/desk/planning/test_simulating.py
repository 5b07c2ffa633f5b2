"""Simulating from the store as it stands, and sweeping the fleet."""

from datetime import date

import pytest

from haulboard.desk.planning.starting import store_start
from haulboard.desk.planning.sweeps import FleetSweep
from haulboard.engine.refusal import Refusal
from haulboard.engine.simulation.luck import Weather
from haulboard.engine.simulation.study import RULES, Study, simulate_day
from haulboard.engine.simulation.week import WEEK_RULES, simulate_week
from haulboard.engine.yard_file.file import yard_from_document
from tests.desk.week.yards import week_yard
from tests.office import small_document

STEADY = Weather(spread=0)


@pytest.fixture(autouse=True)
def brief_hindsight(monkeypatch):
    monkeypatch.setattr("haulboard.engine.simulation.hindsight._TRIPS_REPLAYED", 200)


def study_of(office, rules=RULES, weather=STEADY):
    yard, start = store_start(office.desk)
    return Study(yard, weather, rules=rules, start=start)


def loads(outcomes):
    return {outcome.loads for outcome in outcomes.values()}


def test_it_starts_today_until_a_truck_has_left_and_then_on_the_next_working_day(open_office):
    office = open_office(week_yard(holidays=[f"2027-01-{day}" for day in range(12, 23)]))
    assert study_of(office).start.day.today.date == date(2027, 1, 11)
    office.at("06:00").radio("depart T1")
    assert study_of(office).start.day.today.date == date(2027, 1, 25)


def test_every_rule_has_only_the_wood_that_was_counted(open_office):
    office = open_office(week_yard(), "2027-01-15T05:00").at("10:00")
    for count in ("L1 2 saw", "L1 0 pulp", "L2 0 pulp"):
        office.radio(f"stock {count}")
    assert loads(simulate_day(study_of(office), 0)) == {2}


@pytest.mark.parametrize(
    ("outages", "left"),
    [
        (["down T1"], 3),
        (["down T1 until 10:30"], 4),
        (["down T1 from 09:00", "down T2"], 1),
        (["close L1", "close L2"], 0),
        (["close L1 until 11:30", "close L2"], 2),
        (["close yard"], 0),
        (["down T1", "up T1"], 6),
    ],
)
@pytest.mark.quick_cases(3)
def test_every_rule_keeps_to_the_outages(open_office, outages, left):
    office = open_office(week_yard(), "2027-01-15T05:00").at("07:00")
    for outage in outages:
        office.radio(outage)
    assert loads(simulate_day(study_of(office), 0)) == {left}


def test_a_random_stop_does_not_reopen_a_crane_that_is_closed(open_office):
    office = open_office(week_yard())
    office.radio("close yard")
    assert loads(simulate_day(study_of(office, ("hourly",), Weather(rough=True)), 0)) == {0}


def test_a_week_goes_on_from_what_was_delivered_to_the_order_that_was_reported(open_office):
    office = open_office(week_yard(), "2027-01-14T05:00")
    office.radio("order pulp 8")
    office.radio("down T2")
    office.at("06:00").radio("depart T1 L2")
    office.at("08:00").radio("arrive T1")
    office.at("20:00")
    # One load came on Thursday, and Friday may bring two. One truck makes three trips.
    week = simulate_week(study_of(office, WEEK_RULES), 0)
    assert {(each.loads, each.orders_met) for each in week.values()} == {(3, 100 * 3 / 8)}


def mixed_fleet():
    document = small_document()
    document["trucks"].insert(0, {"names": ["B1", "B2"], "payload_tonnes": 50})
    document["drivers"] = [
        {"truck": "B2", "name": "Ana", "shift": "05:00-13:00", "phone": "+15550100"},
        {"truck": "B2", "name": "Ben", "shift": "13:00-21:00"},
    ]
    return yard_from_document(document)


def test_a_sweep_adds_to_the_largest_group_and_takes_the_last_trucks_first():
    sweep = FleetSweep.of(mixed_fleet())
    assert (sweep.like, sweep.with_size(7).group_of["extra truck 7"].payload_tonnes) == ("T1", 0)
    assert sweep.with_size(1).truck_names == ("B1",)


def test_a_chosen_kind_is_added_with_its_drivers_shifts_and_is_the_one_to_go():
    yard = mixed_fleet()
    larger = FleetSweep.of(yard, "B2").with_size(7)
    extra = larger.group_of["extra truck 7"]
    assert (extra.payload_tonnes, extra.crew) == (50, yard.group_of["B2"].crew)
    assert "B1" not in FleetSweep.of(yard, "B1").with_size(5).truck_names
    with pytest.raises(Refusal, match="1 truck like B1, so the fleet can't go below 5"):
        FleetSweep.of(yard, "B1").with_size(4)
