"""One simulated day. Each loader and the crane serve trucks in the order in which they come."""

import heapq
import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from haulboard.engine.day.reports import Event
from haulboard.engine.simulation.luck import Luck
from haulboard.engine.simulation.setting import (
    OVERTIME_COST_PER_HOUR,
    WAITING_COST_PER_HOUR,
    Setting,
)
from haulboard.engine.yard.model import CRANE, Landing


@dataclass(slots=True)
class Journey:
    truck: str
    landing: Landing
    left: float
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


class Dispatch:
    """What a rule sees and can do. It holds nothing that has not yet happened."""

    def __init__(
        self, setting: Setting, send: Callable[[str, Landing], None], wake: Callable[[float], None]
    ) -> None:
        self.setting, self.send, self.wake_at = setting, send, wake
        self.now = 0.0
        # In the yard and ready to go, in the order in which they became so.
        self.ready: dict[str, None] = dict.fromkeys(setting.yard.truck_names)
        self.closed: set[str] = set()
        self.sent: Counter[str] = Counter()
        self.tonnes: dict[str, float] = dict.fromkeys(setting.yard.landing_names, 0.0)

    def may_send(self, truck: str, landing: Landing) -> bool:
        """The same bounds hold for every rule."""
        group, name = self.setting.yard.group_of[truck], landing.name
        return (
            name not in self.closed
            and (landing.max_loads is None or self.sent[name] < landing.max_loads)
            and (
                landing.max_tonnes is None
                or self.tonnes[name] + group.payload_tonnes <= landing.max_tonnes + 1e-6
            )
            and group.serves(name)
            and self.setting.has_time(truck, landing, self.now)
        )


class Rule:
    """A way of dispatching."""

    # Published departures changed by each re-plan, for a rule that re-plans.
    changes: list[int] | None = None

    def hear(self, event: Event, minute: float, subject: str, until: float | None = None) -> None:
        """Something came over the radio."""

    def act(self, dispatch: Dispatch) -> None:
        """Called at the start, after whatever is heard, and when it asked to be woken."""
        raise NotImplementedError


class World:
    def __init__(self, setting: Setting, luck: Luck, rule: Rule) -> None:
        self.setting, self.luck, self.rule = setting, luck, rule
        self.dispatch = Dispatch(setting, self._send, self._wake_at)
        self.journeys: list[Journey] = []
        self._events: list[tuple[float, int, Callable[[Any], bool], Any]] = []
        self._scheduled = 0
        self._wakes: set[float] = set()
        self._trips_made: Counter[str] = Counter()
        self._free_at: dict[str, float] = {}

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

    def _break_down(self, truck: str) -> bool:
        """A truck that is out limps home, and is found to be unfit when it has been unloaded."""
        if truck not in self.dispatch.ready:
            return False
        del self.dispatch.ready[truck]
        self.rule.hear(Event.DOWN, self.dispatch.now, truck)
        return True

    def _send(self, truck: str, landing: Landing) -> None:
        dispatch, journey = self.dispatch, Journey(truck, landing, self.dispatch.now)
        del dispatch.ready[truck]
        dispatch.sent[landing.name] += 1
        dispatch.tonnes[landing.name] += self.setting.yard.group_of[truck].payload_tonnes
        self.journeys.append(journey)
        self._trips_made[truck] += 1
        out, _, _ = self.luck.factors(truck, self._trips_made[truck])
        self._at(dispatch.now + landing.minutes_out * out, self._reach_loader, journey)

    def _reach_loader(self, journey: Journey) -> bool:
        landing, now = journey.landing, self.dispatch.now
        _, loading, back = self.luck.factors(journey.truck, self._trips_made[journey.truck])
        starts = self.setting.loader_starts(
            landing.name, max(now, self._free_at.get(landing.name, 0))
        )
        self._free_at[landing.name] = starts + 60 / landing.loads_per_hour * loading
        journey.loader_wait = starts - now
        home = landing.minutes_home
        stands = (
            (landing.round_trip_minutes - landing.minutes_out - home)
            * loading
            * (1 + self.luck.weather.slower)
        )
        self._at(starts + stands + home * back, self._reach_gate, journey)
        return False

    def _reach_gate(self, journey: Journey) -> bool:
        now, stop = self.dispatch.now, self.luck.crane_stop
        starts, lift = self.setting.crane_turn(max(now, self._free_at.get(CRANE, 0)))
        if stop and stop[0] <= starts < stop[1]:
            starts, lift = self.setting.crane_turn(stop[1])
        self._free_at[CRANE] = starts + lift
        journey.arrived, journey.crane_wait = now, starts - now
        self._at(starts + self.setting.yard.turnaround_minutes, self._come_free, journey.truck)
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
        price = WAITING_COST_PER_HOUR if setting.waiting_cost is None else setting.waiting_cost
        changes = self.rule.changes
        return Outcome(
            loads=len(journeys),
            minimums_met=100 * met / wanted if wanted else 100,
            profit=profit,
            crane_wait=crane / max(1, len(journeys)),
            loader_wait=loaders / max(1, len(journeys)),
            overtime_hours=overtime,
            net=profit - price * (crane + loaders) / 60 - OVERTIME_COST_PER_HOUR * overtime,
            changes=None if changes is None else sum(changes) / max(1, len(changes)),
        )
