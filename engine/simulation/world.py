"""One simulated day. Each loader and each crane serves trucks in the order in which they come."""

import heapq
import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import datetime
from typing import Any

from haulboard.engine.day.hauls import Haul, Visit
from haulboard.engine.day.reports import Event
from haulboard.engine.model.roads import Lane
from haulboard.engine.rules import duty as rules
from haulboard.engine.rules.queue import Closure, queue_at
from haulboard.engine.rules.routes import Legs
from haulboard.engine.simulation.decks import with_decks
from haulboard.engine.simulation.dispatch import Dispatch, Rule
from haulboard.engine.simulation.luck import Luck
from haulboard.engine.simulation.outcome import Journey, Outcome, Pace, outcome_of
from haulboard.engine.simulation.setting import Setting
from haulboard.engine.stock.wood import Wood


def _holds(outages: Iterable[Closure], minute: float) -> bool:
    return any(start <= minute < end for start, end in outages)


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
        stops = {a: setting.crane_stops(a, luck.closures.get(a, ())) for a in yard.mill_named}
        self._queues = {a.key: queue_at(grid, a, stops.get(a.key, ())) for a in yard.stations}
        self._latest: dict[str, Journey] = {}

    def _at(self, minute: float, happen: Callable[[Any], bool], subject: object) -> None:
        """`happen` returns whether the rule should then act."""
        self._scheduled += 1
        heapq.heappush(self._events, (minute, self._scheduled, happen, subject))

    def run(self) -> Outcome:
        self._await_troubles()
        for mill, minutes in self.luck.visitors.items():
            for minute in minutes:
                self._at(minute, self._visit, mill)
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
        outcome = outcome_of(self.journeys, dispatch, self.rule)
        return with_decks(outcome, [self.evening()]) if self.setting.yard.decks else outcome

    def evening(self) -> Wood:
        """The day's wood, once it has been run. A load that came in too late still counts in it."""
        wood, grid, hauls = self.setting.wood, self.setting.grid, []

        def moment(minute: float) -> datetime:
            return grid.moment(min(minute, self.setting.day_ends - 1))

        for order, each in enumerate(self.journeys, 1):
            left, came, (landing, mill, product) = (
                moment(each.left),
                moment(each.arrived),
                each.lane,
            )
            haul = Haul(each.truck, landing, left, came, order, left, (left, order))
            hauls.append(replace(haul, arrived=came, product=product, mill=mill))
        visits = [
            Visit(None, moment(minute), mill=mill)
            for mill, minutes in self.luck.visitors.items()
            for minute in minutes
        ]
        return replace(
            wood, day=replace(wood.day, hauls=hauls, visits=wood.day.visits + visits), alone=False
        )

    def _wake_at(self, minute: float) -> None:
        if minute not in self._wakes:
            self._wakes.add(minute)
            self._at(minute, lambda _: True, None)

    def _await_troubles(self) -> None:
        for place, closures in self.luck.closures.items():
            for start, end in closures:
                if place in self.setting.yard.mill_named:
                    self._at(start, self._stop_crane, (place, end))
                else:
                    self._from_until(start, end, self._close_or_open, place)
        for truck, downs in self.luck.downs.items():
            for start, end in downs:
                self._from_until(start, end, self._break_down_or_mend, truck)

    def _from_until(
        self, start: float, end: float, happen: Callable[[str], bool], who: str
    ) -> None:
        self._at(start, happen, who)
        if end < math.inf:
            self._at(end, happen, who)

    def _close_or_open(self, landing: str) -> bool:
        now, closed = self.dispatch.now, self.dispatch.closed
        if _holds(self.luck.closures[landing], now):
            closed.add(landing)
        else:
            closed.discard(landing)
        self.rule.hear(Event.CLOSE if landing in closed else Event.OPEN, now, landing)
        return True

    def _stop_crane(self, stop: tuple[str, float]) -> bool:
        mill, until = stop
        self.rule.hear(Event.CLOSE, self.dispatch.now, mill, until)
        return True

    def _visit(self, mill: str) -> bool:
        self._queues[mill].serve(self.dispatch.now)
        self.rule.hear(Event.VISITOR, self.dispatch.now, mill)
        return False

    def _break_down_or_mend(self, truck: str) -> bool:
        """A truck that is out limps on, and is found to be unfit when it has been unloaded."""
        dispatch = self.dispatch
        is_unfit = _holds(self.luck.downs.get(truck, ()), dispatch.now)
        if is_unfit and truck in dispatch.ready:
            del dispatch.ready[truck]
            dispatch.down.add(truck)
        elif not is_unfit and truck in dispatch.down:
            dispatch.down.remove(truck)
            dispatch.ready[truck] = None
        else:
            return False
        self.rule.hear(Event.DOWN if is_unfit else Event.UP, dispatch.now, truck)
        return True

    def _pace_of(self, journey: Journey) -> Pace:
        self._trips_made[journey.truck] += 1
        out, loading, back = self.luck.factors(journey.truck, self._trips_made[journey.truck])
        return Pace(out, loading * (1 + self.luck.weather.slower), back, turn=loading)

    def _arrival(self, journey: Journey, loading_starts: float) -> float:
        loading = journey.trip.legs.loading * journey.pace.loading
        journey.left_landing = loading_starts + loading + journey.trip.rest
        return journey.left_landing + journey.drove_back

    def _turnaround(self, mill: str) -> float:
        return self.setting.yard.turnaround_at(mill)

    def _send(self, truck: str, lane: Lane) -> None:
        dispatch = self.dispatch
        journey = Journey(truck, lane, dispatch.now, dispatch.as_planned(truck, lane))
        del dispatch.ready[truck]
        dispatch.sent.add(self.setting.load(truck, lane))
        if truck in self._latest:
            # A trip that finds its driver's day not begun leaves from home.
            self._latest[truck].ends_shift = (
                truck in dispatch.drivers and not journey.trip.before.span
            )
        self._latest[truck], dispatch.last_trip[truck] = journey, journey.trip
        self.journeys.append(journey)
        journey.pace = self._pace_of(journey)
        self._at(dispatch.now + journey.drove_out, self._reach_loader, journey)

    def _reach_loader(self, journey: Journey) -> bool:
        now, loader = self.dispatch.now, self.setting.loader(journey.truck, journey.lane.landing)
        starts = self._queues[loader].serve(now, journey.pace.turn)
        journey.loader_wait = starts - now
        self._at(self._arrival(journey, starts), self._reach_gate, journey)
        return False

    def _reach_gate(self, journey: Journey) -> bool:
        now, trip, mill = self.dispatch.now, journey.trip, journey.lane.mill
        starts = self._queues[mill].serve(now)
        journey.arrived, journey.crane_wait = now, starts - now
        free = starts + self._turnaround(mill)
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
            position = trip._replace(legs=legs).position(follower.limits)
            self.dispatch.positions[journey.truck] = position
            home_by = self.setting.shift_ends(journey.truck, journey.left)
            journey.late_home = rules.minutes_late_home(follower.limits, position.clock, home_by)
        self._at(free, self._come_free, journey.truck)
        self.rule.hear(Event.ARRIVE, now, journey.truck)
        return False

    def _come_free(self, truck: str) -> bool:
        self.rule.hear(Event.UNLOADED, self.dispatch.now, truck)
        self.dispatch.ready[truck] = None
        self._break_down_or_mend(truck)
        return True
