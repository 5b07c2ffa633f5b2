"""What holds a plan back, found by easing each limit and solving the relaxation again."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from haulboard.engine.board.reasons import Cause, Limit
from haulboard.engine.planning.arrays import Floats
from haulboard.engine.planning.highs import Point
from haulboard.engine.planning.parameters import PROOF
from haulboard.engine.planning.program.layout import Goal, Holdback
from haulboard.engine.planning.program.master import HAIR, Master
from haulboard.engine.planning.program.search import Solution, weights_for

# Stands in for no limit.
_PLENTY = 1e5
_WOOD = (Limit.WOOD, Limit.MAXIMUMS, Limit.MILL)


class OneMore(NamedTuple):
    """What one more of a limit would earn, and cut from the shortfall."""

    limit: Limit
    name: str | None
    worth: float
    loads_less_short: float
    less_short_next_week: float


class _Lifted(NamedTuple):
    """What the minimums lack with some limits lifted, and the limits that then bind, and where."""

    slack: Floats
    binding: dict[Limit, tuple[str, ...]]


class Limits:
    """The trials round one plan."""

    def __init__(self, master: Master, plan: Solution) -> None:
        self._master, self._plan, self._limits = master, plan, master.limits
        self._on_paper = weights_for(master, upset=0)
        self._on_paper[Goal.TRUCKS] = 0
        self._lifted: dict[frozenset[Limit], _Lifted] = {}

    @contextmanager
    def _eased(
        self, weights: Floats, holdbacks: Iterable[Holdback], times: float
    ) -> Iterator[None]:
        master, limits = self._master, self._limits.copy()
        for each in holdbacks:
            limits[each.rows] += each.more * times
        master.add([*self._plan.today, *self._plan.later])
        master.weigh(weights)
        master.settle()
        master.set_limits(limits)
        # A bound on a column would hide the price of the row that it stands in for.
        master.is_open_ended = True
        yield
        master.is_open_ended = False
        master.set_limits(self._limits)

    def _with_more(self, holdbacks: Iterable[Holdback] = ()) -> tuple[Point, Floats]:
        """The best point with one more of these, and its goals."""
        with self._eased(self._on_paper, holdbacks, 1):
            point = self._master.improve(work=PROOF.trial, is_rough=True)
        assert point
        return point, self._master.block.costs @ point.values

    def bottleneck(self) -> OneMore | None:
        """Stations and trucks are tried first, since some landing's wood always runs out."""
        base, goals = self._with_more()
        for holdbacks in self._likeliest(base.prices):
            point, better = self._with_more(holdbacks)
            # A relaxation that was cut short gains by more columns too, which is not this limit's.
            by_prices = sum(base.prices[each.rows] @ each.more for each in holdbacks)
            if (gain := base.cost - point.cost) > PROOF.least_gain:
                saved = (goals - better) * min(1, by_prices / gain)
                short = saved[[Goal.SHORTFALL, Goal.DAILY, Goal.WEEKLY]].sum()
                figures = saved[Goal.LOSS], short, saved[Goal.NEXT_WEEK]
                return OneMore(*holdbacks[0][:2], *map(float, figures))
        return None

    def _likeliest(self, prices: Floats) -> list[list[Holdback]]:
        """Today's limits that bind, by how much of the day's worth their prices account for."""
        machines: list[tuple[float, list[Holdback]]] = []
        wood: defaultdict[object, list[Holdback]] = defaultdict(list)
        fleet = sum(len(team.names) for team in self._master.today.situation.teams)
        for each in self._master.layout.holdbacks:
            if each.is_today and each.limit in _WOOD:
                # One more load widens every day's row, though only one of them has the price.
                wood[each.limit is Limit.MILL, each.name].append(each)
            elif not each.is_today or prices[each.rows].sum() <= HAIR:
                continue
            elif each.limit is Limit.TRUCKS:
                machines.append((prices[each.rows].sum() * fleet, [each]))
            else:
                machines.append((prices[each.rows] @ self._limits[each.rows], [each]))
        trucks = [each for each in machines if each[1][0].limit is Limit.TRUCKS]
        machines = [each for each in machines if each[1][0].limit is not Limit.TRUCKS]
        machines += sorted(trucks, key=lambda each: -each[0])[:1]
        piles = [(sum(prices[a.rows] @ a.more for a in each), each) for each in wood.values()]
        piles = [each for each in piles if each[0] > HAIR]
        ranked = (sorted(each, key=lambda pair: -pair[0]) for each in (machines, piles))
        return [holdbacks for each in ranked for _, holdbacks in each[: PROOF.limits_tried]]

    def _holdbacks(self, limits: Collection[Limit]) -> list[Holdback]:
        return [each for each in self._master.layout.holdbacks if each.limit in limits]

    def more_with_any_trucks(self) -> float:
        """How much more the plan could earn with as many trucks today as it likes."""
        todays = (each for each in self._holdbacks([Limit.TRUCKS]) if each.is_today)
        with self._eased(self._on_paper, todays, _PLENTY):
            point = self._master.improve(work=PROOF.on_paper, is_rough=True)
        assert point
        return float(
            self._plan.goals[Goal.LOSS] - self._master.block.costs[Goal.LOSS] @ point.values
        )

    def _lift(self, limits: frozenset[Limit]) -> _Lifted:
        """None of this week's minimums may lack more than it does in the plan."""
        if limits not in self._lifted:
            master, weights = self._master, np.zeros(len(Goal))
            goals = slice(Goal.NEXT_WEEK)
            weights[goals] = self._on_paper[goals] / self._on_paper[Goal.WEEKLY]
            is_missing = master.block.costs[goals, : len(self._plan.slack)].any(axis=0)
            with self._eased(weights, self._holdbacks(limits), _PLENTY):
                master.settle(upper=np.where(is_missing, self._plan.slack + HAIR, np.inf))
                point = master.improve(work=PROOF.on_the_board, target=HAIR, is_rough=True)
            assert point
            priced = [a for a in master.layout.holdbacks if point.prices[a.rows].sum() > HAIR]
            binding = {
                limit: tuple(dict.fromkeys(a.name for a in priced if a.limit is limit and a.name))
                for limit in Limit
                if limit in {a.limit for a in priced} - limits
            }
            self._lifted[limits] = _Lifted(point.values[: len(self._plan.slack)], binding)
        return self._lifted[limits]

    def causes(self, missing: list[int], a_load: float = 1) -> list[Cause]:
        """Of the shortfall in these slack columns: the limit that accounts for most, and so on.

        `a_load` is how much of them one load would make up.
        """

        def lacks(limits: Iterable[Limit]) -> float:
            return float(self._lift(frozenset(limits)).slack[missing].sum()) / a_load

        lifted: list[Limit] = []
        places: dict[Limit, tuple[str, ...]] = {}
        while len(lifted) < PROOF.most_causes and lacks(lifted) >= 0.5:
            if not (binding := self._lift(frozenset(lifted)).binding):
                break
            lifted.append(min(binding, key=lambda limit: round(lacks([*lifted, limit]), 1)))
            places[lifted[-1]] = binding[lifted[-1]]
        for limit in lifted[::-1]:
            # It may have been binding for some other minimum.
            if lacks(set(lifted) - {limit}) < lacks(lifted) + 0.5:
                lifted.remove(limit)
        lifted.sort(key=lambda limit: (round(lacks([limit]), 1), list(Limit).index(limit)))
        steps = [lacks(lifted[:count]) for count in range(len(lifted) + 1)]
        return [
            Cause(limit, round(steps[at] - steps[at + 1]), places[limit])
            for at, limit in enumerate(lifted)
        ]
