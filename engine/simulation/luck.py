"""All that chance decides on one day, drawn beforehand so that every rule meets the same day."""

import math
import random
from dataclasses import dataclass

from haulboard.engine.model.grid import Grid
from haulboard.engine.model.yard import Yard

# A rough day's troubles, in minutes after the crane first opens: 08:00, 09:00 to 15:00, and 11:00
# where it opens at 06:00.
_LANDING_CLOSES = 120
_BREAKDOWNS = (180, 540)
_CRANE_STOPS = (300, 390)
# A troubled day's chances. Each trouble starts at any time in the crane's first ten hours.
_CHANCE_OF_CLOSURE = 0.6
_CHANCE_OF_BREAKDOWN = 0.07
_CHANCE_OF_CRANE_STOP = 0.6
_CRANE_STOP_MINUTES = (20, 120)
_TROUBLED_MINUTES = 600


@dataclass(frozen=True)
class Weather:
    """The kind of day to draw. `slower` is how far real trips exceed the yard file's."""

    spread: float = 0.2
    rough: bool = False
    slower: float = 0.0
    troubles: bool = False


class Luck:
    """Times are minutes from the start of the day."""

    def __init__(self, yard: Yard, grid: Grid, weather: Weather, seed: str) -> None:
        self.weather, self._seed = weather, seed
        self._trips: dict[tuple[str, int], tuple[float, float, float]] = {}
        self.closures: dict[str, float] = {}
        self.breakdowns: dict[str, float] = {}
        self.crane_stop: tuple[float, float] | None = None
        starts = (start for window in yard.unloading for start, _ in grid.stretches(window.hours))
        opens = min((start for start in starts if start >= 0), default=0)
        self.visitors = self._draw_visitors(yard, grid)
        if weather.troubles:
            self._draw_troubles(yard, opens)
        if weather.rough:
            self._draw_rough_day(yard, opens)

    def _draw_visitors(self, yard: Yard, grid: Grid) -> list[float]:
        """When each reaches the gate: at random, at its window's rate."""
        chance, times = random.Random(f"{self._seed} visitors"), []
        day_ends = grid.minute(grid.days[0].end)
        for window in yard.visitors:
            for minute, end in grid.stretches(window.hours) if window.per_hour else ():
                while (minute := minute + 60 * chance.expovariate(window.per_hour)) < end:
                    times.append(minute)
        return sorted(minute for minute in times if 0 <= minute < day_ends)

    def _draw_troubles(self, yard: Yard, opens: float) -> None:
        chance = random.Random(f"{self._seed} troubles")
        if chance.random() < _CHANCE_OF_CRANE_STOP:
            stops = opens + chance.uniform(0, _TROUBLED_MINUTES)
            self.crane_stop = stops, stops + chance.uniform(*_CRANE_STOP_MINUTES)
        if chance.random() < _CHANCE_OF_CLOSURE:
            closes = opens + chance.uniform(0, _TROUBLED_MINUTES)
            self.closures[chance.choice(yard.landing_names)] = closes
        for truck in yard.truck_names:
            own = random.Random(f"{self._seed} troubles {truck}")
            if own.random() < _CHANCE_OF_BREAKDOWN:
                self.breakdowns[truck] = opens + own.uniform(0, _TROUBLED_MINUTES)

    def _draw_rough_day(self, yard: Yard, opens: float) -> None:
        chance = random.Random(self._seed)
        by_size = sorted(
            yard.landings, key=lambda each: -(each.max_loads or (each.max_tonnes or 0) / 35)
        )
        self.closures[chance.choice(by_size[: max(1, len(by_size) // 5)]).name] = (
            opens + _LANDING_CLOSES
        )
        # Each truck has its own draw, so that a larger fleet keeps the smaller one's troubles.
        draws = {truck: random.Random(f"{self._seed} {truck}") for truck in yard.truck_names}
        for truck in sorted(draws, key=lambda truck: draws[truck].random())[
            : round(len(draws) / 10)
        ]:
            self.breakdowns[truck] = opens + draws[truck].uniform(*_BREAKDOWNS)
        self.crane_stop = opens + _CRANE_STOPS[0], opens + _CRANE_STOPS[1]

    def factors(self, truck: str, trip: int) -> tuple[float, float, float]:
        """What multiplies the way out, the loading and the way back on a truck's nth trip.

        Each is lognormal with a mean of 1, before `slower`.
        """
        if (truck, trip) not in self._trips:
            chance, spread = random.Random(f"{self._seed} {truck} {trip}"), self.weather.spread
            out, loading, back = (
                math.exp(chance.gauss(-(spread**2) / 2, spread)) for _ in range(3)
            )
            slower = 1 + self.weather.slower
            self._trips[truck, trip] = out * slower, loading, back * slower
        return self._trips[truck, trip]
