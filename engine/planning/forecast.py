"""When each truck that is out will be back, and when each will be free again.

Times are minutes on the grid. Every truck takes its place at the loader and at the crane.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime

from haulboard.engine.day import DaySoFar, Haul
from haulboard.engine.grid import Grid
from haulboard.engine.planning.stations import Room, take_turn
from haulboard.engine.yard import CRANE, Yard

# A driver waits this long for a loader to start, and no longer.
_PATIENCE_MINUTES = 240
# An overdue truck is expected this share of its round trip from now, or half its delay if more.
_STILL_TO_GO = 0.07
# Overdue by this long and by a whole round trip, a truck is not counted on until it is heard from.
_SILENCE_MINUTES = 180


@dataclass
class Forecast:
    """A truck that is missing from `arrives` or `free_slot` can't be counted on."""

    now: float
    arrives: dict[str, float] = field(default_factory=dict)
    # When a truck in the yard stops waiting, or None if it is stuck behind a closed crane.
    waits_until: dict[str, float | None] = field(default_factory=dict)
    free_slot: dict[str, int] = field(default_factory=dict)
    # Loads at the gate by slot, and trucks queued at the end of each slot.
    arrivals: Counter[int] = field(default_factory=Counter)
    queue: Counter[int] = field(default_factory=Counter)


@dataclass
class Forecaster:
    """Takes the trucks' places out of `loaders` and `crane` as it goes."""

    yard: Yard
    day: DaySoFar
    grid: Grid
    now: datetime
    paces: Mapping[str, float]
    loaders: Mapping[str, Room]
    crane: Room
    # Places that the board has promised, by (landing or CRANE, slot).
    promised: Counter[tuple[str, int]]

    def run(self) -> Forecast:
        grid, forecast = self.grid, Forecast(self.grid.minute(self.now))
        first = grid.nearest(forecast.now)
        forecast.free_slot = {
            truck: first for truck in self.yard.truck_names if not self.day.out(truck)
        }
        hauls = self.day.todays_hauls()
        overdue = self._expect([haul for haul in hauls if not haul.arrived], forecast)
        just_in = [
            haul
            for haul in self.day.latest.values()
            if haul.arrived and haul.arrived < self.day.today.start
        ]
        self._unload(hauls + just_in, forecast)
        for truck in overdue & forecast.free_slot.keys():
            forecast.free_slot[truck] = max(forecast.free_slot[truck], first + 1)
        for truck in self.day.downs.keys() & forecast.free_slot.keys():
            if (outage := self.day.down(truck, self.now)) and outage.end:
                back = grid.up(grid.minute(outage.end))
                forecast.free_slot[truck] = max(forecast.free_slot[truck], back)
            elif outage:
                del forecast.free_slot[truck]
        return forecast

    def _turn(self, place: str, room: Room, minute: float, last: int) -> int | None:
        """The nearest slot, unless the board has promised it and the next one is this truck's."""
        slot = self.grid.nearest(minute)
        if 0 <= slot < min(self.grid.up(minute), len(room)):
            slot += (room[slot] or 0) <= self.promised[place, slot]
        return take_turn(room, slot, last) if slot >= 0 else None

    def _stopped_minutes(self, haul: Haul) -> float | None:
        """The time that breakdowns add to a trip, or None while one has no end."""
        minutes = 0.0
        for outage in self.day.downs.get(haul.truck, ()):
            if outage.end is None:
                return None
            if outage.start >= (haul.loaded or haul.departed) and not haul.radioed:
                minutes += (outage.end - outage.start).total_seconds() / 60
        return minutes

    def _expect(self, hauls: Iterable[Haul], forecast: Forecast) -> set[str]:
        """Fill in `arrives`, and return the trucks that are overdue."""
        grid, on_the_road, overdue = self.grid, [], set()
        for haul in hauls:
            if (stopped := self._stopped_minutes(haul)) is None:
                continue
            landing = self.yard.landing_named[haul.landing]
            back, pace = grid.minute(haul.due) + stopped, self.paces.get(haul.landing, 1)
            if not haul.radioed:
                back += (pace - 1) * (
                    landing.minutes_home if haul.loaded else landing.round_trip_minutes
                )
            at_loader = back - pace * (landing.round_trip_minutes - landing.minutes_out)
            on_the_road.append((at_loader, haul.order, back, haul, landing))
        for at_loader, _, back, haul, landing in sorted(on_the_road, key=lambda each: each[:2]):
            if not haul.loaded and haul.landing in self.loaders:
                last = grid.up(at_loader + _PATIENCE_MINUTES)
                turn = self._turn(haul.landing, self.loaders[haul.landing], at_loader, last)
                if turn is not None and not haul.radioed:
                    back += max(0, turn - grid.up(at_loader)) * grid.slot_minutes
            delay = forecast.now - back
            if delay > max(_SILENCE_MINUTES, landing.round_trip_minutes):
                continue
            if forecast.now >= grid.up(back) * grid.slot_minutes + 1:
                overdue.add(haul.truck)
            if haul.truck in overdue and delay > self.yard.late_after_minutes:
                back = forecast.now + max(_STILL_TO_GO * landing.round_trip_minutes, delay / 2)
            forecast.arrives[haul.truck] = max(back, forecast.now)
        return overdue

    def _unload(self, hauls: Iterable[Haul], forecast: Forecast) -> None:
        grid, turnaround = self.grid, self.yard.turnaround_minutes
        at_gate = [
            (grid.minute(haul.arrived) if haul.arrived else forecast.arrives[haul.truck], haul)
            for haul in hauls
            if haul.arrived or haul.truck in forecast.arrives
        ]
        lift = 60 / max(1.0, *(window.per_hour for window in self.yard.unloading))
        crane_closed = self.day.closed(CRANE, self.now)
        first = grid.nearest(forecast.now)
        for minute, haul in sorted(at_gate, key=lambda each: (each[0], each[1].order)):
            done, slot = haul.unloaded or haul.left_again, grid.nearest(minute)
            last = grid.slot(done) if done else grid.slots
            turn = None if haul.empty else self._turn(CRANE, self.crane, minute, last)
            if not haul.empty:
                forecast.arrivals[slot if turn is None else min(turn, grid.up(minute))] += 1
            if haul.left_again:
                continue
            free_slot, starts = max(first, grid.nearest(minute + turnaround)), minute
            if turn is not None and not done:
                free_slot = max(free_slot, turn + int(turnaround // grid.slot_minutes))
                if turn > grid.up(minute):
                    starts = turn * grid.slot_minutes
                    forecast.queue.update(range(grid.up(minute), turn))
            stuck = turn is None and crane_closed and not (done or haul.empty) and slot >= 0
            if haul.arrived and not done:
                ends = starts + (turnaround if haul.empty else max(turnaround, lift))
                forecast.waits_until[haul.truck] = None if stuck else ends
            if stuck:
                forecast.free_slot.pop(haul.truck, None)
            elif haul.truck in forecast.free_slot or haul.truck in self.yard.truck_names:
                forecast.free_slot[haul.truck] = free_slot
