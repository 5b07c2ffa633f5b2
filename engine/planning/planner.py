"""The morning plan and every re-plan: a yard, the day so far and the time go in."""

import math
from collections.abc import Callable
from dataclasses import replace

from haulboard.engine.board.figures import settled_profit
from haulboard.engine.board.situation import Run
from haulboard.engine.paper.ceiling import unlimited_ceiling
from haulboard.engine.paper.timetable import network_plan
from haulboard.engine.plan import Bottleneck, Plan
from haulboard.engine.planning.explaining.bottleneck import find_bottleneck
from haulboard.engine.planning.fairness import even_out
from haulboard.engine.planning.network.assignment import as_choices, name_trucks
from haulboard.engine.planning.network.fleet import FleetNetwork
from haulboard.engine.planning.network.program import Goal
from haulboard.engine.planning.solving.proof import Proof
from haulboard.engine.planning.solving.search import Search, Solution
from haulboard.engine.planning.task import Task
from haulboard.engine.planning.week.planner import plan_within_week

# Work to spend on improving the first dive: a unit is about a thirtieth of a second.
_NEW_BOARD_EFFORT, _REPLAN_EFFORT = 10, 2
# Holding the net to a limit slows the dive. Past this size it takes over ten seconds.
_MOST_COLUMNS_TO_HOLD = 8000
Tell = Callable[[Plan | str], None]


def plan_day(task: Task, tell: Tell | None = None) -> Plan:
    """`tell` is given each better plan on the way, and lines of progress in an exact search."""
    if task.wood:
        return plan_within_week(task, tell, plan_day)
    if task.by_network:
        return network_plan(task.yard, task.day.today)
    plan = _Planning(task, tell).plan()
    if not (task.standalone and task.explain):
        return plan
    ceiling = unlimited_ceiling(task.yard, task.day.today)
    if plan.short or plan.short_tonnes or plan.short_arrivals:
        # A plan that misses a minimum may out-earn the network, which meets it.
        ceiling = replace(ceiling, profit=max(ceiling.profit, plan.profit))
    return replace(plan, ceiling=ceiling)


