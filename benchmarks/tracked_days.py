"""What trackers find and what they gain, on simulated days at a made-up yard and region."""

import argparse
from pathlib import Path

from benchmarks.region_yards import SIZES, region
from benchmarks.simulation import gap, heading, row
from haulboard.desk.files import load_yard
from haulboard.desk.planning.simulating import Result, run_studies
from haulboard.engine.simulation.luck import Weather
from haulboard.engine.simulation.study import TRACKED_RULES, Study, ready_to_simulate
from haulboard.engine.yard_file.file import yard_from_document

_ONE_MILL = Path(__file__).parent.parent / "examples" / "usual-live.toml"


def _found(name: str, result: Result) -> str:
    found = result.detection
    assert found
    shares = (f"{found.per_cent(each, 2):.1f}" for each in (found.found, found.heard_at_once))
    counts = found.missed, found.invented, found.misplaced
    return row(name, f"{found.loads:,}", *shares, *map(str, counts))


def _gained(name: str, result: Result) -> str:
    cells = []
    for rule in TRACKED_RULES:
        closed = result.gap_closed(rule)
        cells += [gap(result.less_hourly(rule)["net"]), "" if closed is None else f"{closed:.0f}"]
    hourly = f"{result.means('hourly')['net'].mean:,.0f}"
    return row(name, hourly, gap(result.less_hourly("hindsight")["net"]), *cells)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("yards", nargs="*", type=Path, metavar="YARD.toml")
    parser.add_argument("--regions", nargs="*", choices=SIZES, default=["tiny"])
    parser.add_argument("--days", type=int, default=8)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--troubles", action="store_true")
    arguments = parser.parse_args()
    yards = {path.stem: load_yard(path) for path in arguments.yards or [_ONE_MILL]}
    yards |= {f"{size} region": yard_from_document(region(size)) for size in arguments.regions}
    rules = ("hourly", *TRACKED_RULES, "hindsight")
    weather = Weather(troubles=arguments.troubles)
    studies = [Study(ready_to_simulate(a), weather, arguments.seed, rules) for a in yards.values()]
    results = dict(zip(yards, run_studies(studies, arguments.days), strict=True))
    print(heading("yard", "loads", "found, %", "heard, %", "missed", "invented", "wrong place"))
    print(*(_found(*each) for each in results.items()), "", sep="\n")
    gains = (cell for rule in TRACKED_RULES for cell in (rule, "gap closed, %"))
    print(heading("yard", "hourly net", "hindsight", *gains))
    print(*(_gained(*each) for each in results.items()), sep="\n")


if __name__ == "__main__":
    main()
