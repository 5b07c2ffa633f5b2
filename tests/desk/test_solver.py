import signal
import threading
from dataclasses import replace
from datetime import date

import pytest

from haulboard.desk.board.as_json import plan_json
from haulboard.desk.planning.solver import Solver
from haulboard.engine.planning.task import Task
from tests.checker import faults
from tests.office import small_document, small_yard

MONDAY = date(2027, 1, 11)


@pytest.mark.parametrize(
    ("sent", "words"), [(signal.SIGKILL, "stopped unexpectedly"), (signal.SIGSTOP, "limit of 0.5")]
)
def test_a_plan_stands_when_the_solver_dies_or_stalls(sent, words):
    solver = Solver()
    solver.process.send_signal(sent)
    plan = solver.solve(
        Task.whole_day(small_yard(), MONDAY), 0.5 if sent == signal.SIGSTOP else None
    )
    assert words in plan.interrupted
    assert plan.loads > 0
    assert not plan.proven
    assert faults(small_document(), plan_json(small_yard(), plan), MONDAY) == []
    assert solver.process.poll() is not None


def test_the_board_says_so_and_the_next_replan_recovers(office):
    solver = Solver()
    solver.process.kill()
    office.replan(solver=solver)
    assert (
        office.board().alerts[0] == "This is the best plan so far: the solver stopped unexpectedly."
    )
    assert office.replan(solver=Solver()).plan.interrupted is None


def test_an_abandoned_replan_publishes_nothing(office):
    solver = Solver()
    threading.Timer(0.01, solver.stop).start()
    assert office.replan(solver=solver, abandoned=lambda: True) is None
    assert office.board().revision.number == 1


@pytest.mark.parametrize(
    ("fault", "said"),
    [("raise ImportError('no such wheel')", "no such wheel"), ("import os; os.abort()", "Aborted")],
)
def test_the_solvers_own_error_reaches_the_log(tmp_path, monkeypatch, fault, said):
    (tmp_path / "highspy.py").write_text(fault)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    solver = Solver()
    solver.process.wait()
    plan = solver.solve(Task.whole_day(small_yard(), date(2027, 1, 11)))
    assert plan.trips and plan.interrupted
    assert said in (tmp_path / "errors.log").read_text()


@pytest.mark.slow
def test_a_long_compile_is_not_taken_for_a_stall(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr("haulboard.desk.planning.solver.STALLED_SECONDS", 10)
    plan = Solver().solve(replace(Task.whole_day(small_yard(), MONDAY), standalone=False))
    assert plan.interrupted is None
    assert list(tmp_path.rglob("*.nbc"))
