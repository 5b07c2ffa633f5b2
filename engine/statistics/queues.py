"""The paper's queue analysis: hours of waiting, from arrivals by the hour."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate

from haulboard.engine.statistics.intervals import Interval, mean_and_spread, mean_interval


@dataclass(frozen=True)
class ArrivalDay:
    """One yard's arrivals in each hour of one day."""

    yard: str
    day: str
    unloads_per_hour: float
    arrivals: tuple[int, ...]

    @property
    def queue(self) -> list[float]:
        """Trucks left waiting at the end of each hour."""
        rate = self.unloads_per_hour
        steps = accumulate(
            self.arrivals, lambda left, more: max(0, left + more - rate), initial=0.0
        )
        return list(steps)[1:]

    @property
    def waiting_hours(self) -> float:
        return sum(self.queue)


@dataclass(frozen=True)
class YardQueue:
    """A yard's days, and the mean of their hours of waiting."""

    name: str
    days: list[ArrivalDay]
    mean: float
    interval: Interval | None


def queues_by_yard(days: Iterable[ArrivalDay]) -> list[YardQueue]:
    by_yard: dict[str, list[ArrivalDay]] = {}
    for day in days:
        by_yard.setdefault(day.yard, []).append(day)
    queues = []
    for name, its_days in by_yard.items():
        hours = [day.waiting_hours for day in its_days]
        queues.append(YardQueue(name, its_days, mean_and_spread(hours)[0], mean_interval(hours)))
    return queues
