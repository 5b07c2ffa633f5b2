"""The week's outlook for a store, as data, as JSON and as text."""

from collections import Counter
from dataclasses import asdict, replace
from typing import Any

from haulboard.db import stock
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.planning.replanning import task_for, why_due
from haulboard.desk.planning.solver import Solver
from haulboard.desk.week.ahead import looking_ahead
from haulboard.engine.model.calendar import next_working_day, week_start
from haulboard.engine.model.week_plan import WeekPlan
from haulboard.engine.model.yard import Yard
from haulboard.engine.stock.course import as_later, course_of, todays
from haulboard.engine.stock.ledger import Ledger
from haulboard.engine.stock.orders import week_of
from haulboard.engine.stock.outlook import OrderRow, Outlook, ProductRow, outlook_of
from haulboard.engine.text.columns import aligned
from haulboard.engine.yard_file.known_names import known_names


def published_outlook(desk: Desk) -> Outlook | None:
    """By the board as it stands and the last re-plan. None with no stock or products."""
    return _as_published(desk, desk.snapshot())


def _as_published(desk: Desk, snapshot: Snapshot) -> Outlook | None:
    if snapshot.wood is None:
        return None
    week = snapshot.week and _with_boards_ahead(desk, snapshot, snapshot.week)
    return outlook_of(snapshot.wood, snapshot.standing().trips(), week, snapshot.now)


def _with_boards_ahead(desk: Desk, snapshot: Snapshot, week: WeekPlan) -> WeekPlan:
    """A later day's published board takes the place of its share, for as long as it will stand."""
    today = day = snapshot.day.today.date
    with desk.store.reading() as connection:
        while (following := next_working_day(snapshot.yard, day)) in week_of(today):
            assert following
            ahead, day = looking_ahead(connection, snapshot, following), following
            if not (ahead.todays_revision and ahead.wood and ahead.week):
                break
            wood, own = ahead.wood, ahead.week
            trips = todays(wood, ahead.standing().trips())
            if own.course != course_of(wood, trips):
                break
            before = (each for each in week.later if each.date < day)
            board = (as_later(snapshot.yard, day, trip) for trip in trips)
            week = replace(week, later=(*before, *board, *own.later))
    return week


def fresh_outlook(desk: Desk) -> Outlook:
    """If a re-plan is due, by what it would find. Nothing is published."""
    snapshot = desk.snapshot()
    if snapshot.ledger is None:
        today = snapshot.day.today
        monday = Ledger(week_start(today.date))
        with desk.store.reading() as connection:
            ledger = stock.carried_forward(connection, snapshot.yard, monday, today, None, [])
        snapshot = replace(snapshot, ledger=ledger)
    elif not why_due(snapshot) and (outlook := _as_published(desk, snapshot)):
        return outlook
    task = task_for(snapshot)
    plan = Solver(eager=False).solve(task)
    week = plan.week
    if week and week.course == course_of(task.wood, snapshot.standing().trips()):
        week = _with_boards_ahead(desk, snapshot, week)
    return outlook_of(task.wood, plan.trips, week, snapshot.now)


def _row_json(row: ProductRow | OrderRow) -> dict[str, Any]:
    return {key: value for key, value in asdict(row).items() if key != "tonnes" or value}


def outlook_json(outlook: Outlook) -> dict[str, Any]:
    return {
        "products": [_row_json(row) for row in outlook.products],
        "orders": [_row_json(row) for row in outlook.orders],
        "days": [
            {
                "date": day.isoformat(),
                "loads": loads.total(),
                "by_product": {row.name: loads[row.name] for row in outlook.products},
            }
            for day, loads in outlook.days.items()
        ],
    }


def at_mill(outlook: Outlook, mill: str | None) -> Outlook:
    """With only one mill's orders and loads, if one is named."""
    if mill is None:
        return outlook
    loads = {
        day: Counter({key: count for key, count in counts.items() if key[0] == mill})
        for day, counts in outlook.loads.items()
    }
    return replace(outlook, orders=[row for row in outlook.orders if row.mill == mill], loads=loads)


def _lines(yard: Yard, rows: list[list[str]], width: int | None, with_mills: bool) -> list[str]:
    """Each row starts with a mill and a product, and the rest is figures."""
    names = ["mill", "product"] if with_mills and yard.is_region else ["product"]
    rows = [row[2 - len(names) :] for row in rows]
    sides = "<" * len(names) + ">" * (len(rows[0]) - len(names))
    return aligned(rows, sides, width, known_names(yard).in_columns(names))


def order_lines(
    yard: Yard, orders: list[OrderRow], width: int | None = None, *, with_mills: bool = True
) -> list[str]:
    """A heading, and a line for each order."""
    rows = [["", "", "ordered", "delivered", "planned", "short"]]
    for row in orders:
        figures = (row.ordered or "-", row.delivered, row.planned, row.short or "-")
        rows.append([row.mill, row.product or "wood", *map(str, figures)])
    return _lines(yard, rows, width, with_mills)


def day_lines(outlook: Outlook, width: int | None = None, *, with_mills: bool = True) -> list[str]:
    """A heading, a line for each order or else each product, and one for all loads."""
    days = [day for day, loads in outlook.loads.items() if loads or day in outlook.working]
    names = ["today" if day == outlook.today else f"{day:%a} {day.day}" for day in days]
    counts = {}
    for row in outlook.orders:
        key = row.mill, row.product
        if with_mills:
            counts[row.mill, row.product or "wood"] = [outlook.loads[day][key] for day in days]
        elif row.product:
            counts["", row.product] = [outlook.days[day][row.product] for day in days]
    counts["", "all loads"] = [outlook.loads[day].total() for day in days]
    rows = [[*label, *map(str, [*loads, sum(loads)])] for label, loads in counts.items()]
    return _lines(outlook.yard, [["", "", *names, "week"], *rows], width, with_mills)
