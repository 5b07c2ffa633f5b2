"""A min-cost flow problem, and its two possible answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

# Never a float: rounding errors are what make flow solvers go round in circles.
Money = int | Fraction


class Arc(NamedTuple):
    tail: int
    head: int
    lower: int
    upper: int
    cost: Money


@dataclass(frozen=True)
class Network:
    """Nodes count from 0. A supply is what leaves a node less what enters it."""

    nodes: int
    arcs: tuple[Arc, ...]
    supplies: Mapping[int, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Optimum:
    """The potentials prove it: take cost + potentials[tail] - potentials[head] for each arc.

    Where that is above 0 the flow is at its lower bound, and where it is below, at its upper.
    """

    cost: Money
    flows: tuple[int, ...]
    potentials: tuple[Money, ...]


@dataclass(frozen=True)
class Cut:
    """Proof that no flow fits: more must leave these nodes than their arcs can carry away."""

    nodes: tuple[int, ...]
    # Their supplies, and the lower bounds of the arcs that enter them.
    must_leave: int
    can_leave: int

    @classmethod
    def around(cls, nodes: set[int], network: Network) -> "Cut":
        crossing = [arc for arc in network.arcs if (arc.tail in nodes) != (arc.head in nodes)]
        supplied = sum(network.supplies.get(node, 0) for node in nodes)
        return cls(
            tuple(sorted(nodes)),
            supplied + sum(arc.lower for arc in crossing if arc.head in nodes),
            sum(arc.upper for arc in crossing if arc.tail in nodes),
        )
