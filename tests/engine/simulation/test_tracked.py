"""Simulated trackers, the made-up map, and how their reports are judged."""

import json
import math
from dataclasses import replace
from datetime import date
from itertools import combinations

import pytest

from benchmarks.region_yards import region
from haulboard.desk.files import yard_as_toml
from haulboard.engine.day.hauls import Haul
from haulboard.engine.day.reports import Event
from haulboard.engine.model.roads import Lane
from haulboard.engine.parameters import TRACKING
from haulboard.engine.planning.task import Task
from haulboard.engine.simulation.detection import Detection, detection_of
from haulboard.engine.simulation.luck import Luck, Weather
from haulboard.engine.simulation.made_up_map import is_on_the_map, with_made_up_map
from haulboard.engine.simulation.planned import ByTimetable
from haulboard.engine.simulation.setting import Setting
from haulboard.engine.simulation.spots import Spot, on_the_road
from haulboard.engine.simulation.study import Study, simulate_day
from haulboard.engine.simulation.trackers import Reception, Trackers
from haulboard.engine.simulation.world import World
from haulboard.engine.tracking.fences import Fences
from haulboard.engine.tracking.fixes import metres
from haulboard.engine.yard_file.file import yard_from_document
from tests.office import small_document, small_yard
from tests.tracks import mapped_region, mapped_yard

PERFECT = Reception(0, 0, 0, 0, dark_share=0, dropouts_an_hour=0)


def one_trip(reception=PERFECT):
    """T1 leaves at 08:00, loads at L1 from 08:57 to 09:12, and is back at 09:54."""
    yard = mapped_yard()
    setting = Setting(Task.whole_day(yard, date(2027, 1, 11)).wood)
    luck = Luck(yard, setting.grid, Weather(spread=0), "test")
    world = World(setting, luck, ByTimetable({"T1": ((480, Lane("L1")),)}))
    world.run()
    trackers = Trackers(setting, Fences(yard), "test", reception)
    trackers.journeys = world.journeys
    return trackers


def test_a_track_follows_the_true_trip_and_only_the_shift():
    trackers = one_trip()
    grid, fences = trackers.setting.grid, trackers.fences
    fixes = {grid.minute(fix.at): fix for fix in trackers.fixes_until(1439)["T1"]}
    assert list(fixes) == list(range(300, 1021))
    at_the_landing = [a for a in fixes if metres(fixes[a], fences.landings["L1"]) < 1]
    away = [a for a in fixes if metres(fixes[a], fences.bases["yard"]) > 1]
    assert (at_the_landing[0], at_the_landing[-1], away[0], away[-1]) == (537, 552, 481, 593)


@pytest.mark.parametrize("lost", [0, 1])
def test_fixes_from_a_landing_with_no_coverage_come_late_or_never(lost):
    trackers = one_trip(PERFECT._replace(dark_share=1, lost_share=lost))
    minute = trackers.setting.grid.minute
    assert minute(trackers.fixes_until(552)["T1"][-1].at) < 537
    later = [minute(fix.at) for fix in trackers.fixes_until(594)["T1"]]
    assert (545 in later, later[-1]) == (not lost, 594)


def test_a_road_across_180_degrees_goes_the_short_way():
    start, end = Spot(-17, 179.9), Spot(-17, -179.9)
    assert all(metres(on_the_road(start, end, a, 30), end) < 22_000 for a in range(31))


def test_each_kind_of_miss_is_counted():
    trackers = one_trip()
    grid = trackers.setting.grid

    def judged(*trips, made=None):
        hauls = []
        for left, landing, came in trips:
            at = grid.moment(left)
            hauls.append(Haul("T1", landing, at, at, 0, at, (at, 0), arrived=grid.moment(came)))
        return detection_of(grid, trackers.journeys, hauls, made or {})

    made = {("T1", Event.DEPART): [(480, 482)], ("T1", Event.ARRIVE): [(594, 610)]}
    assert judged((483, "L1", 594), made=made) == Detection(1, 1, 1, heard_at_once=1)
    assert judged((484, "L2", 590)) == Detection(1, misplaced=1)
    assert judged() == Detection(1, missed=1)
    assert judged((480, "L1", 594), (600, "L1", 620)) == Detection(1, 1, 1, invented=1)


