"""A near-best plan: solve the relaxation, dive to whole days, then redo a few trucks at a time.

It stops on work done, never on time, so the same input gives the same plan.
"""

from collections.abc import Callable

import numpy as np

from haulboard.engine.planning.network.program import Floats
from haulboard.engine.planning.truck_days.master import Master
from haulboard.engine.planning.truck_days.pools import Pool
from haulboard.engine.planning.truck_days.pricing import WIDTHS, Market
from haulboard.engine.planning.truck_days.problem import TOLERANCE, TRUCK, Problem, TruckDay
from haulboard.engine.planning.truck_days.rows import Want

# The most rounds of pricing: for a first relaxation, and after each step of a dive.
_ROUNDS, _DIVE_ROUNDS = 200, 3
# The most work for a first relaxation. A few hundred trucks come near it.
_MOST_WORK = 15_000
# A step of a dive settles this share of the trucks that are still open.
_STEP = 0.1
# As shares of the plan: a first relaxation is done when its last rounds gained this little, and a
# plan this far below it gets several times the work.
_NEAR, _FAR, _EXTRA_EFFORT = 1e-4, 0.01, 4
_MOST_REDONE, _MOST_FAILURES = 12, 15


class Search:
    """`improved` is given each better plan."""

    def __init__(self, problem: Problem, improved: Callable[[list[TruckDay]], None]) -> None:
        self.problem, self._improved = problem, improved
        self._random = np.random.default_rng(1988)
        self.best = self._trimmed(self._first_plan())
        improved(self.best)
        self._size = max(1, sum(len(day.errands) for day in self.best))
        root = self._root = Master(problem, problem.aim, problem.rows.sizes, self.best)
        root.improve(_ROUNDS, enough=_NEAR * self._size, widest=WIDTHS[1], effort=_MOST_WORK)
        # The first relaxation's worth, prices and days, which the dive then leaves behind.
        self._worth, self.prices, self.columns = root.worth, root.prices, list(root.days)
        self.work = root.work

    def _first_plan(self) -> list[TruckDay]:
        """Trucks keep what they can of their standing trips. The others take the best left."""
        problem, days = self.problem, []
        left = problem.rows.sizes.copy()

        def take(day: TruckDay | None) -> bool:
            if day is None or not problem.fits(day, left):
                return False
            days.append(day)
            left[day.rows] -= day.amounts
            return True

        for pool in problem.pools:
            for truck in pool.trucks:
                if problem.standing[truck]:
                    take(self._standing_day(pool, problem.standing[truck], left))
        for pool in problem.pools:
            while left[pool.row] >= 1:
                prices = problem.aim.penalties * (left < 0)
                if not take(Market(problem, problem.aim, prices, left).best_day(pool)):
                    break
        return days

    def _trimmed(self, days: list[TruckDay]) -> list[TruckDay]:
        """Without the trips that lose money for a minimum that is met anyway.

        A price rewards every load alike, so a day may have more of them than are needed.
        """
        problem, days = self.problem, list(days)
        for at in reversed(range(len(days))):
            pool = days[at].pool
            for loser in [each for each in days[at].errands if pool.margins[each.landing] < 0]:
                others = days[:at] + days[at + 1 :]
                stay = {each[:2] for each in days[at].errands} - {loser[:2]}
                shorter = self._standing_day(pool, stay, problem.left_by(others))
                trial = [*days[:at], shorter, *days[at + 1 :]] if shorter else others
                if problem.rank(trial) < problem.rank(days):
                    days = trial
                    if shorter is None:
                        break
        return days

    def _standing_day(
        self, pool: Pool, trips: set[tuple[int, int]], left: Floats
    ) -> TruckDay | None:
        market = Market(self.problem, self.problem.aim, np.zeros(len(left)), left)
        day = market.standing_day(pool, trips)
        return day if day and self.problem.fits(day, left) else None

    def _offer(self, days: list[TruckDay]) -> bool:
        days = self._trimmed(days)
        if self.problem.rank(days) >= self.problem.rank(self.best):
            return False
        self.best = days
        self._improved(days)
        return True

    def run(self, effort: float) -> None:
        """`effort` is the work to spend on improving the first dive's plan."""
        problem, root = self.problem, self._root
        if self._gap() >= TRUCK:
            self._offer(self._dive(root, [], chance=0))
        work, failures = 0.0, 0
        while self._gap() >= TRUCK and self.best:
            scale = _EXTRA_EFFORT if self._gap() > _FAR * self._size else 1
            if work > effort * scale or failures >= min(_MOST_FAILURES, 3 * len(self.best)) * scale:
                break
            kept, freed = self._split()
            master = Master(problem, problem.aim, problem.left_by(kept), freed)
            master.improve(_ROUNDS // 10, enough=TRUCK, widest=WIDTHS[1])
            failures = 0 if self._offer(self._dive(master, kept, chance=1)) else failures + 1
            work += master.work

    def _gap(self) -> float:
        return self._worth - self.problem.worth(self.best)

    def _split(self) -> tuple[list[TruckDay], list[TruckDay]]:
        """The days to keep and to redo: by lot, weighted by loss and by bearing on a shortfall."""
        losses = np.array(
            [self.prices[day.rows] @ day.amounts - self.problem.aim.worth(day) for day in self.best]
        )
        lots = self._random.random(len(losses)) * (1 + losses.argsort().argsort() / len(losses))
        is_short = (self.problem.left_by(self.best) < -TOLERANCE) & (
            self.problem.rows.wants < Want.KEPT
        )
        lots *= [1 + is_short[day.rows].any() for day in self.best]
        days = [self.best[at] for at in np.argsort(-lots, kind="stable")]
        most = min(_MOST_REDONE, len(days))
        count = self._random.integers(most // 3, most) + 1
        return days[count:], days[:count]

    def _dive(self, master: Master, days: list[TruckDay], chance: float) -> list[TruckDay]:
        """Settle the days that the relaxation uses most, a few at a time, and price again.

        `chance` blurs that order, so that a dive which is repeated goes another way.
        """
        problem, days = self.problem, list(days)
        left: Floats = master.left.copy()
        while master.values.max(initial=0) > 1e-5:
            most, settled = max(1, _STEP * master.values.sum()), 0
            used = np.flatnonzero(master.values > 1e-5)
            lots = master.values[used] * (1 - chance * self._random.random(len(used)))
            for at in used[np.argsort(-lots, kind="stable")]:
                day, value = master.days[at], master.values[at]
                if settled >= most and value < 1 - 1e-5:
                    continue
                for _ in range(max(1, int(value + 1e-5))):
                    if problem.fits(day, left):
                        days.append(day)
                        left[day.rows] -= day.amounts
                        settled += 1
            master.limit(left)
            master.improve(_DIVE_ROUNDS)
        return days
