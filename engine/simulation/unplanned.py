"""Ways of dispatching with no timetable: a truck goes as soon as it is free."""

import math
from collections import Counter
from collections.abc import Iterator

from haulboard.engine.day.reports import Event
from haulboard.engine.model.plan import Plan
from haulboard.engine.model.roads import Lane
from haulboard.engine.rules.routes import round_trip_minutes
from haulboard.engine.simulation.dispatch import Dispatch, Rule
from haulboard.engine.simulation.nearby import Choices, nearby, needs_more_trucks, wasted_minutes
from haulboard.engine.stock.quotas import Load

_LOOK_AGAIN_MINUTES = 5
_MUCH_THE_SAME_MINUTES = 15


def _choices(dispatch: Dispatch, truck: str, lanes: list[Lane]) -> Choices:
    """Where anyone might go: it pays or is needed, and the loader and crane will be open."""
    setting, now, found = dispatch.setting, dispatch.now, {}
    for lane in (lane for lane in lanes if dispatch.may_send(truck, lane)):
        trip, loader = dispatch.as_planned(truck, lane), setting.loader(truck, lane.landing)
        turns = (loader, now + trip.legs.out), (lane.mill, now + trip.legs.to_gate)
        is_worth_it = dispatch.is_needed(truck, lane) or dispatch.margin(truck, trip) > 0
        if is_worth_it and all(setting.turn_at(place, then)[0] <= then for place, then in turns):
            found[lane] = trip
    return found


def _open_lanes(dispatch: Dispatch) -> list[Lane]:
    """Those that still have wood, and a mill that takes it."""
    lanes = (lane for lane in dispatch.setting.wood.lanes if lane.landing not in dispatch.closed)
    return [lane for lane in lanes if not dispatch.sent.full(Load(lane, 0))]


def _in_turn(dispatch: Dispatch, lanes: list[Lane]) -> Iterator[str]:
    """First back, first out. In a region, trucks that have yet to work come last, nearest first."""
    setting = dispatch.setting
    ready = [
        truck for truck in dispatch.ready if setting.shift_ends(truck, dispatch.now) > -math.inf
    ]
    spare = [truck for truck in ready if setting.yard.is_region and truck not in dispatch.last_trip]
    yield from (truck for truck in ready if truck not in spare)
    if not spare or not needs_more_trucks(dispatch, lanes):
        return
    alike = {dispatch.state_of(truck): truck for truck in spare}
    by_state = {
        state: wasted_minutes(dispatch, truck, _choices(dispatch, truck, lanes))
        for state, truck in alike.items()
    }
    wasted = {truck: by_state[dispatch.state_of(truck)] for truck in spare}

    def least_wasted(truck: str) -> float:
        return min((wasted[truck].get(lane, math.inf) for lane in lanes), default=math.inf)

    spare = [truck for truck in spare if wasted[truck]]
    while spare and lanes and needs_more_trucks(dispatch, lanes):
        spare.remove(truck := min(spare, key=least_wasted))
        yield truck
        lanes = _open_lanes(dispatch)


def _progress(dispatch: Dispatch, truck: str, lane: Lane) -> tuple[bool, float]:
    """How far along its minimum a lane is, and after that its maximum."""
    sent, quotas = dispatch.sent, dispatch.sent.quotas.all
    if needed := sent.needed_by(dispatch.setting.load(truck, lane)):
        return False, sent.used[needed[0]] / quotas[needed[0]].least
    limited = (at for at in sent.quotas.of(lane) if 0 < quotas[at].most < math.inf)
    return True, next((sent.used[at] / quotas[at].most for at in limited), 0)


def _loaders_minutes(dispatch: Dispatch, truck: str, lane: Lane) -> float:
    """How long a truck keeps the loader from the next."""
    yard = dispatch.setting.yard
    if yard.group_of[truck].self_loading:
        return 0
    return 60 / yard.landing_named[lane.landing].loads_per_hour


