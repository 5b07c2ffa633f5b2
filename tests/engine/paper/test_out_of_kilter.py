import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog

from haulboard.engine.paper.flows import Arc, Cut, Network, Optimum
from haulboard.engine.paper.out_of_kilter import Circulation, solve
from haulboard.engine.refusal import Refusal


def random_network(seed):
    """Small, with self-loops, parallel arcs, supplies, and bounds and costs of either sign."""
    chance = random.Random(seed)
    nodes = chance.randint(1, 12)
    arcs = []
    for _ in range(chance.randint(1, 5 * nodes)):
        lower = chance.choice([0, 0, 0, chance.randint(-4, 6)])
        cost = Fraction(chance.randint(-20, 20), 10 if seed % 3 == 0 else 1)
        ends = chance.randrange(nodes), chance.randrange(nodes)
        arcs.append(Arc(*ends, lower, lower + chance.randint(0, 12), cost))
    supplies = Counter()
    for _ in range(chance.randint(0, 3)):
        amount = chance.randint(1, 5)
        supplies[chance.randrange(nodes)] += amount
        supplies[chance.randrange(nodes)] -= amount
    return Network(nodes, tuple(arcs), supplies)


def least_cost_by_highs(network):
    incidence = np.zeros((network.nodes, len(network.arcs)))
    for column, arc in enumerate(network.arcs):
        incidence[arc.tail, column] += 1
        incidence[arc.head, column] -= 1
    result = linprog(
        [float(arc.cost) for arc in network.arcs],
        A_eq=incidence,
        b_eq=[network.supplies.get(node, 0) for node in range(network.nodes)],
        bounds=[(arc.lower, arc.upper) for arc in network.arcs],
        method="highs",
    )
    assert result.status in (0, 2)
    return result.fun if result.status == 0 else None


def assert_proves_itself(network, optimum):
    unsent = Counter(network.supplies)
    for arc, flow in zip(network.arcs, optimum.flows, strict=True):
        reduced = arc.cost + optimum.potentials[arc.tail] - optimum.potentials[arc.head]
        assert arc.lower <= flow <= arc.upper
        assert reduced == 0 or flow == (arc.lower if reduced > 0 else arc.upper)
        unsent[arc.tail] -= flow
        unsent[arc.head] += flow
    assert not any(unsent.values())


@pytest.mark.parametrize("patience", [1000, 0], ids=["plain", "scaled costs"])
@pytest.mark.quick_cases(1)
def test_agrees_with_highs_and_proves_each_answer(patience):
    answers = Counter()
    for seed in range(400):
        network = random_network(seed)
        answer, expected = solve(network, patience=patience), least_cost_by_highs(network)
        answers[type(answer)] += 1
        if expected is None:
            assert answer.must_leave > answer.can_leave, seed
        else:
            assert float(answer.cost) == pytest.approx(expected), seed
            assert_proves_itself(network, answer)
    assert min(answers[Optimum], answers[Cut]) > 100


def test_a_large_network_with_huge_capacities():
    chance = random.Random(1)
    arcs = tuple(
        Arc(
            chance.randrange(256),
            chance.randrange(256),
            chance.choice([0, 0, chance.randrange(10**6)]),
            chance.randrange(10**12, 10**15),
            chance.randint(-(10**6), 10**6),
        )
        for _ in range(2048 - 256)
    )
    ring = (Arc(node, (node + 1) % 256, 0, 10**15, 10**6) for node in range(256))
    network = Network(256, (*arcs, *ring))
    assert_proves_itself(network, solve(network))


def test_a_narrow_arc_between_wide_ones_is_not_crossed_a_unit_at_a_time():
    wide = 10**15
    diamond = [(1, 2, 1), (0, 1, wide), (0, 2, wide), (1, 3, wide), (2, 3, wide)]
    arcs = [Arc(tail, head, 0, room, 0) for tail, head, room in diamond]
    assert solve(Network(4, (*arcs, Arc(3, 0, 0, 3 * wide, -1)))).cost == -2 * wide


def test_a_network_with_exponentially_many_cheapest_paths():
    """After Zadeh (1973): sent by cheapest paths alone, this takes about 2 ** 30 steps."""
    size, source, sink = 30, 60, 61
    doubling = [5 * 2**step for step in range(size - 2)]
    arcs = [Arc(source, node, 0, room, 0) for node, room in enumerate([1, 3, *doubling])]
    arcs += [Arc(size + node, sink, 0, room, 0) for node, room in enumerate([2, 2, *doubling])]
    arcs += [
        Arc(tail, size + head, 0, 2**40, 2 ** max(tail, head) - 1)
        for tail in range(size)
        for head in range(size)
        if tail != head or tail == 0
    ]
    network = Network(sink + 1, (*arcs, Arc(sink, source, 0, 2**40, -(2**40))))
    assert_proves_itself(network, solve(network))


def test_fractional_costs_are_exact():
    arcs = Arc(0, 1, 0, 3, Fraction("0.1")), Arc(1, 0, 0, 5, Fraction("-0.3"))
    assert solve(Network(2, arcs)).cost == Fraction("-0.6")


def test_the_cut_counts_supplies_and_lower_bounds():
    arcs = Arc(0, 1, 0, 4, 1), Arc(1, 0, 2, 9, 1)
    assert solve(Network(2, arcs, {0: 3, 1: -3})) == Cut((0,), must_leave=5, can_leave=4)


def test_supplies_must_balance():
    with pytest.raises(Refusal, match="add up to -2"):
        solve(Network(2, (Arc(0, 1, 0, 9, 1),), {0: 3, 1: -5}))


def test_an_empty_network_costs_nothing():
    assert solve(Network(0, ())) == Optimum(0, (), ())


def test_any_circulation_and_any_potentials_will_do_for_a_start():
    arcs = [Arc(0, 1, 1, 4, 2), Arc(1, 2, 0, 9, 1), Arc(2, 0, 0, 9, -5)]
    circulation = Circulation(arcs, [50, 50, 50], [7, -30, 12])
    assert not circulation.bring_into_kilter()
    assert circulation.flows() == [4, 4, 4]
    assert circulation.cheapest_paths(1) == {1: 0, 2: 1, 0: -4}
