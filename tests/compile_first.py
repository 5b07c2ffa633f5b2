"""Has numba compile the planner once, so that pytest's workers don't each do it."""

from dataclasses import replace

from haulboard.engine.planning.planner import plan_day
from haulboard.engine.planning.task import Task
from tests.duty_yards import MONDAY, paper_yard

if __name__ == "__main__":
    plan_day(replace(Task.whole_day(paper_yard(), MONDAY), standalone=False))
