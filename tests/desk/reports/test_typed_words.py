import random
from contextlib import suppress

import pytest

from haulboard.desk.reports import corrections
from haulboard.desk.reports.words import WORDS, parse_words, words_of
from haulboard.desk.upkeep import check_store
from haulboard.engine.day.reports import Event
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard_file.file import yard_from_document
from tests.mangling import is_plain
from tests.office import small_document

MEANT = {
    "depart 108 117": "108 left 09:00 for Blk 117",
    "depart 108 117 8:40": "108 left 08:40 for Blk 117",
    "depart 108 840 8:30": "108 left 08:30 for Km 840 Cedar",
    "depart 108 to 840": "108 left 09:00 for Km 840 Cedar",
    "depart 108 L1 at 840": "108 left 08:40 for L1",
    "depart 108 L1 0850": "108 left 08:50 for L1",
    "depart 108 8:50 am blk 117": "108 left 08:50 for Blk 117",
    "down 108 blown tire": "108 down 09:00: blown tire",
    "down 108 2pm blown tire": "108 down 09:00 until 14:00: blown tire",
    "down 108 tire 2 blown until noon": "108 down 09:00 until 12:00: tire 2 blown",
    "down 108 stuck at the ford, code 1234": "108 down 09:00: stuck at the ford, code 1234",
    "down 108 -20 hit a deer": "108 down 08:40: hit a deer",
    'down 108 "-20 and it sat out"': "108 down 09:00: -20 and it sat out",
    "down 108 until further notice": "108 down 09:00: until further notice",
    "down 108 +2h": "108 down 09:00 until 11:00",
    "down T1 until Mon 5am": "T1 down 09:00 until Mon 05:00",
    "down T1 until 5am Tues": "T1 down 09:00 until Tue 05:00",
    "down T1 until Thu 5pm": "T1 down 09:00 until 17:00",
    "down T1 until Thu 5am": "T1 down 09:00 until 2027-01-21 05:00",
    "down T1 until tomorrow": "T1 down 09:00 until Fri 00:00",
    "down T1 from Tue 8am to 12:00 oil": "T1 will be down from Tue 08:00 until Tue 12:00: oil",
    "close yard from 14:00 +30": "The crane will be closed from 14:00 until 14:30",
    "close 117 from 2027-01-18 06:00 road ban": "Blk 117 will be closed from Mon 06:00: road ban",
    "visitor AB 123 31,5t -5": "Visitor AB 123 arrived 08:55 with 31.5 t",
    "note -20 and windy": "Note: -20 and windy",
}
TWO_READINGS = {
    "depart 108 840": '"840" could be Km 840 Cedar or the time 08:40',
    "depart 108 0117": '"0117" could be Blk 117 or the time 01:17',
    "pin 108 840": None,
    "depart 108 L1 117": '"117" could be Blk 117 or the time 01:17',
    "down 108 109": '"109" could be 109 or the time 01:09',
    "close L1 117": '"117" could be Blk 117',
    "depart 108 Blk 830": 'There is no landing "Blk 830"',
    "arrive 108 30": "Type 31.5t for a weight",
    "down T1 T2": '"T2" needs a report of its own',
    "down T1 service tomorrow": "Type from tomorrow or until tomorrow",
    "down T1 for 2 hours": '"2" is not a time',
    "down T1 until tomorow": '"tomorow" is not a time',
    "down T1 from 8:00": "08:00 has passed",
    "down T1 from Tue until Tue": "It would end when it begins",
}


def test_each_line_is_recorded_as_meant_and_reads_back_the_same(room):
    for line, meant in MEANT.items():
        room.say(line)
        (logged,) = room.lines()
        assert logged.text == meant
        with pytest.raises(Refusal, match="already says"):
            words = words_of(logged.report, room.desk.yard, room.now)
            corrections.edit(room.desk, logged.number, words)
        corrections.undo(room.desk)


