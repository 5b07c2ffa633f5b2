import numpy as np
import pytest

from haulboard.engine.board.situation import Run
from haulboard.engine.planning.network.assignment import as_choices, in_turn, name_trucks
from haulboard.engine.planning.network.fleet import FleetNetwork
from haulboard.engine.planning.network.program import Goal
from haulboard.engine.planning.solving.relaxation import Relaxation
from haulboard.engine.yard_file.file import yard_from_document
from tests.engine.paper_days import document, slot, standing_at, yard_of


def network_of(yard, log=()):
    return FleetNetwork(standing_at("05:00", yard, log=log).situation)


def most_profit(network):
    relaxation, loss = Relaxation(network.program), network.program.costs[Goal.LOSS]
    relaxation.minimise(loss)
    return -loss @ relaxation.solve()


def test_there_is_an_arc_for_each_trip_that_fits_a_shift_and_an_open_landing():
    _, routes, slots, _ = network_of(yard_of(), ["04:00 close Near"]).trips.T
    assert set(routes) == {1}
    assert slots.tolist() == list(range(slot("06:00"), slot("10:15")))


def test_one_truck_has_time_for_two_far_trips_and_a_near_one():
    assert most_profit(network_of(yard_of(1))) == pytest.approx(700)


def test_the_relaxation_cannot_fill_a_landings_tonnes_with_parts_of_loads():
    paper = document(near={"max_loads": 0}, far={"max_tonnes": 55})
    paper["trucks"] = [
        {"names": ["T1"], "payload_tonnes": 25, "cost_factor": 3},
        {"names": ["T2"], "payload_tonnes": 35},
    ]
    assert most_profit(network_of(yard_from_document(paper))) == pytest.approx(300)


def test_trips_go_into_the_network_and_come_back_with_their_trucks():
    network = network_of(yard_of())
    runs = [Run(slot("06:00"), "T1", "Far"), Run(slot("06:30"), "T2", "Near")]
    assert np.count_nonzero(chosen := as_choices(network, runs)) == 2
    assert name_trucks(network, chosen) == runs


def test_a_truck_that_has_not_worked_is_called_on_last():
    departures = [(slot(face), 0, "Near") for face in ("06:00", "06:30", "08:00")]
    runs = in_turn(network_of(yard_of(3)).situation, departures)
    assert [run.truck for run in runs] == ["T1", "T2", "T1"]
