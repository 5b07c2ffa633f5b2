"""What the planner is asked to do, and the answer that needs no solver."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime

from haulboard.engine.board.figures import as_plan
from haulboard.engine.board.reasons import Causes
from haulboard.engine.board.situation import Run
from haulboard.engine.board.standing import Published, Standing, stand
from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.limits import MOST_TRUCKS
from haulboard.engine.model.calendar import is_working_day
from haulboard.engine.model.plan import Plan
from haulboard.engine.model.week_plan import WeekPlan
from haulboard.engine.model.workday import work_day
from haulboard.engine.model.yard import Yard
from haulboard.engine.planning.greedy import fill
from haulboard.engine.stock.ledger import Ledger
from haulboard.engine.stock.wood import Wood

# It is given each better plan on the way, and lines of progress in an exact search.
Tell = Callable[[Plan | str], None]


@dataclass(frozen=True, kw_only=True)
class Task:
    """A yard, the day so far and the time, with the board that stands."""

    yard: Yard
    day: DaySoFar
    now: datetime
    published: Published | None = None
    # The stock and the orders as the day started. With none, they are as the file gives them.
    ledger: Ledger | None = None
    # The trucks that have missed a departure, each with its time.
    not_gone: Mapping[str, datetime] = field(default_factory=dict)
    # False when the day has kept to `published`, which then stays if it can.
    new_facts: bool = True
    # A day on its own, from a file: overnight it repeats, and it gets the paper's ceiling.
    standalone: bool = False
    # By the paper's own method, which knows no fleet.
    by_paper: bool = False
    # For comparison: this day alone, with its share of what is left of each order.
    alone: bool = False
    # Go on to a proof.
    exact: bool = False
    # Work out the bound, the bottleneck and the reasons. The trips are the same without them.
    explain: bool = True

    @classmethod
    def whole_day(
        cls, yard: Yard, day: date, *, exact: bool = False, by_paper: bool = False
    ) -> "Task":
        today = work_day(yard, day)
        return cls(
            yard=yard,
            day=DaySoFar(today),
            now=today.start,
            standalone=True,
            by_paper=by_paper,
            exact=exact,
        )

    @property
    def wood(self) -> Wood:
        return replace(Wood.of(self.yard, self.day, self.ledger), alone=self.alone)

    @property
    def published_week(self) -> WeekPlan | None:
        return self.published.week_from(self.day.today.date) if self.published else None

    def standing(self) -> Standing:
        """A yard with no trucks is lent as many as it could use."""
        yard = self.yard
        if not yard.trucks:
            loads = sum(
                math.ceil(24 * each.loads_per_hour) if each.max_loads is None else each.max_loads
                for each in yard.landings
            )
            yard = yard.with_numbered_trucks(min(MOST_TRUCKS, 2 * loads + 1))
        return stand(
            replace(self.wood, yard=yard),
            self.now.replace(second=0),
            self.published,
            repeating=self.standalone and yard.overnight,
            not_gone=self.not_gone,
        )

    def plan_of(self, standing: Standing, runs: list[Run], causes: Causes | None = None) -> Plan:
        plan = as_plan(standing.situation, runs, causes)
        if not self.yard.trucks:
            return replace(plan, idle={})
        if plan.trips or plan.loads or is_working_day(self.yard, self.day.today.date):
            return plan
        return replace(plan, idle=dict.fromkeys(plan.idle, "it is not a working day"))

    def rough_plan(self, has_time: Callable[[], bool] = lambda: True) -> Plan:
        """The standing board, with whatever trips fit after it, for as long as there is time."""
        standing = self.standing()
        return self.plan_of(standing, fill(standing.situation, standing.runs, has_time))
