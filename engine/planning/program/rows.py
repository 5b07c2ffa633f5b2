"""The rows that all trucks share, what a trip takes from them, and what that costs it."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from haulboard.engine.board.situation import Run
from haulboard.engine.planning.arrays import Flags, Floats, Ints
from haulboard.engine.planning.parameters import CHANGES, LATER, PRICING
from haulboard.engine.planning.periods import Period
from haulboard.engine.planning.program.layout import NOWHERE, Block, Goal, Layout
from haulboard.engine.planning.program.quota_rows import QuotaRows, when_of
from haulboard.engine.planning.program.station_rows import StationRows
from haulboard.engine.planning.tables import Routes
from haulboard.engine.stock.quotas import TOLERANCE


class Trips(NamedTuple):
    """Some trips, as the numbers that `Routes` goes by. `rests` is 1 for a break at the landing."""

    kind: Ints
    slot: Ints
    place: Ints
    lane: Ints
    rests: Ints


@dataclass(frozen=True)
class Market:
    """What a relaxation says each goal and each cell is worth, and the room that each cell has."""

    weights: Floats
    prices: Floats
    room: Floats
    # How hard to look, from 0. For a bound, a loose search may bend a rule but miss no day.
    depth: int = 0
    is_loose: bool = False
    # Loads on a loader's fixed turns never clash with those next to them, which keeps the rows few.
    keeps_to_turns: bool = False


class Offers(NamedTuple):
    """The lanes that are worth a look for one kind of truck, and what their trips earn and pay."""

    lanes: Ints
    roads: Ints
    # By lane and when in the period: what a load is worth, or -inf if there is none.
    worth: Floats
    # The same, and then the quotas' cells; and by cell, the loads that it has room for.
    cells: Ints
    loads_left: Floats
    # By slot and lane: what keeping a standing departure saves.
    leaving: Floats

    def only(self, kept: Ints) -> "Offers":
        by_lane = self.lanes[kept], self.roads[kept], self.worth[kept], self.cells[kept]
        return Offers(*by_lane, self.loads_left, np.ascontiguousarray(self.leaving[:, kept]))


class PeriodRows:
    """`keep` has the price of changing each standing departure."""

    def __init__(
        self,
        layout: Layout,
        period: Period,
        routes: Routes,
        quotas: QuotaRows,
        keep: Mapping[Run, float],
        load_value: float,
    ) -> None:
        self.layout, self.period, self.routes, self.quotas = layout, period, routes, quotas
        situation = self.situation = period.situation
        self.load_value, self.slots = load_value, situation.grid.slots
        self.lane_number = {lane: at for at, lane in enumerate(situation.wood.lanes)}
        self.stations = StationRows(layout, period)
        # By slot: which of the period's days it is in.
        self.day = np.array([situation.grid.day_index(slot) for slot in range(self.slots)])
        self._whens = slice(2 * period.number, 2 * (period.number + self.day[-1]) + 1)
        self._add_arrivals()
        self._add_kept(keep)
        self._put_off = self._price_of_waiting_days()

    def _add_arrivals(self) -> None:
        mills, layout = list(self.situation.yard.mill_named), self.layout
        self._arrivals = np.full((len(mills), self.slots), NOWHERE)
        for mill, slots, loads in self.situation.arrivals_needed():
            if loads:
                cell, _ = layout.ceilings(-loads * self.period.days, fills=False)
                self._arrivals[mills.index(mill), slots.start : slots.stop] = cell[0]
                missing = layout.slack(loads * self.period.days)
                layout.enter(missing, cell, -1)
                layout.cost(Goal.ARRIVALS, missing, 1)

    def _add_kept(self, keep: Mapping[Run, float]) -> None:
        """A departure is kept if a truck leaves then on that lane: best, one of its own team."""
        share = CHANGES.hand_over if len(self.situation.teams) > 1 else 0
        counts, prices = Counter[int](), dict[int, float]()
        # By truck, slot and lane: what it saves by keeping a departure of its own.
        self.own: dict[str, dict[tuple[int, int], float]] = {}
        for run, price in keep.items():
            lane = self.lane_number[run.lane]
            key = run.slot * len(self.lane_number) + lane
            counts[key] += 1
            prices[key] = prices.get(key, 0) + price * (1 - share)
            self.own.setdefault(run.truck, {})[run.slot, lane] = price * share
        self._kept = np.array(sorted(counts), np.intp)
        wanted = np.array([counts[key] for key in self._kept], float)
        self._kept_cells, _ = self.layout.ceilings(-wanted, fills=False)
        lost = self.layout.slack(wanted)
        self.layout.enter(lost, self._kept_cells, -1)
        self.layout.cost(Goal.UPSET, lost, [prices[key] / counts[key] for key in self._kept])

    def _price_of_waiting_days(self) -> Floats:
        """By kind, lane and when: what a load loses by not coming today."""
        routes, first = self.routes, self.quotas.quotas.periods[0][0]
        dates = self.quotas.quotas.periods[self.period.number :]
        arrives = [dates[(when + 1) // 2] for when in range(2 * self.day[-1] + 1)]
        ahead = np.array([(each[0] - first + (each[-1] - first)).days / 2 for each in arrives])
        ahead *= self.situation.wood.keeps_books
        road, mill = routes.road, routes.crane[routes.road]
        minutes = routes.legs[0, mill, road, :4].sum(axis=1)
        length = minutes / (minutes.sum() / max(1, len(minutes)) or 1)
        margins = (routes.revenue - routes.cost[:, mill, road]).clip(0)
        a_day = LATER.discount * (margins + self.load_value * length)
        return np.asarray(np.multiply.outer(a_day, ahead), float)

    def when(self, leaves: Ints, arrives: Ints) -> Ints:
        """Counted from the period's first."""
        return when_of(self.day[leaves % self.slots], self.day[arrives % self.slots])

    def block(self, trips: Trips, column: Ints, count: int) -> Block:
        """So many columns, with each trip in one of them."""
        routes, (kind, slot, place, lane, rests) = self.routes, trips
        road = routes.road[lane]
        out, back, _ = routes.spans[kind, place, road, rests].T
        loads, arrives, mill = (
            (slot + out) % self.slots,
            (slot + back) % self.slots,
            routes.crane[road],
        )
        when = self.when(slot, arrives)
        cells = self.quotas.cells[lane, self._whens.start + when]
        loss = routes.cost[kind, place, road] - routes.revenue[kind, lane]
        costs = np.zeros((len(Goal), count))
        costs[Goal.LOSS] = np.bincount(column, loss + self._put_off[kind, lane, when], count)
        kept = np.searchsorted(self._kept, keys := slot * len(self.lane_number) + lane)
        is_kept = np.isin(keys, self._kept)
        return Block.of(
            costs,
            (column[:, None], self.stations.cells[routes.loader[kind, road], :, loads], 1),
            (column[:, None], self.stations.cells[mill, :, arrives], 1),
            (column[:, None], cells, self.quotas.amounts[kind[:, None], cells]),
            (column, self._arrivals[mill, arrives], -1),
            (column[is_kept], self._kept_cells[kept[is_kept]], -1),
        )

    def station_prices(self, market: Market) -> Floats:
        """By station and slot: what a turn costs, or inf if there is none to be had."""
        cells = self.stations.cells
        prices = market.prices[cells].sum(axis=1)
        prices[: len(self._arrivals)] -= market.prices[self._arrivals]
        has_room = self._is_room(market.room[cells].min(axis=1))
        if market.keeps_to_turns and self.period.is_today:
            has_room &= self.stations.is_turn
        return np.where(self.stations.works & has_room, prices, np.inf)

    def _is_room(self, loads: Floats) -> Flags:
        """A later day is planned in fractions."""
        return loads >= 1 - TOLERANCE if self.period.is_today else loads > TOLERANCE

    def offers(self, market: Market, kind: int, *, every_lane: bool = False) -> Offers:
        amounts, cells = self.quotas.amounts[kind], self.quotas.cells[:, self._whens]
        with np.errstate(divide="ignore", invalid="ignore"):
            loads_left = np.where(amounts > 0, market.room[: len(amounts)] / amounts, np.inf)
        left, revenue = loads_left[cells].min(axis=2), self.routes.revenue[kind]
        is_open = self._is_room(left) & np.isfinite(revenue)[:, None]
        earns = np.where(is_open, revenue[:, None] - self._put_off[kind], 0)
        pays = (market.prices[: len(amounts)] * amounts)[cells].sum(axis=2)
        worth = np.where(is_open, market.weights[Goal.LOSS] * earns - pays, -np.inf)
        kept_slots, kept_lanes = np.divmod(self._kept, len(revenue) or 1)
        is_offered = is_open.any(axis=1)
        if not every_lane and len(revenue) > len(self.routes.crane):
            best = np.any(
                [self._best_of_road(*each) for each in zip(worth.T, left.T, strict=True)], 0
            )
            best[kept_lanes] = True
            is_offered &= best
        lanes = np.flatnonzero(is_offered)
        leaving, place = np.zeros((self.slots, len(lanes))), np.cumsum(is_offered) - 1
        kept = is_offered[kept_lanes]
        leaving[kept_slots[kept], place[kept_lanes[kept]]] = market.prices[self._kept_cells[kept]]
        roads, whole = self.routes.road[lanes], np.floor(loads_left + TOLERANCE)
        return Offers(lanes, roads, worth[lanes], cells[lanes], whole, leaving)

    def _best_of_road(self, worth: Floats, left: Floats) -> Flags:
        """Each road's best lanes, until they have the loads for a whole day."""
        order = np.lexsort((-worth, self.routes.road))
        loads, roads = left[order].clip(0, PRICING.loads_in_a_day), self.routes.road[order]
        before = np.cumsum(loads) - loads
        is_best = np.zeros(len(order), bool)
        is_best[order] = before - before[np.searchsorted(roads, roads)] < PRICING.loads_in_a_day
        return is_best
