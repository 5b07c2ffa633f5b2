import pytest

from tests.office import SolverInThisProcess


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
