"""What the trucks share: room at the loaders and the crane, wood, and the minimums.

Every row is a ceiling. A minimum is a ceiling on minus its loads, which can be passed at a price.
"""

import math
from collections import Counter
from collections.abc import Iterable
from enum import IntEnum

import numpy as np

from haulboard.engine.board.situation import Quota, Run, Situation
from haulboard.engine.planning.network.program import Ints
from haulboard.engine.rules.stations import Room

# Two rows stand for none: one that never binds, and one that never has room.
FREE, CLOSED = 0, 1
PLENTY = 1e9


class Want(IntEnum):
    """What passing a row falls short of, the most important first. A HARD row is never passed."""

    LOADS = 0
    TONNES = 1
    ARRIVALS = 2
    KEPT = 3
    HARD = 4


def _whole_loads(quota: Quota, lightest: float) -> float:
    """Counting in whole loads makes the relaxation far tighter than tonnes alone."""
    if not lightest or math.isinf(quota.most_tonnes):
        return quota.most_loads
    return min(quota.most_loads, (quota.most_tonnes + 1e-6) // lightest)


class Rows:
    """The rows' numbers by slot, landing and day. A day that repeats is laid out twice over."""

    def __init__(self, situation: Situation, standing: Iterable[Run]) -> None:
        self._sizes, self._wants = [PLENTY, 0.0], [Want.HARD, Want.HARD]
        grid, routes = situation.grid, list(situation.routes.values())
        laps = 2 if situation.repeating else 1
        self.slots = laps * grid.slots
        self.day = np.tile([grid.day_index(slot) for slot in range(grid.slots)], laps)
        self.crane = np.tile(self._station(situation.crane), laps)
        self.loader = np.array([np.tile(self._station(route.room), laps) for route in routes])
        quotas = [route.quotas for route in routes]
        lightest = min((kind.payload_tonnes for kind in situation.yard.kinds), default=0)
        self.most_loads = np.array(
            [[self._most(_whole_loads(q, lightest)) for q in each] for each in quotas]
        )
        self.most_tonnes = np.array([[self._most(q.most_tonnes) for q in each] for each in quotas])
        self.least_loads = np.array(
            [[self._least(q.least_loads, Want.LOADS) for q in each] for each in quotas]
        )
        self.least_tonnes = np.array(
            [[self._least(q.least_tonnes, Want.TONNES) for q in each] for each in quotas]
        )
        arrivals = np.full(grid.slots, FREE)
        for hour, needed in situation.arrivals_needed():
            arrivals[hour.start : hour.stop] = self._least(needed, Want.ARRIVALS)
        self.arrivals = np.tile(arrivals, laps)
        self.number_of = {name: number for number, name in enumerate(situation.routes)}
        self.kept = np.full((self.slots, len(routes)), FREE)
        for (slot, landing), count in Counter((run.slot, run.landing) for run in standing).items():
            self.kept[slot, self.number_of[landing]] = self._least(count, Want.KEPT)
        self.sizes, self.wants = np.array(self._sizes, float), np.array(self._wants)

    def _add(self, size: float, want: Want) -> int:
        self._sizes.append(size)
        self._wants.append(want)
        return len(self._sizes) - 1

    def _most(self, most: float) -> int:
        return FREE if math.isinf(most) else self._add(max(0, most), Want.HARD)

    def _least(self, least: float, want: Want) -> int:
        return self._add(-least, want) if least > 1e-6 else FREE

    def _station(self, room: Room) -> Ints:
        return np.array([self._most(places) if places else CLOSED for places in room])

    def add_ceiling(self, most: float) -> int:
        """One more hard row: for the trucks of a pool, or a kind's share of a landing."""
        if math.isinf(most):
            return FREE
        self.sizes, self.wants = (
            np.append(self.sizes, max(0, most)),
            np.append(self.wants, Want.HARD),
        )
        return len(self.sizes) - 1

    def used_by(
        self, landing: int, leaves: int, loads: int, arrives: int, tonnes: float
    ) -> list[tuple[int, float]]:
        """The rows that one trip takes from, and how much."""
        quota = landing, self.day[arrives]
        return [
            (self.loader[landing, loads], 1),
            (self.crane[arrives], 1),
            (self.most_loads[quota], 1),
            (self.most_tonnes[quota], tonnes),
            (self.least_loads[quota], -1),
            (self.least_tonnes[quota], -tonnes),
            (self.arrivals[arrives], -1),
            (self.kept[leaves, landing], -1),
        ]
