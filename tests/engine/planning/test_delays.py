import math

import numpy as np
import pytest
from scipy.stats import norm

from haulboard.engine.planning.bell import chances, overrun
from haulboard.engine.planning.lanes import change_prices
from haulboard.engine.planning.standing import stand
from haulboard.engine.planning.tastes import Tastes
from haulboard.engine.yard_file import yard_from_document
from tests.feasible import assert_feasible
from tests.office import small_document, small_yard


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
        now = office.desk.snapshot()
        standing = stand(now.yard, now.day, now.now, now.revision)
        return max(change_prices(standing, tastes).values())

    assert dearest_change() == tastes.frozen_price
    office.radio("close yard +20")
    assert dearest_change() < tastes.frozen_price
