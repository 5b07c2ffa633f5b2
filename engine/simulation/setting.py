"""What every rule may know about the yard: its hours, as minutes from the start of the day."""

import math
from collections.abc import Iterable

from haulboard.engine.board.fitting import shift_end
from haulboard.engine.model.grid import Grid, shifts
from haulboard.engine.model.workday import WorkDay
from haulboard.engine.model.yard import Hours, Landing, Yard
from haulboard.engine.parameters import WAITING_COST_PER_HOUR
from haulboard.engine.rules import stations
from haulboard.engine.rules.stations import next_turn


class Setting:
    """The yard on one day."""

    def __init__(self, yard: Yard, today: WorkDay) -> None:
        self.yard, self.grid = yard, Grid.over(yard, today)
        self.day_ends = self.grid.minute(today.end)
        # A slot stays open until half of it has passed, so every rule may overrun by as much.
        self.grace = yard.slot_minutes / 2
        price = yard.waiting_cost_per_hour
        self.waiting_cost = WAITING_COST_PER_HOUR if price is None else price
        self.kind_of = {name: at for at, kind in enumerate(yard.kinds) for name in kind.names}
        self._loaders = {each.name: stations.loader(self.grid, each) for each in yard.landings}
        self._crane = stations.crane(self.grid, yard)
        self._loader_stops = {each.name: self._last_end(each.hours) for each in yard.landings}
        unloading = (window.hours for window in yard.unloading if window.per_hour)
        self._closes = min(self.day_ends, self._last_end(unloading))
        self._shifts = {
            name: shifts(self.grid, yard.group_of[name].shift) for name in yard.truck_names
        }

    def _last_end(self, hours: Iterable[Hours]) -> float:
        spans = (span for each in hours for span in self.grid.stretches(each))
        ends = (end for start, end in spans if end > 0 and start < self.day_ends)
        return max(ends, default=-math.inf)

    def loader_starts(self, landing: str, minute: float) -> float:
        """When a loader with no queue would begin on a truck."""
        return next_turn(self._loaders[landing].hours, 0, minute)[0]

    def crane_turn(self, minute: float) -> tuple[float, float]:
        """When the crane can next begin a lift, and how long it takes."""
        return next_turn(self._crane.hours, 0, minute)

    def must_be_back(self, truck: str, leaves: float) -> float:
        """The end of the shift in which a truck leaves, or of the day's unloading if sooner."""
        return min(shift_end(self._shifts[truck], leaves), self._closes)

    def has_time(
        self, truck: str, landing: Landing, leaves: float, out: float, rest: float
    ) -> bool:
        """Whether, by the yard file, the truck would be loaded and back in time.

        `out` is its way to the loader, and `rest` its break there.
        """
        arrives = leaves + landing.round_trip_minutes + (out - landing.minutes_out) + rest
        return (
            leaves + out < self._loader_stops[landing.name] + self.grace
            and arrives <= self.must_be_back(truck, leaves) + self.grace
        )
