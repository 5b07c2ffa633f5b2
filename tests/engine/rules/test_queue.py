from math import inf

from haulboard.engine.model.grid import Grid
from haulboard.engine.rules.queue import queue_at
from tests.duty_yards import monday
from tests.engine.paper_days import yard_of


def grid_of(yard):
    return Grid.over(yard, monday(yard).today)


def test_trucks_are_served_in_turn_and_not_before_the_crane_opens():
    crane = queue_at(grid_of(yard := yard_of()), yard.stations[0])
    assert [crane.serve(minute) for minute in (300, 365, 365, 500)] == [360, 375, 390, 500]


def test_a_closure_holds_the_queue_and_one_with_no_end_holds_it_for_good():
    grid = grid_of(yard := yard_of())
    crane = queue_at(grid, yard.stations[0], [(400, 460), (600, inf)])
    assert [crane.serve(minute) for minute in (410, 420, 610)] == [460, 475, inf]


def test_a_station_stays_on_for_trucks_that_are_on_their_way():
    crane = queue_at(grid_of(yard := yard_of()), yard.stations[0])
    assert crane.serve(19 * 60) == 19 * 60
