"""A mill's deck through a day: loads add to it, the saw takes from it, and a count replaces it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from itertools import pairwise
from typing import NamedTuple

from haulboard.engine.day.outages import Outage, covering, unfinished
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.wood import Deck, OrderKey
from haulboard.engine.model.workday import DAY, HOUR, WorkDay, work_day
from haulboard.engine.model.yard import Yard

# When each deck's saw stands still.
Stops = Mapping[OrderKey, list[Outage]]


class Change(NamedTuple):
    """A load or a count. `order` is its place in the log, which settles ties."""

    at: datetime
    order: int
    tonnes: float
    is_count: bool = False


@dataclass(frozen=True)
class Sawing:
    """When a saw runs on one day, and the tonnes an hour that it then takes."""

    day: WorkDay
    runs: tuple[tuple[datetime, datetime, float], ...]

    @classmethod
    def on(cls, yard: Yard, key: OrderKey, day: date, stops: Stops) -> "Sawing":
        today, runs = work_day(yard, day), []
        grid, outages = Grid.over(yard, today), unfinished(stops.get(key, []), today.start)
        edges = {moment for each in outages for moment in (each.start, each.end) if moment}
        for use in yard.decks[key].uses:
            for start, end in (map(grid.moment, each) for each in grid.stretches(use.hours)):
                start, end = max(start, today.start), min(end, today.end)
                cuts = sorted(each for each in {start, end, *edges} if start <= each <= end)
                running = (part for part in pairwise(cuts) if not covering(outages, part[0]))
                runs += [(*part, use.tonnes_per_hour) for part in running]
        return cls(today, tuple(runs))

    def takes(self, since: datetime | None = None, until: datetime | None = None) -> float:
        """If the deck does not run out. It is for the whole day, unless times are given."""
        since, until = since or self.day.start, until or self.day.end
        spans = ((min(end, until) - max(start, since), rate) for start, end, rate in self.runs)
        return sum(max(0, span / HOUR) * rate for span, rate in spans)

    def leaves(
        self, opening: float, changes: Iterable[Change], until: datetime | None = None
    ) -> float:
        """What lies on the deck then, or at the day's end. With none left, the saw waits."""
        tonnes, since, until = opening, self.day.start, until or self.day.end
        for change in sorted(each for each in changes if each.at <= until):
            tonnes, since = max(0, tonnes - self.takes(since, change.at)), max(since, change.at)
            tonnes = change.tonnes + (0 if change.is_count else tonnes)
        return round(max(0, tonnes - self.takes(since, until)), 6)


def usual_use(deck: Deck) -> float:
    """Tonnes on a day when the saw works, with no stop and no holiday."""
    week = [date.min + ahead * DAY for ahead in range(7)]
    by_day = [
        sum(
            a.tonnes_per_hour * (a.hours.end - a.hours.start) / 60
            for a in deck.uses
            if a.hours.starts_on(day)
        )
        for day in week
    ]
    return sum(by_day) / max(1, sum(map(bool, by_day)))


def deck_for(yard: Yard, mill: str, product: str | None) -> OrderKey | None:
    """A load whose product nobody gave is of the mill's only product, if it takes just one."""
    if product is None and len(keys := [key for key in yard.orders if key[0] == mill]) == 1:
        product = keys[0][1]
    return (mill, product) if (mill, product) in yard.decks else None
