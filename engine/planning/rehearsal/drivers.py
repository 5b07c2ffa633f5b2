"""Drivers' hours on a sampled day. numba compiles these functions as they stand."""

from math import inf

from haulboard.engine.planning.rehearsal.stage import Records, Terms
from haulboard.engine.rules import duty as rules


def legal_start(
    terms: Terms,
    team: Records,
    truck: Records,
    route: Records,
    out: float,
    leaves: float,
    home_by: float,
) -> tuple[float, float]:
    """When a driver can leave, or infinity, and the break that the trip needs at the landing."""
    limits, clock = rules.limits_from(team.limits), rules.clock_from(truck.clock)
    back = route.stands + route.home - route.loading
    legs = rules.Legs(out, route.loading, back, terms.turnaround)
    leaves = rules.earliest_departure(limits, clock, leaves, legs, home_by)
    return leaves, rules.landing_break(limits, clock, leaves, legs)


def begins_day(team: Records, truck: Records, leaves: float) -> bool:
    return rules.begins_day(rules.limits_from(team.limits), rules.clock_from(truck.clock), leaves)


def end_trip(team: Records, truck: Records, at_gate: float) -> float:
    """Move a driver's clock on to the end of a trip. Return the minutes that this put it over."""
    limits, before = rules.limits_from(team.limits), rules.clock_from(truck.clock)
    if truck.left == -inf:
        # It was already out, and its clock allows for the trip as it was expected to go.
        after = rules.after_leg(limits, before, truck.free - before.free, 0.0)
    else:
        back = at_gate - truck.left - truck.drove - truck.stood - truck.rest
        legs = rules.Legs(truck.drove, truck.stood, back, truck.free - at_gate)
        after = rules.after_trip(limits, before, truck.left, legs, truck.rest)
    for index in range(len(after)):
        truck.clock[index] = after[index]
    return max(0.0, rules.minutes_over(limits, after) - rules.minutes_over(limits, before))


CALLS = (legal_start, begins_day, end_trip, *rules.JITABLE)
