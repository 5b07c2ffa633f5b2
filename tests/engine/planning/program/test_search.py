import numpy as np
import pytest

from haulboard.engine.board.situation import Run
from haulboard.engine.model.roads import Lane
from haulboard.engine.planning.columns.flow import in_turn
from haulboard.engine.planning.day_program import Program
from haulboard.engine.planning.greedy import fill
from haulboard.engine.planning.parameters import PRICING, SEARCH
from haulboard.engine.planning.program.layout import Block, Goal, Runs
from haulboard.engine.planning.program.proof import Proof
from haulboard.engine.planning.program.search import Search, weights_for
from haulboard.engine.planning.tables import tabulate_routes
from haulboard.engine.planning.task import Task
from haulboard.engine.yard_file.file import yard_from_document
from tests.duty_yards import MONDAY
from tests.engine.paper_days import document, slot, standing_at, yard_of
from tests.random_yards import random_document


def program_of(yard, keep=(), log=()):
    situation = standing_at("05:00", yard, log=log).situation
    return Program(situation, tabulate_routes(situation), dict(keep))


def searched(program, *, prices_upset=False):
    search = Search(program.master, prices_upset=prices_upset)
    search.run(SEARCH.new_board)
    return search


def relaxed(program):
    program.master.weigh(weights_for(program.master, upset=0))
    point = program.master.improve()
    return point.cost, -program.master.block.costs[Goal.LOSS] @ point.values


def test_a_column_is_in_each_row_that_covers_one_of_its_cells():
    runs = Runs(np.array([1, 2, 1, 5]), np.array([3, 3, 6, 6]))
    entries = runs.entries(Block.of(np.zeros((len(Goal), 2)), ([0, 1], [2, 5], [7, 9])))
    found = set(zip(*(each.tolist() for each in entries), strict=True))
    assert found == {(0, 0, 7), (1, 0, 7), (2, 0, 7), (2, 1, 9), (3, 1, 9)}


def test_there_is_a_column_for_each_trip_that_fits_a_shift_and_an_open_landing():
    trips = [each.trips[0] for each in program_of(yard_of(), log=["04:00 close Near"]).master.index]
    assert {trip.lane for trip in trips} == {1}
    assert [trip.slot for trip in trips] == list(range(slot("06:00"), slot("10:15")))


def test_the_relaxation_cannot_fill_a_landings_tonnes_with_parts_of_loads():
    paper = document(near={"max_loads": 0}, far={"max_tonnes": 55})
    paper["trucks"] = [
        {"names": ["T1"], "payload_tonnes": 25, "cost_factor": 3},
        {"names": ["T2"], "payload_tonnes": 35},
    ]
    assert relaxed(program_of(yard_from_document(paper)))[1] == pytest.approx(300)


@pytest.mark.parametrize("seed", range(8))
def test_columns_found_by_their_prices_are_as_good_as_all_of_them(seed, monkeypatch):
    situation = (
        Task.whole_day(yard_from_document(random_document(seed)), MONDAY).standing().situation
    )
    with_all, _ = relaxed(Program(situation, routes := tabulate_routes(situation), {}))
    monkeypatch.setitem(vars(PRICING), "trips_at_once", 0)
    assert relaxed(Program(situation, routes, {}))[0] == pytest.approx(with_all, abs=1e-2)


def test_trips_go_into_the_program_and_come_back_with_their_trucks():
    program = program_of(yard_of())
    runs = [Run(slot("06:00"), "T1", "Far"), Run(slot("06:30"), "T2", "Near")]
    search = Search(program.master, prices_upset=False)
    search.start_from(program.counts_of(runs))
    assert (program.runs_of(search.best), search.best.goals[Goal.LOSS]) == (runs, -400)


def test_a_truck_that_has_not_worked_is_called_on_last():
    departures = [(slot(face), 0, Lane("Near")) for face in ("06:00", "06:30", "08:00")]
    runs = in_turn(standing_at("05:00", yard_of(3)).situation, departures)
    assert [run.truck for run in runs] == ["T1", "T2", "T1"]


def test_a_minimum_comes_before_profit_and_is_proven():
    search = searched(program_of(yard_of(1, near={"min_loads": 3})))
    assert search.best.goals[[Goal.SHORTFALL, Goal.LOSS, Goal.TRUCKS]].tolist() == [0, -600, 1]
    proof = Proof(search, lambda: 0, may_branch=True)
    proof.run()
    assert (proof.proven, proof.least_loss) == (True, pytest.approx(-600))


def test_a_departure_is_kept_while_its_price_is_more_than_moving_it_gains():
    awkward = Run(slot("08:00"), "T1", "Far")
    for price, is_kept in (50, False), (500, True):
        program = program_of(yard_of(1), {awkward: price})
        assert (awkward in program.runs_of(searched(program, prices_upset=True).best)) is is_kept


def test_the_rough_plan_takes_the_best_trip_that_fits_until_time_is_up():
    situation = standing_at("05:00", yard_of(1)).situation
    assert [run.landing for run in fill(situation, [], lambda: True)] == ["Far", "Far", "Near"]
    assert fill(situation, [], lambda: False) == []
