import pytest

from tests.office import SolverInThisProcess


@pytest.fixture(autouse=True)
def quick_plans(monkeypatch):
    monkeypatch.setattr("haulboard.desk.replanning.Solver", SolverInThisProcess)
