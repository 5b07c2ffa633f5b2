"""The quotas as rows. A minimum is a ceiling on minus its loads, with a column for its lack."""

import math
from collections import defaultdict

import numpy as np

from haulboard.engine.board.reasons import Limit
from haulboard.engine.board.situation import Situation
from haulboard.engine.model.calendar import week_start
from haulboard.engine.model.roads import Lane
from haulboard.engine.planning.arrays import Flags, Floats, Ints, padded
from haulboard.engine.planning.parameters import LATER, PRICING, WEIGHTS
from haulboard.engine.planning.program.layout import NOWHERE, Goal, Layout
from haulboard.engine.planning.tables import Routes
from haulboard.engine.stock.quotas import TOLERANCE, About, Quota, Quotas

_GOALS = {
    About.LOADS: Goal.SHORTFALL,
    About.ROOM: Goal.SHORTFALL,
    About.TONNES: Goal.TONNES,
    About.DAILY: Goal.DAILY,
    About.DECK: Goal.DAILY,
    About.WEEKLY: Goal.WEEKLY,
}


def when_of(leaves: Ints | int, arrives: Ints | int) -> Ints:
    """One number for the periods in which a load leaves and arrives: the same, or the next."""
    return np.asarray(leaves + arrives)


def periods_of(when: int) -> tuple[int, int]:
    return when // 2, (when + 1) // 2


