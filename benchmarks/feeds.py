"""How long `record` takes on made-up feeds at the size limit, and how long it locks the store.

    python -m benchmarks.feeds [--megabytes 19]

Each feed is set beside one a tenth as long: ten times the time is linear. The wait is the longest
that a second process had to wait for the write lock, asking twenty times a second.
"""

import argparse
import json
import os
import sqlite3
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from benchmarks.pseudo_terminal import HAULBOARD
from benchmarks.yards import SIZES, made_up_yard
from haulboard.cli.output import table
from haulboard.desk.setup import create_store
from haulboard.engine.model.workday import DAY, HOUR
from haulboard.engine.model.yard import Yard
from haulboard.engine.yard_file.file import yard_from_document

NOW = datetime(2032, 1, 12, 12, 0, tzinfo=UTC)
Row = dict[str, object]


def history(yard: Yard) -> Iterator[Row]:
    """Three trips a day for each truck, with ids, from years ago."""
    numbers, landings = count(), yard.landing_names
    for trip in count():
        left = NOW - 2000 * DAY + trip // 3 * DAY + trip % 3 * 5 * HOUR
        for index, truck in enumerate(yard.truck_names):
            sent: Row = {"event": "depart", "landing": landings[(trip + index) % len(landings)]}
            for row, at in ((sent, left), ({"event": "arrive"}, left + 4 * HOUR)):
                yield row | {"truck": truck, "at": at.isoformat(), "id": f"s{next(numbers)}"}


def wood(yard: Yard) -> Iterator[Row]:
    """Short lines, so that many fit, and each rests on the one before."""
    for number in count():
        landing = yard.landing_names[number // 2 % len(yard.landing_names)]
        yield {"event": "wood", "landing": landing, "loads": "-1" if number % 2 else "+1"}


def _write(path: Path, rows: Iterator[Row], size: float) -> int:
    with path.open("w") as file:
        for lines, row in enumerate(rows, 1):
            size -= file.write(json.dumps(row) + "\n")
            if size <= 0:
                return lines
    raise AssertionError("the rows never end")


def _record(store: Path, feed: Path) -> tuple[float, float]:
    """Its CPU seconds, and the longest wait for the lock."""
    command = [*HAULBOARD, "--db", str(store), "record", str(feed)]
    before, longest = os.times().children_user + os.times().children_system, 0.0
    clock = os.environ | {"HAULBOARD_NOW": NOW.isoformat()}
    with (
        subprocess.Popen(command, env=clock, stdout=subprocess.DEVNULL) as process,
        closing(sqlite3.connect(store, timeout=600, isolation_level=None)) as other,
    ):
        while process.poll() is None:
            began = time.perf_counter()
            other.execute("BEGIN IMMEDIATE")
            other.execute("COMMIT")
            longest = max(longest, time.perf_counter() - began)
            time.sleep(0.05)
    assert process.returncode == 0
    return os.times().children_user + os.times().children_system - before, longest


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=float, default=19)
    size = parser.parse_args().megabytes * 1e6
    yard = yard_from_document(made_up_yard(*SIZES["usual"]))
    feeds: list[Callable[[Yard], Iterator[Row]]] = [history, wood]
    rows = [("feed", "lines", "CPU s", "x a tenth's", "wait s")]
    for make in feeds:
        seconds = []
        for share in (0.1, 1):
            with tempfile.TemporaryDirectory() as folder:
                store, feed = Path(folder, "yard.db"), Path(folder, "feed.jsonl")
                create_store(store, yard, lambda: NOW).close()
                lines = _write(feed, make(yard), share * size)
                cpu, wait = _record(store, feed)
                seconds.append(cpu)
        ratio = f"{cpu / seconds[0]:.1f}"
        rows.append((make.__name__, f"{lines:,}", f"{cpu:.1f}", ratio, f"{wait:.2f}"))
    print(*table(rows, right=(1, 2, 3, 4)), sep="\n")


if __name__ == "__main__":
    main()
