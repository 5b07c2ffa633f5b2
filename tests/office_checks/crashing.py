"""Commands killed at a random moment. They are forked ready-loaded, to be caught at work."""

import multiprocessing
import os
import time

import pytest

from haulboard.cli.main import COMMANDS, run
from tests.db.next_release import pretend

_forks = multiprocessing.get_context("forkserver")
_forks.set_forkserver_preload(
    [
        *{f"haulboard.cli.{target.split(':')[0]}" for target in COMMANDS.values()},
        *("alembic.command", "alembic.config", "pytest", "sqlalchemy.dialects.sqlite"),
        *("haulboard.desk.planning.replanning", "haulboard.desk.reports.recording"),
    ]
)


def _work(commands, environment, next_release, parent):
    os.environ.update(environment)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    if next_release:
        pretend(pytest.MonkeyPatch(), next_release)
    parent.send("ready")
    for command in commands:
        parent.send(run([str(word) for word in command]))


def _journal_stamp(store):
    try:
        return store.with_name(f"{store.name}-journal").stat().st_mtime_ns
    except FileNotFoundError:
        return None


def kill_during(commands, store, chance, *, within, next_release=None):
    """Run commands until `kill -9` comes. Return how many were confirmed, and if it cut a write.

    Half the kills come at any time `within` so many seconds. Writes are brief, so the other
    half wait from then on for one to begin.
    """
    # An earlier kill may have left a journal that was only begun, which SQLite lets lie.
    idle = (None, _journal_stamp(store))
    ours, theirs = _forks.Pipe(duplex=False)
    environment = {key: value for key, value in os.environ.items() if key.startswith("HAULBOARD")}
    process = _forks.Process(target=_work, args=(commands, environment, next_release, theirs))
    process.start()
    theirs.close()
    try:
        assert ours.recv() == "ready"
        aimed = chance.random() < 0.5
        time.sleep(chance.uniform(0, within / 4 if aimed else within))
        while aimed and _journal_stamp(store) in idle and process.is_alive():
            time.sleep(0.0002)
        time.sleep(chance.choice([0, 0.001, 0.01]) * chance.random())
    finally:
        process.kill()
        process.join()
    codes = []
    with ours, pytest.raises(EOFError):
        while True:
            codes.append(ours.recv())
    assert not any(codes)
    return len(codes), _journal_stamp(store) not in idle
