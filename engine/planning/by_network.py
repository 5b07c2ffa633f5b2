"""Planning by the remaining-day network, in which every trip keeps its time."""

import math
from dataclasses import replace

from haulboard.engine.board.figures import settled_profit
from haulboard.engine.board.situation import Run, Situation
from haulboard.engine.board.standing import Standing
from haulboard.engine.model.plan import Plan
from haulboard.engine.parameters import NEW_BOARD_EFFORT, PROPOSAL_EFFORT
from haulboard.engine.planning.explaining.bottleneck import find_bottleneck
from haulboard.engine.planning.fairness import even_out
from haulboard.engine.planning.network.assignment import as_choices, name_trucks
from haulboard.engine.planning.network.fleet import FleetNetwork
from haulboard.engine.planning.solving.proof import Proof
from haulboard.engine.planning.solving.search import Search, Solution
from haulboard.engine.planning.task import Task, Tell


class NetworkPlanner:
    """`keep` is the standing board, with the price of changing each of its departures."""

    def __init__(
        self, task: Task, standing: Standing, keep: dict[Run, float], tell: Tell | None
    ) -> None:
        self.task, self.standing, self.keep, self.tell = task, standing, keep, tell
        self.situation = standing.situation
        self._search: Search | None = None
        self._proof: Proof | None = None

    def _new_search(self, situation: Situation, *, prices_changes: bool = False) -> Search:
        network = FleetNetwork(situation, self.keep)

        def found(solution: Solution) -> None:
            if self.tell and not (prices_changes and self.keep):
                runs = name_trucks(network, solution.values)
                self.tell(self._bounded(self.task.plan_of(self.standing, runs)))

        search = Search(network, found, prices_changes=prices_changes)
        if self.keep:
            search.start_from(as_choices(network, list(self.keep)))
        return search

    def proposal(self) -> list[Run]:
        """A good board with no new queue, that changes little of the standing one."""
        strict = self.situation.as_strict(self.keep)
        search = self._new_search(strict, prices_changes=True)
        search.run(PROPOSAL_EFFORT)
        return name_trucks(search.network, search.best.values)

    def best(self) -> list[Run]:
        """The best plan by the goals alone. A priced one starts from the strict one."""
        task, situation = self.task, self.situation
        search = self._search = self._new_search(situation)
        if situation.priced:
            strict = self._new_search(situation.as_strict())
            strict.run(NEW_BOARD_EFFORT)
            Proof(strict, may_branch=True).run(lambda: None)
            runs = name_trucks(strict.network, strict.best.values)
            search.start_from(as_choices(search.network, runs))
        search.run(NEW_BOARD_EFFORT)
        progress = (self.tell or (lambda line: None)) if task.exact else None
        self._proof = Proof(search, may_branch=True, progress=progress)
        self._proof.run(lambda: search.improved(search.best) if task.exact else None)
        return even_out(situation, name_trucks(search.network, search.best.values))

    def _bounded(self, plan: Plan) -> Plan:
        if self._proof is None:
            return plan
        bound = round(settled_profit(self.situation) - self._proof.least_loss, 2)
        return replace(plan, bound=max(plan.net, min(plan.bound, bound)))

    def explained(self, plan: Plan, runs: list[Run]) -> Plan:
        """With its bound, whether it is proven best on paper, and the bottleneck."""
        if (search := self._search) is None:
            network = FleetNetwork(self.situation, dict.fromkeys(runs, 0.0))
            search = Search(network, lambda _: None, prices_changes=False)
            search.start_from(as_choices(search.network, runs))
            if math.isinf(search.best.rank[0]):
                return plan
            self._proof = Proof(search, may_branch=False)
            self._proof.run(lambda: None)
        # In a repeating day, the peaks of several kinds of truck need not coincide.
        is_countable = not self.situation.repeating or len(self.situation.teams) == 1
        proven = self._proof is not None and self._proof.proven and is_countable
        plan = replace(self._bounded(plan), proven=proven)
        if self.tell:
            self.tell(plan)
        return replace(plan, bottleneck=find_bottleneck(search, self.task))
