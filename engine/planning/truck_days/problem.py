"""The choice to be made: at most one day for each truck, within the rows."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.planning.network.program import Floats, Ints
from haulboard.engine.planning.truck_days.labelling import Errand
from haulboard.engine.planning.truck_days.pools import Pool, pool_trucks
from haulboard.engine.planning.truck_days.rows import FREE, Rows, Want

# In loads' margins. They steer the relaxation; plans themselves are compared goal by goal.
_LOAD_SHORT, _TRUCKLOAD_OF_TONNES_SHORT, _ARRIVAL_SHORT = 2000, 200, 15
TRUCK = 2e-3
# The share of a kept departure's price that it earns again by staying with the same trucks.
_SAME_TRUCKS = 0.1
TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class TruckDay:
    """One column: a legal day for any truck of a pool. Money is in loads' margins."""

    pool: Pool
    errands: tuple[Errand, ...]
    rows: Ints
    amounts: Floats
    # By the day on which the loads arrive.
    profits: Floats
    # For keeping its trucks' standing departures, less the risk of passing a limit.
    bonus: float


class Aim(NamedTuple):
    """What a relaxation maximises."""

    # By row: the price of each unit by which it is passed.
    penalties: Floats
    # By day: what its profit counts for.
    days: Floats
    truck: float
    bonus: float
    # For a bound, days may also take a landing break that they don't need, or too much of one
    # landing's wood: labels can't be compared with certainty otherwise.
    is_loose: bool

    def worth(self, day: TruckDay) -> float:
        extras = self.bonus * day.bonus - self.truck * day.pool.is_spare
        return float(self.days @ day.profits) + extras


class Problem:
    """A situation's rows and pools, and how plans made of truck-days compare."""

    def __init__(self, situation: Situation, keep: Mapping[Run, float], spread: float = 0) -> None:
        self.situation = situation
        standing = [
            run
            for run in keep
            if situation.first_slot <= run.slot < situation.grid.slots
            and run.landing in situation.routes
        ]
        self.rows = Rows(situation, standing)
        self.pools = pool_trucks(situation, self.rows, spread)
        self.is_hard = self.rows.wants == Want.HARD
        # Each truck's standing departures, as slots and landings' numbers.
        self.standing: defaultdict[str, set[tuple[int, int]]] = defaultdict(set)
        for run in standing:
            self.standing[run.truck].add((run.slot, self.rows.number_of[run.landing]))
        self._theirs = {
            pool: {each for truck in pool.trucks for each in self.standing[truck]}
            for pool in self.pools
        }
        self.load_value = situation.load_value
        # By row: the mean price of losing one of its standing departures.
        self._keep = np.zeros(len(self.rows.sizes))
        for run in standing:
            row = self.rows.kept[run.slot, self.rows.number_of[run.landing]]
            self._keep[row] -= keep[run] / self.load_value / self.rows.sizes[row]
        payload = max((pool.kind.payload_tonnes for pool in self.pools), default=0) or 1
        minimums = _LOAD_SHORT, _TRUCKLOAD_OF_TONNES_SHORT / payload, _ARRIVAL_SHORT
        days = np.ones(len(situation.grid.days))
        penalties = np.array([*minimums, 0, 0])[self.rows.wants]
        self.aim = Aim(penalties + self._keep, days, truck=TRUCK, bonus=1, is_loose=False)
        self.profit_aim = Aim(penalties, np.eye(len(days))[0], truck=0, bonus=0, is_loose=True)

    def truck_day(self, pool: Pool, errands: tuple[Errand, ...], risk: float) -> TruckDay:
        used: defaultdict[int, float] = defaultdict(float, {pool.row: 1.0})
        profits, bonus = np.zeros(len(self.aim.days)), -risk
        for slot, landing, from_home, rests in errands:
            out, back, _ = pool.roads.spans[from_home, landing, rests].tolist()
            tonnes = pool.kind.payload_tonnes
            share = pool.shares[landing], self.rows.day[slot + back] == 0
            for row, amount in (
                *self.rows.used_by(landing, slot, slot + out, slot + back, tonnes),
                share,
            ):
                if row != FREE and amount:
                    used[row] += amount
            profits[self.rows.day[slot + back]] += pool.margins[landing] / self.load_value
            if (slot, landing) in self._theirs[pool]:
                bonus += _SAME_TRUCKS * self._keep[self.rows.kept[slot, landing]]
        rows, amounts = np.array(list(used), np.intp), np.array(list(used.values()))
        return TruckDay(pool, errands, rows, amounts, profits, bonus)

    def left_by(self, days: Iterable[TruckDay]) -> Floats:
        """What these days leave of each row. A minimum that is not met is below 0."""
        left: Floats = self.rows.sizes.copy()
        for day in days:
            left[day.rows] -= day.amounts
        return left

    def fits(self, day: TruckDay, left: Floats) -> bool:
        return not (self.is_hard[day.rows] & (day.amounts > left[day.rows] + TOLERANCE)).any()

    def missing(self, days: Iterable[TruckDay]) -> Floats:
        """By how much the minimums of loads, tonnes and arrivals are missed."""
        missing = np.bincount(self.rows.wants, (-self.left_by(days)).clip(0), len(Want))
        return missing[: Want.KEPT].astype(float)

    def worth(self, days: Sequence[TruckDay]) -> float:
        penalties = self.aim.penalties @ (-self.left_by(days)).clip(0)
        return sum(map(self.aim.worth, days)) - float(penalties)

    def rank(self, days: Sequence[TruckDay]) -> tuple[float, ...]:
        """Smaller is better: the minimums, then money, then the fewest trucks."""
        money = sum(day.profits.sum() + day.bonus for day in days)
        money -= self._keep @ (-self.left_by(days)).clip(0)
        goals = *self.missing(days), -money, sum(day.pool.is_spare for day in days)
        return tuple(round(float(goal), 6) for goal in goals)
