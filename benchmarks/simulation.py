"""Hourly re-planning beside the other rules on simulated days."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from haulboard.desk.files import load_yard
from haulboard.desk.planning.simulating import run_studies
from haulboard.engine.model.yard import Yard
from haulboard.engine.simulation.luck import Weather
from haulboard.engine.simulation.study import RULES, Estimate, Study, ready_to_simulate

_EXAMPLES = Path(__file__).parent.parent / "examples"


def row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def heading(*cells: str) -> str:
    return f"{row(*cells)}\n|{'---|' * len(cells)}"


def gap(estimate: Estimate, decimals: int = 0) -> str:
    margin = (estimate.high or estimate.mean) - estimate.mean
    return f"{estimate.mean:+,.{decimals}f} ± {margin:,.{decimals}f}"


def rules_table(yards: dict[str, Yard], days: int, seed: int) -> Iterator[str]:
    yield heading("yard", "rule", "loads", "minimums, %", "crane wait", "net", "hourly less this")
    for name, yard in yards.items():
        for troubles in (False, True):
            (result,) = run_studies([Study(yard, Weather(troubles=troubles), seed)], days)
            for rule in RULES:
                means = {figure: each.mean for figure, each in result.means(rule).items()}
                yield row(
                    f"{name}{', troubles' * troubles}" if rule == RULES[0] else "",
                    rule,
                    *(f"{means[each]:.1f}" for each in ("loads", "minimums_met", "crane_wait")),
                    f"{means['net']:,.0f}",
                    "" if rule == "hourly" else gap(result.hourly_less(rule)["net"]),
                )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("yards", nargs="*", type=Path, metavar="YARD.toml")
    parser.add_argument("--days", type=int, default=20)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    paths = arguments.yards or [_EXAMPLES / "usual-live.toml"]
    yards = {path.stem: ready_to_simulate(load_yard(path)) for path in paths}
    for line in rules_table(yards, arguments.days, arguments.seed):
        print(line, flush=True)


if __name__ == "__main__":
    main()
