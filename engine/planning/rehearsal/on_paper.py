"""A board with every trip on time. numba compiles `add_up` and its steps as they stand.

Every published board has to hold on paper, so that one followed to the minute needs no mending.
"""

import math
from typing import NamedTuple

import numpy as np

from haulboard.engine.board.fitting import has_wood
from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.parameters import HAND_OVER_SHARE
from haulboard.engine.planning.network.program import Floats, Ints
from haulboard.engine.planning.rehearsal.scene import Scene
from haulboard.engine.planning.rehearsal.stage import Records, Stage


class Paper(NamedTuple):
    """The limits that a day's play does not need, and room to count in."""

    # By team and slot: the trucks that come free then, and the same with a board's trips.
    joining: Ints
    flow: Ints
    # By team and route: the loads that it may carry, and those that a board gives it.
    shares: Floats
    carried: Ints
    # Each hour's first and last slot at the crane, and the loads that it still needs.
    hours: Ints
    # By route and slot: the standing board's departures, and those that a board keeps.
    standing: Ints
    kept: Ints
    # By team, route and slot: the price that is saved if that team keeps one.
    prices: Floats


class Figures(NamedTuple):
    """Loads, tonnes and arrivals are what the minimums lack."""

    holds: bool
    loads: float
    tonnes: float
    arrivals: float
    # The trucks that would still be queuing when a loader or the crane stops work.
    stranded: int
    profit: float
    # The price of its changes, less that of changing every standing departure.
    price: float


def new_paper(situation: Situation, trucks: set[str], keep: dict[Run, float]) -> Paper:
    """Only `trucks` may be given trips."""
    slots, routes = situation.grid.slots, list(situation.routes)
    joining = np.zeros((len(situation.teams), slots + 1), np.intp)
    for truck in trucks:
        joining[situation.team_of[truck], min(situation.forecast.free_slot[truck], slots)] += 1
    shares = np.full((len(situation.teams), len(routes)), math.inf)
    for index, team in enumerate(situation.teams):
        for landing in team.most_at:
            shares[index, routes.index(landing)] = situation.share_left(team.names[0], landing)
    standing = np.zeros((len(routes), slots), np.intp)
    prices = np.zeros((len(situation.teams), len(routes), slots))
    for run, price in keep.items():
        route, saved = routes.index(run.landing), np.full(len(prices), 1 - HAND_OVER_SHARE)
        saved[situation.team_of[run.truck]] = 1
        standing[route, run.slot] += 1
        prices[:, route, run.slot] = np.maximum(prices[:, route, run.slot], saved * price)
    hours = [(hour.start, hour.stop, needed) for hour, needed in situation.arrivals_needed()]
    return Paper(
        joining,
        np.zeros_like(joining),
        shares,
        np.zeros(shares.shape, np.intp),
        np.array(hours, np.intp).reshape(-1, 3),
        standing,
        np.zeros_like(standing),
        prices,
    )


def _clear(table: Ints | Floats) -> None:
    for row in range(table.shape[0]):
        for column in range(table.shape[1]):
            table[row, column] = 0


def add_up(stage: Stage, paper: Paper, scene: Scene, board: Records) -> Figures:
    """It also sets each departure's quota, and the room that the scene takes to be used."""
    crane, slots = len(stage.routes), stage.room.shape[1]
    holds, profit, saved = True, 0.0, 0.0
    for table in (scene.used, paper.flow, paper.carried, paper.kept):
        _clear(table)
    _clear(scene.hauled)
    for index in range(len(board)):
        departure = board[index]
        slot, to, team = departure.slot, departure.route, departure.team
        route, payload = stage.routes[to], stage.teams[team].payload
        loading, lifting = (
            min(slot + route.to_loader, slots - 1),
            min(slot + route.to_gate, slots - 1),
        )
        departure.quota = at = (
            to if lifting < stage.terms.slots_today else len(stage.quotas) - crane + to
        )
        quota = stage.quotas[at]
        loads = min(
            quota.most_loads - scene.hauled[at, 0], paper.shares[team, to] - paper.carried[team, to]
        )
        holds &= has_wood(loads, quota.most_tonnes - scene.hauled[at, 1], payload)
        holds &= stage.is_open[team, to, slot]
        if not stage.terms.may_queue:
            holds &= scene.used[to, loading] < stage.room[to, loading]
            holds &= scene.used[crane, lifting] < stage.room[crane, lifting]
        scene.used[to, loading] += 1
        scene.used[crane, lifting] += 1
        scene.hauled[at, 0] += 1
        scene.hauled[at, 1] += payload
        paper.carried[team, to] += 1
        paper.flow[team, slot] -= 1
        paper.flow[team, min(slot + route.to_free, slots)] += 1
        profit += stage.errands[team, to].margin
        paper.kept[to, slot] += 1
        if paper.kept[to, slot] <= paper.standing[to, slot]:
            saved += paper.prices[team, to, slot]
    loads, tonnes, arrivals = _missing(stage, paper, scene)
    holds = holds and _has_trucks(paper)
    return Figures(holds, loads, tonnes, arrivals, _stranded(stage, scene), profit, -saved)


def _stranded(stage: Stage, scene: Scene) -> int:
    stranded = 0
    for station in range(len(stage.room) if stage.terms.may_queue else 0):
        queue = 0
        for slot in range(stage.room.shape[1]):
            if stage.room[station, slot] < 0:
                stranded, queue = stranded + queue, 0
            else:
                queue = max(0, queue + scene.used[station, slot] - stage.room[station, slot])
        stranded += queue
    return stranded


def _has_trucks(paper: Paper) -> bool:
    for team in range(len(paper.flow)):
        parked = 0
        for slot in range(paper.flow.shape[1]):
            parked += paper.joining[team, slot] + paper.flow[team, slot]
            if parked < 0:
                return False
    return True


def _missing(stage: Stage, paper: Paper, scene: Scene) -> tuple[float, float, float]:
    loads = tonnes = arrivals = 0.0
    for index in range(len(stage.quotas)):
        loads += max(0.0, stage.quotas[index].least_loads - scene.hauled[index, 0])
        tonnes += max(0.0, stage.quotas[index].least_tonnes - scene.hauled[index, 1])
    for hour in range(len(paper.hours)):
        needed = paper.hours[hour, 2]
        for slot in range(paper.hours[hour, 0], paper.hours[hour, 1]):
            needed -= scene.used[len(stage.routes), slot]
        arrivals += max(0, needed)
    return loads, tonnes, arrivals


STEPS = (_clear, _has_trucks, _stranded, _missing)
