"""The way in: a situation goes in, and named trucks' runs and breaks come out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.model.plan import Break
from haulboard.engine.planning.truck_days.naming import name_trucks
from haulboard.engine.planning.truck_days.problem import Problem, TruckDay
from haulboard.engine.planning.truck_days.proof import OneMore, Proof
from haulboard.engine.planning.truck_days.search import Search

# Work to spend on improving the first dive's plan.
_NEW_BOARD_EFFORT, _REPLAN_EFFORT = 700, 100


@dataclass(frozen=True)
class TruckDays:
    """A strict plan. `runs` leave out the pins, and `breaks` allow for them."""

    runs: list[Run]
    breaks: tuple[Break, ...]
    # The most that today's runs can earn in a plan that meets the minimums as well.
    bound: float = float("inf")
    proven: bool = False
    bottleneck: OneMore | None = None


def plan_truck_days(
    situation: Situation,
    keep: Mapping[Run, float] | None = None,
    *,
    spread: float = 0,
    with_bound: bool = True,
    found: Callable[[TruckDays], None] | None = None,
) -> TruckDays:
    """`keep` has the price of changing each standing departure. `found` gets each better plan.

    With a `spread`, a day pays for the minutes by which it is likely to pass its driver's limits.
    """
    problem = Problem(situation, keep or {}, spread)

    def improved(days: list[TruckDay]) -> None:
        if found:
            found(TruckDays(*name_trucks(problem, days)))

    search = Search(problem, improved)
    search.run(_REPLAN_EFFORT if keep else _NEW_BOARD_EFFORT)
    plan = TruckDays(*name_trucks(problem, search.best))
    if not with_bound:
        return plan
    proof = Proof(search)
    return replace(plan, bound=proof.bound, proven=proof.is_proven(), bottleneck=proof.bottleneck())
