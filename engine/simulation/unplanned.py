"""Ways of dispatching with no timetable: a truck goes as soon as it is free."""

import math
from collections import Counter

from haulboard.engine.day.reports import Event
from haulboard.engine.duty.following import Driven
from haulboard.engine.model.plan import Plan
from haulboard.engine.model.roads import YARD, Lane
from haulboard.engine.rules.routes import round_trip_minutes
from haulboard.engine.simulation.dispatch import Dispatch, Rule

_LOOK_AGAIN_MINUTES = 5
_MUCH_THE_SAME_MINUTES = 15


def _is_needed(dispatch: Dispatch, truck: str, lane: Lane) -> bool:
    return dispatch.sent.is_needed(dispatch.setting.load(truck, lane))


def _choices(dispatch: Dispatch, truck: str) -> dict[Lane, Driven]:
    """Where anyone might go: it pays or is needed, and the loader and crane will be open."""
    setting, now, found = dispatch.setting, dispatch.now, {}
    for lane in (lane for lane in setting.wood.lanes if dispatch.may_send(truck, lane)):
        trip = dispatch.as_planned(truck, lane)
        turns = (lane.landing, now + trip.legs.out), (lane.mill, now + trip.legs.to_gate)
        is_worth_it = _is_needed(dispatch, truck, lane) or dispatch.margin(truck, trip) > 0
        if is_worth_it and all(setting.turn_at(place, then)[0] <= then for place, then in turns):
            found[lane] = trip
    return found


def _progress(dispatch: Dispatch, truck: str, lane: Lane) -> tuple[bool, float]:
    """How far along its minimum a lane is, and after that its maximum."""
    sent, quotas = dispatch.sent, dispatch.sent.quotas.all
    if needed := sent.needed_by(dispatch.setting.load(truck, lane)):
        return False, sent.used[needed[0]] / quotas[needed[0]].least
    limited = (at for at in sent.quotas.of(lane) if 0 < quotas[at].most < math.inf)
    return True, next((sent.used[at] / quotas[at].most for at in limited), 0)


class _AtOnce(Rule):
    def choose(self, dispatch: Dispatch, truck: str, choices: dict[Lane, Driven]) -> Lane | None:
        raise NotImplementedError

    def act(self, dispatch: Dispatch) -> None:
        for truck in list(dispatch.ready):
            if (choices := _choices(dispatch, truck)) and (
                lane := self.choose(dispatch, truck, choices)
            ):
                dispatch.send(truck, lane)
        if dispatch.ready:
            dispatch.wake_at((dispatch.now // _LOOK_AGAIN_MINUTES + 1) * _LOOK_AGAIN_MINUTES)


class FreeForAll(_AtOnce):
    """To the landing that is furthest behind its quota."""

    def choose(self, dispatch: Dispatch, truck: str, choices: dict[Lane, Driven]) -> Lane:
        return min(choices, key=lambda lane: _progress(dispatch, truck, lane))


class Tied(_AtOnce):
    """Each truck keeps to one landing, and is moved only when that has nothing more for it.

    Landings get trucks in proportion to the work that the best plan gives them, and their trucks
    leave no closer together than the loader can take them.
    """

    def __init__(self, plan: Plan) -> None:
        self.planned, self.sent = Counter(trip.lane for trip in plan.trips), Counter[Lane]()
        self.lane_of: dict[str, Lane] = {}
        self.next_start: dict[str, float] = {}

    def choose(self, dispatch: Dispatch, truck: str, choices: dict[Lane, Driven]) -> Lane | None:
        landings = dispatch.setting.yard.landing_named
        if self.lane_of.get(truck) not in choices:
            self.lane_of.pop(truck, None)
            crews = Counter(self.lane_of.values())

            def work_each(lane: Lane) -> float:
                landing = landings[lane.landing]
                left = max(self.planned[lane], landing.min_loads) - self.sent[lane]
                return (
                    left
                    * round_trip_minutes(dispatch.setting.yard, landing.name)
                    / (crews[lane] + 1)
                )

            self.lane_of[truck] = max(choices, key=work_each)
        lane = self.lane_of[truck]
        if dispatch.now < self.next_start.get(lane.landing, 0):
            return None
        self.next_start[lane.landing] = dispatch.now + 60 / landings[lane.landing].loads_per_hour
        self.sent[lane] += 1
        return lane


class Attentive(_AtOnce):
    """To the landing with the shortest wait expected at its loader and the crane.

    Among much the same waits: a minimum that is behind, then the best margin. A truck is held
    while even the shortest wait would be longer than the dispatcher's patience.
    """

    def __init__(self, patience_minutes: float) -> None:
        self.patience_minutes = patience_minutes
        self.loader_free: dict[str, float] = {}
        # When each truck that is out or queued is expected at the gate, or came.
        self.at_gate: dict[str, float] = {}
        self.bound_for: dict[str, str] = {}
        self.crane_back = 0.0

    def hear(self, event: Event, minute: float, subject: str, until: float | None = None) -> None:
        if event is Event.ARRIVE:
            self.at_gate[subject] = minute
        elif event is Event.UNLOADED:
            del self.at_gate[subject]
        elif event is Event.CLOSE and subject == YARD and until:
            self.crane_back = until

    def choose(self, dispatch: Dispatch, truck: str, choices: dict[Lane, Driven]) -> Lane | None:
        yard, now, price = dispatch.setting.yard, dispatch.now, dispatch.setting.waiting_cost / 60
        lines = {mill: self._line(dispatch, mill) for mill in {lane.mill for lane in choices}}
        options: list[tuple[tuple[float, ...], float, float, Lane]] = []
        for lane, trip in choices.items():
            loads = max(now + trip.legs.out, self.loader_free.get(lane.landing, 0))
            arrives = loads + trip.legs.loading + trip.legs.back
            turn = max(arrives, *(free for came, free in lines[lane.mill] if came <= arrives))
            waits, margin = turn - now - trip.legs.to_gate, dispatch.margin(truck, trip)
            is_needed = _is_needed(dispatch, truck, lane)
            if waits <= self.patience_minutes and (is_needed or margin > price * waits):
                merit = _progress(dispatch, truck, lane)[1] if is_needed else -margin
                rank = round(waits, 6) // _MUCH_THE_SAME_MINUTES, not is_needed, merit
                options.append((rank, loads, arrives, lane))
        if not options:
            return None
        _, loads, self.at_gate[truck], lane = min(options, key=lambda option: option[0])
        self.bound_for[truck] = lane.mill
        self.loader_free[lane.landing] = (
            loads + 60 / yard.landing_named[lane.landing].loads_per_hour
        )
        return lane

    def _line(self, dispatch: Dispatch, mill: str) -> list[tuple[float, float]]:
        """When each expected truck reaches a mill's gate, and when its crane is free after it."""
        setting, back = dispatch.setting, self.crane_back if mill == YARD else 0
        line = [(-math.inf, back)]
        free = max(dispatch.now - setting.yard.turnaround_at(mill), back)
        for arrives in sorted(
            at for truck, at in self.at_gate.items() if self.bound_for[truck] == mill
        ):
            free = sum(setting.turn_at(mill, max(free, arrives)))
            line.append((arrives, free))
        return line
