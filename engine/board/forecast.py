"""When each truck that is out will be back, and when each will be free again.

Times are minutes on the grid. Every truck takes its place at the loader and at the crane.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime

from haulboard.engine.board.spread import spread_of, trip_spread
from haulboard.engine.day.so_far import DaySoFar, Haul
from haulboard.engine.stations import Room, take_turn
from haulboard.engine.yard.grid import Grid
from haulboard.engine.yard.model import CRANE, Yard

# A driver waits this long for a loader to start, and no longer.
_PATIENCE_MINUTES = 240
# An overdue truck is expected this share of its round trip from now, or half its delay if more.
_STILL_TO_GO = 0.07
# Overdue by this long and by a whole round trip, a truck is not counted on until it is heard from.
_SILENCE_MINUTES = 180
_SHORT_BACKLOG_MINUTES = 45


@dataclass
class Forecast:
    """A truck that is missing from `arrives` or `free_slot` can't be counted on."""

    now: float
    arrives: dict[str, float] = field(default_factory=dict)
    # When a truck in the yard stops waiting, or None if it is stuck behind a closed crane.
    waits_until: dict[str, float | None] = field(default_factory=dict)
    free_slot: dict[str, int] = field(default_factory=dict)
    # When each truck that is out was due, overdue or not, and the spread of that in minutes.
    on_the_road: dict[str, tuple[float, float]] = field(default_factory=dict)
    # The trucks at the gate that the crane has not yet started on.
    in_the_queue: set[str] = field(default_factory=set)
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
    # The slot of each truck's next departure on the board.
    leaves_next: Mapping[str, int]

    def __post_init__(self) -> None:
        # Each station's room as first come, first served would use it.
        self._in_turn: dict[str, Room] = {}
        self._lift = 60 / max(1.0, *(window.per_hour for window in self.yard.unloading))
        self._crane_free = 0.0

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

    def _own_slot(self, haul: Haul, minute: float, *, at_loader: bool = False) -> int:
        """The slot that the plan, which rounds spans up, kept for this truck; or a later one."""
        landing, grid = self.yard.landing_named[haul.landing], self.grid
        span = landing.minutes_out if at_loader else landing.round_trip_minutes
        kept = grid.slot(haul.departed) + grid.up(span * self.paces.get(haul.landing, 1))
        return max(grid.up(minute), min(kept, grid.up(minute) + 1))

    def _place(
        self, station: str, room: Room, slot: int, spared_until: int, last: int
    ) -> int | None:
        """Take the first place from `slot` on, sparing promised ones before `spared_until`."""
        while (
            slot < min(spared_until, len(room))
            and (room[slot] or 0) <= self.promised[station, slot]
        ):
            slot += 1
        return take_turn(room, slot, last)

    def _turn(self, station: str, room: Room, minute: float, own: int, last: int) -> int | None:
        """The slot in which a truck is served. It also takes a place from what can be planned.

        Moving a promised trip for a short backlog would lose that load for good, since a slot in
        which the station stood idle never comes back. So it takes the next gap in a priced board,
        and no place in a strict one, whose gaps are all that a late truck's next trip can use.
        """
        if (slot := self.grid.nearest(minute)) < 0:
            return None
        if station not in self._in_turn:
            self._in_turn[station] = list(room)
        turn = self._place(station, self._in_turn[station], slot, own, last)
        if turn is not None and self._place(station, room, slot, own, min(own, last)) is None:
            is_short = (turn - own) * self.grid.slot_minutes <= _SHORT_BACKLOG_MINUTES
            if not is_short:
                self._place(station, room, slot, own, last)
            elif self.yard.waiting_cost_per_hour is not None:
                self._place(station, room, slot, len(room), last)
        return turn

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
            if haul.radioed:
                # Nobody knows where the time was lost, so no other truck is held up for it.
                at_loader = min(at_loader, grid.minute(haul.departed) + pace * landing.minutes_out)
            on_the_road.append((at_loader, haul.order, back, haul, landing))
        for at_loader, _, back, haul, landing in sorted(on_the_road, key=lambda each: each[:2]):
            if not haul.loaded and haul.landing in self.loaders:
                last = grid.up(at_loader + _PATIENCE_MINUTES)
                own = self._own_slot(haul, at_loader, at_loader=True)
                turn = self._turn(haul.landing, self.loaders[haul.landing], at_loader, own, last)
                if turn is not None and not haul.radioed:
                    back += max(0, turn - own) * grid.slot_minutes
            delay = forecast.now - back
            if delay > max(_SILENCE_MINUTES, landing.round_trip_minutes):
                continue
            spread = spread_of(landing.minutes_home) if haul.loaded else trip_spread(landing)
            if haul.radioed:
                spread = min(spread, spread_of(delay))
            forecast.on_the_road[haul.truck] = back, spread
            if forecast.now >= grid.up(back) * grid.slot_minutes + 1:
                overdue.add(haul.truck)
            if haul.truck in overdue and delay > self.yard.late_after_minutes:
                back = forecast.now + max(_STILL_TO_GO * landing.round_trip_minutes, delay / 2)
            forecast.arrives[haul.truck] = max(back, forecast.now)
        return overdue

    def _unload(self, hauls: list[Haul], forecast: Forecast) -> None:
        grid, turnaround = self.grid, self.yard.turnaround_minutes
        at_gate = [
            (grid.minute(haul.arrived) if haul.arrived else forecast.arrives[haul.truck], haul)
            for haul in hauls
            if haul.arrived or haul.truck in forecast.arrives
        ]
        crane_closed, fleet = self.day.closed(CRANE, self.now), set(self.yard.truck_names)
        is_watched = self._reports_unloading(hauls)
        for minute, haul in sorted(at_gate, key=lambda each: (each[0], each[1].order)):
            starts = minute if haul.empty else self._lifted(haul, minute, forecast)
            if haul.left_again:
                continue
            is_queued = haul.arrived and not haul.unloaded
            if starts is None and crane_closed and not haul.unloaded and minute >= 0:
                forecast.free_slot.pop(haul.truck, None)
                forecast.waits_until[haul.truck] = None
                continue
            free = (minute if starts is None else starts) + turnaround
            if is_queued:
                forecast.waits_until[haul.truck] = free + max(0, self._lift - turnaround)
            if is_queued and is_watched and 0 <= forecast.now - free < _SHORT_BACKLOG_MINUTES:
                free = forecast.now + self._lift
            if haul.truck in fleet:
                forecast.free_slot[haul.truck] = self._free_slot(haul, minute, free, forecast.now)

    def _free_slot(self, haul: Haul, at_gate: float, free: float, now: float) -> int:
        """A departure is not given up for a short queue that has yet to form."""
        slot = self.grid.nearest(max(free, now))
        with_no_queue = self.grid.nearest(max(at_gate + self.yard.turnaround_minutes, now))
        if not haul.arrived and with_no_queue <= slot - 1 == self.leaves_next.get(haul.truck):
            return slot - 1
        return slot

    def _reports_unloading(self, hauls: list[Haul]) -> bool:
        """Where that is the habit, a truck that has not been reported is still in the queue."""
        reported = [bool(haul.unloaded) for haul in hauls if haul.left_again]
        return self._lift <= self.yard.turnaround_minutes and 2 * sum(reported) > len(reported)

    def _lifted(self, haul: Haul, minute: float, forecast: Forecast) -> float | None:
        """When the crane gets to a load, if it does. A wait within the truck's own slot is none."""
        grid, done = self.grid, haul.unloaded or haul.left_again
        own = self._own_slot(haul, minute)
        turn = self._turn(CRANE, self.crane, minute, own, grid.slot(done) if done else grid.slots)
        forecast.arrivals[grid.nearest(minute) if turn is None else min(turn, own)] += 1
        starts = max(minute, self._crane_free)
        if turn is not None and turn > own and None in self.crane[own:turn]:
            starts = max(starts, turn * grid.slot_minutes)
        if haul.unloaded:
            starts = min(starts, grid.minute(haul.unloaded) - self.yard.turnaround_minutes)
        self._crane_free = self._lift + (min(starts, grid.minute(done)) if done else starts)
        if haul.arrived and not done and starts > forecast.now:
            forecast.in_the_queue.add(haul.truck)
        if turn is None:
            return None
        if done or turn <= own:
            return minute
        forecast.queue.update(range(own, turn))
        # Slots are coarse and minutes know no windows, so the slot before the turn is the floor.
        return min(turn * grid.slot_minutes, max(starts, (turn - 1) * grid.slot_minutes))
