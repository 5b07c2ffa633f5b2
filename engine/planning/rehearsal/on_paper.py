"""A board with every trip on time. numba compiles `add_up` and its steps as they stand.

Every published board has to hold on paper, so that one followed to the minute needs no mending.
"""

from collections.abc import Sequence
from math import ceil, inf
from typing import Any, NamedTuple

import numpy as np

from haulboard.engine.board.situation import Situation
from haulboard.engine.planning.arrays import Floats, Ints, records
from haulboard.engine.planning.rehearsal.given import (
    LOADS,
    NONE,
    TONNES,
    Given,
    amount_of,
    is_open,
)
from haulboard.engine.planning.tables import legs_along
from haulboard.engine.rules import duty as rules
from haulboard.engine.rules.room import STOPPED, add_loads, trucks_in, would_queue


class Departure:
    """A board is an array of these, in order of time. One that is moved keeps its luck."""

    slot: int
    lane: int
    team: int
    luck: int
    # The rest follows from those: as `Routes` goes by them, and its team's next departure.
    place: int
    rests: int
    when: int
    following: int


class Kept:
    """A standing departure, by its luck, and what keeping it saves: with its team, or another."""

    slot: int
    lane: int
    team: int
    price: float
    handed_over: float
    is_kept: int


class Paper(NamedTuple):
    """The limits that a day's play does not need, and room to count in."""

    # By team and slot: the trucks that come free then, and the same with a board's trips.
    joining: Ints
    flow: Ints
    # The standing departures in order of time, and by slot where that slot's begin.
    standing: Sequence[Kept]
    first_standing: Ints
    # With a board's trips: the stations, the loads that reach each mill, and the quotas.
    loads: Any
    backlog: Any
    arrivals: Ints
    hauled: Floats
    # By team: its first departure.
    first: Ints


class Figures(NamedTuple):
    """Loads, tonnes, orders and arrivals are what the minimums lack."""

    holds: bool
    # The loads that it takes beyond a quota, which the later days were to have.
    excess: float
    loads: float
    tonnes: float
    orders: float
    arrivals: float
    # The trucks that would still be queuing when a loader or a crane stops work.
    stranded: int
    profit: float
    # The price of its changes, less that of changing every standing departure.
    price: float


def new_paper(situation: Situation, given: Given, trucks: set[str], standing: Any) -> Paper:
    """Only `trucks` may be given trips."""
    slots, rooms = situation.grid.slots, given.rooms
    joining = np.zeros((len(situation.teams), slots + 1), np.intp)
    for truck in trucks:
        joining[situation.team_of[truck], min(situation.forecast.free_slot[truck], slots)] += 1
    return Paper(
        joining,
        np.zeros_like(joining),
        standing,
        np.searchsorted(standing.slot, np.arange(slots + 1)),
        rooms.loads.copy(),
        rooms.backlog.copy(),
        np.zeros((len(situation.yard.mill_named), slots), np.intp),
        np.zeros(len(given.quotas)),
        np.zeros(len(joining), np.intp),
    )


def new_board(size: int) -> Any:
    return records(Departure, size)


def shape_day(given: Given, board: Sequence[Departure], team: int) -> bool:
    """Put off each of a lone truck's trips until it can be made. False if one can't be.

    Each is left saying where it leaves from, and whether it takes a break at the landing.
    """
    truck, routes, slots = given.teams[team], given.routes, len(given.day)
    limits, clock = rules.limits_from(routes.limits[truck.kind]), rules.clock_from(truck.clock)
    place, free, holds = truck.place, truck.free_slot, True
    for row in range(len(board)):
        trip = board[row]
        if trip.team != team:
            continue
        slot, road = max(trip.slot, free), routes.road[trip.lane]
        for _ in range(3):
            if slot >= slots:
                return False
            leaves = slot * limits.slot
            ready = rules.clock_at(limits, clock, leaves, given.turned[truck.kind, slot])
            trip.place = place if ready.span > 0 else routes.cost.shape[1] - 1
            legs = legs_along(routes, truck.kind, trip.place, road)
            if routes.cost[truck.kind, trip.place, road] == inf:
                return False
            can = rules.earliest_departure(
                limits, ready, leaves, legs, given.home_by[truck.kind, slot]
            )
            if can in (leaves, inf) or truck.is_fixed:
                break
            slot = max(slot + 1, ceil(can / limits.slot - 1e-9))
        rest = rules.landing_break(limits, ready, leaves, legs)
        holds &= can == leaves or truck.is_fixed > 0
        trip.slot, trip.rests = min(slot, slots - 1), int(rest > 0)
        clock, place = rules.after_planned(limits, ready, leaves, legs, rest), routes.crane[road]
        free = slot + routes.spans[truck.kind, trip.place, road, trip.rests, 2]
    return holds


def _clear(given: Given, paper: Paper) -> None:
    for station in range(len(paper.loads)):
        for slot in range(len(given.day)):
            paper.loads[station, slot] = given.rooms.loads[station, slot]
            paper.backlog[station, slot] = given.rooms.backlog[station, slot]
    for table in (paper.flow, paper.arrivals):
        for row in range(table.shape[0]):
            for column in range(table.shape[1]):
                table[row, column] = 0
    for quota in range(len(paper.hauled)):
        paper.hauled[quota] = 0
    for index in range(len(paper.standing)):
        paper.standing[index].is_kept = 0
    for team in range(len(paper.first)):
        paper.first[team] = NONE


