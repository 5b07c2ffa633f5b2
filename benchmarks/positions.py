"""What `listen` costs with a tracker in every truck, against a stand-in for Traccar.

    python -m benchmarks.positions [--trucks 300] [--minutes 5]

The trucks of a made-up yard follow its plan, with a fix a minute each. The listener starts at noon,
catches up on the morning, and is then timed as the fixes come. The wait is the longest that a
second process had to wait to commit, trying ten times a second.
"""

import argparse
import math
import os
import random
import sqlite3
import subprocess
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import psutil

from benchmarks.pseudo_terminal import HAULBOARD
from benchmarks.traccar import StandIn
from benchmarks.yards import made_up_yard
from haulboard.desk.planning.replanning import replan
from haulboard.desk.setup import create_store
from haulboard.engine.model.plan import Trip
from haulboard.engine.model.workday import HOUR, MINUTE
from haulboard.engine.model.yard import Yard
from haulboard.engine.rules.routes import round_trip
from haulboard.engine.tracking.fixes import METRES_A_DEGREE, Fix
from haulboard.engine.yard_file.file import yard_from_document

NOON = datetime(2027, 1, 11, 12, 0, tzinfo=UTC)
MORNING = NOON - 8 * HOUR
_METRES_A_MINUTE, _NOISE_M = 700, 15


def tracked_yard(trucks: int) -> Yard:
    """On the equator, with its landings in a ring."""
    document = made_up_yard(max(3, trucks // 5), trucks)
    document["yard"] |= {"lat": 0, "lon": 20}
    for number, landing in enumerate(document["landings"]):
        way = landing["round_trip_minutes"] / 2 * _METRES_A_MINUTE / METRES_A_DEGREE
        angle = math.tau * number / len(document["landings"])
        landing |= {"lat": way * math.sin(angle), "lon": 20 + way * math.cos(angle)}
    for group in document["trucks"]:
        group["trackers"] = {name: f"86{name[1:]}" for name in group["names"]}
    return yard_from_document(document)


def fix_at(yard: Yard, trips: list[Trip], at: datetime, chance: random.Random) -> Fix:
    lat, lon = 0.0, 20.0
    if trip := next((each for each in reversed(trips) if each.depart <= at), None):
        legs, landing = round_trip(yard, trip.landing), yard.landing_named[trip.landing]
        gone = (at - trip.depart) / MINUTE
        share = max(0, min(1, gone / legs.out, (legs.to_gate - gone) / legs.back))
        lat, lon = share * landing.lat, lon + share * (landing.lon - lon)
    return Fix(at, *(chance.gauss(each, _NOISE_M / METRES_A_DEGREE) for each in (lat, lon)))


def _longest_wait(store: Path, is_over: Callable[[sqlite3.Connection], bool]) -> float:
    longest = 0.0
    with closing(sqlite3.connect(store, timeout=600, isolation_level=None)) as other:
        while not is_over(other):
            began = time.perf_counter()
            other.execute("BEGIN EXCLUSIVE")
            other.execute("COMMIT")
            longest = max(longest, time.perf_counter() - began)
            time.sleep(0.1)
    return longest


def _cpu_seconds(process: psutil.Process) -> float:
    return sum(process.cpu_times()[:2])


def _count(store: sqlite3.Connection, rows: str) -> int:
    return store.execute(f"SELECT count(*) FROM {rows}").fetchone()[0]


def _run(store: Path, yard: Yard, trips: list[Trip], server: StandIn, minutes: float) -> None:
    chance, trackers = random.Random(1), [each for a in yard.trucks for each in a.trackers]
    theirs = {truck: [each for each in trips if each.truck == truck] for truck, _ in trackers}
    next_fix = {truck: MORNING + chance.randrange(60) * MINUTE / 60 for truck in theirs}

    def upload(until: datetime) -> None:
        for truck, tracker in trackers:
            while (at := next_fix[truck]) <= until:
                server.upload(tracker, [fix_at(yard, theirs[truck], at, chance)])
                next_fix[truck] = at + MINUTE

    def is_over(other: sqlite3.Connection) -> bool:
        upload(NOON + (time.monotonic() - started) * MINUTE / 60)
        return time.monotonic() > ends if ends else _count(other, "sources") > 0

    upload(NOON)
    settings = os.environ | {"HAULBOARD_NOW": NOON.isoformat(), "HAULBOARD_TRACCAR": server.url}
    command, started, ends = [*HAULBOARD, "--db", str(store), "listen"], time.monotonic(), 0.0
    with (
        subprocess.Popen(command, env=settings, stdout=subprocess.DEVNULL) as listener,
        closing(sqlite3.connect(store, timeout=600)) as reader,
    ):
        try:
            process, wait = psutil.Process(listener.pid), _longest_wait(store, is_over)
            caught_up, fixes = _cpu_seconds(process), _count(reader, "positions")
            print(f"Catching up: {fixes:,} fixes, {caught_up:.0f} CPU s, wait {wait:.2f} s")
            reports, ends = _count(reader, "entries"), time.monotonic() + 60 * minutes
            wait = _longest_wait(store, is_over)
            share = (_cpu_seconds(process) - caught_up) / (60 * minutes)
            fixes, reports = (
                _count(reader, "positions") - fixes,
                _count(reader, "entries") - reports,
            )
            print(
                f"Listening: {fixes:,} fixes, {reports} reports, {share:.1%} CPU, wait {wait:.2f} s"
            )
        finally:
            listener.terminate()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--trucks", type=int, default=300)
    parser.add_argument("--minutes", type=float, default=5)
    options = parser.parse_args()
    yard = tracked_yard(options.trucks)
    ids = [tracker for group in yard.trucks for _, tracker in group.trackers]
    with tempfile.TemporaryDirectory() as folder, StandIn(*ids) as server:
        store = Path(folder) / "yard.db"
        with closing(create_store(store, yard, lambda: MORNING - HOUR)) as desk:
            trips = sorted(replan(desk).plan.trips, key=lambda each: each.depart)
        _run(store, yard, trips, server, options.minutes)


if __name__ == "__main__":
    main()
