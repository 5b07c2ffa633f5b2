import json
import os
import shutil
import sqlite3
import stat
import subprocess
import sys
import threading
from contextlib import closing
from pathlib import Path

import pytest

from haulboard.desk.reports import corrections
from tests.db.conftest import office, planned_once  # noqa: F401

NOW = "2027-01-12T09:00"
UNGUARDED = """
    DROP TRIGGER entries_no_update; DROP TRIGGER entries_no_delete; {};
    CREATE TRIGGER entries_no_update BEFORE UPDATE ON entries BEGIN SELECT 1; END;
    CREATE TRIGGER entries_no_delete BEFORE DELETE ON entries BEGIN SELECT 1; END;
"""


@pytest.fixture
def worked(office):  # noqa: F811
    office.radio("depart T1 L1")
    office.at("07:00").radio("arrive T1")
    office.at("07:30").radio("depart T1 L2")
    office.radio("close L1")
    corrections.undo(office.desk)
    return office


def test_a_sound_store_passes(worked, haulboard):
    before = worked.path.read_bytes()
    code, output, _ = haulboard("check", "--json", now=NOW)
    counts = {"entries": 5, "revisions": 1, "yards": 1, "imported_trips": 0}
    assert (code, json.loads(output)) == (0, {"ok": True, "faults": [], **counts})
    assert "is sound" in haulboard("check")[1]
    assert worked.path.read_bytes() == before


@pytest.mark.parametrize(
    ("harm", "fault"),
    [
        ("DROP TABLE imported_trips", "The table imported_trips is missing."),
        ("ALTER TABLE entries DROP COLUMN loads", "The column entries.loads is missing."),
        ("DROP INDEX ix_entries_at", "The index ix_entries_at is missing."),
        ("DROP TRIGGER actions_no_delete", "The trigger actions_no_delete"),
        ("DELETE FROM yards", "Row 1 of revisions refers to a row of yards that is gone."),
        ("UPDATE yards SET document = x'00'", "Yard version 1 can't be read."),
        ("UPDATE revisions SET body = (SELECT document FROM yards)", "Plan revision 1 can't be"),
        (UNGUARDED.format("DELETE FROM entries WHERE id = 2"), "The log has lost 1 of its 5"),
        (UNGUARDED.format("UPDATE entries SET truck = 'T2' WHERE id = 2"), "T2 is not out"),
        (UNGUARDED.format("UPDATE entries SET truck = 'T99' WHERE id = 3"), "Entry 3 names a"),
        (UNGUARDED.format("UPDATE entries SET at = at + 9 WHERE id = 5"), "Entry 5 does not"),
        (UNGUARDED.format("UPDATE entries SET event = 'fly' WHERE id = 1"), "can't be read"),
        (UNGUARDED.format("UPDATE entries SET at = 'noon' WHERE id = 1"), "can't be read"),
        (UNGUARDED.format("UPDATE entries SET place = NULL WHERE id = 1"), "can't be read"),
    ],
)
def test_each_kind_of_harm_is_found(worked, haulboard, harm, fault):
    with closing(sqlite3.connect(worked.path)) as connection:
        connection.executescript(harm)
    code, output, errors = haulboard("check", "--json", now=NOW)
    verdict = json.loads(output)
    assert (code, verdict["ok"]) == (1, False)
    assert any(fault in each for each in verdict["faults"])
    assert "has faults" in errors


def test_any_page_that_is_overwritten_is_found(worked, haulboard, tmp_path):
    whole = worked.path.read_bytes()
    for start in range(4096, len(whole), 4096):
        (tmp_path / "hurt.db").write_bytes(whole[:start] + b"\xa5" * 4096 + whole[start + 4096 :])
        code, output, _ = haulboard("check", "--db", tmp_path / "hurt.db")
        assert code == 1 and "damaged" in output


def test_a_board_that_forgot_yesterday_is_found(worked, haulboard, monkeypatch):
    monkeypatch.setattr("haulboard.db.log.carried_over", lambda *_: [])
    assert haulboard("check", now=NOW)[:2] == (1, "T1 is not shown as the whole log has it.\n")


def test_with_no_room_for_a_copy_the_store_itself_is_checked(worked, haulboard, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(worked.path / "nowhere"))
    assert haulboard("check", now=NOW)[0] == 0


def test_a_backup_restores_the_day(worked, haulboard, tmp_path):
    worked.path.chmod(0o640)
    log = haulboard("log", "--json", now="2027-01-11T08:00")[1]
    assert haulboard("backup", copy := tmp_path / "backups" / "monday.db")[0] == 0
    assert stat.S_IMODE(copy.stat().st_mode) == 0o640
    worked.at("08:00").radio("note after the backup")
    worked.desk.close()
    worked.path.rename(tmp_path / "broken.db")
    assert haulboard("--db", copy, "backup", worked.path)[0] == 0
    assert haulboard("log", "--json")[1] == log
    assert haulboard("arrive", "T1")[0] == haulboard("check")[0] == 0


def test_a_backup_overwrites_nothing(worked, haulboard, tmp_path):
    (notes := tmp_path / "notes.txt").write_text("keep me")
    for target in (notes, worked.path, tmp_path):
        code, _, errors = haulboard("backup", target)
        assert code == 1 and "already exists" in errors
    assert "can't be created" in haulboard("backup", notes / "copy.db")[2]
    assert notes.read_text() == "keep me"


def test_a_store_is_never_made_beside_an_old_journal(worked, haulboard, tmp_path):
    (tmp_path / "copy.db-journal").write_bytes(b"left by a crash")
    assert "belongs to an earlier store" in haulboard("backup", tmp_path / "copy.db")[2]
    assert not (tmp_path / "copy.db").exists()


def test_backups_taken_among_reports_are_whole(worked, haulboard, tmp_path):
    writer = threading.Thread(target=lambda: [worked.radio(f"note {n}") for n in range(40)])
    writer.start()
    for number in range(4):
        confirmed = worked.desk.snapshot().last_entry
        copy = tmp_path / f"{number}.db"
        assert haulboard("backup", copy)[0] == 0
        verdict = json.loads(haulboard("check", "--json", "--db", copy)[1])
        assert verdict["ok"] and verdict["entries"] >= confirmed
    writer.join()
    assert worked.desk.snapshot().last_entry == 45


@pytest.mark.parametrize("shell", ["zsh", "fish"])
def test_each_shell_has_a_script(haulboard, shell):
    code, output, _ = haulboard("completion", shell)
    assert code == 0 and f"_HAULBOARD_COMPLETE={shell}_complete" in output


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
def test_bash_completes_a_flag():
    script = """
        eval "$(haulboard completion bash)"
        COMP_WORDS=(haulboard arrive 12 --em) COMP_CWORD=3
        _haulboard_completion haulboard
        echo "${COMPREPLY[@]}"
    """
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-c", script], env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.stdout == "--empty\n"
