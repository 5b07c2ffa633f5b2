"""All that chance decides on one day, drawn beforehand so that every rule meets the same day."""

import math
import random
from dataclasses import dataclass

from haulboard.engine.model.grid import Grid
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.yard import Mill, Yard
from haulboard.engine.rules.queue import Closure

# A rough day's troubles, in minutes after the crane first opens: 08:00, 09:00 to 15:00, and 11:00
# where it opens at 06:00.
_LANDING_CLOSES = 120
_BREAKDOWNS = (180, 540)
_CRANE_STOPS = (300, 390)
# A troubled day's chances. Each trouble starts at any time in the crane's first ten hours.
# Every mill's crane has the same chance of a stop.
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


def _opens(mill: Mill, grid: Grid) -> float:
    starts = (start for window in mill.unloading for start, _ in grid.stretches(window.hours))
    return min((start for start in starts if start >= 0), default=math.inf)


def _main_mill(yard: Yard) -> str:
    """The yard's own, or else the one with the largest orders."""

    def ordered(mill: str) -> int:
        theirs = (order for order in yard.orders.values() if order.mill == mill)
        return sum(max(order.min_per_week, 5 * order.min_per_day) for order in theirs)

    return YARD if YARD in yard.mill_names else max(yard.mill_names, key=ordered)


class Luck:
    """Times are minutes from the start of the day."""

    def __init__(self, yard: Yard, grid: Grid, weather: Weather, seed: str) -> None:
        self.weather, self._seed = weather, seed
        self._trips: dict[tuple[str, int], tuple[float, float, float]] = {}
        # The troubles that nobody foresees: by truck, and by landing or mill.
        self.downs: dict[str, list[Closure]] = {}
        self.closures: dict[str, list[Closure]] = {}
        self.visitors = {mill.name: self._draw_visitors(mill, grid) for mill in yard.mills}
        self._opens = {
            mill.name: at for mill in yard.mills if (at := _opens(mill, grid)) < math.inf
        }
        opens = min(self._opens.values(), default=0)
        if weather.troubles:
            self._draw_troubles(yard, opens)
        if weather.rough:
            self._draw_rough_day(yard, opens)

    def _chance_at(self, mill: str, what: str) -> random.Random:
        """Each mill has its own draws, so that one more mill changes no other's luck."""
        return random.Random(f"{self._seed} {what}" + ("" if mill == YARD else f" at {mill}"))

    def _draw_visitors(self, mill: Mill, grid: Grid) -> list[float]:
        """When each reaches the gate: at random, at its window's rate."""
        chance, times = self._chance_at(mill.name, "visitors"), []
        day_ends = grid.minute(grid.days[0].end)
        for window in mill.visitors:
            for minute, end in grid.stretches(window.hours) if window.per_hour else ():
                while (minute := minute + 60 * chance.expovariate(window.per_hour)) < end:
                    times.append(minute)
        return sorted(minute for minute in times if 0 <= minute < day_ends)

    def _draw_troubles(self, yard: Yard, opens: float) -> None:
        chances = {mill: self._chance_at(mill, "troubles") for mill in (YARD, *yard.mill_names)}
        for mill in yard.mill_names:
            if chances[mill].random() < _CHANCE_OF_CRANE_STOP:
                stops = self._opens.get(mill, opens) + chances[mill].uniform(0, _TROUBLED_MINUTES)
                self.closures[mill] = [(stops, stops + chances[mill].uniform(*_CRANE_STOP_MINUTES))]
        chance = chances[YARD]
        if chance.random() < _CHANCE_OF_CLOSURE:
            closes = opens + chance.uniform(0, _TROUBLED_MINUTES)
            self.closures[chance.choice(yard.landing_names)] = [(closes, math.inf)]
        for truck in yard.truck_names:
            own = random.Random(f"{self._seed} troubles {truck}")
            if own.random() < _CHANCE_OF_BREAKDOWN:
                self.downs[truck] = [(opens + own.uniform(0, _TROUBLED_MINUTES), math.inf)]

    def _draw_rough_day(self, yard: Yard, opens: float) -> None:
        chance = random.Random(self._seed)
        by_size = sorted(
            yard.landings, key=lambda each: -(each.max_loads or (each.max_tonnes or 0) / 35)
        )
        closed = chance.choice(by_size[: max(1, len(by_size) // 5)])
        self.closures[closed.name] = [(opens + _LANDING_CLOSES, math.inf)]
        # Each truck has its own draw, so that a larger fleet keeps the smaller one's troubles.
        draws = {truck: random.Random(f"{self._seed} {truck}") for truck in yard.truck_names}
        for truck in sorted(draws, key=lambda truck: draws[truck].random())[
            : round(len(draws) / 10)
        ]:
            self.downs[truck] = [(opens + draws[truck].uniform(*_BREAKDOWNS), math.inf)]
        mill = _main_mill(yard)
        opens = self._opens.get(mill, opens)
        self.closures[mill] = [(opens + _CRANE_STOPS[0], opens + _CRANE_STOPS[1])]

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
