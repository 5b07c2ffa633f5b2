"""What every rule may know about the yard: its hours, as minutes from the start of the day."""

import math
from collections.abc import Iterable

from haulboard.engine.yard.grid import Grid, shifts
from haulboard.engine.yard.model import Hours, Landing, Yard
from haulboard.engine.yard.workday import WorkDay

# For a strict yard, which puts no price on waiting itself.
WAITING_COST_PER_HOUR = 60
OVERTIME_COST_PER_HOUR = 90
Span = tuple[float, float]


class Setting:
    def __init__(self, yard: Yard, today: WorkDay) -> None:
        self.yard, self.grid = yard, Grid.over(yard, today)
        self.day_ends = self.grid.minute(today.end)
        # A slot stays open until half of it has passed, so every rule may overrun by as much.
        self.grace = yard.slot_minutes / 2
        self.waiting_cost = yard.waiting_cost_per_hour
        self.loader_hours = {each.name: self._spans(each.hours) for each in yard.landings}
        self.crane_hours = sorted(
            (start, end, 60 / window.per_hour)
            for window in yard.unloading
            for start, end in self._spans([window.hours] if window.per_hour else [])
        )
        self.shifts = {
            name: shifts(self.grid, yard.group_of[name].shift) for name in yard.truck_names
        }

    def _spans(self, hours: Iterable[Hours]) -> list[Span]:
        spans = (span for each in hours for span in self.grid.stretches(each))
        return sorted((start, end) for start, end in spans if end > 0 and start < self.day_ends)

    def loader_starts(self, landing: str, minute: float) -> float:
        """A loader that has finished for the day stays for the trucks already on their way."""
        for start, end in self.loader_hours[landing]:
            if minute < end + self.grace:
                return max(start, minute)
        return minute

    def crane_turn(self, minute: float) -> tuple[float, float]:
        """When the crane can next begin a lift, and how long it takes. At night it stays on."""
        for start, end, lift in self.crane_hours:
            if minute < end:
                return max(start, minute), lift
        return minute, self.crane_hours[-1][2] if self.crane_hours else 0

    def must_be_back(self, truck: str, leaves: float) -> float:
        """The end of the shift in which a truck leaves, or of the day's unloading if sooner."""
        closes = min(self.day_ends, self.crane_hours[-1][1] if self.crane_hours else 0)
        for start, end in self.shifts[truck]:
            if start <= leaves <= end:
                return min(end, closes)
        return -math.inf

    def has_time(self, truck: str, landing: Landing, leaves: float) -> bool:
        """Whether, by the yard file, the truck would be loaded and home in time."""
        stops = max((end for _, end in self.loader_hours[landing.name]), default=-math.inf)
        return (
            leaves + landing.minutes_out < stops + self.grace
            and leaves + landing.round_trip_minutes <= self.must_be_back(truck, leaves) + self.grace
        )
