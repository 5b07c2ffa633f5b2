"""Every rule on the same days, and the differences between them."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import date
from functools import lru_cache

from haulboard.engine.day.so_far import DaySoFar
from haulboard.engine.model.calendar import next_working_day
from haulboard.engine.model.plan import Plan
from haulboard.engine.model.workday import work_day
from haulboard.engine.model.yard import Yard
from haulboard.engine.planning.planner import plan_day
from haulboard.engine.planning.task import Task
from haulboard.engine.refusal import Refusal
from haulboard.engine.simulation.hindsight import with_hindsight
from haulboard.engine.simulation.luck import Luck, Weather
from haulboard.engine.simulation.made_up_map import is_on_the_map, with_made_up_map
from haulboard.engine.simulation.outcome import Outcome
from haulboard.engine.simulation.planned import ByTimetable, Hourly, timetable_of
from haulboard.engine.simulation.setting import Setting
from haulboard.engine.simulation.start import Start
from haulboard.engine.simulation.tracked import Tracked, TrackedOutcome, tracked_world
from haulboard.engine.simulation.trackers import Trackers
from haulboard.engine.simulation.unplanned import Attentive, FreeForAll, Tied
from haulboard.engine.simulation.world import World
from haulboard.engine.tracking.fences import Fences

RULES = ("free-for-all", "tied", "attentive", "morning", "hourly", "hindsight")
# The board with trackers and nothing typed, and with both.
TRACKED_RULES = ("tracked", "tracked+typed")
FIGURES = tuple(each.name for each in fields(Outcome))
# The day before an ordinary week: the clocks change nowhere.
_SUNDAY = date(2027, 1, 10)


@dataclass(frozen=True)
class Study:
    """A yard, the kind of day to draw for it, and the rules to play.

    With no `start`, it is a week's first working day, with the yard file's stock.
    """

    yard: Yard
    weather: Weather = field(default_factory=Weather)
    seed: int = 0
    rules: tuple[str, ...] = RULES
    start: Start | None = None


@dataclass(frozen=True)
class Estimate:
    """A mean over days, with its 95% confidence interval if there was more than one day."""

    mean: float
    low: float | None
    high: float | None


def first_day(yard: Yard, after: date = _SUNDAY) -> date:
    """The working day that is simulated."""
    if (day := next_working_day(yard, after)) is None:
        raise Refusal("The crane, the landings and the trucks have no working day in common.")
    return day


def _morning_task(yard: Yard, start: Start | None) -> Task:
    return (start or Start(DaySoFar(work_day(yard, first_day(yard))))).task(yard)


@lru_cache(maxsize=4)
def _morning_plan(yard: Yard, start: Start | None = None) -> Plan:
    return plan_day(_morning_task(yard, start))


@lru_cache(maxsize=4)
def best_patience(yard: Yard, weather: Weather, start: Start | None) -> float:
    """An attentive dispatcher knows from other days how long a wait is worth accepting here."""
    setting = Setting(_morning_task(yard, start).wood, _morning_plan(yard, start).week)
    days = [Luck(yard, setting.grid, weather, f"experience {number}") for number in range(4)]
    return max(
        (10, 20, 30, 60, math.inf),
        key=lambda minutes: sum(
            World(setting, luck, Attentive(minutes)).run().net for luck in days
        ),
    )


@lru_cache(maxsize=4)
def _fences(yard: Yard) -> Fences:
    return Fences(yard if is_on_the_map(yard) else with_made_up_map(yard))


def ready_to_simulate(yard: Yard) -> Yard:
    """Each simulated day starts and ends with every truck at home, and needs named trucks."""
    yard = replace(yard, overnight=False)
    return yard if yard.trucks else yard.with_numbered_trucks(max(1, _morning_plan(yard).trucks))


def simulate_day(study: Study, number: int) -> dict[str, Outcome]:
    task = _morning_task(study.yard, study.start)
    plan = _morning_plan(study.yard, study.start)
    setting = Setting(task.wood, plan.week)
    live = setting.free_of_the_week()
    seed = f"{study.seed} {number}"
    luck = Luck(study.yard, setting.grid, study.weather, seed)
    rules = {
        "free-for-all": FreeForAll(),
        "tied": Tied(plan),
        "attentive": Attentive(
            best_patience(study.yard, study.weather, study.start)
            if "attentive" in study.rules
            else 0
        ),
        "morning": ByTimetable(timetable_of(plan, setting)),
        "hourly": Hourly(live, task, plan),
    }
    worlds = {
        name: World(live if name == "hourly" else setting, luck, rule)
        for name, rule in rules.items()
        if name in study.rules
    }
    boards = {
        name: Tracked(live, task, plan, trackers, is_typed=name != "tracked")
        for name in TRACKED_RULES
        if name in study.rules
        for trackers in [Trackers(live, _fences(study.yard), seed)]
    }
    worlds |= {name: tracked_world(luck, board) for name, board in boards.items()}
    outcomes = {name: world.run() for name, world in worlds.items()}
    if "tracked" in boards:
        detection = boards["tracked"].detection()
        outcomes["tracked"] = TrackedOutcome(**vars(outcomes["tracked"]), detection=detection)
    if "hindsight" in study.rules:
        days = [world.journeys for world in worlds.values()]
        outcomes["hindsight"] = with_hindsight(setting, luck, days, outcomes["hourly"])
    return outcomes


def estimate(values: Sequence[float]) -> Estimate:
    from scipy.special import stdtrit

    mean = statistics.fmean(values)
    if len(values) < 2:
        return Estimate(mean, None, None)
    half = (
        float(stdtrit(len(values) - 1, 0.975)) * statistics.stdev(values) / math.sqrt(len(values))
    )
    return Estimate(mean, mean - half, mean + half)


def means(days: Sequence[Outcome]) -> dict[str, Estimate]:
    columns = {figure: [getattr(day, figure) for day in days] for figure in FIGURES}
    return {figure: estimate(values) for figure, values in columns.items() if None not in values}


def differences(days: Sequence[Outcome], others: Sequence[Outcome]) -> dict[str, Estimate]:
    """`days` less `others`, paired day by day, which takes the shared luck out of the interval."""
    return {
        figure: estimate(
            [
                getattr(day, figure) - getattr(other, figure)
                for day, other in zip(days, others, strict=True)
            ]
        )
        for figure in FIGURES
        if all(getattr(day, figure) is not None for day in (*days, *others))
    }
