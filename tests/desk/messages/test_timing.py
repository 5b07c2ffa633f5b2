"""What a driver knows, and when a change to it is worth a message."""

import json
from datetime import date, timedelta

import pytest

from haulboard.desk.board.read_model import read_board
from haulboard.desk.board.ticking import tick_off
from haulboard.desk.messages import outbox
from haulboard.desk.messages.sending import CALL, send, send_calls, send_slips
from haulboard.desk.reports.corrections import day_log
from haulboard.desk.reports.feed import record
from haulboard.desk.reports.json_lines import line_as_json
from haulboard.desk.upkeep import check_store
from haulboard.desk.week.ahead import snapshot_for
from haulboard.engine.yard_file.file import yard_from_document
from tests.office import small_document

TUESDAY = date(2027, 1, 12)


def one_truck_yard(shift="05:00-17:00"):
    """The crane starts at 09:00, so T1 first leaves at about 07:00, for the cheapest landing."""
    document = small_document(unloading=[{"hours": "09:00-20:00", "per_hour": 4}])
    document["landings"] = [
        {"name": f"L{n}", "max_loads": 9, "cost": 50 * n, "round_trip_minutes": 120}
        | {"loads_per_hour": 4}
        for n in range(1, 5)
    ]
    document["trucks"] = [{"names": ["T1"], "shift": shift}]
    return yard_from_document(document | {"drivers": [{"truck": "T1", "notify": "one"}]})


@pytest.fixture
def lone(open_office, gateway):
    """At 05:10, with T1's slip sent."""
    office = open_office(one_truck_yard(), "2027-01-11T05:10")
    send_slips(office.desk)
    gateway.got.clear()
    office.first = office.trips()[0].depart
    assert office.first >= office.time("07:00")
    return office


def texts(gateway):
    return [text for _, text in gateway.got]


def after(office, seconds, *reports):
    """As an open board does: it re-plans when that is due, and then looks at its calls."""
    office.now += timedelta(seconds=seconds)
    for report in reports:
        office.radio(report)
    office.replan(if_due=True)
    send_calls(office.desk)


def test_a_flurry_of_changes_makes_one_message_once_it_has_stood(lone, gateway):
    for landing in ("L1", "L2", "L3"):
        after(lone, 20, f"close {landing}")
    after(lone, 110, "note other news holds nothing up")
    assert texts(gateway) == []
    after(lone, 10)
    after(lone, 300)
    (text,) = texts(gateway)
    assert "for L4" in text and text.endswith("L1)")


def test_a_change_that_is_taken_back_makes_none(lone, gateway):
    after(lone, 0, "pin T1 L2 7:00")
    after(lone, 60, "unpin T1", f"pin T1 L1 {lone.first.isoformat()}")
    after(lone, 600)
    assert texts(gateway) == []


def test_a_driver_who_is_about_to_leave_hears_at_once(lone, gateway):
    lone.now = lone.first - timedelta(minutes=10)
    after(lone, 0, "close L1")
    assert len(texts(gateway)) == 1 and "for L2" in texts(gateway)[0]


def test_a_driver_who_is_overdue_is_not_texted_each_time_that_the_board_says_now(lone, gateway):
    lone.now = lone.first
    for _ in range(8):
        lone.now += timedelta(minutes=5)
        if lone.trips()[0].depart <= lone.now + timedelta(minutes=7):
            send_calls(lone.desk)
    assert lone.board().calls and texts(gateway) == []


@pytest.mark.parametrize("shift", ["06:45-17:00", "00:00-24:00"])
def test_a_resting_driver_is_not_woken_before_it_matters(open_office, gateway, shift):
    office = open_office(one_truck_yard(shift), "2027-01-11T01:00")
    send_slips(office.desk)
    first = office.trips()[0].depart
    gateway.got.clear()
    after(office, 60, "close L1")
    while not gateway.got:
        after(office, 15 * 60 - office.now.minute % 15 * 60)
    wakes = first - timedelta(hours=1) if shift == "06:45-17:00" else office.time("05:00")
    assert office.now == wakes


