"""Simulated trackers: where each truck really is, and which of its fixes reach the office."""

import math
import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from haulboard.engine.model.shifts import shifts
from haulboard.engine.model.workday import MINUTE
from haulboard.engine.simulation.outcome import Journey
from haulboard.engine.simulation.setting import Setting
from haulboard.engine.simulation.spots import Spot, moved, on_the_road
from haulboard.engine.tracking.fences import Fences
from haulboard.engine.tracking.fixes import Fix, metres

# A tracker stays on for so long after a trip that outlasts its shift.
_RUNS_ON_MINUTES = 15
# A yard may give no turnaround, but no real truck is unloaded without stopping.
_LEAST_STOP_MINUTES = 3


class Reception(NamedTuple):
    """How good the trackers and the coverage are. Each share is a chance."""

    # Standard deviations, east and north alike. A few fixes jitter, and a very few are wild.
    noise_m: float = 15
    jitter_m: float = 120
    jittery_share: float = 0.03
    wild_share: float = 0.001
    # Landings with no coverage, and how far that reaches round each. A mill has coverage.
    dark_share: float = 0.4
    dark_m: tuple[float, float] = (2_000, 10_000)
    # A tracker also drops out at random, wherever it is.
    dropouts_an_hour: float = 0.25
    dropout_minutes: tuple[float, float] = (3, 20)
    # Gaps whose fixes never come. Those of the others come when the gap ends.
    lost_share: float = 0.25


_USUAL = Reception()


class _Tracker:
    """One truck's."""

    def __init__(self, reception: Reception, seed: str) -> None:
        self._reception, self._seed = reception, seed
        self._held: list[Fix] = []
        self._back_at, self._is_losing = -math.inf, False

    def send(self, minute: int, true: Fix, *, is_dark: bool) -> list[Fix]:
        """The fixes that reach the office in this minute."""
        reception, chance = self._reception, random.Random(f"{self._seed} {minute}")
        if chance.random() < reception.dropouts_an_hour / 60:
            self._back_at = minute + chance.uniform(*reception.dropout_minutes)
        if not self._held:
            self._is_losing = chance.random() < reception.lost_share
        self._held.append(self._blurred(true, chance))
        if is_dark or minute < self._back_at:
            return []
        held, self._held = self._held, []
        return held[-1:] if self._is_losing else held

    def _blurred(self, true: Fix, chance: random.Random) -> Fix:
        reception, draw = self._reception, chance.random()
        if draw < reception.wild_share / 2:
            return Fix(true.at, 0, 0)
        spread = reception.jitter_m if draw < reception.jittery_share else reception.noise_m
        spread = 20_000 if draw < reception.wild_share else spread
        return Fix(true.at, *moved(true, complex(chance.gauss(0, spread), chance.gauss(0, spread))))


class Trackers:
    """One in every truck, on during its shifts. `journeys` is the world's own growing list."""

    def __init__(
        self, setting: Setting, fences: Fences, seed: str, reception: Reception = _USUAL
    ) -> None:
        self.setting, self.fences = setting, fences
        self.journeys: Sequence[Journey] = []
        yard, chance = setting.yard, random.Random(f"{seed} coverage")
        self._trackers = {a: _Tracker(reception, f"{seed} tracker {a}") for a in yard.truck_names}
        self._shifts = {a: shifts(setting.grid, yard.group_of[a]) for a in yard.truck_names}
        mills = [fences.bases[name] for name in yard.mill_names]
        self._dark_m = {
            name: min(chance.uniform(*reception.dark_m), *(metres(fence, a) / 2 for a in mills))
            for name, fence in fences.landings.items()
            if chance.random() < reception.dark_share
        }
        # Each truck's latest journey, and where it stood as that began.
        self._latest: dict[str, tuple[Journey, Spot]] = {}
        self._minute = 0
        # When each journey so far really pulled out, and by truck when the latest did.
        self._pulled_out: list[float] = []
        self._left: dict[str, float] = {}

    def _after(self, journey: Journey, minute: float) -> Spot:
        """It waits at its mill for another trip, until it is time to drive home."""
        yard, bases, mill = self.setting.yard, self.fences.bases, journey.lane.mill
        way_home = journey.trip.legs.way_home
        free = (
            journey.arrived
            + journey.crane_wait
            + max(yard.turnaround_at(mill), _LEAST_STOP_MINUTES)
        )
        leaves = max(free, self.setting.shift_ends(journey.truck, journey.left) - way_home)
        home = bases[yard.group_of[journey.truck].base if way_home else mill]
        return on_the_road(bases[mill], home, minute - leaves, way_home)

    def _spot(self, truck: str, minute: float) -> Spot:
        if truck not in self._latest:
            base = self.fences.bases[self.setting.yard.group_of[truck].base]
            return Spot(base.lat, base.lon)
        journey, start = self._latest[truck]
        landing = self.fences.landings[journey.lane.landing]
        if minute >= journey.arrived:
            return self._after(journey, minute)
        if minute < journey.left_landing:
            left, reached = self._left[truck], journey.left + journey.drove_out
            return on_the_road(start, landing, minute - left, reached - left)
        mill = self.fences.bases[journey.lane.mill]
        return on_the_road(landing, mill, minute - journey.left_landing, journey.drove_back)

    def _is_on(self, truck: str, minute: int) -> bool:
        if truck in self._latest and minute <= self._latest[truck][0].arrived + _RUNS_ON_MINUTES:
            return True
        return any(start <= minute <= end for start, end in self._shifts[truck])

    def _is_dark(self, truck: str, spot: Spot) -> bool:
        name = self._latest[truck][0].lane.landing if truck in self._latest else ""
        return (
            name in self._dark_m and metres(self.fences.landings[name], spot) < self._dark_m[name]
        )

    def _begin(self, journey: Journey) -> None:
        """A truck that has had to stop makes the time up on its way out."""
        truck, left = journey.truck, journey.left
        if truck in self._latest:
            stopped = self._latest[truck][0].arrived + _LEAST_STOP_MINUTES
            left = max(left, min(stopped, left + journey.drove_out / 2))
        self._latest[truck], self._left[truck] = (journey, self._spot(truck, journey.left)), left
        self._pulled_out.append(left)

    def as_driven(self) -> list[Journey]:
        """The journeys, with the times at which they really pulled out."""
        pairs = zip(self.journeys, self._pulled_out, strict=True)
        return [replace(journey, left=left) for journey, left in pairs]

    def _one_minute(self, minute: int) -> Iterator[tuple[str, list[Fix]]]:
        for journey in self.journeys[len(self._pulled_out) :]:
            if journey.left >= minute:
                break
            self._begin(journey)
        at = self.setting.grid.start + minute * MINUTE
        for truck, tracker in self._trackers.items():
            if self._is_on(truck, minute):
                spot = self._spot(truck, minute)
                yield (
                    truck,
                    tracker.send(minute, Fix(at, *spot), is_dark=self._is_dark(truck, spot)),
                )

    def fixes_until(self, now: float) -> dict[str, list[Fix]]:
        """By truck, those that have come in since this was last asked."""
        fixes: defaultdict[str, list[Fix]] = defaultdict(list)
        while self._minute <= now:
            for truck, theirs in self._one_minute(self._minute):
                fixes[truck] += theirs
            self._minute += 1
        return {truck: theirs for truck, theirs in fixes.items() if theirs}

    @property
    def last_minute(self) -> float:
        """When the last truck to come in is switched off."""
        return max((each.arrived for each in self.journeys), default=0) + _RUNS_ON_MINUTES
