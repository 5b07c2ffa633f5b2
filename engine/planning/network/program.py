"""A sparse integer program with one cost for each goal, built a block at a time."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]


class Goal(IntEnum):
    """All are minimised. Down to TRUCKS they are in order of importance."""

    SHORTFALL = 0
    TONNES = 1
    ARRIVALS = 2
    # Minus the profit, plus the cost of waiting.
    LOSS = 3
    TRUCKS = 4
    # In money: minus the price of each published departure that is kept.
    CHANGES = 5


MINIMUMS = (Goal.SHORTFALL, Goal.TONNES, Goal.ARRIVALS)


@dataclass(frozen=True)
class Program:
    """The matrix is stored by column. Every column runs from 0 to `upper`."""

    costs: Floats
    upper: Floats
    # The columns that a plan decides. All the others follow from them.
    choices: Ints
    # Those that are whole in any plan.
    whole: NDArray[np.bool_]
    row_lower: Floats
    row_upper: Floats
    starts: Ints
    rows: Ints
    values: Floats
    # Where each row of the builder went, or -1 if it could never bind and was left out.
    row_index: Ints


class ProgramBuilder:
    def __init__(self) -> None:
        self.column_count = self.row_count = 0
        self._upper: list[Floats] = []
        self._choices: list[Ints] = []
        self._whole: list[Ints] = []
        self._bounds: list[Floats] = []
        self._entries: list[list[NDArray[Any]]] = []
        self._costs: list[tuple[Goal, Ints, ArrayLike]] = []

    def columns(self, upper: ArrayLike, *, choice: bool = False, whole: bool = False) -> Ints:
        self._upper.append(np.atleast_1d(np.asarray(upper, float)))
        added = self.column_count + np.arange(len(self._upper[-1]))
        self.column_count += len(added)
        if choice:
            self._choices.append(added)
        if choice or whole:
            self._whole.append(added)
        return added

    def rows(self, lower: ArrayLike, upper: ArrayLike) -> Ints:
        self._bounds.append(np.array(np.broadcast_arrays(np.atleast_1d(lower), upper), float))
        added = self.row_count + np.arange(self._bounds[-1].shape[1])
        self.row_count += len(added)
        return added

    def enter(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike = 1.0) -> None:
        """Add to the matrix. A row below 0 stands for none."""
        self._entries.append(list(np.broadcast_arrays(np.atleast_1d(rows), columns, values)))

    def cost(self, goal: Goal, columns: Ints, amounts: ArrayLike) -> None:
        self._costs.append((goal, columns, amounts))

    def build(self) -> Program:
        upper, costs = np.concatenate(self._upper), np.zeros((len(Goal), self.column_count))
        for goal, columns, amounts in self._costs:
            np.add.at(costs[goal], columns, amounts)
        rows, columns, values = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        real = rows >= 0
        cells, where = np.unique(
            columns[real].astype(np.intp) * self.row_count + rows[real].astype(np.intp),
            return_inverse=True,
        )
        values = np.bincount(where, values[real], len(cells)).astype(float)
        columns, rows = np.divmod(cells, self.row_count)
        row_lower, row_upper = np.concatenate(self._bounds, axis=1)
        most = np.bincount(rows, np.maximum(values, 0) * upper[columns], self.row_count)
        can_bind = (row_lower > -np.inf) | (most > row_upper)
        row_index = np.where(can_bind, np.cumsum(can_bind) - 1, -1)
        kept = can_bind[rows] & (values != 0)
        none = [np.zeros(0, np.intp)]
        whole = np.zeros(self.column_count, bool)
        whole[np.concatenate(self._whole + none)] = True
        return Program(
            costs=costs,
            upper=upper,
            choices=np.concatenate(self._choices + none),
            whole=whole,
            row_lower=row_lower[can_bind],
            row_upper=row_upper[can_bind],
            starts=np.searchsorted(columns[kept], np.arange(self.column_count + 1)),
            rows=row_index[rows[kept]],
            values=values[kept],
            row_index=row_index,
        )
