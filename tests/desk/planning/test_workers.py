import os

import pytest

from haulboard.desk.planning.workers import on_every_core
from haulboard.engine.refusal import Refusal


def test_results_come_in_the_order_of_the_jobs():
    ticks = []
    assert on_every_core(pow, [(2, 3), (3, 2), (1, 9)], lambda: ticks.append(1)) == [8, 9, 1]
    assert len(ticks) == 3


def test_a_dead_worker_is_reported():
    with pytest.raises(Refusal, match="process died"):
        on_every_core(os._exit, [(9,)], lambda: None)
