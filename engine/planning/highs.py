"""A linear program in HiGHS. Every status is checked, and work is counted so that runs repeat."""

import math
from collections.abc import Callable
from typing import NamedTuple

import highspy
import numpy as np

from haulboard.engine.planning.arrays import Flags, Floats, Ints

_Status = highspy.HighsModelStatus
# The matrix is nearly all ones and is re-solved often, so scaling and exact pricing don't pay.
# Strategy 0 picks the primal simplex after new columns, and the dual after new limits.
_OPTIONS: dict[str, bool | int | str] = {
    "output_flag": False,
    "threads": 1,
    "simplex_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,
    "simplex_scale_strategy": 0,
}


class SolverFault(Exception):
    """HiGHS did something other than solve the program or find it infeasible."""


class Entries(NamedTuple):
    """Part of a matrix. Entries in the same place add up."""

    row: Ints
    column: Ints
    amount: Floats


class Point(NamedTuple):
    """The best point of a relaxation."""

    cost: float
    values: Floats
    # What one more of each row would save, and what one more of each column would cost.
    prices: Floats
    reduced_costs: Floats


class Branched(NamedTuple):
    """The best whole point that was found, if any, and a cost that no point is below."""

    values: Floats | None
    floor: float
    is_best: bool


def _check(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverFault("HiGHS refused a call")


def _packed(outer: Ints, inner: Ints, amounts: Floats, count: int) -> tuple[object, ...]:
    """As HiGHS takes new rows or columns: their entries in turn, and where each one's begin."""
    width = int(inner.max(initial=0)) + 1
    places, which = np.unique(outer * width + inner, return_inverse=True)
    sums = np.bincount(which, amounts, len(places)).astype(float)
    outer, inner = np.divmod(places[sums != 0], width)
    starts = np.searchsorted(outer, np.arange(count))
    return len(inner), starts.astype(np.int32), inner.astype(np.int32), sums[sums != 0]


class Linear:
    """It is minimised, every row is a ceiling, and it is kept warm between solves."""

    def __init__(self) -> None:
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in _OPTIONS.items():
            self._set(name, value)
        self._lower, self._upper = np.zeros(0), np.zeros(0)
        self.work = 0.0

    def _set(self, option: str, value: bool | int | float | str) -> None:
        _check(self._highs.setOptionValue(option, value))

    def add_columns(self, costs: Floats, upper: Floats, entries: Entries) -> None:
        """The entries number the new columns from 0."""
        count, lower = len(costs), np.zeros(len(costs))
        packed = _packed(entries.column, entries.row, entries.amount, count)
        _check(self._highs.addCols(count, costs, lower, upper, *packed))  # type: ignore[arg-type]
        self._lower, self._upper = np.append(self._lower, lower), np.append(self._upper, upper)

    def add_rows(self, limits: Floats, entries: Entries) -> None:
        """The entries number the new rows from 0."""
        count = len(limits)
        packed = _packed(entries.row, entries.column, entries.amount, count)
        _check(self._highs.addRows(count, np.full(count, -np.inf), limits, *packed))  # type: ignore[arg-type]

    def delete_columns(self, gone: Flags) -> None:
        columns = np.flatnonzero(gone).astype(np.int32)
        _check(self._highs.deleteCols(len(columns), columns))
        self._lower, self._upper = self._lower[~gone], self._upper[~gone]

    def minimise(self, costs: Floats) -> None:
        _check(self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs))

    def bound(self, lower: Floats, upper: Floats) -> None:
        changed = np.flatnonzero((lower != self._lower) | (upper != self._upper)).astype(np.int32)
        _check(self._highs.changeColsBounds(len(changed), changed, lower[changed], upper[changed]))
        self._lower, self._upper = lower.copy(), upper.copy()

    def limit(self, rows: Ints, limits: Floats) -> None:
        for row, limit in zip(rows.tolist(), limits.tolist(), strict=True):
            _check(self._highs.changeRowBounds(row, -np.inf, limit))

    def _run(self, *expected: highspy.HighsModelStatus) -> highspy.HighsModelStatus:
        highs = self._highs
        highs.run()
        if highs.getModelStatus() not in expected:
            # A warm start can go numerically wrong where a fresh one does not. HiGHS also refuses
            # to run if an earlier solve in this process chose another number of threads.
            highspy.Highs.resetGlobalScheduler(True)
            _check(highs.clearSolver())
            _check(highs.run())
        if (status := highs.getModelStatus()) not in expected:
            raise SolverFault(highs.modelStatusToString(status))
        return status

    def solve(self) -> Point | None:
        """None if there is no point."""
        highs = self._highs
        if not len(self._lower):
            return Point(0.0, np.zeros(0), np.zeros(highs.getNumRow()), np.zeros(0))
        status = self._run(_Status.kOptimal, _Status.kInfeasible, _Status.kUnboundedOrInfeasible)
        info, solution = highs.getInfo(), highs.getSolution()
        self.work += 0.5 + (info.simplex_iteration_count + 20) * (highs.getNumNz() + 2000) / 2.5e5
        if status != _Status.kOptimal:
            return None
        prices = (-np.array(solution.row_dual)).clip(0)
        values, reduced = np.array(solution.col_value), np.array(solution.col_dual)
        return Point(info.objective_function_value, values, prices, reduced)

    def branch(
        self,
        whole: Flags,
        start: Floats | None = None,
        *,
        nodes: int | None,
        gaps: tuple[float, float] = (0, 0),
        found: Callable[[Floats], None] | None = None,
        risen: Callable[[float], None] | None = None,
    ) -> Branched:
        """Branch and bound, to within a relative or an absolute gap, or so many nodes.

        It passes on each better point that is `found`, and now and then how far the floor has
        `risen`.
        """
        highs, every = self._highs, np.arange(len(whole), dtype=np.int32)
        _check(highs.changeColsIntegrality(len(whole), every, whole.astype(np.uint8)))
        self._set("mip_rel_gap", float(gaps[0]))
        self._set("mip_abs_gap", max(1e-7, gaps[1]))
        self._set("mip_max_nodes", nodes or highspy.kHighsIInf)
        if start is not None:
            _check(highs.setSolution(len(start), every, start))
        if found:
            highs.cbMipImprovingSolution.subscribe(
                lambda a: found(np.array(a.data_out.mip_solution))
            )
        if risen:
            highs.cbMipInterrupt.subscribe(lambda event: risen(event.data_out.mip_dual_bound))
        status = self._run(_Status.kOptimal, _Status.kSolutionLimit, _Status.kInfeasible)
        info, values = highs.getInfo(), None
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            values = np.array(highs.getSolution().col_value)
        floor = info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else -math.inf
        return Branched(values, floor, status == _Status.kOptimal and not gaps[0])
