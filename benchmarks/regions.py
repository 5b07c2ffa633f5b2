"""Several mills, on made-up regions. It needs PyVRP: pip install -e '.[benchmarks]'.

python -m benchmarks.regions weeks      each morning's board followed through a week, beside the
                                        same planner with no backhauls and beside PyVRP
python -m benchmarks.regions speed      the seconds of Monday's board and of a re-plan
python -m benchmarks.regions troubles   simulated days with troubles, under every rule

With no part named, it runs all three. `--sizes tiny --days 2 --pyvrp-seconds 1` is a quick trial.
"""

import argparse
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

from benchmarks.measure import measure
from benchmarks.midday import PlayedYard
from benchmarks.region_yards import SIZES, WORKING_DAYS, Document, region
from benchmarks.simulation import gap, heading, row
from haulboard.desk.board.as_json import plan_json
from haulboard.desk.planning.simulating import run_studies
from haulboard.desk.planning.workers import on_every_core
from haulboard.desk.setup import create_store
from haulboard.engine.model.roads import Route
from haulboard.engine.model.yard import Yard
from haulboard.engine.planning.planner import plan_day
from haulboard.engine.planning.task import Task
from haulboard.engine.rules import routes
from haulboard.engine.simulation.luck import Weather
from haulboard.engine.simulation.study import RULES, Study
from haulboard.engine.stock.foreseeing import next_ledger, played_out
from haulboard.engine.stock.ledger import first_ledger
from haulboard.engine.stock.orders import week_of
from haulboard.engine.yard_file.file import yard_from_document
from tests.region_checker import RegionChecker, Totals

MONDAY = datetime(2027, 1, 11, tzinfo=UTC)
WAYS = ("haulboard", "no backhauls", "PyVRP")


class Week(NamedTuple):
    totals: Totals
    # In per cent.
    orders_met: float
    faults: list[str]
    # For Monday's board, or for PyVRP's whole week.
    seconds: float


@contextmanager
def _without_backhauls() -> Iterator[None]:
    """No road leads from a mill to a load for another. The planner picks each truck's mill."""
    has_roads = routes.has_roads

    def to_the_same_mill(yard: Yard, route: Route, base: str | None = None) -> bool:
        is_backhaul = route.origin in yard.mill_named and route.origin != route.mill
        return not is_backhaul and has_roads(yard, route, base)

    with ExitStack() as patches:
        for name, module in list(sys.modules.items()):
            if name.startswith("haulboard.") and vars(module).get("has_roads") is has_roads:
                patches.enter_context(patch.object(module, "has_roads", to_the_same_mill))
        yield


def followed_week(document: Document) -> Week:
    """Every figure but the seconds is the checker's."""
    yard, checker, seconds = yard_from_document(document), RegionChecker(document), []
    ledger = first_ledger(yard, MONDAY.date())
    for day in week_of(MONDAY.date())[:WORKING_DAYS]:
        task = replace(Task.whole_day(yard, day), standalone=False, explain=False, ledger=ledger)
        began = time.perf_counter()
        plan = plan_day(task)
        seconds.append(time.perf_counter() - began)
        checker.check_day(day, plan_json(yard, plan))
        ledger = next_ledger(yard, played_out(yard, task.day, task.now, list(plan.trips)), ledger)
    met = 100 - 100 * checker.short / checker.ordered
    return Week(checker.totals, met, checker.faults, seconds[0])


def week_by(way: str, document: Document, pyvrp_seconds: float) -> Week:
    if way == "PyVRP":
        from benchmarks.region_pyvrp import solve_week

        totals = solve_week(document, pyvrp_seconds)
        return Week(totals, 100 * totals.loads / RegionChecker(document).ordered, [], pyvrp_seconds)
    # The first plan in a process also loads the compiled code.
    plan_day(Task.whole_day(yard_from_document(region("tiny", one_day=True)), MONDAY.date()))
    if way == "haulboard":
        return followed_week(document)
    with _without_backhauls():
        week = followed_week(document)
    if week.totals.backhauls:
        week.faults.append(f"{week.totals.backhauls} backhauls were planned after all")
    return week


