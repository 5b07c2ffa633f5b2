"""One simulated day. Each loader and the crane serve trucks in the order in which they come."""

import heapq
import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from haulboard.engine.day.reports import Event
from haulboard.engine.duty.following import Driven
from haulboard.engine.model.roads import YARD, Lane
from haulboard.engine.parameters import COSTS
from haulboard.engine.rules import duty as rules
from haulboard.engine.rules.queue import queue_at
from haulboard.engine.rules.routes import Legs, cost_home
from haulboard.engine.simulation.dispatch import Dispatch, Rule
from haulboard.engine.simulation.luck import Luck
from haulboard.engine.simulation.setting import Setting


@dataclass(slots=True)
class Journey:
    """A trip as it really went."""

    truck: str
    lane: Lane
    left: float
    # As the yard file has it.
    trip: Driven
    drove_out: float = 0
    arrived: float = math.inf
    loader_wait: float = 0
    crane_wait: float = 0


@dataclass(frozen=True)
class Outcome:
    """A day's figures. Waits are minutes a load."""

    loads: int
    minimums_met: float
    profit: float
    crane_wait: float
    loader_wait: float
    overtime_hours: float
    net: float
    changes: float | None = None
    moved: float | None = None
    # How often, in per cent, the day's loads fell within the range that the board had given.
    range_held: float | None = None
    # Minutes past the drivers' limits, in a yard that has any.
    minutes_over: float | None = None


