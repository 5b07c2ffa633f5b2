"""Fulkerson's out-of-kilter algorithm (the paper's Appendix A), in whole numbers.

Flow is conserved at every node from start to end. Each arc in turn is brought onto its kilter
line, by sending flow round cycles through it and by changing potentials, and neither moves any
other arc further from its own line.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from heapq import heappop, heappush

from haulboard.engine.paper.flows import Arc, Cut, Money, Network, Optimum
from haulboard.engine.refusal import Refusal

# Labellings for each arc before costs are scaled. Ordinary networks need about one.
_PATIENCE = 3


def solve(network: Network, *, patience: int = _PATIENCE) -> Optimum | Cut:
    """The cheapest flow, or the proof that there is none."""
    if surplus := sum(network.supplies.values()):
        raise Refusal(f"the supplies add up to {surplus}, not 0, so no flow fits.")
    # Supplies become fixed arcs from one more node, which turns the flow into a circulation.
    root = network.nodes
    arcs = list(network.arcs)
    arcs += [Arc(root, node, supply, supply, 0) for node, supply in network.supplies.items()]
    scale = math.lcm(*{arc.cost.denominator for arc in arcs})
    whole = [arc._replace(cost=int(arc.cost * scale)) for arc in arcs]
    circulation = Circulation(whole, [0] * len(arcs), [0] * (root + 1))
    if stuck := circulation.bring_into_kilter(patience):
        return Cut.around(stuck - {root}, network)
    flows = circulation.flows()[: len(network.arcs)]
    potentials = circulation.potentials[:root]
    least = min(potentials, default=0)
    return Optimum(
        sum(arc.cost * flow for arc, flow in zip(network.arcs, flows, strict=True)),
        tuple(flows),
        tuple(_unscaled(potential - least, scale) for potential in potentials),
    )


def _unscaled(amount: int, scale: int) -> Money:
    return Fraction(amount, scale) if amount % scale else amount // scale


class _OutOfPatience(Exception):
    pass


class Circulation:
    """Flows and potentials on their way to the optimum. Costs must be whole numbers.

    Any potentials will do for a start, and any flows that are conserved, even outside their bounds.

    Arc a can be walked two ways: 2a adds flow and 2a + 1 takes it back, so `way ^ 1` is the
    opposite way. A way's room is below zero when the flow is past that bound.
    """

    def __init__(self, arcs: Sequence[Arc], flows: Sequence[int], potentials: list[int]) -> None:
        self.potentials = potentials
        self._arcs = arcs
        self._costs: list[int] = []
        self._room: list[int] = []
        self._ends: list[int] = []
        self._exits: list[list[tuple[int, int]]] = [[] for _ in potentials]
        self._labellings_left = math.inf
        for (tail, head, lower, upper, cost), flow in zip(arcs, flows, strict=True):
            if not lower == flow == upper:
                self._exits[tail].append((len(self._ends), head))
                self._exits[head].append((len(self._ends) + 1, tail))
            self._costs += (int(cost), -int(cost))
            self._room += (upper - flow, flow - lower)
            self._ends += (head, tail)

    def flows(self) -> list[int]:
        return [arc.lower + room for arc, room in zip(self._arcs, self._room[1::2], strict=True)]

    def bring_into_kilter(self, patience: int = _PATIENCE) -> set[int]:
        """Reach the optimum, or return the nodes that a flow is forced into and can't leave."""
        self._labellings_left = patience * len(self._arcs)
        try:
            return self._mend_all()
        except _OutOfPatience:
            self._labellings_left = math.inf
        # Some networks take exponentially many steps. Taking in the costs one bit at a time is
        # slower on the others, but always polynomial.
        costs = self._costs[::2]
        self.potentials = [0] * len(self.potentials)
        for shift in reversed(range(max(map(abs, costs)).bit_length() + 1)):
            self._costs = [sign * (cost >> shift) for cost in costs for sign in (1, -1)]
            self.potentials = [2 * potential for potential in self.potentials]
            if stuck := self._mend_all():
                return stuck
        return set()

    def cheapest_paths(self, start: int) -> dict[int, int]:
        """At the optimum, the cost of sending one more unit to each node that it can reach."""
        labels, _ = self._label(start, None, math.inf)
        here = self.potentials[start]
        return {node: label + self.potentials[node] - here for node, label in labels.items()}

    def _reduced_cost(self, way: int) -> int:
        ends = self._ends
        return self._costs[way] + self.potentials[ends[way ^ 1]] - self.potentials[ends[way]]

    def _wanted(self, way: int) -> int:
        """The flow that must go this way to put its arc in kilter. 0 or less if none must."""
        return self._room[way] if self._reduced_cost(way) < 0 else -self._room[way ^ 1]

    def _allowed(self, way: int) -> int:
        """The flow that may go this way without taking its arc further out of kilter."""
        return self._room[way] if self._reduced_cost(way) <= 0 else -self._room[way ^ 1]

    def _mend_all(self) -> set[int]:
        # An arc that is in kilter stays so, which is why one pass is enough.
        out_of_kilter = [way for way in range(len(self._room)) if self._wanted(way) > 0]
        out_of_kilter.sort(key=lambda way: (self._room[way ^ 1] >= 0, self._reduced_cost(way)))
        for way in out_of_kilter:
            while self._wanted(way) > 0:
                if stuck := self._mend(way):
                    return stuck
        return set()

    def _mend(self, way: int) -> set[int]:
        """One labelling, one change of potentials, and all the flow that those let through."""
        self._labellings_left -= 1
        if self._labellings_left < 0:
            raise _OutOfPatience
        start, goal = self._ends[way], self._ends[way ^ 1]
        within_bounds = self._room[way ^ 1] >= 0
        enough = -self._reduced_cost(way) if within_bounds else math.inf
        labels, level = self._label(start, goal, enough)
        if goal not in labels:
            if not within_bounds:
                return set(labels)
            level = int(enough)
        if level:
            for node, label in labels.items():
                self.potentials[node] += label - level
        if goal in labels:
            self._send_round(way, list(labels))
        return set()

    def _label(self, start: int, goal: int | None, enough: float) -> tuple[dict[int, int], int]:
        """Label nodes, nearest first, with the change of potentials that lets flow reach them.

        The textbook relabels from scratch after each change. Dijkstra's method makes them all in
        one go. Ties go breadth first, or large capacities could be filled a unit at a time.
        """
        room, costs, potentials, exits = self._room, self._costs, self.potentials, self._exits
        labels, level, queue = {start: 0}, 0, [start]
        offers: dict[int, float] = {}
        waiting: list[tuple[int, int]] = []
        while goal not in labels:
            for node in queue:
                here = potentials[node]
                for way, end in exits[node]:
                    if room[way] <= 0 or end in labels:
                        continue
                    gap = costs[way] + here - potentials[end]
                    if gap <= 0 or room[way ^ 1] < 0:
                        labels[end] = level
                        if end == goal:
                            return labels, level
                        queue.append(end)
                    elif level + gap < offers.get(end, enough):
                        offers[end] = level + gap
                        heappush(waiting, (level + gap, end))
            while waiting and waiting[0][1] in labels:
                heappop(waiting)
            if not waiting:
                break
            level, node = heappop(waiting)
            labels[node], queue = level, [node]
        return labels, level

    def _send_round(self, way: int, labelled: list[int]) -> None:
        """Fill the cycles through a way, tracing them back over ever earlier labels."""
        rank = {node: place for place, node in enumerate(labelled)}
        untried: dict[int, Iterator[tuple[int, int]]] = {}
        entry: dict[int, int] = {}
        cycle = [way]
        while cycle and self._wanted(way) > 0:
            node = self._ends[cycle[-1] ^ 1]
            if node == labelled[0]:
                amount = min([self._wanted(way), *map(self._allowed, cycle[1:])])
                for step in cycle:
                    self._room[step] -= amount
                    self._room[step ^ 1] += amount
                del cycle[1:]
            elif node in entry and self._leads_on(entry[node], rank):
                cycle.append(entry[node])
            else:
                place = rank[node]
                for back, before in untried.setdefault(node, iter(self._exits[node])):
                    if rank.get(before, place) < place and self._allowed(back ^ 1) > 0:
                        entry[node] = back ^ 1
                        break
                else:
                    del rank[node]
                    cycle.pop()

    def _leads_on(self, way: int, rank: dict[int, int]) -> bool:
        return self._ends[way ^ 1] in rank and self._allowed(way) > 0
