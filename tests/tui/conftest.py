import pytest

from tests.office import SolverInThisProcess


@pytest.fixture(autouse=True)
def quick_first_plans(monkeypatch):
    """The board's own re-plans still get a process."""
    monkeypatch.setattr("haulboard.desk.planning.replanning.Solver", SolverInThisProcess)


class StoppableSolver(SolverInThisProcess):
    def stop(self):
        pass


@pytest.fixture
def quick_replans(monkeypatch):
    """For a test that is not about the solver's process."""
    monkeypatch.setattr("haulboard.tui.replanner.Solver", StoppableSolver)


@pytest.fixture
def no_replans(monkeypatch):
    monkeypatch.setattr("haulboard.tui.replanner.Replanner.consider", lambda *_, **__: False)