def heaviest(payloads: Floats, limit: float) -> float:
    """The most that whole loads can weigh within a limit; the limit, if there are too many ways."""
    totals = np.zeros(1)
    for payload in payloads:
        counts = int(max(0, limit) // payload) + 1
        if len(totals) * counts > PRICING.most_weights:
            return limit
        totals = np.unique(np.add.outer(totals, payload * np.arange(counts)).round(7))
        totals = totals[totals <= max(0, limit)]
    return float(totals[-1])


class QuotaRows:
    """They must be the first in the layout, since `amounts` is by cell."""

    def __init__(self, layout: Layout, quotas: Quotas, routes: Routes, today: Situation) -> None:
        self._layout, self.quotas, self._payloads = layout, quotas, routes.payload
        self._load_value, lanes = today.load_value, quotas.wood.lanes
        self._on_the_board = len(today.grid.days)
        self._amounts: list[Floats] = [np.zeros(len(routes.payload))]
        self._cells: defaultdict[int, list[int]] = defaultdict(list)
        # For each quota with a minimum, the column of what it lacks.
        self.missing: dict[int, int] = {}
        # Whether what the minimums lack can be other than whole loads.
        self.has_fractions = False
        allowed = defaultdict[object, Flags](lambda: np.zeros(len(routes.payload), bool))
        for lane, revenues in zip(lanes, routes.revenue.T, strict=True):
            for place in lane.landing, lane[1:]:
                allowed[place] = allowed[place] | np.isfinite(revenues)
        for index, quota in enumerate(quotas.all):
            place = quota.place if quota.is_at_landing else (quota.place, quota.product)
            self._add(index, quota, np.unique(routes.payload[allowed[place]]))
        # By kind of truck and cell: what a load takes.
        self.amounts = np.array(self._amounts).T
        # By lane and `when_of`: the cells that it takes from.
        whens = range(2 * len(quotas.periods) - 1)
        cells = padded((self._cells_of(lane, when) for lane in lanes for when in whens), NOWHERE)
        self.cells = cells.reshape(len(lanes), len(whens), cells.shape[1])

    def _cells_of(self, lane: Lane, when: int) -> list[int]:
        indexes = self.quotas.of(lane, *periods_of(when))
        return [cell for index in indexes for cell in self._cells[index]]

    def _row(self, index: int, limit: float, amounts: Floats, *, fills: bool) -> tuple[Ints, Ints]:
        cell, row = self._layout.ceilings(limit, fills=fills)
        assert cell[0] == len(self._amounts)
        self._cells[index].append(int(cell[0]))
        self._amounts.append(amounts)
        return cell, row

    def _add(self, index: int, quota: Quota, payloads: Floats) -> None:
        """`payloads` are those of the trucks that may go there."""
        amounts = np.array([quota.amount(payload) for payload in self._payloads], float)
        # Fractions of unlike loads meet any weight exactly, which a plan of whole ones can't.
        is_next_week = self._is_next_week(quota)
        is_whole = quota.by_weight and not is_next_week and quota.about is not About.SOONER
        sizes = payloads[payloads > 0] if is_whole else payloads[:0]
        is_daily = quota.about in (About.TONNES, About.DAILY)
        days = len(self.quotas.periods[quota.period]) if is_daily else 1
        if quota.most < math.inf:
            most = max(0, quota.most) / days + TOLERANCE * quota.by_weight
            most = heaviest(sizes, most) if len(sizes) else most
            rows = [self._row(index, most * days, amounts, fills=True)[1]]
            more = [amounts.max(initial=1)]
            for size in sizes if len(sizes) > 1 else ():
                if cut := _rounded(amounts / size, most / size):
                    rows.append(self._row(index, cut[0] * days, cut[1], fills=True)[1])
                    more.append(cut[1].max())
            self._hold_back(quota, np.concatenate(rows), more)
        # Next week's wood is kept for its orders alone, and sooner is no better there.
        is_ignored = is_next_week and (quota.is_at_landing or quota.about is About.SOONER)
        if quota.least > TOLERANCE and not is_ignored:
            missing = self._minimum(index, quota, amounts)
            for size in sizes:
                if cut := _rounded(-amounts / size, -quota.least / days / size):
                    cell, _ = self._row(index, cut[0] * days, cut[1], fills=False)
                    self._layout.enter(missing, cell, -cut[2] / size)

    def _is_next_week(self, quota: Quota) -> bool:
        is_later = quota.period >= self._on_the_board
        return (
            is_later and week_start(self.quotas.periods[quota.period][0]) > self.quotas.wood.monday
        )

    def _hold_back(self, quota: Quota, rows: Ints, more: list[float]) -> None:
        if quota.is_at_landing:
            limit, name = Limit.WOOD if quota.about is About.PILE else Limit.MAXIMUMS, quota.place
        else:
            limit, name = Limit.MILL, self.quotas.wood.yard.order_name((quota.place, quota.product))
        is_today = quota.period == 0 or quota.about in (About.PILE, About.WEEKLY, About.DECK)
        self._layout.hold_back(limit, name, rows, more, is_today=is_today)

    def _minimum(self, index: int, quota: Quota, amounts: Floats) -> Ints:
        layout, missing = self._layout, self._layout.slack(quota.least)
        layout.enter(missing, self._row(index, -quota.least, -amounts, fills=False)[0], -1)
        # An order's tonnes count as the loads that they would make.
        is_weighed = quota.by_weight and not quota.is_at_landing
        loads = 1 / (self._payloads.max(initial=0) or 1) if is_weighed else 1
        self.has_fractions |= is_weighed or self._is_next_week(quota)
        if quota.about is About.SOONER:
            this, following = self.quotas.periods[quota.period : quota.period + 2]
            days = (following[0] - this[0]).days / 2 + (following[-1] - this[-1]).days / 2
            layout.cost(Goal.LOSS, missing, LATER.order_waits * days * self._load_value * loads)
        elif self._is_next_week(quota):
            layout.cost(Goal.NEXT_WEEK, missing, loads)
        else:
            is_later = quota.period >= self._on_the_board and quota.about is not About.WEEKLY
            share = WEIGHTS.later_minimum if is_later else 1
            layout.cost(_GOALS[quota.about], missing, share * loads)
            self.missing[index] = int(missing[0])
        return missing


def _rounded(sizes: Floats, most: float) -> tuple[float, Floats, float] | None:
    """The mixed-integer rounding cut of `sizes` × loads ≤ `most`, if it has one worth having.

    That is its limit, its amounts, and what multiplies any slack.
    """
    if not 0.01 < (part := most % 1) < 0.99:
        return None
    amounts = np.floor(sizes) + (sizes % 1 - part).clip(0) / (1 - part)
    return math.floor(most), amounts, 1 / (1 - part)
