"""`report --compare` on simulated weeks, where the true answer is known.

The hourly board works each week, and only its reports go into a store. The truth is what the
free-for-all rule makes of the same week with the same luck.
"""

import argparse
import csv
import tempfile
from collections.abc import Iterator
from contextlib import closing
from datetime import date
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from benchmarks.region_yards import region
from benchmarks.simulation import gap, heading, row
from benchmarks.suite import suite
from haulboard.db import log, revisions
from haulboard.desk.desk import Desk
from haulboard.desk.planning.starting import store_start
from haulboard.desk.records.comparing import compare_days
from haulboard.desk.records.history import stretches
from haulboard.desk.records.importing import import_table
from haulboard.desk.setup import create_store
from haulboard.engine.day.reports import Event, Report
from haulboard.engine.model.calendar import is_working_day
from haulboard.engine.model.workday import work_day
from haulboard.engine.model.yard import Yard
from haulboard.engine.planning.planner import plan_day
from haulboard.engine.simulation.luck import Luck, Weather
from haulboard.engine.simulation.outcome import Outcome
from haulboard.engine.simulation.planned import Hourly
from haulboard.engine.simulation.setting import Setting
from haulboard.engine.simulation.study import Study, estimate, first_day, ready_to_simulate
from haulboard.engine.simulation.week import simulate_week
from haulboard.engine.simulation.world import World
from haulboard.engine.stock.orders import week_of
from haulboard.engine.tables.sheet import Hints
from haulboard.engine.yard_file.file import yard_from_document

_MENDED = {Event.DOWN: Event.UP, Event.CLOSE: Event.OPEN}
_WEATHERS = {
    "ordinary": Weather(),
    "troubles": Weather(troubles=True),
    "slower": Weather(troubles=True, slower=0.2),
}


class Gain(NamedTuple):
    """A day's mean, with the board less without."""

    loads: float
    waiting_hours: float
    net: float


class Checked(NamedTuple):
    """One week: the truth, and the estimates from its log and from its trips alone."""

    true: Gain
    estimated: Gain
    imported: Gain


def _work_a_day(desk: Desk, weather: Weather, seed: str) -> Outcome:
    """As at most yards, nobody reports when a truck is loaded or unloaded."""
    yard, start = store_start(desk)
    task = start.task(yard)
    setting, plan = Setting(task.wood), plan_day(task)
    board = Hourly(setting, task, plan)
    outcome = World(setting, Luck(yard, setting.grid, weather, seed), board).run()
    with desk.writing() as (connection, now):
        facts = now.last_entry, task.day.today.date, 1, now.yard_version, ()
        revisions.save_revision(connection, revisions.Revision(plan, task.now, *facts))
        action = log.add_action(connection, log.ActionKind.FEED, task.now, "simulation")
        for report in board.log.reports:
            if report.event is not Event.UNLOADED:
                log.add_report(connection, action, report)
        # Each simulated day starts with everything mended.
        for report in board.log.reports:
            if report.event in _MENDED and report.time is None:
                mended = Report(_MENDED[report.event], task.day.today.end, *report.subject)
                log.add_report(connection, action, mended)
    return outcome


def _write_trips(desk: Desk, days: list[date], path: Path) -> None:
    columns = "truck", "landing", "departed", "arrived", "product", "mill"
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(columns)
        for stretch in stretches(desk, desk.yard, days[0], days[-1]):
            writer.writerows([getattr(trip, each) for each in columns] for trip in stretch.trips)


def _estimated(desk: Desk, days: list[date]) -> Gain:
    found = compare_days(desk, days[0], days[-1])
    return Gain(*(getattr(found.difference, figure) / len(days) for figure in Gain._fields))


def _totals(outcome: Outcome) -> Gain:
    hours = outcome.loads * (outcome.crane_wait + outcome.loader_wait) / 60
    return Gain(outcome.loads, hours, outcome.net)


def checked_week(yard: Yard, weather: Weather, number: int, folder: Path, seed: int = 0) -> Checked:
    days = [day for day in week_of(first_day(yard)) if is_working_day(yard, day)]
    clock = [work_day(yard, days[0]).start]
    with closing(create_store(folder / "worked.db", yard, lambda: clock[-1])) as desk:
        worked = []
        for day in days:
            clock.append(work_day(yard, day).start)
            worked.append(_totals(_work_a_day(desk, weather, f"{seed} {number} {day:%w}")))
        clock.append(work_day(yard, days[-1]).end)
        estimated = _estimated(desk, days)
        _write_trips(desk, days, folder / "trips.csv")
    with closing(create_store(folder / "imported.db", yard, lambda: clock[-1])) as desk:
        import_table(desk, folder / "trips.csv", Hints())
        imported = _estimated(desk, days)
    (free,) = simulate_week(Study(yard, weather, seed, ("free-for-all",)), number).values()
    figures = zip(zip(*worked, strict=True), _totals(free), strict=True)
    return Checked(Gain(*((sum(a) - b) / len(days) for a, b in figures)), estimated, imported)


def _rows(name: str, yard: Yard, arguments: argparse.Namespace) -> Iterator[str]:
    for weather in arguments.weather:
        weeks = []
        for number in range(arguments.weeks):
            with tempfile.TemporaryDirectory() as folder:
                weeks.append(
                    checked_week(yard, _WEATHERS[weather], number, Path(folder), arguments.seed)
                )
        true, estimated, imported = (
            Gain(*map(fmean, zip(*a, strict=True))) for a in zip(*weeks, strict=True)
        )
        yield row(
            f"{name}, {weather}",
            f"{true.loads:+.1f} / {estimated.loads:+.1f}",
            f"{true.waiting_hours:+.1f} / {estimated.waiting_hours:+.1f}",
            f"{true.net:+,.0f} / {estimated.net:+,.0f}",
            gap(estimate([week.estimated.net - week.true.net for week in weeks])),
            f"{imported.net:+,.0f}",
        )


def main() -> None:
    yards = suite() | {"region": yard_from_document(region("tiny"))}
    usual = ["usual-live", "small", "homes", "week", "region"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--yards", nargs="+", choices=yards, default=usual)
    parser.add_argument("--weather", nargs="+", choices=_WEATHERS, default=["troubles"])
    parser.add_argument("--weeks", type=int, default=3)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    print("Simulated. The board less free-for-all, a day: true / estimated.\n")
    print(heading("yard", "loads", "hours waiting", "net", "error in net", "net, if imported"))
    for name in arguments.yards:
        for line in _rows(name, ready_to_simulate(yards[name]), arguments):
            print(line, flush=True)


if __name__ == "__main__":
    main()
