"""No two parts of the board disagree."""

import random
from datetime import timedelta

import pytest

from haulboard.desk.records.reporting import report_days
from haulboard.engine.model.workday import clock
from haulboard.engine.yard_file.file import yard_from_document
from tests.office import small_document


def long_haul(open_office, duty):
    """One trip of five hours, begun at 05:00."""
    document = small_document()
    document["landings"] = [
        {"name": "Far", "max_loads": 1, "cost": 100, "round_trip_minutes": 300}
        | {"loads_per_hour": 4, "loading_minutes": 20}
    ]
    document["trucks"] = [{"names": ["T1"], "shift": "05:00-19:00", "duty": duty}]
    office = open_office(yard_from_document(document))
    office.said = office.radio("depart T1 Far")
    return office


def test_a_break_on_the_way_makes_nobody_late(open_office):
    office = long_haul(open_office, "eu")
    assert office.said.text.endswith("Due 10:45.")
    board = office.at("10:50").board()
    assert board.trucks[0].due == board.hauls[0].due == office.time("10:45") and not board.late
    assert office.at("10:55").truck("T1").late_minutes == 10
    office.radio("arrive T1 10:50")
    assert report_days(office.desk, None, None).total.arrivals_on_time == 1


def test_only_a_truck_that_is_listed_as_late_is_called_late(open_office):
    office = long_haul(open_office, {"max_driving_hours": 5.5})
    office.at("09:00").radio("eta T1 10:30")
    board = office.board()
    assert not board.late and board.alerts[0].startswith("T1 has little time to spare: ")
    board = office.at("10:41").board()
    assert board.late and board.alerts[0].startswith(("T1 is late: ", "T1 will be "))


def check(board):
    late = {truck.name for truck in board.late}
    for truck in board.trucks:
        said = [alert for alert in board.alerts if alert.startswith(f"{truck.name} ")]
        if any("is late" in alert or "has not left" in alert for alert in said):
            assert truck.name in late
        if truck.missed:
            assert any("not left" in each and f"{truck.name} " in each for each in board.alerts)
            assert truck.state == "parked" and truck.name in late
        assert (truck.state == "waiting") == (truck.name in board.at_the_crane)
        assert (truck.state == "out") == (truck in board.due_in + board.late and not truck.missed)
    assert board.delivered == sum(row.delivered for row in board.landings)
    calls = {call.trip: call for call in board.calls}
    for each in board.departures:
        call = calls.get(each.trip)
        assert not (call and each.trip in board.told)
        if each.is_firm:
            assert bool(each.change) == bool(call)
        if call and call.known and call.known.time != each.trip.depart:
            assert clock(board.yard, call.known.time) in each.change


@pytest.mark.parametrize(("seed", "group"), [(1, {}), (2, {"duty": "eu"})])
@pytest.mark.quick_cases(1)
def test_on_a_disorderly_day(open_office, seed, group):
    document = small_document()
    document["trucks"][0] |= group
    office, chance = open_office(yard_from_document(document)), random.Random(seed)
    seen_late = seen_calls = 0
    for _ in range(50):
        office.now += timedelta(minutes=chance.randint(1, 20))
        row, landing = chance.choice(office.board().trucks), chance.choice(["L1", "L2"])
        if row.due:
            choices = [f"eta {row.name} +30", f"arrive {row.name}"]
        else:
            choices = [f"told {row.name}", f"depart {row.name} {landing}", f"close {landing} +40"]
        office.radio(chance.choice(choices))
        check(board := office.board())
        seen_late += any(truck.missed for truck in board.late)
        seen_calls += bool(board.calls)
        if chance.random() < 0.4:
            office.replan(if_due=True)
    assert seen_late and seen_calls
