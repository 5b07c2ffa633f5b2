"""From the network's counts to named trucks, and back."""

from collections import Counter, defaultdict

import numpy as np

from haulboard.engine.board.situation import Run
from haulboard.engine.planning.network.fleet import FleetNetwork
from haulboard.engine.planning.network.program import Floats


def as_choices(network: FleetNetwork, runs: list[Run]) -> Floats:
    """These trips as the network's choices. Trucks that have lanes keep their standing ones."""
    chosen, laned = np.zeros(len(network.program.upper)), set()
    for column, lane in network.lanes.items():
        chosen[column] = lane.is_standing
        laned.add(lane.truck)
    for run in runs:
        if run.truck not in laned and (found := network.open_column(run)) is not None:
            chosen[found] += 1
    return chosen


def name_trucks(network: FleetNetwork, values: Floats) -> list[Run]:
    """Give each trip to a truck: to the one that had it, or else the one that has rested most."""
    situation = network.situation
    runs: list[Run] = []
    free: defaultdict[int, dict[str, int]] = defaultdict(dict)
    for column, lane in network.lanes.items():
        if values[column] > 0.5:
            runs += lane.runs
            free[network.pool_of[lane.truck]][lane.truck] = network.lane_end(lane)
    for joining in network.joinings:
        slot = -2 * network.slots if situation.repeating else joining.slot
        for truck in joining.trucks[: round(values[joining.column])]:
            free[joining.pool][truck] = slot
    # Published trips that no lane kept, but that the network still makes.
    made = network.open_trips[values[network.open_trips[:, 3]] > 0.5]
    trips = sorted(
        (slot, pool, network.routes[route].landing.name)
        for pool, route, slot, column in made.tolist()
        for _ in range(round(values[column]))
    )
    counts, kept = Counter(trips), set(runs)
    theirs: defaultdict[str, set[Run]] = defaultdict(set)
    for run in network.standing.runs:
        if run not in kept and counts[run.slot, network.pool_of[run.truck], run.landing]:
            theirs[run.truck].add(run)
    for slot, pool, landing in trips:
        ends = slot + situation.routes[landing].free
        _, _, _, _, truck = min(
            (
                Run(slot, name, landing) not in theirs[name],
                any(slot <= run.slot < ends for run in theirs[name]),
                since,
                place,
                name,
            )
            for place, (name, since) in enumerate(free[pool].items())
            if since <= slot
        )
        runs.append(Run(slot, truck, landing))
        free[pool][truck] = ends
    return runs
