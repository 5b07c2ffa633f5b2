"""The morning plan and every re-plan: a yard, the day so far and the time go in."""

from dataclasses import replace

from haulboard.engine.board.situation import Run
from haulboard.engine.board.standing import Standing, named_in_turn
from haulboard.engine.model.plan import Plan
from haulboard.engine.paper.timetable import network_plan
from haulboard.engine.planning.by_network import NetworkPlanner
from haulboard.engine.planning.by_truck_days import TruckDayPlanner
from haulboard.engine.planning.choosing import change_prices, choose, odds
from haulboard.engine.planning.explaining.ceilings import with_ceiling, with_nothing_to_plan
from haulboard.engine.planning.task import Task, Tell
from haulboard.engine.planning.week.planner import plan_within_week


def plan_day(task: Task, tell: Tell | None = None) -> Plan:
    if task.wood:
        return plan_within_week(task, tell, plan_day)
    if task.by_network:
        return network_plan(task.yard, task.day.today)
    standing = task.standing()
    on_paper = TruckDayPlanner if standing.situation.drivers else NetworkPlanner
    network = on_paper(task, standing, change_prices(standing), tell)
    runs = _departures(task, standing, network)
    plan = task.plan_of(standing, runs)
    if not task.standalone:
        plan = replace(plan, expected=odds(standing, runs))
    if not task.explain:
        return plan
    if tell:
        tell(plan)
    if standing.situation.can_send:
        plan = network.explained(plan, runs)
    else:
        plan = with_nothing_to_plan(plan, standing.situation)
    return with_ceiling(plan, task) if task.standalone else plan


def _departures(
    task: Task, standing: Standing, network: NetworkPlanner | TruckDayPlanner
) -> list[Run]:
    if not standing.situation.can_send:
        return []
    if task.standalone:
        return network.best()
    if task.exact:
        return named_in_turn(standing, network.best())
    if standing.intact and not task.new_facts:
        return standing.runs
    if standing.runs or standing.situation.priced:
        return choose(standing, network.proposal())
    return choose(standing, network.best())
