"""What a driver's words come to, through `record`."""

import itertools
import json
import random
from collections import Counter
from datetime import timedelta

import pytest

from haulboard.desk.replies.words import Said, read_reply
from haulboard.desk.reports import corrections, feed
from haulboard.desk.tickets.intake import take_tickets
from haulboard.engine.day.reports import Event
from haulboard.engine.day.ticket import Ticket
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard_file.file import yard_from_document
from tests.desk.replies.drivers import logged, notes, say
from tests.desk.reports import region_room
from tests.office import small_document


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("OK.", Said(Event.TOLD)),
        ("Can\u2019t", Said(Event.DECLINE)),
        ("no #0a1b2c", Said(Event.DECLINE, "0a1b2c")),
        ("In!", Said(Event.ARRIVE)),
        ("+ 20 min", Said(Event.ETA, minutes=20)),
        ("Down: Flat tyre", Said(Event.DOWN, reason="Flat tyre")),
        ("down", Said(Event.DOWN)),
        *(
            (text, Said(Event.NOTE))
            for text in ("no problem", "in 5", "loaded?", "left T2", "downhill", "+0", "+9999")
        ),
    ],
)
def test_only_the_few_words_count(text, said):
    assert read_reply(text) == said


def test_a_trip_is_reported_at_the_times_that_were_sent_under_the_drivers_name(office):
    office.radio("pin T1 L1 06:00")
    office.replan()
    office.at("09:00")
    for line in ("06:02 left", "06:55 loaded", "07:30 +20", "07:40 down flat", "07:55 up"):
        at, text = line.split(maxsplit=1)
        assert say(office, text, at=at)["outcome"] == "recorded"
    assert say(office, "in", at="08:20")["answer"].startswith("T1 arrived 08:20.\n")
    assert logged(office)[1:] == [
        "Ann: T1 left 06:02 for L1",
        "Ann: T1 loaded 06:55",
        "Ann: T1 now due 07:57",
        "Ann: T1 down 07:40: flat",
        "Ann: T1 back in service 07:55",
        "Ann: T1 arrived 08:20",
    ]


def test_a_driver_goes_where_they_were_told(office):
    office.radio("told T1 L4 06:00")
    office.radio("pin T1 L2 06:00")
    assert say(office.at("06:00"), "left")["answer"].startswith("T1 left 06:00 for L4 Cedar.")


STORY = [("06:00", "left"), ("06:50", "loaded"), ("07:55", "in"), ("08:15", "left")]


@pytest.mark.parametrize("order", list(itertools.permutations(range(4)))[5::6])
def test_replies_in_any_order_give_the_same_day(office, order):
    office.radio("pin T1 L1 06:00")
    office.radio("pin T1 L2 08:15")
    office.replan()
    office.at("08:20")
    for index in order:
        say(office, STORY[index][1], at=STORY[index][0])
    assert logged(office)[2:] == [
        "Ann: T1 left 06:00 for L1",
        "Ann: T1 loaded 06:50",
        "Ann: T1 arrived 07:55",
        "Ann: T1 left 08:15 for L2",
    ]


@pytest.mark.parametrize("sent", ["-2", "+0"])
def test_what_the_dispatcher_has_typed_counts_once(office, sent):
    story = ("06:00 depart T1 L1 left", "06:50 loaded T1 loaded", "07:00 eta T1 8:10 +20")
    story += ("07:20 down T1 down", "07:30 up T1 up", "08:00 arrive T1 in")
    for line in story:
        at, *typed, text = line.split()
        office.at(at).radio(" ".join(typed))
        assert say(office, text, at=sent)["outcome"] == "known", line
    assert len(logged(office)) == len(story) and office.board().delivered == 1


@pytest.mark.parametrize("ticket_first", [True, False])
def test_a_ticket_and_a_reply_are_one_load(office, ticket_first):
    office.at("06:00").radio("depart T1 L1")
    ticket = Ticket("1", "T1", office.time("07:58"), tonnes=30)
    office.at("08:05")
    steps = [lambda: take_tickets(office.desk, [ticket]), lambda: say(office, "in", at="08:00")]
    for step in steps if ticket_first else steps[::-1]:
        step()
    assert [haul.tonnes for haul in office.board().hauls] == [30] and not notes(office)


@pytest.mark.parametrize(
    ("words", "has_left_again", "load"),
    [
        ("31t", False, (31, False)),
        ("7:58 31t", False, (31, False)),
        ("31t", True, (31, False)),
        ("empty", False, (None, True)),
    ],
)
def test_what_is_typed_after_a_drivers_in_is_added_to_that_load(
    office, words, has_left_again, load
):
    office.at("06:00").radio("depart T1 L1")
    say(office.at("08:00"), "in")
    if has_left_again:
        say(office.at("08:10"), "left")
    office.at("08:15").radio(f"arrive T1 {words}")
    (haul,) = (each for each in office.desk.snapshot().day.hauls if each.arrived)
    assert (haul.arrived, haul.tonnes, haul.empty) == (office.time("08:00"), *load)
    corrections.undo(office.desk)
    (haul,) = (each for each in office.desk.snapshot().day.hauls if each.arrived)
    assert (haul.arrived, haul.tonnes, haul.empty) == (office.time("08:00"), None, False)


def test_a_fed_weight_counts_once_and_no_weight_is_overwritten_or_added_long_after(office):
    office.at("06:00").radio("depart T1 L1")
    say(office.at("08:00"), "in")
    with pytest.raises(Refusal, match="T1 is not out"):
        office.at("08:30").radio("arrive T1 31t")
    line = {"event": "arrive", "truck": "T1", "tonnes": 31, "at": "2027-01-11T08:05", "id": "g1"}
    for _ in range(2):
        feed.record(office.desk, json.dumps(line).encode())
    with pytest.raises(Refusal, match="T1 is not out"):
        office.radio("arrive T1 8:06 25t")
    assert [haul.tonnes for haul in office.board().hauls] == [31]


