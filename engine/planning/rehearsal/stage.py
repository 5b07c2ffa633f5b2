"""The rest of the day as arrays of records, which numba can read."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from haulboard.engine.board.fitting import open_slots
from haulboard.engine.board.situation import Situation
from haulboard.engine.duty.terms import home_by, legs_of, limits_of
from haulboard.engine.model.grid import shifts
from haulboard.engine.model.yard import CRANE
from haulboard.engine.parameters import (
    MOVE_PRICE,
    OVER_HOURS_PRICE,
    OVERTIME_COST_PER_HOUR,
    PATIENCE_MINUTES,
    SHORTFALL_PRICE,
    WAITING_COST_PER_HOUR,
)
from haulboard.engine.planning.network.program import Floats
from haulboard.engine.planning.network.side_rows import places_in
from haulboard.engine.rules import stations
from haulboard.engine.rules.duty import Limits

Records = Any


def record(whole: str = "", real: str = "", **rows: int) -> np.dtype[Any]:
    """A record with these whole numbers, real numbers and rows of real numbers."""
    fields: list[Any] = [(name, np.intp) for name in whole.split()]
    fields += [(name, float) for name in real.split()]
    return np.dtype(fields + [(name, float, length) for name, length in rows.items()])


def records(kind: np.dtype[Any], rows: Iterable[Any]) -> Records:
    return np.array(list(rows), kind).view(np.recarray)


# Where its loader's hours begin, its spans in slots, and the minutes of its legs.
ROUTE = record("hours to_loader to_gate to_free", "out stands home loading")
# One for each route today, and then for each route tomorrow.
QUOTA = record("", "least_loads most_loads least_tonnes most_tonnes")
TEAM = record("is_alone is_bound", "payload", limits=len(Limits._fields))
# By team and route, and by team and slot of departure.
ERRAND = record("", "margin from_home")
DEADLINE = record("", "overtime_from home_by")


class Terms(NamedTuple):
    """The yard's minutes, and its prices: by the minute, a missing load and a late start."""

    now: float
    slot_minutes: float
    turnaround: float
    crane_free: float
    waiting: float
    overtime: float
    over_hours: float
    shortfall: float
    lateness: float
    heaviest: float
    patience_slots: int
    slots_today: int
    may_queue: bool


class Stage(NamedTuple):
    """What is the same on every sampled day."""

    terms: Terms
    # Every station's hours end to end, the crane's first.
    hours: Floats
    routes: Records
    quotas: Records
    teams: Records
    errands: Records
    deadlines: Records
    # By team, route and slot.
    is_open: Any
    # By route and slot, with the crane as one more route.
    room: Any


def _terms(situation: Situation, least_margin: float) -> Terms:
    yard, grid, price = situation.yard, situation.grid, situation.yard.waiting_cost_per_hour
    return Terms(
        now=situation.forecast.now,
        slot_minutes=float(grid.slot_minutes),
        turnaround=float(yard.turnaround_minutes),
        crane_free=float(situation.forecast.crane_free),
        waiting=(WAITING_COST_PER_HOUR if price is None else price) / 60,
        overtime=OVERTIME_COST_PER_HOUR / 60,
        over_hours=OVER_HOURS_PRICE * situation.load_value / 60,
        shortfall=SHORTFALL_PRICE * situation.load_value - least_margin,
        lateness=MOVE_PRICE * situation.load_value,
        heaviest=float(max((team.payload_tonnes for team in situation.teams), default=0) or 1),
        patience_slots=grid.up(PATIENCE_MINUTES),
        slots_today=grid.slots_today,
        may_queue=situation.priced,
    )


def _deadlines(situation: Situation) -> Records:
    """Overtime starts when the shift ends, or the unloading if that is sooner."""
    grid = situation.grid
    places = stations.crane_room(grid, situation.yard)
    closes = max((slot + 1 for slot, each in enumerate(places) if each is not None), default=0)
    minutes = [slot * grid.slot_minutes for slot in range(grid.slots)]
    rows: dict[object, list[tuple[float, float]]] = {}
    for team in situation.teams:
        if (team.shift, team.home) not in rows:
            # A truck that leaves ahead of its shift has until that shift's end.
            stops = [end for _, end in shifts(grid, team.shift)]
            ends = (min((end for end in stops if end >= each), default=each) for each in minutes)
            rows[team.shift, team.home] = [
                (min(end, closes * grid.slot_minutes), home_by(grid, team, minute))
                for minute, end in zip(minutes, ends, strict=True)
            ]
    table = (each for team in situation.teams for each in rows[team.shift, team.home])
    return records(DEADLINE, table).reshape(-1, grid.slots)


def _is_open(situation: Situation) -> Any:
    routes, teams = situation.routes.values(), situation.teams
    table = np.zeros((len(teams), len(routes), situation.grid.slots), bool)
    like: dict[object, int] = {}
    for index, team in enumerate(teams):
        truck = team.names[0]
        key = truck if truck in situation.appointments else situation.kind_of[truck]
        if like.setdefault(key, index) != index:
            table[index] = table[like[key]]
            continue
        for number, route in enumerate(routes):
            table[index, number, open_slots(situation, team, route)] = True
    return table


def set_stage(situation: Situation) -> Stage:
    yard, grid, teams = situation.yard, situation.grid, situation.teams
    hours, routes = list(stations.crane(grid, yard, situation.closures(CRANE)).hours), []
    for name, route in situation.routes.items():
        landing = route.landing
        out, home = landing.minutes_out, landing.minutes_home
        legs = out, landing.round_trip_minutes - out - home, home, landing.minutes_loading
        routes.append((len(hours), *route.spans, *legs))
        hours += stations.loader(grid, landing, situation.closures(name)).hours
    errands = records(
        ERRAND,
        (
            (yard.margin(landing, team), legs_of(yard, landing, yard.home_of(team)).out)
            for team in teams
            for landing in yard.landings
        ),
    ).reshape(-1, len(routes))
    days = range(len(grid.days))
    quotas = (route.quotas[day] for day in days for route in situation.routes.values())
    return Stage(
        _terms(situation, float(errands.margin.min(initial=0))),
        np.array(hours, float),
        records(ROUTE, routes),
        records(
            QUOTA, ((q.least_loads, q.most_loads, q.least_tonnes, q.most_tonnes) for q in quotas)
        ),
        records(
            TEAM,
            (
                (
                    situation.is_alone(team.names[0]),
                    team.names[0] in situation.drivers,
                    team.payload_tonnes,
                    limits_of(yard, team),
                )
                for team in teams
            ),
        ),
        errands,
        _deadlines(situation),
        _is_open(situation),
        np.array([places_in(room) for room in situation.rooms().values()], np.intp),
    )
