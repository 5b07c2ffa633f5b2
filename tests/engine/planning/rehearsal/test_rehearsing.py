import pytest

from haulboard.engine.planning.rehearsal.rehearsing import Rehearsal
from haulboard.engine.planning.tables import tabulate_routes
from tests.engine.paper_days import standing_at, trips, yard_of


def rehearsal(board, now="05:00", log=(), keep=None, **settings):
    settings = {"waiting_cost_per_hour": 60, "spread": 0} | settings
    situation = standing_at(now, yard_of(**settings), log=log).situation
    runs = [situation.run(trip) for trip in trips(*board)]
    return Rehearsal(
        situation,
        tabulate_routes(situation),
        situation.quotas,
        dict.fromkeys(runs, keep) if keep else {},
        8,
    ), runs


def expected(*arguments, **settings):
    played, runs = rehearsal(*arguments, **settings)
    return played.expected(runs)


def test_with_no_spread_a_day_goes_as_it_does_on_paper():
    odds = expected(["06:00 T1 Far", "06:00 T2 Near"], far={"min_loads": 2})
    assert (odds.loads, odds.low, odds.high, odds.net) == (2, 2, 2, 400)
    assert odds.chance_of_minimum == {"Near": 1, "Far": 0}


@pytest.mark.parametrize(
    ("board", "log", "net"),
    [
        # The second truck waits a quarter of an hour at the crane, and then at the loader.
        (["06:00 T1 Far", "07:00 T2 Near"], [], 385),
        (["06:00 T1 Far", "06:00 T2 Far"], [], 585),
        # One truck is on the road, and meets a closed crane for an hour.
        ([], ["04:30 depart T1 Far", "05:00 close yard 07:30"], 240),
    ],
)
def test_a_queue_costs_what_it_lasts(board, log, net):
    assert expected(board, log=log).net == net


def test_a_last_trip_that_hangs_on_a_punctual_truck_is_uncertain():
    board = ["07:45 T1 Far", "10:00 T1 Far"]
    odds = expected(board, trucks=1, spread=0.3, far={"min_loads": 2})
    assert 0.3 < odds.chance_of_minimum["Far"] < 0.9
    assert odds.loads == pytest.approx(1 + odds.chance_of_minimum["Far"], abs=0.06)
    assert odds.low <= 1 < odds.high


def test_trial_changes_clear_a_queue_and_fetch_the_wood_that_pays():
    played, runs = rehearsal(["06:00 T1 Far", "06:00 T2 Far"], near={"max_loads": 0})
    better = played.improved(runs, 600, 10**6)
    assert (len(better.runs), better.worth) == (4, 1200)


def test_a_change_that_gains_less_than_its_price_is_not_made():
    landings = {"near": {"max_loads": 0}, "far": {"max_loads": 2}}
    for price, stays in (5, False), (20, True):
        played, runs = rehearsal(["06:00 T1 Far", "06:00 T2 Far"], keep=price, **landings)
        assert (played.improved(runs, 300, 10**6).runs == runs) is stays
