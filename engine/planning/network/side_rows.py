"""The limits beside the network's flow: room at the loaders and the crane, wood, and minimums."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from haulboard.engine.board.fitting import TONNES_TOLERANCE, Ledger
from haulboard.engine.board.situation import Quota, Run, Situation
from haulboard.engine.parameters import LONGEST_QUEUE_MINUTES
from haulboard.engine.planning.network.program import Floats, Goal, Ints, ProgramBuilder
from haulboard.engine.rules.stations import Room


@dataclass(frozen=True)
class Loads:
    """One element for each load that a column brings."""

    columns: Ints
    routes: Ints
    loading_slots: Ints
    arrival_slots: Ints
    tonnes: Floats


def places_in(room: Room) -> Floats:
    """The room as an array, with -1 where there is no work."""
    return np.array([-1 if places is None else places for places in room], float)


class SideRows:
    """Adds the rows, and remembers them by slot and landing; -1 is no row."""

    def __init__(
        self, build: ProgramBuilder, situation: Situation, board: list[Run], loads: Loads
    ) -> None:
        self._build, self._situation, self.loads = build, situation, loads
        self._board = Ledger(situation, board)
        self.crane = self._station(situation.crane, loads.arrival_slots, loads.columns, None)
        self.loaders: list[Ints] = []
        # Today's rows for the most loads and the most tonnes.
        self.wood: list[Ints] = []
        tomorrow = loads.arrival_slots >= situation.grid.slots_today
        for number, (name, route) in enumerate(situation.routes.items()):
            here = loads.routes == number
            self.loaders.append(
                self._station(route.room, loads.loading_slots[here], loads.columns[here], name)
            )
            rows = [
                self._quota(quota, here & (tomorrow == day))
                for day, quota in enumerate(route.quotas)
            ]
            self.wood.append(rows[0])
        for hour, needed in situation.arrivals_needed():
            inside = (loads.arrival_slots >= hour.start) & (loads.arrival_slots < hour.stop)
            self._minimum(Goal.ARRIVALS, needed, loads.columns[inside], 1)

    def _station(self, room: Room, slots: Ints, columns: Ints, landing: str | None) -> Ints:
        """Rows for each slot's room. With priced waiting, a queue carries the excess forward."""
        situation, places, rows = self._situation, places_in(room), np.full(len(room), -1)
        if not len(slots):
            return rows
        used = np.unique(slots)
        if situation.priced:
            board = self._board
            queued = np.array(board.loader_queue(landing) if landing else board.crane_queue())
            patience = situation.grid.up(LONGEST_QUEUE_MINUTES)
            last = max(used[-1] + patience, np.flatnonzero(queued).max(initial=0) + 1)
            used = np.arange(used[0], min(last + 1, len(room)))
        rows[used] = self._build.rows(-np.inf, places[used].clip(0))
        self._build.enter(rows[slots], columns)
        if situation.priced:
            # No longer than the next slots can clear, unless the standing board's already is.
            clears = np.convolve(np.append(places.clip(0), [0] * patience), np.ones(patience))
            working = (places >= 0) & (rows >= 0)
            carries = working & np.append(working[1:], False)
            longest = np.maximum(queued, clears[patience : patience + len(room)] * carries)
            self._queue(rows, longest)
        return rows

    def _queue(self, rows: Ints, longest: Floats) -> None:
        build, situation = self._build, self._situation
        hours = situation.grid.slot_minutes / 60
        slots = np.flatnonzero((longest > 0) & (rows >= 0))
        queue = build.columns(longest[slots], whole=True)
        build.enter(rows[slots], queue, -1)
        build.enter(np.append(rows, -1)[slots + 1], queue)
        price = (situation.yard.waiting_cost_per_hour or 0) * hours
        build.cost(Goal.LOSS, queue, price)

    def _quota(self, quota: Quota, chosen: NDArray[np.bool_]) -> Ints:
        columns, tonnes = self.loads.columns[chosen], self.loads.tonnes[chosen]
        most_loads, most_tonnes = quota.most_loads, quota.most_tonnes + TONNES_TOLERANCE
        if len(tonnes) and tonnes.min() > 0 and math.isfinite(most_tonnes):
            # Counting in whole loads makes the relaxation far tighter than tonnes alone.
            most_loads = min(most_loads, most_tonnes // tonnes.min())
            most_tonnes = heaviest(np.unique(tonnes), most_tonnes)
        rows = self._build.rows(-np.inf, [max(0, most_loads), max(0, most_tonnes)])
        self._build.enter(rows[0], columns)
        self._build.enter(rows[1], columns, tonnes)
        self._minimum(Goal.SHORTFALL, quota.least_loads, columns, 1)
        missing = self._minimum(Goal.TONNES, quota.least_tonnes, columns, tonnes)
        payloads = np.unique(tonnes[tonnes > 0])
        for payload in payloads if len(payloads) > 1 else ():
            sizes = tonnes / payload
            self._rounded(columns, sizes, most_tonnes / payload, missing[:0], 0)
            if len(missing):
                self._rounded(columns, -sizes, -quota.least_tonnes / payload, missing, 1 / payload)
        return rows

    def _rounded(self, loads: Ints, sizes: Floats, most: float, slack: Ints, eases: float) -> None:
        """The mixed-integer rounding cut of `sizes` × `loads` − `eases` × `slack` ≤ `most`.

        Without it, the relaxation meets any weight exactly by mixing parts of unlike loads.
        """
        if math.isfinite(most) and 0.01 < (part := most % 1) < 0.99:
            row = self._build.rows(-np.inf, math.floor(most))
            self._build.enter(row, loads, np.floor(sizes) + (sizes % 1 - part).clip(0) / (1 - part))
            self._build.enter(row, slack, -eases / (1 - part))

    def _minimum(self, goal: Goal, least: float, columns: Ints, amounts: Floats | int) -> Ints:
        """Return the column of what is missing, if there is a minimum."""
        if least <= TONNES_TOLERANCE:
            return np.zeros(0, np.intp)
        build = self._build
        row, missing = build.rows(least, np.inf), build.columns(least, whole=goal != Goal.TONNES)
        build.enter(row, columns, amounts)
        build.enter(row, missing)
        build.cost(goal, missing, 1)
        return missing


def heaviest(payloads: Floats, limit: float) -> float:
    """The most that whole loads can weigh within a limit; the limit, if there are too many ways."""
    totals = np.zeros(1)
    for payload in payloads:
        counts = int(max(0, limit) // payload) + 1
        if len(totals) * counts > 100_000:
            return limit
        totals = np.unique(np.add.outer(totals, payload * np.arange(counts)).round(7))
        totals = totals[totals <= max(0, limit)]
    return float(totals[-1])
