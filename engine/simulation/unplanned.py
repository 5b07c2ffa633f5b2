"""Ways of dispatching with no timetable: a truck goes as soon as it is free."""

from collections import Counter

from haulboard.engine.day.reports import Event
from haulboard.engine.model.plan import Plan
from haulboard.engine.model.yard import CRANE, Landing
from haulboard.engine.simulation.dispatch import Dispatch, Rule

_LOOK_AGAIN_MINUTES = 5
_MUCH_THE_SAME_MINUTES = 15


def _is_needed(dispatch: Dispatch, landing: Landing) -> bool:
    name = landing.name
    return dispatch.sent[name] < landing.min_loads or dispatch.tonnes[name] < landing.min_tonnes


def _choices(dispatch: Dispatch, truck: str) -> list[Landing]:
    """Where anyone might go: it pays or is needed, and the loader and crane will be open."""
    setting, yard, now = dispatch.setting, dispatch.setting.yard, dispatch.now
    return [
        landing
        for landing in yard.landings
        if (_is_needed(dispatch, landing) or yard.margin(landing, yard.group_of[truck]) > 0)
        and setting.loader_starts(landing.name, now + landing.minutes_out)
        <= now + landing.minutes_out
        and setting.crane_turn(now + landing.round_trip_minutes)[0]
        <= now + landing.round_trip_minutes
        and dispatch.may_send(truck, landing)
    ]


def _progress(dispatch: Dispatch, landing: Landing) -> tuple[bool, float]:
    """How far along its minimum a landing is, and after that its maximum."""
    loads, tonnes = dispatch.sent[landing.name], dispatch.tonnes[landing.name]
    if _is_needed(dispatch, landing):
        return (
            False,
            loads / landing.min_loads if loads < landing.min_loads else tonnes / landing.min_tonnes,
        )
    return True, loads / landing.max_loads if landing.max_loads else tonnes / (
        landing.max_tonnes or 1
    )


class _AtOnce(Rule):
    def choose(self, dispatch: Dispatch, truck: str, choices: list[Landing]) -> Landing | None:
        raise NotImplementedError

    def act(self, dispatch: Dispatch) -> None:
        for truck in list(dispatch.ready):
            if (choices := _choices(dispatch, truck)) and (
                landing := self.choose(dispatch, truck, choices)
            ):
                dispatch.send(truck, landing)
        if dispatch.ready:
            dispatch.wake_at((dispatch.now // _LOOK_AGAIN_MINUTES + 1) * _LOOK_AGAIN_MINUTES)


class FreeForAll(_AtOnce):
    """To the landing that is furthest behind its quota."""

    def choose(self, dispatch: Dispatch, truck: str, choices: list[Landing]) -> Landing:
        return min(choices, key=lambda landing: _progress(dispatch, landing))


class Tied(_AtOnce):
    """Each truck keeps to one landing, and is moved only when that has nothing more for it.

    Landings get trucks in proportion to the work that the best plan gives them, and their trucks
    leave no closer together than the loader can take them.
    """

    def __init__(self, plan: Plan) -> None:
        self.planned = Counter(trip.landing for trip in plan.trips)
        self.landing_of: dict[str, Landing] = {}
        self.next_start: dict[str, float] = {}

    def choose(self, dispatch: Dispatch, truck: str, choices: list[Landing]) -> Landing | None:
        if self.landing_of.get(truck) not in choices:
            self.landing_of.pop(truck, None)
            crews = Counter(landing.name for landing in self.landing_of.values())

            def work_each(landing: Landing) -> float:
                left = (
                    max(self.planned[landing.name], landing.min_loads) - dispatch.sent[landing.name]
                )
                return left * landing.round_trip_minutes / (crews[landing.name] + 1)

            self.landing_of[truck] = max(choices, key=work_each)
        landing = self.landing_of[truck]
        if dispatch.now < self.next_start.get(landing.name, 0):
            return None
        self.next_start[landing.name] = dispatch.now + 60 / landing.loads_per_hour
        return landing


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
        self.crane_back = 0.0

    def hear(self, event: Event, minute: float, subject: str, until: float | None = None) -> None:
        if event is Event.ARRIVE:
            self.at_gate[subject] = minute
        elif event is Event.UNLOADED:
            del self.at_gate[subject]
        elif event is Event.CLOSE and subject == CRANE and until:
            self.crane_back = until

    def choose(self, dispatch: Dispatch, truck: str, choices: list[Landing]) -> Landing | None:
        setting, yard, now = dispatch.setting, dispatch.setting.yard, dispatch.now
        price = setting.waiting_cost / 60
        # When each expected truck reaches the gate, and when the crane is free after it.
        busy, free = [], max(now - yard.turnaround_minutes, self.crane_back)
        for arrives in sorted(self.at_gate.values()):
            free = sum(setting.crane_turn(max(free, arrives)))
            busy.append((arrives, free))
        options: list[tuple[tuple[float, ...], float, float, Landing]] = []
        for landing in choices:
            loads = max(now + landing.minutes_out, self.loader_free.get(landing.name, 0))
            arrives = loads + landing.round_trip_minutes - landing.minutes_out
            turn = max(
                [arrives, self.crane_back] + [free for came, free in busy if came <= arrives]
            )
            waits = turn - now - landing.round_trip_minutes
            margin = yard.margin(landing, yard.group_of[truck])
            is_needed = _is_needed(dispatch, landing)
            if waits <= self.patience_minutes and (is_needed or margin > price * waits):
                merit = _progress(dispatch, landing)[1] if is_needed else -margin
                options.append(
                    (
                        (waits // _MUCH_THE_SAME_MINUTES, not is_needed, merit),
                        loads,
                        arrives,
                        landing,
                    )
                )
        if not options:
            return None
        _, loads, self.at_gate[truck], landing = min(options, key=lambda option: option[0])
        self.loader_free[landing.name] = loads + 60 / landing.loads_per_hour
        return landing
