"""Whole weeks: each day starts from the stock that the last one left."""

from collections import Counter, defaultdict
from dataclasses import dataclass, fields, replace
from datetime import date, datetime
from functools import lru_cache, partial
from statistics import fmean

from haulboard.engine.board.standing import Standing, stand
from haulboard.engine.day.reports import Event
from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.model.calendar import is_working_day
from haulboard.engine.model.plan import Plan, Trip
from haulboard.engine.model.week_plan import LaterLoads
from haulboard.engine.model.wood import Price
from haulboard.engine.model.yard import Yard
from haulboard.engine.planning.planner import plan_day
from haulboard.engine.planning.task import Task
from haulboard.engine.planning.week.tasks import within_its_week
from haulboard.engine.simulation.dispatch import Rule
from haulboard.engine.simulation.luck import Luck
from haulboard.engine.simulation.planned import ByTimetable, Hourly, timetable_of
from haulboard.engine.simulation.setting import Setting
from haulboard.engine.simulation.study import Study, first_day, ready_to_simulate
from haulboard.engine.simulation.unplanned import FreeForAll
from haulboard.engine.simulation.world import Outcome, World
from haulboard.engine.stock.allotment import Allotment, week_in
from haulboard.engine.stock.foreseeing import next_ledger
from haulboard.engine.stock.ledger import Ledger, first_ledger
from haulboard.engine.stock.naming import name_products
from haulboard.engine.stock.orders import week_of
from haulboard.engine.stock.outlook import outlook_of
from haulboard.engine.stock.wood import Wood

WEEK_RULES = ("free-for-all", "day-alone", "morning", "hourly")
_ADDED_UP = ("loads", "profit", "overtime_hours", "net", "minutes_over")


@dataclass(frozen=True)
class WeekOutcome(Outcome):
    """A week's figures. `orders_met` is the share of the ordered loads that came, in per cent."""

    orders_met: float = 100


class _HourlyInTheWeek(Hourly):
    """The board of a yard with stock: each re-plan takes in what has really been sent."""

    def task_at(self, day: DaySoFar, now: datetime, new_facts: bool) -> Task:
        task = super().task_at(day, now, new_facts)
        wood = task.wood
        assert wood
        return within_its_week(replace(task, yard=wood.yard), wood.ledger, alone=wood.alone)

    def standing_at(self, day: DaySoFar, now: datetime) -> Standing:
        assert self.morning.wood
        wood = replace(self.morning.wood, day=day)
        allotment = Allotment(wood, week_in(self.published, wood))
        naming = partial(name_products, allotment)
        return stand(allotment.yard, allotment.day, now, self.published, name_products=naming)


def _morning(yard: Yard, ledger: Ledger, rule: str) -> Task:
    task = replace(Task.whole_day(yard, ledger.day), standalone=False, explain=False)
    return within_its_week(task, ledger, alone=rule in ("free-for-all", "day-alone"))


def _play(study: Study, rule: str, ledger: Ledger, seed: str) -> tuple[Outcome, list[Trip]]:
    """One day under one rule, and the loads that it brought."""
    task = _morning(study.yard, ledger, rule)
    assert task.wood
    plan, wood = plan_day(task), task.wood
    allotment = Allotment(wood, plan.week)
    # A board keeps to the stock by itself. The other rules are held to the morning's allotment.
    is_live = rule in ("day-alone", "hourly")
    setting = Setting(study.yard if is_live else allotment.yard, task.day.today)
    way: Rule = FreeForAll()
    if is_live:
        way = _HourlyInTheWeek(setting, task, plan)
    elif rule == "morning":
        way = ByTimetable(timetable_of(plan, setting))
    world = World(setting, Luck(study.yard, setting.grid, study.weather, seed), way)
    outcome, start = world.run(), task.day.today.start
    trips = [Trip(each.truck, each.landing.name, start, start) for each in world.journeys]
    if isinstance(way, Hourly):
        sent = (report for report in way.reports if report.event is Event.DEPART)
        trips = [replace(a, product=b.product) for a, b in zip(trips, sent, strict=True)]
    else:
        trips = name_products(allotment, trips)
    return _at_true_prices(wood, outcome, trips), trips