def test_a_call_that_is_asked_for_waits_for_nothing(lone, gateway):
    after(lone, 0, "close L1")
    assert send(lone.desk, CALL).text == "1 call sent."


def test_a_timer_gets_the_call_out_on_its_next_run(lone, gateway, haulboard):
    lone.at("05:13").radio("close L1")
    haulboard("replan", "--if-due", now="2027-01-11T05:15")
    assert texts(gateway) == []
    assert "1 call sent." in haulboard("replan", "--if-due", now="2027-01-11T05:20")[2]


def test_a_timer_that_runs_once_an_hour_does_not_leave_it_too_late(lone, gateway):
    lone.now = lone.first - timedelta(minutes=70)
    lone.radio("close L1")
    lone.now += timedelta(minutes=30)
    lone.replan()
    assert send_calls(lone.desk).results == []
    assert send_calls(lone.desk, last_chance=True).text == "1 call sent."


def test_a_slip_goes_again_if_a_call_has_changed_what_its_driver_knows(lone, gateway):
    lone.now += timedelta(minutes=1)
    lone.radio("told T1 L3 8:00")
    assert send_slips(lone.desk).text == "1 slip sent."
    assert not lone.board().calls
    assert send_slips(lone.desk).text == "0 slips sent, 1 sent before."


def test_a_slip_that_is_overtaken_while_it_waits_is_not_sent(office, gateway, monkeypatch):
    monkeypatch.setattr(outbox, "sleep", lambda _: office.radio("told T2 L2 9:00"))
    sent = send_slips(office.desk)
    assert [path for path, _ in gateway.got] == ["/one"]
    assert "told something newer" in sent.warnings[0]


@pytest.mark.parametrize("by", ["slip", "voice"])
@pytest.mark.parametrize("until", ["2027-01-12T10:00", "2027-01-13T04:00"])
def test_word_of_tomorrow_outlasts_todays_trips_and_the_mornings_replan(lone, gateway, by, until):
    lone.replan(date=TUESDAY)
    lone.radio(f"down T1 from 2027-01-12T04:00 until {until}")
    lone.replan(date=TUESDAY)
    lone.replan()
    tomorrow = read_board(snapshot_for(lone.desk, TUESDAY))
    assert tomorrow.calls
    today = lone.board()
    if by == "slip":
        send_slips(lone.desk, TUESDAY)
    else:
        tick_off(lone.desk, tomorrow, "all")
    assert (lone.board().calls, lone.board().told) == (today.calls, today.told)
    lone.at("07:00").radio("depart T1")
    lone.at("09:00").radio("arrive T1")
    assert not read_board(snapshot_for(lone.desk, TUESDAY)).calls
    lone.at("2027-01-12T03:58").replan()
    assert not lone.board().calls
    assert check_store(lone.path, lone.desk.clock).faults == []


def test_a_change_since_last_nights_slip_is_told_against_that_slip(lone, gateway):
    lone.at("19:00").replan(date=TUESDAY)
    lone.radio("close L1")
    lone.replan(date=TUESDAY)
    send_slips(lone.desk, TUESDAY)
    lone.at("2027-01-12T04:00").radio("close L2")
    lone.replan()
    (call,) = lone.board().calls
    assert (call.known.landing, call.trip.landing) == ("L2", "L3")


def test_no_trip_on_a_later_day_is_carried_to_another_store(lone, open_office):
    lone.radio("down T1 from 2027-01-12T04:00")
    lone.replan(date=TUESDAY)
    said = tick_off(lone.desk, read_board(snapshot_for(lone.desk, TUESDAY)), "T1")
    assert said.text == "T1 was told that it has no trip on Tue 12 Jan."
    rows = "\n".join(json.dumps(line_as_json(each, lone.desk.yard)) for each in day_log(lone.desk))
    other = open_office(one_truck_yard(), "2027-01-11T05:10")
    for _ in range(2):
        record(other.desk, rows.encode())
    assert [each.text for each in day_log(other.desk)] == [each.text for each in day_log(lone.desk)]
