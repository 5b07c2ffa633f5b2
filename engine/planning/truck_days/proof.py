"""What the relaxation says of a plan: how good it provably is, and what holds it back."""

import math
from typing import NamedTuple

import numpy as np

from haulboard.engine.planning.network.program import Floats, Ints
from haulboard.engine.planning.truck_days.master import Master
from haulboard.engine.planning.truck_days.pricing import WIDTHS, ceiling
from haulboard.engine.planning.truck_days.problem import TOLERANCE, TRUCK
from haulboard.engine.planning.truck_days.rows import CLOSED, Want
from haulboard.engine.planning.truck_days.search import Search
from haulboard.engine.rules.stations import Room

_ROUNDS, _TRIAL_ROUNDS, _MOST_TRIED = 60, 3, 3
# A proof gets half the work of the first relaxation, or this much.
_LEAST_EFFORT = 700


class OneMore(NamedTuple):
    """What one more of a limit would earn, and cut from the shortfall. `kind` is a bottleneck's."""

    kind: str
    landing: str | None
    worth: float
    loads_less_short: float


class _Limit(NamedTuple):
    """Something that binds, and the rows that one more of it widens by `amounts`."""

    share: float
    kind: str
    landing: str | None
    rows: Ints
    amounts: Floats | float


class Proof:
    """It solves the relaxation again for today's profit alone."""

    def __init__(self, search: Search) -> None:
        self._search = search
        problem = self._problem = search.problem
        aim = problem.profit_aim
        self._master = Master(problem, aim, problem.rows.sizes, search.columns + search.best)
        effort = max(_LEAST_EFFORT, search.work / 2)
        self._master.improve(_ROUNDS, widest=WIDTHS[-1], effort=effort)
        missing = problem.missing(search.best)
        # A plan that is as short as this one is spared the price of that much.
        prices, wants = self._master.prices, problem.rows.wants
        spared = missing @ [prices[wants == want].max(initial=0) for want in range(Want.KEPT)]
        bound = (ceiling(problem, aim, prices) + spared) * problem.load_value
        margins = np.array([pool.margins for pool in problem.pools])
        is_whole = not (margins[np.isfinite(margins)] % 1).any()
        self.bound = math.floor(bound + 1e-4) if is_whole else round(float(bound), 2)

    def is_proven(self) -> bool:
        """Whether no plan earns more, nor is better by as much as one truck."""
        problem, search = self._problem, self._search
        profit = sum(day.profits[0] for day in search.best) * problem.load_value
        if profit < self.bound - 0.005:
            return False
        most = ceiling(problem, problem.aim, search.prices)
        return bool(most - problem.worth(search.best) < TRUCK - TOLERANCE)

    def bottleneck(self) -> OneMore | None:
        """The limit that binds most, and what one more of it would earn by the relaxation."""
        master, sizes = self._master, self._problem.rows.sizes
        worth, (profit, short) = master.worth, self._figures()
        for limit in self._limits():
            wider = sizes.copy()
            wider[limit.rows] += limit.amounts
            master.limit(wider)
            master.improve(_TRIAL_ROUNDS)
            if master.worth - worth > 1e-3:
                more, less = self._figures()
                return OneMore(limit.kind, limit.landing, more - profit, short - less)
        return None

    def _figures(self) -> tuple[float, float]:
        """The relaxation's profit, and the loads by which it is short."""
        master, problem = self._master, self._problem
        profit = master.values @ [day.profits[0] for day in master.days] * problem.load_value
        short = -master.unused()[problem.rows.wants == Want.LOADS].clip(max=0).sum()
        return float(profit), float(short)

    def _limits(self) -> list[_Limit]:
        """Those that bind, likeliest first. Wood comes last: some landing's always runs out."""
        problem, prices = self._problem, self._master.prices
        situation, rows = problem.situation, problem.rows
        machines, wood = [self._station("crane", None, situation.crane, rows.crane)], []
        if pools := [pool.row for pool in problem.pools]:
            share = prices[pools] @ rows.sizes[pools]
            dearest = np.array([max(pools, key=prices.__getitem__)])
            machines.append(_Limit(share, "trucks", None, dearest, 1))
        payload = max((pool.kind.payload_tonnes for pool in problem.pools), default=0)
        for number, (name, route) in enumerate(situation.routes.items()):
            machines.append(self._station("loader", name, route.room, rows.loader[number]))
            both = np.array([rows.most_loads[number, 0], rows.most_tonnes[number, 0]])
            one_load = np.array([1, payload], float)
            wood.append(_Limit(prices[both] @ one_load, "wood", name, both, one_load))
        return _dearest(machines) + _dearest(wood)

    def _station(self, kind: str, landing: str | None, room: Room, rows: Ints) -> _Limit:
        """One more an hour, spread over the slots that take any."""
        rows = np.unique(rows[rows != CLOSED])
        working = sum(places is not None for places in room)
        each = self._problem.situation.grid.slot_minutes / 60 * working / max(1, len(rows))
        share = self._master.prices[rows] @ self._problem.rows.sizes[rows]
        return _Limit(share, kind, landing, rows, each)


def _dearest(limits: list[_Limit]) -> list[_Limit]:
    binding = [limit for limit in limits if limit.share > TOLERANCE]
    return sorted(binding, key=lambda limit: -limit.share)[:_MOST_TRIED]
