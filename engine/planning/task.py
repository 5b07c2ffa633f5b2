"""What the planner is asked to do, and the answer that needs no solver."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date, datetime

from haulboard.engine.board.figures import as_plan
from haulboard.engine.board.situation import Run
from haulboard.engine.board.standing import Published, Standing, stand
from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.limits import MOST_TRUCKS
from haulboard.engine.model.plan import Plan
from haulboard.engine.model.workday import work_day
from haulboard.engine.model.yard import Yard
from haulboard.engine.planning.solving.greedy import fill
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
    # Given stock and orders, the week is planned first, and gives the day its `yard` and `day`.
    wood: Wood | None = None
    # False when the day has kept to `published`, which then stays if it can.
    new_facts: bool = True
    # A day on its own, from a file: overnight it repeats, and it gets the paper's ceiling.
    standalone: bool = False
    # By the paper's own method, which knows no fleet.
    by_network: bool = False
    # Go on to a proof.
    exact: bool = False
    # Work out the bound and the bottleneck. The trips are the same without them.
    explain: bool = True

    @classmethod
    def whole_day(
        cls, yard: Yard, day: date, *, exact: bool = False, by_network: bool = False
    ) -> "Task":
        today = work_day(yard, day)
        return cls(
            yard=yard,
            day=DaySoFar(today),
            now=today.start,
            standalone=True,
            by_network=by_network,
            exact=exact,
        )

    def standing(self) -> Standing:
        """A yard with no trucks is lent as many as it could use."""
        yard = self.yard
        if not yard.trucks:
            loads = sum(landing.max_loads or 0 for landing in yard.landings)
            yard = yard.with_numbered_trucks(min(MOST_TRUCKS, 2 * loads + 1))
        repeating = self.standalone and yard.overnight
        return stand(
            yard, self.day, self.now.replace(second=0), self.published, repeating=repeating
        )

    def plan_of(self, standing: Standing, runs: list[Run]) -> Plan:
        plan = as_plan(standing.situation, runs)
        return plan if self.yard.trucks else replace(plan, idle={})

    def rough_plan(self, has_time: Callable[[], bool] = lambda: True) -> Plan:
        """The standing board, with whatever trips fit after it, for as long as there is time."""
        standing = self.standing()
        return self.plan_of(standing, fill(standing.situation, standing.runs, has_time))
