import pytest

from tests.office import SolverInThisProcess


@pytest.fixture(autouse=True)
def quick_plans(monkeypatch):
    monkeypatch.setattr("haulboard.desk.planning.replanning.Solver", SolverInThisProcess)
