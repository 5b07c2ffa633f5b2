import pytest

from haulboard.desk.reports import corrections
from haulboard.desk.upkeep import check_store
from haulboard.engine.refusal import Refusal


@pytest.fixture
def dawn(room):
    """H7 was to leave home at 04:30, on a trip of 100 minutes. Nobody has heard from it."""
    room.at("04:00").publish(("H7", "L1", "04:30", None, "Village"))
    assert room.at("04:30").day.hauls == []
    yield room.at("05:00")
    assert check_store(room.path, lambda: room.now).faults == []


def test_the_trip_is_under_way_once_its_time_has_passed(dawn):
    haul = dawn.day.out("H7")
    assert (haul.home, haul.due, haul.confirmed) == ("Village", dawn.time("06:10"), False)
    assert dawn.desk.snapshot().last_entry == 0
    assert dawn.at("06:12").say("arrive 7").text.startswith("H7 arrived 06:12 from L1.")
    assert dawn.log() == ["H7 left home 04:30 for L1 (assumed)", "H7 arrived 06:12"]
    assert dawn.day.hauls[0].confirmed and dawn.day.hauls[0].assumed
    assert dawn.at("06:30").say("depart 7 L1").text == "H7 left 06:30 for L1. Due 08:30."


def test_it_outlives_a_new_plan_a_refusal_and_an_undo(dawn):
    with pytest.raises(Refusal):
        dawn.say("up 1")
    dawn.publish()
    with pytest.raises(Refusal, match="nothing to undo"):
        corrections.undo(dawn.desk)
    assert dawn.day.out("H7") and len(dawn.log()) == 1


def test_a_breakdown_calls_it_off_and_an_undo_puts_it_back(dawn):
    assert "Cancelled its trip from home" in dawn.say("down 7 no start").text
    assert dawn.day.hauls == []
    assert corrections.undo_own(dawn.desk).text == "Undone: H7 down 05:00: no start."
    assert dawn.day.out("H7")
    dawn.feed({"event": "down", "truck": "H7", "at": "4:15"})
    dawn.say("up 7")
    assert dawn.at("05:30").day.hauls == []


def test_a_breakdown_after_word_from_the_driver_is_on_the_road(dawn):
    dawn.say("eta 7 6:20")
    dawn.say("down 7")
    assert dawn.day.out("H7").disturbed


@pytest.mark.parametrize(("words", "left"), [("", "05:00"), ("4:20", "04:20")])
def test_a_reported_departure_takes_its_place(dawn, words, left):
    dawn.say(f"depart 7 {words}")
    assert dawn.log() == [f"H7 left home {left} for L1"]
    assert dawn.day.out("H7").planned == dawn.time("04:30")
    with pytest.raises(Refusal, match="already out"):
        dawn.say("depart 7")


def test_a_truck_that_is_down_or_already_gone_is_not_assumed_to_leave(open_room):
    for line, hauls in (("down 7", 0), ("depart 7", 1)):
        room = open_room()
        room.at("04:00").publish(("H7", "L1", "04:30", None, "Village"))
        room.at("04:20").say(line)
        assert not any(haul.assumed for haul in room.at("05:00").day.hauls)
        assert len(room.day.hauls) == hauls
