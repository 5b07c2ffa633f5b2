"""The morning plan and every re-plan."""

from collections.abc import Callable

from haulboard.engine.plan import Plan
from haulboard.engine.planning.task import Task


def plan_day(task: Task, tell: Callable[[Plan | str], None] | None = None) -> Plan:
    return task.rough_plan()
