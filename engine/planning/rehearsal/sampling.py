"""Sampled days: each departure's luck, the visitors, and where the trucks are to begin with."""

import math
from typing import NamedTuple

import numpy as np

from haulboard.engine.board.forecast import Underway
from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.duty.terms import legs_of
from haulboard.engine.parameters import SAMPLED_DAYS
from haulboard.engine.planning.network.program import Floats
from haulboard.engine.planning.rehearsal.stage import Records, Stage, record
from haulboard.engine.rules.duty import Clock
from haulboard.engine.rules.stations import visitors_per_hour

# A truck's next step, which it takes at its `minute`. From 0 up, it reaches that route's loader.
AT_GATE, COMES_FREE, IS_SPARE = -1, -2, -3
# A pinned trip is played as one more truck, of no team.
NO_TEAM = -1
# Of its trip: when it left, its minutes on the way out, at the loader and on a break, how its
# loading's length compares with the usual, and the minutes from the start of that to the gate.
TRUCK = record(
    "team step",
    "minute free overtime_from left drove stood rest pace to_gate",
    clock=len(Clock._fields),
)
# Of the draws for a truck that is out, the first by which it would not yet be in is taken.
_DRAWS = 12


class Days(NamedTuple):
    """Each array is by day first."""

    trucks: Records
    # By departure: what multiplies each of its three legs.
    luck: Floats
    # When visitors reach the gate, ending with infinity.
    visitors: Floats


class _Sampler:
    """Draws from one seed."""

    def __init__(self, situation: Situation, stage: Stage, seed: int) -> None:
        self.situation, self.stage, self.random = situation, stage, np.random.default_rng(seed)
        self.route_index = {name: index for index, name in enumerate(situation.routes)}

    def factors(self, *shape: int) -> Floats:
        """Lognormal, with a mean of 1. Every other day mirrors the last, which steadies a mean."""
        half, spread = self.random.standard_normal((SAMPLED_DAYS // 2, 1, *shape)), self.spread
        normal = np.concatenate([half, -half], axis=1).reshape(SAMPLED_DAYS, *shape)
        return np.exp(spread * normal - spread**2 / 2)

    @property
    def spread(self) -> float:
        return self.situation.yard.spread

    def _truck(self, name: str, slot: int = -1) -> Records:
        """`slot` is when it left, if it is on a trip."""
        situation, truck = self.situation, np.zeros(SAMPLED_DAYS, TRUCK)
        truck["team"] = team = situation.team_of.get(name, NO_TEAM)
        truck["left"], truck["overtime_from"] = -math.inf, math.inf
        if team != NO_TEAM and 0 <= slot < situation.grid.slots:
            truck["overtime_from"] = self.stage.deadlines[team, slot].overtime_from
        if name in situation.drivers:
            truck["clock"] = situation.drivers[name].clock
        return truck

    def in_the_yard(self, name: str) -> Records:
        situation, truck = self.situation, self._truck(name)
        forecast = situation.forecast
        slot = forecast.free_slot[name]
        ready = (slot - 0.5) * situation.grid.slot_minutes
        if name in forecast.crane_order:
            ready = max(ready, forecast.waits_until[name] or 0)
        truck["minute"] = truck["free"] = max(forecast.now, ready)
        is_spare = name not in situation.at_work and slot == situation.first_slot
        truck["step"] = IS_SPARE if is_spare else COMES_FREE
        return truck

    def on_the_road(self, trip: Underway) -> Records:
        haul, forecast = trip.haul, self.situation.forecast
        truck = self._truck(haul.truck, self.situation.grid.slot(haul.departed))
        luck = self.factors(_DRAWS, 3)
        is_possible = trip.due + (luck - 1) @ trip.legs > forecast.now
        luck = luck[np.arange(SAMPLED_DAYS), is_possible.argmax(axis=1)]
        arrives = trip.due + (luck - 1) @ trip.legs
        arrives[~is_possible.any(axis=1)] = forecast.arrives[haul.truck]
        truck["step"], truck["minute"] = AT_GATE, arrives
        if trip.at_loader is not None and haul.landing in self.route_index:
            truck["step"], truck["pace"] = self.route_index[haul.landing], luck[:, 1]
            truck["minute"] = trip.at_loader + (luck[:, 0] - 1) * trip.legs[0]
            truck["to_gate"] = arrives - truck["minute"]
        return truck

    def pinned(self, pin: Run) -> Records:
        yard, truck = self.situation.yard, self._truck(pin.truck, pin.slot)
        legs = legs_of(yard, yard.landing_named[pin.landing], yard.home_named.get(pin.home or ""))
        out, loading, back = self.factors(3).T
        truck["team"], truck["step"] = NO_TEAM, self.route_index[pin.landing]
        truck["minute"] = pin.slot * yard.slot_minutes + legs.out * out
        truck["pace"] = loading
        truck["to_gate"] = legs.loading * loading + pin.rest + legs.back * back
        return truck

    def visitors(self) -> Floats:
        grid, now = self.situation.grid, self.situation.forecast.now
        rates = np.array(visitors_per_hour(grid, self.situation.yard)) * grid.slot_minutes / 60
        days = []
        for _ in range(SAMPLED_DAYS if rates.any() else 0):
            slots = np.repeat(np.arange(grid.slots), self.random.poisson(rates))
            times = np.sort(slots + self.random.random(len(slots))) * grid.slot_minutes
            days.append(times[times > now])
        visitors = np.full((SAMPLED_DAYS, max(map(len, days), default=0) + 1), np.inf)
        for day, times in enumerate(days):
            visitors[day, : len(times)] = times
        return visitors


def sample_days(situation: Situation, stage: Stage, departures: int, seed: int) -> Days:
    """With luck for this many departures. The same seed gives the same days."""
    sampler, back = _Sampler(situation, stage, seed), situation.forecast.back
    parked = [truck for truck in situation.team_of if not situation.day.out(truck)]
    parked.sort(key=lambda truck: back.get(truck, (0, 0)))
    trucks = [sampler.in_the_yard(truck) for truck in parked]
    trucks += map(sampler.on_the_road, situation.forecast.underway)
    trucks += map(sampler.pinned, situation.pinned)
    by_day = np.array(trucks, TRUCK).reshape(-1, SAMPLED_DAYS).T.copy().view(np.recarray)
    return Days(by_day, sampler.factors(departures, 3), sampler.visitors())
