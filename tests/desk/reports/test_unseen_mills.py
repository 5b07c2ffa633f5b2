"""Nobody reports from Kenora. Each trip takes 90 minutes, and then 15 at the gate."""

import random
from datetime import timedelta

import pytest

from haulboard.desk.board.lateness import missed_departures
from haulboard.desk.desk import Desk
from haulboard.desk.reports import corrections
from haulboard.engine.refusal import Refusal
from tests.desk.reports.region_room import PULP, SPRUCE, document

# From Kenora, these take 135 minutes.
SHUTTLE = [("06:00", PULP), ("07:45", PULP), ("10:15", PULP), ("12:45", SPRUCE)]
CHAIN = ["06:00", "~07:30", "~07:45", "~10:00", "~10:15", "~12:30", "~12:45"]


@pytest.fixture
def open_shuttle(open_region):
    def open_one(**group):
        room = open_region(document(reported=False, **group))
        room.plan("T1", *SHUTTLE, home=group.get("home"))
        if not group.get("home"):
            room.say("depart 1")
        return room

    return open_one


@pytest.fixture
def shuttle(open_shuttle):
    return open_shuttle()


def times(room):
    """Each departure and arrival, with ~ if it is assumed."""
    return [
        "~" * is_assumed + f"{at:%H:%M}"
        for haul in room.day.hauls
        for at, is_assumed in ((haul.departed, haul.assumed), (haul.arrived, haul.arrival_assumed))
        if at
    ]


def number_of(room, text):
    return next(line.number for line in room.lines() if text in line.text)


def test_trips_are_assumed_one_after_another_up_to_a_mill_that_reports(shuttle):
    assert times(shuttle.at("07:30")) == CHAIN[:1]
    assert times(shuttle.at("07:31")) == CHAIN[:2]
    assert times(shuttle.at("16:00")) == CHAIN
    assert shuttle.log()[1:3] == [
        "T1 arrived 07:30 at Kenora (assumed)",
        "T1 left 07:45 for West, pulp to Kenora (assumed)",
    ]
    assert len(shuttle.log()) == len(CHAIN)
    assert shuttle.desk.snapshot().wood.lying("West", "pulp") == 3


def test_a_truck_that_waits_there_is_not_late(open_region):
    room = open_region(document(reported=False)).plan("T1", *SHUTTLE[:2])
    room.say("depart 1")
    room.at("07:00").say("close West")
    room.say("loaded 1")
    snapshot = room.at("09:00").desk.snapshot()
    assert times(room) == ["06:00", "~08:00"]
    assert missed_departures(snapshot, snapshot.standing()) == {}


@pytest.mark.parametrize("later", ["2027-01-15T05:00", "2027-01-19T05:00"])
def test_a_day_that_nobody_looked_at_counts_even_for_a_wall_screen(shuttle, later):
    shuttle.at(later)
    wall = Desk.open(shuttle.path, view_only=True, clock=shuttle.desk.clock)
    unwritten = wall.snapshot()
    assert unwritten.wood.lying("West", "pulp") == 3
    shuttle.desk.write_down_assumed()
    written = wall.snapshot()
    wall.close()
    assert not written.assumed
    assert written.ledger.stock == unwritten.ledger.stock
    assert written.day.latest == unwritten.day.latest


@pytest.mark.parametrize(
    ("at", "words", "expected"),
    [
        ("07:40", "arrive 1", ["06:00", "07:40", "~08:00", "~10:15", "~10:30"]),
        ("07:55", "arrive 1", ["06:00", "07:55", "~08:15", "~10:30", "~10:45"]),
        ("10:50", "arrive 1 7:20", ["06:00", "07:20", "~07:45", "~10:00", "~10:15"]),
        ("10:50", "arrive 1 7:40", ["06:00", "07:40", "~07:55", "~10:10", "~10:25"]),
        ("07:35", "eta 1 8:00", ["06:00", "~08:00", "~08:15", "~10:30", "~10:45"]),
        ("07:50", "eta 1 8:00", ["06:00", "~08:00", "~08:15", "~10:30", "~10:45"]),
        ("09:00", "eta 1 10:15", ["06:00", "~07:30", "~07:45", "~10:15", "~10:30"]),
        ("09:15", "loaded 1", ["06:00", "~07:30", "~07:45", "~10:15", "~10:30"]),
        ("08:00", "unloaded 1", ["06:00", "~07:30", "~08:00", "~10:15", "~10:30"]),
        ("08:00", "depart 1", ["06:00", "~07:30", "08:00", "~10:15", "~10:30"]),
        ("07:25", "depart 1 West", ["06:00", "~07:10", "07:25", "~09:40", "~10:15"]),
        ("10:50", "depart 1 7:25", ["06:00", "~07:25", "07:25", "~09:40", "~10:15"]),
        ("07:50", "down 1 until 8:15", ["06:00", "~07:30", "~08:15", "~10:30", "~10:45"]),
        ("07:00", "close Kenora until 8:00", ["06:00", "~07:30", "~08:15", "~10:30", "~10:45"]),
        ("07:00", "pin 1 East 8:00", ["06:00", "~07:30", "~08:00"]),
    ],
)
def test_a_real_report_outranks_what_was_assumed_and_undo_takes_it_back(
    shuttle, at, words, expected
):
    shuttle.at(at).say(words)
    assert times(shuttle.at("10:50")) == expected
    corrections.undo(shuttle.desk)
    if words.split()[0] not in ("close", "pin"):
        assert times(shuttle)[:2] == CHAIN[:2]
        assert len(times(shuttle)) == 5
    corrections.redo(shuttle.desk)
    assert times(shuttle)[:2] == expected[:2]


