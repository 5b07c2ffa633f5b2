import pytest

from haulboard.desk.reports import corrections

# When T1 left, the report, the same as a feed's line, and the warning.
CASES = [
    ("08:58", "arrive 1", {}, "T1's 120-minute trip to L1 took only 2."),
    ("08:55", "loaded 1", {}, "T1's 60-minute drive to L1 took only 5."),
    ("08:50", "eta 1 +20", {"eta": "+20"}, "would take 30. +20 counts from now."),
    ("07:00", "arrive 1 315t", {"tonnes": 315}, "315 t is far over T1's payload of 35 t."),
    ("07:00", "down 1 at Mon 6am 7am", {"at": "Mon 6am", "until": "7am"}, "was 3 days ago."),
    ("07:00", "down 1 at 3:30 until 4:00", {"at": "3:30", "until": "4:00"}, "long before T1's"),
]


@pytest.mark.parametrize(("left", "line", "keys", "warning"), CASES)
def test_keys_and_feeds_doubt_alike(open_room, left, line, keys, warning):
    typed, fed = open_room(), open_room()
    for each in (typed, fed):
        each.say(f"depart 1 L1 {left}")
    (said,) = fed.feed({"event": line.split()[0], "truck": "T1", **keys}).warnings
    assert warning in said and said.startswith("line 1: ")
    assert typed.say(line).warnings == (said.removeprefix("line 1: "),)


def test_the_ordinary_is_not_doubted(room):
    room.say("depart 1 L1 7:20")
    assert room.say("arrive 1 40t -5").warnings == ()
    room.say("depart 1 L1")
    assert room.at("09:10").say("arrive 1 empty").warnings == ()


def test_an_edit_is_doubted_but_not_for_the_time_that_it_keeps(room):
    room.say("depart 1 L1 7:00")
    room.say("arrive 1")
    assert corrections.edit(room.at("20:00").desk, 2, "1 31t").warnings == ()
    assert "took only 10" in corrections.edit(room.desk, 1, "1 L1 8:50").warnings[0]


def test_a_long_history_gets_a_short_list_of_warnings(room):
    notes = [{"event": "note", "text": f"Old {n}", "at": "2026-01-01T09:00"} for n in range(30)]
    warnings = room.feed(*notes, {"event": "visitor", "tonnes": 315}).warnings
    assert warnings[-2:] == (
        "line 31: 315 t is far over a truck's load.",
        "And 20 more like these.",
    )


def test_a_departure_past_a_drivers_hours_is_recorded_with_a_warning(room):
    room.at("05:00").say("depart E8 117")
    for time in ("08:00", "12:00", "16:00"):
        room.at(time).say("arrive E8")
        said = room.at(time.replace(":00", ":59")).say("depart E8 117")
    assert said.warnings[0].startswith("This trip takes E8 ")
    assert room.day.out("E8")


def test_a_night_parked_out_says_nothing_of_the_landing(room):
    room.at("16:00").say("depart 1 L1")
    room.at("22:30").say("depart 2 L1")
    room.at("2027-01-15T00:45").say("arrive 2")
    room.at("05:30").say("arrive 1")
    assert [haul.disturbed for haul in room.day.hauls] == [True, False]
