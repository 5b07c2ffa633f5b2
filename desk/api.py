"""The Python API. These names, and the attributes that docs/commands.md lists, are public."""

import datetime

from haulboard.desk.clock import office_clock
from haulboard.desk.files import load_yard
from haulboard.desk.planning.solver import Solver
from haulboard.engine.model.plan import Plan, Trip
from haulboard.engine.model.workday import day_of
from haulboard.engine.model.yard import Yard
from haulboard.engine.planning.task import Task
from haulboard.engine.refusal import Refusal

__all__ = ["Plan", "Refusal", "Trip", "Yard", "load_yard", "plan"]


def plan(
    yard: Yard,
    date: datetime.date | None = None,
    *,
    seconds: float | None = None,
    exact: bool = False,
) -> Plan:
    """One working day's plan, as `haulboard plan` makes it. The default is today."""
    date = date or day_of(yard, office_clock(yard.zone)()).date
    return Solver().solve(Task.whole_day(yard, date, exact=exact), seconds)
