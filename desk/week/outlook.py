"""The week's outlook for a store, as data and as JSON."""

from collections import Counter
from dataclasses import asdict, replace
from typing import Any

from haulboard.db import stock
from haulboard.desk.board.as_json import deck_json
from haulboard.desk.desk import Desk, Snapshot
from haulboard.desk.planning.replanning import as_if_published, task_for, why_due
from haulboard.desk.planning.solver import Solver
from haulboard.desk.week.ahead import looking_ahead, read_week
from haulboard.engine.model.calendar import next_working_day, week_start
from haulboard.engine.model.week_plan import WeekPlan
from haulboard.engine.stock.course import as_later, course_of, todays
from haulboard.engine.stock.ledger import Ledger
from haulboard.engine.stock.orders import week_of
from haulboard.engine.stock.outlook import OrderRow, Outlook, ProductRow, outlook_of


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


def fresh_outlook(
    desk: Desk, solver: Solver | None = None, *, of_next_week: bool = False
) -> Outlook:
    """If a re-plan is due, by what it would find. Nothing is published.

    Next week starts from the stock and the decks that this week's plan leaves.
    """
    snapshot, solver = desk.snapshot(), solver or Solver(eager=False)
    if not of_next_week:
        return _fresh(desk, snapshot, solver)
    today = snapshot.day.today.date
    if snapshot.ledger and why_due(snapshot):
        snapshot = as_if_published(snapshot, solver.solve(task_for(snapshot)))
    with desk.store.reading() as connection:
        monday = looking_ahead(connection, snapshot, read_week("next", today))
    return replace(_fresh(desk, monday, solver), today=today)


def _fresh(desk: Desk, snapshot: Snapshot, solver: Solver) -> Outlook:
    if snapshot.ledger is None:
        today = snapshot.day.today
        monday = Ledger(week_start(today.date))
        with desk.store.reading() as connection:
            ledger = stock.carried_forward(connection, snapshot.yard, monday, today, None, [])
        snapshot = replace(snapshot, ledger=ledger)
    elif not why_due(snapshot) and (outlook := _as_published(desk, snapshot)):
        return outlook
    task = task_for(snapshot)
    plan = solver.solve(task)
    week = plan.week
    if week and week.course == course_of(task.wood, snapshot.standing().trips()):
        week = _with_boards_ahead(desk, snapshot, week)
    return outlook_of(task.wood, plan.trips, week, snapshot.now)


def _row_json(row: ProductRow | OrderRow) -> dict[str, Any]:
    return {key: value for key, value in asdict(row).items() if key != "tonnes" or value}


def outlook_json(outlook: Outlook) -> dict[str, Any]:
    decks = [
        deck_json(row)
        | {"days": [{"date": a.isoformat(), "tonnes": b} for a, b in row.levels.items()]}
        for row in outlook.decks
    ]
    return {
        **({"decks": decks} if decks else {}),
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
    orders = [row for row in outlook.orders if row.mill == mill]
    decks = [row for row in outlook.decks if row.mill == mill]
    return replace(outlook, orders=orders, decks=decks, loads=loads)
