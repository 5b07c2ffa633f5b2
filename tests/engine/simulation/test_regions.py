"""Simulated days with several mills."""

import math
from collections import Counter
from datetime import date

import pytest

from haulboard.engine.model.roads import Lane
from haulboard.engine.planning.planner import plan_day
from haulboard.engine.planning.task import Task
from haulboard.engine.simulation.luck import Luck, Weather
from haulboard.engine.simulation.planned import ByTimetable, Hourly
from haulboard.engine.simulation.setting import Setting
from haulboard.engine.simulation.study import RULES, Study, simulate_day
from haulboard.engine.simulation.world import World
from haulboard.engine.yard_file.file import yard_from_document
from tests.regions import monday_only, region_document

PULP, SPRUCE = Lane("West", "Kenora", "pulp"), Lane("East", "yard", "spruce")
STEADY = Weather(spread=0)


@pytest.fixture(autouse=True)
def brief_hindsight(monkeypatch):
    monkeypatch.setattr("haulboard.engine.simulation.hindsight._TRIPS_REPLAYED", 200)


def played(yard, timetable, **crane_stops):
    setting = Setting(Task.whole_day(yard, date(2027, 1, 11)).wood)
    luck = Luck(yard, setting.grid, STEADY, "test")
    luck.closures = {mill: [stop] for mill, stop in crane_stops.items()}
    world = World(setting, luck, ByTimetable(timetable))
    return world.run(), world.journeys


def test_a_backhaul_starts_at_the_mill_and_the_drive_home_is_paid():
    yard = monday_only(cost_per_km=1)
    both, journeys = played(yard, {"T1": ((360, PULP), (360, SPRUCE))})
    assert [(each.left, each.arrived) for each in journeys] == [(360, 450), (465, 555)]
    assert (both.cost, both.km, both.loaded_share) == (160, 160, 87.5)
    one, _ = played(yard, {"T1": ((360, PULP),)})
    assert (one.cost, one.km, one.profit) == (150, 150, 250)


def test_a_stopped_crane_holds_up_its_own_mill_only():
    timetable = {"T1": ((360, PULP),), "T2": ((360, SPRUCE),)}
    _, journeys = played(monday_only(2), timetable, Kenora=(440, 520))
    assert [each.crane_wait for each in journeys] == [70, 0]


@pytest.mark.parametrize(("self_loading", "waits"), [(False, [0, 15]), (True, [0, 0])])
def test_a_self_loader_takes_no_turn(self_loading, waits):
    timetable = {"T1": ((360, PULP),), "T2": ((360, PULP),)}
    _, journeys = played(monday_only(2, self_loading=self_loading), timetable)
    assert [each.loader_wait for each in journeys] == pytest.approx(waits, abs=0.1)


def test_a_second_driver_starts_from_the_trucks_home():
    document = region_document(shift="06:00-18:00")
    document["drivers"] = [
        {"truck": "T1", "name": "Ana", "shift": "06:00-10:00"},
        {"truck": "T1", "name": "Ben", "shift": "10:00-18:00"},
    ]
    _, journeys = played(yard_from_document(document), {"T1": ((360, PULP), (600, SPRUCE))})
    assert [(a.trip.route.origin, a.ends_shift) for a in journeys] == [("yard", True)] * 2


def test_every_rule_plays_a_rough_day_in_a_region():
    day = simulate_day(Study(monday_only(3), Weather(rough=True)), 0)
    assert tuple(day) == RULES
    assert all(each.loads and 0 < each.loaded_share < 100 for each in day.values())
    assert day["hindsight"].net >= day["hourly"].net


@pytest.mark.parametrize("reported", [True, False])
def test_on_a_steady_day_the_board_is_driven_as_planned(reported):
    document = region_document(2)
    document["mills"][0]["reported"] = reported
    day = simulate_day(Study(yard_from_document(document), STEADY, rules=("morning", "hourly")), 0)
    assert day["hourly"].loads == day["morning"].loads > 0
    assert day["hourly"].cost == pytest.approx(day["morning"].cost)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.quick_cases(1)
def test_the_board_assumes_what_nobody_reports_and_ends_with_the_true_loads(seed):
    document = region_document(3)
    document["mills"][0]["reported"] = False
    task = Task.whole_day(yard_from_document(document), date(2027, 1, 11))
    setting = Setting(task.wood)
    luck = Luck(task.yard, setting.grid, Weather(spread=0.3, troubles=True), str(seed))
    luck.downs["T1"] = [(420 + 40 * seed, math.inf)]
    board = Hourly(setting, task, plan_day(task))
    world = World(setting, luck, board)
    world.run()
    day = board.log.day()
    assert day.conflicts == []
    believed = Counter((haul.truck, haul.landing, haul.mill) for haul in day.hauls)
    assert believed == Counter((each.truck, *each.lane[:2]) for each in world.journeys)
    fit = (haul for haul in day.hauls if haul.truck not in luck.downs)
    assert all(haul.arrival_assumed == (haul.mill == "Kenora") for haul in fit)
