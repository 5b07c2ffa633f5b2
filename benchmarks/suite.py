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

from benchmarks.yards import made_up_yard
from haulboard.desk.files import load_yard
from haulboard.engine.model.yard import Yard
from haulboard.engine.simulation.luck import Weather
from haulboard.engine.simulation.study import Study, estimate, ready_to_simulate, simulate_day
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
    return {
        "usual-live": load_yard(_EXAMPLES / "usual-live.toml"),
        "usual": load_yard(_EXAMPLES / "usual.toml"),
        "small": load_yard(_EXAMPLES / "small.toml"),
        "mixed": yard_from_document(made_up_yard(12, 30, 2, mixed_fleet=True, priced_waiting=True)),
        "large-live": yard_from_document(made_up_yard(30, 90, priced_waiting=True)),
    }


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
            results[key] = [
                asdict(simulate_day(study, day)["hourly"]) for day in range(arguments.days)
            ]
            seconds = time.process_time() - started
            print(_row(key, results[key], saved.get(key)), f"{seconds:.0f} s", flush=True)
            if arguments.save:
                arguments.save.write_text(json.dumps(results))


if __name__ == "__main__":
    main()
