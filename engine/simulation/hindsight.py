"""A dispatcher who knows the whole day's luck beforehand.

It replays the day many times, from the best that any other rule did, and keeps each change to the
timetable that helps. That is a search and no proof: perfect hindsight would do at least as well.
"""

import random
from collections import defaultdict
from collections.abc import Iterable

from haulboard.engine.model.roads import Lane, Route
from haulboard.engine.rules.routes import legs_of
from haulboard.engine.simulation.luck import Luck
from haulboard.engine.simulation.planned import ByTimetable, Timetable
from haulboard.engine.simulation.setting import Setting
from haulboard.engine.simulation.world import Journey, Outcome, World

# Trips to replay in all, so that a large yard takes no longer than a small one.
_TRIPS_REPLAYED = 150_000


def _chains(journeys: Iterable[Journey]) -> dict[str, list[Journey]]:
    chains = defaultdict(list)
    for journey in journeys:
        chains[journey.truck].append(journey)
    return chains


def _as_driven(
    journeys: Iterable[Journey], share_of_waits: float = 0
) -> dict[str, tuple[tuple[float, Lane], ...]]:
    """The timetable that repeats a day, each truck leaving later by a share of its wait."""
    return {
        truck: tuple(
            (each.left + share_of_waits * (each.loader_wait + each.crane_wait), each.lane)
            for each in chain
        )
        for truck, chain in _chains(journeys).items()
    }


def _changed(setting: Setting, journeys: list[Journey], chance: random.Random) -> Timetable:
    yard, way = setting.yard, chance.random()
    if way < 0.03:
        return _as_driven(journeys, chance.random())
    timetable = _as_driven(journeys)
    waits = [1 + each.loader_wait + each.crane_wait for each in journeys]
    journey = chance.choices(journeys, waits if way < 0.4 else None)[0]
    truck, trips = journey.truck, list(timetable[journey.truck])
    index = trips.index((journey.left, journey.lane))
    if way < 0.4:
        wait = journey.loader_wait + journey.crane_wait
        trips[index] = journey.left + wait * chance.choice([1, 1, chance.random()]), journey.lane
    elif way < 0.55:
        trips[index] = journey.left - chance.uniform(0, 40), journey.lane
    elif way < 0.8:
        # Another landing, leaving so as to take the same turn at the crane.
        other = chance.choice(setting.wood.lanes)
        trips[index] = (
            journey.left
            + journey.trip.legs.to_gate
            - legs_of(yard, Route(other.mill, *other)).to_gate,
            other,
        )
    elif way < 0.83:
        del trips[index]
    else:
        truck = chance.choice(yard.truck_names)
        trips = list(timetable.get(truck, ()))
        trips.append(
            (
                chance.uniform(
                    trips[-1][0] if trips else 0,
                    setting.must_be_back(journey.truck, journey.lane.mill, journey.left),
                ),
                chance.choice(setting.wood.lanes),
            )
        )
    return timetable | {truck: tuple(trips)}


def with_hindsight(
    setting: Setting, luck: Luck, days: Iterable[list[Journey]], least_met: float
) -> Outcome:
    """`days` are what other rules did. It must meet at least `least_met` per cent of minimums."""

    def replay(timetable: Timetable) -> tuple[tuple[float, float], Outcome, list[Journey]]:
        world = World(setting, luck, ByTimetable(timetable))
        outcome = world.run()
        return (min(outcome.minimums_met, least_met), outcome.net), outcome, world.journeys

    starts = (replay(_as_driven(journeys, share)) for journeys in days for share in (0, 0.5, 1))
    best, chance = max(starts, key=lambda each: each[0]), random.Random(0)
    for _ in range(min(3000, _TRIPS_REPLAYED // len(best[2])) if best[2] else 0):
        tried = replay(_changed(setting, best[2], chance))
        if tried[2] and tried[0] >= best[0]:
            best = tried
    return best[1]
