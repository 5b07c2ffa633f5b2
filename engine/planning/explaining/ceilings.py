"""What is known of a plan's limits without the fleet's network."""

from dataclasses import replace

from haulboard.engine.board.situation import Situation
from haulboard.engine.model.plan import Bottleneck, Plan
from haulboard.engine.paper.ceiling import unlimited_ceiling
from haulboard.engine.planning.task import Task


def with_ceiling(plan: Plan, task: Task) -> Plan:
    """With what the paper's network would earn."""
    ceiling = unlimited_ceiling(task.yard, task.day.today)
    if plan.short or plan.short_tonnes or plan.short_arrivals:
        # A plan that misses a minimum may out-earn the network, which meets it.
        ceiling = replace(ceiling, profit=max(ceiling.profit, plan.profit))
    return replace(plan, ceiling=ceiling)


def with_nothing_to_plan(plan: Plan, situation: Situation) -> Plan:
    """The day is over, or no truck can be counted on."""
    plan = replace(plan, bound=plan.profit, proven=True)
    if situation.first_slot >= situation.grid.slots:
        return plan
    summary = "The bottleneck is the trucks: none can be sent."
    return replace(plan, bottleneck=Bottleneck("trucks", None, 0, summary))
