"""Long names that are alike, as typed on the board and in commands."""

import json
from dataclasses import replace

import pytest

from haulboard.desk.reports.words import parse_words
from haulboard.desk.setup import create_store
from haulboard.engine.day.reports import Event
from haulboard.engine.refusal import Refusal
from haulboard.engine.text.times import parse_iso
from tests.desk.reports.radio_room import THURSDAY, RadioRoom
from tests.real_names import DRAVEURS, LOUTRE, MOOSE, NORTH, PULP, SAWLOG, TRUITE, real_yard


@pytest.fixture
def room(tmp_path):
    yard = real_yard(short={DRAVEURS: "CDD", SAWLOG: "SS"})
    create_store(
        tmp_path / "yard.db", yard, lambda: parse_iso(f"{THURSDAY}T00:00", yard.zone)
    ).close()
    room = RadioRoom(tmp_path / "yard.db")
    yield room
    room.desk.close()


@pytest.fixture
def run(room, haulboard):
    return lambda line, *more: haulboard(*line.split(), *more, now=f"{THURSDAY}T09:00")


def test_each_line_is_recorded_as_meant(room):
    for line, meant in {
        "close moose road ban until 11": f"{MOOSE} closed 09:00 until 11:00: road ban",
        "close lac loutre until 2 washout": f"{LOUTRE} closed 09:00 until 14:00: washout",
        "close chemin draveurs ice": f"{DRAVEURS} closed 09:00: ice",
        "close 117 north from 1 to 3": f"{NORTH} will be closed from 13:00 until 15:00",
        "down 4 towed from 12 Mile to 4 Mile": "T4 down 09:00: towed from 12 Mile to 4 Mile",
        "depart 1 lac a la truite pulp": f"T1 left 09:00 for {TRUITE}, {PULP}",
        "depart jean cote cdd ss": f"T2 left 09:00 for {DRAVEURS}, {SAWLOG}",
        "depart marie-eve block north sawlogs": f"T3 left 09:00 for {NORTH}, {SAWLOG}",
        "visitor Smith 30t pulp": f"Visitor Smith arrived 09:00 with 30 t of {PULP}",
        "visitor sawlog Pul Ltd 30t": f"Visitor Pul Ltd arrived 09:00 with 30 t of {SAWLOG}",
        "visitor Smith saw 30t": f"Visitor Smith arrived 09:00 with 30 t of {SAWLOG}",
        'visitor "Spruce Bros" pulp 9t': f"Visitor Spruce Bros arrived 09:00 with 9 t of {PULP}",
    }.items():
        room.say(line)
        assert room.lines()[-1].text == meant


def test_a_word_that_fits_two_is_refused_with_both(room):
    for line, message in {
        "depart 1 lac": f"{TRUITE}, {LOUTRE}",
        "close 117 no wood": "Block 117 North, Block 117 South",
        "down jean flat": r"T1 \(Jean Lacasse\), T2 \(Jean Côté\)",
        "visitor Smith spruce": f"{SAWLOG}, {PULP}",
        "visitor Sawlog Bros pulp": "in double quotes",
    }.items():
        with pytest.raises(Refusal, match=message):
            room.say(line)
    assert room.log() == []


def test_a_landing_is_not_taken_for_the_start_of_a_drivers_surname():
    yard = real_yard()
    yard = replace(yard, drivers=yard.drivers[:1])
    request = parse_words(Event.DEPART, "jean lac truite", yard)
    assert (request.truck, request.place) == ("jean", "lac truite")


def test_commands_take_a_name_of_several_words_with_no_quotes(run):
    for line, meant in {
        "depart jean cote lac a la truite pulp": f"T2 left 09:00 for {TRUITE}, {PULP}",
        "divert jean cote block north": NORTH,
        "close moose road ban --until 11": f"{MOOSE} closed 09:00 until 11:00: road ban",
        "open moose lake road": MOOSE,
        "down 5 flat tire until 2": "T5 down 09:00 until 14:00: flat tire",
        "stock lac a la loutre 7 --product ss": f"{LOUTRE}",
        "order spruce pulp 12": PULP,
        "pin marie eve lac loutre 13:00": f"13:00 for {LOUTRE}",
        "visitor Smith pulp --tonnes 30": f"Visitor Smith arrived 09:00 with 30 t of {PULP}",
    }.items():
        code, said, errors = run(line)
        assert code == 0 and meant in said, (line, said, errors)
    assert "Visitor Spruce Bros arrived" in run("visitor", "Spruce Bros")[1]
    assert run("open moose now please")[0] == 2
    assert "fits more than one product" in run("visitor Smith spruce")[2]


def test_a_line_that_names_a_driver_counts_once_when_it_is_sent_twice(run, tmp_path):
    line = {"event": "depart", "truck": "roy", "landing": "cdd", "id": "a1"}
    (tmp_path / "feed").write_text(json.dumps(line))
    counts = [json.loads(run("record --json", tmp_path / "feed")[1])["recorded"] for _ in "12"]
    assert counts == [1, 0]


def test_a_short_name_goes_with_a_rename_and_stands_for_one_landing(run, monkeypatch, tmp_path):
    monkeypatch.setattr("haulboard.cli.yard._plan", lambda desk: None)
    assert "Its short name is CDD" in run("rename cdd", "Route des Draveurs")[1]
    assert "also stands for cdd" in run("rename moose cdd")[2]
    assert "also stands for" in run("rename moose Moose --short", "lac a la truite")[2]
    assert "stands for the crane" in run("rename moose Moose --short crane")[2]
    assert "Its short name is MLR" in run("rename moose", MOOSE, "--short", "MLR")[1]
    assert "no short name" in run("rename cdd Draveurs --short", "")[1]
    (tmp_path / "landings.csv").write_text(f"Landing,Short name\n{NORTH},007\n", "utf-8")
    assert run("import", tmp_path / "landings.csv")[0] == 0
    shorts = [line for line in run("yard")[1].splitlines() if line.startswith("short")]
    assert sorted(shorts) == ['short = "007"', 'short = "MLR"', 'short = "SS"']


def test_a_file_of_trips_names_a_landing_in_full_or_by_its_short_name(run, tmp_path):
    written = ("LAC A LA TRUITE", "cdd", "Truite")
    rows = (f"T{n},{name},2027-01-04 06:00,2027-01-04 08:00" for n, name in enumerate(written, 1))
    (tmp_path / "trips.csv").write_text("\n".join(["truck,landing,departed,arrived", *rows]))
    assert run("import", tmp_path / "trips.csv")[0] == 0
    trips = json.loads(run("export trips --json")[1])["trips"]
    assert {trip["landing"] for trip in trips} == {TRUITE, DRAVEURS, "Truite"}
