"""Where each driver stands today, as it follows from the reports."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime

from haulboard.engine.day.so_far import DaySoFar, Haul, Outage
from haulboard.engine.duty.following import Driven, Follower, Position
from haulboard.engine.model.roads import Lane
from haulboard.engine.model.yard import Mill, Yard
from haulboard.engine.rules.duty import Clock, Limits


@dataclass(frozen=True)
class DriverDay:
    """Minutes count from the start of the working day, as the grid's do."""

    limits: Limits
    # As it stands when the truck is next free: for one that is out, after this trip.
    position: Position
    # The drive that would end the day from there, or from the nearest mill.
    way_home: float
    # The trips of the driver's day, with any that is under way as it is expected to go.
    trips: tuple[Driven, ...]
    # The trip under way by the yard file's times. Its `rest` is the break due at the landing.
    planned: Driven | None

    @property
    def clock(self) -> Clock:
        return self.position.clock

    def break_to_come(self, haul: Haul) -> float:
        """The minutes of landing break that the trip under way adds to its due time."""
        return self.planned.rest if self.planned and not haul.radioed else 0


def driver_days(
    yard: Yard,
    day: DaySoFar,
    now: datetime,
    arrives: Mapping[str, float] | None = None,
    waits_until: Mapping[str, float | None] | None = None,
) -> dict[str, DriverDay]:
    """For each truck with a duty or a home. The forecast's two mappings add delays and queues."""
    groups = [group for group in yard.trucks if yard.is_bound(group)]
    hauls: defaultdict[str, list[Haul]] = defaultdict(list)
    for haul in day.hauls if groups else ():
        if haul.departed <= now:
            hauls[haul.truck].append(haul)
    days = {}
    for group in groups:
        reader = _Reader(Follower(yard, group, day.today.start), day, now)
        for truck in group.names:
            expected = (arrives or {}).get(truck), (waits_until or {}).get(truck)
            days[truck] = reader.follow(hauls[truck], *expected)
    return days


class _Reader:
    """Reads one group's hauls."""

    def __init__(self, follower: Follower, day: DaySoFar, now: datetime) -> None:
        self.follower, self.day, self.now = follower, day, follower.minute(now)
        self._mills = follower.yard.mill_named

    def follow(self, hauls: list[Haul], arrives: float | None, waits: float | None) -> DriverDay:
        follower, position, under_way = self.follower, self.follower.start, None
        trips: list[Driven] = []
        for haul in hauls:
            lane = Lane(haul.landing, haul.mill)
            planned = follower.as_planned(position, follower.minute(haul.departed), lane)
            if planned.before.span == 0:
                trips = []
            if haul.arrived:
                at_gate = follower.minute(haul.arrived)
            else:
                under_way = planned
                at_gate = self._due(haul, planned) if arrives is None else arrives
                if planned.arrives < at_gate <= self.now <= follower.slot_at(planned.arrives):
                    # It is not late until the board's time has passed.
                    at_gate = planned.arrives
            loaded = follower.minute(haul.loaded) if haul.loaded else None
            done = self._done(haul, at_gate, waits if haul is hauls[-1] else None)
            held = self._held(haul, planned, at_gate)
            trips.append(follower.as_driven(planned, loaded, at_gate, done, held))
            position = trips[-1].position(follower.limits)
        clock, base = follower.clock_at(position.clock, self.now), follower.group.base
        if clock.span:
            return DriverDay(follower.limits, position, clock.way_home, tuple(trips), under_way)
        way_home = min(follower.yard.roads.to_home(mill, base).minutes for mill in self._mills)
        return DriverDay(follower.limits, Position(base, clock), way_home, (), under_way)

    def _due(self, haul: Haul, planned: Driven) -> float:
        if haul.radioed:
            return max(self.now, self.follower.minute(haul.due))
        if haul.loaded or haul.disturbed:
            return max(self.now, self.follower.minute(haul.due) + planned.rest)
        return max(self.now, planned.arrives)

    def _done(self, haul: Haul, at_gate: float, waits_until: float | None) -> float:
        """When the turnaround ended, or will."""
        if haul.unloaded:
            return self.follower.minute(haul.unloaded)
        mill = self._mills[haul.mill]
        # A truck that is out will wait for its turn, as the board has it.
        done = (
            at_gate if haul.arrived else self.follower.slot_at(at_gate)
        ) + mill.turnaround_minutes
        if waits_until and waits_until >= self._turn_ends(mill, at_gate):
            done = waits_until
        return min(done, self.follower.minute(haul.left_again)) if haul.left_again else done

    def _turn_ends(self, mill: Mill, at_gate: float) -> float:
        """The latest that a truck is through if it is lifted in its own slot, as plans assume."""
        yard = self.follower.yard
        lift = max((60 / each.per_hour for each in mill.unloading if each.per_hour), default=0)
        starts = self.follower.slot_at(at_gate) + yard.slot_minutes
        return starts + max(mill.turnaround_minutes, lift)

    def _held(self, haul: Haul, planned: Driven, at_gate: float) -> float:
        """Minutes stood broken down or at a closed landing, as far as the trip ran that late."""
        held = self._overlap(self.day.downs.get(haul.truck, ()), planned.leaves, at_gate)
        reached = planned.leaves + planned.legs.out
        for closure in self.day.closures.get(haul.landing, ()):
            if self.follower.minute(closure.start) <= reached:
                held += self._overlap([closure], reached, at_gate)
        return min(held, max(0.0, at_gate - planned.arrives))

    def _overlap(self, outages: Iterable[Outage], start: float, end: float) -> float:
        total = 0.0
        for outage in outages:
            until = min(end, self.follower.minute(outage.end)) if outage.end else end
            total += max(0.0, until - max(start, self.follower.minute(outage.start)))
        return total