def test_what_cannot_be_true_or_is_no_command_becomes_a_note(office):
    assert say(office, "in")["answer"].startswith("Not recorded: T1 is not out. Passed on")
    say(office, "[b]down T2[/b]\x1b[2J'); DROP TABLE entries\n松 \ud83d")
    say(office, "down " + "x" * 100_000, truck="T3")
    long, odd, impossible = notes(office)
    assert impossible == "Ann: in (T1 is not out)"
    assert odd.startswith("Ann: [b]down T2[/b]␛[2J'); DROP TABLE entries 松")
    assert long.startswith("T3's driver: down xx") and len(long) < 330
    assert office.board().states["down"] == 0


def test_a_wrong_clock_loses_nothing(office):
    office.at("06:00").radio("depart T1 L1")
    say(office.at("06:50"), "loaded", at="2028-01-01T00:00")
    say(office, "down", at="2007-05-28T06:50")
    assert logged(office)[1:] == [
        "Ann: T1 loaded 06:50",
        "Ann: Note on T1: Ann: down (it is dated 2007-05-28 06:50)",
    ]


def test_a_flood_is_cut_short_and_holds_up_no_other_driver(office):
    outcomes = [say(office, f"spam {number}")["outcome"] for number in range(24)]
    assert outcomes == ["noted"] * 21 + ["dropped"] * 3
    assert notes(office)[0] == "Ann: too many replies (more are passed over for ten minutes)"
    assert say(office, "down", truck="T2")["outcome"] == "recorded"
    assert say(office.at("05:11"), "down")["outcome"] == "recorded"


def test_an_undone_report_is_not_made_again_by_the_same_reply(office):
    say(office, "down", id="sms-1")
    with pytest.raises(Refusal, match="nothing of yours"):
        corrections.undo_own(office.desk)
    assert corrections.undo(office.desk).text == "Undone: T1 down 05:00."
    assert say(office.at("05:30"), "down", id="sms-1") is None
    assert logged(office) == []


def test_of_two_drivers_only_the_one_with_the_truck_reports_it(open_office):
    shifts = {"Ann": "05:00-11:00", "Bob": "11:00-17:00"}
    drivers = [{"truck": "T1", "name": name, "shift": shift} for name, shift in shifts.items()]
    office = open_office(yard_from_document(small_document() | {"drivers": drivers}))
    office.at("06:00").radio("depart T1 L1")
    say(office.at("07:00"), "down with flu", driver="Bob")
    say(office, "loaded")
    assert logged(office)[1:] == [
        "Bob: Note on T1: Bob: down with flu (Ann has T1)",
        "Ann: T1 loaded 07:00",
    ]
    first = next(trip for trip in office.trips("T1") if trip.depart >= office.time("11:00"))
    assert say(office, "no", truck="Bob")["outcome"] == "declined"
    assert [(each.driver, each.starts) for each in office.board().declined] == [
        ("Bob", first.depart)
    ]


def test_record_takes_replies_all_or_none_and_once(office, haulboard, tmp_path):
    file, now = tmp_path / "in.jsonl", "2027-01-11T05:10"
    good = '{"event": "reply", "truck": "T1", "text": "down flat", "at": "05:05"}\n'
    for bad, cause in [
        ('"truck": "T9", "text": "in"', "T9"),
        ('"truck": "T1"', "text is missing"),
        ('"truck": "T1", "text": "in", "at": "soon"', "at: "),
        ('"truck": "T1", "txt": "in"', "has no key"),
    ]:
        file.write_text(f'{good}{{"event": "reply", {bad}}}')
        code, _, errors = haulboard("record", file, now=now)
        assert code == 1 and "line 2: " in errors and cause in errors and not logged(office)
    file.write_text(good)
    said = json.loads(haulboard("record", file, "--json", now=now)[1])
    assert said["recorded"] == 1
    assert said["replies"][0]["answer"] == "T1 down 05:05: flat.\nCancel 05:00 to L1"
    assert haulboard("record", file, now=now)[1] == "Recorded 0 reports. 1 already known.\n"


def test_replies_take_the_place_of_what_was_assumed_at_a_mill_that_nobody_sees(tmp_path):
    region_room.make_store(tmp_path / "region.db", region_room.document(reported=False))
    room = region_room.RegionRoom(tmp_path / "region.db")
    room.plan("T1", ("06:00", region_room.PULP), ("07:45", region_room.SPRUCE))
    for line in (
        "06:00 left",
        "07:00 loaded",
        "07:50 in",
        "08:10 left",
        "09:00 loaded",
        "09:40 in",
    ):
        at, text = line.split()
        assert say(room.at(at), text)["outcome"] == "recorded", line
    assert room.loads() == [("West", "Kenora"), ("East", "yard")]
    assert not any(haul.assumed or haul.arrival_assumed for haul in room.day.hauls)
    room.desk.close()


@pytest.mark.parametrize("seed", range(2))
def test_no_muddle_of_replies_makes_an_impossible_day_or_invents_a_load(office, seed):
    chance, said = random.Random(seed), Counter()
    for _ in range(30):
        office.now += timedelta(minutes=chance.randrange(20))
        text = chance.choice(["ok", "no", "+20", "down", "up", *["left", "loaded", "in"] * 2])
        truck, late = chance.choice(["T1", "T2"]), chance.choice([0, 0, 5, 90])
        say(office, text, truck, at=f"-{late}")
        said[text] += 1
    assert not office.desk.snapshot().day.conflicts
    assert office.board().delivered <= min(said["left"], said["in"])