class _Planning:
    def __init__(self, task: Task, tell: Tell | None) -> None:
        self.task, self.tell = task, tell
        self.standing = task.standing()
        self.situation = self.standing.situation
        self.is_new_board = not self.standing.outcome
        self.proof: Proof | None = None

    def _can_plan(self) -> bool:
        return (
            bool(self.situation.forecast.free_slot)
            and self.situation.first_slot < self.situation.grid.slots
        )

    def plan(self) -> Plan:
        task = self.task
        if not self._can_plan():
            plan = task.plan_of(self.standing, [])
            over = self.situation.first_slot >= self.situation.grid.slots
            stopped = Bottleneck(
                "trucks", None, 0, "The bottleneck is the trucks: none can be sent."
            )
            return replace(
                plan, bound=plan.profit, proven=True, bottleneck=None if over else stopped
            )
        search, runs = self.solve()
        plan = self._figures(runs)
        if self.proof is None:
            return plan
        # In a repeating day, the peaks of several kinds of truck need not coincide.
        countable = not self.situation.repeating or len(search.network.pools) == 1
        plan = replace(plan, proven=self.proof.proven and countable)
        if self.tell:
            self.tell(plan)
        return replace(plan, bottleneck=find_bottleneck(search, task)) if task.explain else plan

    def solve(self) -> tuple[Search, list[Run]]:
        task, standing, priced = self.task, self.standing, self.situation.priced
        # A day on paper has no delays to allow for, so it goes by the goals alone.
        by_taste = not (task.exact or task.standalone) and (priced or not self.is_new_board)
        self.network = FleetNetwork(
            standing, task.tastes.for_the_day(self.situation), by_taste=by_taste
        )
        search = Search(self.network, self._improved, by_taste=by_taste)
        holds = not task.new_facts and standing.intact
        strict = None
        if holds or not self.is_new_board:
            search.start_from(as_choices(self.network, standing.runs))
        elif priced:
            strict_task = replace(
                task,
                yard=replace(task.yard, waiting_cost_per_hour=None),
                exact=False,
                explain=False,
            )
            search.start_from(
                as_choices(self.network, _Planning(strict_task, self.tell).solve()[1])
            )
            strict = search.best
        if not holds:
            search.run(_NEW_BOARD_EFFORT if self.is_new_board else _REPLAN_EFFORT)
        if by_taste and not holds:
            search.best = self._calmer(search)
        if strict and _by_the_goals(strict) < _by_the_goals(search.best):
            search.best = self._no_poorer_than(strict) if by_taste else strict
        may_branch = not (by_taste or holds)
        if (may_branch or task.explain) and math.isfinite(search.best.rank[0]):
            progress = (self.tell or (lambda line: None)) if task.exact else None
            self.proof = Proof(search, may_branch=may_branch, progress=progress)
            self.proof.run(lambda: self._improved(search.best) if task.exact else None)
        if holds:
            return search, standing.runs
        runs = name_trucks(self.network, search.best.values)
        return search, even_out(self.situation, runs) if self.is_new_board else runs

    def _search_within(self, goal: Goal, most: float) -> Search | None:
        """A search by taste among the plans that keep a goal to a limit, if there are any."""
        search = Search(self.network, lambda solution: None, by_taste=True)
        search.relaxation.hold(goal, most)
        search.relaxation.minimise(search.cost)
        return None if search.relaxation.solve(afresh=True) is None else search

    def _no_poorer_than(self, strict: Solution) -> Solution:
        """The strict plan allows for no delays, so the first re-plan would re-arrange it."""
        if len(self.network.program.upper) > _MOST_COLUMNS_TO_HOLD:
            return strict
        if (search := self._search_within(Goal.LOSS, strict.goals[Goal.LOSS])) is None:
            return strict
        search.best = strict
        search.run(effort=0)
        return search.best

    def _calmer(self, search: Search) -> Solution:
        """Where a small delay set off many changes, a plan with few, if it is nearly as good."""
        outcome, tastes, best = self.standing.outcome, self.task.tastes, search.best
        allowed = int(len(outcome) * tastes.calm_share)
        upset = {was.truck for was, now in outcome.items() if was != now}
        # One late truck upsets a few others through the queues. A truck that is down is no delay.
        is_small = (
            len(upset) <= tastes.calm_trucks and upset <= self.situation.forecast.free_slot.keys()
        )
        if self.situation.unsteady and self._arrivals_since_published() > 1:
            return best
        # On a board too short to allow even one swap, the prices of change are enough.
        if not is_small or allowed < 2 or len(outcome) + best.goals[Goal.KEPT] <= allowed:
            return best
        if (calm := self._search_within(Goal.KEPT, allowed - len(outcome))) is None:
            return best
        calm.run(_REPLAN_EFFORT)
        *minimums, loss = calm.best.rank
        is_near = (*minimums, loss - tastes.calm_price) <= best.rank
        return calm.best if is_near and calm.best.goals[Goal.KEPT] < best.goals[Goal.KEPT] else best

    def _arrivals_since_published(self) -> int:
        """On an unsteady day each is a small delay of its own, though it may upset no trip."""
        if (published := self.task.published) is None:
            return 0
        hauls = self.task.day.hauls
        return sum(bool(haul.arrived and haul.arrived > published.planned_at) for haul in hauls)

    def _improved(self, solution: Solution) -> None:
        if self.tell:
            self.tell(self._figures(name_trucks(self.network, solution.values)))

    def _figures(self, runs: list[Run]) -> Plan:
        plan = self.task.plan_of(self.standing, runs)
        if self.proof is None or not self.task.explain:
            return plan
        bound = round(settled_profit(self.situation) - self.proof.least_loss, 2)
        return replace(plan, bound=max(plan.net, min(plan.bound, bound)))


def _by_the_goals(solution: Solution) -> list[float]:
    return [round(float(each), 4) for each in solution.goals[: Goal.TASTE]]
