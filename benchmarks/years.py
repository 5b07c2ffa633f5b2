"""Five years of a made-up 300-truck yard in the store, against none.

    python -m benchmarks.years [--years 5] [--repeats 9]

Both stores have the same yard and the same plan for today. Each past day has that plan's trips,
four reports a trip, a new version of the yard, and some wood reports, closings, pins and undos.
"""

import argparse
import os
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from sqlalchemy import Connection

from benchmarks.measure import Run, measure
from benchmarks.pseudo_terminal import HAULBOARD, PseudoTerminal
from benchmarks.yards import SIZES, made_up_yard
from haulboard.cli.output import table
from haulboard.db import log, revisions, yards
from haulboard.db.revisions import Revision
from haulboard.db.schema import new_store
from haulboard.desk.desk import Desk
from haulboard.desk.planning.replanning import replan
from haulboard.desk.reports.recording import report
from haulboard.desk.reports.requests import Request
from haulboard.desk.setup import create_store
from haulboard.engine.board.changes import Change
from haulboard.engine.day.reports import Event
from haulboard.engine.model.workday import DAY, HOUR, MINUTE
from haulboard.engine.model.yard import Yard
from haulboard.engine.yard_file.file import yard_from_document

NOW = datetime(2032, 1, 12, 4, 0, tzinfo=UTC)
TARGET = 1.5
_REVISIONS_A_DAY = 48
_CLOCK = {"HAULBOARD_NOW": NOW.isoformat()}

# Event, time, truck, place and the time looked ahead to.
_Fact = tuple[str, datetime, str | None, str | None, datetime | None]


def days_facts(yard: Yard, today: Revision) -> Iterator[_Fact]:
    for number, trip in enumerate(today.plan.trips):
        if number % 100 == 0:
            yield "pin", trip.depart - MINUTE, trip.truck, trip.landing, trip.depart
        yield "depart", trip.depart, trip.truck, trip.landing, trip.depart
        yield "loaded", trip.depart + (trip.arrive - trip.depart) / 2, trip.truck, None, None
        yield "arrive", trip.arrive, trip.truck, None, None
        yield "unloaded", trip.arrive + 5 * MINUTE, trip.truck, None, None
    # Landings that have wood reports every day and have never closed are the hardest to look up.
    for name in yard.landing_names[:30]:
        yield "wood", NOW, None, name, None
    for name in yard.landing_names[-3:]:
        yield "close", NOW, None, name, NOW + HOUR


def add_log(connection: Connection, facts: list[_Fact], days_ago: int) -> None:
    """In bulk: one at a time, through the desk, would take hours."""
    first, rows = log.last_entry_id(connection) + 1, []
    for number, (event, at, truck, place, ahead) in enumerate(facts, first):
        then, until = (each and int((each - days_ago * DAY).timestamp()) for each in (at, ahead))
        loads = 5 if event == "wood" else None
        rows.append((number, os.urandom(7).hex(), event, then, truck, place, until, loads, None))
    for row in rows[::200]:
        for verdict in (log.VOID, log.RESTORE):
            rows.append((first + len(rows), None, verdict, *row[3:6], None, None, row[0]))
    connection.exec_driver_sql(
        "INSERT INTO actions (id, kind, recorded_at, recorded_by) VALUES (?, 'report', ?, 'desk')",
        [(row[0], row[3]) for row in rows],
    )
    connection.exec_driver_sql(
        "INSERT INTO entries (id, action, uid, event, at, truck, place, time, loads, target, empty)"
        " VALUES (?1, ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, 0)",
        rows,
    )


