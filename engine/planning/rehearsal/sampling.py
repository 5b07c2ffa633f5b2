"""Sampled days: each departure's luck, the visitors, and where the trucks are to begin with."""

import math
from typing import Any, NamedTuple

import numpy as np

from haulboard.engine.board.forecast import Underway
from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.planning.arrays import Floats, record_type
from haulboard.engine.planning.parameters import REHEARSAL
from haulboard.engine.planning.rehearsal.given import NONE, Given
from haulboard.engine.rules.duty import Clock
from haulboard.engine.rules.room import visitors_per_hour
from haulboard.engine.rules.routes import legs_of

# A truck's next step, which it takes at its `minute`.
AT_LOADER, AT_GATE, COMES_FREE, IS_SPARE = range(4)


class Truck:
    """A pinned trip is played as one more truck, whose team is NONE."""

    team: int
    step: int
    minute: float
    free: float
    place: int
    # Of its trip: its stations, when it left, and when overtime starts.
    loader: int
    crane: int
    left: float
    overtime_from: float
    # Its minutes on the way out, at the loader, on a break, from the start of its loading to the
    # gate, at the mill and from there home; and how its loading's length compares with the usual.
    drove: float
    stood: float
    rest: float
    to_gate: float
    turnaround: float
    way_home: float
    pace: float
    clock: Any = len(Clock._fields)


class Days(NamedTuple):
    """Each array is by day first."""

    trucks: Any
    # By departure: what multiplies each of its three legs.
    luck: Floats
    # By mill: when visitors reach the gate, ending with infinity.
    visitors: Floats


class _Sampler:
    """Draws from one seed."""

    def __init__(self, situation: Situation, given: Given, seed: int) -> None:
        self.situation, self.given, self.random = situation, given, np.random.default_rng(seed)
        self.station = {each.key: at for at, each in enumerate(situation.yard.stations)}

    def factors(self, *shape: int) -> Floats:
        """Lognormal, with a mean of 1. Every other day mirrors the last, which steadies a mean."""
        half, spread = self.random.standard_normal((REHEARSAL.days // 2, 1, *shape)), self.spread
        normal = np.concatenate([half, -half], axis=1).reshape(REHEARSAL.days, *shape)
        return np.exp(spread * normal - spread**2 / 2)

    @property
    def spread(self) -> float:
        return self.situation.yard.spread

    def _truck(self, name: str) -> Any:
        truck = np.zeros(REHEARSAL.days, _TRUCK)
        truck["team"] = team = self.situation.team_of.get(name, NONE)
        truck["left"], truck["overtime_from"] = -math.inf, math.inf
        if team != NONE:
            truck["clock"], truck["place"] = (
                self.given.teams[team].clock,
                self.given.teams[team].place,
            )
        return truck

    def _on_a_trip(self, name: str, slot: int, landing: str, mill: str) -> Any:
        situation, truck = self.situation, self._truck(name)
        loader = situation.yard.loader_for(situation.yard.group_of[name], landing).key
        truck["loader"], truck["crane"] = self.station.get(loader, NONE), self.station[mill]
        truck["turnaround"] = situation.yard.turnaround_at(mill)
        if name in situation.team_of and 0 <= slot < situation.grid.slots:
            truck["overtime_from"] = self.given.overtime_from[situation.kind_of[name], slot]
        return truck

    def in_the_yard(self, name: str) -> Any:
        situation, truck = self.situation, self._truck(name)
        forecast = situation.forecast
        slot = forecast.free_slot[name]
        ready = (slot - 0.5) * situation.grid.slot_minutes
        if name in forecast.crane_order:
            ready = max(ready, forecast.waits_until[name] or 0)
        truck["minute"] = truck["free"] = max(forecast.now, ready)
        is_spare = name not in situation.at_work and slot == situation.first_slot
        truck["step"] = IS_SPARE if is_spare and not situation.is_alone(name) else COMES_FREE
        return truck

    def on_the_road(self, trip: Underway) -> Any:
        haul, forecast = trip.haul, self.situation.forecast
        slot = self.situation.grid.slot(haul.departed)
        truck = self._on_a_trip(haul.truck, slot, haul.landing, haul.mill)
        luck = self.factors(REHEARSAL.draws, 3)
        is_possible = trip.due + (luck - 1) @ trip.legs > forecast.now
        luck = luck[np.arange(REHEARSAL.days), is_possible.argmax(axis=1)]
        arrives = trip.due + (luck - 1) @ trip.legs
        arrives[~is_possible.any(axis=1)] = forecast.arrives[haul.truck]
        truck["step"], truck["minute"] = AT_GATE, arrives
        if trip.at_loader is not None and haul.landing in self.station:
            truck["step"], truck["pace"] = AT_LOADER, luck[:, 1]
            truck["minute"] = trip.at_loader + (luck[:, 0] - 1) * trip.legs[0]
            truck["to_gate"] = arrives - truck["minute"]
        if driver := self.situation.drivers.get(haul.truck):
            # Its clock allows for the trip as it was expected to go.
            truck["drove"] = driver.trips[-1].arrives
        return truck

    def pinned(self, pin: Run) -> Any:
        yard, truck = (
            self.situation.yard,
            self._on_a_trip(pin.truck, pin.slot, pin.landing, pin.mill),
        )
        legs, (out, loading, back) = legs_of(yard, pin.route), self.factors(3).T
        truck["team"], truck["step"], truck["pace"] = NONE, AT_LOADER, loading
        truck["minute"] = pin.slot * yard.slot_minutes + legs.out * out
        truck["to_gate"] = legs.loading * loading + pin.rest + legs.back * back
        return truck

    def visitors(self) -> Floats:
        grid, now, mills = (
            self.situation.grid,
            self.situation.forecast.now,
            self.situation.yard.mill_named.values(),
        )
        drawn = {}
        for number, mill in enumerate(mills):
            rates = np.array(visitors_per_hour(grid, mill.station)) * grid.slot_minutes / 60
            for day in range(REHEARSAL.days if rates.any() else 0):
                slots = np.repeat(np.arange(grid.slots), self.random.poisson(rates))
                times = np.sort(slots + self.random.random(len(slots))) * grid.slot_minutes
                drawn[day, number] = times[times > now]
        most = max(map(len, drawn.values()), default=0)
        visitors = np.full((REHEARSAL.days, len(mills), most + 1), np.inf)
        for (day, number), times in drawn.items():
            visitors[day, number, : len(times)] = times
        return visitors


_TRUCK = record_type(Truck)


def sample_days(situation: Situation, given: Given, departures: int, seed: int) -> Days:
    """With luck for this many departures. The same seed gives the same days."""
    sampler, back = _Sampler(situation, given, seed), situation.forecast.back
    parked = [truck for truck in situation.team_of if not situation.day.out(truck)]
    parked.sort(key=lambda truck: back.get(truck, (0, 0)))
    trucks = [sampler.in_the_yard(truck) for truck in parked]
    trucks += map(sampler.on_the_road, situation.forecast.underway)
    trucks += map(sampler.pinned, situation.pinned)
    by_day = np.zeros((REHEARSAL.days, len(trucks)), _TRUCK)
    for number, truck in enumerate(trucks):
        by_day[:, number] = truck
    return Days(by_day.view(np.recarray), sampler.factors(departures, 3), sampler.visitors())
