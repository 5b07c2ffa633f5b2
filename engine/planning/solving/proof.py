"""Goal by goal: how good the plan provably is, with branch and bound where that is worth it."""

import math
import time
from collections.abc import Callable

import highspy
import numpy as np

from haulboard.engine.board.figures import settled_profit
from haulboard.engine.planning.network.program import MINIMUMS, Floats, Goal
from haulboard.engine.planning.solving.relaxation import Relaxation, check
from haulboard.engine.planning.solving.search import Search, too_many_trucks

# By default, branch and bound runs to a node limit on programs this small if anything is open,
# and on those of middle size if the plan may be more than this share short of the best.
_SMALL, _MIDDLE, _WIDE_GAP, _NODES = 300, 2500, 0.0045, 200
_NAMES = {
    Goal.SHORTFALL: "shortfall",
    Goal.TONNES: "tonnes missing",
    Goal.ARRIVALS: "arrivals missing",
    Goal.LOSS: "profit",
    Goal.TRUCKS: "trucks",
    Goal.CHANGES: "changes",
}


def _step(cost: Floats, whole: bool) -> float:
    """The amount by which two plans' figures can least differ, or 0 if that is unknown."""
    parts = np.unique(np.abs(cost)) * 10_000
    if not whole or parts.max() > 1e15 or np.abs(parts - parts.round()).max() > 1e-4:
        return 0
    return math.gcd(*(round(part) for part in parts.tolist())) / 10_000


def _lifted(floor: float, step: float) -> float:
    """A floor raised to the next figure that a plan can have, less the solver's rounding."""
    slack = 1e-8 * abs(floor)
    return math.ceil((floor - slack) / step - 1e-5) * step if step else floor


