"""Orders in tonnes and for next week, counts of a deck, and the saw's stops."""

import json
import random
from datetime import timedelta

import pytest

from haulboard.db import log
from haulboard.desk.reports import corrections, feed
from haulboard.desk.reports.words import words_of
from haulboard.desk.setup import rename
from haulboard.engine.day.outages import unfinished
from haulboard.engine.day.so_far import follow_reports
from haulboard.engine.refusal import Refusal
from haulboard.engine.yard_file.file import yard_from_document
from tests.deck_yards import deck_document, deck_yard
from tests.office import Office

SPRUCE, PULP, KENORA = ("yard", "spruce"), ("yard", "pulp"), ("Kenora", "pulp")
WEEK = timedelta(days=7)


@pytest.fixture(autouse=True)
def no_plans(monkeypatch):
    monkeypatch.setattr(Office, "replan", lambda self, **_options: None)


@pytest.fixture
def mill(open_office):
    """On Monday 11 January 2027, at 05:00."""
    return open_office(deck_yard())


def owed(office, key=PULP, weeks_ahead=0):
    wood = office.desk.snapshot().wood
    monday = wood.monday + weeks_ahead * WEEK
    return tuple(wood.owed(key, by_weight=each, monday=monday).least for each in (False, True))


def on_deck(office):
    return {(row.mill, row.product): row.tonnes for row in office.board().decks}


@pytest.mark.parametrize(
    ("words", "this_week", "next_week"),
    [
        ("pulp 4000t", (0, 4000), (0, 500)),
        ("pulp 4,000 tonnes", (0, 4000), (0, 500)),
        ("pulp 900m3", (0, 810), (0, 500)),
        ("pulp 900 m³", (0, 810), (0, 500)),
        ("pulp +200t", (0, 700), (0, 500)),
        ("pulp -100m3", (0, 410), (0, 500)),
        ("pulp 12 loads", (12, 0), (0, 500)),
        ("pulp +50t next week", (0, 500), (0, 550)),
        ("for next week pulp 12", (0, 500), (12, 0)),
        ("pulp 600t 2027-01-20", (0, 500), (0, 600)),
        ("pulp 600t this week", (0, 600), (0, 500)),
    ],
)
@pytest.mark.parametrize("by", ["key", "command"])
def test_an_order_as_it_is_typed(mill, haulboard, by, words, this_week, next_week):
    if by == "key":
        mill.radio(f"order {words}")
    else:
        assert haulboard("order", *words.split(), now="2027-01-11T05:00")[0] == 0
    assert (owed(mill), owed(mill, weeks_ahead=1)) == (this_week, next_week)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("order pulp +2", "is in tonnes"),
        ("order pulp 600t 2027-01-25", "no further than next week"),
        ("order pulp 600t 2027-01-10", "has passed"),
        ("order pulp 99999999t", "tonnes: must be at most"),
        ("deck spruce", "Say how many tonnes"),
        ("deck yard pulp 5", "There is no deck of pulp at the yard"),
        ("stop sprcue", "Did you mean spruce"),
        ("stop T1 flat tire", "needs a report of its own"),
        ("start", "The saw is not stopped"),
        ("cancel saw", "The saw has no stop ahead"),
        ("close saw", "use stop and start"),
    ],
)
def test_what_is_refused(mill, line, message):
    with pytest.raises(Refusal, match=message):
        mill.radio(line)


@pytest.mark.parametrize("line", ["deck 5", "stop", "start"])
def test_a_yard_with_no_deck_says_so(office, line):
    with pytest.raises(Refusal, match="This yard has no deck"):
        office.radio(line)


def test_next_weeks_order_holds_for_all_of_that_week_and_no_longer(mill):
    assert mill.radio("order Kenora 640t next week").text.startswith("Next week's order")
    assert owed(mill.at("2027-01-24T23:00"), KENORA) == (0, 640)
    assert owed(mill.at("2027-01-25T00:00"), KENORA) == (0, 200)


def test_a_count_replaces_what_the_saw_and_the_loads_have_left(mill):
    assert on_deck(mill.at("08:00")) == {SPRUCE: 870, KENORA: 300}
    mill.radio("deck 1000m3 at 0800")
    mill.radio("deck pulp -50")
    mill.at("09:00").radio("visitor 30t spruce")
    assert on_deck(mill.at("10:00")) == {SPRUCE: 800 + 30 - 30, KENORA: 250 - 16}
    corrections.edit(mill.desk, 1, "900")
    assert on_deck(mill)[SPRUCE] == 900
    corrections.void(mill.desk, 4)
    assert on_deck(mill)[SPRUCE] == 870


