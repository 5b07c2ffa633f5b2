"""A call is sent, confirmed or declined."""

import json

import pytest

from haulboard.desk.board.read_model import read_board
from haulboard.desk.board.ticking import tick_off
from haulboard.desk.messages.sending import send_calls, send_slips
from haulboard.desk.reports import corrections
from haulboard.desk.week.ahead import snapshot_for
from haulboard.engine.yard_file.file import yard_from_document
from tests.desk.replies.drivers import listen, notes, say
from tests.desk.replies.phones import TOKEN
from tests.office import small_document


@pytest.fixture
def slip(office, phone):
    """Ann has been sent hers, which begins at 06:00."""
    office.radio("down T1 06:00")
    office.radio("pin T1 L1 06:00")
    office.replan()
    send_slips(office.desk, truck="T1")
    return phone.last


def state(office):
    return office.board().told.get(office.trips("T1")[0])


def calls(office):
    return [call.text for call in office.board().calls if call.truck == "T1"]


def test_ok_confirms_however_often_it_is_tapped(office, phone, slip):
    assert phone.buttons() == ["OK", "Can't", "Loaded"] and TOKEN not in json.dumps(slip)
    assert state(office) == "sent"
    phone.tap("OK")
    phone.tap("OK")
    assert listen(office) == ["confirmed", "repeated"] and state(office) == "confirmed"
    assert phone.last["message"].startswith("T1 confirmed 06:00 for L1.\nNext: 06:00 to L1")
    office.at("05:50")
    phone.tap("OK", slip)
    assert listen(office) == ["known"] and listen(office) == [] and calls(office) == []
    assert len(phone.messages()) == 3


def test_the_buttons_follow_the_trip(office, phone, slip):
    for at, label, then in [
        ("05:10", "OK", ["Left", "Can't", "Loaded"]),
        ("06:00", "Left", ["Loaded", "In", "+20"]),
        ("06:50", "Loaded", ["In", "+20"]),
        ("07:00", "+20", ["In", "+20"]),
        ("08:00", "In", ["OK", "Can't", "Loaded"]),
    ]:
        office.at(at)
        phone.tap(label)
        assert listen(office) in (["confirmed"], ["recorded"]) and phone.buttons() == then
    assert office.board().delivered == 1 and state(office) == "sent"


def test_an_unconfirmed_call_comes_back_for_the_radio_and_is_not_sent_again(office, phone, slip):
    assert calls(office.at("05:44")) == []
    assert calls(office.at("05:45")) == ["Leave 06:00 for L1 (no answer: use the radio)"]
    send_calls(office.desk)
    assert phone.messages() == [slip]
    tick_off(office.desk, office.board(), "T1")
    assert calls(office) == [] and state(office) == "told"


def test_an_unconfirmed_change_comes_back_before_the_old_time(office, phone, slip):
    say(office, "ok")
    office.at("05:10").radio("unpin T1")
    office.radio("down T1 07:00")
    office.radio("pin T1 L1 07:00")
    office.replan()
    send_calls(office.at("05:13").desk)
    assert phone.last["message"] == "T1: Leave 07:00 for L1 (not 06:00)" and calls(office) == []
    assert calls(office.at("05:45")) == ["Leave 07:00 for L1 (no answer: use the radio)"]
    assert calls(office.at("06:10")) == ["Leave 07:00 for L1 (no answer: use the radio)"]


def test_a_late_tap_or_word_is_not_about_the_call_that_followed(office, phone, slip):
    office.at("05:05")
    phone.type("ok")
    office.at("05:10").radio("pin T1 L2 06:00")
    office.replan()
    send_calls(office.at("05:13").desk)
    phone.tap("OK", slip)
    phone.tap("Can't", slip)
    assert listen(office) == ["known", "known", "noted"]
    assert notes(office) == ["Ann: no to 06:00 for L1 (there is no such trip to decline now)"]
    assert state(office) == "sent" and office.trips("T1")[0].landing == "L2"
    assert phone.buttons()[0] == "OK"


def test_a_declined_trip_goes_at_once_to_a_truck_at_hand_and_stays_there(open_office):
    document = small_document()
    document["landings"] = [document["landings"][0] | {"min_loads": 2, "max_loads": 2}]
    office = open_office(yard_from_document(document))
    trip = office.trips()[0]
    assert say(office, "no", trip.truck)["outcome"] == "declined"
    assert office.board().replan_due
    for _ in range(2):
        taker = next(each.truck for each in office.trips() if each.depart == trip.depart)
        assert taker != trip.truck and len(office.trips()) == 2
        assert all(each.depart >= trip.arrive for each in office.trips(trip.truck))
        assert office.board().alerts[0].startswith(f"{trip.truck} declined ")
        office.replan()
    assert not any(call.text.startswith("Cancel") for call in office.board().calls)
    assert trip.truck not in [each.name for each in office.at("06:00").board().late]


def test_a_decline_ends_a_pin_and_is_ended_by_a_pin_or_an_undo(office, phone, slip):
    def has_it():
        office.replan()
        return office.trips("T1")[0].depart == office.time("06:00")

    phone.tap("Can't")
    assert listen(office) == ["declined"] and not has_it()
    office.at("05:05")
    phone.tap("Can't", slip)
    phone.tap("OK", slip)
    assert listen(office) == ["known", "noted"] and not has_it()
    office.radio("pin T1 L1 06:00")
    assert has_it() and not office.board().declined
    corrections.undo(office.desk)
    (line,) = (each for each in corrections.day_log(office.desk) if "T1 declined" in each.text)
    corrections.void(office.desk, line.number)
    assert has_it()


@pytest.mark.parametrize("label", ["OK", "Can't"])
def test_an_answer_to_tomorrows_slip_holds_in_the_morning(office, phone, label):
    tomorrow = office.at("19:00").board().next_working_day
    office.replan(date=tomorrow)
    board = read_board(snapshot_for(office.desk, tomorrow))
    trip = next(each.trip for each in board.departures if each.trip.truck == "T1")
    send_slips(office.desk, tomorrow, "T1")
    phone.tap(label)
    assert listen(office) == ["confirmed" if label == "OK" else "declined"]
    office.at("2027-01-12T04:30").replan()
    if label == "OK":
        assert office.board().told[trip] == "confirmed"
    else:
        assert all(each.depart >= trip.arrive for each in office.trips("T1"))


def test_without_replies_nothing_is_asked(office, phone, tmp_path):
    file = tmp_path / "messages.toml"
    file.write_text("\n".join(a for a in file.read_text().splitlines() if "replies" not in a))
    send_slips(office.desk)
    assert phone.buttons() == [] and state(office) == "told"
    assert not any("listener" in each for each in office.at("05:10").board().alerts)
    file.write_text(f'replies_by_script = ["default"]\n{file.read_text()}')
    office.radio("pin T1 L2 09:00")
    office.radio("down T1 09:00")
    office.replan()
    send_slips(office.desk)
    assert phone.last["message"].endswith("\nAnswer OK or NO.") and state(office) == "sent"
