"""What every rule may know about the yard: its wood, and its hours in minutes of the day."""

import math
from collections import Counter
from collections.abc import Iterable

from haulboard.engine.board.forecast import as_closures
from haulboard.engine.model.grid import Grid
from haulboard.engine.model.roads import Lane, Route
from haulboard.engine.model.shifts import shift_end
from haulboard.engine.model.week_plan import WeekPlan
from haulboard.engine.model.wood import OrderKey
from haulboard.engine.model.yard import Hours
from haulboard.engine.parameters import COSTS
from haulboard.engine.rules.queue import Closure, queue_at
from haulboard.engine.rules.routes import Legs
from haulboard.engine.stock.orders import week_of
from haulboard.engine.stock.quotas import About, Load, Quotas
from haulboard.engine.stock.wood import Wood


class Setting:
    """The yard on one day. Given the `week`, the day may not take the wood of its later days."""

    def __init__(self, wood: Wood, week: WeekPlan | None = None) -> None:
        self.wood, self.yard, today = wood, wood.yard, wood.day.today
        self.date, self.grid = today.date, Grid.over(self.yard, today)
        self.day_ends = self.grid.minute(today.end)
        # A slot stays open until half of it has passed, so every rule may overrun by as much.
        self.grace = self.yard.slot_minutes / 2
        price = self.yard.waiting_cost_per_hour
        self.waiting_cost = COSTS.waiting if price is None else price
        days = [
            day for day in week_of(today.date) if day == today.date or (week and day > today.date)
        ]
        self.quotas = Quotas(wood, [(today.date,)] if wood.alone else [(day,) for day in days])
        for each in week.later if week else ():
            period, tonnes = days.index(each.date), each.tonnes / max(1, each.loads)
            self.quotas.take(Load(each.lane, tonnes, period, period), each.loads)
        # What each order needs today, so that the later days can do the rest: in loads, and tonnes.
        self.ordered: Counter[OrderKey] = Counter()
        self.ordered_tonnes: dict[OrderKey, float] = {}
        for quota in self.quotas.all:
            is_for_the_week = quota.about is About.WEEKLY and (week or wood.alone)
            if is_for_the_week or (quota.about, quota.period) == (About.DAILY, 0):
                key = quota.place, quota.product
                if quota.by_weight:
                    self.ordered_tonnes[key] = max(self.ordered_tonnes.get(key, 0), quota.least)
                else:
                    self.ordered[key] = max(self.ordered[key], math.ceil(quota.least))
        # The outages that are known as the day starts: by truck, and by landing or mill.
        self.downs = {a: as_closures(self.grid, each) for a, each in wood.day.downs.items()}
        self.closures = {a: as_closures(self.grid, each) for a, each in wood.day.closures.items()}
        self._queues = {
            each.key: queue_at(self.grid, each, self.closures.get(each.place, ()))
            for each in self.yard.stations
        }
        self._stops = {
            each.key: self._last_end(window.hours for window in each.windows if window.per_hour)
            for each in self.yard.stations
        }
        self._shift_ends: dict[tuple[str, float], float] = {}

    def _last_end(self, hours: Iterable[Hours]) -> float:
        spans = (span for each in hours for span in self.grid.stretches(each))
        ends = (end for start, end in spans if end > 0 and start < self.day_ends)
        return max(ends, default=-math.inf)

    def free_of_the_week(self) -> "Setting":
        """For the board, which keeps to the week by itself. The day owes the same orders."""
        free = Setting(self.wood)
        free.ordered, free.ordered_tonnes = self.ordered, self.ordered_tonnes
        return free

    def loader(self, truck: str, landing: str) -> str:
        """The station at which a truck takes its turn there."""
        return self.yard.loader_for(self.yard.group_of[truck], landing).key

    def turn_at(self, station: str, minute: float) -> tuple[float, float]:
        """When a loader or crane with no queue would begin on a truck, and how long it takes."""
        return self._queues[station].turn_for(minute)

    def shift_ends(self, truck: str, leaves: float) -> float:
        """Minus infinity if the truck is off shift when it leaves."""
        if (truck, leaves) not in self._shift_ends:
            group = self.yard.group_of[truck]
            self._shift_ends[truck, leaves] = shift_end(self.grid, group, leaves)
        return self._shift_ends[truck, leaves]

    def must_be_back(self, truck: str, mill: str, leaves: float) -> float:
        """The end of the shift in which a truck leaves, or of the day's unloading if sooner."""
        return min(self.shift_ends(truck, leaves), self._stops[mill], self.day_ends)

    def has_time(self, truck: str, route: Route, leaves: float, legs: Legs, rest: float) -> bool:
        """Whether, by the yard file, the truck would be loaded and in on time."""
        return (
            leaves + legs.out < self._stops[self.loader(truck, route.landing)] + self.grace
            and leaves + legs.to_gate + rest
            <= self.must_be_back(truck, route.mill, leaves) + self.grace
        )

    def meets_an_outage(
        self, truck: str, route: Route, leaves: float, legs: Legs, rest: float
    ) -> bool:
        """Whether, by the yard file, a trip runs into one that is known. Turns go by the slot."""
        arrives, slot = leaves + legs.to_gate + rest, self.yard.slot_minutes
        for start, end in self.downs.get(truck, ()):
            if start + self.grace < arrives and leaves + self.grace < end:
                return True
        return any(
            start + self.grace <= minute <= end - slot
            for place, minute in ((route.landing, leaves + legs.out), (route.mill, arrives))
            for start, end in self.closures.get(place, ())
        )

    def crane_stops(self, mill: str, unforeseen: Iterable[Closure]) -> list[Closure]:
        """If a crane stays stopped for the day, the trucks caught by that wait until it closes."""
        stops = *self.closures.get(mill, ()), *unforeseen
        ended = ((start, end if end < self.day_ends else self._stops[mill]) for start, end in stops)
        return [(start, end) for start, end in ended if start < end]

    def load(self, truck: str, lane: Lane) -> Load:
        return Load(lane, self.yard.group_of[truck].payload_tonnes)
