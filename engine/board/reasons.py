"""Why a minimum is missed or a truck stands idle, in the yard's words."""

from collections import defaultdict
from functools import cache, partial
from itertools import islice

from haulboard.engine.board.driving import Clocks
from haulboard.engine.board.fitting import Ledger, Obstacle
from haulboard.engine.board.situation import Route, Run, Situation
from haulboard.engine.model.plan import Shortfall
from haulboard.engine.model.workday import clock
from haulboard.engine.model.yard import ALL_DAY, CRANE, TruckGroup, Yard, clock_face
from haulboard.engine.text.times import DAY_MINUTES
from haulboard.engine.text.words import count_of

DOWN, LONG_OVERDUE = "it is down", "it is long overdue; report its arrival or an eta"


def _obstacles(ledger: Ledger, group: TruckGroup, route: Route, first: int) -> set[Obstacle | None]:
    slots = ledger.situation.departures(route)
    return {ledger.obstacle(group, route, slot) for slot in slots if slot >= first} or {
        Obstacle.DAY_ENDS
    }


def _closure(situation: Situation, place: str) -> str | None:
    outage = situation.day.closed(place, situation.now)
    if outage is None:
        return None
    return "closed" + (f" until {clock(situation.yard, outage.end)}" if outage.end else "")


def _loader_limit(situation: Situation, route: Route) -> str:
    landing = route.landing
    if closure := _closure(situation, landing.name):
        return f"it is {closure}"
    rate = f"loads {landing.loads_per_hour:g} an hour"
    if landing.hours == (ALL_DAY,):
        return f"its loader {rate}, too few for the hours when trucks can come and go"
    last = max(landing.hours, key=lambda hours: hours.end)
    start = min(hours.start for hours in landing.hours)
    return (
        f"its loader stops at {clock_face(last.end % DAY_MINUTES or DAY_MINUTES)} "
        f"(it starts at {clock_face(start)} and {rate})"
    )


def _crane_stopped(situation: Situation) -> str:
    if closure := _closure(situation, CRANE):
        return f"the crane is {closure}"
    return "no trip would arrive while the crane works"


def _has_free_truck(ledger: Ledger, route: Route, runs: list[Run]) -> bool:
    """Whether any truck has the time for a trip there, room or no room."""
    situation, busy = ledger.situation, defaultdict[str, set[int]](set)
    for run in runs:
        busy[run.truck].update(range(run.slot, run.slot + situation.spans(run).free))
    return situation.repeating or any(
        busy[truck].isdisjoint(range(slot, slot + route.free))
        and ledger.obstacle(situation.yard.group_of[truck], route, slot, may_queue=True) is None
        for truck, free in situation.forecast.free_slot.items()
        for slot in range(free, situation.departures(route).stop)
    )


def _why_short(ledger: Ledger, route: Route, runs: list[Run]) -> str:
    situation, landing = ledger.situation, route.landing
    allowed = [kind for kind in situation.yard.kinds if kind.serves(landing.name)]
    if not allowed:
        return "no truck may go there"
    if not any(ledger.has_wood(route, kind, 0) for kind in allowed):
        loads, tonnes = situation.day.most(landing)
        if loads is not None and ledger.loads[landing.name, 0] + 1 > route.quotas[0].most_loads:
            return f"it has only {count_of(loads, 'load')} of wood today"
        return f"another load would take it past its {tonnes:g} tonnes"
    if closure := _closure(situation, landing.name):
        return f"it is {closure}"
    met = set().union(*(_obstacles(ledger, kind, route, -route.back) for kind in allowed))
    if None in met:
        if not any(name in situation.forecast.free_slot for kind in allowed for name in kind.names):
            return "every truck that may go there is down or out"
        if situation.drivers:
            return "there are too few trucks to fetch it within the drivers' hours"
        return "there are too few trucks to fetch it in time"
    trip = f"its {landing.round_trip_minutes:g}-minute trip"
    worst = max(filter(None, met))
    if worst >= Obstacle.LOADER_FULL and not _has_free_truck(ledger, route, runs):
        full = "the crane" if worst is Obstacle.CRANE_FULL else "its loader"
        return f"no truck has time for it, and {full} has no room"
    if worst is Obstacle.CRANE_FULL:
        return "the crane is full whenever its loads could arrive"
    if worst is Obstacle.CRANE_STOPPED:
        return _crane_stopped(situation)
    if worst >= Obstacle.LOADER_STOPPED:
        return _loader_limit(situation, route)
    if worst is Obstacle.SHIFT:
        return f"{trip} does not fit in what is left of any truck's shift"
    return f"{trip} would end after the day does"


def short_loads(ledger: Ledger, runs: list[Run]) -> tuple[Shortfall, ...]:
    return tuple(
        Shortfall(name, missing, _why_short(ledger, route, runs))
        for name, route in ledger.situation.routes.items()
        if (missing := round(ledger.loads_missing(route, 0)))
    )


def short_tonnes(ledger: Ledger, runs: list[Run]) -> tuple[Shortfall, ...]:
    weighed = any(kind.payload_tonnes for kind in ledger.situation.yard.kinds)
    return tuple(
        Shortfall(
            name,
            round(missing, 3),
            _why_short(ledger, route, runs) if weighed else "no truck has payload_tonnes",
        )
        for name, route in ledger.situation.routes.items()
        if (missing := ledger.tonnes_missing(route, 0))
    )


