"""Whole weeks: each day starts from the stock that the last one left."""

from dataclasses import dataclass, fields, replace
from statistics import fmean

from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.model.calendar import is_working_day, week_start
from haulboard.engine.model.workday import work_day
from haulboard.engine.planning.planner import plan_day
from haulboard.engine.simulation.decks import with_decks
from haulboard.engine.simulation.dispatch import Rule
from haulboard.engine.simulation.luck import Luck
from haulboard.engine.simulation.outcome import Outcome, per_cent_of_orders
from haulboard.engine.simulation.planned import ByTimetable, Hourly, timetable_of
from haulboard.engine.simulation.setting import Setting
from haulboard.engine.simulation.start import Start
from haulboard.engine.simulation.study import Study, first_day
from haulboard.engine.simulation.unplanned import FreeForAll
from haulboard.engine.simulation.world import World
from haulboard.engine.stock.foreseeing import next_ledger, next_morning
from haulboard.engine.stock.orders import week_of
from haulboard.engine.stock.outlook import outlook_of
from haulboard.engine.stock.wood import Wood

WEEK_RULES = ("free-for-all", "day-alone", "morning", "hourly")
_ADDED_UP = ("loads", "profit", "overtime_hours", "net", "minutes_over", "cost", "km")


@dataclass(frozen=True)
class WeekOutcome(Outcome):
    """A week's figures."""


def _play(study: Study, rule: str, start: Start, seed: str) -> tuple[Outcome, Wood]:
    """One day under one rule, and its wood in the evening."""
    task = replace(start.task(study.yard), alone=rule in ("free-for-all", "day-alone"))
    setting = Setting(task.wood)
    way: Rule = FreeForAll()
    if rule == "morning":
        way = ByTimetable(timetable_of(plan_day(task), setting))
    elif rule != "free-for-all":
        way = Hourly(setting, task, plan_day(task))
    world = World(setting, Luck(study.yard, setting.grid, study.weather, seed), way)
    return world.run(), world.evening()


def _week_of(days: list[Outcome], orders_met: float) -> WeekOutcome:
    """Loads, money and hours are totals. Rates are means, weighted by each day's loads or km."""
    figures = {}
    for name in (each.name for each in fields(Outcome)):
        known = [day for day in days if getattr(day, name) is not None]
        values = [getattr(day, name) for day in known]
        if known and name in _ADDED_UP:
            figures[name] = sum(values)
        elif known and name == "loaded_share":
            figures[name] = fmean(values, [day.km or 1e-9 for day in known])
        elif known:
            figures[name] = fmean(values, [max(1, day.loads) for day in known])
    return replace(WeekOutcome(**figures), orders_met=orders_met)


def play_week(study: Study, rule: str, number: int) -> tuple[list[Outcome], list[Wood]]:
    """From the study's start to Sunday: each working day's figures, and every day's evening."""
    yard, outcomes, evenings = study.yard, [], []
    start = study.start or Start(DaySoFar(work_day(yard, week_start(first_day(yard)))))
    first = start.day.today.date
    for day in (each for each in week_of(first) if each >= first):
        evening = Wood.of(yard, start.day, start.ledger)
        if is_working_day(yard, day):
            outcome, evening = _play(study, rule, start, f"{study.seed} {number} {day:%w}")
            outcomes.append(outcome)
        evenings.append(evening)
        start = Start(next_morning(yard, start.day), next_ledger(yard, evening.day, evening.ledger))
    return outcomes, evenings


def _orders_met(sunday: Wood) -> float:
    rows = outlook_of(sunday, (), None).orders
    tonnes = ((row.tonnes.ordered, row.tonnes.short) for row in rows if row.tonnes)
    return per_cent_of_orders(sunday.yard, ((row.ordered, row.short) for row in rows), tonnes)


def simulate_week(study: Study, number: int) -> dict[str, Outcome]:
    """A saw may work on a day with no hauling, so the decks are judged on every day."""
    weeks = {rule: play_week(study, rule, number) for rule in study.rules}
    return {
        rule: with_decks(_week_of(days, _orders_met(evenings[-1])), evenings)
        for rule, (days, evenings) in weeks.items()
    }
