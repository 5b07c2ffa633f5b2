"""Following a long file of made-up tickets, beside a loop that reads it as plain CSV each second.

While the first reading runs, notes are reported to the same store, to see how long one has to wait.
"""

import argparse
import csv
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import psutil

from benchmarks.importing import dispatcher_at_work
from haulboard.desk.desk import Desk
from haulboard.desk.files import load_yard
from haulboard.desk.setup import create_store
from haulboard.engine.text.columns import aligned

_YARD = Path(__file__).parent.parent / "examples" / "usual.toml"
_HAULBOARD = (sys.executable, "-c", "from haulboard.cli.main import main; main()")
_HEADER = "Ticket,Truck,Date,Time In,Time Out,Gross (kg),Tare (kg),Block\n"
_TRUCKS = 300
_BETWEEN_TRIPS = timedelta(hours=6)
_APPENDS = 5


def _row(number: int, truck: str, at: datetime, gross: int, landing: str) -> str:
    out = at + timedelta(minutes=4)
    return f"{number},{truck},{at:%Y-%m-%d,%H:%M},{out:%H:%M},{gross},16000,{landing}\n"


def _made_up_rows(count: int, until: datetime, landings: tuple[str, ...]) -> Iterator[str]:
    chance = random.Random(1)
    for number in range(count):
        at = until - (count - number) * _BETWEEN_TRIPS / _TRUCKS
        gross = chance.randrange(41_000, 52_000, 20)
        yield _row(number + 1, f"T{number % _TRUCKS + 1}", at, gross, chance.choice(landings))


def _cpu_seconds(process: psutil.Process) -> float:
    return float(sum(process.cpu_times()[:2]))


def _plain_reading_seconds(file: Path) -> float:
    began = time.process_time()
    with file.open(newline="") as text:
        for _ in csv.reader(text):
            pass
    return time.process_time() - began


def _seconds_to_reach_the_store(desk: Desk, file: Path, number: int) -> float:
    before, began = desk.snapshot().last_entry, time.perf_counter()
    with file.open("a") as text:
        text.write(_row(number, "ZZ 9", desk.now().astimezone(desk.yard.zone), 45_000, ""))
    while desk.snapshot().last_entry == before:
        time.sleep(0.05)
    return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=100_000)
    parser.add_argument("--idle", type=float, default=125, help="seconds to watch it idle")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        file, store, yard = Path(folder, "tickets.csv"), Path(folder, "yard.db"), load_yard(_YARD)
        names = tuple(f"T{number + 1}" for number in range(_TRUCKS))
        desk = create_store(store, replace(yard, trucks=(replace(yard.trucks[0], names=names),)))
        until = desk.now().astimezone(yard.zone) - timedelta(minutes=10)
        file.write_text(_HEADER + "".join(_made_up_rows(options.rows, until, yard.landing_names)))
        command = [*_HAULBOARD, "tickets", str(file), "--follow", "--json", "--db", str(store)]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as follower:
            assert follower.stdout
            try:
                process = psutil.Process(follower.pid)
                with dispatcher_at_work(desk) as waits:
                    print(follower.stdout.readline().strip())
                first = _cpu_seconds(process)
                time.sleep(options.idle)
                idle = (_cpu_seconds(process) - first) / options.idle
                before = _cpu_seconds(process)
                numbers = range(options.rows + 1, options.rows + 1 + _APPENDS)
                delays = [_seconds_to_reach_the_store(desk, file, number) for number in numbers]
                each = (_cpu_seconds(process) - before) / _APPENDS
                megabytes = process.memory_info().rss / 1e6
            finally:
                follower.terminate()
        desk.close()
        plain = _plain_reading_seconds(file)
    table = [
        ["First reading, CPU seconds", f"{first:.1f}"],
        ["Longest wait of a report meanwhile, seconds", f"{max(waits, default=0):.2f}"],
        ["Idle, % of a core", f"{100 * idle:.2f}"],
        ["Reading it as plain CSV each second, % of a core", f"{100 * plain:.1f}"],
        ["A new ticket, CPU seconds", f"{each:.2f}"],
        ["A new ticket, most seconds to reach the store", f"{max(delays):.1f}"],
        ["Memory, MB", f"{megabytes:.0f}"],
    ]
    print("\n".join(aligned(table, "<>")))


if __name__ == "__main__":
    main()
