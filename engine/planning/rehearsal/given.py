"""What is the same on every sampled day, as arrays that numba can read."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from haulboard.engine.board.situation import Situation
from haulboard.engine.duty.following import UNKNOWN
from haulboard.engine.model.shifts import shifts
from haulboard.engine.parameters import BOARD, COSTS
from haulboard.engine.planning.arrays import Flags, Floats, Ints, padded, records
from haulboard.engine.planning.parameters import CHANGES, REHEARSAL
from haulboard.engine.planning.program.quota_rows import periods_of
from haulboard.engine.planning.tables import Routes, free_by, hours_by_kind
from haulboard.engine.rules.duty import Clock
from haulboard.engine.rules.queue import queue_at
from haulboard.engine.rules.room import STOPPED, room_at
from haulboard.engine.stock.quotas import TOLERANCE, About, Quotas

NONE = -1
# Which of a board's figures a quota's minimum counts in.
LOADS, TONNES, ORDERS = range(3)
_FIGURES = {About.LOADS: LOADS, About.ROOM: LOADS, About.TONNES: TONNES}


class Team:
    """A truck whose day hangs together is a team of one, and these are its place and clock."""

    kind: int
    is_alone: int
    is_bound: int
    # Such a truck's day is left as it is if it has a pin.
    is_fixed: int
    free_slot: int
    place: int
    clock: Any = len(Clock._fields)


class QuotaLeft:
    least: float
    most: float
    figure: int
    by_weight: int


class Terms(NamedTuple):
    """The yard's minutes, and its prices: by the minute, a missing load and a late start."""

    now: float
    slot_minutes: float
    turnaround: float
    waiting: float
    overtime: float
    over_hours: float
    shortfall: float
    lateness: float
    heaviest: float
    patience_slots: int
    may_queue: bool


class Rooms(NamedTuple):
    """By station and slot, as `rules.room` takes them."""

    rates: Floats
    opens: Flags
    loads: Ints
    backlog: Floats


class Given(NamedTuple):
    terms: Terms
    routes: Routes
    rooms: Rooms
    # Every station's hours end to end, where each one's begin, and when it is first free.
    hours: Any
    first_hours: Ints
    free_at: Floats
    teams: Sequence[Team]
    # By slot: its day. By team and slot: when a trip that leaves then must be over.
    day: Ints
    free_by: Ints
    # By kind and slot, as `tables.Hours` has them; and when overtime starts.
    last_arrival: Ints
    home_by: Floats
    turned: Floats
    overtime_from: Floats
    # By lane and when in the day: the quotas that a load counts against, and then NONE.
    quotas: Sequence[QuotaLeft]
    uses: Ints
    # Each hour's mill, first slot and end, and the loads that it still needs.
    hourly: Ints


def is_open(given: Given, team: int, lane: int, slot: int, place: int, rests: int) -> bool:
    """Whether a team's truck may make a trip then, room and wood aside. numba compiles this."""
    routes, kind, road = given.routes, given.teams[team].kind, given.routes.road[lane]
    spans, rates = routes.spans[kind, place, road, rests], given.rooms.rates
    return bool(
        routes.revenue[kind, lane] - routes.cost[kind, place, road] > -math.inf
        and slot + spans[1] <= given.last_arrival[kind, slot]
        and slot + spans[2] <= given.free_by[team, slot]
        and rates[routes.loader[kind, road], slot + spans[0]] != STOPPED
        and rates[routes.crane[road], slot + spans[1]] != STOPPED
    )


def amount_of(quota: QuotaLeft, payload: float) -> float:
    return payload if quota.by_weight else 1.0


def _terms(situation: Situation, routes: Routes) -> Terms:
    yard, grid, load = situation.yard, situation.grid, situation.load_value
    margins = routes.revenue - routes.cost[:, routes.crane[routes.road], routes.road]
    price = yard.waiting_cost_per_hour
    return Terms(
        now=float(situation.forecast.now),
        slot_minutes=float(grid.slot_minutes),
        turnaround=float(max(map(yard.turnaround_at, yard.mill_names))),
        waiting=(COSTS.waiting if price is None else price) / 60,
        overtime=COSTS.overtime / 60,
        over_hours=CHANGES.hour_over * load / 60,
        shortfall=REHEARSAL.shortfall * load - float(margins[np.isfinite(margins)].min(initial=0)),
        lateness=CHANGES.move * load,
        heaviest=float(routes.payload.max(initial=0) or 1),
        patience_slots=grid.up(BOARD.patience_minutes),
        may_queue=situation.priced,
    )


