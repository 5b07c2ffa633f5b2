"""A working day in a network's terms: room in slots, whole-number money, and goals as prices."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from haulboard.engine.model.grid import Grid, arrival_minimums
from haulboard.engine.model.yard import Landing, Yard
from haulboard.engine.rules.room import fixed_turns
from haulboard.engine.rules.routes import round_trip

_FINEST_MONEY = 1_000_000
_KILOS = 1_000
# Steps of this size round a circle never bunch up.
_GOLDEN_STEP = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class Slots:
    """What the crane and the loaders can take. A trip is known by the slot that it arrives in."""

    yard: Yard
    grid: Grid

    @cached_property
    def crane(self) -> tuple[int | None, ...]:
        return fixed_turns(self.grid, self.yard.mills[0].station)

    @cached_property
    def mill_hours(self) -> list[tuple[range, int]]:
        return arrival_minimums(self.grid, self.yard.mills[0])

    @cached_property
    def mill_hour_of(self) -> dict[int, int]:
        return {slot: hour for hour, (slots, _) in enumerate(self.mill_hours) for slot in slots}

    def away(self, landing: Landing) -> int:
        return self.grid.up(round_trip(self.yard, landing.name).to_gate)

    def loader(self, landing: Landing) -> list[int]:
        """The loader's room for the trips that arrive in each slot, as if the day wrapped round."""
        room = fixed_turns(self.grid, landing.station)
        home = self.away(landing) - self.grid.up(round_trip(self.yard, landing.name).out)
        return [room[(slot - home) % len(room)] or 0 for slot in range(len(room))]

    def first_arrival(self, landing: Landing) -> int:
        """Any that came earlier would have left the day before."""
        return 0 if self.yard.overnight else self.away(landing)

    def arrivals(self, landing: Landing) -> dict[int, int]:
        """The slots in which a landing's loads can arrive, and how many its loader can fill."""
        loader = self.loader(landing)
        possible = range(self.first_arrival(landing), self.grid.slots)
        at_work = (slot for slot in possible if self.crane[slot] is not None)
        return {slot: loader[slot] for slot in at_work if loader[slot]}


def money_scale(amounts: Iterable[float]) -> int:
    """The least power of ten that makes every amount whole, to the nearest millionth."""
    common = math.gcd(_FINEST_MONEY, *(round(amount * _FINEST_MONEY) for amount in amounts))
    scale = 1
    while common * scale % _FINEST_MONEY:
        scale *= 10
    return scale


def most_loads(landing: Landing, payload: float) -> int:
    """The loads that are there to fetch, for trucks of one size."""
    limits = [] if landing.max_loads is None else [landing.max_loads]
    if landing.max_tonnes is not None and payload:
        limits.append(Fraction(str(landing.max_tonnes)) // Fraction(str(payload)))
    return min(limits, default=0)


@dataclass(frozen=True)
class Penalties:
    """Prices for missing the minimums, each so high that no lesser goal can outbid it."""

    arrival: int
    kilo: int
    load: int

    @classmethod
    def above(cls, money: int, slots: Slots, payload: float) -> "Penalties":
        """Multiples of `money`, which is more than any cycle of flow can earn or lose."""
        # A cycle can touch two minimums at most, so each price tops two of the one below it.
        kilo = 3 * money if slots.mill_hours else money
        if not any(landing.min_tonnes for landing in slots.yard.landings):
            return cls(money, 0, kilo)
        return cls(money, kilo, kilo * (2 * _kilos(payload) + 1))

    def steps(
        self, landing: Landing, payload: float, most: int, breaks: Iterable[int] = ()
    ) -> Iterator[tuple[range, int]]:
        """A landing's loads, counted from 0, in runs that each have one price for being left."""
        each, wanted = _kilos(payload), _kilos(landing.min_tonnes)
        full = wanted // each if each else 0
        ends = {0, most, landing.min_loads, full, full + 1, *breaks}
        for first, end in pairwise(sorted(end for end in ends if end <= most)):
            kilos = max(0, min(each, wanted - first * each))
            yield range(first, end), kilos * self.kilo + (first < landing.min_loads) * self.load


def _kilos(tonnes: float) -> int:
    return round(tonnes * _KILOS)


def first_guess(
    slots: Slots, arrivals: Sequence[dict[int, int]], runs: Iterable[tuple[int, int, int]]
) -> list[dict[int, int]]:
    """Each landing's loads by arrival slot, near enough to the optimum to save most of the work.

    A run is (what each load is worth, landing, loads). The best go first, spread over the day,
    which also keeps down the number of trucks out at once.
    """
    crane = [room or 0 for room in slots.crane]
    loads = [dict.fromkeys(room, 0) for room in arrivals]
    for worth, landing, left in sorted(runs, reverse=True):
        if worth <= 0:
            break
        room, taken = arrivals[landing], loads[landing]
        roomiest = sorted(room, key=lambda slot: (-crane[slot], slot * _GOLDEN_STEP % 1))
        for share in (left // max(1, len(room)) or 1, left):
            for slot in roomiest:
                if not left:
                    break
                count = min(share, left, crane[slot], room[slot] - taken[slot])
                taken[slot] += count
                crane[slot] -= count
                left -= count
    return loads
