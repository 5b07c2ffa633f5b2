"""The last goal of a plan on paper: even work for the trucks.

Nothing here changes the departures or the number of trucks.
"""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from dataclasses import dataclass

from haulboard.engine.board.situation import Run, Situation


@dataclass
class _Split:
    """One truck's day, cut at a time when it is in the yard, with the minutes of each part."""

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


class _Evener:
    """Each truck's trips in order."""

    def __init__(self, situation: Situation, runs: list[Run]) -> None:
        self.situation = situation
        self.chains: defaultdict[str, list[Run]] = defaultdict(list)
        for run in sorted(runs):
            self.chains[run.truck].append(run)
        self.worked: Counter[str] = Counter()
        for haul in situation.day.todays_hauls():
            self.worked[haul.truck] += self._minutes(haul.landing)

    def _minutes(self, landing: str) -> int:
        return round(self.situation.yard.landing_named[landing].round_trip_minutes)

    def _split(self, truck: str, slot: int) -> _Split | None:
        """None if the truck is out then."""
        situation, chain = self.situation, self.chains[truck]
        cut = bisect_left(chain, (slot,))
        head, tail = chain[:cut], chain[cut:]
        if head and head[-1].slot + situation.spans(head[-1]).free > slot:
            return None
        if not situation.repeating and situation.forecast.free_slot[truck] > slot:
            return None
        done, ahead = (sum(self._minutes(run.landing) for run in part) for part in (head, tail))
        return _Split(truck, head, tail, self.worked[truck] + done, ahead)

    def swap_tails(self, trucks: list[str], slot: int) -> None:
        """Trucks that are in the yard at one time can exchange all their later trips."""
        idle = [split for truck in trucks if (split := self._split(truck, slot))]
        for one in [each for each in idle if each.tail and each.tail[0].slot == slot]:
            other = min(idle, key=one.cost_of_swap)
            if one.cost_of_swap(other) < 0:
                one.tail, other.tail = other.tail, one.tail
                one.ahead, other.ahead = other.ahead, one.ahead
                for each in (one, other):
                    renamed = [run._replace(truck=each.truck) for run in each.tail]
                    self.chains[each.truck] = each.head + renamed


def even_out(situation: Situation, runs: list[Run]) -> list[Run]:
    evener = _Evener(situation, runs)
    for team in situation.teams * 2:
        trucks = [name for name in team.names if name in evener.chains]
        for slot in sorted({run.slot for run in runs}) if len(trucks) > 1 else ():
            evener.swap_tails(trucks, slot)
    return [run for chain in evener.chains.values() for run in chain]
