"""A file or folder that the scale keeps writing to."""

import gzip
import os
import sqlite3
from contextlib import closing
from datetime import timedelta

import pytest

from haulboard.desk.tickets.following import Follower, forget_source
from haulboard.desk.tickets.notices import gate_alerts
from haulboard.engine.tables.sheet import Hints
from tests.desk.tickets.scale import HEADER, row

FIRST, SECOND = row(1, "T1", "08:00", "", 31.5), row(2, "T12", "08:30", "", 28, "L1")
THIRD = row(3, "T3", "08:40", "", 27, "L1")


@pytest.fixture
def follow(office):
    """Call it with a path, for a function that lets some seconds pass and looks."""

    def start(path):
        follower = Follower(office.desk, path, Hints())

        def look(seconds=1):
            office.now += timedelta(seconds=seconds)
            return follower.look()

        look()
        return look

    return start


def numbers(scale):
    return [load[-1] for load in scale.loads()]


def alerts(office):
    return " ".join(gate_alerts(office.desk.snapshot()))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_row_waits_wherever_it_is_cut(scale, follow, encoding):
    whole = (HEADER + FIRST + SECOND).encode(encoding)
    look = follow(scale.path)
    for size in range(len((HEADER + FIRST).encode(encoding)), len(whole)):
        scale.path.write_bytes(whole[:size])
        look(), look()
        assert (numbers(scale), scale.waiting()) == (["1"], [])
    scale.path.write_bytes(whole)
    look()
    assert scale.loads()[1] == ("T12", "L1", "08:30", 28, "2")


def test_a_scale_that_ends_a_row_only_when_it_begins_the_next(scale, follow):
    scale.path.write_text((HEADER + FIRST).strip())
    look = follow(scale.path)
    look(10)
    assert numbers(scale) == []
    look(11)
    assert numbers(scale) == ["1"]
    scale.path.write_text((HEADER + FIRST + SECOND).strip())
    look(), look()
    assert numbers(scale) == ["1", "2"]


def test_a_file_that_is_rewritten_replaced_and_read_again_after_a_restart(office, scale, follow):
    scale.path.write_text(HEADER + FIRST)
    look = follow(scale.path)
    for text in ("", HEADER, HEADER + SECOND + FIRST.replace("31.5", "30.5")):
        scale.path.write_text(text)
        look(5)
        assert alerts(office) == ""
    (new := scale.path.with_name("new")).write_text(HEADER + THIRD)
    new.replace(scale.path)
    look()
    follow(scale.path)
    assert [load[3] for load in scale.loads()] == [30.5, 28, 27]


def test_a_folder_that_goes_away_and_comes_back(office, scale, follow, tmp_path):
    (share := tmp_path / "share").mkdir()
    (share / "monday.csv").write_text(HEADER + FIRST)
    (share / "~$monday.xlsx").write_text("a spreadsheet's lock")
    look = follow(share)
    away = share.rename(tmp_path / "away")
    look()
    assert alerts(office) == ""
    look(5)
    assert alerts(office).startswith("The scale has gone quiet") and "No such" in alerts(office)
    (away / "monday.csv").write_text(HEADER + FIRST + SECOND)
    (away / "more.CSV").write_text(HEADER + THIRD)
    away.rename(share)
    look()
    assert (numbers(scale), alerts(office)) == (["1", "2", "3"], "")


def test_the_board_misses_a_follower_that_has_stopped(office, scale, follow):
    scale.path.write_text(HEADER + FIRST)
    look = follow(scale.path)
    for _ in range(10):
        look(30)
        assert alerts(office) == ""
    office.at("09:10")
    assert alerts(office) == "The scale has gone quiet: tickets.csv was last read at 09:05."
    forget_source(office.desk, scale.path)
    assert alerts(office) == ""


def test_the_board_misses_tickets_for_loads_that_should_be_in(office, scale, follow):
    scale.path.write_text(HEADER + FIRST)
    look = follow(scale.path)
    office.radio("depart T2 L1"), office.radio("depart T3 L1")
    look(2 * 3600)
    assert alerts(office) == ""
    look(3600)
    assert "gone quiet: no ticket since 08:00" in alerts(office)


def test_what_cannot_be_read_is_said_on_the_board(office, scale, follow):
    scale.path.write_text(HEADER + FIRST + row(2, "T2", "soon") + THIRD)
    look = follow(scale.path)
    assert numbers(scale) == ["1", "3"] and "row 3" in alerts(office)
    scale.path.write_bytes(b"PK\x03\x04 half a workbook")
    look(), look(5)
    assert alerts(office).startswith("Tickets can't be read")


def test_a_locked_store_loses_no_ticket(office, scale, follow):
    scale.path.write_text(HEADER)
    look = follow(scale.path)
    with office.desk.store.reading() as connection:
        connection.exec_driver_sql("PRAGMA busy_timeout=0")
    scale.path.write_text(HEADER + FIRST)
    with closing(sqlite3.connect(office.path, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        assert "locked" in look().notes[0]
    look()
    assert numbers(scale) == ["1"]


def test_a_ticket_waits_for_its_time_or_its_departure(office, scale, follow):
    scale.path.write_text(HEADER + row(2, "T2", "08:00") + row(1, "T1", "09:30", "09:50"))
    look = follow(scale.path)
    assert "Check the scale's clock" in alerts(office)
    office.radio("depart T2 L1 6:00")
    look()
    assert numbers(scale) == ["2"]
    look(1800)
    assert (numbers(scale), alerts(office)) == (["2", "1"], "")


@pytest.mark.parametrize("name", ["tickets.csv.1", "tickets.csv-20270111.gz", "old/monday.dat"])
@pytest.mark.parametrize("follows_folder", [False, True])
def test_the_last_rows_of_a_file_that_is_put_away(scale, follow, tmp_path, name, follows_folder):
    (tmp_path / "share" / "old").mkdir(parents=True)
    (file := tmp_path / "share" / "tickets.csv").write_text(HEADER + FIRST)
    look = follow(file.parent if follows_folder else file)
    file.write_text(HEADER + FIRST + SECOND)
    away = file.rename(file.parent / name)
    if name.endswith(".gz"):
        away.write_bytes(gzip.compress(away.read_bytes()))
    file.write_text(HEADER + THIRD)
    look()
    assert numbers(scale) == ["1", "2", "3"]


def test_a_share_whose_word_for_a_files_size_and_time_sticks(scale, follow, monkeypatch):
    monkeypatch.setattr("haulboard.desk.tickets.following._signature", lambda facts: (1,))
    scale.path.write_text(HEADER + FIRST)
    os.utime(scale.path, (0, 0))
    look = follow(scale.path)
    scale.path.write_text(HEADER + FIRST + SECOND + THIRD[:-3] + ",")
    os.utime(scale.path, (0, 0))
    look(31)
    assert (numbers(scale), scale.waiting()) == (["1", "2"], [])
