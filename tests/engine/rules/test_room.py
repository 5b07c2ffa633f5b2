import random
from fractions import Fraction
from math import ceil

import pytest

from haulboard.engine.model.grid import Grid
from haulboard.engine.rules.room import fixed_turns, room_at
from tests.duty_yards import monday
from tests.engine.paper_days import slot, yard_of


def crane(per_hour, hours="06:00-12:00", **options):
    yard = yard_of(unloading=[{"hours": hours, "per_hour": per_hour}])
    return room_at(Grid.over(yard, monday(yard).today), yard.stations[0], **options)


def test_a_slow_station_takes_a_load_in_any_slot_but_not_in_two_together():
    room, first = crane(2), slot("06:15")
    assert room.has_place(first)
    room.book(first)
    assert [room.has_place(first + step) for step in (-2, -1, 0, 1, 2)] == [0, 0, 0, 0, 1]
    room.book(first, -1)
    assert room.has_place(first + 1)


@pytest.mark.parametrize("per_hour", [0.5, 2, 2.3, 3, 4, 5, 7.5])
def test_a_load_has_a_place_just_when_no_run_of_slots_would_be_over_its_rate(per_hour):
    chance, room, rate = random.Random(1), crane(per_hour), Fraction(str(per_hour)) / 4
    slots, loads = range(slot("06:00"), slot("12:00")), [0] * 96
    for _ in range(80):
        loads[tried := chance.choice(slots)] += 1
        runs = ((first, last) for first in slots for last in slots if first <= last)
        fits = all(sum(loads[a : b + 1]) <= ceil((b - a + 1) * rate) for a, b in runs)
        assert room.has_place(tried) == fits
        room.book(tried, fits)
        loads[tried] -= not fits
    assert not any(room.queue())


def test_a_queue_is_carried_from_slot_to_slot():
    room = crane(2)
    room.book(slot("06:00"), 3)
    assert room.queue()[slot("06:00") :][:5] == [2, 2, 1, 1, 0]
    assert room.take_place(slot("06:00")) == slot("07:30")


def test_in_a_day_that_repeats_the_last_slots_work_is_carried_into_the_first():
    room = crane(2, "22:00-06:00", repeating=True)
    room.book(95)
    assert (room.has_place(0), room.has_place(1)) == (False, True)


def test_visitors_come_off_the_cranes_rate():
    yard = yard_of(visitors=[{"hours": "07:00-08:00", "per_hour": 2}])
    rates = room_at(Grid.over(yard, monday(yard).today), yard.stations[0]).rates
    assert [sum(rates[slot(hour) :][:4]) for hour in ("06:00", "07:00", "08:00")] == [4, 2, 4]


def test_the_papers_turns_are_fixed_to_some_slots():
    yard = yard_of(near={"loads_per_hour": 2, "hours": ["06:00-07:00"]})
    turns = fixed_turns(Grid.over(yard, monday(yard).today), yard.landings[0].station)
    assert turns[slot("05:45") : slot("07:15")] == (None, 1, 0, 1, 0, None)
