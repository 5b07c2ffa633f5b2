"""The morning plan and every re-plan: a yard, the day so far and the time go in.

The program proposes a board, and on a live day rehearsal decides whether to use it.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from haulboard.engine.board.bookings import Bookings
from haulboard.engine.board.figures import profit_with, wood_ceiling
from haulboard.engine.board.reasons import Cause, Causes
from haulboard.engine.board.situation import Run
from haulboard.engine.board.standing import named_in_turn
from haulboard.engine.model.calendar import is_working_day
from haulboard.engine.model.plan import Ceiling, Plan
from haulboard.engine.model.yard import Yard
from haulboard.engine.paper.ceiling import unlimited_ceiling
from haulboard.engine.paper.quotas import (
    beyond_the_paper,
    by_the_calendar,
    with_products,
    with_quotas,
)
from haulboard.engine.paper.timetable import network_plan
from haulboard.engine.planning.bottleneck import bottleneck_of
from haulboard.engine.planning.day_program import Program
from haulboard.engine.planning.fairness import even_out
from haulboard.engine.planning.parameters import CHANGES, REHEARSAL, SEARCH
from haulboard.engine.planning.program.limits import Limits
from haulboard.engine.planning.program.proof import Proof
from haulboard.engine.planning.program.search import Search, Solution
from haulboard.engine.planning.tables import Routes, tabulate_routes
from haulboard.engine.planning.task import Task, Tell
from haulboard.engine.planning.week import week_plan
from haulboard.engine.refusal import Refusal
from haulboard.engine.stock.course import course_of
from haulboard.engine.stock.quotas import About, Quotas

if TYPE_CHECKING:
    from haulboard.engine.planning.rehearsal.rehearsing import Rehearsal


def plan_day(task: Task, tell: Tell | None = None) -> Plan:
    if task.by_paper:
        return _by_the_paper(task)
    planner = _Planner(task, tell)
    runs = planner.departures()
    plan = planner.with_odds(task.plan_of(planner.standing, runs), runs)
    if task.explain or planner.situation.wood.keeps_books:
        planner.pass_on(plan)
        return planner.explained(plan, runs)
    return plan


def yard_for_the_paper(task: Task) -> tuple[Yard, Plan | None]:
    """With the day's own quotas; and in a yard with stock, the plan that they come from."""
    if feature := beyond_the_paper(task.yard):
        raise Refusal(f"The paper's network has no place for {feature}.")
    if not task.wood.keeps_books:
        return by_the_calendar(task.wood), None
    plan = plan_day(replace(task, by_paper=False, exact=False, explain=False))
    return with_quotas(task.wood, plan.trips), plan


def _by_the_paper(task: Task) -> Plan:
    yard, planned = yard_for_the_paper(task)
    plan = network_plan(yard, task.day.today)
    situation = task.standing().situation
    if planned or any(rate % 1 for room in situation.rooms.values() for rate in room.rates):
        # Its quotas or its fixed turns shut out plans that the yard allows.
        plan = replace(plan, bound=max(plan.bound, wood_ceiling(situation)))
    return replace(plan, trips=with_products(plan.trips, planned.trips)) if planned else plan