def has_place(given: Given, paper: Paper, station: int, slot: int) -> bool:
    rates, opens = given.rooms.rates[station], given.rooms.opens[station]
    loads, backlog = paper.loads[station], paper.backlog[station]
    return not would_queue(rates, opens, loads, backlog, slot, len(given.day))


def book(given: Given, paper: Paper, station: int, slot: int, count: int) -> None:
    rates, opens = given.rooms.rates[station], given.rooms.opens[station]
    add_loads(
        rates, opens, paper.loads[station], paper.backlog[station], slot, len(given.day), count
    )


def turns_of(given: Given, trip: Departure) -> tuple[int, int, int, int]:
    """Its loader and the slot there, and the same for its crane."""
    routes, last = given.routes, len(given.day) - 1
    kind, road = given.teams[trip.team].kind, routes.road[trip.lane]
    spans = routes.spans[kind, trip.place, road, trip.rests]
    loads, arrives = min(trip.slot + spans[0], last), min(trip.slot + spans[1], last)
    return routes.loader[kind, road], loads, routes.crane[road], arrives


def _saved(paper: Paper, trip: Departure) -> float:
    """By keeping a standing departure: its own team's, if it can."""
    found = NONE
    for index in range(paper.first_standing[trip.slot], paper.first_standing[trip.slot + 1]):
        kept = paper.standing[index]
        if (
            kept.lane == trip.lane
            and not kept.is_kept
            and (found == NONE or kept.team == trip.team)
        ):
            found = index
    if found == NONE:
        return 0.0
    kept = paper.standing[found]
    kept.is_kept = 1
    return kept.price if kept.team == trip.team else kept.handed_over


def add_up(given: Given, paper: Paper, board: Sequence[Departure]) -> Figures:
    """It also links each team's departures, and leaves the board booked on the paper."""
    routes, slots = given.routes, len(given.day)
    holds, profit, saved = True, 0.0, 0.0
    _clear(given, paper)
    for row in range(len(board) - 1, -1, -1):
        board[row].following, paper.first[board[row].team] = paper.first[board[row].team], row
    for row in range(len(board)):
        trip = board[row]
        kind, road = given.teams[trip.team].kind, routes.road[trip.lane]
        loader, loads, crane, arrives = turns_of(given, trip)
        holds &= is_open(given, trip.team, trip.lane, trip.slot, trip.place, trip.rests)
        for station, slot in ((loader, loads), (crane, arrives)):
            holds &= given.terms.may_queue or has_place(given, paper, station, slot)
            book(given, paper, station, slot, 1)
        paper.arrivals[crane, arrives] += 1
        trip.when = given.day[trip.slot] + given.day[arrives]
        for quota in given.uses[trip.lane, trip.when]:
            if quota != NONE:
                paper.hauled[quota] += amount_of(given.quotas[quota], routes.payload[kind])
        free = trip.slot + routes.spans[kind, trip.place, road, trip.rests, 2]
        paper.flow[trip.team, trip.slot] -= 1
        paper.flow[trip.team, min(free, slots)] += 1
        profit += routes.revenue[kind, trip.lane] - routes.cost[kind, trip.place, road]
        profit -= routes.cost_home[kind, crane] - routes.cost_home[kind, trip.place]
        saved += _saved(paper, trip)
    excess = landings = tonnes = orders = 0.0
    for index in range(len(given.quotas)):
        left = given.quotas[index]
        excess += max(0.0, paper.hauled[index] - max(0.0, left.most))
        lacks = max(0.0, left.least - paper.hauled[index])
        if left.figure == LOADS:
            landings += lacks
        elif left.figure == TONNES:
            tonnes += lacks
        else:
            orders += lacks / given.terms.heaviest if left.by_weight else lacks
    unfed, stranded = _arrivals_missing(given, paper), _stranded(given, paper)
    holds = holds and _has_trucks(paper)
    return Figures(holds, excess, landings, tonnes, orders, unfed, stranded, profit, -saved)


def _stranded(given: Given, paper: Paper) -> int:
    stranded, rates, last = 0, given.rooms.rates, len(given.day) - 1
    for station in range(len(rates) if given.terms.may_queue else 0):
        for slot in range(last + 1):
            if rates[station, slot] != STOPPED and (
                slot == last or rates[station, slot + 1] == STOPPED
            ):
                stranded += trucks_in(paper.backlog[station, slot])
    return stranded


def _has_trucks(paper: Paper) -> bool:
    for team in range(len(paper.flow)):
        parked = 0
        for slot in range(paper.flow.shape[1] if paper.first[team] != NONE else 0):
            parked += paper.joining[team, slot] + paper.flow[team, slot]
            if parked < 0:
                return False
    return True


def _arrivals_missing(given: Given, paper: Paper) -> float:
    missing = 0.0
    for hour in range(len(given.hourly)):
        needed = given.hourly[hour, 3]
        for slot in range(given.hourly[hour, 1], given.hourly[hour, 2]):
            needed -= paper.arrivals[given.hourly[hour, 0], slot]
        missing += max(0, needed)
    return missing
