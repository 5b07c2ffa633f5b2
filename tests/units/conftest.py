import json
import shlex

import pytest

from haulboard.desk.files import load_yard
from tests.office import SolverInThisProcess
from tests.tui.conftest import StoppableSolver
from tests.units.tall_pines import FILE, MORNING
from tests.unplanned import UnplannedOffice


@pytest.fixture(autouse=True)
def quick_plans(monkeypatch):
    for module in ("desk.planning.replanning", "desk.week.outlook"):
        monkeypatch.setattr(f"haulboard.{module}.Solver", SolverInThisProcess)
    monkeypatch.setattr("haulboard.tui.next_week.Solver", StoppableSolver)
    monkeypatch.setattr("haulboard.tui.replanner.Replanner.consider", lambda *_, **__: False)


@pytest.fixture
def pines(tmp_path):
    """Its desk, with no plan yet."""
    desk = UnplannedOffice(tmp_path / "yard.db", load_yard(FILE), MORNING).desk
    yield desk
    desk.close()


@pytest.fixture
def ask(pines, haulboard):
    """All that a command prints, or else its JSON."""

    def run(line, code=0):
        result, output, errors = haulboard(*shlex.split(line), now=MORNING)
        assert result == code, errors
        return json.loads(output) if "--json" in line else output + errors

    return run
