from haulboard.engine.board.situation import Run
from haulboard.engine.planning.network.assignment import name_trucks
from haulboard.engine.planning.network.fleet import FleetNetwork
from haulboard.engine.planning.network.program import Goal
from haulboard.engine.planning.solving.greedy import fill
from haulboard.engine.planning.solving.proof import Proof
from haulboard.engine.planning.solving.search import Search
from tests.engine.paper_days import slot, standing_at, yard_of


def searched(yard, keep=None):
    network = FleetNetwork(standing_at("05:00", yard).situation, keep)
    search = Search(network, lambda _: None, prices_changes=bool(keep))
    search.run(1)
    return search


def test_a_minimum_comes_before_profit_and_is_proven():
    search = searched(yard_of(1, near={"min_loads": 3}))
    assert search.best.goals[[Goal.SHORTFALL, Goal.LOSS, Goal.TRUCKS]].tolist() == [0, -600, 1]
    proof = Proof(search, may_branch=True)
    proof.run(lambda: None)
    assert (proof.proven, proof.least_loss) == (True, -600)


def test_a_departure_is_kept_while_its_price_is_more_than_moving_it_gains():
    awkward = Run(slot("08:00"), "T1", "Far")
    for price, is_kept in (50, False), (500, True):
        search = searched(yard_of(1), {awkward: price})
        assert (awkward in name_trucks(search.network, search.best.values)) is is_kept


def test_the_rough_plan_takes_the_best_trip_that_fits_until_time_is_up():
    situation = standing_at("05:00", yard_of(1)).situation
    assert [run.landing for run in fill(situation, [], lambda: True)] == ["Far", "Far", "Near"]
    assert fill(situation, [], lambda: False) == []
