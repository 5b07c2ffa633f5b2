"""An edit keeps what it does not mention."""

import pytest

from haulboard.desk.reports import corrections
from haulboard.desk.reports.words import words_of

OUT = "depart T1 L1 6:00"


@pytest.fixture
def room(open_room):
    return open_room(products=True)


@pytest.mark.parametrize(
    ("lines", "words", "meant"),
    [
        ([OUT, "arrive T1 29t pulp"], "T1 8:55", "T1 arrived 08:55 with 29 t of pulp"),
        ([OUT, "arrive T1 29t pulp"], "30t", "T1 arrived 09:00 with 30 t of pulp"),
        ([OUT, "arrive T1 29t pulp"], "no weight", "T1 arrived 09:00 with pulp"),
        ([OUT, "arrive T1 29t pulp"], "T1 empty", "T1 arrived 09:00 empty"),
        ([OUT, "arrive T1 empty"], "8:55", "T1 arrived 08:55 empty"),
        ([OUT, "arrive T1 empty"], "T1 20t", "T1 arrived 09:00 with 20 t"),
        ([OUT, "arrive T1 empty"], "T1 not empty", "T1 arrived 09:00"),
        ([OUT, "eta T1 9:30"], "T1 at 8:50", "T1 now due 09:30"),
        ([OUT, "divert T1 L1 cedar"], "T1 at 8:50", "T1 diverted 08:50 to L1, cedar"),
        (["depart T1 L1 cedar"], "T2", "T2 left 09:00 for L1, cedar"),
        (["down T1 until 11:00 tire"], "T1 at 8:50", "T1 down 08:50 until 11:00: tire"),
        (["down T1 until 11:00 tire"], "until 12:00", "T1 down 09:00 until 12:00: tire"),
        (["down T1 until 11:00 tire"], "T1 no end", "T1 down 09:00: tire"),
        (["close L1 until 11:00 ice"], "117", "Blk 117 closed 09:00 until 11:00: ice"),
        (["stock L1 7 cedar"], "L1 8", "L1 has 8 loads of cedar at the roadside"),
        (["stock L1 7 cedar"], "L1 pulp", "L1 has 7 loads of pulp at the roadside"),
        (["order pulp 12"], "14", "This week's order for pulp is 14 loads"),
        (["visitor Smith 20t pulp"], "8:50", "Visitor Smith arrived 08:50 with 20 t of pulp"),
        (["pin T1 L1 11:00"], "T1 12:00", "T1 pinned to leave 12:00 for L1"),
    ],
)
def test_what_an_edit_comes_to(room, lines, words, meant):
    for line in lines:
        room.say(line)
    number = max(line.number for line in room.lines())
    assert corrections.edit(room.desk, number, words).text == f"Corrected: {meant}."


def test_on_the_board_a_word_that_is_only_deleted_is_taken_off(room):
    room.say(OUT)
    room.say("arrive T1 29t pulp")
    line = room.lines()[-1]
    offered = words_of(line.report, room.desk.yard, room.now)
    answer = corrections.edit(room.desk, line.number, offered.replace("29t", ""), offered)
    assert answer.text == "Corrected: T1 arrived 09:00 with pulp."


def test_taking_off_more_than_there_is_draws_a_warning(room):
    room.say("stock L1 4 cedar")
    assert room.say("stock L1 -9 cedar").warnings == (
        "L1 had only 4, so -9 leaves 0. Is that right?",
    )
    assert room.say("stock L1 +2 cedar").warnings == room.say("stock L1 -2 cedar").warnings == ()
