"""A morning board and a re-plan after a closure, each timed as a whole command.

The baseline is the time that it takes only to start: Python importing SQLAlchemy, or with
`--beside PROGRAM` the same commands in another release.
"""

import argparse
import json
import os
import shutil
import statistics
import sys
import tempfile
from collections import Counter
from datetime import UTC, datetime, timedelta
from pathlib import Path

import tomli_w

from benchmarks.drivers import with_homes, with_hours
from benchmarks.measure import Run, measure
from benchmarks.yards import SIZES, Document, made_up_yard

_HAULBOARD = str(Path(sys.executable).with_name("haulboard"))
_MONDAY = datetime(2027, 1, 11, tzinfo=UTC)
_CLOSES = _MONDAY + timedelta(hours=9)


def with_products(document: Document, count: int = 50) -> Document:
    """Each landing cuts three of them, and each has an order for half of its wood."""
    names, cut = [f"P{number}" for number in range(count)], Counter[str]()
    landings = []
    for number, landing in enumerate(document["landings"]):
        loads = {
            names[(3 * number + step) % count]: landing["max_loads"] // 3 + 1 for step in range(3)
        }
        cut.update(loads)
        kept = {key: value for key, value in landing.items() if key != "max_loads"}
        landings.append(kept | {"stock": loads, "produces": loads})
    products = [
        {"name": name, "revenue_per_load": 400 + 5 * number, "min_per_week": 3 * cut[name]}
        for number, name in enumerate(names)
    ]
    return document | {"products": products, "landings": landings}


def yards(size: str) -> dict[str, Document]:
    plain = made_up_yard(*SIZES[size], priced_waiting=True)
    homes = with_homes(with_hours(plain))
    return {"neither": plain, "hours and homes": homes, "and 50 products": with_products(homes)}


def _morning(trips: list[dict[str, str]]) -> str:
    """Reports of the board's trips until a landing closes, each a little early or late."""
    reports = []
    for number, trip in enumerate(trips):
        leaves, arrives = (datetime.fromisoformat(trip[key]) for key in ("depart", "arrive"))
        facts = {key: trip[key] for key in ("truck", "landing", "product") if trip[key]}
        reports.append((leaves, {"event": "depart", **facts}))
        arrives += timedelta(minutes=number * 7 % 23 - 14)
        reports.append((arrives, {"event": "arrive", "truck": trip["truck"]}))
    later = Counter(a["landing"] for a in trips if datetime.fromisoformat(a["depart"]) > _CLOSES)
    reports.append((_CLOSES, {"event": "close", "landing": later.most_common(1)[0][0]}))
    reports = sorted((each for each in reports if each[0] <= _CLOSES), key=lambda each: each[0])
    return "\n".join(json.dumps(report | {"at": at.isoformat()}) for at, report in reports)


def timed(program: str, document: Document, runs: int) -> tuple[float, float]:
    """The seconds for `init`, and the median for `replan`."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        store, file = folder / "yard.db", folder / "yard.toml"

        def run(now: datetime, *words: object) -> Run:
            settings = {"HAULBOARD_DB": str(store), "HAULBOARD_NOW": now.isoformat()}
            done = measure([program, *map(str, words)], env=os.environ | settings)
            if done.exit_code:
                sys.exit(done.stderr)
            return done

        file.write_text(tomli_w.dumps(document))
        morning = run(_MONDAY, "init", file).seconds
        file.write_text(_morning(json.loads(run(_MONDAY, "status", "--json").stdout)["board"]))
        run(_CLOSES, "record", file)
        before, seconds = shutil.copy(store, folder / "before.db"), []
        for _ in range(runs):
            shutil.copy(before, store)
            seconds.append(run(_CLOSES, "replan").seconds)
        return morning, statistics.median(seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", nargs="+", choices=SIZES, default=["usual", "tenfold"])
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--beside", metavar="PROGRAM")
    arguments = parser.parse_args()
    for program in filter(None, (_HAULBOARD, arguments.beside)):
        # The first run may have to compile.
        timed(program, with_hours(made_up_yard(4, 4)), 1)
    starts = measure([sys.executable, "-c", "import sqlalchemy"]).seconds
    print("trucks, yard; seconds for init and for replan, each with its ratio to the baseline")
    for size in arguments.sizes:
        for name, document in yards(size).items():
            ours = timed(_HAULBOARD, document, arguments.runs)
            theirs = timed(arguments.beside, document, 1) if arguments.beside else (starts, starts)
            cells = (f"{a:.1f} ({a / b:.2f}×)" for a, b in zip(ours, theirs, strict=True))
            print(f"| {SIZES[size][1]} | {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
