"""The shape of the program.

A column takes amounts from **cells**, such as a loader's slot or a landing's wood. A row is a
ceiling on a run of cells. So a column never needs to know which rows the solver holds.
"""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from haulboard.engine.board.reasons import Limit
from haulboard.engine.planning.arrays import Floats, Ints, spread_out
from haulboard.engine.planning.highs import Entries

# A cell that no row covers.
NOWHERE = 0


class Goal(IntEnum):
    """All are minimised. Down to TRUCKS they are in order of importance."""

    # What is missing from the landings' loads and tonnes, the orders' days and the decks, the
    # orders' weeks, the hours at the crane, and next week's orders and decks.
    SHORTFALL = 0
    TONNES = 1
    DAILY = 2
    WEEKLY = 3
    ARRIVALS = 4
    NEXT_WEEK = 5
    # Minus the profit, plus the cost of waiting.
    LOSS = 6
    TRUCKS = 7
    # In money: the price of changing published departures, and of likely minutes over the limits.
    UPSET = 8


MINIMUMS = tuple(goal for goal in Goal if goal < Goal.LOSS)


@dataclass(frozen=True)
class Block:
    """Some columns: what each costs by goal, and what they take from cells."""

    costs: Floats
    column: Ints
    cell: Ints
    amount: Floats

    @classmethod
    def of(cls, costs: Floats, *parts: tuple[ArrayLike, ArrayLike, ArrayLike]) -> "Block":
        """Each part is columns, cells and amounts, which need only broadcast."""
        arrays = [[each.ravel() for each in np.broadcast_arrays(*part)] for part in parts]
        column, cell, amount = (np.concatenate(each) for each in zip(*arrays, strict=True))
        real = (cell != NOWHERE) & (amount != 0)
        column, cell = column[real].astype(np.intp), cell[real].astype(np.intp)
        return cls(costs, column, cell, amount[real].astype(float))

    @property
    def count(self) -> int:
        return int(self.costs.shape[1])

    def then(self, other: "Block") -> "Block":
        return Block(
            np.concatenate([self.costs, other.costs], axis=1),
            np.concatenate([self.column, other.column + self.count]),
            np.concatenate([self.cell, other.cell]),
            np.concatenate([self.amount, other.amount]),
        )

    def only(self, kept: NDArray[np.bool_]) -> "Block":
        stays = kept[self.column]
        column = (np.cumsum(kept) - 1)[self.column[stays]]
        return Block(self.costs[:, kept], column, self.cell[stays], self.amount[stays])

    def taken(self, values: Floats, cells: int) -> Floats:
        """From each cell, by so many of each column."""
        return np.bincount(self.cell, self.amount * values[self.column], cells).astype(float)


class Runs:
    """Rows, as the runs of cells that they cover."""

    def __init__(self, start: Ints, stop: Ints) -> None:
        self.start, self.stop = start, stop
        self._order = np.argsort(stop, kind="stable")
        self._stops = stop[self._order]
        self._reach = np.minimum.accumulate(start[self._order][::-1])[::-1]

    def sums(self, by_cell: Floats) -> Floats:
        so_far = np.concatenate([[0], np.cumsum(by_cell)])
        return np.asarray(so_far[self.stop] - so_far[self.start], float)

    def by_cell(self, by_row: Floats, cells: int) -> Floats:
        """For each cell, the sum over the rows that cover it."""
        rows = np.flatnonzero(by_row)
        row, cell = spread_out(self.start[rows], self.stop[rows] - self.start[rows])
        return np.bincount(cell, by_row[rows][row], cells).astype(float)

    def entries(self, block: Block) -> Entries:
        """The block's part of the matrix."""
        first = np.searchsorted(self._stops, block.cell, "right")
        last = np.searchsorted(self._reach, block.cell, "right")
        entry, place = spread_out(first, (last - first).clip(0))
        row = self._order[place]
        covers = self.start[row] <= block.cell[entry]
        return Entries(row[covers], block.column[entry[covers]], block.amount[entry[covers]])


class Holdback(NamedTuple):
    """The rows that stand for one limit, and how far one more of it would widen each."""

    limit: Limit
    # A landing, a mill or an order, where the limit has one.
    name: str | None
    rows: Ints
    more: Floats
    is_today: bool


class Layout:
    """The cells, the rows, and the columns that follow from a plan, such as what it misses."""

    def __init__(self) -> None:
        self.cell_count, self.row_count, self.slack_count = NOWHERE + 1, 0, 0
        self.holdbacks: list[Holdback] = []
        self._rows: list[list[NDArray[Any]]] = []
        self._upper: list[Floats] = [np.zeros(0)]
        self._parts: list[tuple[ArrayLike, ArrayLike, ArrayLike]] = [(0, NOWHERE, 0)]
        self._costs: list[tuple[Goal, Ints, ArrayLike]] = []

    def cells(self, count: int) -> Ints:
        self.cell_count += count
        return np.arange(self.cell_count - count, self.cell_count)

    def rows(
        self, start: Ints, stop: Ints, limits: ArrayLike, *, fills: bool, is_lazy: bool = False
    ) -> Ints:
        """Trips only add to a row that `fills`. A lazy one is left out until it is passed."""
        self._rows.append(list(np.broadcast_arrays(start, stop, limits, fills, is_lazy)))
        self.row_count += len(start)
        return np.arange(self.row_count - len(start), self.row_count)

    def ceilings(self, limits: ArrayLike, *, fills: bool) -> tuple[Ints, Ints]:
        """New cells, each with a row of its own."""
        cells = self.cells(np.size(limits))
        return cells, self.rows(cells, cells + 1, limits, fills=fills)

    def hold_back(
        self, limit: Limit, name: str | None, rows: Ints, more: ArrayLike, *, is_today: bool
    ) -> None:
        widths = np.broadcast_to(np.asarray(more, float), rows.shape)
        self.holdbacks.append(Holdback(limit, name, rows, widths, is_today))

    def slack(self, upper: ArrayLike) -> Ints:
        self._upper.append(np.atleast_1d(np.asarray(upper, float)))
        self.slack_count += len(self._upper[-1])
        return np.arange(self.slack_count - len(self._upper[-1]), self.slack_count)

    def enter(self, slack: ArrayLike, cells: ArrayLike, amounts: ArrayLike) -> None:
        self._parts.append((slack, cells, amounts))

    def cost(self, goal: Goal, slack: Ints, amounts: ArrayLike) -> None:
        self._costs.append((goal, slack, amounts))

    def all_rows(self) -> list[NDArray[Any]]:
        """Their starts, stops and limits, and whether they fill and are lazy."""
        return [np.concatenate(each) for each in zip(*self._rows, strict=True)]

    def all_slack(self) -> tuple[Block, Floats]:
        costs = np.zeros((len(Goal), self.slack_count))
        for goal, slack, amounts in self._costs:
            costs[goal, slack] += amounts
        return Block.of(costs, *self._parts), np.concatenate(self._upper)
