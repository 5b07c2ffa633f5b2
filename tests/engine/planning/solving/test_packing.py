import numpy as np

from haulboard.engine.planning.network.program import ProgramBuilder
from haulboard.engine.planning.solving.packing import Packing


def packing():
    """Loads of 30, 35 and 40 tonnes from a landing that has 72, and a row that trips can empty."""
    build = ProgramBuilder()
    columns = build.columns([2, 2, 2], choice=True)
    build.enter(build.rows(-np.inf, 72), columns, [30, 35, 40])
    build.enter(build.rows(0, 0), columns, [1, 1, -1])
    return Packing(build.build())


def test_a_trip_is_rounded_up_only_if_those_before_it_leave_room():
    raised = packing().rounded_up(np.zeros(3), np.full(3, 0.6), np.array([2, 1, 0]))
    assert raised.tolist() == [1, 0, 1]


def test_loads_too_heavy_for_what_is_left_are_ruled_out():
    assert packing().capped(np.array([0.0, 0, 1]), np.full(3, 2.0)).tolist() == [1, 0, 1]
