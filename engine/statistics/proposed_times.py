"""Which keys of a yard take the minutes that were learnt."""

import math
from collections.abc import Iterator

from haulboard.engine.model.places import AnyPlace, Home, Mill
from haulboard.engine.model.roads import YARD
from haulboard.engine.model.yard import Landing, Yard
from haulboard.engine.statistics.estimate import LandingEstimate
from haulboard.engine.statistics.proposal import (
    FEWEST_TRIPS,
    Proposal,
    Values,
    of_landing,
)
from haulboard.engine.statistics.roads import BACK, OUT, Road, RoadEstimate, giver_of
from haulboard.engine.text.words import count_of


def _round_trip(landing: Landing, typical: float) -> Values:
    minutes = max(1, round(typical))
    times: dict[str, float] = {"round_trip_minutes": minutes}
    if minutes != landing.round_trip_minutes:
        out = minutes / 2
        if landing.outbound_minutes is not None and landing.round_trip_minutes:
            share = landing.outbound_minutes / landing.round_trip_minutes
            out = times["outbound_minutes"] = round(share * minutes)
        if landing.loading_minutes is not None:
            times["loading_minutes"] = min(landing.loading_minutes, math.floor(minutes - out))
    return of_landing(landing, times)


def round_trip_values(yard: Yard, landing: Landing, typical: float) -> Values:
    """With one mill, a round trip goes to the key that gives it."""
    if giver_of(yard, Road(landing.name, YARD)) is None:
        return _round_trip(landing, typical)
    whole, loading = round(typical), landing.minutes_loading
    one_way = round(max(0, whole - loading) / 2, 1)
    values: Values = ((f"minutes_to.{YARD}", dict(landing.minutes_to).get(YARD), one_way),)
    return values + of_landing(landing, {"loading_minutes": whole}) if whole < loading else values


def _at(place: AnyPlace, values: Values, evidence: str) -> Proposal:
    if isinstance(place, Mill):
        return Proposal(values, evidence, mill=place.name)
    if isinstance(place, Home):
        return Proposal(values, evidence, home=place.name)
    return Proposal(values, evidence, place.name)


def _is_news(found: RoadEstimate, yard: Yard) -> bool:
    """A road that the yard does not have is never added: it would let the planner use it."""
    is_in_use = found.road.place in (YARD, *yard.mill_names, *yard.home_named)
    is_sure = found.trips >= FEWEST_TRIPS and found.found.differs
    return is_in_use and is_sure and found.in_file is not None


def road_proposals(found: LandingEstimate, yard: Yard) -> Iterator[Proposal]:
    """A drive that led past the yard gets a road of its own."""
    landing = yard.landing_named[found.name]
    of_round_trip: dict[str, RoadEstimate] = {}
    for each in (each for each in found.roads if _is_news(each, yard)):
        road, entry = each.road, giver_of(yard, each.road)
        if entry is None and road.place == YARD:
            of_round_trip[road.way] = each
            continue
        place, name = entry or (landing, road.place)
        if entry is None and road.place in yard.home_named:
            place, name = yard.home_named[road.place], landing.name
        values = ((f"minutes_to.{name}", each.in_file, round(each.found.minutes)),)
        yield _at(place, values, count_of(each.trips, "trip"))
    times: dict[str, float] = {}
    loading = landing.minutes_loading
    if (learnt := _new_loading(found)) is not None:
        loading = times["loading_minutes"] = learnt
    if (times or of_round_trip) and landing.round_trip_minutes:
        legs = dict(zip((OUT, BACK), landing.round_trip_roads().values(), strict=True))
        legs |= {way: each.found.minutes for way, each in of_round_trip.items()}
        times["round_trip_minutes"] = max(1, round(legs[OUT] + loading + legs[BACK]))
        times["outbound_minutes"] = round(legs[OUT])
    if times:
        trips = max((each.trips for each in of_round_trip.values()), default=_most_trips(found))
        yield _at(landing, of_landing(landing, times), count_of(trips, "trip"))


def _new_loading(found: LandingEstimate) -> int | None:
    loading = found.loading_minutes
    if loading and loading.differs and _most_trips(found) >= FEWEST_TRIPS:
        return round(loading.minutes)
    return None


def _most_trips(found: LandingEstimate) -> int:
    return max([found.tracked_stops, *(each.trips for each in found.roads)])


def loader_values(found: LandingEstimate, yard: Yard, rate: float) -> Values:
    """Loading time follows from the rate unless it is given, and the roads were fitted to it."""
    landing, new = yard.landing_named[found.name], {"loads_per_hour": rate}
    adds_to_roads = yard.is_region or landing.minutes_to or found.tracked_stops >= FEWEST_TRIPS
    is_implied = landing.loading_minutes is None and _new_loading(found) is None
    if adds_to_roads and is_implied and rate != landing.loads_per_hour:
        new["loading_minutes"] = round(landing.minutes_loading, 1)
    return of_landing(landing, new)
