"""A truck that does not leave, and what a day's plan and punctuality are measured against."""

import json
import random
from datetime import timedelta

import pytest

from haulboard.desk.board.as_json import status_json
from haulboard.desk.board.read_model import morning_trips, read_board
from haulboard.desk.desk import Desk
from haulboard.desk.records.reporting import report_days
from haulboard.desk.reports.corrections import undo
from haulboard.desk.reports.feed import record
from haulboard.desk.week.ahead import snapshot_for
from haulboard.engine.model.workday import clock
from haulboard.engine.yard_file.file import yard_from_document
from tests.desk.reports.radio_room import RadioRoom
from tests.office import small_document


def yard_of(*trucks, homes=(), **group):
    document = small_document()
    document["landings"] = [
        {"name": name, "max_loads": 9, "cost": 100, "round_trip_minutes": 120, "loads_per_hour": 4}
        for name in ("L1", "L2")
    ]
    document["trucks"] = [{"names": list(trucks), "shift": "05:00-17:00", **group}]
    return yard_from_document(document | {"homes": list(homes)})


@pytest.fixture
def lone(open_office):
    """One truck, which is to leave at 05:00."""
    office = open_office(yard_of("T1"), "2027-01-11T04:00")
    assert office.trips()[0].depart == office.time("05:00")
    return office


def missed(office):
    board = office.board()
    return {each.name: clock(board.yard, each.missed.time) for each in board.late if each.missed}


def share_on_time(office):
    office.now += timedelta(hours=2)
    office.radio("arrive T1")
    return report_days(office.desk, None, None).total.departures_on_time


@pytest.mark.parametrize("told", ["never", "once", "after each re-plan"])
def test_a_truck_that_stays_is_late_for_its_first_time_through_every_replan(lone, told):
    landing = lone.trips()[0].landing
    if told != "never":
        lone.radio("told T1")
    assert missed(lone.at("05:09")) == {}
    assert missed(lone.at("05:10")) == {"T1": "05:00"}
    for hour in ("06:00", "07:00", "08:00"):
        lone.at(hour).replan()
        if told == "after each re-plan":
            lone.radio("told T1")
    restarted = Desk.open(lone.path, clock=lone.at("08:01").desk.clock)
    status = status_json(read_board(restarted.snapshot()))
    restarted.close()
    assert f"T1 has not left: it was told 05:00 for {landing}." in status["alerts"]
    (truck,) = status["trucks"]
    assert (truck["late_minutes"], truck["at_risk"]) == (181, "has not left")
    assert truck["missed_departure"] == "2027-01-11T05:00:00-05:00"
    assert "Off the board: T1 was to leave at 05:00." in lone.radio("depart T1").warnings
    assert missed(lone) == {}
    assert share_on_time(lone) == 0


def test_status_counts_and_lists_it(lone, haulboard):
    out = haulboard("status", now="2027-01-11T05:30")[1]
    assert "Late 1" in out and "told 05:00  30 min late  has not left" in out


def test_saying_now_again_restarts_no_clock(lone):
    lone.radio("told T1")
    for time in ("05:08", "05:23"):
        lone.at(time).replan()
        lone.radio("told T1")
    assert missed(lone) == {"T1": "05:00"}


@pytest.mark.parametrize("replanned", [True, False])
def test_a_departure_that_was_called_off_in_time_is_not_missed(lone, replanned):
    lone.radio("told T1")
    lone.at("04:50").radio("close yard until 10:00")
    if replanned:
        lone.replan()
    assert missed(lone.at("05:40")) == {}


def test_a_truck_is_held_to_the_time_that_its_departure_was_moved_to(lone):
    lone.radio("told T1")
    lone.at("04:50").radio("down T1 until 07:00")
    lone.replan()
    moved_to = lone.trips()[0].depart
    assert moved_to >= lone.time("07:00")
    lone.now = moved_to + timedelta(minutes=5)
    assert missed(lone) == {}
    lone.now += timedelta(minutes=5)
    assert lone.truck("T1").missed.time == moved_to


def test_a_driver_who_has_not_heard_of_an_earlier_time_is_held_to_the_one_told(lone):
    lone.radio(f"told T1 {lone.trips()[0].landing} 5:30")
    assert missed(lone.at("05:35")) == {}
    assert missed(lone.at("05:45")) == {"T1": "05:30"}
    lone.at("05:31").radio("depart T1")
    assert share_on_time(lone) == 1


