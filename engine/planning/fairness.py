"""The last goal of a plan on paper: even work for the trucks.

Nothing here changes the departures or the number of trucks.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass

from haulboard.engine.board.driving import as_they_leave
from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.board.turns import minutes_of, minutes_worked
from haulboard.engine.planning.parameters import SEARCH


@dataclass
class _Split:
    """One truck's day, cut at a time when it is free, with the minutes of each part."""

    truck: str
    head: list[Run]
    tail: list[Run]
    done: float
    ahead: float

    def cost_of_swap(self, other: "_Split") -> float:
        """How exchanging tails would change the sum of the squares of their minutes."""
        if not (self.head or other.tail) or not (other.head or self.tail):
            return math.inf
        return 2 * (self.done - other.done) * (other.ahead - self.ahead)

    def with_tail_of(self, other: "_Split") -> list[Run]:
        return self.head + [run._replace(truck=self.truck) for run in other.tail]


class _Evener:
    """Each truck's trips in order."""

    def __init__(self, situation: Situation, runs: list[Run]) -> None:
        self.situation, self.worked = situation, minutes_worked(situation)
        self.minutes = {run.route: minutes_of(situation, run) for run in runs}
        self.chains: defaultdict[str, list[Run]] = defaultdict(list)
        for run in sorted(runs, key=lambda run: run.slot):
            self.chains[run.truck].append(run)

    def _split(self, truck: str, slot: int) -> _Split | None:
        """None if the truck is out then."""
        situation, chain = self.situation, self.chains[truck]
        cut = bisect_left(chain, slot, key=lambda run: run.slot)
        head, tail = chain[:cut], chain[cut:]
        if head and head[-1].slot + situation.spans(head[-1]).free > slot:
            return None
        if not situation.repeating and situation.forecast.free_slot[truck] > slot:
            return None
        done, ahead = (sum(self.minutes[run.route] for run in part) for part in (head, tail))
        return _Split(truck, head, tail, self.worked[truck] + done, ahead)

    def swap_tails(self, trucks: list[str], slot: int) -> None:
        """Trucks that are free at one time can exchange all their later trips, hours allowing."""
        idle = [split for truck in trucks if (split := self._split(truck, slot))]
        for one in [each for each in idle if each.tail and each.tail[0].slot == slot]:
            gaining = (other for other in idle if one.cost_of_swap(other) < 0)
            for other in sorted(gaining, key=one.cost_of_swap):
                chains = one.with_tail_of(other), other.with_tail_of(one)
                if all(as_they_leave(self.situation, chain) == chain for chain in chains):
                    self.chains[one.truck], self.chains[other.truck] = chains
                    one.tail, other.tail = other.tail, one.tail
                    one.ahead, other.ahead = other.ahead, one.ahead
                    break


def even_out(situation: Situation, runs: list[Run]) -> list[Run]:
    evener = _Evener(situation, runs)
    for kind in situation.yard.kinds * SEARCH.evening_passes:
        trucks = [a for a in kind.names if a in evener.chains and a not in situation.appointments]
        for slot in sorted({run.slot for run in runs}) if len(trucks) > 1 else ():
            evener.swap_tails(trucks, slot)
    return [run for chain in evener.chains.values() for run in chain]
