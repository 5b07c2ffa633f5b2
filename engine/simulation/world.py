"""One simulated day. Each loader and the crane serve trucks in the order in which they come."""

import heapq
import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from haulboard.engine.day.reports import Event
from haulboard.engine.duty.following import Driven
from haulboard.engine.model.yard import CRANE, Landing
from haulboard.engine.parameters import OVERTIME_COST_PER_HOUR
from haulboard.engine.rules import duty as rules
from haulboard.engine.rules import stations
from haulboard.engine.simulation.dispatch import Dispatch, Rule
from haulboard.engine.simulation.luck import Luck
from haulboard.engine.simulation.setting import Setting


@dataclass(slots=True)
class Journey:
    """A trip as it really went. `by_hours` is set for a truck with a duty or a home."""

    truck: str
    landing: Landing
    left: float
    by_hours: Driven | None = None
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
        self._loaders = {each.name: stations.loader(grid, each) for each in yard.landings}
        self._crane = stations.crane(grid, yard, [luck.crane_stop] if luck.crane_stop else [])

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
        self.rule.hear(Event.CLOSE, self.dispatch.now, CRANE, until)
        return True

    def _visit(self, _: None) -> bool:
        self._crane.serve(self.dispatch.now)
        self.rule.hear(Event.VISITOR, self.dispatch.now, "")
        return False

    def _break_down(self, truck: str) -> bool:
        """A truck that is out limps home, and is found to be unfit when it has been unloaded."""
        if truck not in self.dispatch.ready:
            return False
        del self.dispatch.ready[truck]
        self.rule.hear(Event.DOWN, self.dispatch.now, truck)
        return True

    def _send(self, truck: str, landing: Landing) -> None:
        dispatch = self.dispatch
        journey = Journey(truck, landing, dispatch.now, dispatch.as_planned(truck, landing))
        del dispatch.ready[truck]
        dispatch.sent[landing.name] += 1
        dispatch.carried[self.setting.kind_of[truck], landing.name] += 1
        dispatch.tonnes[landing.name] += self.setting.yard.group_of[truck].payload_tonnes
        self.journeys.append(journey)
        self._trips_made[truck] += 1
        out, _, _ = self.luck.factors(truck, self._trips_made[truck])
        way_out = journey.by_hours.legs.out if journey.by_hours else landing.minutes_out
        journey.drove_out = way_out * out
        self._at(dispatch.now + journey.drove_out, self._reach_loader, journey)

    def _reach_loader(self, journey: Journey) -> bool:
        landing, now = journey.landing, self.dispatch.now
        _, loading, back = self.luck.factors(journey.truck, self._trips_made[journey.truck])
        starts = self._loaders[landing.name].serve(now, loading)
        journey.loader_wait = starts - now
        home = landing.minutes_home
        stands = (
            (landing.round_trip_minutes - landing.minutes_out - home)
            * loading
            * (1 + self.luck.weather.slower)
        )
        rest = journey.by_hours.rest if journey.by_hours else 0
        self._at(starts + stands + rest + home * back, self._reach_gate, journey)
        return False

    def _reach_gate(self, journey: Journey) -> bool:
        now = self.dispatch.now
        starts = self._crane.serve(now)
        journey.arrived, journey.crane_wait = now, starts - now
        free = starts + self.setting.yard.turnaround_minutes
        if trip := journey.by_hours:
            stood = journey.loader_wait + trip.legs.loading
            back = now - journey.left - journey.drove_out - stood - trip.rest
            legs = rules.Legs(journey.drove_out, stood + min(0, back), max(0, back), free - now)
            limits = self.dispatch.drivers[journey.truck].limits
            self.dispatch.clocks[journey.truck] = trip._replace(legs=legs).after(limits)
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
        profit = sum(yard.margin(each.landing, yard.group_of[each.truck]) for each in journeys)
        crane, loaders = (
            sum(each.crane_wait for each in journeys),
            sum(each.loader_wait for each in journeys),
        )
        overtime = (
            sum(
                max(0, each.arrived - setting.must_be_back(each.truck, each.left))
                for each in journeys
            )
            / 60
        )
        wanted = sum(each.min_loads for each in yard.landings)
        met = sum(min(each.min_loads, self.dispatch.sent[each.name]) for each in yard.landings)
        waiting = setting.waiting_cost * (crane + loaders) / 60
        changes, ranges, drivers = self.rule.changes, self.rule.ranges, self.dispatch.drivers
        over = (rules.minutes_over(drivers[t].limits, c) for t, c in self.dispatch.clocks.items())
        held = [100 * (low <= len(journeys) <= high) for low, high in ranges or ()]
        return Outcome(
            loads=len(journeys),
            minimums_met=100 * met / wanted if wanted else 100,
            profit=profit,
            crane_wait=crane / max(1, len(journeys)),
            loader_wait=loaders / max(1, len(journeys)),
            overtime_hours=overtime,
            net=profit - waiting - OVERTIME_COST_PER_HOUR * overtime,
            changes=None if changes is None else _mean([changed for changed, _ in changes]),
            moved=None if changes is None else _mean([moved for _, moved in changes]),
            range_held=None if ranges is None else _mean(held),
            minutes_over=sum(over) if drivers else None,
        )


def _mean(values: list[int]) -> float:
    return sum(values) / max(1, len(values))