def test_closing_the_crane_does_not_stop_the_saw_but_stop_does(mill):
    mill.radio("close yard")
    mill.at("08:00").radio("stop no power")
    assert on_deck(mill.at("12:00")) == {SPRUCE: 870, KENORA: 268}
    assert "The saw for spruce at the yard is stopped: no power." in mill.board().alerts
    mill.radio("start spruce at 11:00")
    assert on_deck(mill)[SPRUCE] == 855
    corrections.undo(mill.desk)
    assert on_deck(mill)[SPRUCE] == 870


def test_a_stop_is_known_ahead_and_called_off(mill, haulboard):
    mill.radio("stop Kenora from Tue until Wed new blade")
    (row,) = json.loads(haulboard("ahead", "--json", now="2027-01-11T05:00")[1])["ahead"]
    assert (row["saw"], row["reason"]) == ({"mill": "Kenora", "product": "pulp"}, "new blade")
    assert mill.radio("cancel").text == "The saw at Kenora will not stop Tue 00:00 after all."
    assert mill.board().stops_ahead == []


def test_a_saw_that_stopped_long_ago_is_still_stopped_under_new_names(mill):
    mill.radio("stop Kenora pulp strike")
    rename(mill.desk, "Kenora", "Dryden")
    rename(mill.desk, "pulp", "chips")
    mill.at("2027-06-01T09:00")
    assert list(mill.board().saws_stopped) == [("Dryden", "chips")]
    assert on_deck(mill)["Dryden", "chips"] == 300


LINES = (
    "order Kenora 300t next week",
    "order pulp 12",
    "deck spruce 1234.5",
    "stop spruce until 11:00 blade",
    "stop Kenora from Tue 8am until noon",
    "start",
    "cancel saw",
)


def test_each_is_offered_for_editing_as_it_stands(mill):
    for line in LINES:
        mill.radio(line)
    for line in corrections.day_log(mill.desk):
        words = words_of(line.report, mill.desk.yard, mill.now)
        with pytest.raises(Refusal, match="what the report already says"):
            corrections.edit(mill.desk, line.number, words, words)


def test_an_edit_keeps_the_week_and_may_change_the_unit(mill):
    mill.radio("order pulp 12 next week")
    corrections.edit(mill.desk, 1, "600t")
    assert (owed(mill), owed(mill, weeks_ahead=1)) == ((0, 500), (0, 600))


def test_the_log_can_be_fed_to_another_store_and_fed_again(mill, open_office):
    for line in LINES:
        mill.radio(line)
    lines, other = corrections.day_log(mill.desk), open_office(deck_yard())
    data = "\n".join(json.dumps(feed.line_as_json(a, mill.desk.yard)) for a in lines).encode()
    assert feed.record(other.desk, data).new == feed.record(other.desk, data).known == len(LINES)
    assert [a.report for a in corrections.day_log(other.desk)] == [a.report for a in lines]


@pytest.mark.parametrize("seed", range(3))
def test_the_end_of_the_log_gives_the_stops_that_the_whole_of_it_does(open_office, seed):
    document, chance = deck_document(), random.Random(seed)
    document["products"][1]["deck"] = document["products"][0]["deck"]
    office = open_office(yard_from_document(document))
    desk, first = office.desk, office.desk.snapshot().day.today
    for _ in range(60):
        office.now += timedelta(hours=chance.randint(1, 40))
        whose = chance.choice(["", "spruce", "yard pulp", "Kenora"])
        when = chance.choice(["", "until +30h", "from +50h", "from +20h until +70h"])
        line = chance.choice([f"stop {whose} {when}", f"start {whose}", "cancel saw"])
        try:
            office.radio(line)
            if chance.random() < 0.2:
                corrections.undo(desk)
        except Refusal:
            pass
        day = desk.snapshot().day
        with desk.store.reading() as connection:
            reports = log.reports_between(connection, desk.yard, first.start)
        whole = follow_reports(desk.yard, day.today, reports)
        assert standstills(day) == standstills(whole)


def standstills(day):
    start = day.today.start
    return {
        (key, max(start, stop.start), stop.end)
        for key, stops in day.stops.items()
        for stop in unfinished(stops, start)
    }
