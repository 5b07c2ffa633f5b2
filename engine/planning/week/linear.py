"""A small linear program, built a column and a row at a time, and solved by HiGHS."""

import math
from collections.abc import Iterable, Sequence

import highspy
import numpy as np
from numpy.typing import NDArray

from haulboard.engine.planning.solving.relaxation import SolverFault, check

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
_WHOLE = 1e-5
# A rounding up that loses less than this is taken without trying the other way.
_CHEAP = 0.01


class Linear:
    """It is maximised. After the first solve only bounds and gains may change."""

    def __init__(self) -> None:
        self.gains: list[float] = []
        self.lower: list[float] = []
        self.upper: list[float] = []
        self._limits: list[tuple[float, float]] = []
        self._starts = [0]
        self._columns: list[int] = []
        self._weights: list[float] = []
        self._highs: highspy.Highs | None = None
        # What one more of each row's limit would gain, after a solve.
        self.prices: Floats = np.zeros(0)

    @property
    def row_count(self) -> int:
        return len(self._limits)

    def column(self, gain: float = 0, upper: float = math.inf) -> int:
        self.gains.append(gain)
        self.lower.append(0)
        self.upper.append(upper)
        return len(self.gains) - 1

    def row(
        self,
        columns: Iterable[int],
        weights: Iterable[float] | None = None,
        *,
        least: float = -math.inf,
        most: float = math.inf,
    ) -> int:
        """Each column is named once, and weighs 1 unless told otherwise."""
        self._columns += columns
        added = len(self._columns) - self._starts[-1]
        self._weights += [1.0] * added if weights is None else weights
        self._starts.append(len(self._columns))
        self._limits.append((least, most))
        return len(self._limits) - 1

    def lift(self, rows: range) -> None:
        """These rows no longer bind."""
        for row in rows:
            self._limits[row] = (-math.inf, math.inf)
            if self._highs:
                check(self._highs.changeRowBounds(row, -math.inf, math.inf))

    def _loaded(self, rows: int, whole: Sequence[int] = ()) -> highspy.Highs:
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        check(highs.setOptionValue("output_flag", False))
        check(highs.setOptionValue("threads", 1))
        lp, entries = highspy.HighsLp(), self._starts[rows]
        lp.num_col_, lp.num_row_ = len(self.gains), rows
        lp.sense_ = highspy.ObjSense.kMaximize
        lp.col_cost_ = np.array(self.gains)
        lp.col_lower_, lp.col_upper_ = np.array(self.lower), np.array(self.upper)
        lp.row_lower_, lp.row_upper_ = np.array(self._limits[:rows]).reshape(-1, 2).T.copy()
        matrix = lp.a_matrix_
        matrix.format_ = highspy.MatrixFormat.kRowwise
        matrix.start_, matrix.index_ = self._starts[: rows + 1], self._columns[:entries]
        matrix.value_ = self._weights[:entries]
        if whole:
            kinds = [highspy.HighsVarType.kContinuous] * lp.num_col_
            for column in whole:
                kinds[column] = highspy.HighsVarType.kInteger
            lp.integrality_ = kinds
        check(highs.passModel(lp))
        return highs

    def solve(self) -> Floats:
        """A second solve starts from the first one's answer."""
        if not self.gains:
            return np.zeros(0)
        if (highs := self._highs) is None:
            highs = self._highs = self._loaded(self.row_count)
        else:
            every = np.arange(len(self.gains), dtype=np.int32)
            lower, upper = np.array(self.lower, float), np.array(self.upper, float)
            check(highs.changeColsBounds(len(every), every, lower, upper))
            check(highs.changeColsCost(len(every), every, np.array(self.gains, float)))
        values = _run(highs)
        self.prices = np.array(highs.getSolution().row_dual)
        return values

    def dive(self, values: Floats, whole: Sequence[int]) -> Floats:
        """From a solve's values, round these columns one at a time, whichever way loses less."""
        columns, gains = np.array(whole, np.intp), np.array(self.gains)
        lower, upper = self.lower.copy(), self.upper.copy()
        while self._highs:
            parts = values[columns] - np.floor(values[columns] + _WHOLE)
            if not (parts > _WHOLE).any():
                break
            column = int(columns[parts.argmax()])
            level, below = gains @ values, math.floor(values[column])
            tries = []
            for bounds in (below + 1, upper[column]), (lower[column], below):
                check(self._highs.changeColBounds(column, *bounds))
                self._highs.run()
                if self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                    found = np.array(self._highs.getSolution().col_value)
                    tries.append((gains @ found, bounds, found))
                    if tries[-1][0] > level - _CHEAP:
                        break
            if not tries:
                break
            _, (lower[column], upper[column]), values = max(tries, key=lambda each: each[0])
            check(self._highs.changeColBounds(column, lower[column], upper[column]))
        return values

    def solve_whole(self, rows: int, whole: Sequence[int]) -> Floats:
        """With only the first rows, and these columns whole."""
        return _run(self._loaded(rows, whole)) if self.gains else np.zeros(0)


def _run(highs: highspy.Highs) -> Floats:
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        # HiGHS refuses to run if an earlier solve in this process chose another number of threads.
        highspy.Highs.resetGlobalScheduler(True)
        check(highs.clearSolver())
        check(highs.run())
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise SolverFault(f"the week: {highs.modelStatusToString(highs.getModelStatus())}")
    return np.array(highs.getSolution().col_value)
