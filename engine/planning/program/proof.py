"""Goal by goal: how good a plan provably is, with branch and bound where that is worth it."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from haulboard.engine.planning.arrays import Floats
from haulboard.engine.planning.parameters import PRICING, PROOF, SEARCH, WEIGHTS
from haulboard.engine.planning.program.layout import MINIMUMS, Goal
from haulboard.engine.planning.program.search import Search, too_many_trucks

_NAMES = {
    Goal.SHORTFALL: "shortfall",
    Goal.TONNES: "tonnes missing",
    Goal.DAILY: "loads missing from the days' orders",
    Goal.WEEKLY: "loads missing from the week's orders",
    Goal.ARRIVALS: "arrivals missing",
    Goal.NEXT_WEEK: "loads missing from next week's orders",
    Goal.LOSS: "profit",
    Goal.TRUCKS: "trucks",
}
# Figures this close are the same.
_SAME = 1e-4


def _common_step(costs: Floats) -> float:
    """The amount by which two sums of these can least differ, or 0 if that is unknown."""
    parts = np.unique(np.abs(costs[np.isfinite(costs)])) / _SAME
    if parts.max(initial=0) > 1e15 or np.abs(parts - parts.round()).max(initial=0) > _SAME:
        return 0
    return math.gcd(*(round(part) for part in parts.tolist())) * _SAME


def _lifted(floor: float, step: float) -> float:
    """A floor raised to the next figure that a plan can have, less the solver's rounding."""
    if not step or math.isinf(floor):
        return floor
    return math.ceil((floor - 1e-7 * abs(floor)) / step - _SAME) * step


