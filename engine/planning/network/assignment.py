"""From the network's counts to named trucks, and back."""

import math
from collections.abc import Iterable

import numpy as np

from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.planning.network.fleet import FleetNetwork
from haulboard.engine.planning.network.program import Floats


def as_choices(network: FleetNetwork, runs: list[Run]) -> Floats:
    """These trips as the network's choices."""
    columns = {(team, route, slot): column for team, route, slot, column in network.trips.tolist()}
    chosen = np.zeros(len(network.program.upper))
    for run in runs:
        key = network.situation.team_of[run.truck], network.route_index[run.landing], run.slot
        if key in columns:
            chosen[columns[key]] += 1
    return chosen


def name_trucks(network: FleetNetwork, values: Floats) -> list[Run]:
    made = network.trips[values[network.trips[:, 3]] > 0.5]
    return in_turn(
        network.situation,
        (
            (slot, team, network.routes[route].landing.name)
            for team, route, slot, column in made.tolist()
            for _ in range(round(values[column]))
        ),
    )


def in_turn(situation: Situation, departures: Iterable[tuple[int, int, str]]) -> list[Run]:
    """Give each slot, team and landing to the truck that has rested longest.

    A truck that has yet to work today is called on only when no other is free.
    """
    at_work = set(situation.at_work)
    free: dict[str, float] = dict(situation.forecast.free_slot)
    if situation.repeating:
        free = dict.fromkeys(free, -math.inf)
    runs = []
    for slot, team, landing in sorted(departures):
        ready = (truck for truck in situation.teams[team].names if free[truck] <= slot)
        truck = min(ready, key=lambda each: (each not in at_work, free[each]))
        runs.append(Run(slot, truck, landing))
        free[truck] = slot + situation.routes[landing].free
        at_work.add(truck)
    return runs
