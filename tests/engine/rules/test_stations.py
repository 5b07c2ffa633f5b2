from math import inf

from haulboard.engine.model.grid import Grid
from haulboard.engine.rules import stations
from tests.duty_yards import monday
from tests.engine.paper_days import slot, yard_of


def grid_of(yard):
    return Grid.over(yard, monday(yard).today)


def test_trucks_are_served_in_turn_and_not_before_the_crane_opens():
    crane = stations.crane(grid_of(yard := yard_of()), yard)
    assert [crane.serve(minute) for minute in (300, 365, 365, 500)] == [360, 375, 390, 500]


def test_a_closure_holds_the_queue_and_one_with_no_end_holds_it_for_good():
    grid = grid_of(yard := yard_of())
    crane = stations.crane(grid, yard, [(400, 460), (600, inf)])
    assert [crane.serve(minute) for minute in (410, 420, 610)] == [460, 475, inf]


def test_a_station_stays_on_for_trucks_that_are_on_their_way():
    crane = stations.crane(grid_of(yard := yard_of()), yard)
    assert crane.serve(19 * 60) == 19 * 60


def test_a_slow_loader_takes_a_load_in_some_slots_only():
    yard = yard_of(near={"loads_per_hour": 2, "hours": ["06:00-07:00"]})
    room = stations.loader_room(grid_of(yard), yard.landings[0])
    assert room[slot("05:45") : slot("07:15")] == [None, 1, 0, 1, 0, None]


def test_visitors_come_off_the_cranes_rate():
    yard = yard_of(visitors=[{"hours": "07:00-08:00", "per_hour": 2}])
    room = stations.crane_room(grid_of(yard), yard)
    assert [sum(room[slot(hour) :][:4]) for hour in ("06:00", "07:00", "08:00")] == [4, 2, 4]


def test_a_queue_is_carried_from_slot_to_slot():
    assert stations.queue_lengths([1, None, 1, 2], {0: 3, 2: 1}) == [2, 2, 2, 0]
    room = [0, None, 1]
    assert [stations.take_place(room, 0), stations.take_place(room, 0)] == [2, None]
