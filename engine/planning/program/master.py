"""The relaxation over the columns found so far, which finds itself more of them, and more rows."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from haulboard.engine.planning.arrays import Flags, Floats, Ints
from haulboard.engine.planning.highs import Entries, Linear, Point
from haulboard.engine.planning.parameters import PRICING, PROOF, SEARCH
from haulboard.engine.planning.program.columns import Column, Source
from haulboard.engine.planning.program.layout import MINIMUMS, NOWHERE, Block, Goal, Layout, Runs
from haulboard.engine.planning.program.rows import Market, PeriodRows

HAIR = 1e-6


class Master:
    """Its first columns are the layout's slack. Those of today's trips are `whole` in any plan."""

    def __init__(self, layout: Layout, today: PeriodRows, sources: Sequence[Source]) -> None:
        self.layout, self.today, self.sources = layout, today, sources
        slack, upper = self._with_goal_rows()
        start, stop, self.limits, self._fills, is_lazy = layout.all_rows()
        self.limits = self.limits.astype(float)
        self.runs, self._cells = Runs(start, stop), layout.cell_count
        self.weights = np.zeros(len(Goal))
        # The trips of each column, if it has any, and the other way round.
        self.columns: list[Column | None] = []
        self.index: dict[Column, int] = {}
        self.block = Block.of(np.zeros((len(Goal), 0)), (0, NOWHERE, 0))
        self.whole, self._is_single = np.zeros((2, 0), bool)
        # Whether new columns keep to the loaders' fixed turns, as they do at first.
        self._keeps_to_turns, self._round_of_pricing = True, 0.0
        # A search sets both, within what the program allows, which is `_most`.
        self.lower, self.upper, self._most = np.zeros((3, 0))
        # Whether today's plan is closed to more trips, and whether rows alone limit them.
        self.is_closed = self.is_open_ended = False
        # For each column of a queue its cell, and by cell the longest queue.
        self._queue_cell, self._queue = np.zeros(0, np.intp), np.zeros(self._cells)
        self._linear, self._held = Linear(), np.zeros(0, np.intp)
        self._held_runs = Runs(self._held, self._held)
        self._room: Floats | None = None
        self._hold(np.flatnonzero(~is_lazy))
        self._append(slack, upper, [None] * slack.count)
        for source in sources:
            if given := source.every_column(self._free_market(), PRICING.trips_at_once):
                source.is_all_given = True
                self.add(given)

    def _with_goal_rows(self) -> tuple[Block, Floats]:
        """Each goal that is a minimum gets a row, by which it can be held."""
        costs = self.layout.all_slack()[0].costs
        cells, self._goal_rows = self.layout.ceilings(np.full(len(MINIMUMS), np.inf), fills=False)
        goal, column = np.nonzero(costs[: len(MINIMUMS)])
        self.layout.enter(column, cells[goal], costs[goal, column])
        return self.layout.all_slack()

    @property
    def work(self) -> float:
        return self._linear.work + sum(source.work for source in self.sources)

    def _free_market(self) -> Market:
        return Market(self.weights, np.zeros(self._cells), np.full(self._cells, np.inf))

    def _hold(self, rows: Ints) -> None:
        """Give the solver these rows."""
        new = Runs(self.runs.start[rows], self.runs.stop[rows])
        self._linear.add_rows(self.limits[rows], new.entries(self.block))
        self._held = np.concatenate([self._held, rows])
        self._held_runs = Runs(self.runs.start[self._held], self.runs.stop[self._held])

    def _append(
        self,
        block: Block,
        most: Floats,
        columns: Sequence[Column | None],
        queue: Ints | None = None,
    ) -> None:
        self._linear.add_columns(self.weights @ block.costs, most, self._held_runs.entries(block))
        first = len(self.columns)
        self.index |= {column: first + at for at, column in enumerate(columns) if column}
        self.columns += columns
        self.block, self._most = self.block.then(block), np.append(self._most, most)
        is_whole = [bool(column and column.source.rows is self.today) for column in columns]
        self.whole = np.append(self.whole, np.array(is_whole, bool))
        is_single = [bool(column and column.source.is_listable) for column in columns]
        self._is_single = np.append(self._is_single, np.array(is_single, bool))
        self.lower = np.append(self.lower, np.zeros(block.count))
        self.upper = np.append(self.upper, np.full(block.count, np.inf))
        cells = np.full(block.count, NOWHERE) if queue is None else queue
        self._queue_cell = np.append(self._queue_cell, cells)

    def add(self, columns: Iterable[Column]) -> int:
        """Return how many of them are new."""
        new = [column for column in dict.fromkeys(columns) if column not in self.index]
        for source, each in groupby(new, key=lambda column: column.source):
            theirs = list(each)
            self._append(source.block(theirs), np.full(len(theirs), np.inf), theirs)
        return len(new)

    def drop(self, gone: Flags) -> None:
        if not gone.any():
            return
        self._linear.delete_columns(gone)
        kept = ~gone
        self.columns = [column for column, stays in zip(self.columns, kept, strict=True) if stays]
        self.index = {column: at for at, column in enumerate(self.columns) if column}
        self.block, self.whole, self._most = (
            self.block.only(kept),
            self.whole[kept],
            self._most[kept],
        )
        self.lower, self.upper = self.lower[kept], self.upper[kept]
        self._queue_cell, self._is_single = self._queue_cell[kept], self._is_single[kept]

    def allow_queues(self, longest: Floats) -> None:
        """By station and slot, for today."""
        self._queue[self.today.stations.cells], self._room = longest[:, None], None
        self._add_queues()

    def _add_queues(self, *, everywhere: bool = False) -> None:
        """A slot's queue gets a column once the solver holds a row that ends there."""
        cells = self.today.stations.cells
        is_wanted = np.full(self._cells, everywhere)
        is_wanted[self._held_runs.stop - 1] = True
        is_wanted[self._queue_cell] = False
        stations, slots = np.nonzero((is_wanted & (self._queue > 0))[cells[:, -1]])
        if len(slots):
            block, queue = self.today.stations.queues(stations, slots), cells[stations, -1, slots]
            self._append(block, self._queue[queue], [None] * len(slots), queue)

    def weigh(self, weights: Floats) -> None:
        self.weights = weights
        self._linear.minimise(weights @ self.block.costs)

    def set_limits(self, limits: Floats) -> None:
        changed = np.flatnonzero(limits[self._held] != self.limits[self._held])
        self._linear.limit(changed, limits[self._held[changed]])
        self.limits, self._room = limits, None

    def hold_minimums(self, missing: Floats | float) -> None:
        """Allow only plans that miss no more than this of each."""
        limits = self.limits.copy()
        limits[self._goal_rows] = missing + HAIR
        self.set_limits(limits)

    def settle(self, lower: Floats | None = None, upper: Floats | None = None) -> None:
        """Bounds for the columns that there were. Any that have come since are left free."""
        self.lower, self.upper = np.zeros(len(self.whole)), np.full(len(self.whole), np.inf)
        self.is_closed, self._room = False, None
        if lower is not None:
            self.lower[: len(lower)] = lower
        if upper is not None:
            self.upper[: len(upper)] = upper

    def values_of(self, counts: Mapping[Column, float]) -> Floats:
        self.add(counts)
        values = np.zeros(len(self.columns))
        values[[self.index[column] for column in counts]] = list(counts.values())
        return values

    def row_room(self) -> Floats:
        """What the settled trips leave of each row that they fill, with any queue it may hold."""
        taken = self.runs.sums(self.block.taken(self.lower, self._cells))
        room = self.limits + self._queue[self.runs.stop - 1] - taken
        return np.where(self._fills, room, np.inf)

    def _cell_room(self) -> Floats:
        if self._room is None:
            room, self._room = self.row_room(), np.full(self._cells, np.inf)
            np.minimum.at(self._room, self.runs.stop - 1, room)
            is_full = (room <= HAIR) & (self.runs.stop - self.runs.start > 1)
            self._room[self.runs.by_cell(is_full.astype(float), self._cells) > 0] = 0
        return self._room

    def _bounds(self) -> Floats:
        """The most of each column. Only so many more of a whole one can fit."""
        block, upper = self.block, np.minimum(self.upper, self._most)
        is_queue = self._queue_cell != NOWHERE
        upper[is_queue] = self._queue[self._queue_cell[is_queue]]
        if self.is_closed:
            return np.where(self.whole, self.lower, upper)
        if self.is_open_ended:
            return upper
        more, takes = np.full(block.count, np.inf), block.amount > 0
        fit = np.floor(self._cell_room()[block.cell[takes]] / block.amount[takes] + HAIR)
        np.minimum.at(more, block.column[takes], fit.clip(0))
        # A truck-day's own row limits it, and a bound would hide that row's price.
        more[(more > 0) & ~self._is_single] = np.inf
        return np.where(self.whole, np.minimum(upper, self.lower + more), upper)

    def solve(self, until: float = math.inf) -> Point | None:
        """With the columns that there are. Its prices are by row of the layout.

        Once the work done is past `until`, the point may pass lazy rows. It is still a relaxation.
        """
        self._linear.bound(self.lower, self._bounds())
        while point := self._linear.solve():
            used = self.runs.sums(self.block.taken(point.values, self._cells))
            is_passed = used > self.limits + HAIR
            is_passed[self._held] = False
            if self.work > until or not is_passed.any():
                prices = np.zeros(len(self.limits))
                prices[self._held] = point.prices
                return point._replace(prices=prices)
            self._hold(np.flatnonzero(is_passed))
            self._add_queues()
        return None

    def market(self, point: Point) -> Market:
        prices = self.runs.by_cell(point.prices, self._cells)
        return Market(self.weights, prices, self._cell_room())

    def price(self, market: Market) -> tuple[int, float]:
        """Add columns that gain. Return how many, and the most that any could gain in all."""
        added, most_gained, began = 0, 0.0, self.work
        for source in self.sources:
            if not (source.is_all_given or (self.is_closed and source.rows is self.today)):
                priced = source.priced(market, self.index)
                added, most_gained = (
                    added + self.add(priced.columns),
                    most_gained + priced.most_gained,
                )
        if not (self.lower.any() or self.is_closed or market.depth):
            self._round_of_pricing = self.work - began
        return added, most_gained

    @property
    def round_of_pricing(self) -> float:
        """The work that the next is likely to take."""
        return 0 if self.lower.any() else self._round_of_pricing

    def improve(
        self,
        *,
        work: float = math.inf,
        rounds: float = math.inf,
        target: float = -math.inf,
        depth: int = 0,
        stalls: float = 0,
        for_bound: bool = False,
        is_rough: bool = False,
    ) -> Point | None:
        """Add columns and solve again, until none gains or one of these is reached.

        It looks harder, up to `depth`, when it finds none, or they gain under the share `stalls`.
        If its work runs short, a point that `is_rough` may pass lazy rows.
        """
        ends, reached, costs = self.work + work, 0, list[float]()
        until = self.work + work * PRICING.share_for_rows if is_rough else math.inf
        point = self.solve(until)
        while point and point.cost > target and rounds > 0 and reached <= depth:
            if self.work + self.round_of_pricing > ends:
                break
            market = replace(self.market(point), depth=reached, is_loose=for_bound)
            costs.append(point.cost)
            if target == -math.inf:
                point = self.prune(point)
            if added := self.price(replace(market, keeps_to_turns=self._keeps_to_turns))[0]:
                point, rounds = self.solve(until), rounds - 1
            if not added or (stalls and self._has_stalled(costs, point, stalls)):
                # The turns are today's alone.
                reached, costs = reached + (self.is_closed or not self._keeps_to_turns), []
                self._keeps_to_turns &= self.is_closed
        return point

    def _has_stalled(self, costs: list[float], point: Point | None, gain: float) -> bool:
        if point is None or len(costs) < SEARCH.stalled_rounds:
            return False
        size = max(1, float(self.block.costs[Goal.LOSS] @ point.values) * -self.weights[Goal.LOSS])
        return costs[-SEARCH.stalled_rounds] - point.cost < gain * size

    def prune(self, point: Point) -> Point:
        """Drop the columns that are furthest from use, if there are too many."""
        most = PRICING.columns_a_row * len(self._held) + PRICING.spare_columns
        may_go = np.array([bool(a and not a.source.is_all_given) for a in self.columns], bool)
        if may_go.sum() < 1.5 * most:
            return point
        may_go &= (point.values < HAIR) & (point.reduced_costs != 0) & np.isinf(self.upper)
        losses = np.where(self._bounds() == 0, np.inf, point.reduced_costs)
        worst_kept = np.sort(losses[may_go])[: most - (point.values > HAIR).sum()].max(initial=0)
        gone = may_go & ((losses > max(HAIR, worst_kept)) | (losses == np.inf))
        self.drop(gone)
        return point._replace(values=point.values[~gone], reduced_costs=point.reduced_costs[~gone])

    @property
    def size(self) -> int:
        """Its columns that hold trips."""
        return len(self.index)

    @property
    def is_small(self) -> bool:
        """Whether branch and bound would close any gap soon enough."""
        return self.size <= PROOF.small

    @property
    def is_of_middle_size(self) -> bool:
        """Whether branch and bound would close a wide gap soon enough."""
        return self.size <= PROOF.middle and all(each.is_all_given for each in self.sources)

    def every_column(self, most: int) -> bool:
        """Add all that can be listed, if there are no more than that. Say whether that is all."""
        is_all = True
        self._add_queues(everywhere=True)
        for source in (each for each in self.sources if not each.is_all_given):
            listed = source.every_column(self._free_market(), most)
            self.add(listed or ())
            source.is_all_given = listed is not None
            is_all &= source.is_all_given
        return is_all

    def as_one_program(self, costs: Floats, held: Mapping[Goal, float]) -> Linear:
        """With every row, and rows that hold these goals, for branch and bound."""
        linear, upper = Linear(), self._bounds()
        entries = self.runs.entries(self.block)
        reach = np.where(entries.amount > 0, entries.amount * upper[entries.column].clip(0, 1e7), 0)
        can_bind = np.bincount(entries.row, reach, len(self.limits)) > self.limits
        kept = can_bind[entries.row]
        none = np.zeros(0, np.intp)
        linear.add_columns(costs, upper, Entries(none, none, np.zeros(0)))
        rows = (np.cumsum(can_bind) - 1)[entries.row[kept]]
        linear.add_rows(
            self.limits[can_bind], Entries(rows, entries.column[kept], entries.amount[kept])
        )
        for goal, most in held.items():
            if len(used := np.flatnonzero(theirs := self.block.costs[goal])):
                scale = np.abs(theirs).max()
                entries = Entries(np.zeros_like(used), used, theirs[used] / scale)
                linear.add_rows(np.array([most / scale + HAIR]), entries)
        return linear
