"""Where each driver stands today, as it follows from the reports."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime

from haulboard.engine.day.so_far import DaySoFar, Haul, Outage
from haulboard.engine.duty.following import Driven, Follower, Position
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.roads import Lane
from haulboard.engine.model.shifts import shifts
from haulboard.engine.model.yard import Mill, Yard
from haulboard.engine.rules import duty as rules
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
    # For a relayed truck: the starts of shifts for which a driver, home late, has yet to rest.
    resting: tuple[tuple[float, float], ...] = ()

    @property
    def clock(self) -> Clock:
        return self.position.clock

    def break_to_come(self, haul: Haul) -> float:
        """The minutes of landing break that the trip under way adds to its due time."""
        return self.planned.rest if self.planned and not (haul.radioed or haul.reached) else 0


def driver_days(
    yard: Yard,
    day: DaySoFar,
    now: datetime,
    arrives: Mapping[str, float] | None = None,
    waits_until: Mapping[str, float | None] | None = None,
    only: str | None = None,
) -> dict[str, DriverDay]:
    """For each truck with a duty or a home. The forecast's two mappings add delays and queues."""
    groups = [a for a in yard.fleet if yard.is_bound(a) and only in (None, *a.names)]
    hauls: defaultdict[str, list[Haul]] = defaultdict(list)
    for haul in day.hauls if groups else ():
        if haul.departed <= now:
            hauls[haul.truck].append(haul)
    days = {}
    for group in groups:
        reader = _Reader(Follower(yard, group, day.today.start), day, now)
        for truck in [only] if only else group.names:
            expected = (arrives or {}).get(truck), (waits_until or {}).get(truck)
            days[truck] = reader.day_of(truck, hauls[truck], *expected)
    return days


class _Reader:
    """Reads one group's hauls."""

    def __init__(self, follower: Follower, day: DaySoFar, now: datetime) -> None:
        self.follower, self.day, self.now = follower, day, follower.minute(now)
        self._yard = follower.yard

    def day_of(
        self, truck: str, hauls: list[Haul], arrives: float | None, waits: float | None
    ) -> DriverDay:
        follower, group = self.follower, self.follower.group
        if group.is_relayed and hauls:
            driver = self._last_driver(truck, hauls, arrives, waits)
        else:
            driver = self._follow(follower, hauls, arrives, waits)
        if driver.clock.free >= self.now and driver.clock.span:
            return driver
        if (clock := follower.clock_at(driver.clock, self.now)).span:
            return driver
        ways = (self._yard.roads.to_home(mill, group.base) for mill in self._yard.mill_names)
        way_home = min((way.minutes for way in ways if way.is_known), default=0)
        return replace(driver, position=Position(group.base, clock), way_home=way_home, trips=())

    def _last_driver(
        self, truck: str, hauls: list[Haul], arrives: float | None, waits: float | None
    ) -> DriverDay:
        """Each of a relayed truck's drivers is followed alone. It is where the last left it."""
        follower, names = self.follower, [haul.driver for haul in hauls]
        grid, resting = Grid.over(self._yard, self.day.today), []
        for name in sorted(set(names), key=names[::-1].index, reverse=True):
            own, theirs = follower.of_driver(truck, name), [a for a in hauls if a.driver == name]
            expected = (arrives, waits) if name == names[-1] else (None, None)
            driver = self._follow(own, theirs, *expected)
            began, rested = driver.trips[0].leaves, rules.next_day(own.limits, driver.clock).free
            times = shifts(grid, own.group)
            starts, _ = min(
                times, key=lambda a: max(0, a[0] - began, began - a[1]), default=(began, began)
            )
            resting += [
                (start, rested)
                for start, _ in times
                if max(starts, driver.clock.free) < start < rested
            ]
        # One who left early is still the driver once the shift begins.
        place, clock = driver.position
        clock = clock._replace(span=min(clock.span, max(1, clock.free - starts)))
        position = Position(place, clock)
        return replace(driver, limits=follower.limits, position=position, resting=tuple(resting))

    def _follow(
        self, follower: Follower, hauls: list[Haul], arrives: float | None, waits: float | None
    ) -> DriverDay:
        position, under_way = follower.start, None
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
            done = self._done(haul, at_gate, waits if haul is hauls[-1] else None)
            held = self._held(haul, planned, at_gate)
            trips.append(follower.as_driven(planned, haul, at_gate, done, held))
            position = trips[-1].position(follower.limits)
        way_home = position.clock.way_home
        return DriverDay(follower.limits, position, way_home, tuple(trips), under_way)

    def _due(self, haul: Haul, planned: Driven) -> float:
        if haul.radioed or haul.reached:
            return max(self.now, self.follower.minute(haul.due))
        if haul.loaded or haul.disturbed:
            return max(self.now, self.follower.minute(haul.due) + planned.rest)
        return max(self.now, planned.arrives)

    def _done(self, haul: Haul, at_gate: float, waits_until: float | None) -> float:
        """When the turnaround ended, or will."""
        if haul.unloaded:
            return self.follower.minute(haul.unloaded)
        mill = self._yard.mill_named[haul.mill]
        # A truck that is out will wait for its turn, as the board has it.
        done = (
            at_gate if haul.arrived else self.follower.slot_at(at_gate)
        ) + self._yard.turnaround_at(mill.name)
        if waits_until and waits_until >= self._turn_ends(mill, at_gate):
            done = waits_until
        return min(done, self.follower.minute(haul.left_again)) if haul.left_again else done

    def _turn_ends(self, mill: Mill, at_gate: float) -> float:
        """The latest that a truck is through if it is lifted in its own slot, as plans assume."""
        yard = self.follower.yard
        lift = max((60 / each.per_hour for each in mill.unloading if each.per_hour), default=0)
        starts = self.follower.slot_at(at_gate) + yard.slot_minutes
        return starts + max(self._yard.turnaround_at(mill.name), lift)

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
