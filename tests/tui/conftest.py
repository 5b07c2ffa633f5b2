import pytest

from haulboard.engine.planning.planner import plan_day


class _InThisProcess:
    def __init__(self, eager=True):
        pass

    def solve(self, task, seconds=None, progress=None):
        return plan_day(task, lambda news: None)


@pytest.fixture(autouse=True)
def quick_first_plans(monkeypatch):
    """The real planner, without a process's start-up. The board's own re-plans still get one."""
    monkeypatch.setattr("haulboard.desk.replanning.Solver", _InThisProcess)
