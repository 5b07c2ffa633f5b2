from datetime import date

import pytest

from haulboard.engine.model.roads import Route
from haulboard.engine.rules.routes import cost_home, cost_of, has_roads, legs_of
from tests.duty_yards import paper_yard
from tests.regions import monday_only

DAY = date(2027, 1, 11)


def test_a_trip_from_home_takes_the_direct_road_or_passes_the_yard():
    yard = paper_yard()
    assert legs_of(yard, Route("yard", "Far")) == (100, 20, 100, 15, 0)
    assert legs_of(yard, Route("Farm", "Far"), "Farm") == (70, 20, 100, 15, 30)
    assert legs_of(yard, Route("Farm", "Near"), "Farm") == (80, 20, 50, 15, 30)


def test_a_trip_from_home_costs_what_the_landings_always_does():
    yard = paper_yard(cost_factor=1.5)
    assert cost_of(yard, yard.trucks[0], Route("Farm", "Far"), DAY) == 150


def test_a_trip_to_another_mill_costs_by_its_minutes_or_by_the_trucks_rates():
    yard, route = monday_only(), Route("yard", "West", "Kenora")
    assert legs_of(yard, route, "yard") == (15, 15, 60, 15, 60)
    assert cost_of(yard, yard.trucks[0], route, DAY) == pytest.approx(100 * 90 / 45)
    yard = monday_only(cost_per_hour=60, cost_per_km=1)
    assert cost_of(yard, yard.trucks[0], route, DAY) == 105 + 80
    assert cost_home(yard, yard.trucks[0], "Kenora") == 60 + 70


def test_nobody_drives_where_there_is_no_road():
    route = Route("yard", "West", "Kenora")
    assert has_roads(monday_only(), route, "yard")
    assert not has_roads(monday_only(), route, "Nowhere")
