"""A dispatcher who knows the whole day's luck beforehand.

It replays the day many times, from the best that any other rule did, and keeps each change to the
timetable that helps. That is a search and no proof: perfect hindsight would do at least as well.
"""

import math
import random
from collections import defaultdict
from collections.abc import Iterable

from haulboard.engine.model.roads import Lane, Route
from haulboard.engine.rules.routes import legs_of
from haulboard.engine.simulation.luck import Luck
from haulboard.engine.simulation.outcome import Journey, Outcome
from haulboard.engine.simulation.planned import ByTimetable, Timetable
from haulboard.engine.simulation.setting import Setting
from haulboard.engine.simulation.world import World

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


def _other_lane(setting: Setting, lane: Lane, chance: random.Random) -> Lane:
    """In a region most lanes lie far from a truck's way, so it keeps the landing or the order."""
    lanes = setting.wood.lanes
    if setting.yard.is_region and chance.random() < 0.8:
        lanes = [each for each in lanes if each.landing == lane.landing or each[1:] == lane[1:]]
    return chance.choice(lanes)


def _traded(setting: Setting, journeys: list[Journey], chance: random.Random) -> Timetable:
    """Two trucks swap their trips over a stretch of the day, which may make a backhaul."""
    timetable, first = _as_driven(journeys), chance.choice(journeys)
    one, other = first.truck, chance.choice(setting.yard.truck_names)
    start = chance.choice([0, first.left - chance.uniform(0, 60)])
    end = chance.choice([math.inf, first.left + chance.uniform(1, 60)])

    def day_of(truck: str, giver: str) -> tuple[tuple[float, Lane], ...]:
        kept = [each for each in timetable.get(truck, ()) if not start <= each[0] < end]
        taken = [each for each in timetable.get(giver, ()) if start <= each[0] < end]
        return tuple(sorted(kept + taken, key=lambda each: each[0]))

    return timetable | {one: day_of(one, other), other: day_of(other, one)}


def _changed(setting: Setting, journeys: list[Journey], chance: random.Random) -> Timetable:
    if setting.yard.is_region and chance.random() < 0.4:
        return _traded(setting, journeys, chance)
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
        other, origin = _other_lane(setting, journey.lane, chance), journey.trip.route.origin
        takes = legs_of(yard, Route(origin if yard.is_region else other.mill, *other)).to_gate
        trips[index] = journey.left + journey.trip.legs.to_gate - takes, other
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
    setting: Setting, luck: Luck, days: Iterable[list[Journey]], to_match: Outcome
) -> Outcome:
    """`days` are what other rules did. It must keep minimums, decks and orders like `to_match`."""

    def replay(timetable: Timetable) -> tuple[tuple[float, ...], Outcome, list[Journey]]:
        world = World(setting, luck, ByTimetable(timetable))
        outcome = world.run()
        minimums = min(outcome.minimums_met, to_match.minimums_met)
        orders = min(outcome.orders_met or 0, to_match.orders_met or 0)
        decks = -max(outcome.deck_low or 0, to_match.deck_low or 0)
        return (minimums, decks, orders, outcome.net), outcome, world.journeys

    starts = (replay(_as_driven(journeys, share)) for journeys in days for share in (0, 0.5, 1))
    best, chance = max(starts, key=lambda each: each[0]), random.Random(0)
    for _ in range(min(3000, _TRIPS_REPLAYED // len(best[2])) if best[2] else 0):
        tried = replay(_changed(setting, best[2], chance))
        if tried[2] and tried[0] >= best[0]:
            best = tried
    return best[1]
