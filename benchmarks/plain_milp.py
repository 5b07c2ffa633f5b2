"""The baseline: the strict plan as a plain MILP, solved goal by goal on HiGHS's defaults.

The goals are shortfall, profit and trucks; tonnes and arrivals come in after shortfall where a yard
has such minimums. After each goal it prints the figures so far as a line of JSON.

To be fair to it, like trucks are one kind, impossible trips get no variable, the model is passed
as arrays, and each goal starts from the plan that the last one found.
"""

import argparse
import json
from collections import defaultdict
from collections.abc import Hashable, Iterator
from datetime import date

import highspy
import numpy as np

from haulboard.desk.files import load_yard
from haulboard.engine.model.grid import Grid, arrival_minimums
from haulboard.engine.model.roads import YARD, Route
from haulboard.engine.model.shifts import shifts
from haulboard.engine.model.workday import work_day
from haulboard.engine.model.yard import Landing, TruckGroup, Yard
from haulboard.engine.rules.room import fixed_turns
from haulboard.engine.rules.routes import margin_of, round_trip

NO_LIMIT = highspy.kHighsInf
# A variable's coefficient in a row or a goal.
Terms = dict[int, float]


class PlainModel:
    """One whole number for each kind of truck, landing and slot. Trucks flow from slot to slot."""

    def __init__(self, yard: Yard, day: date) -> None:
        self.yard = yard
        self.grid = Grid.over(yard, work_day(yard, day))
        self.crane = fixed_turns(self.grid, yard.mills[0].station)
        self.highs = highspy.Highs()
        self.highs.silent()
        self.uppers: list[float] = []
        self.whole: list[bool] = []
        self.rows: dict[Hashable, Terms] = defaultdict(lambda: defaultdict(float))
        self.limits: dict[Hashable, tuple[float, float]] = {}
        self.goals: dict[str, Terms] = {
            goal: {}
            for goal in ("shortfall", "tonnes_missing", "arrivals_missing", "profit", "trucks")
        }
        for number, kind in enumerate(yard.kinds or (TruckGroup(names=()),)):
            self._add_fleet(number, kind)
            for landing in yard.landings:
                if kind.serves(landing.name):
                    self._add_trips(number, kind, landing)
        self._add_quotas()
        self._pass_to_highs()

    def _variable(self, upper: float = NO_LIMIT, *, whole: bool = True) -> int:
        self.uppers.append(upper)
        self.whole.append(whole)
        return len(self.uppers) - 1

    def _add_fleet(self, number: int, kind: TruckGroup) -> None:
        """The first slot's row counts the whole fleet. Each later one holds what has changed."""
        before = self._variable(len(kind.names) or NO_LIMIT)
        self.goals["trucks"][before] = 1
        for slot in range(self.grid.slots):
            parked = self._variable(whole=False)
            self.rows["trucks", number, slot].update({parked: 1, before: -1})
            self.limits["trucks", number, slot] = (0, 0)
            before = parked

    def _add_trips(self, number: int, kind: TruckGroup, landing: Landing) -> None:
        grid, day, name = self.grid, self.grid.slots, landing.name
        loader = fixed_turns(grid, landing.station)
        legs = round_trip(self.yard, landing.name)
        away = grid.up(legs.to_gate)
        busy = grid.up(legs.to_gate + self.yard.turnaround_minutes)
        for arrives in range(0 if self.yard.overnight else away, day):
            leaves = arrives - away
            loads = (leaves + grid.up(legs.out)) % day
            at_loader, at_crane = loader[loads], self.crane[arrives]
            on_shift = any(
                start <= leaves * grid.slot_minutes and arrives * grid.slot_minutes <= end
                for start, end in shifts(grid, kind)
            )
            if not (at_loader and at_crane and on_shift):
                continue
            trips = self._variable(min(at_loader, at_crane))
            self.goals["profit"][trips] = -margin_of(
                self.yard, kind, Route(YARD, name), grid.days[0].date
            )
            self.rows["loads", name][trips] = 1
            self.rows["tonnes", name][trips] = kind.payload_tonnes
            for row, room in (("loader", name, loads), at_loader), (("crane", arrives), at_crane):
                self.rows[row][trips] = 1
                self.limits[row] = (-NO_LIMIT, room)
            for slot, change in self._comings_and_goings(leaves, leaves + busy):
                self.rows["trucks", number, slot][trips] += change

    def _comings_and_goings(self, leaves: int, free: int) -> Iterator[tuple[int, int]]:
        day = self.grid.slots
        if self.yard.overnight:
            yield 0, sum(slot % day == 0 for slot in range(leaves, free))
            yield from ((at % day, change) for at, change in ((leaves, 1), (free, -1)) if at % day)
        else:
            yield leaves, 1
            if free < day:
                yield free, -1

    def _add_quotas(self) -> None:
        for landing in self.yard.landings:
            for unit, goal, least, most in (
                ("loads", "shortfall", landing.min_loads, landing.max_loads),
                ("tonnes", "tonnes_missing", landing.min_tonnes, landing.max_tonnes),
            ):
                if least or most is not None:
                    self._add_range((unit, landing.name), goal, least, most)
        for hour, least in arrival_minimums(self.grid, self.yard.mills[0]):
            for slot in hour:
                self.rows["mill", hour].update(self.rows["crane", slot])
            self._add_range(("mill", hour), "arrivals_missing", least, None)

    def _add_range(self, row: Hashable, goal: str, least: float, most: float | None) -> None:
        self.limits[row] = (least, NO_LIMIT if most is None else most)
        if least:
            missing = self._variable(least, whole=goal != "tonnes_missing")
            self.rows[row][missing] = self.goals[goal][missing] = 1

    def _pass_to_highs(self) -> None:
        count = len(self.uppers)
        self.columns = np.arange(count, dtype=np.int32)
        self.highs.addVars(count, np.zeros(count), np.array(self.uppers, dtype=float))
        self.highs.changeColsIntegrality(count, self.columns, np.array(self.whole, dtype=np.uint8))
        for row, (least, most) in self.limits.items():
            self._add_row(self.rows[row], least, most)

    def _add_row(self, terms: Terms, least: float, most: float) -> None:
        columns = np.array(list(terms), dtype=np.int32)
        self.highs.addRow(
            least, most, len(terms), columns, np.array([*terms.values()], dtype=float)
        )

    def solve(self) -> Iterator[dict[str, float]]:
        """The figures so far, after each goal."""
        figures: dict[str, float] = {}
        plan = None
        for goal, terms in self.goals.items():
            figures[goal] = 0
            if not terms:
                continue
            costs = np.zeros(len(self.columns))
            costs[list(terms)] = list(terms.values())
            self.highs.changeColsCost(len(costs), self.columns, costs)
            if plan is not None:
                self.highs.setSolution(plan)
            self.highs.run()
            if (status := self.highs.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
                raise SystemExit(f"HiGHS stopped on {goal}: {status.name}")
            plan, info = self.highs.getSolution(), self.highs.getInfo()
            best = info.objective_function_value
            figures[goal] = round(-best if goal == "profit" else best, 2)
            if goal == "profit":
                figures["bound"] = round(-info.mip_dual_bound, 2)
            self._add_row(terms, -NO_LIMIT, best + 1e-4)
            yield dict(figures)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("yard", metavar="YARD.toml")
    parser.add_argument("--date", type=date.fromisoformat, default=date(2027, 1, 11))
    arguments = parser.parse_args()
    for figures in PlainModel(load_yard(arguments.yard), arguments.date).solve():
        print(json.dumps(figures), flush=True)


if __name__ == "__main__":
    main()
