"""The week's outlook for a store, as data, as JSON and as text."""

from dataclasses import asdict, replace
from typing import Any

from haulboard.db import stock
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.planning.replanning import task_for, why_due
from haulboard.desk.planning.solver import Solver
from haulboard.engine.plan import Trip
from haulboard.engine.planning.week.tasks import finished
from haulboard.engine.text.columns import aligned
from haulboard.engine.week.ledger import Ledger
from haulboard.engine.week.outlook import Outlook, outlook_of
from haulboard.engine.yard.calendar import week_start


def published_outlook(snapshot: Snapshot, board: list[Trip] | None = None) -> Outlook | None:
    """By the board as it stands and the last re-plan. None with no stock or products."""
    if (allotment := snapshot.allotment) is None:
        return None
    trips = snapshot.standing().trips() if board is None else board
    return outlook_of(allotment.wood, trips, allotment.week)


def fresh_outlook(desk: Desk) -> Outlook:
    """If a re-plan is due, by what it would find. Nothing is published."""
    snapshot = desk.snapshot()
    if snapshot.ledger is None:
        today = snapshot.day.today
        monday = Ledger(week_start(today.date))
        with desk.store.reading() as connection:
            ledger = stock.carried_forward(connection, snapshot.yard, monday, today, None, [])
        snapshot = replace(snapshot, ledger=ledger)
    elif not why_due(snapshot) and (outlook := published_outlook(snapshot)):
        return outlook
    task = replace(task_for(snapshot), explain=False)
    plan = finished(task, Solver(eager=False).solve(task))
    assert task.wood
    return outlook_of(task.wood, plan.trips, plan.week)


def outlook_json(outlook: Outlook) -> dict[str, Any]:
    return {
        "products": [asdict(row) for row in outlook.products],
        "days": [
            {
                "date": day.isoformat(),
                "loads": loads.total(),
                "by_product": {row.name: loads[row.name] for row in outlook.products},
            }
            for day, loads in outlook.days.items()
        ],
    }


def order_lines(outlook: Outlook, width: int | None = None) -> list[str]:
    """A heading, and a line for each product."""
    rows = [["", "ordered", "delivered", "planned", "short"]]
    for row in outlook.products:
        figures = (row.ordered or "-", row.delivered, row.planned, row.short or "-")
        rows.append([row.name, *map(str, figures)])
    return aligned(rows, "<>>>>", width)


def day_lines(outlook: Outlook, width: int | None = None) -> list[str]:
    """A heading, a line for each product, and one for all loads."""
    days = {day: loads for day, loads in outlook.days.items() if loads or day in outlook.working}
    names = ["today" if day == outlook.today else f"{day:%a} {day.day}" for day in days]
    rows = [["", *names, "week"]]
    for row in outlook.products:
        counts = [loads[row.name] for loads in days.values()]
        rows.append([row.name, *map(str, counts), str(sum(counts))])
    totals = [loads.total() for loads in days.values()]
    rows.append(["all loads", *map(str, totals), str(sum(totals))])
    return aligned(rows, "<" + ">" * (len(days) + 1), width)
