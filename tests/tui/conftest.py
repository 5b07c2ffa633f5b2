import pytest

from tests.office import SolverInThisProcess


@pytest.fixture(autouse=True)
def quick_first_plans(monkeypatch):
    """The board's own re-plans still get a process."""
    monkeypatch.setattr("haulboard.desk.planning.replanning.Solver", SolverInThisProcess)