@pytest.mark.parametrize(("taken_at", "is_late"), [("05:00", False), ("05:20", True)])
def test_a_departure_that_another_truck_takes_is_missed_only_if_it_was_already(
    open_office, taken_at, is_late
):
    office = open_office(yard_of("T1", "T2"), "2027-01-11T04:00")
    office.radio("down T2")
    office.replan()
    first = office.trips("T1")[0]
    office.at(taken_at).radio("up T2")
    taken = {"event": "depart", "truck": "T2", "landing": first.landing}
    record(office.desk, json.dumps(taken | {"planned": first.depart.isoformat()}).encode())
    office.now += timedelta(minutes=12)
    assert missed(office) == ({"T1": "05:00"} if is_late else {})


@pytest.mark.parametrize("report", ["down T1", "pin T1 L1 9:00", "depart T1"])
def test_what_lets_a_truck_off_can_be_undone(lone, report):
    lone.at("06:00").replan()
    lone.radio(report)
    assert missed(lone) == {}
    undo(lone.desk)
    assert missed(lone) == {"T1": "05:00"}


def test_it_ends_with_the_shift_and_is_not_on_tomorrows_board(lone):
    lone.at("16:00").replan()
    assert missed(lone) == {"T1": "05:00"}
    assert not read_board(snapshot_for(lone.desk, lone.time("2027-01-12T12:00").date())).late
    assert missed(lone.at("17:01")) == {}
    assert missed(lone.at("2027-01-12T05:05")) == {}


def test_a_truck_with_no_trip_left_on_the_board_leaves_on_the_one_it_missed(lone):
    landing = lone.trips()[0].landing
    lone.at("16:00").replan()
    assert not lone.trips()
    assert lone.radio("depart T1").text.startswith(f"T1 left 16:00 for {landing}")


def test_nobody_is_late_for_a_first_plan_in_mid_day_before_it_was_made(open_office):
    office = open_office(yard_of("T1"), "2027-01-11T10:22")
    assert missed(office.at("10:31")) == {}
    # A plan may use the slot that is open, though that began before it was made.
    room = RadioRoom(office.path).at("2027-01-11T10:22")
    room.publish(("T1", "L1", "10:15"))
    room.desk.close()
    assert missed(office.at("10:31")) == {}
    assert missed(office.at("10:32")) == {"T1": "10:22"}


def test_a_trip_from_home_is_assumed_and_so_not_missed(open_office):
    homes = [{"name": "Village", "minutes_to_yard": 20}]
    office = open_office(yard_of("T1", homes=homes, home="Village"), "2027-01-11T04:00")
    office.now = office.trips()[0].depart + timedelta(minutes=40)
    assert office.truck("T1").assumed and not office.board().late


def test_a_truck_that_is_back_late_is_held_to_the_time_that_it_was_then_given(lone):
    lone.at("05:00").radio("depart T1")
    assert "Next: 07:45" in lone.at("07:30").radio("arrive T1").text
    assert missed(lone.at("07:54")) == {}
    assert missed(lone.at("09:30")) == {"T1": "07:45"}


@pytest.mark.parametrize(("seed", "group"), [(1, {}), (2, {"duty": "eu"}), (3, {"duty": "nz"})])
@pytest.mark.quick_cases(1)
def test_a_truck_that_follows_the_board_is_never_late_to_leave(open_office, seed, group):
    office = open_office(yard_of("T1", "T2", "T3", "T4", **group), "2027-01-11T04:00")
    chance, returning, trips_made = random.Random(seed), {}, 0
    while office.now < office.time("15:00"):
        office.now += timedelta(minutes=5)
        for truck in [truck for truck, due in returning.items() if due <= office.now]:
            office.radio(f"arrive {truck}")
            del returning[truck]
        if office.now.minute == 0:
            office.replan()
        board = office.board()
        assert not [truck.missed for truck in board.late if truck.missed]
        for each in board.departures:
            if each.trip.depart <= office.now and board.can_leave(each):
                office.radio(f"depart {each.trip.truck}")
                minutes = 120 + chance.randint(-15, 70)
                returning[each.trip.truck] = office.now + timedelta(minutes=minutes)
                trips_made += 1
    assert trips_made >= 8


def test_the_days_plan_is_the_board_that_it_began_with(open_office):
    office = open_office(yard_of("T1", "T2"), "2027-01-11T19:00")
    tuesday = office.time("2027-01-12T12:00").date()
    first = office.replan(date=tuesday)
    office.radio("down T2")
    evening = office.replan(date=tuesday)
    office.at("2027-01-12T06:00").radio("down T1")
    last = office.replan()
    assert first.plan.loads > evening.plan.loads > last.plan.loads
    assert morning_trips(office.desk) == evening.plan.trips
    office.at("2027-03-01T04:00").replan()
    assert report_days(office.desk, tuesday, tuesday).total.planned_loads == evening.plan.loads
