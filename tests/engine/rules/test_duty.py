import random
from math import inf

import pytest

from haulboard.engine.duty.following import UNKNOWN
from haulboard.engine.duty.terms import limits_of
from haulboard.engine.rules import duty as rules
from haulboard.engine.rules.routes import Legs
from tests.duty_checker import broken_limits
from tests.duty_yards import DUTIES, paper_yard

FAR, NEAR = Legs(100, 20, 100, 15, 0), Legs(50, 20, 50, 15, 0)


def limits(**group):
    yard = paper_yard(**group)
    return limits_of(yard, yard.trucks[0])._replace(slot=5.0)


def after(limits, *trips):
    clock = UNKNOWN
    for leaves, legs in trips:
        rest = rules.landing_break(limits, clock, leaves, legs)
        clock = rules.after_trip(limits, clock, leaves, legs, rest)
    return clock


def test_the_break_goes_to_the_landing_if_it_can_wait_and_else_comes_first():
    eu = limits()
    clock = after(eu, (300, FAR))
    assert (clock.free, clock.driven, clock.worked) == (535, 200, 235)
    assert rules.landing_break(eu, clock, 540, NEAR) == 45
    assert rules.earliest_departure(eu, clock, 540, NEAR, inf) == 540
    assert rules.earliest_departure(eu, clock, 540, FAR, inf) == 580
    assert rules.landing_break(eu, clock, 580, FAR) == 0


@pytest.mark.parametrize(("parked", "worked", "stint"), [(44, 279, 200), (45, 235, 0)])
def test_a_short_stand_is_work_and_a_long_one_a_break(parked, worked, stint):
    eu = limits()
    clock = rules.parked_until(eu, after(eu, (300, FAR)), 535 + parked)
    assert (clock.span, clock.worked, clock.stint_driven) == (235 + parked, worked, stint)


def test_the_drive_home_counts_and_may_need_a_break_of_its_own():
    eu, trips, last = limits(), ((300, FAR), (580, FAR)), Legs(60, 20, 60, 15, 0)
    assert rules.can_finish(eu, after(eu, *trips), 815, last, inf)
    assert (
        rules.earliest_departure(eu, after(eu, *trips), 815, last._replace(way_home=30), inf) == inf
    )
    assert rules.at_home(eu, after(eu, (300, Legs(125, 20, 125, 15, 30)))).free == 585 + 45 + 30
    assert rules.can_finish(eu, UNKNOWN, 300, FAR._replace(way_home=30), 565)
    assert not rules.can_finish(eu, UNKNOWN, 300, FAR._replace(way_home=30), 564)


def test_the_wait_for_a_turn_at_the_crane_is_work_and_no_part_of_a_break():
    eu = limits()._replace(slot=15.0)
    clock = rules.after_planned(eu, UNKNOWN, 300, FAR, 0)
    assert (clock.free, clock.driven, clock.worked) == (540, 200, 240)
    assert rules.earliest_departure(eu, clock, 580, FAR, inf) == 585


def test_a_trip_that_cuts_a_rest_short_does_not_cancel_the_rest_of_it():
    eu = limits()
    tomorrow = rules.next_day(eu, after(eu, (300, FAR)))
    early = rules.after_trip(eu, tomorrow, 700, NEAR, 0)
    assert rules.earliest_departure(eu, early, 840, NEAR, inf) == 535 + 660


def test_minutes_over_are_counted_once_and_a_rest_cut_short_is_over():
    eu = limits()
    assert (
        rules.minutes_over(eu, rules.after_trip(eu, UNKNOWN, 0, Legs(150, 20, 150, 15, 0), 0)) == 30
    )
    tomorrow = rules.next_day(eu, after(eu, (300, FAR)))
    assert rules.earliest_departure(eu, tomorrow, 1100, FAR, inf) == 535 + 660
    assert rules.after_trip(eu, tomorrow, 1100, FAR, 0).over == 95


@pytest.mark.parametrize("duty", DUTIES)
def test_a_day_is_over_the_limits_just_when_its_tape_is(duty):
    chance, own, verdicts = random.Random(1), limits(duty=duty), set()
    for _ in range(300):
        clock, tape = rules.rested(0.0, 0.0, 0.0), ""
        for _ in range(chance.randint(1, 5)):
            # In fives, so that the checker's minute of grace decides nothing.
            legs = Legs(*(5.0 * chance.randint(1, most) for most in (28, 6, 28, 4)), 0)
            parked, rest = chance.choice([0, 10, 45, 90]) * bool(tape), chance.choice([0, 45])
            clock = rules.after_trip(own, clock, clock.free + parked, legs, rest)
            stand = "B" if parked >= own.break_minutes else "W"
            spells = zip(stand + "DWBDW", (parked, *legs[:2], rest, *legs[2:4]), strict=True)
            tape += "".join(letter * round(2 * minutes) for letter, minutes in spells)
        assert (clock.over > 0) == bool(broken_limits(tape, duty))
        verdicts.add(clock.over > 0)
    assert verdicts == {True, False}


@pytest.mark.parametrize("slack", [0, 15, 30, 60])
def test_the_likely_minutes_over_agree_with_sampled_trips(slack):
    limit, chance = limits(duty={"max_driving_hours": (200 + slack) / 60}), random.Random(1)
    trips = (
        FAR._replace(out=chance.gauss(100, 20), back=chance.gauss(100, 20)) for _ in range(4000)
    )
    sampled = sum(rules.after_trip(limit, UNKNOWN, 0, legs, 0).over for legs in trips) / 4000
    assert rules.likely_over(limit, UNKNOWN, 0, FAR, 0, 0.2) == pytest.approx(sampled, abs=0.7)
    assert rules.likely_over(limit, UNKNOWN, 0, FAR, 0, 0) == 0
