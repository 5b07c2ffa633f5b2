"""Planning by whole truck-days, for a yard whose drivers have limited hours or start from home."""

from dataclasses import replace
from typing import TYPE_CHECKING

from haulboard.engine.board.figures import settled_profit
from haulboard.engine.board.situation import Run
from haulboard.engine.board.standing import Standing
from haulboard.engine.model.plan import Plan
from haulboard.engine.planning.explaining.bottleneck import named, nothing_pays
from haulboard.engine.planning.task import Task, Tell

if TYPE_CHECKING:
    from haulboard.engine.planning.truck_days.planner import TruckDays


class TruckDayPlanner:
    """It answers as `NetworkPlanner` does, but plans no queue of its own in any yard."""

    def __init__(
        self, task: Task, standing: Standing, keep: dict[Run, float], tell: Tell | None
    ) -> None:
        self.task, self.standing, self.keep, self.tell = task, standing, keep, tell
        self._days: TruckDays | None = None

    def _solve(self, keep: dict[Run, float], spread: float = 0) -> "TruckDays":
        # Only these yards need numba for a plan on paper.
        from haulboard.engine.planning.truck_days.planner import plan_truck_days

        def found(days: "TruckDays") -> None:
            if self.tell and not self.keep:
                self.tell(self._with_breaks(self.task.plan_of(self.standing, days.runs), days))

        strict = self.standing.situation.as_strict(self.keep)
        # A bound holds only for a search on paper. A priced yard takes just the bottleneck.
        with_bound = self.task.explain and (not spread or self.standing.situation.priced)
        days = plan_truck_days(strict, keep, spread=spread, with_bound=with_bound, found=found)
        self._days = days if with_bound else None
        return days

    def proposal(self) -> list[Run]:
        return self._solve(self.keep, self.task.yard.spread).runs

    def best(self) -> list[Run]:
        return self._solve({}).runs

    def _with_breaks(self, plan: Plan, days: "TruckDays") -> Plan:
        """In a repeating day a driver's day may wrap past midnight, which only the search knows."""
        return replace(plan, breaks=days.breaks) if self.standing.situation.repeating else plan

    def explained(self, plan: Plan, runs: list[Run]) -> Plan:
        situation, days = self.standing.situation, self._days or self._solve(self.keep)
        limit = named(*days.bottleneck) if days.bottleneck else nothing_pays(situation)
        plan = replace(self._with_breaks(plan, days), bottleneck=limit)
        if situation.priced:
            # A plan with queues could earn more than any that the search looked at.
            return plan
        best = self.task.plan_of(self.standing, days.runs)
        is_as_good = (plan.profit, plan.trucks, plan.shortfall) == (
            best.profit,
            best.trucks,
            best.shortfall,
        )
        bound = min(plan.bound, round(settled_profit(situation) + days.bound, 2))
        return replace(plan, bound=max(plan.net, bound), proven=days.proven and is_as_good)
