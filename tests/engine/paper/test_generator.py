import pytest

from haulboard.engine.paper.dimacs import read_dimacs, write_dimacs
from haulboard.engine.paper.generator import PaperNetwork
from haulboard.engine.paper.out_of_kilter import solve
from tests.engine.paper.small_yards import example, yard_and_day


def exported(document):
    paper = PaperNetwork(*yard_and_day(document))
    return paper, read_dimacs(write_dimacs(paper.network(), paper.legend()).encode())


@pytest.mark.parametrize(
    ("name", "nodes", "arcs", "cost"),
    [("shen-1", 102, 176, -1060), ("shen-2", 152, 276, -4596), ("shen-3", 277, 526, -967)],
)
def test_the_papers_networks(name, nodes, arcs, cost):
    _, network = exported(example(name))
    assert (network.nodes, len(network.arcs), solve(network).cost) == (nodes, arcs, cost)


def test_money_is_scaled_to_whole_numbers():
    document = example("shen-3")
    document["yard"]["revenue_per_load"] = 60.25
    paper, network = exported(document)
    assert "Money is multiplied by 100, to make it whole." in paper.legend()
    assert solve(network).cost == -96_700 - 39 * 25


def test_impossible_minimums_overflow():
    document = example("shen-3")
    document["yard"]["unloading"] = [{"hours": "00:00-01:00", "per_hour": 4, "min_per_hour": 3}]
    _, network = exported(document)
    loads_left, arrivals_missed = 29, 3
    assert solve(network).cost == (3 * loads_left + arrivals_missed) * 9999
