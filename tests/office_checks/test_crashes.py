"""After `kill -9`, all that was confirmed is there, nothing is half there, and `check` passes."""

import json
import random
import shutil
from contextlib import closing
from datetime import datetime, timedelta

import pytest

from haulboard.db import log
from haulboard.db.schema import open_as_it_is, open_store
from haulboard.desk.upkeep import check_store
from tests.db.next_release import pretend
from tests.office import EXAMPLES
from tests.office_checks.crashing import kill_during


def kills(full):
    """A few in every run of the tests, and the full count in the office checks."""
    return pytest.mark.parametrize("kills", [2, pytest.param(full, marks=pytest.mark.office)])


@pytest.fixture
def store(office, monkeypatch):
    monkeypatch.setenv("HAULBOARD_NOW", "2027-01-11T09:00")
    office.desk.close()
    return office.path


@pytest.fixture
def cut_writes(kills):
    """Whether each kill left a journal to roll back. A full run must have reached some."""
    cut = []
    yield cut
    print(f"{len(cut)} kills, {sum(cut)} of them inside a write")
    assert kills < 10 or sum(cut) >= kills / 10


def sound(store):
    verdict = check_store(store)
    assert verdict.faults == []
    return verdict.counts


@kills(200)
def test_during_reports(store, tmp_path, kills, cut_writes):
    chance, last = random.Random(1), 0
    lines = [
        {"event": "depart", "truck": "T2", "landing": "L1"},
        {"event": "arrive", "truck": "T2"},
    ]
    (feed := tmp_path / "feed.jsonl").write_text("\n".join(map(json.dumps, lines * 5)))
    for kill in range(kills):
        commands, entries = [], []
        for number in range(20):
            commands += [["note", f"{kill} {number}"], ["record", feed]]
            entries += [[f"{kill} {number}"], ["depart", "arrive"] * 5]
        confirmed, cut = kill_during(commands, store, chance, within=0.3)
        cut_writes.append(cut)
        total = sound(store)["entries"]
        with closing(open_store(store)) as opened, opened.reading() as connection:
            added = [entry.report for entry in log.entries_after(connection, last)]
        # The command that was cut short may have committed before it could say so.
        assert [report.text or report.event for report in added] in [
            [entry for each in entries[:count] for entry in each]
            for count in (confirmed, confirmed + 1)
        ]
        assert total == last + len(added)
        last = total


@kills(50)
def test_during_replans(store, haulboard, kills, cut_writes):
    chance = random.Random(2)
    for _ in range(kills):
        before = sound(store)["revisions"]
        confirmed, cut = kill_during([["replan"]] * 5, store, chance, within=1.5)
        cut_writes.append(cut)
        assert sound(store)["revisions"] - before in (confirmed, confirmed + 1)
    assert json.loads(haulboard("status", "--json")[1])["board"]


@kills(50)
def test_during_imports(store, tmp_path, kills, cut_writes):
    chance, count, rows = random.Random(3), 3000, ["truck,landing,departed,arrived"]
    for number in range(count):
        left = datetime(2026, 4, 1, 6) + timedelta(hours=3 * (number // 4))
        rows.append(f"T{[1, 2, 3, 12][number % 4]},L1,{left},{left + timedelta(hours=2)}")
    (table := tmp_path / "trips.csv").write_text("\n".join(rows))
    for kill in range(kills):
        copy = shutil.copy(store, tmp_path / f"{kill}.db")
        confirmed, cut = kill_during([["import", table, "--db", copy]], copy, chance, within=0.3)
        cut_writes.append(cut)
        assert sound(copy)["imported_trips"] in ([count] if confirmed else [0, count])


@kills(100)
def test_during_migrations(office, store, tmp_path, kills, cut_writes):
    chance, release = random.Random(4), tmp_path / "next"
    office.radio("depart T1 L1")
    before = sound(store)
    for kill in range(kills):
        copy = shutil.copy(store, tmp_path / f"{kill}.db")
        command = [["log", "--db", copy]]
        _, cut = kill_during(command, copy, chance, within=0.1, next_release=release)
        cut_writes.append(cut)
        backups = list(tmp_path.glob(f"{copy.name}.*.backup"))
        assert all(sound(backup) == before for backup in backups)
        with pytest.MonkeyPatch.context() as patch:
            pretend(patch, release)
            with closing(open_as_it_is(copy)) as found:
                assert backups or (found.format != "haulboard_next" and not cut)
            open_store(copy).close()
            assert sound(copy) == before


@pytest.mark.office
def test_a_store_appears_whole_or_not_at_all(tmp_path):
    chance, outcomes = random.Random(5), set()
    for kill in range(30):
        path = tmp_path / f"{kill}.db"
        kill_during([["init", EXAMPLES / "usual.toml", "--db", path]], path, chance, within=0.2)
        outcomes.add(path.exists() and sound(path)["yards"])
    assert outcomes == {False, 1}
