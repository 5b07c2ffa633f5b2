"""The board's trips as drivers' hours and homes shape them."""

import math
from collections.abc import Iterable

from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.duty.breaks import breaks_of
from haulboard.engine.duty.following import Driven, Follower
from haulboard.engine.duty.terms import home_by
from haulboard.engine.model.plan import Break
from haulboard.engine.rules import duty as rules


class Clocks:
    """Each driver's clock, followed through trips that are given in order of time.

    A truck with no duty and no home has no clock, and its trips are left as they are.
    """

    def __init__(self, situation: Situation) -> None:
        self.situation, yard = situation, situation.yard
        self._clocks = {truck: driver.clock for truck, driver in situation.drivers.items()}
        self._followers = {
            truck: Follower(yard, yard.group_of[truck], situation.grid.start)
            for truck in self._clocks
        }
        self._driven: dict[str, list[Driven]] = {truck: [] for truck in self._clocks}

    def _trips_to(self, run: Run) -> list[Driven]:
        """The truck's pinned trips that come first and have yet to be driven, then this one."""
        clock, follower = self._clocks[run.truck], self._followers[run.truck]
        minutes, driven = self.situation.grid.slot_minutes, self._driven[run.truck]
        since = driven[-1].leaves if driven else -math.inf
        pins = [
            pin
            for pin in self.situation.pinned
            if pin.truck == run.truck and since < pin.slot * minutes and pin.slot < run.slot
        ]
        trips = []
        for each in (*pins, run):
            trips.append(follower.as_planned(clock, each.slot * minutes, each.landing))
            clock = trips[-1].after(follower.limits)
        return trips

    def shaped(self, run: Run) -> Run:
        """With the home that it leaves from and the landing break that it needs, if any."""
        if run.truck not in self._clocks:
            return run._replace(home=None, rest=0) if run.home or run.rest else run
        trip, home = self._trips_to(run)[-1], self._followers[run.truck].home
        starts_at = home.name if home and trip.before.span == 0 else None
        return run._replace(home=starts_at, rest=round(trip.rest))

    def legal(self, run: Run) -> Run | None:
        """Shaped, and put off if a break must come first. None if the driver can't finish it."""
        if run.truck not in self._clocks:
            return self.shaped(run)
        grid, follower = self.situation.grid, self._followers[run.truck]
        trip = self._trips_to(run)[-1]
        deadline = home_by(grid, follower.group, trip.leaves)
        limits = follower.limits
        leaves = rules.earliest_departure(limits, trip.before, trip.leaves, trip.legs, deadline)
        if math.isinf(leaves):
            return None
        if leaves == trip.leaves:
            return self.shaped(run) if self._leaves_pins_legal(run, trip) else None
        return self.legal(run._replace(slot=max(run.slot + 1, grid.up(leaves))))

    def _leaves_pins_legal(self, run: Run, trip: Driven) -> bool:
        """Whether the driver's next pinned trip is no worse off for this one."""
        situation, follower = self.situation, self._followers[run.truck]
        later = (pin for pin in situation.pinned if pin.truck == run.truck and pin.slot > run.slot)
        if (pin := next(later, None)) is None:
            return True
        limits, leaves = follower.limits, pin.slot * situation.grid.slot_minutes
        pinned = follower.as_planned(trip.after(limits), leaves, pin.landing)
        deadline = home_by(situation.grid, follower.group, leaves)
        return not pin.home and rules.can_finish(
            limits, pinned.before, leaves, pinned.legs, deadline
        )

    def drive(self, run: Run) -> None:
        if run.truck in self._clocks:
            trips = self._trips_to(run)
            self._driven[run.truck] += trips
            self._clocks[run.truck] = trips[-1].after(self._followers[run.truck].limits)

    def breaks(self) -> list[Break]:
        """Those that are not yet over, soonest first."""
        grid, now = self.situation.grid, self.situation.forecast.now
        found = [
            Break(truck, grid.moment(start), grid.moment(end))
            for truck, driver in self.situation.drivers.items()
            for start, end in breaks_of(driver.limits, [*driver.trips, *self._driven[truck]])
            if end > now
        ]
        return sorted(found, key=lambda each: each.start)


def planned_breaks(situation: Situation, runs: Iterable[Run]) -> list[Break]:
    """The breaks that go with these trips and the pins."""
    if not situation.drivers:
        return []
    clocks = Clocks(situation)
    for run in sorted([*runs, *situation.pinned], key=lambda each: each.slot):
        clocks.drive(run)
    return clocks.breaks()