def _add_revisions(connection: Connection, today: Revision, days_ago: int) -> None:
    """Days past keeping whole get only the two that would be left, to save the time."""
    whole = days_ago <= revisions.KEPT_WHOLE.days
    for number in range(1, _REVISIONS_A_DAY + 1) if whole else (1, _REVISIONS_A_DAY):
        left = today.plan.trips[len(today.plan.trips) * (number - 1) // _REVISIONS_A_DAY :]
        revision = replace(
            today,
            plan=replace(today.plan, trips=left),
            day=today.day - days_ago * DAY,
            planned_at=today.planned_at - days_ago * DAY,
            number=number,
            changes=tuple(Change(trip.truck, trip, trip) for trip in left[::10]),
        )
        revisions.save_revision(connection, revision)


def make_stores(empty: Path, full: Path, days: int) -> None:
    yard = yard_from_document(made_up_yard(*SIZES["tenfold"]))
    with closing(create_store(empty, yard, lambda: NOW)) as desk:
        today = replan(desk)
    assert today
    facts = sorted(days_facts(yard, today), key=lambda fact: fact[1])
    with new_store(full) as connection:
        connection.exec_driver_sql("PRAGMA cache_size=-500000")
        for days_ago in range(days, 0, -1):
            yards.save_yard(connection, yard, NOW - days_ago * DAY, "desk")
            add_log(connection, facts, days_ago)
            _add_revisions(connection, today, days_ago)
        last_entry = log.last_entry_id(connection)
        revisions.save_revision(
            connection, replace(today, yard_version=days, last_entry=last_entry)
        )


def start_board(store: Path) -> float:
    """Seconds until the departures are on a real terminal."""
    began = time.perf_counter()
    with closing(PseudoTerminal([*HAULBOARD, "--db", str(store)], _CLOCK)) as terminal:
        terminal.wait_for("Departures")
        return time.perf_counter() - began


def _command(store: Path, *words: str) -> Run:
    run = measure([*HAULBOARD, "--db", str(store), *words], env=os.environ | _CLOCK)
    assert run.exit_code == 0, run.stdout + run.stderr
    return run


def _by_command(store: Path, truck: str) -> float:
    return _command(store, "depart", truck, "L1").seconds


def _at_open_desk(store: Path, truck: str) -> float:
    with closing(Desk.open(store, clock=lambda: NOW)) as desk:
        desk.snapshot()
        began = time.perf_counter()
        report(desk, Request(Event.DEPART, truck, "L1"))
        return time.perf_counter() - began


def print_times(empty: Path, full: Path, repeats: int) -> None:
    trucks = {store: (f"T{number}" for number in count(1)) for store in (empty, full)}
    jobs: dict[str, Callable[[Path], float]] = {
        "start the board": start_board,
        "haulboard depart": lambda store: _by_command(store, next(trucks[store])),
        "a report, with no start-up": lambda store: _at_open_desk(store, next(trucks[store])),
    }
    rows = [("median seconds", "empty", "full", "ratio", f"at most {TARGET}")]
    for name, job in jobs.items():
        pairs = [(job(empty), job(full)) for _ in range(repeats)]
        young, old = map(statistics.median, zip(*pairs, strict=True))
        verdict = "met" if old <= TARGET * young else "MISSED"
        rows.append((name, f"{young:.3f}", f"{old:.3f}", f"{old / young:.2f}", verdict))
    print(*table(rows, right=(1, 2, 3)), sep="\n")


def print_upkeep(full: Path, years: float) -> None:
    size = full.stat().st_size
    with closing(Desk.open(full)) as desk, desk.store.reading() as connection:
        entries = log.last_entry_id(connection)
        plans = connection.exec_driver_sql("SELECT sum(length(body)) FROM revisions").scalar_one()
    print(f"\n{entries:,} entries in {size / 1e6:,.0f} MB: {size / 1e6 / years:,.0f} MB a year.")
    print(f"Plan revisions hold {plans / 1e6:.1f} MB, {plans / size:.1%} of the file.")
    for words in (["backup", f"{full}.copy"], ["check"]):
        run = _command(full, *words)
        print(f"{words[0]}: {run.seconds:.1f} s, {run.peak_megabytes:.0f} MB of memory at most.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--years", type=float, default=5)
    parser.add_argument("--repeats", type=int, default=9)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        empty, full = Path(folder, "empty.db"), Path(folder, "full.db")
        make_stores(empty, full, max(1, round(options.years * 365)))
        print_times(empty, full, options.repeats)
        print_upkeep(full, options.years)


if __name__ == "__main__":
    main()
