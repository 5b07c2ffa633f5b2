"""The week's plan beside planning each day alone, and what stock and products cost in time.

python -m benchmarks.week profit     weeks followed to the minute, on made-up yards
python -m benchmarks.week years      a report in a five-year store with stock, beside a new store
"""

import argparse
import json
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

from benchmarks.week_yards import KINDS, week_yard
from haulboard.desk.planning.replanning import replan
from haulboard.desk.reports import feed
from haulboard.desk.setup import create_store
from haulboard.engine.model.yard import Yard
from haulboard.engine.planning.planner import plan_day
from haulboard.engine.planning.task import Task
from haulboard.engine.stock.foreseeing import next_ledger, played_out
from haulboard.engine.stock.ledger import first_ledger
from haulboard.engine.stock.orders import week_of
from haulboard.engine.yard_file.file import yard_from_document

MONDAY = datetime(2027, 1, 11, tzinfo=UTC)


def followed_week(yard: Yard, *, alone: bool) -> tuple[float, int]:
    """The profit of each morning's board, and the loads missing from the orders."""
    ledger, profit = first_ledger(yard, MONDAY.date()), 0.0
    loads: Counter[str | None] = Counter()
    for day in week_of(MONDAY.date()):
        task = replace(Task.whole_day(yard, day), standalone=False, explain=False)
        plan = plan_day(replace(task, ledger=ledger, alone=alone))
        profit += plan.profit
        loads.update(trip.product for trip in plan.trips)
        ledger = next_ledger(yard, played_out(yard, task.day, task.now, list(plan.trips)), ledger)
    return profit, sum(max(0, each.min_per_week - loads[each.name]) for each in yard.products)


def profit(seeds: int) -> None:
    print("yard           week's plan  short   each day alone  short   ratio")
    for kind in KINDS:
        yards = [yard_from_document(week_yard(8, 11, seed, kind)) for seed in range(1, seeds + 1)]
        (week, short), (daily, daily_short) = (
            map(sum, zip(*(followed_week(yard, alone=alone) for yard in yards), strict=True))
            for alone in (False, True)
        )
        figures = f"{week / seeds:11,.0f} {short:6} {daily / seeds:16,.0f} {daily_short:6}"
        print(f"{kind:14} {figures} {week / daily:7.3f}", flush=True)


def _cpu_seconds(store: Path, now: datetime, arguments: list[str], runs: int) -> float:
    """The median for a command and its solver, each time on a fresh copy of the store."""
    copy, times = store.with_name("copy.db"), []
    for _ in range(runs):
        shutil.copy(store, copy)
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        settings = {"HAULBOARD_DB": str(copy), "HAULBOARD_NOW": now.isoformat()}
        command = [str(Path(sys.executable).with_name("haulboard")), *arguments]
        subprocess.run(command, env=os.environ | settings, check=True, capture_output=True)
        times.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
    return statistics.median(times)


def _history(yard: Yard, day: date) -> list[str]:
    """Three trips for each truck."""
    lines = []
    for number, truck in enumerate(yard.truck_names):
        for hour in 5, 9, 13:
            landing = yard.landings[(number + hour) % len(yard.landings)]
            product = landing.produces.by_product[0][0]
            leaving = {"event": "depart", "landing": landing.name, "product": product}
            lines.append(leaving | {"truck": truck, "at": f"{day}T{hour:02}:00"})
            lines.append({"event": "arrive", "truck": truck, "at": f"{day}T{hour + 3:02}:00"})
    return [json.dumps(line) for line in lines]


def years(runs: int) -> None:
    yard, times = yard_from_document(week_yard(12, 30)), []
    for weeks in 0, 5 * 52:
        with tempfile.TemporaryDirectory() as folder:
            store, clock = Path(folder) / "yard.db", [MONDAY - timedelta(weeks=weeks)]
            desk = create_store(store, yard, lambda clock=clock: clock[0])
            while clock[0] < MONDAY:
                days = [clock[0].date() + timedelta(days=ahead) for ahead in range(28)]
                clock[0] += timedelta(weeks=4)
                lines = [line for day in days if day.weekday() < 5 for line in _history(yard, day)]
                feed.record(desk, "\n".join(lines).encode())
            replan(desk)
            desk.close()
            now = MONDAY + timedelta(hours=5)
            times.append(_cpu_seconds(store, now, ["depart", "T1", "L1"], runs))
    new, old = times
    print(f"depart, CPU seconds: new store {new:.2f}, five years {old:.2f}, ratio {old / new:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parts = {"profit": profit, "years": years}
    parser.add_argument("part", choices=parts)
    parser.add_argument("--runs", type=int, default=3, help="seeds, or timed runs")
    arguments = parser.parse_args()
    parts[arguments.part](arguments.runs)


if __name__ == "__main__":
    main()
