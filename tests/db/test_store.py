"""What SQLite gets wrong by default, and what a store in trouble says."""

import os
import sqlite3
import stat
import tempfile
import threading
from contextlib import closing, contextmanager
from datetime import timedelta
from pathlib import Path

import pytest
from sqlalchemy.exc import IntegrityError

from haulboard.db import log
from haulboard.db.store import StoreTrouble
from haulboard.desk.desk import Desk
from haulboard.desk.reports import recording as reporting
from haulboard.desk.reports.requests import Request
from haulboard.desk.setup import create_store
from haulboard.desk.upkeep import check_store
from haulboard.engine.day.reports import Event
from haulboard.engine.refusal import Refusal
from tests.office import small_yard


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr("haulboard.db.store.BUSY_SECONDS", 0.05)


def outsider(path):
    return closing(sqlite3.connect(path, isolation_level=None, timeout=0))


def test_every_connection_is_durable_and_checks_references(office):
    for _ in range(2):
        with closing(office.desk.store.connect()) as connection:
            settings = ("journal_mode", "synchronous", "fullfsync", "foreign_keys")
            values = [connection.execute(f"PRAGMA {name}").fetchone()[0] for name in settings]
            assert values == ["delete", 3, 1, 1]
    with (
        pytest.raises(IntegrityError, match="FOREIGN KEY"),
        office.desk.store.writing() as connection,
    ):
        log.add_action(connection, log.ActionKind.UNDO, office.now, "test", reverts=99)


def test_a_writer_has_the_lock_before_it_reads(office):
    with (
        office.desk.store.writing(),
        outsider(office.path) as other,
        pytest.raises(sqlite3.OperationalError, match="locked"),
    ):
        other.execute("BEGIN IMMEDIATE")


