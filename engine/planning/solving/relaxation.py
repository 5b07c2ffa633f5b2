"""The program in HiGHS. Every status is checked, and work is counted so that runs repeat."""

import highspy
import numpy as np

from haulboard.engine.planning.network.program import Floats, Goal, Ints, Program

_Status = highspy.HighsModelStatus
# Past this many columns, the interior-point method solves the first relaxation sooner.
_LARGE = 3000
# Even so, the simplex first gets this many steps, in case the last solve ended nearby.
_FEW_STEPS = 20
# The matrix is nearly all ones and is re-solved often, so scaling and exact pricing don't pay.
_OPTIONS: dict[str, bool | int] = {
    "output_flag": False,
    "threads": 1,
    "simplex_dual_edge_weight_strategy": 1,
    "simplex_scale_strategy": 0,
}


class SolverFault(Exception):
    """HiGHS did something other than solve the program or find it infeasible."""


def check(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverFault("HiGHS refused a call")


def _load(program: Program, *, whole: bool) -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in _OPTIONS.items():
        check(highs.setOptionValue(name, value))
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(program.upper), len(program.row_upper)
    lp.col_cost_ = lp.col_lower_ = np.zeros(lp.num_col_)
    lp.col_upper_, lp.row_lower_, lp.row_upper_ = (
        program.upper,
        program.row_lower,
        program.row_upper,
    )
    matrix = lp.a_matrix_
    matrix.start_, matrix.index_, matrix.value_ = program.starts, program.rows, program.values
    if whole:
        kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
        lp.integrality_ = [kinds[each] for each in program.whole.tolist()]
    check(highs.passModel(lp))
    return highs


class Relaxation:
    """The linear relaxation, kept warm between solves."""

    def __init__(self, program: Program, *, whole: bool = False) -> None:
        self.program = program
        self.highs = _load(program, whole=whole)
        self.columns = np.arange(len(program.upper), dtype=np.int32)
        self.lower, self.upper = np.zeros(len(program.upper)), program.upper.copy()
        # Simplex iterations, weighted by the size of the program.
        self.work = 0.0
        self._goal_rows: dict[Goal, tuple[int, float]] = {}

    def minimise(self, cost: Floats) -> None:
        check(self.highs.changeColsCost(len(cost), self.columns, cost))

    def bound(self, lower: Floats, upper: Floats) -> None:
        changed = np.flatnonzero((lower != self.lower) | (upper != self.upper)).astype(np.int32)
        check(self.highs.changeColsBounds(len(changed), changed, lower[changed], upper[changed]))
        self.lower, self.upper = lower.copy(), upper.copy()

    def unbound(self) -> None:
        self.bound(np.zeros(len(self.lower)), self.program.upper)

    def hold(self, goal: Goal, most: float) -> None:
        """Allow only plans that do at least this well on a goal."""
        cost = self.program.costs[goal]
        if not cost.any():
            return
        if goal not in self._goal_rows:
            used, scale = np.flatnonzero(cost).astype(np.int32), float(np.abs(cost).max())
            self._goal_rows[goal] = self.highs.getNumRow(), scale
            check(self.highs.addRow(-np.inf, np.inf, len(used), used, cost[used] / scale))
        row, scale = self._goal_rows[goal]
        check(self.highs.changeRowBounds(row, -np.inf, most / scale + 1e-6))

    def release(self) -> None:
        for goal in self._goal_rows:
            self.hold(goal, np.inf)

    def widen(self, rows: Ints, amounts: Floats) -> None:
        """Move both limits of these rows from where the program has them."""
        for row, amount in zip(rows.tolist(), amounts.tolist(), strict=True):
            lower, upper = self.program.row_lower[row], self.program.row_upper[row]
            check(self.highs.changeRowBounds(row, lower + amount, upper + amount))

    def solve(self, *, afresh: bool = False) -> Floats | None:
        """The best point, or None if there is none. Say `afresh` when the cost has changed."""
        highs, size = self.highs, len(self.columns)
        is_far = afresh and size > _LARGE and not self._is_a_few_steps_off()
        check(highs.setOptionValue("solver", "ipm" if is_far else "simplex"))
        highs.run()
        if highs.getModelStatus() not in (_Status.kOptimal, _Status.kInfeasible):
            # A warm start can go numerically wrong where a fresh one does not. HiGHS also refuses
            # to run if an earlier solve in this process chose another number of threads.
            highspy.Highs.resetGlobalScheduler(True)
            check(highs.clearSolver())
            check(highs.run())
        self.work += (highs.getInfo().simplex_iteration_count + 20) * (size + 1000) / 1e6
        if highs.getModelStatus() in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
            return None
        if highs.getModelStatus() != _Status.kOptimal:
            raise SolverFault(highs.modelStatusToString(highs.getModelStatus()))
        return np.array(highs.getSolution().col_value)

    def _is_a_few_steps_off(self) -> bool:
        """Whether the last solve left off next to the best point. If so, it is now there."""
        highs = self.highs
        if not self.work:
            return False
        check(highs.setOptionValue("solver", "simplex"))
        check(highs.setOptionValue("simplex_iteration_limit", _FEW_STEPS))
        highs.run()
        check(highs.setOptionValue("simplex_iteration_limit", highspy.kHighsIInf))
        return highs.getModelStatus() == _Status.kOptimal

    def reduced_costs(self) -> Floats:
        return np.array(self.highs.getSolution().col_dual)

    def row_prices(self) -> Floats:
        return np.array(self.highs.getSolution().row_dual)
