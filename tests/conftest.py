import gc
import os
import time
from collections import Counter

import pytest

from tests.office import Office, SolverInThisProcess, small_yard


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    seen = Counter()
    for item in items:
        if quick := item.get_closest_marker("quick_cases"):
            seen[item.function] += 1
            if seen[item.function] > quick.args[0]:
                item.add_marker("slow")


def pytest_collection_finish():
    """Else each full collection of garbage goes through all that the tests have imported."""
    gc.freeze()


@pytest.fixture(autouse=True)
def quick_plans(monkeypatch):
    """The `replan` command and the tests of the solver still start its real process."""
    monkeypatch.setattr("haulboard.desk.planning.replanning.Solver", SolverInThisProcess)


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    """No test sees the real user's store, log file, clock setting or gateways."""
    for name in [name for name in os.environ if name.startswith("HAULBOARD_")]:
        if not name.startswith("HAULBOARD_TEST_"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("HAULBOARD_DB", str(tmp_path / "yard.db"))
    monkeypatch.setenv("HAULBOARD_LOG", str(tmp_path / "errors.log"))


@pytest.fixture
def open_office(tmp_path):
    """Call it with a yard, and perhaps a time, for a store with its first plan."""
    opened = []

    def open_one(yard, at="2027-01-11T05:00"):
        opened.append(Office(tmp_path / f"yard{len(opened) or ''}.db", yard, at))
        return opened[-1]

    yield open_one
    for each in opened:
        each.desk.close()


@pytest.fixture
def office(open_office):
    """The small yard at 05:00 on Monday 11 January 2027, planned."""
    return open_office(small_yard())


@pytest.fixture
def haulboard(capsys, monkeypatch):
    """Run a command in this process, and return (exit code, output, errors)."""
    from haulboard.cli.main import run

    def command(*arguments, now=None):
        if now:
            monkeypatch.setenv("HAULBOARD_NOW", now)
        # As in a new process, the clock starts with the command.
        monkeypatch.setattr("haulboard.desk.clock._STARTED", time.monotonic())
        code = run([str(each) for each in arguments])
        return (code, *capsys.readouterr())

    return command