def test_a_line_with_two_readings_is_refused_with_both(room):
    for line, message in TWO_READINGS.items():
        with pytest.raises(Refusal, match=message or "could be Km 840 Cedar or the time 08:40"):
            room.at("06:00" if message is None else "09:00").say(line)
    assert room.log() == []


def test_a_product_follows_the_landing_and_is_never_mistaken_for_one(mill):
    assert mill.say("depart 1 L1 cedar").text.startswith("T1 left 09:00 for L1, cedar.")
    assert mill.say("depart 2 117").text.startswith("T2 left 09:00 for Blk 117, pulp.")
    with pytest.raises(Refusal, match="the landing Km 840 Cedar or the product cedar"):
        mill.say("depart 108 cedar")
    with pytest.raises(Refusal, match='no product "oak"'):
        mill.say("depart 108 L1 oak")
    assert mill.say("visitor Pul Haulage 30t pulp").text == (
        "Visitor Pul Haulage arrived 09:00 with 30 t of pulp."
    )


def test_any_line_is_refused_plainly_or_can_be_edited_as_it_stands(mill):
    chance = random.Random(1)
    names = ["T1", "108", "H7", "E8", "L1", "117", "yard", "pulp"]
    words = [*names, "from", "until", "at", "to", "Tue", "tomorrow", "8:30", "2pm", "-10", "+90"]
    words += ["4", "31t", "empty", "cedar", "all", '"', "840", "ice", "2027-01-20", "99999", "-"]
    for _ in range(500):
        line = [chance.choice(list(WORDS)), chance.choice(names)]
        try:
            mill.say(" ".join(line + chance.sample(words, chance.randrange(4))))
        except Refusal as refusal:
            assert is_plain(refusal)
    assert len(mill.lines()) > 50
    for line in mill.lines():
        with suppress(Refusal):
            typed = words_of(line.report, mill.desk.yard, mill.now)
            changed = corrections.edit(mill.desk, line.number, typed)
            # An outage takes over the reason of the one that it prolongs, and nothing else changes.
            assert changed.text.startswith(f"Corrected: {line.text}: "), typed
    assert check_store(mill.path, lambda: mill.now).faults == []


def test_commands_take_free_text_that_starts_with_a_minus(room, haulboard):
    def run(*words):
        return haulboard(*words, now="2027-01-14T09:00")

    assert run("note", "-20 and windy", "--at", "-5")[1] == "Note: -20 and windy\n"
    assert run("note", "-20", "and", "--", "--json")[1] == "Note: -20 and --json\n"
    assert run("close", "L1", "- ice", "--until=Mon 5am")[1].endswith("until Mon 05:00: - ice.\n")
    assert run("note", "ice", "--jsno")[0] == run("down", "T1", "--until")[0] == 2
    assert "is a time, not a reason" in run("down", "T1", "14:00")[2]
    assert run("down", "T1", "--until", "Mon", "5am")[0] == 1
    assert run("depart", "T1", "Blk", "117")[1].startswith("T1 left 09:00 for Blk 117.")
    assert run("close", "Km", "840", "ice")[1] == "Km 840 Cedar closed 09:00: ice.\n"


def test_a_word_that_fits_a_landing_is_not_taken_for_a_weekday():
    document = small_document()
    document["landings"][1]["name"] = "Sun Valley"
    yard = yard_from_document(document)
    for line in ("12 sun 9am", "12 9am sun"):
        with pytest.raises(Refusal, match='"sun" could be Sun Valley or a day'):
            parse_words(Event.DEPART, line, yard)
    for line in ("12 at sun 9am", "12 sun 9am L1", "12 L1 sun 9am"):
        assert parse_words(Event.DEPART, line, yard).at == "sun 9am"
    assert parse_words(Event.DEPART, "12 Sun Valley 9am", yard).place == "Sun Valley"


def test_a_diversion_needs_its_landing_so_that_is_no_time(room):
    room.at("08:00").say("depart 108 L1")
    assert "Km 840 Cedar" in room.at("09:00").say("divert 108 840").text
