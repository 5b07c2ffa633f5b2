"""Whatever a region mixes, its boards keep the independent checker's rules."""

import random
from dataclasses import replace
from datetime import timedelta

import pytest

from haulboard.desk.board.as_json import plan_json
from haulboard.engine.board.standing import Published
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.day.so_far import followed_on
from haulboard.engine.planning.planner import plan_day
from haulboard.engine.planning.task import Task
from haulboard.engine.stock.foreseeing import next_ledger, played_out
from haulboard.engine.stock.ledger import first_ledger
from haulboard.engine.yard_file.file import yard_from_document
from tests.duty_yards import MONDAY
from tests.random_regions import random_region
from tests.region_checker import RegionChecker

SEEDS = range(3)


def live(yard, day=MONDAY, **facts):
    return replace(Task.whole_day(yard, day), standalone=False, explain=False, **facts)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.quick_cases(1)
def test_each_mornings_board_breaks_no_rule(seed):
    document = random_region(seed)
    yard, checker = yard_from_document(document), RegionChecker(document)
    ledger, published = first_ledger(yard, MONDAY), None
    for day in (MONDAY + timedelta(ahead) for ahead in range(2)):
        task = live(yard, day, ledger=ledger, published=published)
        plan = plan_day(task)
        checker.check_day(day, plan_json(yard, plan))
        ledger = next_ledger(yard, played_out(yard, task.day, task.now, list(plan.trips)), ledger)
        published = Published(plan, task.now, 0)
    assert checker.faults == []
    assert checker.totals.loads


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.quick_cases(1)
def test_a_board_that_loses_trips_is_mended_and_planned_again_within_the_rules(seed):
    document, chance = random_region(seed), random.Random(seed)
    morning = live(yard := yard_from_document(document))
    plan = plan_day(morning)
    lost, stopped = chance.choice(plan.trips).landing, chance.choice(plan.trips)
    troubles = [
        Report(Event.CLOSE, morning.now, place=lost, order=1),
        Report(Event.CLOSE, morning.now, place=stopped.mill, time=stopped.arrive, order=2),
    ]
    day = followed_on(yard, morning.day, troubles)
    task = replace(morning, day=day, published=Published(plan, morning.now, 0))
    mended = task.plan_of(standing := task.standing(), standing.runs)
    for board in mended, plan_day(task):
        checker = RegionChecker(document)
        checker.check_day(MONDAY, plan_json(yard, board))
        assert checker.faults == []
        assert lost not in {trip.landing for trip in board.trips}
