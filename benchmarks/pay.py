"""How long a statement takes once years of made-up days are closed.

python -m benchmarks.pay [--years 1]
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from datetime import date
from pathlib import Path

from benchmarks.yards import SIZES, made_up_yard
from benchmarks.years import NOW, add_log, days_facts
from haulboard.desk.desk import Desk
from haulboard.desk.planning.replanning import replan
from haulboard.desk.records.closing import close_statement
from haulboard.desk.records.statements import Statement, make_statement
from haulboard.desk.setup import create_store, update_yard
from haulboard.engine.model.workday import DAY
from haulboard.engine.yard_file.file import yard_from_document

_PERIOD = 30


def _store_with_history(path: Path, days: int) -> Desk:
    document = made_up_yard(*SIZES["usual"])
    document["trucks"] = [
        a | {"haulier": "North", "payload_tonnes": 30} for a in document["trucks"]
    ]
    document["rates"] = [{"per_load": 40, "per_tonne_hour": 2.15, "fuel_percent": 4.5}]
    desk = create_store(path, yard_from_document(document), lambda: NOW)
    today = replan(desk)
    assert today
    facts = sorted(days_facts(desk.yard, today), key=lambda fact: fact[1])
    with desk.store.writing() as connection:
        for days_ago in range(days, 0, -1):
            add_log(connection, facts, days_ago)
    desk.snapshot()
    return desk


def _period(periods_ago: int) -> tuple[date, date]:
    last = NOW.date() - (2 + periods_ago * _PERIOD) * DAY
    return last - (_PERIOD - 1) * DAY, last


def _timed(name: str, job: Callable[[], Statement]) -> None:
    began = time.process_time()
    items = job().whole
    counts = f"{len(items.lines):,} trips, {len(items.adjustments):,} adjustments"
    print(f"{name}: {time.process_time() - began:.1f} s ({counts})")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--years", type=float, default=1)
    periods = max(3, round(parser.parse_args().years * 365 / _PERIOD))
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(_store_with_history(Path(folder, "yard.db"), periods * _PERIOD + 2)) as desk,
    ):
        _timed("A month, with nothing closed", lambda: make_statement(desk, *_period(0)))
        years = _period(periods - 1)[0], _period(2)[1]
        _timed("Closing the years at once", lambda: close_statement(desk, *years))
        _timed("Closing the next month", lambda: close_statement(desk, *_period(1)))
        _timed("That month again", lambda: make_statement(desk, *_period(1)))
        _timed("The open month", lambda: make_statement(desk, *_period(0)))
        rates = tuple(replace(rate, fuel_percent=5) for rate in desk.yard.rates)
        update_yard(desk, replace(desk.yard, rates=rates))
        _timed("With every rate back-dated", lambda: make_statement(desk, *_period(0)))


if __name__ == "__main__":
    main()
