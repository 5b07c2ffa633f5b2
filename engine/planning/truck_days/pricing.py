"""From the rows' prices to the truck-days that are worth more than they use."""

from collections.abc import Iterator
from math import inf

import numpy as np

from haulboard.engine.model.yard import TruckGroup
from haulboard.engine.planning.network.program import Floats
from haulboard.engine.planning.truck_days.arrays import Prices
from haulboard.engine.planning.truck_days.labelling import BestDay, best_day
from haulboard.engine.planning.truck_days.outlook import Outlook, look_ahead
from haulboard.engine.planning.truck_days.pools import Pool
from haulboard.engine.planning.truck_days.problem import TOLERANCE, Aim, Problem, TruckDay

# Labels kept for each slot: few as long as that finds days, and many to show that none is left.
WIDTHS = (8, 32, 256)
# The share of a day's gain that goes on the prices of its loaders and wood, and of its crane slots.
_MARK_UP, _CRANE_MARK_UP = 0.4, 0.15
# After this much work, a ceiling settles for few labels, which leaves it looser.
_CEILING_WORK = 2000
# A day must gain this many loads' margins to be worth a column.
_LEAST_GAIN = 1e-4


class Market:
    """One set of prices, with what is left of each row."""

    def __init__(
        self, problem: Problem, aim: Aim, prices: Floats, left: Floats, width: int = WIDTHS[0]
    ) -> None:
        # Work is counted so that runs repeat. A unit is about a millisecond.
        self.width, self.work = width, 0.0
        self.problem, self.aim, self.prices, self.left = problem, aim, prices, left
        rows = problem.rows
        places = np.where(left < 1 - TOLERANCE, inf, prices)
        self._leaving, self._loader = prices[rows.kept], places[rows.loader]
        self._crane = places[rows.crane] - prices[rows.arrivals]
        self._families: dict[TruckGroup, tuple[Prices, Outlook]] = {}

    def _prices(self, pool: Pool) -> Prices:
        rows, prices, left = self.problem.rows, self.prices, self.left
        tonnes, loads_left = pool.kind.payload_tonnes, left[rows.most_loads]
        if tonnes:
            loads_left = np.minimum(loads_left, (left[rows.most_tonnes] + TOLERANCE) / tonnes)
        is_served = np.isfinite(pool.margins)
        wood = np.outer(np.where(is_served, pool.margins, 0), self.aim.days)
        wood /= self.problem.load_value
        wood += prices[rows.least_loads] - prices[rows.most_loads]
        wood += tonnes * (prices[rows.least_tonnes] - prices[rows.most_tonnes])
        wood[:, 0] -= prices[pool.shares]
        loads_left[:, 0] = np.minimum(loads_left[:, 0], left[pool.shares])
        wood[(loads_left < 1) | ~is_served[:, None]] = -inf
        return Prices(
            wood, np.floor(loads_left), rows.day, self._leaving, self._loader, self._crane
        )

    def _outlook(self, pool: Pool, prices: Prices) -> Outlook:
        self.work += 0.1 + prices.leaving.size / 1e4
        return look_ahead(pool.roads, prices, self.problem.situation.first_slot)

    def _terms(self, pool: Pool) -> tuple[Prices, Outlook]:
        if pool.family not in self._families:
            prices = self._prices(pool)
            self._families[pool.family] = prices, self._outlook(pool, prices)
        return self._families[pool.family]

    def _cost(self, pool: Pool) -> float:
        return float(self.prices[pool.row]) + self.aim.truck * pool.is_spare

    def _search(
        self, pool: Pool, prices: Prices, outlook: Outlook, floor: float, width: int
    ) -> BestDay:
        found = best_day(
            pool.roads,
            pool.start,
            prices,
            outlook,
            floor,
            width=width,
            is_loose=self.aim.is_loose,
        )
        self.work += 0.1 + found.steps / 1e5
        return found

    def _best(self, pool: Pool, prices: Prices, outlook: Outlook) -> tuple[TruckDay | None, float]:
        cost = self._cost(pool)
        found = self._search(pool, prices, outlook, cost + _LEAST_GAIN, self.width)
        day = self.problem.truck_day(pool, found.errands, found.risk) if found.errands else None
        return day, found.worth - cost

    def best_day(self, pool: Pool) -> TruckDay | None:
        return self._best(pool, *self._terms(pool))[0]

    def most_gained(self, pool: Pool) -> float:
        """A label that found no room loosens this, so a search that lost one is made wider."""
        cost, terms = self._cost(pool), self._terms(pool)
        found = self._search(pool, *terms, cost, self.width)
        if found.ceiling > found.worth + _LEAST_GAIN and self.work < _CEILING_WORK / 2:
            found = self._search(pool, *terms, cost, 4 * self.width)
        return found.ceiling - cost

    def standing_day(self, pool: Pool, departures: set[tuple[int, int]]) -> TruckDay | None:
        """As many of these departures as a truck of the pool can still make."""
        prices = self._prices(pool)
        leaving = np.full_like(prices.leaving, -inf)
        for departure in departures:
            leaving[departure] = 1
        prices = prices._replace(leaving=leaving, wood=np.where(prices.wood > -inf, 0.0, -inf))
        return self._best(pool, prices, self._outlook(pool, prices))[0]

    def good_days(self, pools: list[Pool], most: int) -> Iterator[TruckDay]:
        """Up to `most` from each pool. Each makes what it uses dearer, so that the next differ."""
        for pool in pools:
            self._terms(pool)
        for _ in range(most):
            gaining = []
            for pool in pools:
                day, gain = self._best(pool, *self._terms(pool))
                if day:
                    gaining.append(pool)
                    self._mark_up(day, gain / len(day.errands))
                    yield day
            pools = gaining

    def _mark_up(self, day: TruckDay, amount: float) -> None:
        for slot, landing, from_home, rests in day.errands:
            out, back, _ = day.pool.roads.spans[from_home, landing, rests]
            self._loader[landing, slot + out] += amount * _MARK_UP
            self._crane[slot + back] += amount * _CRANE_MARK_UP
            for prices, _ in self._families.values():
                prices.wood[landing] -= amount * _MARK_UP


def ceiling(problem: Problem, aim: Aim, prices: Floats) -> float:
    """A worth that no plan passes. It holds at any prices, and is least at the relaxation's."""
    sizes = problem.rows.sizes
    market = Market(problem, aim._replace(is_loose=True), prices, sizes, WIDTHS[-1])
    total = float(prices @ sizes)
    for pool in sorted(problem.pools, key=lambda pool: -len(pool.trucks)):
        total += sizes[pool.row] * market.most_gained(pool)
        if market.work > _CEILING_WORK:
            market.width = WIDTHS[0]
    return total
