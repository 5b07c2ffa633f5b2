"""A near-best plan, fast: solve the relaxation, dive to whole trips, then redo parts of the plan.

It stops on work done, never on time, so the same input gives the same plan.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from haulboard.engine.planning.network.fleet import FleetNetwork
from haulboard.engine.planning.network.program import Floats, Goal
from haulboard.engine.planning.solving.packing import Packing
from haulboard.engine.planning.solving.relaxation import Relaxation, SolverFault

_WHOLE = 1e-5
# A dive rounds up this share of the split trips at once, if that costs less than this many loads.
_BATCH, _CHEAP = 0.2, 0.1
# After this much work, that price holds for each split trip that is left, so that a dive ends.
_PATIENCE = 30
# A plan this far below the relaxation is worth several times the usual effort.
_WIDE_GAP, _EXTRA_EFFORT = 0.003, 5
_MOST_FAILURES = 12


@dataclass(frozen=True)
class Solution:
    values: Floats
    goals: Floats
    # The goals as they are compared: smaller is better.
    rank: tuple[float, ...]


def too_many_trucks(trucks: float, fewest: float) -> bool:
    return trucks > math.ceil(1.03 * math.ceil(fewest - _WHOLE))


class Search:
    """With `prices_changes`, changes count as money. Otherwise they only break the last ties."""

    def __init__(
        self, network: FleetNetwork, improved: Callable[[Solution], None], *, prices_changes: bool
    ) -> None:
        self.network, self.program, self.prices_changes = network, network.program, prices_changes
        self.relaxation, self._packing = Relaxation(self.program), Packing(self.program)
        self.improved = improved
        self._random = np.random.default_rng(1988)
        payload = max((team.payload_tonnes for team in network.situation.teams), default=0) or 1
        # In loads' margins. They steer the relaxation; plans themselves are compared goal by goal.
        money = 1 / network.situation.load_value
        self.weights = np.array([2000, 200 / payload, 15, money, 2e-3, money * prices_changes])
        self.cost: Floats = self.weights @ self.program.costs
        # When each trip leaves, and where it goes.
        _, routes, slots, columns = network.trips[::-1].T
        self._slot, self._route = np.zeros((2, len(self.cost)), int)
        self._slot[columns], self._route[columns] = slots, routes
        self.best = Solution(np.zeros(len(self.cost)), np.full(len(Goal), np.inf), (np.inf,))

    def offer(self, values: Floats) -> bool:
        """Keep a whole solution if it is the best so far."""
        values = np.where(self.program.whole, values.round(), values)
        goals = self.program.costs @ values
        rest = goals[Goal.LOSS :]
        if self.prices_changes:
            rest = np.array([self.weights[Goal.LOSS :] @ rest])
        rank = tuple(round(float(each), 4) for each in [*goals[: Goal.LOSS], *rest])
        if rank >= self.best.rank:
            return False
        self.best = Solution(values, goals, rank)
        self.improved(self.best)
        return True

    def start_from(self, chosen: Floats) -> None:
        """Offer the plan with these choices, and all that follows from them at its best."""
        lower, upper = np.zeros(len(chosen)), self.program.upper.copy()
        choices = self.program.choices
        lower[choices] = upper[choices] = chosen[choices].round()
        relaxation = Relaxation(self.program)
        relaxation.minimise(self.cost)
        relaxation.bound(lower, upper)
        if (values := relaxation.solve()) is not None:
            self.offer(values)

    def run(self, effort: float) -> None:
        """`effort` is the work to spend on improving the first dive's plan."""
        relaxation, choices = self.relaxation, self.program.choices
        relaxation.minimise(self.cost)
        relaxation.unbound()
        if (root := relaxation.solve(afresh=True)) is None:
            raise SolverFault("the relaxation has no solution")
        floor, reduced = float(self.cost @ root), relaxation.reduced_costs()
        nothing = np.zeros(len(root))
        self._dive(nothing, self.program.upper, np.inf)
        if math.isinf(self.best.rank[0]):
            self.start_from(nothing)
        started, failures = relaxation.work, 0
        size = max(1, abs(self.best.goals[Goal.LOSS]) / self.network.situation.load_value)
        # Within one truck's weight of the relaxation, or a small change's price, nothing is left.
        enough = 0.05 if self.prices_changes else self.weights[Goal.TRUCKS]
        while (gap := float(self.cost @ self.best.values) - floor) >= enough:
            trucks = self.best.goals[Goal.TRUCKS], float(self.program.costs[Goal.TRUCKS] @ root)
            wide = gap > max(_WIDE_GAP * size, self.prices_changes) or too_many_trucks(*trucks)
            scale = _EXTRA_EFFORT if wide else 1
            if relaxation.work - started > effort * scale or failures >= _MOST_FAILURES * scale:
                break
            # A trip that costs the relaxation more than the gap is in no better plan.
            upper = self.program.upper.copy()
            upper[choices[reduced[choices] > gap]] = 0
            failures = 0 if self._redo_part(upper) else failures + 1

    def _dive(self, lower: Floats, upper: Floats, cutoff: float) -> bool:
        """Round trips up a few at a time, and down where up costs more. True if that improved."""
        relaxation, choices = self.relaxation, self.program.choices
        relaxation.bound(lower, upper)
        values, batch, started = relaxation.solve(), _BATCH, relaxation.work
        while values is not None and (level := float(self.cost @ values)) < cutoff:
            whole = np.floor(values[choices] + _WHOLE)
            parts = values[choices] - whole
            split = np.flatnonzero(parts > _WHOLE)
            if not len(split):
                return self.offer(values)
            order = choices[split[np.argsort(-parts[split], kind="stable")]]
            picked, raised = order[: max(1, int(len(order) * batch))], lower.copy()
            if batch == _BATCH:
                # While all goes well, what is already whole is kept, which shortens each solve.
                raised[choices] = whole
            raised = self._packing.rounded_up(raised, values, picked)
            capped = self._packing.capped(raised, upper)
            relaxation.bound(raised, capped)
            up = relaxation.solve()
            rise = np.inf if up is None else float(self.cost @ up) - level
            cheap = _CHEAP * (len(split) if relaxation.work - started > _PATIENCE else 1)
            if rise <= cheap and level + rise < cutoff:
                lower, upper, values, batch = raised, capped, up, min(_BATCH, batch * 2)
            elif len(picked) > 1 or batch == _BATCH:
                batch /= 4
            else:
                lowered = upper.copy()
                lowered[picked] = np.floor(values[picked])
                relaxation.bound(lower, lowered)
                down = relaxation.solve()
                if down is not None and float(self.cost @ down) - level < rise:
                    upper, values = lowered, down
                else:
                    lower, upper, values = raised, capped, up
        return False

    def _redo_part(self, upper: Floats) -> bool:
        """Free some of the best plan's trips, by time, by landing or by lot, and dive again."""
        random, values, choices = self._random, self.best.values, self.program.choices
        made = choices[values[choices] > 0.5]
        freed = max(15, min(80, int(len(made) * random.uniform(0.3, 0.7))))
        nearness, way = random.random(len(made)), random.integers(3)
        if way == 0 and len(made):
            nearness = nearness * 4 + np.abs(self._slot[made] - random.choice(self._slot[made]))
        elif way == 1:
            nearness = random.random(len(self.network.routes))[self._route[made]] + nearness * 0.1
        lower, kept = np.zeros(len(values)), made[np.argsort(nearness, kind="stable")[freed:]]
        lower[kept] = values[kept]
        return self._dive(lower, np.maximum(upper, lower), float(self.cost @ values) - 1e-4)
