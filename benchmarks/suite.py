"""The board's net over a suite of made-up yards, on simulated days.

`--save FILE` keeps each day's figures, and `--beside FILE` pairs this run with a saved one: that is
how a change to the planner is set beside the commit before it.
"""

import argparse
import json
import statistics
import time
from dataclasses import asdict
from pathlib import Path
from typing import Any

from benchmarks.drivers import with_homes, with_hours
from benchmarks.week_yards import week_yard
from benchmarks.yards import made_up_yard
from haulboard.desk.files import load_yard
from haulboard.engine.model.yard import Yard
from haulboard.engine.planning.parameters import CHANGES
from haulboard.engine.planning.task import Task
from haulboard.engine.simulation.luck import Weather
from haulboard.engine.simulation.study import (
    Study,
    estimate,
    first_day,
    ready_to_simulate,
    simulate_day,
)
from haulboard.engine.simulation.week import simulate_week
from haulboard.engine.yard_file.file import yard_from_document

_EXAMPLES = Path(__file__).parent.parent / "examples"
_WEATHERS = {
    "ordinary": Weather(),
    "troubles": Weather(troubles=True),
    "rough": Weather(rough=True),
    "steadier": Weather(spread=0.1),
    "wilder": Weather(spread=0.3),
    "slower": Weather(slower=0.2),
}
Days = list[dict[str, Any]]


def suite() -> dict[str, Yard]:
    hours = with_hours(made_up_yard(12, 30, priced_waiting=True))
    return {
        "usual-live": load_yard(_EXAMPLES / "usual-live.toml"),
        "usual": load_yard(_EXAMPLES / "usual.toml"),
        "small": load_yard(_EXAMPLES / "small.toml"),
        "mixed": yard_from_document(made_up_yard(12, 30, 2, mixed_fleet=True, priced_waiting=True)),
        "hours": yard_from_document(hours),
        "homes": yard_from_document(with_homes(hours)),
        "week": yard_from_document(week_yard(8, 11, kind="priced")),
        "large-live": yard_from_document(made_up_yard(30, 90, priced_waiting=True)),
    }


def _played(study: Study, days: int) -> Days:
    """A yard with stock plays whole weeks. Minutes over come off the net at their price."""
    if study.yard.products:
        return [asdict(simulate_week(study, week)["hourly"]) for week in range(-(-days // 5))]
    load = Task.whole_day(study.yard, first_day(study.yard)).standing().situation.load_value
    outcomes = [asdict(simulate_day(study, day)["hourly"]) for day in range(days)]
    for each in outcomes:
        each["net"] -= (each["minutes_over"] or 0) * CHANGES.hour_over * load / 60
    return outcomes


def _mean(days: Days, figure: str) -> float:
    return statistics.fmean(day.get(figure) or 0 for day in days)


def _row(name: str, days: Days, before: Days | None) -> str:
    cells = [name, str(len(days)), f"{_mean(days, 'net'):,.0f}"]
    cells += [f"{_mean(days, each):.1f}" for each in ("loads", "minimums_met", "moved")]
    cells.append(f"{_mean(days, 'range_held'):.0f}")
    if before:
        before = before[: len(days)]
        gain = estimate([a["net"] - b["net"] for a, b in zip(days, before, strict=False)])
        percent = 100 / _mean(before, "net")
        error = (gain.high or gain.mean) - gain.mean
        cells.append(f"{gain.mean * percent:+.1f}% ± {error * percent:.1f}")
        cells.append(f"{_mean(before, 'minimums_met'):.1f}")
    return f"| {' | '.join(cells)} |"


def main() -> None:
    yards = suite()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--yards", nargs="+", choices=yards, default=list(yards))
    parser.add_argument("--weather", nargs="+", choices=_WEATHERS, default=["ordinary", "troubles"])
    parser.add_argument("--days", type=int, default=20)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--save", type=Path)
    parser.add_argument("--beside", type=Path)
    arguments = parser.parse_args()
    saved = json.loads(arguments.beside.read_text()) if arguments.beside else {}
    results: dict[str, Days] = {}
    print("yard, days, net, loads, minimums %, moved, range held %; the gain, and minimums before")
    for name in arguments.yards:
        yard = ready_to_simulate(yards[name])
        for weather in arguments.weather:
            started = time.process_time()
            study = Study(yard, _WEATHERS[weather], arguments.seed, ("hourly",))
            key = f"{name}, {weather}"
            results[key] = _played(study, arguments.days)
            seconds = time.process_time() - started
            print(_row(key, results[key], saved.get(key)), f"{seconds:.0f} s", flush=True)
            if arguments.save:
                arguments.save.write_text(json.dumps(results))


if __name__ == "__main__":
    main()
