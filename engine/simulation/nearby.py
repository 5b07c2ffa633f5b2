"""What any dispatcher in a region does without a plan: call out few trucks, and keep them near."""

import math
from statistics import fmean

from haulboard.engine.duty.following import Driven
from haulboard.engine.model.roads import Lane
from haulboard.engine.model.wood import OrderKey
from haulboard.engine.simulation.dispatch import Dispatch

Choices = dict[Lane, Driven]
# Trips that waste no more than this beyond the best are as good as it.
_NEAR_ENOUGH_MINUTES = 15
# The trucks at work are counted on for this share of the loads that their time would allow.
_COUNTED_ON = 0.75


def wasted_minutes(dispatch: Dispatch, truck: str, choices: Choices) -> dict[Lane, float]:
    """For the loads that are needed, or for all if none is.

    It is the empty drive, the way home, and the loaded drive beyond the shortest for that order.
    """
    needed = [lane for lane in choices if dispatch.is_needed(truck, lane)]
    shortest: dict[OrderKey, float] = {}
    for lane, trip in choices.items():
        shortest[lane[1:]] = min(shortest.get(lane[1:], math.inf), trip.legs.back)
    return {
        lane: legs.out + legs.back - shortest[lane[1:]] + legs.way_home
        for lane in needed or choices
        for legs in [choices[lane].legs]
    }


def nearby(dispatch: Dispatch, truck: str, choices: Choices) -> Choices:
    """Those that waste least. With one mill, every trip starts and ends there."""
    if not dispatch.setting.yard.is_region:
        return choices
    wasted = wasted_minutes(dispatch, truck, choices)
    most = min(wasted.values()) + _NEAR_ENOUGH_MINUTES
    return {lane: choices[lane] for lane in wasted if wasted[lane] <= most}


def _loads_left(dispatch: Dispatch, lanes: list[Lane]) -> float:
    """The most that these lanes can still bring, by the mills' limits or by the landings'."""
    sent, quotas = dispatch.sent, dispatch.sent.quotas
    at_mills: dict[tuple[str, str | None], float] = {}
    at_landings: dict[tuple[str, str | None], float] = {}
    for lane in lanes:
        at_mills[lane[1:]] = at_landings[lane.landing, lane.product] = math.inf
        for index in quotas.of(lane):
            quota = quotas.all[index]
            left, key = (at_landings, lane[::2]) if quota.is_at_landing else (at_mills, lane[1:])
            if not quota.by_weight:
                left[key] = min(left[key], quota.most - sent.used[index])
    return min(sum(at_mills.values()), sum(at_landings.values()))


def needs_more_trucks(dispatch: Dispatch, lanes: list[Lane]) -> bool:
    """Whether more loads are left on these lanes than the trucks at work are likely to bring."""
    setting, trips, loads = dispatch.setting, dispatch.last_trip, 0.0
    if not trips:
        return True
    typical = fmean(trip.legs.to_gate + trip.legs.turnaround for trip in trips.values())
    for truck, trip in trips.items():
        # One that stands ready has found nothing that it can do.
        if truck not in dispatch.down and truck not in dispatch.ready:
            home_by = setting.shift_ends(truck, trip.leaves) - trip.legs.way_home
            ends = min(home_by, setting.must_be_back(truck, trip.route.mill, trip.leaves))
            free = max(dispatch.now, trip.arrives + trip.legs.turnaround)
            loads += max(0, (ends - free) // typical)
    return _loads_left(dispatch, lanes) > _COUNTED_ON * loads
