"""A day's plan within its week: allot the day its wood, plan the day, then plan the days after."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace

from haulboard.engine.model.plan import Plan, Trip
from haulboard.engine.model.week_plan import WeekPlan
from haulboard.engine.planning.task import Task
from haulboard.engine.planning.week.lots import later_loads, todays_lots
from haulboard.engine.planning.week.program import Source, WeekProgram
from haulboard.engine.planning.week.shortfalls import short_orders
from haulboard.engine.planning.week.tasks import allotment_before
from haulboard.engine.stock.allotment import Allotment, stands_for
from haulboard.engine.stock.board import course_of, restated, todays
from haulboard.engine.stock.naming import name_products
from haulboard.engine.stock.wood import Wood

Tell = Callable[[Plan | str], None]


def _sources(wood: Wood, trips: Iterable[Trip]) -> Counter[Source]:
    kind_of = stands_for(wood.yard)
    return Counter(Source(a.landing, a.product, kind_of.get(a.truck)) for a in todays(wood, trips))


def _as_told(trips: Iterable[Trip], standing: list[Trip]) -> tuple[Trip, ...]:
    """The day's planner knows no products, so a trip that stays is given its own again."""
    had = {(trip.truck, trip.depart, trip.landing): trip.product for trip in standing}
    return tuple(replace(a, product=had.get((a.truck, a.depart, a.landing))) for a in trips)


def plan_within_week(
    task: Task, tell: Tell | None, plan_day: Callable[[Task, Tell | None], Plan]
) -> Plan:
    assert task.wood
    wood, program = task.wood, None
    repeating = task.standalone and wood.yard.overnight
    before = allotment_before(task, wood)
    standing = task.standing().trips()
    week, board = before.week, name_products(before, standing)
    if week is None or week.course != course_of(wood, board):
        program = WeekProgram(wood, task.now, repeating=repeating)
        loads = program.solve(_sources(wood, board))
        short = short_orders(program, loads)
        week = WeekPlan(wood.ledger.day, todays_lots(program, loads), later_loads(loads), short)
        task = replace(task, new_facts=True)
    allotment = Allotment(wood, week)

    def finished(plan: Plan) -> Plan:
        return restated(allotment, replace(plan, trips=_as_told(plan.trips, standing)))

    def pass_on(news: Plan | str) -> None:
        if tell:
            tell(news if isinstance(news, str) else finished(news))

    yard = allotment.repeating_yard if repeating else allotment.yard
    day_task = replace(task, yard=yard, day=allotment.day, wood=None)
    plan = finished(plan_day(day_task, tell and pass_on))
    if (course := course_of(wood, plan.trips)) == week.course:
        return plan
    program = program or WeekProgram(wood, task.now, repeating=repeating)
    loads = program.solve_after(_sources(wood, plan.trips))
    foreseen = {each.product: each for each in week.short}
    # Once today is fixed, the program no longer shows what held today back.
    short = tuple(foreseen.get(each.product, each) for each in short_orders(program, loads))
    return replace(plan, week=replace(week, later=later_loads(loads), short=short, course=course))
