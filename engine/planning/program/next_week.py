"""The wood that next week's orders will need, as loads by lane with no trucks and no money.

So this week leaves it alone, and is otherwise planned as if there were no next week.
"""

import math

import numpy as np

from haulboard.engine.planning.arrays import Floats
from haulboard.engine.planning.parameters import WEIGHTS
from haulboard.engine.planning.periods import Period
from haulboard.engine.planning.program.layout import Goal, Layout
from haulboard.engine.planning.program.quota_rows import QuotaRows, when_of
from haulboard.engine.planning.tables import Routes, hours_by_kind
from haulboard.engine.rules.room import HAIR, STOPPED
from haulboard.engine.stock.quotas import Load


class KeptWood:
    """One period's. A lane is open if a truck that may haul it works, and both its stations do."""

    def __init__(
        self, layout: Layout, period: Period, routes: Routes, quotas: QuotaRows, load_value: float
    ) -> None:
        self._period, situation = period, period.situation
        rates = (situation.rooms[each.key].rates for each in situation.yard.stations)
        room = np.array([math.ceil(sum(a for a in each if a != STOPPED) - HAIR) for each in rates])
        hours = hours_by_kind(situation, range(situation.grid.slots))
        works = np.zeros(len(routes.payload), bool)
        works[[situation.kind_of[truck] for truck in situation.team_of]] = True
        works &= np.array([each.last_arrival.max() > 0 for each in hours], bool)
        has_way = np.isfinite(routes.cost).any(axis=1) & (room[routes.loader] > 0)
        has_way &= room[routes.crane] > 0
        may_haul = works[:, None] & np.isfinite(routes.revenue) & has_way[:, routes.road]
        self._lanes = np.flatnonzero(may_haul.any(axis=0))
        # The heaviest that may, since any less would make an order in tonnes look short.
        kinds = np.where(may_haul, routes.payload[:, None], -1).argmax(axis=0)[self._lanes]
        self._payloads, roads = routes.payload[kinds], routes.road[self._lanes]
        self._columns = columns = layout.slack(np.full(len(kinds), np.inf))
        stations, _ = layout.ceilings(room * period.days, fills=False)
        cells = quotas.cells[self._lanes, when_of(period.number, period.number)]
        layout.enter(columns[:, None], cells, quotas.amounts[kinds[:, None], cells])
        layout.enter(columns, stations[routes.loader[kinds, roads]], 1)
        layout.enter(columns, stations[routes.crane[roads]], 1)
        layout.cost(Goal.LOSS, columns, WEIGHTS.kept * load_value)

    def loads(self, slack: Floats) -> dict[Load, float]:
        lanes, number = self._period.situation.wood.lanes, self._period.number
        kept = zip(self._lanes, self._payloads.tolist(), slack[self._columns].tolist(), strict=True)
        return {Load(lanes[at], payload, number, number): a for at, payload, a in kept if a > HAIR}