class Proof:
    """`progress` is given for a search that goes on to the end, and gets a line now and then."""

    def __init__(
        self, search: Search, *, may_branch: bool, progress: Callable[[str], None] | None = None
    ) -> None:
        self.search, self.progress = search, progress
        self.may_branch = may_branch and (bool(progress) or len(search.program.choices) <= _MIDDLE)
        self.proven = True
        # The least that today's LOSS can be in any plan that meets the minimums as well.
        self.least_loss = -math.inf
        self._held: dict[Goal, float] = {}
        self._began = time.monotonic()

    def run(self, bounded: Callable[[], None]) -> None:
        """`bounded` is called whenever `least_loss` has risen."""
        search, relaxation = self.search, self.search.relaxation
        relaxation.unbound()
        for goal in (*MINIMUMS, Goal.LOSS, Goal.TRUCKS):
            cost = search.program.costs[goal]
            if goal is Goal.LOSS:
                today = search.network.todays_loss()
                self.least_loss = self._floor(today, goal)
                bounded()
                one_day = np.array_equal(today, cost)
                floor = self._close(goal, self.least_loss if one_day else self._floor(cost, goal))
                if one_day:
                    self.least_loss = floor
                    bounded()
            elif search.best.goals[goal] > 1e-6 and (self.proven or self.may_branch):
                self._close(goal, self._floor(cost, goal))
            self._held[goal] = search.best.goals[goal]
            relaxation.hold(goal, self._held[goal])
        if self.progress and search.program.costs[Goal.CHANGES].any():
            self._branch(Goal.CHANGES, _NODES)
        relaxation.release()

    def _unit(self, goal: Goal) -> float:
        return self.search.network.situation.load_value if goal in (Goal.LOSS, Goal.CHANGES) else 1

    def _floor(self, cost: Floats, goal: Goal) -> float:
        if not cost.any():
            return 0
        relaxation = self.search.relaxation
        relaxation.minimise(cost / self._unit(goal))
        values = relaxation.solve(afresh=True)
        if values is None:
            return -math.inf
        return _lifted(float(cost @ values), _step(cost, goal is not Goal.TONNES))

    def _is_met(self, goal: Goal, floor: float) -> bool:
        return bool(self.search.best.goals[goal] <= floor + 1e-4)

    def _worth_branching(self, goal: Goal, floor: float) -> bool:
        size, best = len(self.search.program.choices), self.search.best.goals[goal]
        wide = (
            too_many_trucks(best, floor) if goal is Goal.TRUCKS and floor > 0 else goal in MINIMUMS
        )
        wide = wide or (goal is Goal.LOSS and best - floor > _WIDE_GAP * abs(floor))
        return self.may_branch and (wide or size <= _SMALL)

    def _close(self, goal: Goal, floor: float) -> float:
        """Close the gap on one goal if that is called for, and return the best floor known."""
        if not self._is_met(goal, floor) and (self.progress or self._worth_branching(goal, floor)):
            self._tell(goal, self.search.best.goals[goal], floor)
            floor = max(floor, self._branch(goal, None if self.progress else _NODES))
        self._tell(goal, self.search.best.goals[goal], floor)
        self.proven = self.proven and self._is_met(goal, floor)
        return floor

    def _tell(self, goal: Goal, best: float, floor: float) -> None:
        if self.progress is None or goal is Goal.CHANGES:
            return
        if goal is Goal.LOSS:
            settled = settled_profit(self.search.network.situation)
            best, floor = settled - best, settled - floor
        verdict = "proven" if abs(best - floor) < 1e-3 else f"the bound is {floor:,.10g}"
        seconds = time.monotonic() - self._began
        self.progress(f"{seconds:5.1f} s  {_NAMES[goal]} {best:,.10g}, {verdict}")

    def _branch(self, goal: Goal, nodes: int | None) -> float:
        search, unit = self.search, self._unit(goal)
        cost = search.program.costs[goal]
        tree = Relaxation(search.program, whole=True)
        highs, step = tree.highs, _step(cost, goal is not Goal.TONNES)
        tree.minimise(cost / unit)
        for held, most in self._held.items():
            tree.hold(held, most)
        is_small = len(search.program.choices) <= _SMALL
        near_enough = _WIDE_GAP / 2 if nodes and goal is Goal.LOSS and not is_small else 0.0
        check(highs.setOptionValue("mip_rel_gap", near_enough))
        check(highs.setOptionValue("mip_abs_gap", max(1e-7, 0.99 * step / unit)))
        if nodes:
            check(highs.setOptionValue("mip_max_nodes", nodes))
        check(highs.setSolution(len(cost), tree.columns, search.best.values))
        if self.progress:
            self._follow(highs, goal, step)
        check(highs.run())
        info = highs.getInfo()
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            before = search.best.goals[goal]
            search.start_from(np.array(highs.getSolution().col_value))
            if goal in MINIMUMS and search.best.goals[goal] < before:
                # That search paid no heed to profit.
                search.relaxation.hold(goal, search.best.goals[goal])
                search.run(5)
                search.relaxation.unbound()
            if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal and not near_enough:
                return float(
                    min(search.best.goals[goal], info.objective_function_value * unit + 1e-4)
                )
        floor = info.mip_dual_bound * unit
        return _lifted(floor, step) if math.isfinite(floor) else -math.inf

    def _follow(self, highs: highspy.Highs, goal: Goal, step: float) -> None:
        """Pass on each better plan as it is found, and report every two seconds."""
        told = time.monotonic()

        def report(event: highspy.HighsCallbackEvent) -> None:
            nonlocal told
            floor = event.data_out.mip_dual_bound * self._unit(goal)
            if time.monotonic() - told > 2 and math.isfinite(floor):
                told = time.monotonic()
                self._tell(goal, self.search.best.goals[goal], _lifted(floor, step))

        def keep(event: highspy.HighsCallbackEvent) -> None:
            self.search.offer(np.array(event.data_out.mip_solution))

        highs.cbMipInterrupt.subscribe(report)
        highs.cbMipImprovingSolution.subscribe(keep)
