"""The last goal for a new board: even work for the trucks, and slack where delays are likely.

Nothing here changes the loads, the profit or the number of trucks.
"""

import math
from bisect import bisect_left
from collections import defaultdict

from haulboard.engine.board.mending import Mender
from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.yard.grid import arrival_minimums, shifts

# A trip's standard deviation, as a share of its length.
_SPREAD = 0.14
# An expected minute of delay weighs as much as a truck an hour off the mean work.
_HOUR_SQUARED = 3600


class _Evener:
    def __init__(self, situation: Situation, runs: list[Run]) -> None:
        self.situation, self.slot_minutes = situation, situation.grid.slot_minutes
        self.mender = Mender(situation, runs)
        self.minutes = {
            name: route.landing.round_trip_minutes for name, route in situation.routes.items()
        }
        self.chains: defaultdict[str, list[Run]] = defaultdict(list)
        for run in sorted(runs):
            self.chains[run.truck].append(run)
        self.worked: defaultdict[str, float] = defaultdict(float)
        for haul in situation.day.todays_hauls():
            self.worked[haul.truck] += situation.yard.landing_named[haul.landing].round_trip_minutes

    def overrun(self, run: Run, deadline: float) -> float:
        """The minutes by which a trip is expected to arrive after a deadline."""
        minutes = self.minutes[run.landing]
        spread = _SPREAD * minutes
        z = (deadline - run.slot * self.slot_minutes - minutes) / spread
        return spread * (
            math.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * math.erfc(z / math.sqrt(2)) / 2
        )

    def delay(self, before: Run | None, after: Run | None) -> float:
        if before is None or after is None:
            return 0
        return self.overrun(
            before, after.slot * self.slot_minutes - self.situation.yard.turnaround_minutes
        )

    def swap_tails(self, trucks: list[str], slot: int) -> None:
        """Trucks that are in the yard at one time can exchange all their later trips."""
        idle = []
        for truck in trucks:
            chain = self.chains[truck]
            cut = bisect_left(chain, (slot,))
            free = self.mender.ends(chain[cut - 1]) if cut else self._first_free(truck)
            if free <= slot:
                idle.append(_Split(truck, chain[:cut], chain[cut:], self))
        for one in [each for each in idle if each.tail and each.tail[0].slot == slot]:
            other = min(idle, key=one.cost_of_swap)
            if one.cost_of_swap(other) < -1e-6:
                one.tail, other.tail, one.ahead, other.ahead = (
                    other.tail,
                    one.tail,
                    other.ahead,
                    one.ahead,
                )
                for each in (one, other):
                    self.chains[each.truck] = each.head + [
                        run._replace(truck=each.truck) for run in each.tail
                    ]

    def _first_free(self, truck: str) -> float:
        situation = self.situation
        return -math.inf if situation.repeating else situation.forecast.free_slot[truck]

    def nudge(self, truck: str, index: int) -> None:
        """Move one trip to the slot between its neighbours where delays are best absorbed."""
        chain, mender = self.chains[truck], self.mender
        run, grid = chain[index], self.situation.grid
        before = chain[index - 1] if index else None
        after = chain[index + 1] if index + 1 < len(chain) else None
        route = self.situation.routes[run.landing]
        stretches = shifts(grid, self.situation.yard.group_of[truck].shift)
        shift_ends = min(
            end for _, end in stretches if end >= (run.slot + route.back) * self.slot_minutes
        )
        first = mender.ends(before) if before else self.situation.forecast.free_slot[truck]
        last = after.slot - route.free if after else grid.slots

        def risk(option: Run) -> float:
            return (
                self.delay(before, option)
                + self.delay(option, after)
                + self.overrun(option, shift_ends)
            )

        mender.ledger.cancel(run)
        for slot in range(max(first, run.slot - 3), min(last, run.slot + 3) + 1):
            option = run._replace(slot=slot)
            same_day = grid.day_index(slot + route.back) == grid.day_index(run.slot + route.back)
            if (
                same_day
                and mender.fits(option, may_queue=False)
                and risk(option) < risk(chain[index]) - 0.1
            ):
                chain[index] = option
        mender.ledger.book(chain[index])

    def runs(self) -> list[Run]:
        return [run for chain in self.chains.values() for run in chain]


class _Split:
    """One truck's day, cut at a time when it is in the yard."""

    def __init__(self, truck: str, head: list[Run], tail: list[Run], evener: _Evener) -> None:
        self.truck, self.head, self.tail, self.delay = truck, head, tail, evener.delay
        self.done = evener.worked[truck] + sum(evener.minutes[run.landing] for run in head)
        self.ahead = sum(evener.minutes[run.landing] for run in tail)

    def cost_of_swap(self, other: "_Split") -> float:
        if not (self.head or other.tail) or not (other.head or self.tail):
            return math.inf
        uneven = 2 * (self.done - other.done) * (other.ahead - self.ahead) / _HOUR_SQUARED
        ends = [each.head[-1] if each.head else None for each in (self, other)]
        starts = [each.tail[0] if each.tail else None for each in (self, other)]
        swapped = self.delay(ends[0], starts[1]) + self.delay(ends[1], starts[0])
        return uneven + swapped - self.delay(ends[0], starts[0]) - self.delay(ends[1], starts[1])


def even_out(situation: Situation, runs: list[Run]) -> list[Run]:
    evener, pinned = _Evener(situation, runs), {pin.truck for pin in situation.pinned}
    in_use = evener.chains.keys() - pinned
    slots = sorted({run.slot for run in runs})
    for _ in range(2):
        for kind in situation.yard.kinds:
            trucks = [name for name in kind.names if name in in_use]
            for slot in slots if len(trucks) > 1 else ():
                evener.swap_tails(trucks, slot)
    swapped, waiting = evener.runs(), evener.mender.ledger.waiting_hours()
    # Moving a trip could starve the mill, or raise a repeating day's peak.
    if situation.repeating or arrival_minimums(situation.grid, situation.yard):
        return swapped
    for _ in range(2):
        for truck, chain in evener.chains.items():
            for index in range(len(chain)):
                evener.nudge(truck, index)
    return evener.runs() if evener.mender.ledger.waiting_hours() <= waiting else swapped
