import pytest

from haulboard.db import staging
from haulboard.desk.reports import corrections, feed
from haulboard.desk.setup import rename
from haulboard.desk.upkeep import check_store
from haulboard.engine.day import so_far
from haulboard.engine.day.reports import Event
from haulboard.engine.refusal import Refusal

SENT = {"event": "depart", "truck": "1", "landing": "l1", "at": "6:00", "id": "7"}


def test_an_id_counts_once_and_is_refused_on_another_report(room):
    assert room.feed(SENT, SENT)[:2] == (1, 1)
    same = SENT | {"truck": "T1", "at": "2027-01-14T11:00Z"}
    assert room.at("2027-01-15T09:00").feed(SENT)[:2] == room.feed(same)[:2] == (0, 1)
    for change in ({"truck": "T2"}, {"landing": "117"}, {"at": "6:05"}, {"event": "divert"}):
        with pytest.raises(Refusal, match=r'line 1: the id "7" already belongs to report 1, "T1'):
            room.feed(SENT | change)
    with pytest.raises(Refusal, match='line 2: the id "8" already belongs to line 1'):
        room.feed(*({"event": "note", "text": text, "id": 8} for text in "ab"))


def test_a_clock_that_is_a_little_fast_means_now(room):
    fast = SENT | {"at": "2027-01-14T09:03:20"}
    assert room.feed(fast) == (1, 0, ())
    assert room.say("divert 1 117").text.startswith("T1 diverted 09:00")
    assert room.at("09:30").feed(fast)[:2] == (0, 1)
    with pytest.raises(Refusal, match="in the future"):
        room.feed({"event": "arrive", "truck": "T1", "at": "09:45"})


def test_every_kind_of_report_goes_from_one_log_to_another(open_room):
    here, there = open_room(products=True), open_room(products=True)
    here.feed(
        {"event": "depart", "truck": "T2", "landing": "L1", "at": "6:00", "assumed": True},
        {"event": "arrive", "truck": "T2", "at": "8:00", "ticket": 1042},
        {"event": "unplaced", "name": "AB 123", "ticket": "9", "unloaded": "2027-01-14T09:10"},
        {"event": "withdrawn", "name": "T2", "ticket": "1042"},
        {"event": "disputed", "truck": "T2", "at": "8:00", "ticket": "1042", "landing": "117"},
        {"event": "wood", "landing": "L1", "reset": True},
        {"event": "told", "truck": "T1", "landing": "L1", "answer": "confirmed"}
        | {"time": "2027-01-14T08:30"},
        {"event": "decline", "truck": "T1", "landing": "L1"}
        | {"time": "2027-01-14T08:30", "until": "2027-01-14T09:45"},
    )
    for line in (
        *("depart H7 L1 cedar", "divert H7 117", "loaded H7", "eta H7 +90", "unloaded 2 8:50"),
        *("down 1 from Mon until Tue service", "cancel 1", "down 108 tire", "up 108"),
        *("close yard +30", "open yard", "wood 840 +1", "stock L1 cedar 7", "order pulp 12"),
        *("visitor AB 123 pulp", "pin 1 L1 tomorrow 5:00", "told 1 L1 10:00", "told 2"),
        *("unpin 1", "note ice", "clear ice"),
    ):
        here.say(line)
    rows = [feed.line_as_json(line, here.desk.yard) for line in here.lines()]
    # Those that need a deck are in test_decks.py.
    assert {row["event"] for row in rows} == set(Event) - {Event.DECK, Event.STOP, Event.START}
    assert there.feed(*rows).new == here.feed(*rows).known == there.feed(*rows).known == len(rows)
    assert there.log() == here.log()


def test_lines_out_of_order_meet_the_day_as_it_was_then(room):
    room.feed(
        {"event": "wood", "landing": "L1", "loads": "+2", "at": "8:00"},
        {"event": "arrive", "truck": "T1", "at": "8:00"},
        {"event": "wood", "landing": "L1", "loads": 3, "at": "7:00"},
        SENT,
    )
    assert room.day.wood == {"L1": (5, None)} and room.day.hauls[0].arrived
    with pytest.raises(Refusal, match="line 2: That clashes with a later report"):
        room.feed({"event": "note", "text": "a"}, {"event": "down", "truck": "T1", "at": "5:00"})


def test_each_line_is_played_once_however_long_the_feed(room, monkeypatch):
    played, step = [], so_far._STEPS[Event.WOOD]
    monkeypatch.setitem(so_far._STEPS, Event.WOOD, lambda *args: played.append(step(*args)))
    room.feed(*[{"event": "wood", "landing": "L1", "loads": "+1"}] * 300)
    assert len(played) == 300
    assert room.day.wood["L1"] == (306, None)
    played.clear()
    room.say("wood L1 +1")
    assert len(played) == 1


@pytest.mark.parametrize(
    ("meanwhile", "loads", "refusal"),
    [("down 2", 8, None), ("wood L1 3", 5, None), ("depart 1 117", None, "line 2: T1 is already")],
)
def test_others_report_while_a_feed_is_checked(room, monkeypatch, meanwhile, loads, refusal):
    add_all, waiting = staging.add_all, [meanwhile]

    def interrupted(*arguments):
        if waiting:
            room.say(waiting.pop(), room.another_desk("second"))
        return add_all(*arguments)

    monkeypatch.setattr(staging, "add_all", interrupted)
    rows = {"event": "wood", "landing": "L1", "loads": "+2"}, SENT | {"at": None}
    if refusal:
        with pytest.raises(Refusal, match=refusal):
            room.feed(*rows)
    else:
        assert room.feed(*rows).new == 2
    assert room.day.wood.get("L1", [None])[0] == loads
    assert check_store(room.path, lambda: room.now).faults == []


def test_a_feed_finds_a_renamed_truck(room):
    room.feed(SENT | {"truck": "T1"})
    rename(room.desk, "T1", "T9")
    arrival = {"event": "arrive", "truck": "T9", "at": "8:00"}
    assert room.feed(SENT | {"truck": "T1"}, arrival)[:2] == (1, 1)
    assert room.log()[:2] == ["T9 left 06:00 for L1", "T9 arrived 08:00"]
    assert corrections.undo(room.another_desk("second")).text == "Undone: T9 arrived 08:00."


def test_an_arrival_after_its_ticket_adds_nothing(room):
    ticket = {"event": "arrive", "truck": "T1", "at": "8:50", "ticket": "1042", "tonnes": 31.2}
    room.feed(SENT, ticket, {"event": "unloaded", "truck": "T1", "at": "8:58"})
    room.feed({"event": "visitor", "name": "AB 123", "at": "8:55", "ticket": "1043"})
    before = room.log()
    for line in ("arrive 1", "arrive 1 8:31", "unloaded 1"):
        assert room.say(line).text.startswith("T1 is already in: ticket 1042 at 08:50, 31.2 t.")
    assert "already in: ticket 1043" in room.say("visitor ab-123").text
    assert room.feed({"event": "arrive", "truck": "T1"})[:2] == (0, 1)
    assert room.log() == before
    room.say("depart 1 L1")
    assert "already in" in room.at("09:05").say("arrive 1").text and room.day.out("T1")
    assert room.at("11:00").say("arrive 1").text.startswith("T1 arrived 11:00")
    assert "with 31.2 t, ticket 1042" in corrections.edit(room.desk, 2, "1 8:45").text