class World:
    """One day, under one way of dispatching."""

    def __init__(self, setting: Setting, luck: Luck, rule: Rule) -> None:
        self.setting, self.luck, self.rule = setting, luck, rule
        self.dispatch = Dispatch(setting, self._send, self._wake_at)
        self.journeys: list[Journey] = []
        self._events: list[tuple[float, int, Callable[[Any], bool], Any]] = []
        self._scheduled = 0
        self._wakes: set[float] = set()
        self._trips_made: Counter[str] = Counter()
        yard, grid = setting.yard, setting.grid
        stops = {YARD: [luck.crane_stop]} if luck.crane_stop else {}
        self._queues = {a.key: queue_at(grid, a, stops.get(a.place, ())) for a in yard.stations}

    def _at(self, minute: float, happen: Callable[[Any], bool], subject: object) -> None:
        """`happen` returns whether the rule should then act."""
        self._scheduled += 1
        heapq.heappush(self._events, (minute, self._scheduled, happen, subject))

    def run(self) -> Outcome:
        for landing, minute in self.luck.closures.items():
            self._at(minute, self._close, landing)
        for truck, minute in self.luck.breakdowns.items():
            self._at(minute, self._break_down, truck)
        if stop := self.luck.crane_stop:
            self._at(stop[0], self._stop_crane, stop[1])
        for minute in self.luck.visitors:
            self._at(minute, self._visit, None)
        self._wake_at(0)
        events, dispatch, is_news = self._events, self.dispatch, False
        while events:
            dispatch.now, _, happen, subject = heapq.heappop(events)
            is_news = happen(subject) or is_news
            if (
                is_news
                and dispatch.now < self.setting.day_ends
                and not (events and events[0][0] == dispatch.now)
            ):
                is_news = False
                self.rule.act(dispatch)
        return self._outcome()

    def _wake_at(self, minute: float) -> None:
        if minute not in self._wakes:
            self._wakes.add(minute)
            self._at(minute, lambda _: True, None)

    def _close(self, landing: str) -> bool:
        self.dispatch.closed.add(landing)
        self.rule.hear(Event.CLOSE, self.dispatch.now, landing)
        return True

    def _stop_crane(self, until: float) -> bool:
        self.rule.hear(Event.CLOSE, self.dispatch.now, YARD, until)
        return True

    def _visit(self, _: None) -> bool:
        self._queues[YARD].serve(self.dispatch.now)
        self.rule.hear(Event.VISITOR, self.dispatch.now, "")
        return False

    def _break_down(self, truck: str) -> bool:
        """A truck that is out limps home, and is found to be unfit when it has been unloaded."""
        if truck not in self.dispatch.ready:
            return False
        del self.dispatch.ready[truck]
        self.rule.hear(Event.DOWN, self.dispatch.now, truck)
        return True

    def _send(self, truck: str, lane: Lane) -> None:
        dispatch = self.dispatch
        journey = Journey(truck, lane, dispatch.now, dispatch.as_planned(truck, lane))
        del dispatch.ready[truck]
        dispatch.sent.add(self.setting.load(truck, lane))
        self.journeys.append(journey)
        self._trips_made[truck] += 1
        out, _, _ = self.luck.factors(truck, self._trips_made[truck])
        journey.drove_out = journey.trip.legs.out * out
        self._at(dispatch.now + journey.drove_out, self._reach_loader, journey)

    def _reach_loader(self, journey: Journey) -> bool:
        legs, now = journey.trip.legs, self.dispatch.now
        _, loading, back = self.luck.factors(journey.truck, self._trips_made[journey.truck])
        starts = self._queues[journey.lane.landing].serve(now, loading)
        journey.loader_wait = starts - now
        stands = legs.loading * loading * (1 + self.luck.weather.slower)
        self._at(starts + stands + journey.trip.rest + legs.back * back, self._reach_gate, journey)
        return False

    def _reach_gate(self, journey: Journey) -> bool:
        now, trip, mill = self.dispatch.now, journey.trip, journey.lane.mill
        starts = self._queues[mill].serve(now)
        journey.arrived, journey.crane_wait = now, starts - now
        free = starts + self.setting.yard.turnaround_at(mill)
        if follower := self.dispatch.drivers.get(journey.truck):
            stood = journey.loader_wait + trip.legs.loading
            back = now - journey.left - journey.drove_out - stood - trip.rest
            legs = Legs(
                journey.drove_out,
                stood + min(0, back),
                max(0, back),
                free - now,
                trip.legs.way_home,
            )
            self.dispatch.positions[journey.truck] = trip._replace(legs=legs).position(
                follower.limits
            )
        self._at(free, self._come_free, journey.truck)
        self.rule.hear(Event.ARRIVE, now, journey.truck)
        return False

    def _come_free(self, truck: str) -> bool:
        self.rule.hear(Event.UNLOADED, self.dispatch.now, truck)
        self.dispatch.ready[truck] = None
        if self.luck.breakdowns.get(truck, math.inf) <= self.dispatch.now:
            self._break_down(truck)
        return True

    def _outcome(self) -> Outcome:
        setting, journeys, yard = self.setting, self.journeys, self.setting.yard
        profit = sum(self.dispatch.margin(each.truck, each.trip) for each in journeys)
        last_mills = {each.truck: each.lane.mill for each in journeys}
        profit -= sum(cost_home(yard, yard.group_of[a], mill) for a, mill in last_mills.items())
        crane, loaders = (
            sum(each.crane_wait for each in journeys),
            sum(each.loader_wait for each in journeys),
        )
        overtime = (
            sum(
                max(0, each.arrived - setting.must_be_back(each.truck, each.lane.mill, each.left))
                for each in journeys
            )
            / 60
        )
        least = {each.name: setting.wood.least_loads(each) for each in yard.landings}
        sent = Counter(each.lane.landing for each in journeys)
        wanted, met = sum(least.values()), sum(min(least[name], sent[name]) for name in least)
        waiting = setting.waiting_cost * (crane + loaders) / 60
        changes, ranges, drivers = self.rule.changes, self.rule.ranges, self.dispatch.drivers
        over = (
            rules.minutes_over(a.limits, self.dispatch.positions[t].clock)
            for t, a in drivers.items()
        )
        held = [100 * (low <= len(journeys) <= high) for low, high in ranges or ()]
        return Outcome(
            loads=len(journeys),
            minimums_met=100 * met / wanted if wanted else 100,
            profit=profit,
            crane_wait=crane / max(1, len(journeys)),
            loader_wait=loaders / max(1, len(journeys)),
            overtime_hours=overtime,
            net=profit - waiting - COSTS.overtime * overtime,
            changes=None if changes is None else _mean([changed for changed, _ in changes]),
            moved=None if changes is None else _mean([moved for _, moved in changes]),
            range_held=None if ranges is None else _mean(held),
            minutes_over=sum(over) if drivers else None,
        )


def _mean(values: list[int]) -> float:
    return sum(values) / max(1, len(values))
