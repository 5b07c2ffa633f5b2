"""Troubles that take root to arrange: a disk that really fills, and other Unix accounts."""

import json
import os
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import pytest

from haulboard.desk.upkeep import check_store
from tests.office import EXAMPLES
from tests.office_checks.terminal import terminal

pytestmark = [pytest.mark.office, pytest.mark.skipif(os.geteuid() != 0, reason="needs root")]
HAULBOARD = Path(sys.executable).with_name("haulboard")
# Numbers that stand for accounts. None is created.
DAYS, NIGHTS, VISITOR, YARD_GROUP = 61001, 61002, 61003, 61000


@pytest.fixture(autouse=True)
def monday(monkeypatch):
    monkeypatch.setenv("HAULBOARD_NOW", "2027-01-11T05:00")


@pytest.fixture
def small_disk(tmp_path):
    (disk := tmp_path / "disk").mkdir()
    command = ["mount", "-t", "tmpfs", "-o", "size=512k", "tmpfs", disk]
    if refused := subprocess.run(command, capture_output=True, text=True).stderr:
        pytest.skip(f"can't mount a small disk here: {refused}")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


def fill(disk):
    with pytest.raises(OSError, match="No space"), (disk / "filler").open("wb", 0) as file:
        for _ in range(1000):
            file.write(bytes(4096))


def test_a_full_disk_loses_nothing_and_the_board_stays_up(office, small_disk, haulboard):
    office.desk.store.copy_to(store := small_disk / "yard.db")
    with terminal(HAULBOARD, "--db", store) as desk:
        desk.expect("Departures")
        desk.type("d1 L1", "Enter")
        desk.expect("T1 left")
        fill(small_disk)
        desk.type("d2 L1", "Enter")
        desk.expect("disk is full")
        for command in (["depart", "3", "L1"], ["replan"], ["backup", small_disk / "copy.db"]):
            code, _, errors = haulboard("--db", store, *command)
            assert code == 1 and "disk is full" in errors
        assert haulboard("--db", store, "status")[0] == 0
        (small_disk / "filler").unlink()
        desk.type("Escape", "d12 L1", "Enter")
        desk.expect("T12 left")
    lines = haulboard("--db", store, "log", "--json")[1].splitlines()
    assert [json.loads(line)["truck"] for line in lines] == ["T1", "T12"]
    assert check_store(store).faults == [] and list(small_disk.iterdir()) == [store]


def test_a_disk_that_is_mounted_read_only(office, small_disk, haulboard):
    office.desk.store.copy_to(store := small_disk / "yard.db")
    subprocess.run(["mount", "-o", "remount,ro", small_disk], check=True)
    assert "read-only" in haulboard("--db", store, "depart", "1", "L1")[2]
    assert haulboard("--db", store, "status")[0] == haulboard("--db", store, "check")[0] == 0


def test_the_board_waits_out_a_lock(office):
    with terminal(HAULBOARD) as desk, closing(sqlite3.connect(office.path)) as other:
        desk.expect("Departures")
        other.execute("BEGIN EXCLUSIVE")
        desk.type("d1 L1", "Enter")
        desk.expect("Not recorded")
        desk.expect("locked by another")
        other.rollback()
        desk.type("Escape", "d2 L1", "Enter")
        desk.expect("T2 left")
    assert check_store(office.path).counts["entries"] == 1


# Python and haulboard may be installed where only root can read, so all is loaded beforehand.
AS_ACCOUNT = """
import os, sys
from haulboard.cli.main import run
from haulboard.desk.setup import create_store
from haulboard.desk.files import load_yard
from haulboard.desk.reports import recording as reporting
from haulboard.desk import upkeep
from haulboard.cli import reports, status, log
account, group, store, yard, *words = sys.argv[1:]
yard = load_yard(yard)
create_store(os.environ["HAULBOARD_DB"] + f".{os.getpid()}", yard).close()
os.setgroups([int(group)]); os.setgid(int(account)); os.setuid(int(account)); os.umask(0o022)
if words == ["create"]:
    create_store(store, yard).close()
elif words == ["crash"]:
    with upkeep.open_store(upkeep.Path(store)).writing() as connection:
        connection.exec_driver_sql("PRAGMA cache_size=1")
        connection.exec_driver_sql("UPDATE yards SET document = zeroblob(500000)")
        os._exit(0)
else:
    sys.exit(run(["--db", store, *words]))
"""


def test_two_accounts_of_one_group_share_a_store():
    with tempfile.TemporaryDirectory() as folder:
        os.chown(folder, 0, YARD_GROUP)
        Path(folder).chmod(0o2775)
        store = Path(folder) / "yard.db"

        def as_account(account, *words):
            group = account if account == VISITOR else YARD_GROUP
            arguments = map(str, (account, group, store, EXAMPLES / "usual.toml", *words))
            command = [sys.executable, "-P", "-c", AS_ACCOUNT, *arguments]
            return subprocess.run(command, capture_output=True, text=True)

        assert as_account(DAYS, "create").stderr == ""
        assert "T1 left" in as_account(NIGHTS, "depart", "T1", "L1").stdout
        as_account(NIGHTS, "crash")
        assert store.with_name("yard.db-journal").stat().st_uid == NIGHTS
        assert "unfinished change" in as_account(VISITOR, "log").stderr
        assert "T1 arrived" in as_account(DAYS, "arrive", "T1").stdout
        assert "T1 arrived" in as_account(VISITOR, "log").stdout
        assert "read-only for this account" in as_account(VISITOR, "note", "hello").stderr
        assert check_store(store).counts["entries"] == 2


def test_a_wall_screen_follows_a_restore(office, haulboard, tmp_path):
    haulboard("backup", backup := tmp_path / "monday.db")
    office.radio("depart T1 L1")
    with terminal(HAULBOARD, "--view") as wall:
        wall.expect("Out 1")
        office.path.rename(tmp_path / "broken.db")
        wall.expect("behind")
        haulboard("--db", backup, "backup", office.path)
        # As many entries as before, so that only the file tells the two stores apart.
        haulboard("down", "T2", "--at", "05:00")
        wall.expect("Down 1")
        assert "Out 0" in wall.screen() and "behind" not in wall.screen()
