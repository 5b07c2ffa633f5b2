import math
import statistics
from datetime import date

import pytest

from haulboard.desk.files import load_yard
from haulboard.engine.model.roads import Lane
from haulboard.engine.planning.task import Task
from haulboard.engine.simulation.luck import Luck, Weather
from haulboard.engine.simulation.planned import ByTimetable
from haulboard.engine.simulation.setting import Setting
from haulboard.engine.simulation.study import RULES, Study, estimate, simulate_day
from haulboard.engine.simulation.world import World
from tests.office import EXAMPLES, small_yard


def setting_and_luck(yard, weather):
    setting = Setting(Task.whole_day(yard, date(2027, 1, 11)).wood)
    return setting, Luck(yard, setting.grid, weather, "test")


def test_queues_on_a_day_that_can_be_checked_on_paper():
    yard = small_yard()
    near, far = Lane("L4 Cedar"), Lane("L2")
    # T2 waits 15 minutes behind T1 at the loader. T3 reaches the gate 5 minutes after T1, waits
    # 10, and so keeps T2 waiting 15 more.
    timetable = {"T1": ((480, near),), "T2": ((480, near),), "T3": ((395, far),)}
    outcome = World(*setting_and_luck(yard, Weather(spread=0)), ByTimetable(timetable)).run()
    assert (outcome.loads, outcome.profit, outcome.overtime_hours) == (3, 1050, 0)
    assert (outcome.loader_wait * 3, outcome.crane_wait * 3) == pytest.approx((15, 25))
    assert outcome.net == pytest.approx(1050 - 40)


def test_legs_average_the_yard_files_times():
    _, luck = setting_and_luck(small_yard(), Weather(spread=0.3))
    legs = [luck.factors("T1", trip)[0] for trip in range(4000)]
    assert statistics.fmean(legs) == pytest.approx(1, abs=0.02)


def test_a_rough_day_closes_a_landing_breaks_a_tenth_and_stops_the_crane():
    _, luck = setting_and_luck(load_yard(EXAMPLES / "usual.toml"), Weather(rough=True))
    assert luck.closures.pop("yard") == [(660, 750)]
    assert list(luck.closures.values()) == [[(480, math.inf)]]
    assert len(luck.downs) == 3
    assert min(start for ((start, _),) in luck.downs.values()) >= 540


def test_every_rule_meets_the_same_day_and_hindsight_is_never_behind():
    study = Study(small_yard(waiting_cost_per_hour=60), Weather(rough=True), seed=4)
    day = simulate_day(study, 0)
    assert tuple(day) == RULES
    assert day["hindsight"].net >= day["hourly"].net
    alone = Study(study.yard, study.weather, 4, rules=("hourly",))
    assert simulate_day(alone, 0)["hourly"] == day["hourly"]
    assert simulate_day(alone, 1)["hourly"] != day["hourly"]


def test_with_no_spread_the_board_is_driven_as_planned():
    day = simulate_day(Study(small_yard(), Weather(spread=0), rules=("morning", "hourly")), 0)
    assert day["hourly"].loads == day["morning"].loads == 15
    assert day["hourly"].changes == 0


@pytest.mark.slow
def test_planning_shortens_the_queue_on_a_busy_yard():
    study = Study(load_yard(EXAMPLES / "usual-live.toml"), rules=("free-for-all", "hourly"))
    day = simulate_day(study, 0)
    assert day["hourly"].crane_wait < 0.7 * day["free-for-all"].crane_wait
    assert day["hourly"].net > day["free-for-all"].net


def test_the_interval_is_students():
    found = estimate([1, 2, 3])
    assert (found.mean, found.high) == pytest.approx((2, 2 + 4.3027 / 3**0.5), abs=1e-3)
    assert estimate([5]).low is None


def test_troubles_come_at_their_stated_chances_and_leave_the_trips_as_they_were():
    yard = load_yard(EXAMPLES / "usual.toml")
    setting, _ = setting_and_luck(yard, Weather())
    days = [Luck(yard, setting.grid, Weather(troubles=True), str(seed)) for seed in range(400)]
    stops = [ends - begins for day in days for begins, ends in day.closures.pop("yard", ())]
    assert len(stops) / 400 == pytest.approx(0.6, abs=0.06)
    assert 20 <= min(stops) < 25 and 115 < max(stops) <= 120
    assert sum(len(day.closures) for day in days) / 400 == pytest.approx(0.6, abs=0.06)
    assert sum(len(day.downs) for day in days) / 400 / 30 == pytest.approx(0.07, abs=0.01)
    plain = Luck(yard, setting.grid, Weather(), "7")
    assert plain.factors("T1", 1) == days[7].factors("T1", 1)
