"""The linear relaxation over the truck-days found so far, which finds itself more of them."""

from collections.abc import Iterable

import highspy
import numpy as np
from numpy.typing import NDArray

from haulboard.engine.planning.network.program import Floats, Ints
from haulboard.engine.planning.solving.relaxation import SolverFault, check
from haulboard.engine.planning.truck_days.pricing import WIDTHS, Market
from haulboard.engine.planning.truck_days.problem import TOLERANCE, Aim, Problem, TruckDay

_Places = NDArray[np.int32]
_Flags = NDArray[np.bool_]
# Strategy 0 picks the primal simplex after new columns, and the dual after new limits.
_OPTIONS: dict[str, bool | int | str] = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "simplex_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,
    "simplex_scale_strategy": 0,
}
# More columns than this slow each solve more than they save in pricing.
_COLUMNS_A_ROW = 3
# A round of pricing looks for this many days, or one for every other truck if that is more.
_DAYS_A_ROUND = 20


class Master:
    """It plans what `left` leaves. A loader's row joins only once a solution has passed it."""

    def __init__(self, problem: Problem, aim: Aim, left: Floats, days: Iterable[TruckDay]) -> None:
        self.problem, self.aim, self.left = problem, aim, left.copy()
        self.days: list[TruckDay] = []
        self.values, self.prices, self.worth = np.zeros(0), np.zeros(len(left)), 0.0
        # Counted so that runs repeat. A unit is about a millisecond.
        self.work = 0.0
        self._known: set[object] = set()
        # The days' entries, each with its column, row and amount.
        self._columns, self._rows = np.zeros((2, 0), np.intp)
        self._amounts = np.zeros(0)
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in _OPTIONS.items():
            check(self._highs.setOptionValue(name, value))
        self._held = np.zeros(0, np.intp)
        self._place = np.full(len(left), -1, np.int32)
        self._first = 0
        soft = np.flatnonzero((aim.penalties > 0) & (left < 0))
        self._hold(np.concatenate([soft, [pool.row for pool in problem.pools]]).astype(np.intp))
        # The first columns are what each minimum is missed by.
        self._first = count = len(soft)
        order = np.arange(count, dtype=np.int32)
        self._add_columns(aim.penalties[soft], order, order, -np.ones(count))
        self.add(days)

    def _add_columns(self, costs: Floats, starts: _Places, rows: _Places, amounts: Floats) -> None:
        bounds = np.zeros(len(costs)), np.full(len(costs), np.inf)
        check(self._highs.addCols(len(costs), costs, *bounds, len(rows), starts, rows, amounts))

    def _hold(self, rows: Ints) -> None:
        """Give the solver these rows."""
        self._place[rows] = len(self._held) + np.arange(len(rows))
        places = self._place[self._rows] - len(self._held)
        entries = np.flatnonzero(places >= 0)
        entries = entries[np.argsort(places[entries], kind="stable")]
        starts = np.searchsorted(places[entries], np.arange(len(rows))).astype(np.int32)
        columns = (self._first + self._columns[entries]).astype(np.int32)
        bounds = np.full(len(rows), -np.inf), self._limits(rows)
        amounts = self._amounts[entries]
        check(self._highs.addRows(len(rows), *bounds, len(entries), starts, columns, amounts))
        self._held = np.concatenate([self._held, rows])

    def _limits(self, rows: Ints) -> Floats:
        return np.where(self.problem.is_hard[rows], self.left[rows].clip(0), self.left[rows])

    def _admits(self, day: TruckDay) -> bool:
        return self.aim.is_loose or self.problem.fits(day, self.left)

    def add(self, days: Iterable[TruckDay]) -> int:
        """Return how many of them are new."""
        new = []
        for day in days:
            if (day.pool, day.errands) not in self._known and self._admits(day):
                self._known.add((day.pool, day.errands))
                new.append(day)
        if not new:
            return 0
        columns = np.repeat(np.arange(len(new)), [len(day.rows) for day in new])
        rows = np.concatenate([day.rows for day in new])
        amounts = np.concatenate([day.amounts for day in new])
        held = self._place[rows] >= 0
        starts = np.searchsorted(columns[held], np.arange(len(new))).astype(np.int32)
        costs = -np.array([self.aim.worth(day) for day in new])
        self._add_columns(costs, starts, self._place[rows[held]], amounts[held])
        self._columns = np.concatenate([self._columns, len(self.days) + columns])
        self._rows = np.concatenate([self._rows, rows])
        self._amounts = np.concatenate([self._amounts, amounts])
        self.days += new
        return len(new)

    def _drop(self, gone: _Flags) -> None:
        columns = (self._first + np.flatnonzero(gone)).astype(np.int32)
        check(self._highs.deleteCols(len(columns), columns))
        stays = ~gone[self._columns]
        self._columns = (np.cumsum(~gone) - 1)[self._columns[stays]]
        self._rows, self._amounts = self._rows[stays], self._amounts[stays]
        self.days = [day for day, goes in zip(self.days, gone, strict=True) if not goes]
        self._known = {(day.pool, day.errands) for day in self.days}
        self.values = self.values[~gone]

    def limit(self, left: Floats) -> None:
        """Plan this instead. Days that no longer fit are out for good."""
        changed = self._held[left[self._held] != self.left[self._held]]
        self.left = left.copy()
        for place, most in zip(self._place[changed], self._limits(changed), strict=True):
            check(self._highs.changeRowBounds(int(place), -np.inf, most))
        columns = (self._first + np.flatnonzero(self._too_big())).astype(np.int32)
        check(self._highs.changeColsBounds(len(columns), columns, *np.zeros((2, len(columns)))))

    def _too_big(self) -> _Flags:
        over = self.problem.is_hard[self._rows] & (
            self._amounts > self.left[self._rows] + TOLERANCE
        )
        return (np.bincount(self._columns, over, len(self.days)) > 0) & (not self.aim.is_loose)

    def unused(self) -> Floats:
        """What the solution leaves of each row."""
        used = np.bincount(self._rows, self._amounts * self.values[self._columns], len(self.left))
        return self.left - used

    def solve(self) -> None:
        highs, self.prices = self._highs, np.zeros(len(self.left))
        while highs.getNumCol():
            highs.run()
            if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                # A warm start can go numerically wrong where a fresh one does not.
                highspy.Highs.resetGlobalScheduler(True)
                check(highs.clearSolver())
                check(highs.run())
            if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                raise SolverFault(highs.modelStatusToString(highs.getModelStatus()))
            info, solution = highs.getInfo(), highs.getSolution()
            self.work += (info.simplex_iteration_count + 20) * (len(self.days) + 500) / 2e4
            self.values = np.array(solution.col_value)[self._first :]
            passed = self.problem.is_hard & (self.unused() < -TOLERANCE) & (self._place < 0)
            if passed.any():
                self._hold(np.flatnonzero(passed))
                continue
            self.worth = -info.objective_function_value
            self.prices[self._held] = (-np.array(solution.row_dual)).clip(0)
            losses = np.array(solution.col_dual)[self._first :]
            self._prune(losses)
            return

    def _prune(self, losses: Floats) -> None:
        """Drop the columns that are furthest from use. Those in the basis lose nothing."""
        losses = np.where(self._too_big() & (losses != 0), np.inf, losses)
        most = _COLUMNS_A_ROW * len(self._held) + 200
        gone = losses == np.inf
        if len(losses) > 1.5 * most:
            gone |= losses > max(TOLERANCE, np.partition(losses, most)[most])
        if gone.any():
            self._drop(gone)

    def improve(
        self, rounds: int, *, enough: float = 0, widest: int = WIDTHS[0], effort: float = np.inf
    ) -> None:
        """Add days and solve, until none gains or the last rounds gained less than `enough`.

        It then goes on with more labels, up to `widest`, while its work is within `effort`.
        """
        self.solve()
        pools = [pool for pool in self.problem.pools if self.left[pool.row] >= 1]
        trucks = sum(self.left[pool.row] for pool in pools)
        most = max(1, int(max(_DAYS_A_ROUND, trucks / 2) / max(1, len(pools))))
        widths, history = [width for width in WIDTHS if width <= widest], [self.worth]
        for _ in range(rounds):
            market = Market(self.problem, self.aim, self.prices, self.left, widths[0])
            # A wide search is slow, and only has a few days left to find.
            added = self.add(market.good_days(pools, max(1, most * WIDTHS[0] // widths[0])))
            self.work += market.work
            if added:
                self.solve()
            history.append(self.worth)
            if not added or (len(history) > 5 and self.worth - history[-6] < enough):
                widths, history = widths[1:], [self.worth]
            if not widths or self.work > effort:
                return
