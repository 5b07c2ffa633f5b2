"""Tasks that allow for the calendar, the stock and the orders. No solver is loaded here."""

from dataclasses import replace

from haulboard.engine.model.calendar import is_working_day
from haulboard.engine.model.plan import Plan
from haulboard.engine.planning.task import Task
from haulboard.engine.stock.allotment import Allotment, by_the_calendar, week_in
from haulboard.engine.stock.board import restated
from haulboard.engine.stock.ledger import Ledger, first_ledger, keeps_books
from haulboard.engine.stock.wood import Wood


def allotment_before(task: Task, wood: Wood) -> Allotment:
    """The one that the task's published board was made from."""
    return Allotment(wood, week_in(task.published, wood))


def within_its_week(task: Task, ledger: Ledger | None = None, *, alone: bool = False) -> Task:
    """With no ledger, the file's stock is what lies there as the task's day starts."""
    yard, today = task.yard, task.day.today.date
    if not (ledger or keeps_books(yard)):
        return replace(task, yard=by_the_calendar(yard, today))
    wood = Wood(yard, task.day, ledger or first_ledger(yard, today), alone)
    allotment = allotment_before(task, wood)
    return replace(task, yard=allotment.yard, day=allotment.day, wood=wood)


def finished(task: Task, plan: Plan) -> Plan:
    """What the solver's plan may still lack: a word on a day off, or products if it was stopped."""
    if task.wood and plan.week is None:
        plan = restated(allotment_before(task, task.wood), plan)
    if plan.trips or plan.loads or is_working_day(task.yard, task.day.today.date):
        return plan
    return replace(plan, bottleneck=None, idle=dict.fromkeys(plan.idle, "it is not a working day"))