class _Planner:
    """One task's work. The program is built only if a step needs it."""

    def __init__(self, task: Task, tell: Tell | None) -> None:
        self.task, self.tell, self.standing = task, tell, task.standing()
        self.situation, load = self.standing.situation, self.standing.situation.load_value
        # The price of changing each standing departure.
        self.keep = {
            run: load * (CHANGES.call if run in self.standing.firm else CHANGES.move)
            for run in self.standing.runs
        }
        self._proof: Proof | None = None
        self._rehearsal: Rehearsal | None = None

    @cached_property
    def routes(self) -> Routes:
        return tabulate_routes(self.situation)

    @cached_property
    def program(self) -> Program:
        program, published = Program(self.situation, self.routes, self.keep), self.task.published
        if published and published.plan.week:
            program.start_with(published.plan.week.truck_days)
        return program

    @cached_property
    def is_on_course(self) -> bool:
        """Whether the standing board is whole, and leads to the week that was planned with it."""
        task, week = self.task, self.task.published_week
        if task.new_facts or not self.standing.intact:
            return False
        course = course_of(self.situation.wood, self.standing.trips()) if week else None
        return week.course == course if week else not self.situation.wood.keeps_books

    def pass_on(self, plan: Plan) -> None:
        if self.tell:
            self.tell(plan)

    def departures(self) -> list[Run]:
        if not self.situation.can_send:
            return []
        if self.task.standalone:
            return self._best()[0]
        if self.task.exact:
            return named_in_turn(self.standing, self._best()[0])
        if self.is_on_course:
            return self.standing.runs
        if self.standing.runs or self.situation.priced:
            return self._rehearsed(*self._proposal())
        return self._rehearsed(*self._best())

    def _search(self, *, prices_upset: bool) -> Search:
        """From the standing board, with no queue but those that it holds."""

        def improved(solution: Solution) -> None:
            if self.tell and not (prices_upset and self.keep):
                runs = self.program.runs_of(solution)
                self.tell(self._bounded(self.task.plan_of(self.standing, runs)))

        search = Search(self.program.master, prices_upset=prices_upset, improved=improved)
        self.program.allow_queues(self.keep, new_ones=False)
        if self.keep:
            search.start_from(self.program.counts_of(list(self.keep)))
        return search

    def _proposal(self) -> tuple[list[Run], Solution]:
        """A good board that changes little of the standing one, and keeps clear of the limits."""
        search = self._search(prices_upset=True)
        search.run(SEARCH.proposal if self.keep else SEARCH.first_proposal)
        return self.program.runs_of(search.best), search.best

    def _best(self) -> tuple[list[Run], Solution]:
        """The best plan by the goals alone. A priced one starts from the strict one."""
        search, exact = self._search(prices_upset=False), self.task.exact
        search.run(SEARCH.new_board)
        if self.situation.priced:
            Proof(search, lambda: 0, may_branch=True).run()
            self.program.allow_queues(self.keep, new_ones=True)
            search.run(SEARCH.new_board)

        def net() -> float:
            runs = self.program.runs_of(search.best)
            waiting = Bookings(self.situation, runs).waiting_hours()
            price = self.situation.yard.waiting_cost_per_hour or 0
            return profit_with(self.situation, runs) - price * waiting

        progress = (self.tell or (lambda line: None)) if exact else None
        # A live board waits for its proof only if that could better it.
        if (
            exact
            or self.task.standalone
            or search.master.is_of_middle_size
            or search.master.is_small
        ):
            self._proof = Proof(search, net, may_branch=True, progress=progress)
            self._proof.run(search.tell_best if exact else lambda: None)
        return even_out(self.situation, self.program.runs_of(search.best)), search.best

    def _rehearse(self, quotas: Quotas, longest: int) -> "Rehearsal":
        # A plan on paper does without numba.
        from haulboard.engine.planning.rehearsal.rehearsing import Rehearsal

        self._rehearsal = Rehearsal(self.situation, self.routes, quotas, self.keep, longest)
        return self._rehearsal

    def _rehearsed(self, proposal: list[Run], solution: Solution) -> list[Run]:
        """The better of the standing board and the proposal, after its trial changes."""
        standing, quotas = self.standing.runs, self.program.quotas.extended([])
        later = self.program.later_loads(solution) | self.program.kept_for_next_week(solution)
        for load, count in later.items():
            quotas.take(load, count)
        rehearsal = self._rehearse(quotas, max(len(proposal), len(standing)))
        boards = [standing, proposal] if standing else [proposal]
        if Counter((a.slot, a.lane) for a in proposal) == Counter(
            (a.slot, a.lane) for a in standing
        ):
            boards = boards[:1]
        tries, trips = REHEARSAL.replan_trials, REHEARSAL.replan_trips
        if not standing:
            tries, trips = REHEARSAL.new_board_trials, REHEARSAL.new_board_trips
        trips //= REHEARSAL.with_clocks if self.situation.followers else 1
        trips //= REHEARSAL.with_mills if self.situation.yard.is_region else 1
        # A new strict board is the best that there is on paper, and stays so.
        as_good = not (standing or self.situation.priced)
        improved = [
            rehearsal.improved(
                board, tries * (len(proposal) + 4), trips // len(boards), as_good=as_good
            )
            for board in boards
        ]
        return named_in_turn(self.standing, min(improved, key=lambda each: each.rank).runs)

    def with_odds(self, plan: Plan, runs: list[Run]) -> Plan:
        if self.task.standalone:
            return plan
        rehearsal = self._rehearsal or self._rehearse(self.situation.quotas, len(runs))
        return replace(plan, expected=rehearsal.expected(runs))

    def _bounded(self, plan: Plan) -> Plan:
        if self._proof is None:
            return plan
        return replace(
            plan, bound=max(plan.net, min(plan.bound, round(plan.net + self._proof.gap, 2)))
        )

    def explained(self, plan: Plan, runs: list[Run]) -> Plan:
        """With the later days; and if asked, its bound, its reasons and the bottleneck."""
        task, program, situation = self.task, self.program, self.situation
        program.allow_queues(runs, new_ones=task.explain)
        search = Search(program.master, prices_upset=False)
        search.start_from(program.counts_of(runs))
        if not search.has_plan:
            return plan
        limits = Limits(program.master, search.best)

        def causes(quotas: list[int]) -> Sequence[Cause]:
            slack = [
                program.quota_rows.missing[at] for at in quotas if at in program.quota_rows.missing
            ]
            theirs = [program.quotas.all[at] for at in quotas]
            # Less than half a load can be missing from an order in tonnes.
            is_weighed = any(each.by_weight and not each.is_at_landing for each in theirs)
            a_load = (
                min(situation.yard.usual_payload, search.best.slack[slack].sum())
                if is_weighed
                else 1
            )
            return limits.causes(slack, max(1, a_load)) if task.explain else ()

        if situation.wood.keeps_books:
            week = task.published_week if self.is_on_course else None
            plan = replace(plan, week=week or week_plan(program, runs, search.best, causes))
        if not task.explain:
            return plan
        if self._proof is None or self._proof.search.best.rank[:-1] != search.best.rank[:-1]:
            self._proof = Proof(search, lambda: 0, may_branch=False)
            self._proof.run()
        # In a repeating day, the peaks of several kinds of truck need not coincide.
        flowing = [team for team in situation.teams if team.names[0] not in situation.followers]
        proven = self._proof.proven and not (situation.repeating and len(flowing) > 1)
        self.pass_on(plan := replace(self._bounded(plan), proven=proven))
        if plan.short or plan.short_tonnes:
            found: Causes = {
                (quota.about, quota.place): causes([at])
                for at, quota in enumerate(program.quotas.all)
                if quota.period == 0 and quota.about in (About.LOADS, About.TONNES)
                if quota.place in {each.place for each in plan.short + plan.short_tonnes}
            }
            said = task.plan_of(self.standing, runs, found)
            plan = replace(plan, short=said.short, short_tonnes=said.short_tonnes)
        is_day_left = situation.first_slot < situation.grid.slots
        if is_day_left and (plan.loads or is_working_day(task.yard, task.day.today.date)):
            found_limit = limits.bottleneck() if situation.can_send else None
            plan = replace(plan, bottleneck=bottleneck_of(situation, runs, found_limit))
        if task.standalone and not beyond_the_paper(task.yard):
            return replace(plan, ceiling=self._ceiling(plan, limits))
        return plan

    def _ceiling(self, plan: Plan, limits: Limits) -> Ceiling:
        """The paper's network fixes each station's turns, so the program may earn more than it."""
        wood = self.task.wood
        yard = with_quotas(wood, plan.trips) if wood.keeps_books else by_the_calendar(wood)
        ceiling = unlimited_ceiling(yard, self.task.day.today)
        self.program.allow_queues((), new_ones=False)
        profit = round(plan.net + limits.more_with_any_trucks(), 2)
        if wood.keeps_books:
            profit = min(profit, max(plan.bound, wood_ceiling(self.situation)))
        if not self.situation.priced or plan.short or plan.short_tonnes or plan.short_arrivals:
            # A plan that misses a minimum may out-earn one with more trucks, which meets it.
            profit = max(profit, plan.profit)
        return replace(ceiling, profit=max(ceiling.profit, profit))
