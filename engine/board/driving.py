"""The board's trips as drivers' hours and homes shape them."""

import math
from collections import defaultdict
from collections.abc import Iterable

from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.duty.breaks import breaks_of
from haulboard.engine.duty.following import Driven, Position
from haulboard.engine.duty.terms import home_by
from haulboard.engine.duty.warnings import rule_broken
from haulboard.engine.model.plan import Break
from haulboard.engine.model.roads import YARD
from haulboard.engine.rules import duty as rules
from haulboard.engine.rules.routes import Legs, legs_of


class Clocks:
    """Each driver's place and clock, followed through trips that are given in order of time.

    A truck whose day does not hang together has no clock, and leaves from the yard.
    """

    def __init__(self, situation: Situation) -> None:
        self.situation, self._followers = situation, situation.followers
        self._driven: defaultdict[str, list[Driven]] = defaultdict(list)
        self._trips: dict[Run, Driven] = {}

    def position(self, truck: str) -> Position:
        if driven := self._driven[truck]:
            return driven[-1].position(self._followers[truck].limits)
        return self.situation.drivers[truck].position

    def _trips_to(self, run: Run) -> list[Driven]:
        """The truck's pinned trips that come first and have yet to be driven, then this one."""
        position, follower = self.position(run.truck), self._followers[run.truck]
        minutes, driven = self.situation.grid.slot_minutes, self._driven[run.truck]
        since = driven[-1].leaves if driven else -math.inf
        trips: list[Driven] = []
        for pin in self.situation.pinned:
            if pin.truck == run.truck and since < pin.slot * minutes and pin.slot < run.slot:
                trips.append(follower.as_planned(position, pin.slot * minutes, pin.lane))
                position = trips[-1].position(follower.limits)
        return [*trips, follower.as_planned(position, run.slot * minutes, run.lane)]

    def _as_driven(self, run: Run, trip: Driven) -> Run:
        home = self._followers[run.truck].group.home
        if home and trip.before.span == 0:
            return run._replace(home=home, last_mill=YARD, rest=round(trip.rest))
        return run._replace(home=None, last_mill=trip.route.origin, rest=round(trip.rest))

    def _legs(self, truck: str, trip: Driven) -> Legs:
        """With no wait for its turn, which depends on the break that it takes."""
        return legs_of(self.situation.yard, trip.route, self._followers[truck].group.base)

    def can_drive(self, run: Run) -> bool:
        """Whether there are roads for it, from where its truck will be."""
        follower, leaves = (
            self._followers.get(run.truck),
            run.slot * self.situation.grid.slot_minutes,
        )
        return follower is None or follower.can_drive(self.position(run.truck), leaves, run.lane)

    def shaped(self, run: Run) -> Run:
        """With the place that it leaves from and the landing break that it needs, if any."""
        if run.truck not in self._followers:
            return Run.along(run.slot, run.truck, run.lane)
        return self._as_driven(run, self._trips_to(run)[-1])

    def legal(self, run: Run) -> Run | None:
        """Shaped, and put off if a break must come first. None if the driver can't finish it."""
        if run.truck not in self._followers:
            return self.shaped(run)
        grid, follower = self.situation.grid, self._followers[run.truck]
        if not self.can_drive(run):
            return None
        trip = self._trips_to(run)[-1]
        legs, deadline = self._legs(run.truck, trip), home_by(grid, follower.group, trip.leaves)
        leaves = rules.earliest_departure(follower.limits, trip.before, trip.leaves, legs, deadline)
        if math.isinf(leaves):
            return None
        if leaves == trip.leaves:
            return self._as_driven(run, trip) if self._leaves_pins_legal(run, trip) else None
        return self.legal(run._replace(slot=max(run.slot + 1, grid.up(leaves))))

    def _leaves_pins_legal(self, run: Run, trip: Driven) -> bool:
        """Whether the driver's next pinned trip is no worse off for this one."""
        situation, follower = self.situation, self._followers[run.truck]
        later = (pin for pin in situation.pinned if pin.truck == run.truck and pin.slot > run.slot)
        if (pin := next(later, None)) is None:
            return True
        limits, leaves = follower.limits, pin.slot * situation.grid.slot_minutes
        pinned = follower.as_planned(trip.position(limits), leaves, pin.lane)
        legs, deadline = (
            self._legs(run.truck, pinned),
            home_by(situation.grid, follower.group, leaves),
        )
        is_same = self._as_driven(pin, pinned) == pin
        return is_same and rules.can_finish(limits, pinned.before, leaves, legs, deadline)

    def rule_broken(self, run: Run) -> str | None:
        if run.truck not in self._followers:
            return None
        follower = self._followers[run.truck]
        return rule_broken(self.situation.grid, follower, run.truck, self._trips_to(run)[-1])

    def drive(self, run: Run) -> None:
        if run.truck in self._followers:
            self._driven[run.truck] += self._trips_to(run)
            self._trips[run] = self._driven[run.truck][-1]

    def trips(self) -> dict[Run, Driven]:
        """Each run that a clock has been driven through, in order."""
        return self._trips

    def likely_over(self, truck: str) -> float:
        """The minutes over the limits to expect of the trips that it has been given."""
        limits, spread = self._followers[truck].limits, self.situation.yard.spread
        return sum(
            rules.likely_over(limits, a.before, a.leaves, self._legs(truck, a), a.rest, spread)
            for a in self._driven[truck]
        )

    def breaks(self) -> list[Break]:
        """Those that are not yet over, soonest first."""
        situation, grid, found = self.situation, self.situation.grid, []
        length = grid.minute(grid.days[0].end)
        for truck, driver in situation.drivers.items():
            for start, end in breaks_of(driver.limits, [*driver.trips, *self._driven[truck]]):
                moved = start - start % length if situation.repeating else 0
                if end > situation.forecast.now:
                    found.append(Break(truck, grid.moment(start - moved), grid.moment(end - moved)))
        return sorted(found, key=lambda each: each.start)


def as_they_leave(situation: Situation, runs: Iterable[Run]) -> list[Run] | None:
    """Trips in order of time, each shaped for its driver. None if one can't leave at its time."""
    clocks, shaped = Clocks(situation), []
    for run in runs:
        if (legal := clocks.legal(run)) is None or legal.slot != run.slot:
            return None
        clocks.drive(legal)
        shaped.append(legal)
    return shaped


def driven(situation: Situation, runs: Iterable[Run]) -> Clocks:
    """The clocks after these trips and the pins."""
    clocks = Clocks(situation)
    for run in sorted([*runs, *situation.pinned], key=lambda each: each.slot):
        clocks.drive(run)
    return clocks
