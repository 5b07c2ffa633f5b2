"""A near-best plan, fast: solve the relaxation, dive to whole columns, then redo parts of the plan.

It stops on work done, never on time, so the same input gives the same plan.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from haulboard.engine.planning.arrays import Floats
from haulboard.engine.planning.highs import Point, SolverFault
from haulboard.engine.planning.parameters import SEARCH, WEIGHTS, Effort
from haulboard.engine.planning.program.columns import Column
from haulboard.engine.planning.program.dive import dive
from haulboard.engine.planning.program.layout import Goal
from haulboard.engine.planning.program.master import HAIR, Master


@dataclass(frozen=True)
class Solution:
    """Today's columns, the later days' fractions, and the values of the layout's slack."""

    today: dict[Column, int]
    later: dict[Column, float]
    slack: Floats
    goals: Floats
    # The goals as they are compared: smaller is better.
    rank: tuple[float, ...]


def weights_for(master: Master, upset: float) -> Floats:
    """Of the goals, in loads. `upset` is how much of its price that goal counts for."""
    payload, money = master.today.routes.payload.max(initial=0) or 1, 1 / master.today.load_value
    minimums = WEIGHTS.shortfall, WEIGHTS.tonnes / payload, WEIGHTS.daily, WEIGHTS.weekly
    return np.array(
        [*minimums, WEIGHTS.arrivals, WEIGHTS.next_week, money, WEIGHTS.truck, money * upset]
    )


def too_many_trucks(trucks: float, fewest: float) -> bool:
    return trucks > math.ceil(SEARCH.many_trucks * math.ceil(fewest - HAIR))


class Search:
    """With `prices_upset`, changes and risks count as money. Otherwise they only break ties."""

    def __init__(
        self,
        master: Master,
        *,
        prices_upset: bool,
        improved: Callable[[Solution], None] | None = None,
    ) -> None:
        self.master, self._prices_upset, self._improved = master, prices_upset, improved
        self.weights = weights_for(master, 1 if prices_upset else WEIGHTS.free_change)
        self._random = np.random.default_rng(SEARCH.seed)
        self.best = Solution({}, {}, np.zeros(0), np.full(len(Goal), np.inf), (np.inf,))

    @property
    def has_plan(self) -> bool:
        return math.isfinite(self.best.rank[0])

    def offer(self, values: Floats) -> bool:
        """Keep a whole solution if it is the best so far."""
        master = self.master
        values = np.where(master.whole, values.round(), values)
        goals = master.block.costs @ values
        rest = list(goals[Goal.LOSS :])
        if self._prices_upset:
            rest = [self.weights[Goal.LOSS :] @ goals[Goal.LOSS :]]
        rank = tuple(round(float(each), 4) for each in [*goals[: Goal.LOSS], *rest])
        if rank >= self.best.rank:
            return False
        today, later = {}, {}
        for at in np.flatnonzero(values > HAIR).tolist():
            if (column := master.columns[at]) and master.whole[at]:
                today[column] = round(values[at])
            elif column:
                later[column] = float(values[at])
        self.best = Solution(today, later, values[: master.layout.slack_count], goals, rank)
        self.tell_best()
        return True

    def tell_best(self) -> None:
        if self._improved:
            self._improved(self.best)

    def start_from(self, counts: Mapping[Column, int]) -> None:
        """Offer the plan with these columns today, and all that follows from them at its best."""
        master = self.master
        master.weigh(self.weights)
        master.settle(master.values_of(counts))
        master.is_closed = True
        # A proposal only has to beat it.
        depth, stalls = int(not self._prices_upset), SEARCH.following_stalled
        if point := master.improve(work=SEARCH.following, depth=depth, stalls=stalls):
            self.offer(point.values)
        master.settle()

    def run(self, effort: Effort) -> None:
        master = self.master
        master.weigh(self.weights)
        master.settle()
        root = master.improve(work=effort.relaxation, depth=1, stalls=effort.stalled_gain)
        if root is None:
            raise SolverFault("the relaxation has no solution")
        fewest = float(master.block.costs[Goal.TRUCKS] @ root.values)
        started = master.work
        self._dive(root, effort)
        if not self.has_plan:
            self.start_from({})
        # A part takes about as long to redo as its share of the dive.
        share = SEARCH.trips_redone[1] / max(1, sum(len(a.trips) for a in self.best.today))
        started, failures = master.work - min(1, share) * (master.work - started) / 2, 0
        size = max(1, abs(self.best.goals[Goal.LOSS]) * self.weights[Goal.LOSS])
        # Within one truck's weight of the relaxation, or a small change's price, nothing is left.
        enough = SEARCH.small_gap if self._prices_upset else WEIGHTS.truck
        while (gap := self._cost() - root.cost) >= enough:
            is_wide = gap > max(SEARCH.wide_gap * size, self._prices_upset)
            is_wide |= too_many_trucks(self.best.goals[Goal.TRUCKS], fewest)
            is_left_to_proof = master.is_of_middle_size and not self._prices_upset
            scale = SEARCH.extra_effort if is_wide and not is_left_to_proof else 1
            is_spent = master.work - started > effort.improving * scale
            if is_spent or failures >= SEARCH.most_failures * scale:
                break
            failures = 0 if self._redo_part(effort) else failures + 1
        master.settle()

    def _cost(self) -> float:
        return float(self.weights @ self.best.goals) if self.has_plan else math.inf

    def _dive(self, point: Point | None, effort: Effort) -> bool:
        found = dive(self.master, point, effort.dive, self._cost() - HAIR)
        return found is not None and self.offer(found.values)

    def _redo_part(self, effort: Effort) -> bool:
        """Free some of the best plan's columns, by time, by landing or by lot, and dive again."""
        random, master, made = self._random, self.master, list(self.best.today)
        trips = np.array([len(column.trips) for column in made], int)
        most = np.clip(trips.sum() * random.uniform(*SEARCH.share_redone), *SEARCH.trips_redone)
        nearness, way = random.random(len(made)), random.integers(3)
        if way == 0 and made:
            slot = made[random.integers(len(made))].trips[0].slot
            nearness = nearness * 4 + [min(abs(a.slot - slot) for a in b.trips) for b in made]
        elif way == 1:
            lots = random.random(len(master.today.routes.crane))[master.today.routes.road]
            nearness = nearness / 10 + [min(lots[a.lane] for a in b.trips) for b in made]
        order = np.argsort(nearness, kind="stable")
        kept = order[np.cumsum(trips[order]) - trips[order] >= most]
        master.add([*made, *self.best.later])
        master.settle(master.values_of({made[at]: self.best.today[made[at]] for at in kept}))
        return self._dive(master.improve(work=effort.improving, stalls=effort.stalled_gain), effort)