def _at_true_prices(wood: Wood, outcome: Outcome, trips: list[Trip]) -> Outcome:
    yard, sent = wood.yard, Counter(trip.landing for trip in trips)
    profit = sum(
        yard.margin(yard.landing_named[trip.landing], yard.group_of[trip.truck], trip.product)
        for trip in trips
    )
    least = {landing.name: wood.least_loads(landing) for landing in yard.landings}
    met = sum(min(loads, sent[name]) for name, loads in least.items())
    return replace(
        outcome,
        profit=profit,
        net=outcome.net + profit - outcome.profit,
        minimums_met=100 * met / sum(least.values()) if any(least.values()) else 100,
    )


def _week_of(days: list[Outcome], orders_met: float) -> WeekOutcome:
    """Loads, money and hours are totals. Rates are means, weighted by each day's loads."""
    figures = {}
    for name in (each.name for each in fields(Outcome)):
        known = [day for day in days if getattr(day, name) is not None]
        values = [getattr(day, name) for day in known]
        if known and name in _ADDED_UP:
            figures[name] = sum(values)
        elif known:
            figures[name] = fmean(values, [max(1, day.loads) for day in known])
    return WeekOutcome(**figures, orders_met=orders_met)


def _play_week(study: Study, rule: str, number: int) -> WeekOutcome:
    yard, days = study.yard, []
    monday, *later = week_of(first_day(yard))
    ledger = first_ledger(yard, monday)
    for day in monday, *later:
        trips: list[Trip] = []
        if is_working_day(yard, day):
            outcome, trips = _play(study, rule, ledger, f"{study.seed} {number} {day:%w}")
            days.append(outcome)
        wood = Wood(yard, Task.whole_day(yard, day).day, ledger)
        loads = (LaterLoads(day, trip.landing, trip.product, 1) for trip in trips)
        ledger = next_ledger(yard, wood.day, ledger, loads)
    rows = outlook_of(wood, trips, None).products
    ordered = sum(max(row.ordered, row.short) for row in rows)
    return _week_of(days, 100 - 100 * sum(row.short for row in rows) / ordered if ordered else 100)


def simulate_week(study: Study, number: int) -> dict[str, Outcome]:
    return {rule: _play_week(study, rule, number) for rule in study.rules}


def _mean_prices(yard: Yard, plan: Plan) -> dict[str, Price]:
    prices = defaultdict(list)
    for trip in plan.trips:
        prices[trip.landing].append(yard.price(trip.product))
    return {
        landing: Price(fmean(a.per_load for a in each), fmean(a.per_tonne for a in each))
        for landing, each in prices.items()
    }


def with_a_fleet(yard: Yard) -> Yard:
    """A yard with no trucks gets as many as its first day needs."""
    if yard.trucks:
        return ready_to_simulate(yard)
    fleet = ready_to_simulate(first_days_yard(yard)).trucks
    return ready_to_simulate(replace(yard, trucks=fleet))


@lru_cache(maxsize=4)
def first_days_yard(yard: Yard, day: date | None = None) -> Yard:
    """For a day on its own: the yard with the wood that it is allotted, from the file's stock."""
    task = replace(Task.whole_day(yard, day or first_day(yard)), explain=False)
    task = within_its_week(task)
    if task.wood is None:
        return task.yard
    plan = plan_day(task)
    allotted, prices = Allotment(task.wood, plan.week).repeating_yard, _mean_prices(yard, plan)
    landings = (replace(a, revenue=prices.get(a.name, a.revenue)) for a in allotted.landings)
    return replace(allotted, landings=tuple(landings))