def test_of_several_desks_that_send_one_truck_only_one_does(office):
    outcomes, together = [], threading.Barrier(4)

    def send():
        with closing(Desk.open(office.path, clock=lambda: office.now)) as desk:
            together.wait()
            try:
                reporting.report(desk, Request(Event.DEPART, "T1", "L1"))
                outcomes.append("sent")
            except Refusal as refusal:
                outcomes.append(str(refusal)[:17])

    threads = [threading.Thread(target=send) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert sorted(outcomes) == ["T1 is already out"] * 3 + ["sent"]


def test_the_version_shows_each_commit_and_never_waits(office):
    store = office.desk.store
    before = store.version()
    office.desk.snapshot()
    assert store.version() == before
    office.radio("note ours")
    ours = store.version()
    with outsider(office.path) as other:
        other.execute("BEGIN EXCLUSIVE")
        assert store.version() == -1
        other.execute("CREATE TABLE theirs (x)")
        other.execute("COMMIT")
    assert len({before, ours, store.version()}) == 3


def test_the_hour_that_comes_twice_is_kept_apart(office):
    office.at("2027-11-07T01:30-04:00").radio("depart T1 L1")
    office.at("2027-11-07T01:30-05:00").radio("arrive T1")
    with closing(Desk.open(office.path, clock=lambda: office.now)) as desk:
        haul = desk.snapshot().day.latest["T1"]
    assert haul.arrived - haul.departed == timedelta(hours=1)


@pytest.mark.parametrize(
    ("umask", "folder", "mode"),
    [(0o002, 0o755, 0o664), (0o077, 0o755, 0o600), (0o022, 0o2770, 0o664), (0o022, 0o775, 0o644)],
)
def test_the_file_is_shared_as_the_umask_or_its_folder_says(tmp_path, umask, folder, mode):
    tmp_path.chmod(folder)
    before = os.umask(umask)
    try:
        create_store(tmp_path / "yard.db", small_yard()).close()
    finally:
        os.umask(before)
    assert stat.S_IMODE((tmp_path / "yard.db").stat().st_mode) == mode


@pytest.mark.parametrize("hold", ["BEGIN", "BEGIN IMMEDIATE", "BEGIN EXCLUSIVE"])
def test_a_locked_store_saves_nothing_and_works_again(impatient, office, hold):
    """A reader lets a report get as far as its commit."""
    with outsider(office.path) as other:
        other.execute(hold)
        other.execute("SELECT * FROM yards").fetchall()
        with pytest.raises(StoreTrouble, match=r"locked by another program\. Nothing was saved"):
            office.radio("depart T1 L1")
        other.execute("ROLLBACK")
        other.execute("BEGIN EXCLUSIVE")
    assert office.desk.snapshot().last_entry == 0
    office.radio("depart T1 L2")
    assert office.truck("T1").state == "out"


def test_a_read_that_fails_does_not_speak_of_saving(impatient, office):
    with outsider(office.path) as other, pytest.raises(StoreTrouble, match=r"program\.$"):
        other.execute("BEGIN EXCLUSIVE")
        office.desk.snapshot()


def test_a_store_that_cannot_grow_keeps_what_it_confirmed(office):
    with office.desk.store.reading() as connection:
        connection.exec_driver_sql("PRAGMA max_page_count=1")
    confirmed = 0
    with pytest.raises(StoreTrouble, match="disk is full"):
        for _ in range(50):
            office.radio("note " + "x" * 900)
            confirmed += 1
    assert check_store(office.path).counts["entries"] == confirmed > 0


@contextmanager
def without_privileges():
    """Root may write to anything, so for a moment it is nobody."""
    if os.geteuid():
        yield
        return
    os.seteuid(65534)
    try:
        yield
    finally:
        os.seteuid(0)


@pytest.mark.parametrize(("file", "folder"), [(0o444, 0o777), (0o666, 0o555)])
def test_a_read_only_store_can_be_read_and_says_why_not_written(office, file, folder):
    office.radio("depart T1 L1")
    with tempfile.TemporaryDirectory() as name:
        office.desk.store.copy_to(path := Path(name) / "yard.db")
        path.chmod(file)
        path.parent.chmod(folder)
        with without_privileges(), closing(Desk.open(path, clock=lambda: office.now)) as desk:
            with pytest.raises(StoreTrouble, match="read-only for this account"):
                reporting.report(desk, Request(Event.NOTE, text="hello"))
            assert desk.snapshot().day.out("T1")


def test_a_store_that_was_moved_away_takes_no_more_reports(office):
    office.path.rename(office.path.with_name("aside.db"))
    with pytest.raises(StoreTrouble, match="moved or replaced"):
        office.radio("note lost")


def test_an_open_desk_stops_writing_once_a_newer_release_upgrades(office):
    with outsider(office.path) as other:
        other.execute("UPDATE alembic_version SET version_num = 'haulboard_9999'")
    with pytest.raises(StoreTrouble, match="upgraded by a newer haulboard"):
        office.radio("note too late")


def foreign_database(path):
    with outsider(path) as connection:
        connection.execute("CREATE TABLE accounts (name)")


def from_the_future(path):
    create_store(path, small_yard()).close()
    with outsider(path) as connection:
        connection.execute("UPDATE alembic_version SET version_num = 'haulboard_9999'")


def cut_short(path):
    create_store(path, small_yard()).close()
    os.truncate(path, 9000)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: path.write_text("truck,landing\n" * 50), "is not a haulboard store"),
        (Path.touch, "is not a haulboard store"),
        (Path.mkdir, "is a folder"),
        (os.mkfifo, "is not a haulboard store"),
        (foreign_database, "is not a haulboard store"),
        (from_the_future, "is from a newer release"),
        (cut_short, "is damaged"),
    ],
)
def test_a_file_that_cannot_be_used_is_named_and_left_alone(haulboard, tmp_path, make, cause):
    make(path := tmp_path / "yard.db")
    before = path.is_file() and path.read_bytes()
    for command in (["status"], ["arrive", "1"], ["backup", tmp_path / "copy.db"]):
        code, _, errors = haulboard(*command)
        assert code == 1 and errors.startswith(f"{path} {cause}") and errors.count("\n") == 1
    assert haulboard("check")[0] == 1
    assert (path.is_file() and path.read_bytes()) == before
    assert list(tmp_path.iterdir()) == [path]


def test_any_file_name_will_do(tmp_path):
    path = tmp_path / "new folder" / "l'été #1?mode=ro%20.db"
    create_store(path, small_yard()).close()
    assert check_store(path).faults == []
    assert list(path.parent.iterdir()) == [path]
