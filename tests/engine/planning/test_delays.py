import math
import random
from datetime import timedelta

import numpy as np
import pytest
from scipy.stats import norm

from haulboard.desk.files import load_yard
from haulboard.engine.board.spread import trips_are_straying
from haulboard.engine.board.standing import stand
from haulboard.engine.planning.bell import chances, overrun
from haulboard.engine.planning.lanes import change_prices
from haulboard.engine.planning.tastes import Tastes
from haulboard.engine.yard.file import yard_from_document
from tests.feasible import assert_feasible
from tests.office import EXAMPLES, small_document, small_yard


def standing(office):
    now = office.desk.snapshot()
    return stand(now.yard, now.day, now.now, now.revision)


def test_the_curve_is_close_to_the_normal_one():
    edges = np.arange(0.0, 201, 10)
    assert np.cumsum(chances(edges, 100, 15)) == pytest.approx(
        norm.cdf(edges[1:], 100, 15), abs=0.01
    )


def test_a_truck_that_is_days_overdue_is_still_expected():
    shares = chances(np.arange(0.0, 300, 15), -5000, 2)
    assert shares.sum() == pytest.approx(1)
    assert shares[0] == pytest.approx(1, abs=1e-4)


def test_overrun_is_the_whole_lateness_when_late_and_nothing_when_early():
    late, just_in_time, early = overrun([-200, 0, 200], 10)
    assert (late, early) == pytest.approx((200, 0), abs=1e-6)
    assert just_in_time == pytest.approx(10 / math.sqrt(2 * math.pi), rel=0.03)


def test_departures_to_one_loader_are_spread_where_the_day_has_room(open_office):
    document = small_document(waiting_cost_per_hour=60)
    document["landings"] = [document["landings"][1] | {"max_loads": 2, "hours": ["06:30-09:00"]}]
    first, second = open_office(yard_from_document(document)).trips()
    # The loader could take them 15 minutes apart.
    assert (second.depart - first.depart).total_seconds() >= 30 * 60


@pytest.mark.parametrize(
    ("reports", "settings"),
    [
        (["close yard"], {"overnight": True}),
        (["close yard +90"], {}),
        (["pin 12 L2 10:00", "pin 1 L2 10:00"], {"turnaround_minutes": 0}),
        (["down 1", "down 2", "down 3"], {}),
        (["eta 3 +600"], {"waiting_cost_per_hour": 0}),
        (["close L1", "close L2", "close L4"], {}),
    ],
)
def test_a_priced_board_stays_feasible_and_still(open_office, reports, settings):
    office = open_office(small_yard(**{"waiting_cost_per_hour": 60} | settings))
    office.radio("depart 3 L1")
    office.at("06:10")
    for line in reports:
        office.radio(line)
    for time in ("06:15", "16:50"):
        assert_feasible(office.at(time).desk.snapshot(), office.replan().plan.trips)
        assert office.replan().departures_changed == 0


def test_a_crane_stop_lifts_the_freeze_on_the_next_departures(open_office):
    office, tastes = open_office(small_yard(waiting_cost_per_hour=60)), Tastes()
    office.now = office.trips()[0].depart

    def dearest_change():
        return max(change_prices(standing(office), tastes).values())

    assert dearest_change() == tastes.frozen_price
    office.radio("close yard +20")
    assert dearest_change() < tastes.frozen_price


@pytest.mark.parametrize(
    ("waiting_cost", "reports", "set_back"),
    [
        (60, ["depart 3 L1"], False),
        (60, ["depart 3 L1", "down 2"], False),
        (60, ["depart 3 L1", "close L2"], True),
        (60, ["depart 3 L1", "close yard +20"], True),
        (60, ["depart 3 L1", "close L2", "open L2"], True),
        (60, ["close L2"], False),
        (60, ["close L2", "depart 3 L1"], False),
        (None, ["depart 3 L1", "close L2"], False),
    ],
)
def test_only_a_closure_in_mid_work_sets_a_priced_day_back(
    open_office, waiting_cost, reports, set_back
):
    settings = {"waiting_cost_per_hour": waiting_cost} if waiting_cost else {}
    office = open_office(small_yard(**settings))
    for line in reports:
        office.now += timedelta(minutes=5)
        office.radio(line)
    assert standing(office).situation.set_back is set_back


def test_a_closure_does_not_set_the_next_day_back(open_office):
    office = open_office(small_yard(waiting_cost_per_hour=60))
    office.radio("depart 3 L1")
    office.at("06:10").radio("close L2")
    office.at("07:00").radio("arrive 3")
    office.now += timedelta(days=1)
    office.radio("depart 3 L1")
    assert not standing(office).situation.set_back


def test_a_priced_morning_nets_no_less_than_strict_and_survives_its_first_replans(open_office):
    yard = load_yard(EXAMPLES / "usual-live.toml")
    office = open_office(yard, "2027-01-11T03:00")
    assert office.desk.snapshot().revision.plan.net >= 29536
    assert len(office.trips()) > 106, "it is not the strict plan"
    assert sum(each.departures_changed for each in office.follow_the_board("06:00")) <= 2


@pytest.mark.parametrize(
    ("delays", "straying"),
    [
        ([0, 1, -2, 3], False),
        ([40, 40], False),
        ([20, -20, 20, 0], True),
        ([20, -20, 20] + [0] * 7, False),
    ],
)
def test_a_day_is_unsteady_once_three_trips_and_a_third_have_strayed(office, delays, straying):
    for number, delay in enumerate(delays):
        truck = office.desk.yard.truck_names[number % 4]
        left = office.time("05:00") + timedelta(minutes=number * 45)
        landing = office.desk.yard.landings[0]
        back = left + timedelta(minutes=landing.round_trip_minutes + delay)
        office.now = left
        office.radio(f"depart {truck} {landing.name}")
        office.now = back
        office.radio(f"arrive {truck}")
    now = office.desk.snapshot()
    assert trips_are_straying(now.yard, now.day) is straying


@pytest.mark.parametrize("seed", range(3))
def test_a_strict_board_stays_strict_and_still_on_an_unsteady_day(office, seed):
    chance, unsteady = random.Random(seed), []
    for revision in office.follow_the_board("15:00", lambda trip: chance.choice([-25, 20, 35])):
        unsteady.append(standing(office).situation.unsteady)
        assert_feasible(office.desk.snapshot(), revision.plan.trips)
        assert office.replan().departures_changed == 0
    assert (unsteady[0], unsteady[-1]) == (False, True)