def test_made_up_landings_lie_as_far_off_as_their_roads_say_and_apart():
    document = small_document()
    document["landings"] += [document["landings"][0] | {"name": f"N{a}"} for a in range(20)]
    plain = yard_from_document(document)
    yard = with_made_up_map(plain)
    assert (is_on_the_map(plain), is_on_the_map(yard)) == (False, True)
    for each in yard.landings:
        one_way = (each.round_trip_minutes - 15) / 2
        assert metres(yard, each) == pytest.approx(one_way * TRACKING.usual_speed, rel=0.01)
    assert min(metres(*pair) for pair in combinations(yard.landings, 2)) > 2_000


def test_a_made_up_region_keeps_the_lengths_of_its_roads():
    yard = with_made_up_map(yard_from_document(region("tiny")))
    errors = [
        math.log(metres(landing, mill) / TRACKING.usual_speed / leg.minutes)
        for landing in yard.landings
        for mill in yard.mills
        if (leg := yard.roads.to_mill(landing.name, mill.name)).is_known
    ]
    assert max(map(abs, errors)) < 0.3


def test_a_map_with_a_place_missing_is_no_map():
    yard = mapped_region(farm=(0, -20))
    assert is_on_the_map(yard)
    assert not is_on_the_map(replace(yard, homes=(replace(yard.homes[0], lat=None, lon=None),)))


def test_trackers_alone_run_a_day_from_home_and_past_a_mill_that_does_not_report():
    study = Study(mapped_region(reported=False, farm=(0, -20)), rules=("tracked",))
    day = simulate_day(study, 0)["tracked"]
    found = day.detection
    assert found.loads == day.loads > 1
    assert (found.found, found.missed, found.invented) == (2 * found.loads, 0, 0)


def test_simulate_tracked_tells_what_was_found_and_gained(haulboard, tmp_path, monkeypatch):
    days = {}

    def played_once(play, jobs, progress):
        return [days.get(a) or days.setdefault(a, play(*a)) for a in jobs]

    monkeypatch.setattr("haulboard.desk.planning.simulating.on_every_core", played_once)
    monkeypatch.setattr("haulboard.engine.simulation.hindsight._TRIPS_REPLAYED", 500)
    document = small_document()
    document["trucks"] = [{"names": ["T1", "T2"], "shift": "06:00-11:00"}]
    (path := tmp_path / "yard.toml").write_text(yard_as_toml(yard_from_document(document)))
    code, text, _ = haulboard("simulate", path, "--tracked", "--days", 2)
    assert code == 0
    assert max(map(len, text.splitlines())) < 80
    text = " ".join(text.split())
    assert "all positions are made up" in text
    assert "Trackers in place of that typing gain nothing" in text
    result = json.loads(haulboard("simulate", path, "--tracked", "--days", 2, "--json")[1])
    rules, found = result["rules"], result["tracking"]
    assert found["loads"] == 2 * rules["tracked"]["loads"]["mean"] > 0
    assert f"Loads: {found['loads']} hauled, 0 missed, 0 invented" in text
    for rule in "tracked", "tracked+typed":
        gain = rules[rule]["net"]["mean"] - rules["hourly"]["net"]["mean"]
        assert found["gains"][rule]["net"]["mean"] == pytest.approx(gain, abs=0.01)


@pytest.mark.parametrize("other", [["--week"], ["--trucks", "3-4"]])
def test_trackers_are_tried_on_single_days_only(haulboard, tmp_path, other):
    (path := tmp_path / "yard.toml").write_text(yard_as_toml(small_yard()))
    code, _, errors = haulboard("simulate", path, "--tracked", *other)
    assert code and "--tracked plays single days" in errors


def test_a_truck_stops_at_the_crane_even_with_no_turnaround():
    yard = mapped_yard(turnaround_minutes=0)
    setting = Setting(Task.whole_day(yard, date(2027, 1, 11)).wood)
    timetable = {"T1": ((480, Lane("L1")), (480, Lane("L4 Cedar")))}
    world = World(setting, Luck(yard, setting.grid, Weather(0), "test"), ByTimetable(timetable))
    world.run()
    trackers = Trackers(setting, Fences(yard), "test", PERFECT)
    trackers.journeys = world.journeys
    fixes = trackers.fixes_until(600)["T1"][200:]
    assert [setting.grid.minute(a.at) for a in fixes if metres(a, yard) < 1] == [594, 595, 596, 597]
    assert [each.left for each in trackers.as_driven()] == [480, 597]