def weeks(arguments: argparse.Namespace) -> Iterator[str]:
    seeds, faults = range(1, arguments.seeds + 1), []
    figures = ("cost", "haulboard ÷ this", "orders met, %", "loaded km, %", "backhauls", "seconds")
    yield heading("region", "loads", "planned by", *figures, "rules broken")
    for size in arguments.sizes:
        seconds = arguments.pyvrp_seconds or max(2, SIZES[size].loads / 10)
        jobs = [(way, region(size, seed), seconds) for seed in seeds for way in WAYS]
        done = iter(on_every_core(week_by, jobs, lambda: None))
        for seed in seeds:
            found = {way: next(done) for way in WAYS}
            for way, week in found.items():
                totals = week.totals
                faults += [f"{size} {seed}, {way}: {fault}" for fault in week.faults]
                yield row(
                    f"{size} {seed}" if way == WAYS[0] else "",
                    str(totals.loads),
                    way,
                    f"{totals.cost:,.0f}",
                    f"{found[WAYS[0]].totals.cost / totals.cost:.3f}",
                    f"{week.orders_met:.1f}",
                    f"{100 * totals.loaded_share:.1f}",
                    str(totals.backhauls),
                    f"{week.seconds:.1f}",
                    "not checked" if way == "PyVRP" else str(len(week.faults)),
                )
    yield "\nSeconds are for Monday's board, without starting up, and for PyVRP's whole week."
    yield from faults


def _seconds(store: Path, now: datetime, *command: str) -> float:
    settings = {"HAULBOARD_DB": str(store), "HAULBOARD_NOW": now.isoformat()}
    program = str(Path(sys.executable).with_name("haulboard"))
    run = measure([program, *command], env=os.environ | settings)
    if run.exit_code:
        raise SystemExit(run.stderr)
    return run.seconds


def _timed(yard: Yard, folder: Path) -> Iterator[float]:
    """Monday's board; a re-plan at ten, with trucks early and late; and one after a crane stops."""
    morning, ten = MONDAY + timedelta(hours=4), MONDAY + timedelta(hours=10)
    played = PlayedYard(folder / "played.db", yard, morning)
    with closing(played.desk):
        played.play_until(ten)
    create_store(folder / "new.db", yard, lambda: morning).close()
    yield _seconds(folder / "new.db", morning, "replan")
    yield _seconds(folder / "played.db", ten, "replan")
    busiest = max(yard.orders.values(), key=lambda order: order.min_per_week).mill
    _seconds(folder / "played.db", ten, "close", busiest, "--until", "12:00")
    yield _seconds(folder / "played.db", ten, "replan")


def speed(arguments: argparse.Namespace) -> Iterator[str]:
    yield heading("region", "mills", "trucks", "Monday's board", "re-plan", "after a crane stops")
    for size in arguments.sizes:
        with tempfile.TemporaryDirectory() as folder:
            seconds = [f"{a:.1f}" for a in _timed(yard_from_document(region(size)), Path(folder))]
        yield row(f"{size} 1", str(SIZES[size].mills), str(SIZES[size].trucks), *seconds)
    yield "\nSeconds for the whole `replan` command, with nothing else running."


def troubles(arguments: argparse.Namespace) -> Iterator[str]:
    """The region works for one day, so that no rule can gain by using up tomorrow's orders."""
    document = region(arguments.troubled or arguments.sizes[0], one_day=True)
    document["yard"]["waiting_cost_per_hour"] = 60
    study = Study(yard_from_document(document), Weather(troubles=True))
    (result,) = run_studies([study], arguments.days)
    yield f"{study.yard.name}: {arguments.days} simulated days, with 95% intervals.\n"
    figures = ("orders met, %", "cost a load", "loaded km, %", "net")
    yield heading("rule", *figures, "hourly less this: net", "orders met, points")
    for rule in RULES:
        means = {figure: each.mean for figure, each in result.means(rule).items()}
        less = result.hourly_less(rule)
        yield row(
            rule,
            f"{means['orders_met']:.1f}",
            f"{means['cost'] / means['loads']:,.0f}",
            f"{means['loaded_share']:.1f}",
            f"{means['net']:,.0f}",
            *(("", "") if rule == "hourly" else (gap(less["net"]), gap(less["orders_met"], 1))),
        )


def main() -> None:
    parts = {"weeks": weeks, "speed": speed, "troubles": troubles}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("part", nargs="?", choices=parts)
    parser.add_argument("--sizes", nargs="+", choices=SIZES, default=["small", "medium", "large"])
    parser.add_argument("--seeds", type=int, default=1, help="regions of each size, for weeks")
    parser.add_argument("--pyvrp-seconds", type=float, help="default: one for ten loads")
    parser.add_argument("--troubled", choices=SIZES, help="default: the first of the sizes")
    parser.add_argument("--days", type=int, default=20, help="for troubles")
    arguments = parser.parse_args()
    for part in [arguments.part] if arguments.part else parts:
        for line in parts[part](arguments):
            print(line, flush=True)
        print()


if __name__ == "__main__":
    main()