def _overtime_from(situation: Situation) -> Floats:
    """When the shift ends, or the unloading if that is sooner."""
    grid, yard = situation.grid, situation.yard
    works = np.any(
        [np.array(room_at(grid, a.station).rates) != STOPPED for a in yard.mills], axis=0
    )
    closes = (np.flatnonzero(works).max(initial=-1) + 1) * grid.slot_minutes
    minutes, table = np.arange(grid.slots) * float(grid.slot_minutes), []
    for kind in yard.kinds:
        # A truck that leaves ahead of its shift has until that shift's end.
        ends = np.array([end for _, end in shifts(grid, kind)] + [math.nan])
        table.append(np.fmax(minutes, ends[np.searchsorted(ends[:-1], minutes)]))
    return np.asarray(np.minimum(table, closes), float)


def _teams(situation: Situation) -> Any:
    teams, mills = records(Team, len(situation.teams)), list(situation.yard.mill_named)
    pinned = {pin.truck for pin in situation.pinned}
    for at, truck in enumerate(team.names[0] for team in situation.teams):
        is_bound = truck in situation.drivers
        place, clock = situation.drivers[truck].position if is_bound else ("", UNKNOWN)
        free = situation.forecast.free_slot[truck]
        if not clock.span and situation.yard.group_of[truck].home:
            # A trip from home is taken to have left once its time has passed.
            free = max(free, situation.grid.up(situation.forecast.now))
        teams[at] = (
            situation.kind_of[truck],
            situation.is_alone(truck),
            is_bound,
            is_bound and truck in pinned,
            free,
            mills.index(place) if clock.span else len(mills),
            clock,
        )
    return teams


def _quotas(situation: Situation, quotas: Quotas) -> tuple[Any, Ints, dict[int, int]]:
    """Those that today's trips count against, and each one's number here by its number there."""
    lanes, whens = situation.wood.lanes, range(2 * len(situation.grid.days) - 1)
    number: dict[int, int] = {}
    uses = [
        [
            number.setdefault(index, len(number))
            for index in quotas.of(lane, *periods_of(when))
            if quotas.all[index].about is not About.SOONER
        ]
        for lane in lanes
        for when in whens
    ]
    table = records(QuotaLeft, len(number))
    for at, quota in enumerate(quotas.all[index] for index in number):
        least = quota.least if quota.by_weight else math.ceil(quota.least - 100 * TOLERANCE)
        figure = _FIGURES.get(quota.about, ORDERS)
        table[at] = least, quota.most + 100 * TOLERANCE, figure, quota.by_weight
    blanks = padded(uses, NONE)
    return table, blanks.reshape(len(lanes), len(whens), blanks.shape[1]), number


def gather(situation: Situation, routes: Routes, quotas: Quotas) -> tuple[Given, dict[int, int]]:
    """And the number that each of the quotas has in it."""
    yard, grid, slots = situation.yard, situation.grid, range(situation.grid.slots)
    queues = [queue_at(grid, each, situation.closures(each.place)) for each in yard.stations]
    rooms = [situation.rooms[each.key] for each in yard.stations]
    hours, mills = hours_by_kind(situation, slots), list(yard.mill_named)
    hourly = [
        (mills.index(a), b.start, b.stop, loads) for a, b, loads in situation.arrivals_needed()
    ]
    table, uses, numbers = _quotas(situation, quotas)
    given = Given(
        terms=_terms(situation, routes),
        routes=routes,
        rooms=Rooms(
            np.array([room.rates for room in rooms], float),
            np.array([room.opens for room in rooms], bool),
            np.array([room.loads for room in rooms], np.intp),
            np.array([room.backlog for room in rooms], float),
        ),
        hours=np.array([figure for queue in queues for figure in queue.hours], float),
        first_hours=np.cumsum([0, *(len(queue.hours) for queue in queues[:-1])]),
        free_at=np.array(
            [situation.forecast.crane_free.get(a.place, -np.inf) for a in yard.stations]
        ),
        teams=_teams(situation),
        day=np.array([grid.day_index(slot) for slot in slots], np.intp),
        free_by=np.array(
            [free_by(situation, team.names[0], slots) for team in situation.teams], np.intp
        ).reshape(-1, grid.slots),
        last_arrival=np.array([each.last_arrival for each in hours]),
        home_by=np.array([each.home_by for each in hours]),
        turned=np.array([each.turned for each in hours]),
        overtime_from=_overtime_from(situation),
        quotas=table,
        uses=uses,
        hourly=np.array(hourly, np.intp).reshape(-1, 4),
    )
    return given, numbers
