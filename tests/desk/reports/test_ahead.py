"""What outlasts the day: stops known ahead, notes, orders and pins."""

import json

import pytest

from haulboard.desk.reports import corrections
from haulboard.engine.day.hauls import haul_margin
from haulboard.engine.refusal import Refusal


def test_a_service_known_ahead_outlives_the_trips_before_it(room):
    room.say("down 1 from Tue 8am until 12:00 service")
    for day in (14, 15, 18):
        room.at(f"2027-01-{day}T09:00").say("depart 1 L1")
        room.at("11:00").say("arrive 1")
    assert not room.at("2027-01-19T07:59").day.down("T1", room.now)
    with pytest.raises(Refusal, match="T1 is down, since 08:00"):
        room.at("08:30").say("depart 1 L1")
    assert room.day.down("T1", room.now).reason == "service"
    room.say("up 1")
    assert room.say("depart 1 L1").text.startswith("T1 left")


def test_a_stop_ahead_is_listed_and_cancelled_apart_from_one_that_has_begun(room, haulboard):
    for line in ("close L1 from Mon road ban", "close L1 from 14:00 until 15:00", "close L1 ice"):
        room.say(line)
    room.say("open L1")
    listed = json.loads(haulboard("ahead", "--json", now="2027-01-14T09:00")[1])["ahead"]
    assert [(row["place"], row["from"][8:16], row["reason"]) for row in listed] == [
        ("L1", "14T14:00", None),
        ("L1", "18T00:00", "road ban"),
    ]
    with pytest.raises(Refusal, match=r"not closed yet\. To call off the stop ahead, use cancel"):
        room.say("open L1")
    with pytest.raises(Refusal, match="14:00 or Mon 00:00"):
        room.say("cancel L1")
    assert room.say("cancel L1 Mon").text == "L1 will not close Mon 00:00 after all."
    assert not room.at("2027-01-18T09:00").day.closed("L1", room.now)
    corrections.undo(room.desk)
    assert room.day.closed("L1", room.now).reason == "road ban"


def test_a_new_end_keeps_the_reason(room):
    room.say("down 1 blown tire")
    room.at("2027-01-15T09:00").say("down 1 until Mon")
    assert room.at("2027-01-16T09:00").day.down("T1", room.now).reason == "blown tire"


def test_notes_stand_until_they_are_cleared(room):
    for text in ("Gate code 4411", "Ice at the gate", "Ice on km 12"):
        room.say(f"note {text}")
    with pytest.raises(Refusal, match="Say which note"):
        room.at("2027-02-01T09:00").say("clear ice")
    assert room.say("clear km 12").text == "Note cleared: Ice on km 12."
    assert [note.text[:4] for note in room.at("2027-03-01T09:00").day.notes] == ["Gate", "Ice "]
    assert room.say("clear all").text == "Cleared 2 notes."
    assert room.at("2027-03-02T09:00").day.notes == []
    corrections.undo(room.desk)
    assert len(room.day.notes) == 2


def test_an_order_holds_until_monday(mill):
    assert mill.say("order pulp 20").text == "This week's order for pulp is 20 loads."
    assert (
        "over its weekly maximum" in mill.at("2027-01-17T09:00").say("order pulp +12").warnings[0]
    )
    assert [(key, each.loads) for (_, key), each in mill.day.orders.items()] == [
        (("yard", "pulp"), 32)
    ]
    assert mill.at("2027-01-18T00:00").day.orders == {}


def test_a_count_needs_a_product_only_where_there_are_several(mill):
    assert mill.say("stock 117 4").text == "Blk 117 has 4 loads of pulp at the roadside."
    for line, message in (("L1 4", "which product: pulp or cedar"), ("840 4", "use wood")):
        with pytest.raises(Refusal, match=message):
            mill.say(f"stock {line}")


def test_a_count_may_be_a_change_and_a_truck_sent_for_no_wood_is_warned_of(mill):
    mill.say("depart 1 117")
    assert "has 6 loads" in mill.say("stock 117 -2").text
    assert "Blk 117 has no cedar left" in " ".join(mill.say("depart 2 117 cedar").warnings)


def test_a_later_days_pins_are_set_and_freed_apart_from_todays(room, haulboard):
    def run(*words):
        return haulboard(*words, now="2027-01-14T09:00")[1:]

    run("pin", "T1", "L1", "14:00")
    for time in ("6:00", "23:00"):
        assert "pinned to leave Sat" in run("pin", "T1", "L1", time, "--date", "Sat")[0]
    assert "can't hold" in run("pin", "T1", "L1", "Sat 6:30")[0]
    assert "is not on 2027-01-16" in run("unpin", "T1", "Sun 6:00", "--date", "Sat")[1]
    run("unpin", "T1", "--date", "2027-01-16")
    assert [pin.time for pin in room.day.pins] == [room.time("14:00")]


def test_a_load_earns_what_its_product_does_and_an_arrival_can_correct_it(mill):
    mill.publish(("T1", "L1", "09:00", "cedar"))
    assert mill.say("depart 1").text.startswith("T1 left 09:00 for L1, cedar.")
    assert haul_margin(mill.desk.yard, mill.day.hauls[0]) == 750
    mill.at("11:00").say("arrive 1 pulp")
    assert haul_margin(mill.desk.yard, mill.day.hauls[0]) == 150


def test_a_back_dated_departure_is_on_the_board_of_its_time(room):
    room.at("06:00").publish(("T1", "L1", "07:00"))
    room.at("08:00").publish(("T1", "Blk 117", "08:15"))
    said = room.at("08:05").say("depart 1 7:00")
    assert (said.text, said.warnings) == ("T1 left 07:00 for L1. Due 09:00.", ())
    assert room.day.hauls[0].planned == room.time("07:00")


def test_what_a_driver_was_told_holds_until_the_truck_leaves(room):
    room.at("17:00").say("told 1 L1 tomorrow 5:00")
    assert room.at("2027-01-15T04:00").day.told["T1"][-1].time == room.time("05:00")
    room.say("depart 1 L1")
    assert room.day.told == {}


def test_going_back_to_the_yards_maximum_clears_the_tonnes_too(room):
    room.say("wood L1 70t")
    room.feed({"event": "wood", "landing": "L1", "reset": True})
    assert room.day.most(room.desk.yard.landing_named["L1"]) == (6, None)