class Proof:
    """`progress` is given for a search that goes on to the end, and gets a line now and then.

    `net` gives the best plan's figure for the day, in which those lines are put.
    """

    def __init__(
        self,
        search: Search,
        net: Callable[[], float],
        *,
        may_branch: bool,
        progress: Callable[[str], None] | None = None,
    ) -> None:
        self.search, self.master, self._net = search, search.master, net
        self._may_branch, self._progress = may_branch, progress
        self.proven = True
        # The least that LOSS can be in any plan that meets the minimums as well.
        self.least_loss = -math.inf
        self._held: dict[Goal, float] = {}
        self._began = time.monotonic()

    @property
    def gap(self) -> float:
        """The most by which another plan could net more."""
        return max(0.0, float(self.search.best.goals[Goal.LOSS]) - self.least_loss)

    def run(self, bounded: Callable[[], None] = lambda: None) -> None:
        """`bounded` is called whenever the gap has narrowed."""
        order = *MINIMUMS, Goal.LOSS, Goal.TRUCKS
        if not self._may_branch:
            # The plan stays as it is, and the other goals matter only if its profit is the best.
            order = Goal.LOSS, *MINIMUMS, Goal.TRUCKS
        for goal in order:
            self._held = {each: self.search.best.goals[each] for each in Goal if each < goal}
            if goal is Goal.LOSS:
                self.least_loss = self._floor(goal)
                bounded()
                self.least_loss = self._close(goal, self.least_loss)
                bounded()
            elif self.search.best.goals[goal] > _SAME and (self.proven or self._could_branch):
                self._close(goal, self._floor(goal))
        self._held[Goal.TRUCKS] = self.search.best.goals[Goal.TRUCKS]
        if self._progress and self.master.block.costs[Goal.UPSET].any():
            self._branch(Goal.UPSET, PROOF.nodes)
        if self._progress and not self.proven:
            self._progress("No proof is in reach for this yard. The bounds above still hold.")

    @property
    def _could_branch(self) -> bool:
        is_in_reach = self._progress or self.master.is_small or self.master.is_of_middle_size
        return bool(self._may_branch and is_in_reach)

    def _unit(self, goal: Goal) -> float:
        return self.master.today.load_value if goal in (Goal.LOSS, Goal.UPSET) else 1

    def _step(self, goal: Goal) -> float:
        master, routes = self.master, self.master.today.routes
        is_fractional = any(source.rows is not master.today for source in master.sources)
        if goal is Goal.TRUCKS:
            return 1
        if goal is Goal.TONNES or is_fractional or master.today.quotas.has_fractions:
            return 0
        costs = master.block.costs[goal]
        if goal is Goal.LOSS:
            # Of the columns that it has yet to find, too.
            margins = routes.revenue[:, None] - routes.cost[:, :, routes.road]
            costs = np.concatenate([costs, margins.ravel(), routes.cost_home.ravel()])
        return _common_step(costs)

    def _floor(self, goal: Goal) -> float:
        """By the relaxation, in which the minimums before this goal are held."""
        master, best = self.master, self.search.best
        weights = np.zeros(len(Goal))
        weights[goal] = 1 / self._unit(goal)
        if goal is Goal.TRUCKS:
            # Profit is held by its price, since a row would hide it from the search for columns.
            weights[Goal.LOSS] = 1 / self._unit(Goal.LOSS) / WEIGHTS.truck
        scale = WEIGHTS.truck if goal is Goal.TRUCKS else 1
        master.add([*best.today, *best.later])
        master.hold_minimums(np.array([self._held.get(each, np.inf) for each in MINIMUMS]))
        floor = self._least_cost(weights * scale) / scale
        master.hold_minimums(np.inf)
        if goal is Goal.TRUCKS:
            floor -= weights[Goal.LOSS] * best.goals[Goal.LOSS]
        return _lifted(floor * self._unit(goal), self._step(goal))

    def _least_cost(self, weights: Floats) -> float:
        """The relaxation's, less all that the columns which it lacks could gain."""
        master, deepest = self.master, len(PRICING.labels) - 1
        work = PROOF.on_paper if self._may_branch else PROOF.on_the_board
        ends = master.work + work * (SEARCH.extra_effort if self._progress else 1)
        master.weigh(weights)
        master.settle()
        if master.work + PROOF.least_rounds * master.round_of_pricing > ends:
            return -math.inf
        master.is_open_ended = not all(source.is_listable for source in master.sources)
        point = master.improve(
            work=ends - master.work, depth=deepest, for_bound=True, is_rough=True
        )
        floor = -math.inf
        if point:
            depth = deepest if master.work + master.round_of_pricing < ends else 0
            market = replace(master.market(point), depth=depth, is_loose=True)
            floor = point.cost - master.price(market)[1]
        master.is_open_ended = False
        master.drop(np.array([bool(a and not a.source.is_real(a)) for a in master.columns], bool))
        return floor

    def _is_met(self, goal: Goal, floor: float) -> bool:
        return bool(self.search.best.goals[goal] <= floor + _SAME * max(1, self._unit(goal) / 100))

    def _is_worth_branching(self, goal: Goal, floor: float) -> bool:
        master, best = self.master, self.search.best.goals[goal]
        is_wide = goal in MINIMUMS
        if goal is Goal.TRUCKS:
            is_wide = floor > 0 and too_many_trucks(best, floor)
        elif goal is Goal.LOSS:
            is_wide = best - floor > PROOF.wide_gap * abs(floor)
        is_small = master.is_small or (is_wide and master.is_of_middle_size)
        return self._may_branch and is_small

    def _close(self, goal: Goal, floor: float) -> float:
        """Close the gap on one goal if that is called for, and return the best floor known."""
        if not self._is_met(goal, floor) and (
            self._progress or self._is_worth_branching(goal, floor)
        ):
            self._tell(goal, floor)
            is_all = self.master.every_column(PROOF.most_columns if self._progress else 0)
            # Among only some of the columns, it can find a better plan but prove nothing.
            found = self._branch(goal, None if self._progress and is_all else PROOF.nodes)
            floor = max(floor, found) if is_all else floor
        self._tell(goal, floor)
        self.proven = self.proven and self._is_met(goal, floor)
        return floor

    def _tell(self, goal: Goal, floor: float) -> None:
        if self._progress is None or goal not in _NAMES:
            return
        best, is_met = float(self.search.best.goals[goal]), self._is_met(goal, floor)
        if goal is Goal.LOSS:
            best, floor = self._net(), self._net() + best - floor
        else:
            at_work = len(self.master.today.situation.at_work) * (goal is Goal.TRUCKS)
            best, floor = at_work + best, at_work + max(0, floor)
        units = self.master.today.situation.yard.units
        if goal is Goal.TONNES:
            best, floor = units.weight.shown(best), units.weight.shown(floor)
        verdict = "proven" if is_met else f"the bound is {round(floor, 2):,.10g}"
        seconds = time.monotonic() - self._began
        name = units.worded(_NAMES[goal])
        self._progress(f"{seconds:5.1f} s  {name} {round(best, 2):,.10g}, {verdict}")

    def _branch(self, goal: Goal, nodes: int | None) -> float:
        search, master, unit, step = self.search, self.master, self._unit(goal), self._step(goal)
        master.weigh(search.weights)
        master.settle(master.values_of(search.best.today))
        master.add(search.best.later)
        master.is_closed = True
        start, before, told = master.solve(), search.best.goals[goal], time.monotonic()
        master.settle()

        def risen(floor: float) -> None:
            nonlocal told
            if time.monotonic() - told > PROOF.seconds_between_reports and math.isfinite(floor):
                told = time.monotonic()
                self._tell(goal, _lifted(floor * unit, step))

        def found(values: Floats) -> None:
            search.offer(values)

        is_rough = nodes and goal is Goal.LOSS and master.whole.sum() > PROOF.small
        branched = master.as_one_program(master.block.costs[goal] / unit, self._held).branch(
            master.whole,
            start.values if start else None,
            nodes=nodes,
            gaps=(PROOF.wide_gap / 2 if is_rough else 0, 0.99 * step / unit),
            found=found if self._progress else None,
            risen=risen if self._progress else None,
        )
        if branched.values is not None:
            whole = np.flatnonzero(master.whole & (branched.values > 0.5))
            search.start_from({master.columns[at]: round(branched.values[at]) for at in whole})  # type: ignore[misc]
        if goal in MINIMUMS and search.best.goals[goal] < before:
            # That search paid no heed to profit.
            search.run(SEARCH.proposal)
        if branched.is_best:
            return float(search.best.goals[goal])
        return _lifted(branched.floor * unit, step)