class _AtOnce(Rule):
    def choose(self, dispatch: Dispatch, truck: str, choices: Choices) -> Lane | None:
        raise NotImplementedError

    def choices_for(self, dispatch: Dispatch, truck: str, lanes: list[Lane]) -> Choices:
        return _choices(dispatch, truck, lanes)

    def act(self, dispatch: Dispatch) -> None:
        lanes, stuck = _open_lanes(dispatch), set()
        for truck in _in_turn(dispatch, lanes):
            if (state := dispatch.state_of(truck)) in stuck:
                continue
            if not (choices := self.choices_for(dispatch, truck, lanes)):
                stuck.add(state)
            elif lane := self.choose(dispatch, truck, choices):
                dispatch.send(truck, lane)
        if dispatch.ready:
            dispatch.wake_at((dispatch.now // _LOOK_AGAIN_MINUTES + 1) * _LOOK_AGAIN_MINUTES)


class FreeForAll(_AtOnce):
    """To the landing that is furthest behind its quota."""

    def choose(self, dispatch: Dispatch, truck: str, choices: Choices) -> Lane | None:
        near = nearby(dispatch, truck, choices)
        return min(near, key=lambda lane: _progress(dispatch, truck, lane))


class Tied(_AtOnce):
    """Each truck keeps to one landing, and is moved only when that has nothing more for it.

    Landings get trucks in proportion to the work that the best plan gives them, and their trucks
    leave no closer together than the loader can take them.
    """

    def __init__(self, plan: Plan) -> None:
        self.planned, self.sent = Counter(trip.lane for trip in plan.trips), Counter[Lane]()
        self.lane_of: dict[str, Lane] = {}
        self.next_start: dict[str, float] = {}

    def choose(self, dispatch: Dispatch, truck: str, choices: Choices) -> Lane | None:
        yard = dispatch.setting.yard
        if self.lane_of.get(truck) not in choices:
            self.lane_of.pop(truck, None)
            crews = Counter(self.lane_of.values())

            def left(lane: Lane) -> int:
                least = yard.landing_named[lane.landing].min_loads
                return max(self.planned[lane], least) - self.sent[lane]

            def work_each(lane: Lane) -> float:
                return left(lane) * round_trip_minutes(yard, lane.landing) / (crews[lane] + 1)

            in_the_plan = {lane: trip for lane, trip in choices.items() if left(lane) > 0}
            self.lane_of[truck] = max(
                nearby(dispatch, truck, in_the_plan or choices), key=work_each
            )
        lane = self.lane_of[truck]
        loader = dispatch.setting.loader(truck, lane.landing)
        if dispatch.now < self.next_start.get(loader, 0):
            return None
        self.next_start[loader] = dispatch.now + _loaders_minutes(dispatch, truck, lane)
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
        self.crane_back: dict[str, float] = {}

    def hear(self, event: Event, minute: float, subject: str, until: float | None = None) -> None:
        if event is Event.ARRIVE:
            self.at_gate[subject] = minute
        elif event is Event.UNLOADED:
            del self.at_gate[subject]
        elif event is Event.CLOSE and until:
            self.crane_back[subject] = until

    def choose(self, dispatch: Dispatch, truck: str, choices: Choices) -> Lane | None:
        setting, now, price = dispatch.setting, dispatch.now, dispatch.setting.waiting_cost / 60
        takes_a_turn = not setting.yard.group_of[truck].self_loading
        lines = {mill: self._line(dispatch, mill) for mill in {lane.mill for lane in choices}}
        options: dict[Lane, tuple[tuple[float, ...], float, float]] = {}
        for lane, trip in choices.items():
            loader = setting.loader(truck, lane.landing)
            loads = max(now + trip.legs.out, self.loader_free.get(loader, 0))
            arrives = loads + trip.legs.loading + trip.legs.back
            turn = max(arrives, *(free for came, free in lines[lane.mill] if came <= arrives))
            waits, margin = turn - now - trip.legs.to_gate, dispatch.margin(truck, trip)
            is_needed = dispatch.is_needed(truck, lane)
            if waits <= self.patience_minutes and (is_needed or margin > price * waits):
                merit = _progress(dispatch, truck, lane)[1] if is_needed else -margin
                rank = round(waits, 6) // _MUCH_THE_SAME_MINUTES, not is_needed, merit
                options[lane] = rank, loads, arrives
        if not options:
            return None
        near = nearby(dispatch, truck, {lane: choices[lane] for lane in options})
        lane = min(near, key=lambda lane: options[lane][0])
        _, loads, self.at_gate[truck] = options[lane]
        self.bound_for[truck] = lane.mill
        if takes_a_turn:
            self.loader_free[lane.landing] = loads + _loaders_minutes(dispatch, truck, lane)
        return lane

    def _line(self, dispatch: Dispatch, mill: str) -> list[tuple[float, float]]:
        """When each expected truck reaches a mill's gate, and when its crane is free after it."""
        setting, back = dispatch.setting, self.crane_back.get(mill, 0)
        line = [(-math.inf, back)]
        free = max(dispatch.now - setting.yard.turnaround_at(mill), back)
        for arrives in sorted(
            at for truck, at in self.at_gate.items() if self.bound_for[truck] == mill
        ):
            free = sum(setting.turn_at(mill, max(free, arrives)))
            line.append((arrives, free))
        return line
