"""Planning for visitors beside ignoring them, when they take a quarter of the simulated crane.

Both boards meet the same visitors, and each is told of them as they reach the gate.
"""

import argparse
import tomllib
from dataclasses import replace
from pathlib import Path

from haulboard.engine.model.yard import Yard
from haulboard.engine.planning.planner import plan_day
from haulboard.engine.planning.task import Task
from haulboard.engine.simulation.luck import Luck, Weather
from haulboard.engine.simulation.outcome import Outcome
from haulboard.engine.simulation.planned import Hourly
from haulboard.engine.simulation.setting import Setting
from haulboard.engine.simulation.study import differences, first_day, means
from haulboard.engine.simulation.world import World
from haulboard.engine.yard_file.file import yard_from_document

_EXAMPLES = Path(__file__).parent.parent / "examples"


def _with_visitors(name: str) -> Yard:
    document = tomllib.loads((_EXAMPLES / f"{name}.toml").read_text())
    document["yard"]["visitors"] = [
        {"hours": each["hours"], "per_hour": each["per_hour"] / 4}
        for each in document["yard"]["unloading"]
    ]
    return yard_from_document(document)


def _played(real: Yard, believed: Yard, days: int) -> list[Outcome]:
    task = replace(Task.whole_day(believed, first_day(real)), standalone=False, explain=False)
    plan, setting = plan_day(task), Setting(replace(task, yard=real).wood)
    lucks = (Luck(real, setting.grid, Weather(), f"0 {number}") for number in range(days))
    return [World(setting, luck, Hourly(setting, task, plan)).run() for luck in lucks]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=20)
    days = parser.parse_args().days
    print("yard, board, loads, crane wait, moved, net; then the gain")
    for name in "usual-live", "usual":
        yard = _with_visitors(name)
        ignoring = _played(yard, replace(yard, visitors=()), days)
        planning = _played(yard, yard, days)
        for board, outcomes in ("ignores them", ignoring), ("plans for them", planning):
            figures = {figure: each.mean for figure, each in means(outcomes).items()}
            cells = [f"{figures[each]:.1f}" for each in ("loads", "crane_wait", "moved")]
            print(f"| {name} | {board} | {' | '.join(cells)} | {figures['net']:,.0f} |")
        gain = differences(planning, ignoring)["net"]
        print(f"{gain.mean:+,.0f} ± {(gain.high or gain.mean) - gain.mean:,.0f}", flush=True)


if __name__ == "__main__":
    main()