def test_an_arrival_at_the_yard_confirms_the_trips_before_it(shuttle):
    assert not shuttle.at("14:00").day.out("T1").confirmed
    assert shuttle.at("14:20").say("arrive 1").done.startswith("T1 arrived 14:20 at the yard")
    assert times(shuttle) == [*CHAIN, "14:20"]
    with pytest.raises(Refusal, match="clashes"):
        corrections.void(shuttle.desk, number_of(shuttle, "left 07:45"))


def test_undoing_a_departure_takes_its_assumptions_along(shuttle):
    said = corrections.undo(shuttle.at("11:00").desk)
    assert (said.text, times(shuttle)) == ("Undone: T1 left 06:00 for West, pulp to Kenora.", [])
    corrections.redo(shuttle.desk)
    assert times(shuttle) == CHAIN[:5]


def test_an_assumption_that_is_struck_out_is_not_made_again(shuttle):
    corrections.void(shuttle.desk, number_of(shuttle.at("10:05"), "left 07:45"))
    assert times(shuttle.at("10:30")) == ["06:00", "~07:30", "~10:15"]


def test_an_edit_moves_the_assumptions_that_follow(shuttle):
    corrections.edit(shuttle.desk, number_of(shuttle.at("10:50"), "left 06:00"), "1 6:10")
    assert times(shuttle) == ["06:10", "~07:40", "~07:55", "~10:10", "~10:25"]


def test_a_feed_of_real_times_counts_each_load_once(shuttle):
    rows = [("arrive", "07:35"), ("depart", "07:50"), ("arrive", "10:10"), ("depart", "10:30")]
    shuttle.at("12:00").feed(*({"event": e, "truck": "T1", "at": at} for e, at in rows[::-1]))
    assert times(shuttle) == ["06:00", *(at for _, at in rows)]


def test_no_trip_is_assumed_that_a_late_truck_could_not_get_home_from(open_region):
    region = document(reported=False)
    region["trucks"][0]["shift"] = "05:00-11:15"
    room = open_region(region).plan("T1", *SHUTTLE[:2])
    room.say("depart 1")
    room.at("07:00").say("eta 1 8:00")
    assert room.at("08:05").desk.snapshot().standing().trips() == []
    assert times(room.at("12:00")) == ["06:00", "~08:00"]


WORDS = [
    *("arrive 1", "arrive 1 -40", "arrive 1 yard", "depart 1", "depart 1 East", "depart 1 -50"),
    *("loaded 1", "unloaded 1", "eta 1 +20", "divert 1 East", "divert 1 yard", "down 1 until +30"),
    *("close Kenora until +40", "close West until +40", "undo", "redo"),
]


@pytest.mark.parametrize("seed", range(4))
def test_the_day_does_not_depend_on_when_anyone_looks(open_shuttle, seed):
    chance = random.Random(seed)
    group = {"home": "Kenora"} if seed % 2 else {}
    rooms = watched, _ = open_shuttle(**group), open_shuttle(**group)
    for minutes in sorted(chance.sample(range(10, 480), 30)):
        words = chance.choice(WORDS) if chance.random() < 0.25 else None
        for room in rooms:
            room.at("06:00").now += timedelta(minutes=minutes)
            try:
                if words in ("undo", "redo"):
                    getattr(corrections, words)(room.desk)
                elif words:
                    room.say(words)
            except Refusal:
                pass
        watched.desk.write_down_assumed()
    days = [room.at("23:00").day for room in rooms]
    assert days[0].conflicts == days[1].conflicts == []
    assert times(rooms[0]) == times(rooms[1])
    assert rooms[0].log() == rooms[1].log()