def _why_unfed(ledger: Ledger, hour: range) -> str:
    situation = ledger.situation
    if hour.stop <= situation.first_slot:
        return "the hour has passed"
    met = {
        ledger.obstacle(kind, route, slot - route.back)
        for kind in situation.yard.kinds
        for route in situation.routes.values()
        for slot in hour
        if slot - route.back in situation.departures(route)
    }
    if None in met:
        return "there are too few trucks to bring more then"
    if Obstacle.NO_WOOD in met and not met & {Obstacle.LOADER_FULL, Obstacle.CRANE_FULL}:
        return "the landings within reach have no more wood"
    return {
        Obstacle.CRANE_FULL: "the crane takes no more when trucks could arrive",
        Obstacle.LOADER_FULL: "the loaders can't fill more trucks in time",
        Obstacle.CRANE_STOPPED: "the crane is closed",
        Obstacle.LOADER_STOPPED: "no loader is at work in time",
        Obstacle.SHIFT: "no trip that arrives then fits a truck's shift",
    }.get(max(filter(None, met), default=Obstacle.DAY_ENDS), "no truck can be back that early")


def short_arrivals(ledger: Ledger) -> tuple[Shortfall, ...]:
    situation = ledger.situation
    yard, grid = situation.yard, situation.grid
    return tuple(
        Shortfall(clock(yard, grid.time(hour.start)), missing, _why_unfed(ledger, hour))
        for hour, needed in situation.arrivals_needed()
        if hour.start < grid.slots_today
        and (missing := needed - sum(ledger.unloading[slot] for slot in hour)) > 0
    )


def _openings(ledger: Ledger, kind: TruckGroup, free: int) -> list[Run]:
    """The first trip that there is room for, at each of the three nearest landings that pay.

    Three are enough to tell whether a driver has the hours, and a large yard has hundreds.
    """
    situation, found = ledger.situation, list[Run]()
    for name, route in sorted(situation.routes.items(), key=lambda each: each[1].back):
        if len(found) < 3 and situation.yard.margin(route.landing, kind) > 0:
            slots = (slot for slot in situation.departures(route) if slot >= free)
            fitting = (slot for slot in slots if ledger.obstacle(kind, route, slot) is None)
            found += [Run(slot, "", name) for slot in islice(fitting, 1)]
    return found


def _why_not_sent(ledger: Ledger, clocks: Clocks, truck: str, openings: list[Run]) -> str:
    legal = (clocks.legal(run._replace(truck=truck)) for run in openings)
    if any(run and ledger.fits(run, may_queue=True) for run in legal):
        return "held in reserve: another trip would add too little"
    return "its driver has too few hours left for another trip"


def _why_no_opening(ledger: Ledger, kind: TruckGroup, free: int) -> str:
    situation = ledger.situation
    met: set[Obstacle | None] = set()
    for route in situation.routes.values():
        met |= _obstacles(ledger, kind, route, free)
    if None in met:
        return "the wood that is left would lose money"
    worst = max(filter(None, met))
    if worst is Obstacle.CRANE_STOPPED:
        return _crane_stopped(situation)
    return {
        Obstacle.CRANE_FULL: "the crane is full whenever it could be back",
        Obstacle.LOADER_FULL: "the loaders that have wood left are full",
        Obstacle.LOADER_STOPPED: "no loader with wood left is at work when it would get there",
        Obstacle.SHIFT: f"no wood that is left can be fetched within its shift, {kind.shift}",
        Obstacle.DAY_ENDS: "no wood that is left can be fetched before the day ends",
    }.get(worst, "the other trucks can fetch all the wood")


def idle_trucks(ledger: Ledger, runs: list[Run]) -> dict[str, str]:
    """A reason for every truck that has no trip left on the board."""
    situation, reasons = ledger.situation, {}
    busy, clocks = {run.truck for run in runs}, Clocks(situation)
    openings = cache(partial(_openings, ledger))
    why_no_opening = cache(partial(_why_no_opening, ledger))
    for kind in situation.yard.kinds:
        for truck in kind.names:
            free = situation.forecast.free_slot.get(truck)
            if truck in busy:
                continue
            if free is None:
                reasons[truck] = why_unavailable(situation, truck)
            elif openings(kind, free):
                reasons[truck] = _why_not_sent(ledger, clocks, truck, openings(kind, free))
            else:
                reasons[truck] = why_no_opening(kind, free)
    return reasons


def why_unavailable(situation: Situation, truck: str) -> str:
    if situation.day.down(truck, situation.now):
        return DOWN
    if situation.day.closed(CRANE, situation.now):
        return "the crane is closed"
    if situation.day.out(truck):
        return LONG_OVERDUE
    return "it is no longer in the fleet"


def split_shifts(yard: Yard) -> list[str]:
    """A warning if the day ends in the middle of a shift, since no trip may then cross it."""
    for hours in () if yard.overnight else (each for kind in yard.kinds for each in kind.shift):
        if (
            0
            < (yard.day_starts - hours.start) % DAY_MINUTES
            < hours.end - hours.start
            < DAY_MINUTES
        ):
            return [
                f"No trip may cross {clock_face(yard.day_starts)}, in the {hours} shift: "
                "set day_starts or overnight."
            ]
    return []
