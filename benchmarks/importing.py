"""Importing a year of trips, beside a plain csv-to-sqlite3 loader that checks nothing.

While each import runs, notes are reported to the same store, to see how long one has to wait.
"""

import argparse
import csv
import random
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path

from benchmarks.measure import Run, measure
from haulboard.desk.desk import Desk
from haulboard.desk.files import load_yard
from haulboard.desk.reports.recording import report
from haulboard.desk.reports.words import parse_words
from haulboard.desk.setup import create_store
from haulboard.engine.day.reports import Event
from haulboard.engine.tables.writing import Page, as_xlsx
from haulboard.engine.text.columns import aligned

_YARD = Path(__file__).parent.parent / "examples" / "usual.toml"
_HEADINGS = ("truck", "landing", "departed", "arrived", "tonnes")
_TRUCKS, _TRIPS_A_DAY = 300, 4
_HAULBOARD = (sys.executable, "-c", "from haulboard.cli.main import main; main()")
_PLAIN = """
import csv, sqlite3, sys
from datetime import datetime
def seconds(text): return int(datetime.fromisoformat(text).timestamp())
with open(sys.argv[1]) as file, sqlite3.connect(sys.argv[2]) as store:
    store.execute("CREATE TABLE t (truck, landing, departed, arrived, tonnes)")
    store.execute("CREATE UNIQUE INDEX u ON t (truck, departed)")
    store.execute("CREATE INDEX i ON t (arrived)")
    rows = csv.reader(file)
    next(rows)
    rows = ((a, b, seconds(c), seconds(d), float(e)) for a, b, c, d, e in rows)
    store.executemany("INSERT INTO t VALUES (?, ?, ?, ?, ?)", rows)
"""


def made_up_trips(count: int) -> Iterator[tuple[str, str, datetime, datetime, float]]:
    chance = random.Random(1)
    for number in range(count):
        turn, truck = divmod(number, _TRUCKS)
        day, trip = divmod(turn, _TRIPS_A_DAY)
        ahead = timedelta(days=day, hours=4 * trip, minutes=chance.randrange(30))
        left = datetime.fromisoformat("2024-01-01T04:00") + ahead
        back = left + timedelta(minutes=round(150 * chance.lognormvariate(0, 0.08)))
        yield (
            f"T{truck + 1}",
            f"L{chance.randint(1, 12)}",
            left,
            back,
            chance.randrange(250, 380) / 10,
        )


def write_trips(path: Path, count: int) -> None:
    if path.suffix == ".xlsx":
        path.write_bytes(as_xlsx([Page("Trips", _HEADINGS, list(made_up_trips(count)))]))
        return
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([_HEADINGS, *made_up_trips(count)])


@contextmanager
def dispatcher_at_work(desk: Desk) -> Iterator[list[float]]:
    """Yields the seconds that each report took."""
    waits: list[float] = []
    done = threading.Event()

    def keep_reporting() -> None:
        while not done.wait(0.2):
            began = time.perf_counter()
            report(desk, parse_words(Event.NOTE, "still here", desk.yard))
            waits.append(time.perf_counter() - began)

    thread = threading.Thread(target=keep_reporting)
    thread.start()
    try:
        yield waits
    finally:
        done.set()
        thread.join()


def _run(*command: object) -> Run:
    run = measure([str(word) for word in command])
    if run.exit_code:
        raise SystemExit(run.stderr)
    return run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=400_000)
    parser.add_argument("--xlsx", action="store_true", help="also a workbook, slow to write")
    options = parser.parse_args()
    cases = [(options.rows // 10, "csv"), (options.rows, "csv")]
    cases += [(options.rows, "xlsx")] if options.xlsx else []
    table = [["file", "rows", "seconds", "MB", "x plain", "x a tenth", "again s", "longest wait s"]]
    plain, tenth = {}, None
    with tempfile.TemporaryDirectory() as folder:
        for rows, form in cases:
            file, store = Path(folder, f"{rows}.{form}"), Path(folder, f"{rows}-{form}.db")
            write_trips(file, rows)
            if form == "csv":
                plain[rows] = _run(sys.executable, "-c", _PLAIN, file, f"{store}.plain").seconds
            desk = create_store(store, load_yard(_YARD))
            with dispatcher_at_work(desk) as waits:
                first = _run(*_HAULBOARD, "import", file, "--db", store)
            desk.close()
            again = _run(*_HAULBOARD, "import", file, "--db", store)
            tenth = tenth or first.seconds
            megabytes = max(first.peak_megabytes, again.peak_megabytes)
            ratios = first.seconds / plain[rows], first.seconds / tenth
            table.append(
                [form, f"{rows:,}", f"{first.seconds:.1f}", f"{megabytes:.0f}"]
                + [f"{figure:.1f}" for figure in (*ratios, again.seconds, max(waits, default=0))]
            )
    print("\n".join(aligned(table, "<>>>>>>>")))


if __name__ == "__main__":
    main()
